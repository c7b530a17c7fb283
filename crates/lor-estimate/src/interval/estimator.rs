//! The elliptic estimator for P1 on an interval.

use lor_fem::IntervalSystem;
use lor_problem::EllipticForm;
use rayon::prelude::*;

use super::{BLOCK, BLOCK_SAMPLES, PARTS, at_sample_points, fraction};
use crate::norm::{Largest, vectorised};
use crate::setting::Setting;
use crate::{EllipticEstimator, EllipticProblem, Hypothesis};

/// The fewest blocks worth handing to another thread.
const BLOCKS_PER_TASK: usize = 8;
static NO_SOURCE: [f64; BLOCK_SAMPLES] = [0.0; BLOCK_SAMPLES];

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
    cells: usize,
    /// Zero for the empty cells of the last block.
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

        let points = at_sample_points(nodes);
        let mut reaction = vec![0.0; points.len()];
        problem.equation(0).reaction().sampler(&[&points]).fill(0.0, &mut reaction);
        reaction.iter_mut().for_each(|value| *value /= capacity);
        Hypothesis::NonNegativeReaction.require(reaction.iter().all(|&c| c >= 0.0))?;
        let length = nodes[nodes.len() - 1] - nodes[0];
        let green_variation =
            (length / (2.0 * diffusivity)).min((diffusivity * least_reaction.abs()).sqrt().recip());
        let mut widths: Vec<f64> = nodes.windows(2).map(|ends| ends[1] - ends[0]).collect();
        widths.resize(widths.len().next_multiple_of(BLOCK), 0.0);
        Ok(Self {
            cells: nodes.len() - 1,
            widths,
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
        [problem.solution, problem.discrete_load].iter().all(|unknowns| unknowns.len() + 1 == self.cells)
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
    fn block_suprema(&self, problem: &EllipticProblem<'_>, block: usize) -> Suprema {
        let reaction = &self.reaction.as_chunks::<BLOCK_SAMPLES>().0[block];
        let inverse_reaction = &self.inverse_reaction.as_chunks::<BLOCK_SAMPLES>().0[block];
        let source = problem.source.map_or(&NO_SOURCE, |source| &source.as_chunks().0[block]);
        let widths = &self.widths.as_chunks::<BLOCK>().0[block];
        let (mut solution_buffer, mut load_buffer) = (None, None);
        let y = block_nodes(problem.solution, block, &mut solution_buffer);
        let discrete_load = block_nodes(problem.discrete_load, block, &mut load_buffer);

        let [mut nodal, mut lumping, mut plain, mut relative] = [Largest::default(); 4];
        for i in 0..BLOCK {
            // The discrete load is linear on each cell, so only the rest of q differs from its interpolant.
            let node = (PARTS - 1) * BLOCK + i;
            let rest_left = reaction[node].mul_add(y[i], -source[node]);
            let rest_right = reaction[node + 1].mul_add(y[i + 1], -source[node + 1]);
            let (left, right) = (rest_left - discrete_load[i], rest_right - discrete_load[i + 1]);
            nodal.include(widths[i] * widths[i] * larger(left.abs(), right.abs()));
            lumping.include(widths[i] * (right - left));

            let (mut cell_plain, mut cell_relative) = (0.0, 0.0);
            for part in 0..PARTS - 1 {
                let (sample, fraction) = (part * BLOCK + i, fraction(part + 1));
                let y = fraction.mul_add(y[i + 1] - y[i], y[i]);
                let interpolant = fraction.mul_add(rest_right - rest_left, rest_left);
                let defect = (reaction[sample].mul_add(y, -source[sample]) - interpolant).abs();
                cell_plain = larger(defect, cell_plain);
                cell_relative = larger(defect * inverse_reaction[sample], cell_relative);
            }
            plain.include(cell_plain);
            relative.include(cell_relative);
        }
        Suprema { nodal, lumping, plain, relative }
    }
}

/// One instruction, where `f64::max` takes three. It can drop a NaN, but Theorem 1 checks its levels and samples.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The values at the nodes of a block, with the zeros at the ends of the interval put back.
#[inline(always)]
fn block_nodes<'a>(
    inner: &'a [f64],
    block: usize,
    buffer: &'a mut Option<[f64; BLOCK + 1]>,
) -> &'a [f64; BLOCK + 1] {
    let (skipped, start) = if block == 0 { (1, 0) } else { (0, block * BLOCK - 1) };
    if let Some(nodes) = inner[start..].first_chunk().filter(|_| block > 0) {
        return nodes;
    }
    let (nodes, count) = (buffer.insert([0.0; BLOCK + 1]), (inner.len() - start).min(BLOCK));
    nodes[skipped..][..count].copy_from_slice(&inner[start..][..count]);
    nodes
}

impl EllipticEstimator for IntervalEstimator {
    fn estimate(&self, problem: &EllipticProblem<'_>) -> f64 {
        self.estimate_all(std::slice::from_ref(problem))[0]
    }

    fn estimate_all(&self, problems: &[EllipticProblem<'_>]) -> Vec<f64> {
        if !problems.iter().all(|problem| self.fits(problem)) {
            return vec![f64::NAN; problems.len()];
        }
        let blocks = self.widths.len() / BLOCK;
        let task = |index: usize| {
            let mut all = vec![Suprema::default(); problems.len()];
            vectorised(
                #[inline(always)]
                || {
                    for block in index * BLOCKS_PER_TASK..blocks.min((index + 1) * BLOCKS_PER_TASK) {
                        for (suprema, problem) in all.iter_mut().zip(problems) {
                            suprema.merge(self.block_suprema(problem, block));
                        }
                    }
                },
            );
            all
        };
        let merged =
            (0..blocks.div_ceil(BLOCKS_PER_TASK)).into_par_iter().map(task).reduce_with(|mut all, others| {
                all.iter_mut().zip(others).for_each(|(suprema, other)| suprema.merge(other));
                all
            });
        merged.into_iter().flatten().map(|suprema| self.total(suprema)).collect()
    }
}
