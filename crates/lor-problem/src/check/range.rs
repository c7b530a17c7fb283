//! The least and greatest value of a datum.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use lor_formula::{Formula, Interval};

use super::patch::{Patch, Place, Shape};
use super::search::{SAMPLES, cost};
use crate::{Equation, Field, Problem, Suprema};

/// The search for an end of the range stops this close to a value that is taken, relative to that value.
const TOLERANCE: f64 = 1e-6;

/// It also stops after this many bisections, with a bound that holds but is less tight.
const MOST_STEPS: usize = 1000;

impl Problem {
    /// The range of one datum of the equation over the domain and the run, leaving out sets of measure zero.
    /// For formulas it is verified, and usually tight to six digits; closures are sampled.
    ///
    /// ```
    /// # use lor_problem::{Condition, Domain, Equation, Formula, Problem, Suprema};
    /// let problem = Problem::builder(Domain::interval(-1.0, 1.0))
    ///     .reaction(Formula::parse("5*x + 6")?)
    ///     .initial(1.0)
    ///     .boundary("all", Condition::value(0.0))
    ///     .end(1.0)
    ///     .build()?;
    /// let (range, suprema) = problem.range(Equation::reaction);
    /// assert_eq!((range.lo(), range.hi(), suprema), (1.0, 11.0, Suprema::Verified));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn range(&self, datum: impl Fn(&Equation) -> &Field) -> (Interval, Suprema) {
        let (dimension, times) = (self.domain.dimension(), [0.0, self.end]);
        let regions = self.equations.iter().zip(Shape::of_regions(&self.domain));
        let ranges = regions.filter(|(_, shapes)| !shapes.is_empty()).map(|(equation, shapes)| {
            let field = datum(equation);
            let Some(formula) = field.formula() else {
                let places =
                    shapes.iter().flat_map(|shape| shape.samples(times, SAMPLES.div_ceil(shapes.len())));
                let values = places.map(|place| Interval::point(field.eval(&place[..dimension], place[2])));
                return (values.reduce(Interval::hull).unwrap_or(f64::NAN.into()), Suprema::Sampled);
            };
            let end = |sign: f64| sign * Descent { formula, sign }.least(&shapes, times);
            let range =
                formula.as_constant().map_or_else(|| Interval::new(end(1.0), end(-1.0)), Interval::point);
            (range, Suprema::Verified)
        });
        ranges.reduce(|a, b| (a.0.hull(b.0), a.1.max(b.1))).unwrap_or((f64::NAN.into(), Suprema::Sampled))
    }
}

/// A search for the least value of `sign` times the formula.
struct Descent<'a> {
    formula: &'a Formula,
    sign: f64,
}

impl Descent<'_> {
    fn least(&self, shapes: &[Shape], times: [f64; 2]) -> f64 {
        let mut taken = self.least_at(shapes.iter().flat_map(|shape| shape.samples(times, 0)));
        let mut open: BinaryHeap<_> =
            shapes.iter().map(|&shape| self.bounded(Patch::new(shape, times))).collect();
        for _ in 0..MOST_STEPS / cost(self.formula) {
            let Some(Candidate { bound, patch }) = open.pop() else { break };
            taken = taken.min(self.least_at(patch.places()));
            let options = patch
                .bisections(self.formula)
                .map(|halves| -> Vec<_> { halves.into_iter().map(|half| self.bounded(half)).collect() });
            // The best axis is the one that raises the bounds most; ties go to the least used.
            let gain = |halves: &[Candidate]| {
                let raised = |index: usize| halves.get(index).map_or(taken, |half| half.bound.min(taken));
                raised(0) + raised(1)
            };
            let close = bound >= taken - TOLERANCE * taken.abs();
            match (!close).then(|| options.min_by(|a, b| gain(b).total_cmp(&gain(a)))).flatten() {
                Some(halves) => open.extend(halves),
                None => return bound,
            }
        }
        open.peek().map_or(f64::NEG_INFINITY, |lowest| lowest.bound)
    }

    fn least_at(&self, places: impl Iterator<Item = Place>) -> f64 {
        places.map(|place| self.sign * self.formula.eval(&place[..2], place[2])).fold(f64::INFINITY, f64::min)
    }

    fn bounded(&self, patch: Patch) -> Candidate {
        Candidate { bound: (self.formula.inner_range(&patch.cell()) * self.sign).lo(), patch }
    }
}

/// A patch and a lower bound on it. The lowest bound is the greatest candidate.
struct Candidate {
    bound: f64,
    patch: Patch,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}
