//! Random problems made to fit a chosen solution.
//!
//! Each is drawn in unit variables, s for position and τ for time, and then put into units from 2⁻⁴⁰ to 2⁴⁰, which is
//! 10⁻¹² to 10¹².

use lor_problem::{Condition, Domain, Problem, Symmetry};

use crate::support::{Random, check, formula, run_trials};

/// A function of `v` with its first two derivatives.
struct Shape([String; 3]);

impl Shape {
    fn smooth(random: &mut Random, v: &str) -> Self {
        let (k, phase) = (random.dyadic(0.5, 9.0), random.dyadic(-2.0, 2.0));
        Self(match random.pick(&[0, 1, 2]) {
            0 => {
                let angle = format!("({k}*{v} + {phase})");
                [format!("sin{angle}"), format!("{k}*cos{angle}"), format!("(-{k}^2)*sin{angle}")]
            }
            1 => [0, 1, 2].map(|order| format!("(-{k})^{order}*exp(-{k}*{v})")),
            _ => [format!("({v}^3 + {phase})"), format!("3*{v}^2"), format!("6*{v}")],
        })
    }

    fn peak(v: &str, centre: f64, width: f64) -> Self {
        let z = format!("(({v} - {centre})/{width})");
        let bell = format!("exp(-{z}^2)");
        Self([bell.clone(), format!("(-2*{z}/{width})*{bell}"), format!("((4*{z}^2 - 2)/{width}^2)*{bell}")])
    }

    /// A rise whose derivative is a pulse. Its second derivative is not needed.
    fn rise(v: &str, centre: f64, width: f64) -> Self {
        let z = format!("(({v} - {centre})/{width})");
        Self([format!("erf{z}"), format!("(2/sqrt(pi)/{width})*exp(-{z}^2)"), String::new()])
    }
}

/// The geometry and the diffusion. The solution is a smooth function of y, which is s, or s² in a solid body,
/// stretched beyond an interface so that the flux stays continuous.
struct Body {
    symmetry: Symmetry,
    /// The left end, in units of the length.
    offset: f64,
    length: f64,
    s: String,
    interface: f64,
    contrast: f64,
    /// The diffusion but for the contrast, and its derivative.
    conduction: [String; 2],
}

impl Body {
    fn new(random: &mut Random) -> Self {
        let symmetry = random.pick(&[Symmetry::Slab, Symmetry::Slab, Symmetry::Cylinder, Symmetry::Sphere]);
        let offsets = if symmetry == Symmetry::Slab { [0.0, -0.5, 100.0] } else { [0.0, 0.0625, 2.0] };
        let (offset, length) = (random.pick(&offsets), random.power_of_two(-40, 40));
        let (s, swing) = (format!("(x/{length:e} - {offset})"), random.pick(&[0.0, 0.75]));
        Self {
            symmetry,
            offset,
            length,
            interface: random.dyadic(0.1, 0.9),
            contrast: if random.chance(0.4) { random.power_of_two(-2, 12) } else { 1.0 },
            conduction: [format!("(1 + {swing}*sin(3*{s}))"), format!("{swing}*3*cos(3*{s})")],
            s,
        }
    }

    fn is_solid(&self) -> bool {
        self.symmetry != Symmetry::Slab && self.offset == 0.0
    }

    fn x(&self, s: f64) -> f64 {
        (self.offset + s) * self.length
    }

    fn layered(&self, inner: impl std::fmt::Display, outer: impl std::fmt::Display) -> String {
        format!("if(x < {:e}, {inner}, {outer})", self.x(self.interface))
    }

    fn y(&self) -> String {
        let power = if self.is_solid() { 2 } else { 1 };
        let (q, joint) = (format!("{}^{power}", self.s), self.interface.powi(power));
        format!("({})", self.layered(&q, format!("{joint} + ({q} - {joint})/{}", self.contrast)))
    }

    /// The slope, the flux and its divergence, all with respect to s, of a function of y.
    fn derivatives(&self, Shape([_, first, second]): &Shape) -> [String; 3] {
        let (Self { s, offset, conduction: [a, slope], .. }, k) = (self, self.symmetry.exponent());
        let stretch = self.layered(1.0, 1.0 / self.contrast);
        let (dq, curving) = match (self.is_solid(), k) {
            (true, _) => (format!("(2*{s})"), (2 + 2 * k).to_string()),
            (false, 0) => ("1".into(), "0".into()),
            (false, _) => ("1".into(), format!("{k}/({s} + {offset})")),
        };
        let divergence = format!("(({slope}*{dq} + {a}*{curving})*{first} + {a}*{stretch}*{dq}^2*{second})");
        [format!("{stretch}*{dq}*{first}"), format!("{a}*{dq}*{first}"), divergence]
    }
}

