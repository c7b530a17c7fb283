//! Upper bounds that tell which blocks of cells cannot hold a maximum, and so need no samples.

use std::sync::OnceLock;

use lor_fem::IntervalSystem;
use lor_formula::{Cell, Formula, Variable};

use super::BLOCK;
use crate::norm::Largest;

/// The run is cut into this many windows, each with one enclosure for each block.
const WINDOWS: usize = 64;
/// Each window reaches this far into the next, so that a short step lies within one.
const OVERLAP: f64 = 0.26;

/// The largest size of a derivative of the source, divided by the capacity, on each block.
pub(super) struct Ceilings {
    derivative: Formula,
    capacity: f64,
    spans: Vec<[f64; 2]>,
    end: f64,
    windows: Vec<OnceLock<Vec<f64>>>,
}

impl Ceilings {
    /// None unless the source is a formula that keeps to one branch throughout the run.
    pub(super) fn new(system: &IntervalSystem, capacity: f64, variables: &[Variable]) -> Option<Self> {
        let (problem, nodes) = (system.problem(), system.mesh().nodes());
        let (source, last) = (problem.equation(0).source().formula()?, nodes.len() - 1);
        let whole = Cell::new().x(nodes[0], nodes[last]).t(0.0, problem.end());
        let smooth = source.piece(&whole).filter(|_| !source.may_jump(&whole))?;
        let span = |first: usize| [nodes[first], nodes[last.min(first + BLOCK)]];
        Some(Self {
            derivative: variables.iter().fold(smooth, |formula, &variable| formula.derivative(variable)),
            capacity,
            spans: (0..last).step_by(BLOCK).map(span).collect(),
            end: problem.end(),
            windows: vec![OnceLock::new(); WINDOWS],
        })
    }

    /// The ceilings between two times, unless those are too far apart.
    pub(super) fn between(&self, start: f64, end: f64) -> Option<&[f64]> {
        let length = self.end / WINDOWS as f64;
        let index = ((start / length) as usize).min(WINDOWS - 1);
        // The margin before a window is for the rounding of the index.
        let [from, to] =
            [-1e-9, 1.0 + OVERLAP].map(|offset| ((index as f64 + offset) * length).clamp(0.0, self.end));
        let enclose = |&[left, right]: &[f64; 2]| {
            self.derivative.range(&Cell::new().x(left, right).t(from, to)).magnitude() / self.capacity
        };
        (from <= start && start <= end && end <= to)
            .then(|| &self.windows[index].get_or_init(|| self.spans.iter().map(enclose).collect())[..])
    }
}

/// The largest `sample` of any block. Starting with the highest of the `ceilings`, few blocks need one.
/// None if more than `most` of them might.
pub(super) fn largest_sample(
    ceilings: impl Iterator<Item = Largest> + Clone,
    most: usize,
    mut sample: impl FnMut(usize) -> Largest,
) -> Option<f64> {
    let (_, highest) = ceilings.clone().zip(0..).max().filter(|_| most > 0)?;
    let mut largest = sample(highest);
    if ceilings.clone().filter(|&ceiling| ceiling > largest).count() > most {
        return None;
    }
    for (ceiling, index) in ceilings.zip(0..) {
        if ceiling > largest && index != highest {
            largest = largest.max(sample(index));
        }
    }
    Some(largest.get())
}
