//! faer's sparse LDLᵀ.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::{LdltRef, SymbolicCholesky, factorize_symbolic_cholesky};
use faer::{Conj, MatMut, Par, Side};
use lor_time::{ComplexFactor, Factor, TimeError};
use rayon::prelude::*;

use super::Pattern;

pub(super) fn analyse(pattern: &Pattern) -> Result<Arc<SymbolicCholesky<usize>>, TimeError> {
    factorize_symbolic_cholesky(pattern.view(), Side::Upper, Default::default(), Default::default())
        .map(Arc::new)
        .map_err(|_| TimeError::OutOfMemory)
}

pub(super) struct Ldlt {
    symbolic: Arc<SymbolicCholesky<usize>>,
    values: Vec<f64>,
}

impl Ldlt {
    /// `None` if a pivot is zero.
    pub(super) fn new(
        symbolic: Arc<SymbolicCholesky<usize>>,
        pattern: &Pattern,
        entries: &[f64],
    ) -> Result<Option<Self>, TimeError> {
        let mut values = Vec::new();
        values.try_reserve_exact(symbolic.len_val()).map_err(|_| TimeError::OutOfMemory)?;
        // Touching fresh pages is a quarter of the work for a large factor, and threads can share it.
        values.par_extend(rayon::iter::repeat_n(0.0, symbolic.len_val()).with_min_len(1 << 20));
        let scratch = symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        let mut scratch = MemBuffer::try_new(scratch).map_err(|_| TimeError::OutOfMemory)?;
        let outcome = symbolic.factorize_numeric_ldlt(
            &mut values,
            SparseColMatRef::new(pattern.view(), entries),
            Side::Upper,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        );
        Ok(outcome.is_ok().then_some(Self { symbolic, values }))
    }
}

impl Factor for Ldlt {
    fn solve(&self, values: &mut [f64]) {
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let column = MatMut::from_column_major_slice_mut(values, self.symbolic.nrows(), 1);
        let factor = LdltRef::new(&self.symbolic, &self.values);
        factor.solve_in_place_with_conj(Conj::No, column, Par::Seq, MemStack::new(&mut scratch));
    }
}

/// For a factorisation of [`Pattern::real_form`], whose solution is the conjugate.
impl ComplexFactor for Ldlt {
    fn solve(&self, real: &mut [f64], imaginary: &mut [f64]) {
        let mut pairs: Vec<[f64; 2]> = real.iter().zip(&*imaginary).map(|(&re, &im)| [re, im]).collect();
        Factor::solve(self, pairs.as_flattened_mut());
        for ((re, im), pair) in real.iter_mut().zip(imaginary).zip(pairs) {
            (*re, *im) = (pair[0], -pair[1]);
        }
    }
}
