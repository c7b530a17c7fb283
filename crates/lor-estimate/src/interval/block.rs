//! The suprema of the elliptic estimator over one block of cells.
//!
//! The discrete load is linear on each cell, so at the fraction θ of a cell with the right end r,
//!
//! ```text
//! q − Iq = (c − Ic)·y_left + θ·(c − c_r)·(y_right − y_left) − (f − If).
//! ```
//!
//! The largest of each factor give a cheap ceiling for the block, and schemes share the term with f.

use super::{BLOCK, BLOCK_SAMPLES, PARTS, fraction};
use crate::EllipticProblem;
use crate::norm::{Largest, vectorised};

type Samples = [f64; BLOCK_SAMPLES];
/// Where the nodes start among the samples.
const NODES: usize = (PARTS - 1) * BLOCK;
static NO_SOURCE: Samples = [0.0; BLOCK_SAMPLES];

pub(super) struct Block {
    index: usize,
    /// Zero for the empty cells of the last block.
    widths: [f64; BLOCK],
    reaction: Samples,
    /// 1/c, or zeros unless c is positive throughout the interval.
    inverse_reaction: Samples,
    largest_inverse: f64,
    /// The largest factors of y_left and of y_right − y_left.
    weights: [f64; 2],
}

/// What the nodes of a block tell of one problem.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    /// h²·|q|.
    pub(super) nodal: Largest,
    /// h·|q_right − q_left|.
    pub(super) lumping: Largest,
    /// Upper bounds on the two [`Block::defects`].
    pub(super) ceilings: [Largest; 2],
}

impl Block {
    pub(super) fn new(index: usize, nodes: &[f64], reaction: &Samples, is_positive: bool) -> Self {
        let node = |i: usize| nodes[(index * BLOCK + i).min(nodes.len() - 1)];
        let inverse_reaction = reaction.map(|c| if is_positive { c.recip() } else { 0.0 });
        let slope_weight = |sample: usize| {
            fraction(sample / BLOCK + 1) * (reaction[sample] - reaction[NODES + sample % BLOCK + 1]).abs()
        };
        Self {
            index,
            widths: std::array::from_fn(|i| node(i + 1) - node(i)),
            reaction: *reaction,
            largest_inverse: inverse_reaction.into_iter().fold(0.0, f64::max),
            inverse_reaction,
            weights: [interpolation_error(reaction), (0..NODES).map(slope_weight).fold(0.0, f64::max)],
        }
    }

