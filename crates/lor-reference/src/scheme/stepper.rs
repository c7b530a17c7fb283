//! One step of the discontinuous Galerkin method of degree 7, solved by defect correction.

use crate::bound::residual::Residual;
use crate::data::datum::{Datum, Patch, Period};
use crate::data::setup::Setup;
use crate::polynomial::basis::{AT_START, BASIS, ROWS, SQUARES};
use crate::polynomial::chebyshev::TERMS;
use crate::polynomial::lanes::{Lanes, ROUNDOFF, vectorised};
use crate::scheme::chain::{Chain, boundary_defects, stitch};
use crate::scheme::mesh::{Cell, Start};

/// The work of fitting the source on a cell, in units of a step on a cell.
const FIT_WORK: u64 = 3;

pub(crate) struct Stepper<'a> {
    pub(crate) setup: &'a Setup,
    pub(crate) cells: Vec<Cell>,
    /// The boundary data during the step.
    pub(crate) boundary: [Patch; 2],
    pub(crate) work: u64,
    source: Datum,
    boundary_data: [Datum; 2],
    chain: Chain,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(setup: &'a Setup, cells: Vec<Cell>) -> Self {
        Self {
            setup,
            cells,
            boundary: Default::default(),
            work: 0,
            source: Datum::new(setup.equation.source()),
            boundary_data: setup.ends.each_ref().map(|end| Datum::new(&end.data)),
            chain: Chain::default(),
        }
    }

    /// Fits the data for a step.
    pub(crate) fn load(&mut self, period: Period) {
        for cell in &mut self.cells {
            self.work +=
                FIT_WORK * u64::from(self.source.update(&mut cell.source, cell.element.place, period));
        }
        for ((datum, patch), end) in
            self.boundary_data.iter_mut().zip(&mut self.boundary).zip(&self.setup.ends)
        {
            self.work += u64::from(datum.update(patch, [end.x; 2], period));
        }
    }

    /// Solves a step of this `length` from the start in each cell.
    pub(crate) fn solve(&mut self, length: f64) {
        self.work += self.cells.len() as u64;
        self.chain.factorise(&mut self.cells, &self.setup.ends, BASIS.shifts * (1.0 / length));
        for cell in &mut self.cells {
            cell.u = cell.start.series.map(Lanes::constant);
        }
        stitch(&mut self.cells);
        self.evaluate(length, false);
        // The modes lose four digits, which the second round wins back.
        for is_last in [false, true] {
            let defects = self.defects();
            self.chain.correct(&mut self.cells, defects, &BASIS.modes);
            self.evaluate(length, is_last);
        }
    }

    /// What the boundary conditions lack.
    pub(crate) fn defects(&self) -> [Lanes; 2] {
        boundary_defects(&self.cells, &self.setup.ends, self.boundary.each_ref().map(|patch| patch.rows[0]))
    }

    /// Finds the jump and the defect in each cell, and encloses the residual if asked to.
    fn evaluate(&mut self, length: f64, encloses: bool) {
        let (basis, scale) = (&*BASIS, 2.0 / length);
        vectorised(
            #[inline(always)]
            || {
                let (mut scratch, mut rate) = ([Lanes::ZERO; ROWS], [Lanes::ZERO; TERMS]);
                for cell in &mut self.cells {
                    let mut majorant = Lanes::ZERO;
                    for (j, row) in cell.u.iter().enumerate() {
                        cell.jump[j] = (row.0[0] - cell.start.series[j]) + row.dot(AT_START);
                        let lifted = basis.lifting * cell.jump[j];
                        rate[j] = (row.transformed(&basis.derivative) - lifted) * scale;
                        majorant += row.abs() * SQUARES + lifted.abs();
                    }
                    cell.element.apply(&cell.u, &rate, &cell.source.rows, &mut scratch, &mut cell.image);
                    if encloses {
                        cell.residual = Residual::new(cell, majorant.sum() * scale);
                    }
                }
            },
        );
    }

    /// Makes the end of this step the start of the next.
    pub(crate) fn advance(&mut self) {
        for cell in &mut self.cells {
            let error = ROUNDOFF * cell.residual.size.dot(Lanes::splat(5.0) - Lanes::constant(4.0));
            cell.start = Start { series: cell.u.map(Lanes::sum), error, unresolved: 0.0 };
        }
    }
}
