//! Computing a barrier from the steady problem (L + κ·capacity)·v = capacity, and verifying it.

use lor_problem::Equation;

use crate::bound::barrier::Barrier;
use crate::bound::ledger::INFLATION;
use crate::bound::propagator::{Body, Drift};
use crate::bound::residual::{Lift, Residual, end_value_error, flux_jump};
use crate::control::adapt::may_hide_layer;
use crate::data::boundary::{End, Kind, NORMALS};
use crate::polynomial::basis::{Modes, ROWS};
use crate::polynomial::chebyshev::{TERMS, end_values};
use crate::polynomial::lanes::{Lanes, ROUNDOFF};
use crate::scheme::chain::{Chain, boundary_defects};
use crate::scheme::element::Coefficients;
use crate::scheme::mesh::{self, Cell};

/// The most solves on one cell that the search for a barrier may take.
const WORK_LIMIT: usize = 100_000;

pub(crate) struct Steady<'a> {
    ends: [End; 2],
    body: &'a Body,
    coefficients: Coefficients,
    cells: Vec<Cell>,
    chain: Chain,
    work: usize,
    /// The length of the run.
    duration: f64,
}

/// Bounds on the polynomial of a cell.
fn range(cell: &Cell) -> [f64; 2] {
    let (mean, size) = (cell.u[0].0[0], cell.residual.size.sum());
    let radius = size - mean.abs() + 32.0 * ROUNDOFF * size;
    [mean - radius, mean + radius]
}

impl<'a> Steady<'a> {
    pub(crate) fn new(
        equation: &Equation,
        ends: &[End; 2],
        body: &'a Body,
        cells: &[Cell],
        duration: f64,
    ) -> Self {
        let coefficients = body.coefficients(equation);
        Self {
            ends: ends.clone(),
            body,
            coefficients,
            cells: cells.to_vec(),
            chain: Chain::default(),
            work: 0,
            duration,
        }
    }

    /// Whether the solution for this `shift` appears to be positive.
    pub(crate) fn is_positive(&mut self, shift: f64) -> bool {
        self.resolve(shift, [0.0; 2], false);
        self.cells.iter().all(|cell| cell.u[0].0[0] > 0.0)
    }

    /// A verified barrier with γ about 1/max v − `shift`, if there is one.
    pub(crate) fn barrier(&mut self, shift: f64) -> Option<Barrier> {
        if !self.is_positive(shift) {
            return None;
        }
        // Raising the ends to the level of the peak keeps max v / min v small.
        let level = self.cells.iter().map(|cell| range(cell)[1]).fold(0.0, f64::max);
        let supply = self.body.least_capacity * self.body.length();
        [1e-6, 1e-3, 1.0].into_iter().find_map(|margin| {
            let data = self.ends.each_ref().map(|end| match end.kind {
                Kind::Value => level,
                Kind::Centre => 0.0,
                Kind::Flux | Kind::Transfer => {
                    end.transfer.max(0.0) * level + margin * (supply + 1e-4 * end.transfer.abs() * level)
                }
            });
            self.resolve(shift, data, true);
            self.verify(shift)
        })
    }

    /// Whether a cell is so thin that its residual is better taken up by the flux.
    fn is_sliver(body: &Body, cell: &Cell) -> bool {
        cell.element.half < 1e-12 * body.length() || !cell.can_split()
    }

    /// Solves and refines until the residual is small beside the right-hand side.
    fn resolve(&mut self, shift: f64, data: [f64; 2], wants_lower_bound: bool) {
        loop {
            self.solve(shift, data);
            let (body, duration) = (self.body, self.duration);
            let sharpen = wants_lower_bound && self.cells.iter().all(|cell| cell.u[0].0[0] > 0.0);
            let is_coarse = |cell: &Cell| {
                let (mean, residual) = (cell.u[0].0[0], &cell.residual);
                let allowed = 0.05 * (1.0 + mean.abs() / duration) * cell.element.capacity.min;
                let is_inexact = residual.space > allowed.max(residual.rounding);
                !Self::is_sliver(body, cell) && (is_inexact || sharpen && range(cell)[0] < 0.25 * mean)
            };
            let has_layer = self.cells.iter().any(|cell| is_coarse(cell) && may_hide_layer(cell));
            let is_coarse = |cell: &Cell| is_coarse(cell) && (!has_layer || may_hide_layer(cell));
            let half = |cell: &Cell, side| {
                Cell::new(self.coefficients.element(cell.halves()[side]), cell.lineage.half(side, 0))
            };
            if self.work > WORK_LIMIT || mesh::refine(&mut self.cells, is_coarse, half) == 0 {
                return;
            }
        }
    }

