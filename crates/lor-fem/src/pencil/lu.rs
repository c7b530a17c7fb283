//! faer's sparse LU with partial pivoting.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::traits::ComplexField;
use faer::{Conj, MatMut, Par};
use lor_time::{Complex64, ComplexFactor, Factor, TimeError};

use super::{Pattern, solve_interleaved};

pub(super) fn analyse(pattern: &Pattern) -> Result<Arc<SymbolicLu<usize>>, TimeError> {
    factorize_symbolic_lu(pattern.view(), Default::default())
        .map(Arc::new)
        .map_err(|_| TimeError::OutOfMemory)
}

pub(super) struct Lu<T> {
    symbolic: Arc<SymbolicLu<usize>>,
    numeric: NumericLu<usize, T>,
}

impl<T: ComplexField> Lu<T> {
    pub(super) fn new(
        symbolic: Arc<SymbolicLu<usize>>,
        pattern: &Pattern,
        entries: &[T],
    ) -> Result<Self, TimeError> {
        let scratch = symbolic.factorize_numeric_lu_scratch::<T>(Par::Seq, Default::default());
        let mut scratch = MemBuffer::try_new(scratch).map_err(|_| TimeError::OutOfMemory)?;
        let (mut numeric, matrix) = (NumericLu::new(), SparseColMatRef::new(pattern.view(), entries));
        let stack = MemStack::new(&mut scratch);
        match symbolic.factorize_numeric_lu(&mut numeric, matrix, Par::Seq, stack, Default::default()) {
            Ok(_) => Ok(Self { symbolic, numeric }),
            Err(LuError::SymbolicSingular { .. }) => Err(TimeError::Singular),
            Err(LuError::Generic(_)) => Err(TimeError::OutOfMemory),
        }
    }

    fn solve_in_place(&self, values: &mut [T]) {
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<T>(1, Par::Seq));
        let column = MatMut::from_column_major_slice_mut(values, self.symbolic.nrows(), 1);
        let factor = LuRef::new_unchecked(&self.symbolic, &self.numeric);
        factor.solve_in_place_with_conj(Conj::No, column, Par::Seq, MemStack::new(&mut scratch));
    }
}

impl Factor for Lu<f64> {
    fn solve(&self, values: &mut [f64]) {
        self.solve_in_place(values);
    }
}

impl ComplexFactor for Lu<Complex64> {
    fn solve(&self, real: &mut [f64], imaginary: &mut [f64]) {
        solve_interleaved(real, imaginary, |values| self.solve_in_place(values));
    }
}
