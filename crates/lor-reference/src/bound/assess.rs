//! The errors of a step: rigorously for the ledger, and by their cure for the controller.

use crate::bound::cost::{Cost, Forecast, Tally, sort};
use crate::bound::ledger::{Entry, Orthogonal, Spread, or_infinite, scaled};
use crate::bound::propagator::Exposure;
use crate::bound::residual::{Lift, end_value_error, flux_jump};
use crate::data::boundary::Kind;
use crate::polynomial::basis::{LIFTING_VARIATION, VARIATIONS};
use crate::polynomial::chebyshev::{DEGREE, norm, slope_norm};
use crate::polynomial::lanes::{Lanes, ROUNDOFF};
use crate::scheme::clock::Span;
use crate::scheme::mesh::{Cell, MAX_CELLS};
use crate::scheme::stepper::Stepper;

/// The jump counts once itself, and once more through the residual that it causes.
pub(crate) const JUMP_FACTOR: f64 = 1.0 + LIFTING_VARIATION;

/// The lift of the last step, and whether the mesh has changed since.
#[derive(Clone, Copy, Default)]
pub(crate) struct Previous {
    pub(crate) lift: Lift,
    pub(crate) same_mesh: bool,
}

pub(crate) struct Assessment {
    pub(crate) entry: Entry,
    pub(crate) cost: Cost,
    pub(crate) lift: Lift,
    pub(crate) forecast: Forecast,
}

/// The effect of an error on `cell` for each unit of its supremum, if measuring it by its mass is much better.
pub(crate) fn discount(cell: &Cell, smoothing: f64) -> Option<f64> {
    Some(smoothing * mass(cell)).filter(|&factor| factor < 0.25)
}

fn mass(cell: &Cell) -> f64 {
    2.0 * cell.element.half * cell.element.capacity.max
}

/// An L² norm by way of the supremum and the integral, as squares could underflow.
#[derive(Clone, Copy, Default)]
struct Norm {
    supremum: f64,
    integral: f64,
}

impl Norm {
    fn add(&mut self, supremum: f64, mass: f64) {
        self.supremum = self.supremum.max(supremum);
        self.integral += supremum * mass;
    }

    fn bound(&self) -> f64 {
        self.supremum.sqrt() * self.integral.sqrt()
    }
}

struct Assessor {
    exposure: Exposure,
    lift: Lift,
    /// How large a jump can come from rounding alone.
    noise: f64,
    entry: Entry,
    sudden: Tally,
    lasting: Tally,
    /// What the reaction makes of each unit of lift.
    reaction: Spread,
    /// What the boundary conditions make of it.
    at_ends: f64,
    /// What is not tied to the width of a cell.
    rest: Cost,
}

/// Assesses the step that was just solved, and sets the indicator of each cell.
pub(crate) fn assess(
    stepper: &mut Stepper,
    span: Span,
    exposure: Exposure,
    previous: Previous,
) -> Assessment {
    let (lift, weight) = (Lift::new(&stepper.cells), stepper.setup.barrier.greatest_weight());
    let entry = Entry { span, ..Entry::default() };
    let noise = lift.rounding.sum() + stepper.cells.iter().map(|cell| cell.start.error).fold(0.0, f64::max);
    let mut assessor = Assessor {
        exposure,
        lift,
        noise,
        entry,
        sudden: Tally::default(),
        lasting: Tally::default(),
        reaction: Spread::default(),
        at_ends: 0.0,
        rest: Cost::default(),
    };
    let has_room = stepper.cells.len() < MAX_CELLS;
    let (stepping, share) = assessor.orthogonal(&mut stepper.cells, has_room);
    for cell in &mut stepper.cells {
        let can_split = has_room && cell.can_split();
        cell.indicator += assessor.start(cell, can_split) + assessor.residual(cell, can_split);
    }
    assessor.lift(&stepper.cells, previous, weight);

    assessor.nodes(&stepper.cells);
    assessor.ends(stepper);
    assessor.blame_lift(&mut stepper.cells, has_room, weight);
    assessor.finish(stepping, share)
}

