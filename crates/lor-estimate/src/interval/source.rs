//! The source's share in the right-hand side of an elliptic problem, block by block.

use std::sync::OnceLock;

use lor_fem::IntervalSystem;
use lor_formula::Variable::{T, X};
use lor_problem::FieldSampler;
use rayon::prelude::*;

use super::ceilings::Ceilings;
use super::{BLOCK, BLOCK_SAMPLES, BLOCKS_PER_TASK, NODES, Nodal, Samples, interpolation_error};
use crate::EllipticProblem;
use crate::norm::vectorised;

const NODES_PER_TASK: usize = BLOCKS_PER_TASK * BLOCK + 1;
static ZEROS: Samples = [0.0; BLOCK_SAMPLES];

pub(super) struct Source {
    at_samples: FieldSampler,
    at_nodes: FieldSampler,
    capacity: f64,
    /// h²/8 for the widest cell of each block: the error of interpolation for a unit second derivative.
    error_factors: Vec<f64>,
    /// Of f_xx, and of f_xxt.
    ceilings: Option<[Ceilings; 2]>,
}

/// One combination of the source at several times.
pub(super) struct Share<'a> {
    /// For each block, a bound on the distance of the samples from their nodal interpolant.
    pub(super) errors: Vec<f64>,
    values: Values<'a>,
}

enum Values<'a> {
    Zero,
    Given(&'a [Samples]),
    /// Known at the nodes, and sampled on the blocks that ask for it.
    Deferred {
        source: &'a Source,
        terms: &'a [(f64, f64)],
        nodal: Vec<f64>,
        blocks: Vec<OnceLock<Box<Samples>>>,
    },
}

impl Source {
    pub(super) fn new(system: &IntervalSystem, capacity: f64, points: &[f64]) -> Self {
        let source = system.problem().equation(0).source();
        let mut nodes = system.mesh().nodes().to_vec();
        nodes.resize(points.len() / BLOCK_SAMPLES * BLOCK + 1, system.mesh().ends()[1]);
        let error_factor =
            |block: &[f64]| block.windows(2).map(|cell| cell[1] - cell[0]).fold(0.0, f64::max).powi(2) / 8.0;
        let ceilings = |variables| Ceilings::new(system, capacity, variables);
        Self {
            at_samples: source.sampler(&[points]),
            at_nodes: source.sampler(&[&nodes]),
            capacity,
            error_factors: nodes.windows(BLOCK + 1).step_by(BLOCK).map(error_factor).collect(),
            ceilings: ceilings(&[X, X]).zip(ceilings(&[X, X, T])).map(Into::into),
        }
    }

    pub(super) fn has_ceilings(&self) -> bool {
        self.ceilings.is_some()
    }

    pub(super) fn share<'a>(&'a self, problem: &EllipticProblem<'a>) -> Share<'a> {
        let count = self.error_factors.len();
        match (problem.source, problem.source_terms) {
            (None, []) => Share { errors: vec![0.0; count], values: Values::Zero },
            (None, terms) => {
                let mut nodal = vec![0.0; count * BLOCK + 1];
                let parts = nodal.par_chunks_mut(NODES_PER_TASK).enumerate();
                parts.for_each(|(index, out)| {
                    self.add_terms(&self.at_nodes, terms, index * NODES_PER_TASK, out)
                });
                let blocks = vec![OnceLock::new(); count];
                Share {
                    errors: self.errors(terms).unwrap_or_else(|| vec![f64::INFINITY; count]),
                    values: Values::Deferred { source: self, terms, nodal, blocks },
                }
            }
            (Some(samples), _) => {
                let blocks = samples.as_chunks().0;
                let errors = blocks.par_iter().with_min_len(BLOCKS_PER_TASK).map(interpolation_error);
                Share { errors: errors.collect(), values: Values::Given(blocks) }
            }
        }
    }

    /// The errors of interpolation, for the source at one time or for its difference between two.
    fn errors(&self, terms: &[(f64, f64)]) -> Option<Vec<f64>> {
        let [of_value, of_rate] = self.ceilings.as_ref()?;
        let (weight, ceilings) = match *terms {
            [(weight, t)] => (weight, of_value.between(t, t)?),
            [(weight, end), (opposite, start)] if opposite == -weight => {
                (weight * (end - start), of_rate.between(start, end)?)
            }
            _ => return None,
        };
        Some(
            ceilings
                .iter()
                .zip(&self.error_factors)
                .map(|(size, factor)| weight.abs() * size * factor)
                .collect(),
        )
    }

    /// Adds the combination to `out`, for the points of `sampler` from `first` on.
    fn add_terms(&self, sampler: &FieldSampler, terms: &[(f64, f64)], first: usize, out: &mut [f64]) {
        let mut values = vec![0.0; out.len()];
        for &(weight, t) in terms {
            sampler.fill_from(t, first, &mut values);
            let weight = weight / self.capacity;
            vectorised(
                #[inline(always)]
                || out.iter_mut().zip(&values).for_each(|(sum, value)| *sum = value.mul_add(weight, *sum)),
            );
        }
    }
}

impl Share<'_> {
    #[inline(always)]
    pub(super) fn nodal(&self, block: usize) -> &Nodal {
        let values = match &self.values {
            Values::Zero => &ZEROS[NODES..],
            Values::Given(blocks) => &blocks[block][NODES..],
            Values::Deferred { nodal, .. } => &nodal[block * BLOCK..],
        };
        &values.as_chunks().0[0]
    }

    pub(super) fn samples(&self, block: usize) -> &Samples {
        match &self.values {
            Values::Zero => &ZEROS,
            Values::Given(blocks) => &blocks[block],
            Values::Deferred { source, terms, blocks, .. } => blocks[block].get_or_init(|| {
                let mut samples = Box::new(ZEROS);
                source.add_terms(&source.at_samples, terms, block * BLOCK_SAMPLES, &mut samples[..]);
                samples
            }),
        }
    }
}
