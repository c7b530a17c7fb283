//! The suprema of the elliptic estimator over one block of cells.
//!
//! The discrete load is linear on each cell, so at the fraction θ of a cell with the right end r,
//!
//! ```text
//! q − Iq = (c − Ic)·y_left + θ·(c − c_r)·(y_right − y_left) − (f − If).
//! ```
//!
//! The largest of each factor give a cheap ceiling for the block, and schemes share the term with f.

use pulp::Simd;

use super::{BLOCK, NODES, Nodal, PARTS, Samples, fraction, interpolation_error, larger};
use crate::EllipticProblem;
use crate::norm::{Largest, vectorised};

pub(super) struct Block {
    index: usize,
    /// Only with lumping. Zero for the empty cells of the last block.
    widths: Option<Box<[f64; BLOCK]>>,
    /// At each node, h² for the wider of its cells in the block.
    squares: Nodal,
    nodal_reaction: Nodal,
    /// Few steps read these, so they are kept out of the way of the rest.
    reaction: Box<Samples>,
    /// 1/c, or zeros unless c is positive throughout the interval.
    inverse_reaction: Box<Samples>,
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
    pub(super) fn new(
        index: usize,
        nodes: &[f64],
        reaction: &Samples,
        is_positive: bool,
        is_lumped: bool,
    ) -> Self {
        let node = |i: usize| nodes[(index * BLOCK + i).min(nodes.len() - 1)];
        let widths: [f64; BLOCK] = std::array::from_fn(|i| node(i + 1) - node(i));
        let inverse_reaction = reaction.map(|c| if is_positive { c.recip() } else { 0.0 });
        let slope_weight = |sample: usize| {
            fraction(sample / BLOCK + 1) * (reaction[sample] - reaction[NODES + sample % BLOCK + 1]).abs()
        };
        Self {
            index,
            widths: is_lumped.then(|| Box::new(widths)),
            squares: std::array::from_fn(|i| widths[i.max(1) - 1].max(widths[i.min(BLOCK - 1)]).powi(2)),
            nodal_reaction: std::array::from_fn(|i| reaction[NODES + i]),
            reaction: Box::new(*reaction),
            largest_inverse: inverse_reaction.into_iter().fold(0.0, f64::max),
            inverse_reaction: Box::new(inverse_reaction),
            weights: [interpolation_error(reaction), (0..NODES).map(slope_weight).fold(0.0, f64::max)],
        }
    }

    /// `source` is at the nodes, and `source_error` bounds its error of interpolation.
    #[inline(always)]
    pub(super) fn survey<S: Simd>(
        &self,
        simd: S,
        problem: &EllipticProblem<'_>,
        source: &Nodal,
        source_error: f64,
    ) -> Survey {
        let (mut solution_buffer, mut load_buffer) = (None, None);
        let y = self.nodal(problem.solution, &mut solution_buffer);
        let load = self.nodal(problem.discrete_load, &mut load_buffer);
        let residual = |i: usize| (-self.nodal_reaction[i]).mul_add(y[i], source[i]) + load[i];
        let mut lumping = Largest::default();
        if let Some(widths) = &self.widths {
            (0..BLOCK).for_each(|i| lumping.include(widths[i] * (residual(i + 1) - residual(i))));
        }
        let last = Largest::of(self.squares[BLOCK] * residual(BLOCK));

        let (next, y, load) = (vectors::<S>(&y[1..]), vectors::<S>(y), vectors::<S>(load));
        let (f, c) = (vectors::<S>(source), vectors::<S>(&self.nodal_reaction));
        let zero = simd.splat_f64s(0.0);
        let [mut nodal, mut size, mut change, mut poison] = [zero; 4];
        for (i, &square) in vectors::<S>(&self.squares).iter().enumerate() {
            let residual = simd.add_f64s(simd.negate_mul_add_f64s(c[i], y[i], f[i]), load[i]);
            let term = simd.abs_f64s(simd.mul_f64s(square, residual));
            nodal = simd.max_f64s(nodal, term);
            size = simd.max_f64s(size, simd.abs_f64s(y[i]));
            change = simd.max_f64s(change, simd.abs_f64s(simd.sub_f64s(next[i], y[i])));
            // The maxima can drop a NaN, but this keeps its bits.
            poison = simd.or_f64s(poison, simd.mul_f64s(term, zero));
        }
        let ceiling = self.weights[0] * simd.reduce_max_f64s(size)
            + self.weights[1] * simd.reduce_max_f64s(change)
            + source_error;
        Survey {
            nodal: Largest::of(simd.reduce_max_f64s(nodal) + simd.reduce_sum_f64s(poison)).max(last),
            lumping,
            ceilings: [Largest::of(ceiling), Largest::of(ceiling * self.largest_inverse)],
        }
    }

    /// The largest |q − Iq| and |q − Iq|/c at the sample points.
    pub(super) fn defects(&self, problem: &EllipticProblem<'_>, source: &Samples) -> [Largest; 2] {
        let (mut buffer, reaction, inverse_reaction) = (None, &*self.reaction, &*self.inverse_reaction);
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
                        cell_relative = larger(defect * inverse_reaction[sample], cell_relative);
                    }
                    plain.include(cell_plain);
                    relative.include(cell_relative);
                }
                [plain, relative]
            },
        )
    }

    /// The values at the nodes, with the zeros at the ends of the interval put back.
    #[inline(always)]
    fn nodal<'a>(&self, inner: &'a [f64], buffer: &'a mut Option<Nodal>) -> &'a Nodal {
        let (skipped, start) = if self.index == 0 { (1, 0) } else { (0, self.index * BLOCK - 1) };
        if let Some(nodes) = inner[start..].first_chunk().filter(|_| self.index > 0) {
            return nodes;
        }
        let (nodes, count) = (buffer.insert([0.0; BLOCK + 1]), (inner.len() - start).min(BLOCK));
        nodes[skipped..][..count].copy_from_slice(&inner[start..][..count]);
        nodes
    }
}

/// The first value for each cell, as vectors.
#[inline(always)]
fn vectors<S: Simd>(values: &[f64]) -> &[S::f64s] {
    S::as_simd_f64s(&values[..BLOCK]).0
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
            let problem = EllipticProblem {
                solution: &solution,
                discrete_load: &solution,
                source: None,
                source_terms: &[],
            };
            let block = Block::new(0, &nodes, &reaction, true, false);
            for source in [source, source.map(|_| 0.0)] {
                let nodal = source.last_chunk().unwrap();
                let survey = block.survey(pulp::Scalar::new(), &problem, nodal, interpolation_error(&source));
                for (defect, ceiling) in block.defects(&problem, &source).into_iter().zip(survey.ceilings) {
                    assert!(0.0 < defect.get() && defect <= ceiling, "trial {trial}");
                }
            }
        }
    }
}
