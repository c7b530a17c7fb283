//! The search for a place where a datum is undefined, unbounded or not positive.

use std::collections::VecDeque;

use lor_formula::{Formula, Interval, Variable};

use super::patch::{Patch, Place, Shape, bounding_box, cell};
use crate::{Field, ProblemErrorKind};

/// The bisections spent on a formula. What is unsettled after them is accepted: the solvers enclose the data
/// themselves, so it can spoil their bound but not falsify it.
const MOST_STEPS: usize = 4000;

/// Further bisections for boxes on which the formula is bounded, but perhaps undefined.
const MOST_DOUBTFUL_STEPS: usize = 400;

/// A formula with a longer text gets fewer steps in proportion.
const USUAL_LENGTH: usize = 500;

/// A closure is sampled at this many places, besides the corners.
pub(super) const SAMPLES: usize = 512;

pub(super) struct Fault {
    place: Place,
    cause: Cause,
}

enum Cause {
    Value(f64),
    /// The range stays unbounded on the smallest box.
    Unbounded,
    /// The range reaches 0 on the smallest box.
    Vanishing,
}

impl Fault {
    pub(super) fn kind(&self) -> ProblemErrorKind {
        match self.cause {
            Cause::Value(value) if value.is_finite() => ProblemErrorKind::Range,
            Cause::Vanishing => ProblemErrorKind::Range,
            _ => ProblemErrorKind::Undefined,
        }
    }
}

/// What a range shows, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Sound,
    /// Bounded, as `sqrt(x - x^2)` is on [0, 1], but not shown to be defined.
    Doubtful,
    Vanishing,
    Unbounded,
}

pub(super) struct Search<'a> {
    pub(super) field: &'a Field,
    pub(super) dimension: usize,
    pub(super) positive: bool,
}

