//! The elliptic estimator for P1 on an interval.

use std::ops::Range;

use lor_fem::IntervalSystem;
use lor_problem::EllipticForm;
use rayon::prelude::*;

use super::{PARTS, fraction, sample_points};
use crate::norm::Largest;
use crate::setting::Setting;
use crate::{EllipticEstimator, EllipticProblem, Hypothesis};

/// The data of this many cells stay in the first-level cache while all problems pass over them.
const BLOCK: usize = 128;
/// The fewest blocks worth handing to another thread.
const BLOCKS_PER_TASK: usize = 8;
const ZEROS: [f64; BLOCK + 1] = [0.0; BLOCK + 1];

/// The maximum-norm estimator for `−a y'' + c y = g` with P1 and nodal quadrature.
///
/// With the residual `q = c·y_h − g` and its nodal interpolant Iq,
///
/// ```text
/// η = max hᵢ²/(4a)·max(|qᵢ₋₁|, |qᵢ|) + min(‖(q − Iq)/c‖, ℓ²/(8a)·‖q − Iq‖).
/// ```
///
/// [`EllipticForm::Published`] keeps only the first term of the minimum, and lumping adds
/// `max hᵢ·|qᵢ − qᵢ₋₁|/6 · min(ℓ/(2a), 1/√(a·min c))`. The norms are sampled as in
/// [`IntervalDiscretisation`](super::IntervalDiscretisation); `docs/theorem.md` has the proof.
///
/// It needs a slab, constant capacity and diffusion, no velocity, c ≥ 0 and zero boundary values.
pub struct IntervalEstimator {
    widths: Vec<f64>,
    reaction: Vec<f64>,
    /// 1/c at the sample points, or zeros unless c is positive throughout.
    inverse_reaction: Vec<f64>,
    diffusivity: f64,
    reaction_is_positive: bool,
    /// ℓ²/(8a), unless the published form was asked for.
    plain_weight: Option<f64>,
    /// Zero without lumping.
    lumping_weight: f64,
}

/// The four suprema of the estimator over some cells.
#[derive(Clone, Copy, Default)]
struct Suprema {
    nodal: Largest,
    lumping: Largest,
    plain: Largest,
    relative: Largest,
}

impl Suprema {
    fn merge(&mut self, other: Self) {
        self.nodal = self.nodal.max(other.nodal);
        self.lumping = self.lumping.max(other.lumping);
        self.plain = self.plain.max(other.plain);
        self.relative = self.relative.max(other.relative);
    }
}

impl IntervalEstimator {
    /// The estimator for `system`, or the hypothesis that it does not meet.
    pub fn new(system: &IntervalSystem) -> Result<Self, Hypothesis> {
        let (problem, nodes) = (system.problem(), system.mesh().nodes());
        Hypothesis::LinearElements.require(system.elements().degree() == 1)?;
        let Setting { capacity, diffusivity, least_reaction } = Setting::of(problem)?;
        let published = problem.elliptic_form() == EllipticForm::Published;
        let reaction_is_positive = least_reaction.is_normal();
        Hypothesis::PositiveReaction.require(reaction_is_positive || !published)?;

        let points = sample_points(nodes);
        let mut reaction = vec![0.0; points.len()];
        problem.equation(0).reaction().sampler(&[&points]).fill(0.0, &mut reaction);
        reaction.iter_mut().for_each(|value| *value /= capacity);
        let length = nodes[nodes.len() - 1] - nodes[0];
        let green_variation =
            (length / (2.0 * diffusivity)).min((diffusivity * least_reaction.abs()).sqrt().recip());
        Ok(Self {
            widths: nodes.windows(2).map(|ends| ends[1] - ends[0]).collect(),
            inverse_reaction: reaction
                .iter()
                .map(|c| if reaction_is_positive { c.recip() } else { 0.0 })
                .collect(),
            reaction,
            diffusivity,
            reaction_is_positive,
            plain_weight: (!published).then_some(length * length / (8.0 * diffusivity)),
            lumping_weight: if system.elements().is_lumped() { green_variation / 6.0 } else { 0.0 },
        })
    }

    fn fits(&self, problem: &EllipticProblem<'_>) -> bool {
        [problem.solution, problem.discrete_load]
            .iter()
            .all(|unknowns| unknowns.len() + 1 == self.widths.len())
            && problem.source.is_none_or(|source| source.len() == self.reaction.len())
    }

