//! Jumps in the start and in the data, against solutions that are known in closed form.

use lor_problem::{Condition, Domain, Problem, Symmetry};

use crate::support::{check, formula, rod, run_trials};

#[test]
fn a_jump_drifts_and_spreads() {
    run_trials(60, |random| {
        let (a, place) = (random.power_of_two(-12, 0), random.between(0.3, 0.7));
        let (b, c) = (random.pick(&[0.0, 0.0, 0.25, -1.0]), random.pick(&[0.0, 5.0, -3.0]));
        let u = formula(&format!("exp(-({c})*t)*erf((x - {place} - {b}*t)/(2*sqrt({a}*t + 1e-300)))"));
        let start = rod(&format!("if(x < {place}, -1, 1)"), random.power_of_two(-10, 0));
        let ends = start
            .boundary("left", Condition::value(u.clone()))
            .boundary("right", Condition::value(u.clone()));
        check(random, &ends.diffusion(a).velocity([b]).reaction(c).build().unwrap(), &u, 1.0, &[place])
    });
}

#[test]
fn a_value_or_a_flux_is_switched() {
    run_trials(60, |random| {
        let (is_flux, end) = (random.chance(0.5), random.power_of_two(-10, 4));
        let mut times =
            [0.0, random.between(0.0, 1.0), 1.0 - random.power_of_two(-20, -1)].map(|part| part * end);
        times.swap(0, random.pick(&[0, 1]));
        let sum = |term: &dyn Fn(&str) -> String| {
            let [on, off, again] = times.map(|time| {
                format!("if(t > {time}, {}, 0)", term(&format!("(max(t - {time}, 0) + 1e-300)")))
            });
            formula(&format!("{on} - {off} + {again}"))
        };
        let u = sum(&|age| match is_flux {
            true => format!("2*sqrt({age}/pi)*exp(-x^2/(4*{age})) - x*erfc(x/(2*sqrt{age}))"),
            false => format!("erfc(x/(2*sqrt{age}))"),
        });
        let left = if is_flux { Condition::flux } else { Condition::value }(sum(&|_| "1".into()));
        let problem = rod("0", end).boundary("left", left).boundary("right", Condition::value(u.clone()));
        check(random, &problem.build().unwrap(), &u, 1.0, &[])
    });
}

#[test]
fn a_hot_core_spreads_in_a_cylinder_or_a_sphere() {
    run_trials(40, |random| {
        let (symmetry, age) =
            (random.pick(&[Symmetry::Cylinder, Symmetry::Sphere]), random.power_of_two(-20, -4));
        let power = 0.5 * f64::from(symmetry.exponent() + 1);
        let at = |t: &str| formula(&format!("({age}/({t} + {age}))^{power}*exp(-x^2/(4*({t} + {age})))"));
        let body = Problem::builder(Domain::symmetric(0.0, 1.0, symmetry)).initial(at("0"));
        let problem = body.boundary("all", Condition::value(at("t"))).end(random.power_of_two(-12, 0));
        check(random, &problem.build().unwrap(), &at("t"), age.sqrt(), &[])
    });
}

#[test]
fn a_sphere_is_quenched() {
    run_trials(20, |random| {
        let (inner, end) = (random.power_of_two(-8, -1), random.power_of_two(-8, 0));
        let u = formula(&format!("{inner}/x*erfc((x - {inner})/(2*sqrt(t + 1e-300)))"));
        let shell = Problem::builder(Domain::symmetric(inner, 1.0, Symmetry::Sphere)).initial(0.0).end(end);
        let problem =
            shell.boundary("left", Condition::value(1.0)).boundary("right", Condition::value(u.clone()));
        check(random, &problem.build().unwrap(), &u, 1.0, &[])
    });
}
