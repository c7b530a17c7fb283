//! Small systems with dense matrices.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{Mat, MatRef};

use crate::error::check_size;
use crate::{Complex64, ComplexFactor, Factor, System, TimeError};

/// `M u' + A u = F(t)` with dense matrices, for small systems of ordinary differential equations.
pub struct DenseSystem<F> {
    mass: Mat<f64>,
    stiffness: Mat<f64>,
    load: F,
}

impl<F: Fn(f64, &mut [f64]) + Sync> DenseSystem<F> {
    /// The system with these rows of M and A. `load(t, out)` writes F(t).
    pub fn new<Row: AsRef<[f64]>>(mass: &[Row], stiffness: &[Row], load: F) -> Result<Self, TimeError> {
        let size = mass.len();
        check_size(size, stiffness.len())?;
        mass.iter().chain(stiffness).try_for_each(|row| check_size(size, row.as_ref().len()))?;
        let matrix = |rows: &[Row]| Mat::from_fn(size, size, |i, j| rows[i].as_ref()[j]);
        Ok(Self { mass: matrix(mass), stiffness: matrix(stiffness), load })
    }
}

impl<F: Fn(f64, &mut [f64]) + Sync> System for DenseSystem<F> {
    fn size(&self) -> usize {
        self.mass.nrows()
    }

    fn apply_mass(&self, u: &[f64], out: &mut [f64]) {
        multiply(self.mass.as_ref(), u, out);
    }

    fn apply_stiffness(&self, u: &[f64], out: &mut [f64]) {
        multiply(self.stiffness.as_ref(), u, out);
    }

    fn load(&self, t: f64, out: &mut [f64]) {
        (self.load)(t, out);
    }

    fn factor(&self, shift: f64) -> Result<Box<dyn Factor>, TimeError> {
        Ok(Box::new(DenseLu::new(&self.mass, &self.stiffness, shift.into())?))
    }

    fn factor_complex(&self, shift: Complex64) -> Result<Box<dyn ComplexFactor>, TimeError> {
        Ok(Box::new(DenseLu::new(&self.mass, &self.stiffness, shift)?))
    }
}

fn multiply(matrix: MatRef<'_, f64>, u: &[f64], out: &mut [f64]) {
    for (row, sum) in matrix.row_iter().zip(out) {
        *sum = row.iter().zip(u).map(|(entry, value)| entry * value).sum();
    }
}

/// Complex arithmetic serves real shifts too, since the systems are small.
struct DenseLu(PartialPivLu<Complex64>);

impl DenseLu {
    fn new(mass: &Mat<f64>, stiffness: &Mat<f64>, shift: Complex64) -> Result<Self, TimeError> {
        let size = mass.nrows();
        let lu = Mat::from_fn(size, size, |i, j| mass[(i, j)] + shift * stiffness[(i, j)]).partial_piv_lu();
        let regular = (0..size).all(|i| lu.U()[(i, i)].norm().is_normal());
        if regular { Ok(Self(lu)) } else { Err(TimeError::Singular) }
    }
}

impl Factor for DenseLu {
    fn solve(&self, values: &mut [f64]) {
        ComplexFactor::solve(self, values, &mut vec![0.0; values.len()]);
    }
}

impl ComplexFactor for DenseLu {
    fn solve(&self, real: &mut [f64], imaginary: &mut [f64]) {
        let mut column = Mat::from_fn(real.len(), 1, |i, _| Complex64::new(real[i], imaginary[i]));
        self.0.solve_in_place(&mut column);
        for (i, value) in column.col(0).iter().enumerate() {
            (real[i], imaginary[i]) = (value.re, value.im);
        }
    }
}