    fn total(&self, suprema: Suprema) -> f64 {
        let plain = self.plain_weight.map(|weight| weight * suprema.plain.get());
        let relative = self.reaction_is_positive.then(|| suprema.relative.get());
        suprema.nodal.get() / (4.0 * self.diffusivity)
            + plain.into_iter().chain(relative).reduce(f64::min).unwrap_or(f64::NAN)
            + self.lumping_weight * suprema.lumping.get()
    }

    #[inline(always)]
    fn block_suprema(&self, problem: &EllipticProblem<'_>, cells: Range<usize>) -> Suprema {
        let (first, count) = (cells.start, cells.len());
        let source = |start: usize, length: usize| {
            problem.source.map_or(&ZEROS[..length], |all| &all[start..][..length])
        };
        let (mut solution_buffer, mut load_buffer) = (None, None);
        let y = with_ends(problem.solution, &cells, &mut solution_buffer);
        let discrete_load = with_ends(problem.discrete_load, &cells, &mut load_buffer);

        // The discrete load is linear on each cell, so only the rest of q differs from its interpolant.
        let (mut rest, mut q) = (ZEROS, ZEROS);
        let (rest, q) = (&mut rest[..=count], &mut q[..=count]);
        let (reaction, nodal_source) = (&self.reaction[first..][..=count], source(first, count + 1));
        let (y, discrete_load) = (&y[..=count], &discrete_load[..=count]);
        for i in 0..count + 1 {
            rest[i] = reaction[i] * y[i] - nodal_source[i];
            q[i] = rest[i] - discrete_load[i];
        }

        let mut suprema = Suprema::default();
        for ((width, left), right) in self.widths[cells].iter().zip(&*q).zip(&q[1..]) {
            suprema.nodal.include(width * width * left);
            suprema.nodal.include(width * width * right);
            suprema.lumping.include(width * (right - left));
        }
        let (y_left, y_right, rest_left, rest_right) =
            (&y[..count], &y[1..][..count], &rest[..count], &rest[1..][..count]);
        for part in 1..PARTS {
            let (start, fraction) = (part * self.widths.len() + 1 + first, fraction(part));
            let (reaction, inverse) =
                (&self.reaction[start..][..count], &self.inverse_reaction[start..][..count]);
            let source = &source(start, count)[..count];
            for i in 0..count {
                let y = fraction.mul_add(y_right[i] - y_left[i], y_left[i]);
                let interpolant = fraction.mul_add(rest_right[i] - rest_left[i], rest_left[i]);
                let defect = reaction[i].mul_add(y, -source[i]) - interpolant;
                suprema.plain.include(defect);
                suprema.relative.include(defect * inverse[i]);
            }
        }
        suprema
    }
}

/// The values at the nodes of `cells`, with the zeros at the ends of the interval put back.
#[inline(always)]
fn with_ends<'a>(inner: &'a [f64], cells: &Range<usize>, buffer: &'a mut Option<Vec<f64>>) -> &'a [f64] {
    if cells.start > 0 && cells.end <= inner.len() {
        return &inner[cells.start - 1..cells.end];
    }
    let value = |node: usize| inner.get(node.wrapping_sub(1)).copied().unwrap_or(0.0);
    buffer.insert((cells.start..=cells.end).map(value).collect())
}

impl EllipticEstimator for IntervalEstimator {
    fn estimate(&self, problem: &EllipticProblem<'_>) -> f64 {
        self.estimate_all(std::slice::from_ref(problem))[0]
    }

    fn estimate_all(&self, problems: &[EllipticProblem<'_>]) -> Vec<f64> {
        if !problems.iter().all(|problem| self.fits(problem)) {
            return vec![f64::NAN; problems.len()];
        }
        let (cells, stride) = (self.widths.len(), BLOCK * BLOCKS_PER_TASK);
        let task = |index: usize| {
            let mut all = vec![Suprema::default(); problems.len()];
            pulp::Arch::new().dispatch(
                #[inline(always)]
                || {
                    for first in (index * stride..cells.min((index + 1) * stride)).step_by(BLOCK) {
                        for (suprema, problem) in all.iter_mut().zip(problems) {
                            suprema.merge(self.block_suprema(problem, first..cells.min(first + BLOCK)));
                        }
                    }
                },
            );
            all
        };
        let merged = (0..cells.div_ceil(stride)).into_par_iter().map(task).reduce_with(|mut all, others| {
            all.iter_mut().zip(others).for_each(|(suprema, other)| suprema.merge(other));
            all
        });
        merged.into_iter().flatten().map(|suprema| self.total(suprema)).collect()
    }
}
