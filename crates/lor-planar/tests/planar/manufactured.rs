//! Random problems whose data are derived from a chosen solution.

use std::f64::consts::TAU;

use lor_planar::Options;
use lor_problem::{Condition, Domain, Field, Problem, Suprema};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::{assert_bound_holds, formula, trials};

/// A function of the scaled variables X, Y and S, and its derivatives, as text.
#[derive(Clone)]
struct Function {
    value: String,
    rate: String,
    gradient: [String; 2],
    laplacian: String,
}

impl Function {
    fn plus(self, other: Self) -> Self {
        let sum = |a: &String, b: &String| format!("({a} + {b})");
        Self {
            value: sum(&self.value, &other.value),
            rate: sum(&self.rate, &other.rate),
            gradient: [0, 1].map(|axis| sum(&self.gradient[axis], &other.gradient[axis])),
            laplacian: sum(&self.laplacian, &other.laplacian),
        }
    }

    /// The product of a function of position, with its gradient and Laplacian, and one of time, with its rate.
    fn product([g, gx, gy, laplacian]: [String; 4], [h, rate]: [String; 2]) -> Self {
        let times = |a: &String, b: &String| format!("(({a})*({b}))");
        Self {
            value: times(&g, &h),
            rate: times(&g, &rate),
            gradient: [times(&gx, &h), times(&gy, &h)],
            laplacian: times(&laplacian, &h),
        }
    }
}

fn wave(rng: &mut ChaCha8Rng) -> [String; 4] {
    let [p, q, phase] = [(); 3].map(|()| rng.random_range(-5.0..5.0_f64));
    let angle = format!("({p}*X + {q}*Y + {phase})");
    [
        format!("sin{angle}"),
        format!("{p}*cos{angle}"),
        format!("{q}*cos{angle}"),
        format!("-({})*sin{angle}", p * p + q * q),
    ]
}

/// A bell of some width about a centre, which may move.
fn spot([x, y]: [String; 2], width: f64) -> [String; 4] {
    let (square, k) = (format!("((X - ({x}))^2 + (Y - ({y}))^2)"), width.powi(-2));
    let bell = format!("exp(-{k}*{square})");
    let slope = |offset: String| format!("-2*{k}*({offset})*{bell}");
    [
        bell.clone(),
        slope(format!("X - ({x})")),
        slope(format!("Y - ({y})")),
        format!("4*{k}*({k}*{square} - 1)*{bell}"),
    ]
}

fn history(rng: &mut ChaCha8Rng) -> [String; 2] {
    let (k, at, width) =
        (rng.random_range(-4.0..8.0), rng.random_range(0.1..0.95), 10_f64.powf(rng.random_range(-5.0..-2.0)));
    match rng.random_range(0..4) {
        0 => [format!("exp(-({k})*S/4)"), format!("-({k})/4*exp(-({k})*S/4)")],
        1 => [format!("cos({k}*S)"), format!("-({k})*sin({k}*S)")],
        2 => [format!("max(S - {at}, 0)"), format!("if(S > {at}, 1, 0)")],
        _ => [format!("erf((S - {at})/{width})"), format!("2/sqrt(pi)/{width}*exp(-((S - {at})/{width})^2)")],
    }
}

/// A polygon that is star-shaped about the origin, perhaps with a hole there.
fn polygon(rng: &mut ChaCha8Rng) -> (Vec<[f64; 2]>, Vec<Vec<[f64; 2]>>) {
    let count = rng.random_range(4..8);
    let corner = |i: i32| {
        let angle = TAU * (f64::from(i) + rng.random_range(-0.2..0.2)) / f64::from(count);
        let radius = rng.random_range(0.4..1.0);
        [radius * angle.cos(), radius * angle.sin()]
    };
    let outline = (0..count).map(corner).collect();
    (
        outline,
        rng.random_bool(0.3).then(|| vec![[-0.1, -0.08], [0.12, -0.05], [0.0, 0.12]]).into_iter().collect(),
    )
}

/// A problem of unit scale, and the units in which it is posed.
struct Trial {
    solution: Function,
    capacity: String,
    /// With its gradient.
    diffusion: [String; 3],
    velocity: [String; 2],
    reaction: String,
    /// Those of length, time, the solution and the capacity.
    units: [f64; 4],
}

impl Trial {
    fn new(rng: &mut ChaCha8Rng) -> Self {
        let solution = Function::product(wave(rng), history(rng));
        let [a, p, q] = [
            10_f64.powf(rng.random_range(-1.5..1.0)),
            rng.random_range(-1.0..1.0),
            rng.random_range(-1.0..1.0),
        ];
        let mut choose = |choices: &[&str]| choices[rng.random_range(0..choices.len())].to_string();
        let varying = format!("{a}*exp({p}*X + {q}*Y)");
        Self {
            solution,
            capacity: choose(&["1", "2 + sin(3*X*Y)", "if(Y < 0.2, 4, 0.5)"]),
            velocity: match choose(&["none", "none", "even", "swirl", "any"]).as_str() {
                "even" => [format!("{p}"), format!("{q}")],
                "swirl" => ["-Y".into(), "X".into()],
                "any" => [format!("X + {p}"), "if(X < 0.1, Y^2, -1)".into()],
                _ => ["0".into(), "0".into()],
            },
            reaction: choose(&["0", "0", "-2", "30", "3*sin(4*X + Y)"]),
            diffusion: match choose(&["even", "varying"]).as_str() {
                "even" => [format!("{a}"), "0".into(), "0".into()],
                _ => [varying.clone(), format!("{p}*{varying}"), format!("{q}*{varying}")],
            },
            units: [(); 4]
                .map(|()| if rng.random_bool(0.5) { 1.0 } else { 10_f64.powf(rng.random_range(-6.0..6.0)) }),
        }
    }

