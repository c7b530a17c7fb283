//! A datum on one site.

use std::ops::AddAssign;

use super::Shape;
use crate::dense::{peak, series_peak, times};

/// Bounds on what a polynomial misses of a datum at any time of a step, in the norm of its [`Shape`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Errors {
    /// The part that smaller sites reduce.
    pub(crate) space: f64,
    /// The part that shorter steps reduce.
    pub(crate) time: f64,
    /// The part that neither reduces.
    pub(crate) rounding: f64,
    /// A further part whose mean over the triangle vanishes: its root mean square, and that of a flux which
    /// has the same effect, over the diameter.
    pub(crate) ripple: [f64; 2],
}

impl Errors {
    /// All but the ripple.
    pub(crate) fn total(&self) -> f64 {
        self.space + self.time + self.rounding
    }

    pub(crate) fn scaled(&self, factor: f64) -> Self {
        let [space, time, rounding] =
            [self.space, self.time, self.rounding].map(|error| times(error, factor));
        Self { space, time, rounding, ripple: self.ripple.map(|error| times(error, factor)) }
    }
}

impl AddAssign for Errors {
    fn add_assign(&mut self, other: Self) {
        self.space += other.space;
        self.time += other.time;
        self.rounding += other.rounding;
        self.ripple = [0, 1].map(|i| self.ripple[i] + other.ripple[i]);
    }
}

/// A polynomial in position and time, and how far a datum is from it.
#[derive(Clone, Debug)]
pub(crate) struct Approximation {
    /// The coefficients in position of each Legendre mode in time. Missing ones are 0.
    pub(crate) coefficients: Vec<f64>,
    /// How many coefficients each mode has.
    pub(crate) terms: usize,
    pub(crate) errors: Errors,
    /// Holds the datum's values.
    pub(crate) range: [f64; 2],
}

/// Marks the sites on which a datum is rough. The far tails of a bell do not count: they vanish quickly.
pub(crate) fn mark_rough<'a>(
    parts: impl Iterator<Item = (usize, &'a Approximation)> + Clone,
    rough: &mut [bool],
) {
    let width = |part: &Approximation| part.range[1] - part.range[0];
    let widest = parts.clone().map(|(_, part)| width(part)).fold(0.0, f64::max);
    parts.for_each(|(site, part)| rough[site] |= part.is_rough() && width(part) >= 1e-3 * widest);
}

impl Approximation {
    pub(crate) fn constant(value: f64) -> Self {
        Self { coefficients: vec![value], terms: 1, errors: Errors::default(), range: [value; 2] }
    }

    /// Keeps the terms and modes that the scheme uses of `full`, which has `rows` coefficients in each mode.
    /// The rest joins the errors, and `trust` multiplies it where it is all that is known of them.
    pub(crate) fn truncated(full: &[f64], rows: usize, [shape, step]: [&Shape; 2], trust: f64) -> Self {
        let terms = shape.terms.min(rows);
        let mut kept = Self {
            coefficients: Vec::new(),
            terms,
            errors: Errors::default(),
            range: [f64::NEG_INFINITY, f64::INFINITY],
        };
        for (order, mode) in full.chunks(rows).enumerate() {
            if order < step.terms {
                kept.coefficients.extend(&mode[..terms]);
                kept.errors.space += trust * peak(order) * shape.size(mode, terms);
            } else {
                kept.errors.time += trust * peak(order) * shape.size(mode, 0);
            }
        }
        // Each coefficient is a sum of fewer than 4·rows terms, and the errors of different ones are
        // measured together in the norm of the shape.
        let modes = full.len() / rows;
        kept.errors.rounding = (4 * (rows + modes) - 8) as f64 * f64::EPSILON * kept.size(shape);
        kept
    }

    /// Whether the polynomial is little better than the range, as where the datum jumps or has a kink.
    pub(crate) fn is_rough(&self) -> bool {
        let Errors { space, rounding, ripple, .. } = self.errors;
        ripple[0] > 0.0 || !(space <= (self.range[1] - self.range[0]) / 8.0 + rounding)
    }

    pub(crate) fn modes(&self) -> impl Iterator<Item = &[f64]> {
        self.coefficients.chunks(self.terms)
    }

    /// A bound on the norm of the polynomial at any time.
    pub(crate) fn size(&self, shape: &Shape) -> f64 {
        series_peak(self.modes().map(|mode| shape.size(mode, 0)))
    }
}
