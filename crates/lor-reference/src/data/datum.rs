//! Polynomial stand-ins for the functions of a problem.

use lor_formula::Variable;
use lor_problem::Field;

use crate::data::enclosed::FormulaFit;
use crate::data::sampled::ClosureFit;
use crate::polynomial::basis::BASIS;
use crate::polynomial::chebyshev::{self, DEGREE};
use crate::polynomial::lanes::{LANES, Lanes, ROUNDOFF};
use crate::scheme::clock::Span;

/// Degrees beyond those of the solution, so that the true tail shows in the coefficients.
const SPARE_DEGREES: usize = 2;
/// The degree in time of a source, of which all beyond that of the solution is ripple.
const SOURCE_DEGREE: usize = 2 * LANES - 1;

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
    /// What it took, in units of a step on a cell.
    pub(crate) work: u64,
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
    /// A bound on a further part of the function, which is orthogonal to all polynomials of degree 7 in time.
    pub(crate) ripple: f64,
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
    Formula(Box<FormulaFit>),
    Closure(ClosureFit),
}

/// A function of the problem, with the means to approximate it.
pub(crate) struct Datum {
    fitter: Fitter,
    moves: bool,
    /// Whether it is the same on every cell.
    pub(crate) is_uniform: bool,
    has_ripple: bool,
    /// The work of all fits since this was last reset.
    pub(crate) work: u64,
    scratch: Vec<f64>,
}

impl Datum {
    pub(crate) fn new(field: &Field) -> Self {
        let fitter = match (field.as_constant(), field.formula()) {
            (Some(value), _) => Fitter::Constant([value]),
            (None, Some(formula)) => Fitter::Formula(Box::new(FormulaFit::new(formula))),
            (None, None) => Fitter::Closure(ClosureFit::new(field.clone())),
        };
        let is_uniform = field.formula().is_some_and(|formula| !formula.depends_on(Variable::X));
        Self {
            fitter,
            moves: field.depends_on_time(),
            is_uniform,
            has_ripple: false,
            work: 0,
            scratch: Vec::new(),
        }
    }

    /// A datum whose patches have a ripple.
    pub(crate) fn source(field: &Field) -> Self {
        Self { has_ripple: true, ..Self::new(field) }
    }

    /// The function on `place` at t = 0.
    pub(crate) fn profile(&mut self, place: [f64; 2]) -> Profile {
        let fit = self.fitter.fit(place, Span::default(), [DEGREE, 0]);
        self.work += fit.work;
        let [min, max] = fit.range;
        Profile { series: fit.coefficients.to_vec(), remainder: fit.remainder, min, max }
    }

    /// Whether `patch` holds during `period`.
    pub(crate) fn is_current(&self, patch: &Patch, period: Period) -> bool {
        patch.span.is_some_and(|span| !self.moves || span == period.span)
    }

    /// Makes `patch`, which belongs to `place`, hold during `period`.
    pub(crate) fn update(&mut self, patch: &mut Patch, place: [f64; 2], period: Period) {
        if self.is_current(patch, period) {
            return;
        }
        let in_time = match () {
            () if period.is_sliver || !self.moves => 0,
            () if self.has_ripple => SOURCE_DEGREE,
            () => LANES - 1 + SPARE_DEGREES,
        };
        let fit = self.fitter.fit(place, period.span, [DEGREE + SPARE_DEGREES, in_time]);
        self.work += fit.work;
        (patch.remainder, patch.ripple, patch.span) = (fit.remainder, 0.0, Some(period.span));
        let (mut kept, tail) = fit.coefficients.split_at(fit.coefficients.len().min(LANES * fit.terms));
        let takes_ripple = self.has_ripple && !tail.is_empty();
        if takes_ripple {
            self.scratch.clear();
            self.scratch.extend_from_slice(fit.coefficients);
            patch.ripple = take_ripple(&mut self.scratch, fit.terms);
            kept = &self.scratch;
        } else {
            patch.remainder.time += chebyshev::norm(tail);
        }
        patch.rows.clear();
        patch.rows.resize(fit.terms, Lanes::ZERO);
        for (lane, series) in kept.chunks_exact(fit.terms).enumerate() {
            patch.rows.iter_mut().zip(series).for_each(|(row, &coefficient)| row.0[lane] = coefficient);
        }
        patch.norm = patch.rows.iter().fold(Lanes::ZERO, |sum, row| sum + row.abs()).sum();
        if takes_ripple {
            patch.remainder.rounding += ROUNDOFF * (4.0 * patch.norm + 8.0 * patch.ripple);
        }
        if period.is_sliver {
            patch.remainder.rounding += std::mem::take(&mut patch.remainder.time);
        }
    }
}

/// Subtracts multiples of P₁₅ … P₈ in time until the degree is 7, and returns a bound on their sum. Each
/// coefficient takes part in at most four subtractions.
fn take_ripple(coefficients: &mut Vec<f64>, terms: usize) -> f64 {
    let mut ripple = 0.0;
    for degree in (LANES..coefficients.len() / terms).rev() {
        let (legendre, (lower, top)) =
            (&BASIS.polynomials[degree], coefficients.split_at_mut(degree * terms));
        top.iter_mut().for_each(|coefficient| *coefficient /= legendre[degree]);
        ripple += chebyshev::norm(top);
        for (series, weight) in lower.chunks_exact_mut(terms).zip(legendre).skip(degree % 2).step_by(2) {
            series.iter_mut().zip(&*top).for_each(|(coefficient, top)| *coefficient -= weight * top);
        }
        coefficients.truncate(degree * terms);
    }
    ripple
}

impl Fitter {
    fn fit(&mut self, place: [f64; 2], span: Span, degrees: [usize; 2]) -> Fit<'_> {
        match self {
            Self::Constant(value) => Fit {
                terms: 1,
                remainder: Remainder::default(),
                range: [value[0]; 2],
                work: 0,
                coefficients: value,
            },
            Self::Closure(closure) => closure.fit(place, span, degrees),
            Self::Formula(formula) => formula.fit(place, span, degrees),
        }
    }
}
