//! Polynomial stand-ins for the functions of a problem.

use lor_formula::{Cell, Modeller, Variable};
use lor_problem::Field;

use crate::chebyshev::{self, DEGREE};
use crate::clock::Span;
use crate::lanes::{LANES, Lanes};
use crate::sampled::ClosureFit;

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

/// A polynomial with `terms` coefficients in space for each degree in time, and the range of its function.
pub(crate) struct Fit<'a> {
    pub(crate) coefficients: &'a [f64],
    pub(crate) terms: usize,
    pub(crate) remainder: Remainder,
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
    Formula(Box<Modeller>),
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
            (None, Some(formula)) => Fitter::Formula(Box::new(formula.modeller())),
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
            Fitter::Formula(modeller) => {
                let cell = Cell::new().x(place[0], place[1]).t_after(span.origin, span.from, span.to);
                let model = modeller.model(&cell, [degrees[0], 0, degrees[1]]);
                let remainder = Remainder {
                    space: model.remainder_along(Variable::X),
                    time: model.remainder_along(Variable::T),
                    rounding: model.rounding(),
                };
                let range = [model.range().lo(), model.range().hi()];
                Fit { coefficients: model.coefficients(), terms: model.degrees()[0] + 1, remainder, range }
            }
        }
    }
}
