//! One step of the discontinuous Galerkin method of degree 7, solved by defect correction.

use crate::bound::residual::{LEAST_SIZE, Residual};
use crate::data::datum::{Datum, Patch, Period};
use crate::data::setup::Setup;
use crate::polynomial::basis::{AT_START, BASIS, ROWS, SQUARES};
use crate::polynomial::chebyshev::TERMS;
use crate::polynomial::lanes::{Lanes, ROUNDOFF, row_by_row, vectorised};
use crate::scheme::chain::{Chain, boundary_defects, stitch};
use crate::scheme::mesh::{Cell, Start};

/// The work of a step beside that on its cells.
const STEP_WORK: u64 = 2;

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
            source: Datum::source(setup.equation.source()),
            boundary_data: setup.ends.each_ref().map(|end| Datum::new(&end.data)),
            chain: Chain::default(),
        }
    }

    /// Fits the data for a step.
    pub(crate) fn load(&mut self, period: Period) {
        let (first, others) = self.cells.split_at_mut(1);
        self.source.update(&mut first[0].source, first[0].element.place, period);
        for cell in others {
            if !self.source.is_uniform {
                self.source.update(&mut cell.source, cell.element.place, period);
            } else if !self.source.is_current(&cell.source, period) {
                cell.source.clone_from(&first[0].source);
            }
        }
        self.work += std::mem::take(&mut self.source.work);
        for (side, datum) in self.boundary_data.iter_mut().enumerate() {
            datum.update(&mut self.boundary[side], [self.setup.ends[side].x; 2], period);
            self.work += std::mem::take(&mut datum.work);
        }
    }

    /// Leaves the solution as it is during a step of this `length`, which is no time to speak of.
    pub(crate) fn hold(&mut self, length: f64) {
        self.begin();
        self.evaluate(length, true);
    }

    fn begin(&mut self) {
        self.work += STEP_WORK + self.cells.len() as u64;
        for cell in &mut self.cells {
            for (row, &coefficient) in cell.u.iter_mut().zip(&cell.start.series) {
                *row = Lanes::constant(coefficient);
            }
            cell.jump[0] = 0.0;
        }
        stitch(&mut self.cells);
    }

    /// Solves a step of this `length` from the start in each cell.
    pub(crate) fn solve(&mut self, length: f64) {
        self.chain.factorise(&mut self.cells, &self.setup.ends, BASIS.shifts * (1.0 / length));
        self.begin();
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
                let level = self.cells.iter().map(|cell| cell.u[0].0[0].abs()).fold(0.0, f64::max);
                for cell in &mut self.cells {
                    find_jump(cell, 4.0 * ROUNDOFF * level);
                    let mut majorant = Lanes::ZERO;
                    for (j, row) in cell.u.iter().enumerate() {
                        let lifted = basis.lifting * cell.jump[j];
                        rate[j] = (row.transformed(&basis.derivative) - lifted) * scale;
                        majorant += row.abs() * SQUARES + lifted.abs();
                    }
                    cell.element.apply(&cell.u, &rate, &cell.source.rows, &mut scratch, &mut cell.image);
                    if encloses {
                        cell.residual = Residual::new(cell, (majorant.sum() + LEAST_SIZE) * scale);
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

/// The constant terms round at the level of the whole solution, and the residual would magnify that a hundredfold.
/// So the jump of that term stays the sum of its corrections, as long as it is within the `noise` of the truth.
#[inline(always)]
fn find_jump(cell: &mut Cell, noise: f64) {
    let expected = cell.jump[0];
    for ((jump, row), start) in cell.jump.iter_mut().zip(&cell.u).zip(cell.start.series) {
        *jump = (row.0[0] - start) + row.dot(AT_START);
        row_by_row();
    }
    let slip = (cell.jump[0] - expected).abs();
    (cell.jump[0], cell.slip) = if slip <= noise { (expected, slip) } else { (cell.jump[0], 0.0) };
}