impl Assessor {
    /// Books the jumps and the ripples, and starts the indicators. Returns their cost, and the part of the errors
    /// that a shorter step reduces.
    fn orthogonal(&mut self, cells: &mut [Cell], has_room: bool) -> (Cost, f64) {
        let Exposure { growth, memory, smoothing, .. } = self.exposure;
        let (mut tally, mut plain, mut norms) =
            (Tally::default(), [Spread::default(); 2], [Norm::default(); 2]);
        for cell in cells.iter_mut() {
            let (jump, ripple) =
                (JUMP_FACTOR * norm(&cell.jump), cell.source.ripple / cell.element.capacity.min);
            let (damped, discount) = (memory / growth * ripple, discount(cell, smoothing));
            plain[0].add(cell.weight * jump, discount.map(|_| mass(cell)));
            plain[1].add(cell.weight * damped, discount.map(|_| mass(cell)));
            norms[0].add(jump, mass(cell));
            norms[1].add(self.entry.span.length() * ripple, mass(cell));
            // A jump that the cell does not resolve is no fault of the step.
            let can_split = has_room && cell.can_split();
            let is_rough = can_split && JUMP_FACTOR * norm(&cell.jump[DEGREE - 1..]) > 0.02 * jump;
            let (scale, [time, space]) =
                (cell.weight * growth, if is_rough { [0.0, jump] } else { [jump, 0.0] });
            let noise = JUMP_FACTOR * self.noise
                + memory * cell.source.remainder.rounding / cell.element.capacity.min;
            let cost = Cost { time: scale * (time + damped), space: scale * space, floor: 0.0 };
            let cost = sort(cost, scale * noise, can_split);
            tally.add(cost, discount);
            cell.indicator = cost.space * discount.unwrap_or(1.0);
        }
        self.entry.orthogonal =
            Orthogonal { plain: plain[0].plus(plain[1]), norm: norms[0].bound() + norms[1].bound() };
        let plain = tally.cost();
        let cancelled = growth * scaled(self.entry.orthogonal.norm, self.exposure.cancellation);
        let share = |part: f64| if part > 0.0 { (part / plain.total()).min(1.0) } else { 0.0 };
        if cancelled >= plain.total() {
            return (plain, share(plain.time));
        }
        cells.iter_mut().for_each(|cell| cell.indicator = 0.0);
        let share = share(plain.time + plain.space);
        (Cost { time: share * cancelled, space: 0.0, floor: (1.0 - share) * cancelled }, share)
    }

    /// Each of these two books a kind of error on a cell, and returns what a split would save.
    fn start(&mut self, cell: &Cell, can_split: bool) -> f64 {
        let moving = cell.residual.size.dot(Lanes::splat(1.0) - Lanes::constant(1.0));
        let rounding = cell.start.error + cell.slip + 8.0 * ROUNDOFF * (norm(&cell.jump) + moving);
        let discount = discount(cell, self.exposure.early_smoothing);
        self.entry.sudden.add(cell.weight * (cell.start.unresolved + rounding), discount.map(|_| mass(cell)));
        let scale = cell.weight * self.exposure.fading;
        let cost = Cost { time: 0.0, space: scale * cell.start.unresolved, floor: scale * rounding };
        let cost = sort(cost, cost.floor, can_split);
        self.sudden.add(cost, discount);
        cost.space * discount.unwrap_or(1.0)
    }

    fn residual(&mut self, cell: &Cell, can_split: bool) -> f64 {
        let Cell { element, residual, .. } = cell;
        let lifted = element.reaction.magnitude() * self.lift.size();
        let (weight, memory) = (cell.weight / element.capacity.min, self.exposure.memory);
        let mass = 2.0 * element.half * element.capacity.min;
        let discount = Some(mass * self.exposure.response / memory).filter(|&factor| factor < 0.25);
        self.entry.lasting.add(weight * (residual.total() + lifted), discount.map(|_| mass));
        let scale = weight * memory;
        self.reaction.add(scale * element.reaction.magnitude(), discount);
        let floor = scale * residual.rounding;
        let cost = sort(
            Cost { time: scale * residual.time, space: scale * residual.space, floor },
            floor + scale * element.reaction.magnitude() * self.lift.rounding.sum(),
            can_split,
        );
        self.lasting.add(cost, discount);
        cost.space * discount.unwrap_or(1.0)
    }