/// A solution that is a sum of products. `feature` draws the last, and says where in s to look for it.
fn trial(random: &mut Random, feature: fn(&mut Random, &Body, &str) -> ([Shape; 2], f64)) -> bool {
    let body = Body::new(random);
    let [end, capacity, size] = [(); 3].map(|()| random.power_of_two(-40, 40) * random.pick(&[1.0, 1.25]));
    let (s, tau, length) = (&body.s, format!("(t/{end:e})"), body.length);
    // The number of diffusion times in the run.
    let fourier = random.power_of_two(-8, 8);
    let peclet = random.pick(&[0.0, 0.0, 1.0, -8.0, 64.0]);
    let reaction = random.pick(&[0.0, 0.0, 30.0 * fourier, -2.0]);
    let m = format!("({} + {}*{s}^2)", body.layered(1.0, random.pick(&[1.0, 8.0])), random.pick(&[0.0, 2.0]));
    let b = format!("({}*(1 - {}*{s}))", peclet * fourier, random.pick(&[0.0, 0.5]));
    let c = format!("({reaction}*(1 - {}*{s}))", random.pick(&[0.0, 1.0]));

    let (last, place) = feature(random, &body, &tau);
    let terms = [[Shape::smooth(random, &body.y()), Shape::smooth(random, &tau)], last];
    let sum = |term: &dyn Fn(&Shape, &Shape) -> String| {
        format!("{size:e}*({})", terms.each_ref().map(|[space, time]| term(space, time)).join(" + "))
    };
    let u = sum(&|space, time| format!("{}*{}", space.0[0], time.0[0]));
    let flux = sum(&|space, time| format!("{}*{}", body.derivatives(space)[1], time.0[0]));
    let source = sum(&|space, time| {
        let ([slope, _, divergence], value, [now, rate, _]) = (body.derivatives(space), &space.0[0], &time.0);
        format!("{m}*{value}*{rate} + ({b}*{slope} + {c}*{value} - {fourier}*{divergence})*{now}")
    });

    let (rate, conductance) = (capacity / end, capacity / end * fourier * length);
    let in_units = |unit: f64, text: &str| formula(&format!("{unit:e}*{text}"));
    let diffusion = format!("{}*{}", body.conduction[0], body.layered(1.0, body.contrast));
    let mut builder = Problem::builder(Domain::symmetric(body.x(0.0), body.x(1.0), body.symmetry))
        .capacity(in_units(capacity, &m))
        .diffusion(in_units(conductance * length, &diffusion))
        .velocity([in_units(rate * length, &b)])
        .reaction(in_units(rate, &c))
        .source(in_units(rate, &source))
        .initial(formula(&u.replace(&tau, "0")))
        .end(end);
    for (part, normal) in [("left", -1.0), ("right", 1.0)].into_iter().skip(usize::from(body.is_solid())) {
        let biot = random.pick(&[1.0 / 64.0, 2.0, 4096.0, -0.25 / fourier.max(1.0) / (1.0 + peclet.abs())]);
        let condition = match random.pick(&[0, 1, 2]) {
            0 => Condition::value(formula(&u)),
            1 => Condition::flux(in_units(normal * conductance, &flux)),
            _ => Condition::transfer(biot * conductance, formula(&format!("{u} + {flux}/{}", normal * biot))),
        };
        builder = builder.boundary(part, condition);
    }
    check(random, &builder.build().unwrap(), &formula(&u), size, &[body.x(place)])
}

#[test]
fn smooth_solutions() {
    run_trials(120, |random| {
        trial(random, |random, body, tau| {
            ([Shape::smooth(random, &body.y()), Shape::smooth(random, tau)], 0.5)
        })
    });
}

#[test]
fn pulses_in_time() {
    run_trials(40, |random| {
        trial(random, |random, body, tau| {
            let (centre, width) = (random.between(0.05, 1.0), random.power_of_two(-26, -5));
            let pulse = random.pick(&[Shape::rise, Shape::peak])(tau, centre, width);
            ([Shape::smooth(random, &body.y()), pulse], 0.5)
        })
    });
}

#[test]
fn spikes_in_space() {
    run_trials(40, |random| {
        trial(random, |random, body, tau| {
            let (place, width) = (random.between(0.1, 1.0) * body.interface, random.power_of_two(-12, -5));
            let spike = Shape::peak(&body.y(), if body.is_solid() { place * place } else { place }, width);
            ([spike, Shape::smooth(random, tau)], place)
        })
    });
}
