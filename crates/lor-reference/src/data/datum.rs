//! Polynomial stand-ins for the functions of a problem.

use lor_formula::{Cell, Interval, Modeller, Variable};
use lor_problem::Field;

use crate::data::sampled::ClosureFit;
use crate::polynomial::chebyshev::{self, DEGREE};
use crate::polynomial::lanes::{LANES, Lanes};
use crate::scheme::clock::Span;

/// Degrees beyond those of the solution, so that the true tail shows in the coefficients.
const SPARE_DEGREES: usize = 2;

/// A bound on the distance from a function to its polynomial, by what would reduce it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Remainder {
    pub(crate) space: f64,
    pub(crate) time: f64,
    pub(crate) rounding: f64,
}

impl Remainder {
    pub(crate) fn total(&self) -> f64 {
        self.space + self.time + self.rounding
    }
}

/// A polynomial with `terms` coefficients in space for each degree in time.
pub(crate) struct Fit<'a> {
    pub(crate) coefficients: &'a [f64],
    pub(crate) terms: usize,
    pub(crate) remainder: Remainder,
    /// The range of the function. It is only worked out for degree 0 in time.
    pub(crate) range: [f64; 2],
}

/// A function of position on a cell.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub(crate) series: Vec<f64>,
    pub(crate) remainder: Remainder,
    pub(crate) min: f64,
    pub(crate) max: f64,
}

impl Profile {
    pub(crate) fn degree(&self) -> usize {
        self.series.len() - 1
    }

    pub(crate) fn norm(&self) -> f64 {
        chebyshev::norm(&self.series)
    }

    pub(crate) fn magnitude(&self) -> f64 {
        self.max.max(-self.min)
    }
}

/// A function of position and time on a cell during a step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Patch {
    pub(crate) rows: Vec<Lanes>,
    pub(crate) remainder: Remainder,
    pub(crate) norm: f64,
    /// The times for which it holds.
    span: Option<Span>,
}

/// The times for which data are needed.
#[derive(Clone, Copy)]
pub(crate) struct Period {
    pub(crate) span: Span,
    /// A switch lies somewhere in the span, which is a few ulps long: the data are replaced by their range.
    pub(crate) is_sliver: bool,
}

enum Fitter {
    Constant([f64; 1]),
    Formula(Box<Enclosed>),
    Closure(ClosureFit),
}

/// A function of the problem, with the means to approximate it.
pub(crate) struct Datum {
    fitter: Fitter,
    moves: bool,
}

impl Datum {
    pub(crate) fn new(field: &Field) -> Self {
        let fitter = match (field.as_constant(), field.formula()) {
            (Some(value), _) => Fitter::Constant([value]),
            (None, Some(formula)) => Fitter::Formula(Box::new(Enclosed {
                modeller: formula.modeller(),
                probe: formula.depends_on(Variable::X).then(|| formula.modeller()),
            })),
            (None, None) => Fitter::Closure(ClosureFit::new(field.clone())),
        };
        Self { fitter, moves: field.depends_on_time() }
    }

    /// The function on `place` at t = 0.
    pub(crate) fn profile(&mut self, place: [f64; 2]) -> Profile {
        let fit = self.fit(place, Span::default(), [DEGREE, 0]);
        Profile {
            series: fit.coefficients.to_vec(),
            remainder: fit.remainder,
            min: fit.range[0],
            max: fit.range[1],
        }
    }

    /// Makes `patch`, which belongs to `place`, hold during `period`. Says whether that took a new fit.
    pub(crate) fn update(&mut self, patch: &mut Patch, place: [f64; 2], period: Period) -> bool {
        if patch.span.is_some_and(|span| !self.moves || span == period.span) {
            return false;
        }
        let in_time = if period.is_sliver || !self.moves { 0 } else { LANES - 1 + SPARE_DEGREES };
        let fit = self.fit(place, period.span, [DEGREE + SPARE_DEGREES, in_time]);
        let (kept, tail) = fit.coefficients.split_at(fit.coefficients.len().min(LANES * fit.terms));
        patch.rows.clear();
        patch.rows.resize(fit.terms, Lanes::ZERO);
        for (lane, series) in kept.chunks_exact(fit.terms).enumerate() {
            patch.rows.iter_mut().zip(series).for_each(|(row, &coefficient)| row.0[lane] = coefficient);
        }
        patch.remainder = fit.remainder;
        patch.remainder.time += chebyshev::norm(tail);
        if period.is_sliver {
            patch.remainder.rounding += std::mem::take(&mut patch.remainder.time);
        }
        patch.norm = patch.rows.iter().fold(Lanes::ZERO, |sum, row| sum + row.abs()).sum();
        patch.span = Some(period.span);
        true
    }

    fn fit(&mut self, place: [f64; 2], span: Span, degrees: [usize; 2]) -> Fit<'_> {
        match &mut self.fitter {
            Fitter::Constant(value) => {
                Fit { terms: 1, remainder: Remainder::default(), range: [value[0]; 2], coefficients: value }
            }
            Fitter::Closure(closure) => closure.fit(place, span, degrees),
            Fitter::Formula(enclosed) => enclosed.fit(place, span, degrees),
        }
    }
}

/// A formula with room for its models.
struct Enclosed {
    modeller: Modeller,
    /// For second opinions, if the formula depends on position.
    probe: Option<Modeller>,
}

impl Enclosed {
    fn fit(&mut self, place: [f64; 2], span: Span, degrees: [usize; 2]) -> Fit<'_> {
        let cell = Cell::new().x(place[0], place[1]);
        let model =
            self.modeller.model(&cell.t_after(span.origin, span.from, span.to), [degrees[0], 0, degrees[1]]);
        let mut remainder = Remainder {
            space: model.remainder_along(Variable::X),
            time: model.remainder_along(Variable::T),
            rounding: model.rounding(),
        };
        // A range says nothing of its cause. What remains at one instant is put down to space, the rest to time.
        let is_flat =
            model.coefficients().len() == 1 && remainder.total() > 1e-9 * model.coefficients()[0].abs();
        if is_flat || !model.is_decided() {
            let rounding = if is_flat { 0.0 } else { remainder.rounding };
            let rest = if is_flat { remainder.total() } else { remainder.space + remainder.time };
            let middle = span.from + 0.5 * span.length();
            let space = match &mut self.probe {
                Some(_) if degrees[1] == 0 && place[0] < place[1] => rest,
                Some(probe) if place[0] < place[1] => probe
                    .model(&cell.t_after(span.origin, middle, middle), [degrees[0], 0, 0])
                    .remainder()
                    .min(rest),
                _ => 0.0,
            };
            remainder = Remainder { space, time: if space < rest { rest - space } else { 0.0 }, rounding };
        }
        let range =
            if degrees[1] == 0 { model.range() } else { Interval::new(f64::NEG_INFINITY, f64::INFINITY) };
        let range = [range.lo(), range.hi()];
        Fit { coefficients: model.coefficients(), terms: model.degrees()[0] + 1, remainder, range }
    }
}