    #[inline(always)]
    pub(super) fn survey(&self, problems: &[EllipticProblem<'_>], surveys: &mut [Survey]) {
        let mut latest = (&NO_SOURCE, 0.0);
        for (problem, survey) in problems.iter().zip(surveys) {
            let source = self.source(problem);
            if problem.source.is_some() && !std::ptr::eq(source, latest.0) {
                latest = (source, interpolation_error(source));
            }
            let (mut solution_buffer, mut load_buffer) = (None, None);
            let y = self.nodal(problem.solution, &mut solution_buffer);
            let load = self.nodal(problem.discrete_load, &mut load_buffer);
            let [mut nodal, mut lumping, mut size, mut change] = [Largest::default(); 4];
            for i in 0..BLOCK {
                let left = self.reaction[NODES + i].mul_add(y[i], -source[NODES + i]) - load[i];
                let right =
                    self.reaction[NODES + i + 1].mul_add(y[i + 1], -source[NODES + i + 1]) - load[i + 1];
                nodal.include(self.widths[i] * self.widths[i] * larger(left.abs(), right.abs()));
                lumping.include(self.widths[i] * (right - left));
                size.include(y[i]);
                change.include(y[i + 1] - y[i]);
            }
            let of_source = if problem.source.is_some() { latest.1 } else { 0.0 };
            let ceiling = self.weights[0] * size.get() + self.weights[1] * change.get() + of_source;
            *survey = Survey { nodal, lumping, ceilings: Default::default() };
            survey.ceilings[0].include(ceiling);
            survey.ceilings[1].include(ceiling * self.largest_inverse);
        }
    }

    /// The largest |q − Iq| and |q − Iq|/c at the sample points.
    pub(super) fn defects(&self, problem: &EllipticProblem<'_>) -> [Largest; 2] {
        let (mut buffer, source, reaction) = (None, self.source(problem), &self.reaction);
        let y = self.nodal(problem.solution, &mut buffer);
        vectorised(
            #[inline(always)]
            move || {
                let [mut plain, mut relative] = [Largest::default(); 2];
                for i in 0..BLOCK {
                    let left = reaction[NODES + i].mul_add(y[i], -source[NODES + i]);
                    let right = reaction[NODES + i + 1].mul_add(y[i + 1], -source[NODES + i + 1]);
                    let (mut cell_plain, mut cell_relative) = (0.0, 0.0);
                    for part in 0..PARTS - 1 {
                        let (sample, fraction) = (part * BLOCK + i, fraction(part + 1));
                        let y = fraction.mul_add(y[i + 1] - y[i], y[i]);
                        let interpolant = fraction.mul_add(right - left, left);
                        let defect = (reaction[sample].mul_add(y, -source[sample]) - interpolant).abs();
                        cell_plain = larger(defect, cell_plain);
                        cell_relative = larger(defect * self.inverse_reaction[sample], cell_relative);
                    }
                    plain.include(cell_plain);
                    relative.include(cell_relative);
                }
                [plain, relative]
            },
        )
    }

    #[inline(always)]
    fn source<'a>(&self, problem: &EllipticProblem<'a>) -> &'a Samples {
        problem.source.map_or(&NO_SOURCE, |source| &source.as_chunks().0[self.index])
    }

    /// The values at the nodes, with the zeros at the ends of the interval put back.
    #[inline(always)]
    fn nodal<'a>(&self, inner: &'a [f64], buffer: &'a mut Option<[f64; BLOCK + 1]>) -> &'a [f64; BLOCK + 1] {
        let (skipped, start) = if self.index == 0 { (1, 0) } else { (0, self.index * BLOCK - 1) };
        if let Some(nodes) = inner[start..].first_chunk().filter(|_| self.index > 0) {
            return nodes;
        }
        let (nodes, count) = (buffer.insert([0.0; BLOCK + 1]), (inner.len() - start).min(BLOCK));
        nodes[skipped..][..count].copy_from_slice(&inner[start..][..count]);
        nodes
    }
}

/// The largest distance of the samples from their nodal interpolant.
#[inline(always)]
fn interpolation_error(samples: &Samples) -> f64 {
    let mut largest = Largest::default();
    for i in 0..BLOCK {
        let (left, right, mut cell) = (samples[NODES + i], samples[NODES + i + 1], 0.0);
        for part in 0..PARTS - 1 {
            let interpolant = fraction(part + 1).mul_add(right - left, left);
            cell = larger((samples[part * BLOCK + i] - interpolant).abs(), cell);
        }
        largest.include(cell);
    }
    largest.get()
}

/// One instruction, where `f64::max` takes three. It can drop a NaN, but Theorem 1 checks its levels and samples.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ceilings_cover_the_samples() {
        let noise = |seed: usize| (seed as f64).powi(2).sin();
        let nodes: Vec<f64> = (0..=BLOCK).map(|i| i as f64).collect();
        for trial in 0..64 {
            // Each of the three terms takes its turn at being negligible.
            let [rough, steep, strong] = [1, 2, 4].map(|bit| if trial & bit == 0 { 1.0 } else { 1e-6 });
            let reaction = std::array::from_fn(|i| 2.0 + rough * noise(i + trial));
            let solution: Vec<f64> = (1..BLOCK).map(|i| 1.0 + 9.0 * steep * noise(3 * i + trial)).collect();
            let source: Samples = std::array::from_fn(|i| strong * noise(7 * i + trial));
            let problems = [Some(&source[..]), None].map(|source| EllipticProblem {
                solution: &solution,
                discrete_load: &solution,
                source,
                source_terms: &[],
            });
            let (block, mut surveys) = (Block::new(0, &nodes, &reaction, true), [Survey::default(); 2]);
            block.survey(&problems, &mut surveys);
            for (problem, survey) in problems.iter().zip(surveys) {
                for (defect, ceiling) in block.defects(problem).into_iter().zip(survey.ceilings) {
                    assert!(0.0 < defect.get() && defect <= ceiling, "trial {trial}");
                }
            }
        }
    }
}