    /// `data` holds the value at an end that has one, and otherwise diffusion·∂v/∂n + transfer·v.
    fn solve(&mut self, shift: f64, data: [f64; 2]) {
        self.work += self.cells.len();
        self.chain.factorise(&mut self.cells, &self.ends, Lanes::real(shift));
        self.cells.iter_mut().for_each(|cell| cell.u = [Lanes::ZERO; TERMS]);
        self.evaluate(shift);
        for _ in 0..2 {
            let [left, right] = boundary_defects(&self.cells, &self.ends, [Lanes::ZERO; 2]);
            let defects = [left + Lanes::constant(data[0]), right + Lanes::constant(data[1])];
            self.chain.correct(&mut self.cells, defects, &Modes::identity());
            self.evaluate(shift);
        }
    }

    fn evaluate(&mut self, shift: f64) {
        let mut scratch = [Lanes::ZERO; ROWS];
        for cell in &mut self.cells {
            let mut rate = cell.u.map(|row| row * shift);
            let majorant = 1.0 + rate.iter().map(|row| row.norm()).sum::<f64>();
            rate[0] -= Lanes::constant(1.0);
            cell.element.apply(&cell.u, &rate, &[], &mut scratch, &mut cell.image);
            cell.residual = Residual::new(cell, majorant);
        }
    }

    /// The barrier is the continuous function whose flux is the computed one, less the running sum of the jumps
    /// of that flux and of the residuals of slivers, in which a term from y counts (y/x)^k times at x.
    fn verify(&self, shift: f64) -> Option<Barrier> {
        let (cells, lift) = (&self.cells[..], Lift::new(&self.cells));
        let slivers = cells.iter().filter(|cell| Self::is_sliver(self.body, cell));
        let flux_shift = cells.windows(2).map(|pair| flux_jump(&pair[0], &pair[1])).sum::<f64>()
            + slivers.map(|cell| 2.0 * cell.element.half * cell.residual.total()).sum::<f64>();
        let flux_shift = flux_shift * INFLATION;
        let resistance: f64 =
            cells.iter().map(|cell| 2.0 * cell.element.half / cell.element.diffusion.min).sum();
        let offset = (lift.size() + flux_shift * resistance) * INFLATION;
        let peak = cells.iter().map(|cell| range(cell)[1]).fold(0.0, f64::max) + offset;
        let (mut decay, mut drift, mut weights) = (f64::INFINITY, Drift::default(), Vec::new());
        for cell in cells {
            let (element, [low, high]) = (&cell.element, range(cell));
            let (low, high) = (low - offset, high + offset);
            let own = if Self::is_sliver(self.body, cell) { 0.0 } else { cell.residual.total() };
            let shifted = element.reaction.magnitude() * offset
                + element.velocity.magnitude() * flux_shift / element.diffusion.min;
            let deficit = (own + shifted) / element.capacity.min + shift * offset;
            if !(low > 0.0 && deficit.is_finite()) {
                return None;
            }
            let supply = 1.0 - deficit * INFLATION;
            let gain = supply / if supply > 0.0 { high } else { low };
            decay = decay.min((gain - shift) - 8.0 * ROUNDOFF * (gain.abs() + shift));
            let flux = element.diffusion.norm() * cell.residual.slope.sum() / element.half;
            drift.include(element, (flux + cell.residual.leak.sum() + flux_shift) / low);
            weights.push((element.place[1], peak / low));
        }
        let inflows = [0, 1].map(|side| self.inflow(side, flux_shift, offset));
        tracing::debug!(shift, decay, peak, cells = cells.len(), ?inflows, "a barrier was found");
        let holds = |side: usize| inflows[side] > 0.0 || self.ends[side].kind == Kind::Centre;
        (holds(0) && holds(1)).then(|| Barrier {
            decay,
            drift,
            weights,
            end_weights: inflows.map(|inflow| peak / inflow),
        })
    }

    /// A lower bound on what the barrier puts into the condition at one end.
    fn inflow(&self, side: usize, flux_shift: f64, offset: f64) -> f64 {
        let (end, cell) = (&self.ends[side], &self.cells[side * (self.cells.len() - 1)]);
        let (value, error) = (end_values(&cell.u)[side].0[0], end_value_error(cell) + offset);
        let flux_error = flux_shift + cell.residual.flux_error + cell.residual.leak.sum();
        let transfer_error =
            end.gain() * error + (end.transfer_error + 4.0 * ROUNDOFF * end.gain()) * value.abs();
        let flux = NORMALS[side] * cell.image.flux[side].0[0] - flux_error;
        match end.kind {
            Kind::Value => value - error,
            Kind::Centre => 0.0,
            Kind::Flux => flux,
            Kind::Transfer => flux + end.transfer * value - transfer_error,
        }
    }
}
