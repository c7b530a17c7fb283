//! Sparse factorisations of `M + sA` for many shifts s.
//!
//! Symmetric pencils take an LDLᵀ factorisation without pivoting. For a complex shift, with `M + sA = P + iQ`,
//! it is that of the real matrix `[P Q; Q −P]`, which is quasi-definite where P is definite. Each factorisation
//! is tried on one right-hand side, and LU with pivoting takes over if that fails.

mod ldlt;
mod lu;
mod pattern;

use std::sync::{Arc, OnceLock};

use faer::sparse::linalg::cholesky::SymbolicCholesky;
use faer::sparse::linalg::lu::SymbolicLu;
use lor_time::{Complex64, ComplexFactor, Factor, TimeError};
use sprs::CsMat;

use crate::FemError;
use ldlt::Ldlt;
use lu::Lu;
use pattern::Pattern;

/// The largest backward error, relative to each row, that a factorisation without pivoting may show.
const BACKWARD_ERROR: f64 = 1e-11;

type Analysis<S> = OnceLock<Result<Arc<S>, TimeError>>;

/// Two sparse matrices M and A, ready to factorise `M + sA`. The symbolic analysis is done once.
///
/// Each factorisation and solve runs on one thread, so results do not depend on the thread count.
pub struct Pencil {
    pattern: Pattern,
    /// M and A at each position of the pattern.
    entries: Vec<[f64; 2]>,
    symmetric: bool,
    real_ldlt: Analysis<SymbolicCholesky<usize>>,
    complex_ldlt: Analysis<SymbolicCholesky<usize>>,
    lu: Analysis<SymbolicLu<usize>>,
}

impl Pencil {
    /// The pencil of two square matrices of one size, in either storage order.
    pub fn new(mass: &CsMat<f64>, stiffness: &CsMat<f64>) -> Result<Self, FemError> {
        if mass.rows() != mass.cols() || mass.shape() != stiffness.shape() {
            return Err(FemError::Size);
        }
        Ok(Self::of_one_size(mass, stiffness))
    }

    pub(crate) fn of_one_size(mass: &CsMat<f64>, stiffness: &CsMat<f64>) -> Self {
        let (pattern, entries) = Pattern::union(mass, stiffness);
        Self {
            symmetric: pattern.is_symmetric(&entries),
            pattern,
            entries,
            real_ldlt: OnceLock::new(),
            complex_ldlt: OnceLock::new(),
            lu: OnceLock::new(),
        }
    }

    /// Factorises `M + shift·A`.
    pub fn factor(&self, shift: f64) -> Result<Box<dyn Factor>, TimeError> {
        let values: Vec<f64> =
            self.entries.iter().map(|[mass, stiffness]| mass + shift * stiffness).collect();
        let error = |factor: &dyn Factor| self.backward_error(shift.into(), |real, _| factor.solve(real));
        if self.symmetric {
            let symbolic = self.real_ldlt.get_or_init(|| ldlt::analyse(&self.pattern)).clone()?;
            let factor = Ldlt::new(symbolic, &self.pattern, &values)?;
            if let Some(factor) = factor.filter(|factor| error(factor) <= BACKWARD_ERROR) {
                return Ok(Box::new(factor));
            }
        }
        let factor = Lu::new(self.symbolic_lu()?, &self.pattern, &values)?;
        if error(&factor).is_finite() { Ok(Box::new(factor)) } else { Err(TimeError::Singular) }
    }

    /// Factorises `M + shift·A` for a complex shift.
    pub fn factor_complex(&self, shift: Complex64) -> Result<Box<dyn ComplexFactor>, TimeError> {
        let values: Vec<_> = self.entries.iter().map(|[mass, stiffness]| mass + shift * stiffness).collect();
        let error = |factor: &dyn ComplexFactor| self.backward_error(shift, |re, im| factor.solve(re, im));
        if self.symmetric {
            let (pattern, values) = self.pattern.real_form(&values);
            let symbolic = self.complex_ldlt.get_or_init(|| ldlt::analyse(&pattern)).clone()?;
            let factor = Ldlt::new(symbolic, &pattern, &values)?;
            if let Some(factor) = factor.filter(|factor| error(factor) <= BACKWARD_ERROR) {
                return Ok(Box::new(factor));
            }
        }
        let factor = Lu::new(self.symbolic_lu()?, &self.pattern, &values)?;
        if error(&factor).is_finite() { Ok(Box::new(factor)) } else { Err(TimeError::Singular) }
    }

