//! The linear system of a step, as one shifted solve for each eigenvalue of Radau's matrix.

use lor_fem::Pencil;
use lor_fem::triangle::TriangleSpace;
use lor_time::ComplexFactor;
use rayon::prelude::*;
use sprs::CsMat;

use super::Tables;
use crate::Error;
use crate::dense::add_scaled;

pub(crate) struct Solver<'a> {
    tables: &'a Tables,
    pencil: Pencil,
    free: usize,
    /// The factors for recent lengths of step, the latest last.
    cache: Vec<(f64, Vec<Box<dyn ComplexFactor>>)>,
    capacity: usize,
    pub(crate) factorisations: usize,
}

impl<'a> Solver<'a> {
    pub(super) fn new(
        tables: &'a Tables,
        space: &TriangleSpace,
        matrices: [CsMat<f64>; 2],
        memory: usize,
    ) -> Result<Self, Error> {
        let free = space.free_count();
        let [mass, stiffness] = matrices.map(|matrix| {
            let mut out = sprs::TriMat::new((free, free));
            matrix
                .iter()
                .filter(|(_, (i, j))| *i < free && *j < free)
                .for_each(|(v, (i, j))| out.add_triplet(i, j, *v));
            out.to_csc()
        });
        let pencil = Pencil::new(&mass, &stiffness).unwrap();
        Ok(Self {
            tables,
            pencil,
            free,
            cache: Vec::new(),
            capacity: (memory / (6000 * free + 1)).max(1),
            factorisations: 0,
        })
    }

    /// Adds to the modes of W the correction for these residuals.
    pub(super) fn correct(
        &mut self,
        length: f64,
        residuals: &[f64],
        unknowns: &mut [f64],
    ) -> Result<(), Error> {
        let (free, nodes) = (self.free, unknowns.len() / self.tables.modes);
        match self.cache.iter().position(|(known, _)| (known - length).abs() <= 1e-12 * length) {
            Some(index) => self.cache[index..].rotate_left(1),
            None => {
                self.cache.drain(..(self.cache.len() + 1).saturating_sub(self.capacity));
                let factors: Result<Vec<_>, _> = self
                    .tables
                    .shifts
                    .par_iter()
                    .map(|shift| self.pencil.factor_complex(shift.value * length))
                    .collect();
                self.cache.push((length, factors?));
                self.factorisations += 1;
            }
        }
        let factors = &self.cache[self.cache.len() - 1].1;
        let solutions: Vec<_> = self
            .tables
            .shifts
            .par_iter()
            .zip(factors)
            .map(|(shift, factor)| {
                let (mut re, mut im) = (vec![0.0; free], vec![0.0; free]);
                for (gather, residual) in shift.gather.iter().zip(residuals.chunks(nodes)) {
                    let weight = gather * shift.value * length;
                    add_scaled(&mut re, weight.re, residual);
                    add_scaled(&mut im, weight.im, residual);
                }
                factor.solve(&mut re, &mut im);
                (re, im)
            })
            .collect();
        for (shift, (re, im)) in self.tables.shifts.iter().zip(&solutions) {
            for (scatter, mode) in shift.scatter.iter().zip(unknowns.chunks_mut(nodes)) {
                add_scaled(mode, scatter.re, re);
                add_scaled(mode, -scatter.im, im);
            }
        }
        Ok(())
    }
}