    fn field(&self, unit: f64, text: &str) -> Field {
        let [length, time, ..] = self.units;
        let text = text.replace('X', &format!("(x/{length})")).replace('Y', &format!("(y/{length})"));
        formula(&format!("{unit}*({})", text.replace('S', &format!("(t/{time})")))).into()
    }

    /// A condition of any kind on a side that runs counter-clockwise.
    fn condition(&self, rng: &mut ChaCha8Rng, [from, to]: [[f64; 2]; 2]) -> Condition {
        let ([length, time, size, capacity], Function { value, gradient: [ux, uy], .. }) =
            (self.units, &self.solution);
        let [x, y] = [to[1] - from[1], from[0] - to[0]];
        let flux = format!("({})*({x}*{ux} + {y}*{uy})/{}", self.diffusion[0], x.hypot(y));
        let transfer = format!(
            "({}*{})",
            10_f64.powf(rng.random_range(-1.0..2.0)),
            ["1", "(1.5 + X)"][rng.random_range(0..2)]
        );
        match rng.random_range(0..3) {
            0 => Condition::value(self.field(size, value)),
            1 => Condition::flux(self.field(size * capacity * length / time, &flux)),
            _ => Condition::transfer(
                self.field(capacity * length / time, &transfer),
                self.field(size, &format!("{value} + {flux}/{transfer}")),
            ),
        }
    }

    fn problem(&self, rng: &mut ChaCha8Rng) -> Problem {
        let Self { solution, capacity: m, diffusion: [a, ax, ay], velocity: [bx, by], reaction: c, .. } =
            self;
        let Function { value, rate, gradient: [ux, uy], laplacian } = solution;
        let source = format!(
            "({m})*{rate} - ({a})*{laplacian} + ({bx} - ({ax}))*{ux} + ({by} - ({ay}))*{uy} + ({c})*{value}"
        );
        let ([length, time, size, capacity], (outline, holes)) = (self.units, polygon(rng));
        let scaled = |ring: &Vec<[f64; 2]>| ring.iter().map(|point| point.map(|x| length * x)).collect();
        let mut builder =
            Problem::builder(Domain::polygon(scaled(&outline), holes.iter().map(scaled).collect()).unwrap())
                .capacity(self.field(capacity, m))
                .diffusion(self.field(capacity * length * length / time, a))
                .velocity([bx, by].map(|b| self.field(capacity * length / time, b)))
                .reaction(self.field(capacity / time, c))
                .source(self.field(size * capacity / time, &source))
                .initial(self.field(size, &value.replace('S', "0")))
                .end(time);
        for side in 0..outline.len() {
            let ends = [outline[side], outline[(side + 1) % outline.len()]];
            builder = builder.boundary(format!("side{}", side + 1), self.condition(rng, ends));
        }
        if !holes.is_empty() {
            builder = builder.boundary("hole1", Condition::value(self.field(size, value)));
        }
        builder.build().unwrap()
    }

    /// The bound must hold on the first, coarse mesh as well as on the last.
    fn check(&self, seed: u64, rng: &mut ChaCha8Rng, digits: f64) {
        let (problem, [_, end, size, _]) = (&self.problem(rng), self.units);
        let (tolerance, times) =
            (size * 10_f64.powf(-rng.random_range(1.0..digits)), [end * rng.random_range(0.05..1.0), end]);
        let (exact, options) =
            (self.field(size, &self.solution.value), Options::absolute(tolerance).times(&times));
        let solutions =
            [0.0, 1.0].map(|effort| lor_planar::solve(problem, &options.clone().effort(effort)).unwrap());
        for (solution, time) in solutions.iter().flat_map(|solution| times.map(|time| (solution, time))) {
            assert_bound_holds(solution, time, |point| exact.eval(&point, time), &format!("seed {seed}"));
        }
        let [_, best] = solutions;
        assert!(best.shortfall().is_none() && best.bound() <= tolerance, "seed {seed}: {:?}", best.terms());
        assert_eq!(best.suprema(), Suprema::Verified);
    }
}

#[test]
fn the_bound_holds_with_every_term_condition_and_scale() {
    trials(12, |seed, rng| {
        let trial = Trial::new(rng);
        trial.check(seed, rng, 5.0);
    });
}

#[test]
fn no_small_spot_is_missed() {
    trials(1, |seed, rng| {
        let centre = [rng.random_range(0.15..0.2), rng.random_range(-0.1..0.1_f64)].map(|x| x.to_string());
        let spot = Function::product(
            spot(centre, 10_f64.powf(rng.random_range(-3.0..-1.5))),
            ["S".into(), "1".into()],
        );
        let solution = Function::product(wave(rng), ["1".into(), "0".into()]).plus(spot);
        let trial = Trial { solution, ..Trial::new(rng) };
        trial.check(seed, rng, 1.5);
    });
}

#[test]
fn a_moving_spot_is_followed() {
    trials(1, |seed, rng| {
        let speed = rng.random_range(0.3..0.8);
        let bell = spot([format!("{speed}*S - 0.3"), "0.1".into()], 0.3);
        let rate = format!("(-{speed}*({}))", bell[1]);
        let solution = Function { rate, ..Function::product(bell, ["1".into(), "0".into()]) };
        let trial = Trial { solution, ..Trial::new(rng) };
        trial.check(seed, rng, 2.0);
    });
}
