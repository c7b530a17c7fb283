//! Time steps, also those shorter than the spacing of the doubles at their time.

use crate::polynomial::chebyshev;

/// The times `origin + [from, to]`, with the sums taken exactly. The origin is 0 but for the tiny steps after a
/// switch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Span {
    pub(crate) origin: f64,
    pub(crate) from: f64,
    pub(crate) to: f64,
}

impl Span {
    pub(crate) fn new(from: f64, to: f64) -> Self {
        Self { origin: 0.0, from, to }
    }

    pub(crate) fn length(&self) -> f64 {
        self.to - self.from
    }

    /// The time from the end of this span to `t`.
    pub(crate) fn until(&self, t: f64) -> f64 {
        (t - self.origin) - self.to
    }

    /// How much of the span lies before `t`.
    pub(crate) fn elapsed(&self, t: f64) -> f64 {
        (t - self.origin).min(self.to) - self.from
    }

    /// The time from the origin to the end, if the end may lie between two doubles. No shorter step than a few
    /// roundoffs of this can follow.
    pub(crate) fn past(&self) -> f64 {
        if (self.origin + self.to) - self.origin == self.to { 0.0 } else { self.to }
    }

    /// The place of `t` in the span, as a point of [−1, 1].
    pub(crate) fn local(&self, t: f64) -> f64 {
        chebyshev::local(t - self.origin, self.from, self.to)
    }

    /// The step after this one, about `length` long, that ends no later than `stop`.
    pub(crate) fn next(&self, length: f64, stop: f64) -> Self {
        let rest = self.until(stop);
        let pieces = (rest / length - 0.05).ceil().max(1.0);
        let length = if pieces <= 4.0 { rest / pieces } else { length };
        let past = self.past();
        let now = self.origin + (self.to - past);
        let is_tiny = pieces > 1.0 && length < 64.0 * f64::EPSILON * now;
        if is_tiny {
            return Self { origin: now, from: past, to: past + length.max(4.0 * f64::EPSILON * past) };
        }
        let end = if pieces > 1.0 { now + (past + length) } else { stop };
        // So near the origin the difference is exact, and that to any later time does not cancel.
        if past > 0.0 {
            Self { origin: now, from: past, to: end.min(1.5 * now) - now }
        } else {
            Self::new(now, end)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_grow_from_below_an_ulp_and_land_on_the_stop() {
        let (mut span, mut length, mut total) = (Span::new(0.0, 0.3), 1e-30, 0.0);
        while span.until(0.7) > 0.0 {
            span = span.next(length, 0.7);
            assert!(span.length() > 0.0 && span.length() < 1.2 * length);
            total += span.length();
            length *= 3.0;
        }
        assert_eq!((span.origin, span.to), (0.0, 0.7));
        assert!((total - 0.4).abs() < 1e-15);
    }
}