impl Search<'_> {
    pub(super) fn run(&self, shapes: &[Shape], times: [f64; 2]) -> Result<(), Fault> {
        let Some(formula) = self.field.formula() else {
            let count = SAMPLES.div_ceil(shapes.len().max(1));
            return self.probe(shapes.iter().flat_map(|shape| shape.samples(times, count)));
        };
        if self.verdict(formula.range(&cell(bounding_box(shapes, times)))) == Verdict::Sound {
            return Ok(());
        }
        let mut queues = Queues::default();
        for patch in shapes.iter().map(|&shape| Patch::new(shape, times)) {
            let verdict = self.verdict(formula.range(&patch.cell()));
            self.enqueue(patch, verdict, &mut queues)?;
        }
        let cost = cost(formula);
        for _ in 0..MOST_STEPS / cost {
            let Some((patch, verdict)) = queues.serious.pop() else { break };
            self.bisect(formula, patch, verdict, &mut queues)?;
        }
        for _ in 0..MOST_DOUBTFUL_STEPS / cost {
            let Some((patch, verdict)) = queues.doubtful.pop_front() else { break };
            self.bisect(formula, patch, verdict, &mut queues)?;
        }
        Ok(())
    }

    fn verdict(&self, range: Interval) -> Verdict {
        if !range.magnitude().is_finite() {
            Verdict::Unbounded
        } else if self.positive && range.lo() <= 0.0 {
            Verdict::Vanishing
        } else if range.is_defined() {
            Verdict::Sound
        } else {
            Verdict::Doubtful
        }
    }

    fn value(&self, place: Place) -> f64 {
        self.field.eval(&place[..self.dimension], place[2])
    }

    fn probe(&self, mut places: impl Iterator<Item = Place>) -> Result<(), Fault> {
        places.try_for_each(|place| match self.value(place) {
            value if value.is_finite() && (value > 0.0 || !self.positive) => Ok(()),
            value => Err(Fault { place, cause: Cause::Value(value) }),
        })
    }

    fn enqueue(&self, patch: Patch, verdict: Verdict, queues: &mut Queues) -> Result<(), Fault> {
        match verdict {
            Verdict::Sound => return Ok(()),
            // Nearer to 0, rounding would fake a pole in `x/(exp(x) - 1)`.
            Verdict::Doubtful if patch.hugs_zero() => {}
            Verdict::Doubtful => queues.doubtful.push_back((patch, verdict)),
            _ => queues.serious.push((patch, verdict)),
        }
        self.probe(patch.places())
    }

    /// Bisects along the axis that leaves the fewest halves as bad as the whole.
    fn bisect(
        &self,
        formula: &Formula,
        patch: Patch,
        verdict: Verdict,
        queues: &mut Queues,
    ) -> Result<(), Fault> {
        let judged = patch.bisections(formula).map(|halves| -> Vec<_> {
            halves.into_iter().map(|half| (half, self.verdict(formula.range(&half.cell())))).collect()
        });
        let Some(mut halves) =
            judged.min_by_key(|halves| halves.iter().filter(|half| half.1 >= verdict).count())
        else {
            return match (patch.centre(), verdict) {
                (Some(place), Verdict::Unbounded) => Err(Fault { place, cause: Cause::Unbounded }),
                (Some(place), Verdict::Vanishing) => Err(Fault { place, cause: Cause::Vanishing }),
                _ => Ok(()),
            };
        };
        // The half with the more alarming value goes on top of the stack.
        let alarm = |half: &Patch| {
            let value = half.centre().map_or(0.0, |place| self.value(place));
            if verdict == Verdict::Vanishing { -value } else { value.abs() }
        };
        if verdict > Verdict::Doubtful {
            halves.sort_by(|a, b| alarm(&a.0).total_cmp(&alarm(&b.0)));
        }
        halves.into_iter().try_for_each(|(half, verdict)| self.enqueue(half, verdict, queues))
    }

    pub(super) fn describe(&self, name: &str, fault: &Fault) -> String {
        let place = |word: &str| {
            let is_formula_of =
                |variable| self.field.formula().is_none_or(|formula| formula.depends_on(variable));
            let of_position = is_formula_of(Variable::X) || is_formula_of(Variable::Y);
            let shown = [of_position, of_position && self.dimension > 1, self.field.depends_on_time()];
            let named = ["x", "y", "t"].iter().zip(fault.place).zip(shown).filter(|entry| entry.1);
            let list: Vec<_> =
                named.map(|((name, value), _)| format!("{name} = {}", number(value))).collect();
            if list.is_empty() { String::new() } else { format!(" {word} {}", list.join(", ")) }
        };
        match fault.cause {
            Cause::Value(value) if value.is_nan() => format!("`{name}` is undefined{}", place("at")),
            Cause::Value(value) if value.is_infinite() => format!("`{name}` is not finite{}", place("at")),
            Cause::Value(value) => {
                format!("`{name}` must be positive, but is {}{}", number(value), place("at"))
            }
            Cause::Unbounded => format!("`{name}` is not finite, or cannot be shown to be,{}", place("near")),
            Cause::Vanishing => {
                format!("`{name}` must be positive, but comes within rounding of 0{}", place("near"))
            }
        }
    }
}

/// Serious boxes are searched depth first, to reach a singular point soon; doubtful ones breadth first, since
/// the doubt may never end.
#[derive(Default)]
struct Queues {
    serious: Vec<(Patch, Verdict)>,
    doubtful: VecDeque<(Patch, Verdict)>,
}

/// At most nine significant digits.
fn number(value: f64) -> String {
    let short = format!("{value:.8e}").parse().unwrap_or(value) + 0.0;
    if short == 0.0 || (1e-4..1e9).contains(&f64::abs(short)) {
        format!("{short}")
    } else {
        format!("{short:e}")
    }
}

/// How many ordinary steps one step on this formula counts for.
pub(super) fn cost(formula: &Formula) -> usize {
    1 + formula.to_string().len() / USUAL_LENGTH
}