    fn symbolic_lu(&self) -> Result<Arc<SymbolicLu<usize>>, TimeError> {
        self.lu.get_or_init(|| lu::analyse(&self.pattern)).clone()
    }

    /// The largest residual of one solve, relative to the terms of its row. Infinite if anything is not finite.
    fn backward_error(&self, shift: Complex64, solve: impl Fn(&mut [f64], &mut [f64])) -> f64 {
        let size = self.pattern.size();
        let entry = |position: usize| self.entries[position][0] + shift * self.entries[position][1];
        let mut scale = vec![0.0; size];
        self.pattern.for_each(|row, _, position| scale[row] += entry(position).l1_norm());
        let mut real: Vec<f64> =
            scale.iter().zip([1.0, 0.7, 0.9].iter().cycle()).map(|(s, w)| s * w).collect();
        let mut residual: Vec<Complex64> = real.iter().map(Complex64::from).collect();
        let mut imaginary = vec![0.0; size];
        solve(&mut real, &mut imaginary);
        self.pattern.for_each(|row, column, position| {
            let term = entry(position) * Complex64::new(real[column], imaginary[column]);
            residual[row] -= term;
            scale[row] += term.l1_norm();
        });
        let ratios = residual.iter().zip(scale).map(|(residual, scale)| residual.l1_norm() / scale);
        ratios.fold(0.0, |largest, ratio| if ratio.is_nan() { f64::INFINITY } else { ratio.max(largest) })
    }
}

/// Runs a solver for complex numbers on separate real and imaginary parts.
pub(crate) fn solve_interleaved(
    real: &mut [f64],
    imaginary: &mut [f64],
    solve: impl FnOnce(&mut [Complex64]),
) {
    let mut values: Vec<_> = real.iter().zip(&*imaginary).map(|(&re, &im)| Complex64::new(re, im)).collect();
    solve(&mut values);
    for ((re, im), value) in real.iter_mut().zip(imaginary).zip(&values) {
        (*re, *im) = (value.re, value.im);
    }
}

#[cfg(test)]
mod tests {
    use sprs::TriMat;

    use super::*;

    /// A five-point stencil on a square grid.
    fn stencil(side: usize, centre: f64, forward: f64, backward: f64) -> CsMat<f64> {
        let size = side * side;
        let mut matrix = TriMat::new((size, size));
        for i in 0..size {
            matrix.add_triplet(i, i, centre);
            for (j, weight) in [(i + 1, 1.0), (i + side, 0.37)].into_iter().filter(|&(j, _)| j < size) {
                matrix.add_triplet(i, j, weight * forward);
                matrix.add_triplet(j, i, weight * backward);
            }
        }
        matrix.to_csr()
    }

    #[test]
    fn solves_recover_a_known_vector() {
        // Symmetric, not symmetric, and symmetric with a zero diagonal at the real shift.
        for (centre, forward, backward) in [(4.0, -1.0, -1.0), (4.0, -3.0, 1.0), (-0.5, 1.0, 1.0)] {
            let (mass, stiffness) = (CsMat::eye(36), stencil(6, centre, forward, backward));
            let pencil = Pencil::new(&mass, &stiffness).unwrap();
            let known: Vec<f64> = (0..36).map(|i| f64::from(i).sin()).collect();
            let row_product = |row: sprs::CsVecView<'_, f64>| row.iter().map(|(j, a)| a * known[j]).sum();
            let product: Vec<f64> = stiffness.outer_iterator().map(row_product).collect();
            let real_side: Vec<f64> = known.iter().zip(&product).map(|(u, au)| u + 2.0 * au).collect();

            let mut real = real_side.clone();
            pencil.factor(2.0).unwrap().solve(&mut real);
            assert!(real.iter().zip(&known).all(|(got, known)| (got - known).abs() < 1e-11));

            let (mut real, mut imaginary) = (real_side, product);
            pencil.factor_complex(Complex64::new(2.0, 1.0)).unwrap().solve(&mut real, &mut imaginary);
            assert!((0..36).all(|i| (real[i] - known[i]).hypot(imaginary[i]) < 1e-11));
        }
    }

    #[test]
    fn a_singular_matrix_is_an_error() {
        let pencil = Pencil::new(&CsMat::eye(4), &CsMat::eye(4)).unwrap();
        assert_eq!(pencil.factor(-1.0).err(), Some(TimeError::Singular));
    }
}
