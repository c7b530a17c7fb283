//! Polynomials for closures. Their remainders are estimates from the last coefficients, not enclosures.

use lor_problem::Field;

use crate::data::datum::{Fit, Remainder};
use crate::polynomial::chebyshev::{extrema, extremal_basis, norm};
use crate::polynomial::lanes::ROUNDOFF;
use crate::scheme::clock::Span;

/// How many of the last coefficients stand for the remainder.
const TAIL: usize = 2;

/// Interpolation of one degree along one axis.
#[derive(Default)]
struct Axis {
    points: Vec<f64>,
    cardinals: Vec<Vec<f64>>,
}

impl Axis {
    fn prepare(&mut self, degree: usize) {
        if self.points.len() != degree + 1 {
            *self = match degree {
                0 => Self { points: vec![0.0], cardinals: vec![vec![1.0]] },
                _ => Self { points: extrema(degree), cardinals: extremal_basis(degree) },
            };
        }
    }

    /// The points in `origin + [from, to]`. The ends move in by an ulp, so that a jump there does not count.
    fn samples(&self, origin: f64, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let (first, last) = ((origin + from).next_up(), (origin + to).next_down());
        self.points.iter().map(move |point| {
            let at = origin + (from + 0.5 * (1.0 + point) * (to - from));
            if first <= last { at.clamp(first, last) } else { at }
        })
    }
}

/// A closure with room for its interpolant.
pub(crate) struct ClosureFit {
    field: Field,
    space: Axis,
    time: Axis,
    coefficients: Vec<f64>,
}

impl ClosureFit {
    pub(crate) fn new(field: Field) -> Self {
        Self { field, space: Axis::default(), time: Axis::default(), coefficients: Vec::new() }
    }

    pub(crate) fn fit(&mut self, [left, right]: [f64; 2], span: Span, degrees: [usize; 2]) -> Fit<'_> {
        self.space.prepare(if left < right { degrees[0] } else { 0 });
        self.time.prepare(degrees[1]);
        let range = self.interpolate(left, right, span);
        let terms = self.space.points.len();
        let at_degree = || self.coefficients.chunks_exact(terms);
        let tail = |count: usize| if count > 1 { count - TAIL } else { count };
        // The arguments are rounded, which shows as noise in proportion to the slope.
        let noise = |reach: f64, width: f64, linear: Option<&f64>| match linear {
            Some(linear) if width > 0.0 => linear.abs() * (2.0 * reach / width).min(1.0 / f64::EPSILON),
            _ => 0.0,
        };
        let rounding = ROUNDOFF
            * (64.0 * norm(&self.coefficients)
                + 8.0 * noise(left.abs().max(right.abs()), right - left, self.coefficients[..terms].get(1))
                + 8.0 * noise(span.origin + span.to, span.length(), self.coefficients.get(terms)));
        let excess =
            |tail: f64| if tail.is_finite() { (2.0 * tail - rounding).max(0.0) } else { f64::INFINITY };
        let remainder = Remainder {
            space: excess(at_degree().map(|series| norm(&series[tail(terms)..])).sum()),
            time: excess(at_degree().skip(tail(self.time.points.len())).map(norm).sum()),
            rounding,
        };
        Fit {
            coefficients: &self.coefficients,
            terms,
            remainder,
            range,
            work: 1 + self.coefficients.len() as u64 / 64,
        }
    }

    /// Fills in the coefficients and returns the range of the samples.
    fn interpolate(&mut self, left: f64, right: f64, span: Span) -> [f64; 2] {
        let terms = self.space.points.len();
        self.coefficients.clear();
        self.coefficients.resize(terms * self.time.points.len(), 0.0);
        let (mut range, mut series) = ([f64::INFINITY, f64::NEG_INFINITY], vec![0.0; terms]);
        let add = |sum: &mut [f64], terms: &[f64], weight: f64| {
            sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
        };
        for (t, in_time) in self.time.samples(span.origin, span.from, span.to).zip(&self.time.cardinals) {
            series.fill(0.0);
            for (x, cardinal) in self.space.samples(0.0, left, right).zip(&self.space.cardinals) {
                let value = self.field.eval(&[x], t);
                range = [range[0].min(value), range[1].max(value)];
                add(&mut series, cardinal, value);
            }
            for (target, &weight) in self.coefficients.chunks_exact_mut(terms).zip(in_time) {
                add(target, &series, weight);
            }
        }
        range
    }
}