    /// Tells the controller where the lift arises. It jumps at both ends of the step if the mesh changes.
    fn blame_lift(&mut self, cells: &mut [Cell], has_room: bool, weight: f64) {
        let unit = weight * self.exposure.growth;
        let cost = Lanes::splat(2.0 * unit + self.reaction.effect(1.0) + self.at_ends) + VARIATIONS * unit;
        self.rest.floor += self.lift.rounding.dot(cost);
        for cell in cells {
            let remainder = cell.element.diffusion.remainder;
            let lift = Lift::sensitivity(&cell.element) * cell.residual.slope.dot(cost);
            if has_room && remainder.space > remainder.rounding && cell.can_split() {
                self.rest.space += lift;
                cell.indicator += lift;
            } else {
                self.rest.floor += lift;
            }
            cell.indicator = or_infinite(cell.indicator);
        }
    }

    fn lift(&mut self, cells: &[Cell], previous: Previous, weight: f64) {
        let diffusive = (previous.lift.diffusive + self.lift.diffusive).sum();
        let of_jump = |cell: &Cell| Lift::sensitivity(&cell.element) * slope_norm(&cell.jump);
        let change = match previous.same_mesh {
            true => (cells.iter().map(of_jump).sum::<f64>() + 32.0 * ROUNDOFF * diffusive).min(diffusive),
            false => diffusive,
        };
        let rounding = (previous.lift.rounding + self.lift.rounding).sum();
        self.entry.lift_jump = weight * (change + rounding);
        self.entry.lift_change = weight * self.lift.variation();
        let evaluation = cells.iter().map(|cell| cell.residual.evaluation_error()).fold(0.0, f64::max);
        self.entry.evaluation = self.lift.size() + evaluation;
    }

    fn nodes(&mut self, cells: &[Cell]) {
        self.entry.points = cells.windows(2).map(|pair| pair[0].weight * flux_jump(&pair[0], &pair[1])).sum();
        self.rest.floor += scaled(self.entry.points, self.exposure.response);
    }

    fn ends(&mut self, stepper: &Stepper) {
        let (setup, cells) = (stepper.setup, &stepper.cells);
        for (side, defect) in stepper.defects().into_iter().enumerate() {
            let (end, data, cell) =
                (&setup.ends[side], &stepper.boundary[side], &cells[side * (cells.len() - 1)]);
            let (value_error, flux_error) = (end_value_error(cell), cell.residual.flux_error);
            let rounding = match end.kind {
                Kind::Centre => continue,
                Kind::Value => value_error,
                Kind::Flux => flux_error + cell.residual.leak.sum(),
                Kind::Transfer => {
                    let gap = (data.rows[0] - crate::polynomial::chebyshev::end_values(&cell.u)[side]).norm();
                    let transfer_error = (end.transfer_error + 2.0 * ROUNDOFF * end.gain()) * gap;
                    flux_error + cell.residual.leak.sum() + end.gain() * value_error + transfer_error
                }
            };
            let time = end.gain() * data.remainder.time;
            let floor =
                defect.norm() + rounding + end.gain() * (data.remainder.space + data.remainder.rounding);
            let lift_gain = if end.kind == Kind::Flux { 0.0 } else { end.gain() };
            let (whole, weight) =
                (time + floor + lift_gain * self.lift.size(), setup.barrier.end_weights[side]);
            let as_value = weight * self.exposure.growth * self.exposure.pulse.unwrap_or(1.0);
            let as_flux = cell.weight * self.exposure.response;
            let factor = if end.kind == Kind::Value || as_value < as_flux {
                self.entry.values = self.entry.values.max(or_infinite(weight * whole));
                as_value
            } else {
                self.entry.points += cell.weight * whole;
                as_flux
            };
            self.rest.time += factor * time;
            self.rest.floor += factor * floor;
            self.at_ends += factor * lift_gain;
        }
    }

    fn finish(mut self, stepping: Cost, share: f64) -> Assessment {
        let others = self.sudden.cost().plus(self.lasting.cost()).plus(self.rest);
        let (cost, Entry { span, orthogonal, .. }) = (others.plus(stepping), self.entry);
        self.entry.rounding_share = if cost.floor > 0.0 { (cost.floor / cost.total()).min(1.0) } else { 0.0 };
        let floor = if cost.floor.is_finite() { cost.floor } else { 0.0 };
        let forecast = Forecast { length: span.length(), floor, orthogonal, share, data: others.time };
        Assessment { entry: self.entry, cost, lift: self.lift, forecast }
    }
}
