//! The linear system of a step, as one shifted solve for each eigenvalue of Radau's matrix.

use lor_fem::triangle::TriangleSpace;
use lor_time::TimeError;
use num_complex::Complex64;
use rayon::prelude::*;

use super::Tables;
use super::tables::Shift;
use crate::frontal::{Factor, Tree};

/// The bytes of factors that are kept for steps of recent lengths.
const MEMORY: usize = 200 << 20;

/// Lengths that agree to this many parts share their factors.
const SAME_LENGTH: f64 = 1e-12;

pub(crate) struct Solver<'a> {
    tables: &'a Tables,
    tree: Tree,
    /// Those of the mass and the stiffness matrix.
    blocks: [Vec<f64>; 2],
    is_symmetric: bool,
    free: usize,
    /// The factors for recent lengths of step, the latest last.
    cache: Vec<(f64, Vec<Factor>)>,
    /// The complex multiplications of all factorisations so far.
    pub(crate) work: f64,
}

impl<'a> Solver<'a> {
    pub(super) fn new(
        tables: &'a Tables,
        space: &TriangleSpace,
        blocks: [Vec<f64>; 2],
        is_symmetric: bool,
    ) -> Self {
        let (tree, free) = (Tree::new(space), space.free_count());
        Self { tables, tree, blocks, is_symmetric, free, cache: Vec::new(), work: 0.0 }
    }

    /// Adds to the modes of W the correction for these residuals.
    pub(super) fn correct(
        &mut self,
        length: f64,
        residuals: &[f64],
        unknowns: &mut [f64],
    ) -> Result<(), TimeError> {
        self.prepare(length)?;
        let (shifts, nodes) = (&self.tables.shifts, unknowns.len() / self.tables.modes);
        let solve = |(shift, factor): (&Shift, &Factor)| {
            let mut values = vec![Complex64::ZERO; self.free];
            for (gather, residual) in shift.gather.iter().zip(residuals.chunks(nodes)) {
                let weight = gather * shift.value * length;
                values.iter_mut().zip(residual).for_each(|(sum, residual)| *sum += weight * residual);
            }
            factor.solve(&self.tree, &mut values);
            values
        };
        let solutions: Vec<_> =
            shifts.par_iter().zip(&self.cache[self.cache.len() - 1].1).map(solve).collect();
        for (shift, solution) in shifts.iter().zip(&solutions) {
            for (scatter, mode) in shift.scatter.iter().zip(unknowns.chunks_mut(nodes)) {
                mode.iter_mut().zip(solution).for_each(|(sum, value)| *sum += (scatter * value).re);
            }
        }
        Ok(())
    }

    /// Puts the factors for a length at the end of the cache.
    fn prepare(&mut self, length: f64) -> Result<(), TimeError> {
        if let Some(index) =
            self.cache.iter().position(|(known, _)| (known - length).abs() <= SAME_LENGTH * length)
        {
            self.cache[index..].rotate_left(1);
            return Ok(());
        }
        let shifts = &self.tables.shifts;
        let bytes = shifts.len() * size_of::<Complex64>() * self.tree.entries(self.is_symmetric);
        let kept = (MEMORY / bytes.max(1)).saturating_sub(1);
        self.cache.drain(..self.cache.len().saturating_sub(kept));
        self.work += shifts.len() as f64 * self.tree.work();
        let factor =
            |shift: &Shift| Factor::new(&self.tree, &self.blocks, shift.value * length, self.is_symmetric);
        self.cache
            .push((length, shifts.par_iter().map(factor).collect::<Option<_>>().ok_or(TimeError::Singular)?));
        Ok(())
    }
}
