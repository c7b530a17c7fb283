//! What the residuals of one step can do to the error at one later time.

use super::kernel::{Entry, Kernel};
use crate::dense::{peak, times};

/// The integrals of the kernel's bounds over the lags of one entry.
#[derive(Clone, Copy, Debug)]
struct Piece {
    value: f64,
    peak: f64,
    gradient: f64,
    /// The effect of a flux of unit L⁴ norm over all lags up to the end of the piece.
    recent: f64,
}

/// A step, seen from a time at or after its end.
pub(crate) struct Window<'a> {
    length: f64,
    pieces: Vec<Piece>,
    /// The bounds at the nearest lag and their growth, unless that lag is too short to have any.
    nearest: Option<(&'a Entry, f64)>,
    trace: f64,
    /// The effect of a jump at the start, without use of the smoothness of G.
    jump: f64,
    modes: usize,
}

impl Kernel {
    /// The step from `start` to `end` with this many modes, seen from `time`.
    pub(crate) fn window(&self, [start, end]: [f64; 2], modes: usize, time: f64) -> Window<'_> {
        let (near, far, length) = (time - end, time - start, end - start);
        let first = self.index(near);
        let nearest = first.map(|index| (&self.entries[index], self.growth([near, far])));
        let mut window = Window { length, pieces: Vec::new(), nearest, trace: 0.0, jump: 0.0, modes };
        let slope = modes as f64 / length;
        if first.is_none() {
            // Below the table each bound grows no faster than its power of the lag, which is integrated.
            let entry = &self.entries[0];
            let width = entry.lag * self.growth([0.0, entry.lag]);
            let (peak, gradient) = (f64::INFINITY, f64::INFINITY);
            window.pieces.push(Piece {
                value: 2.0 * width * entry.value[0],
                peak,
                gradient,
                recent: entry.recent,
            });
            window.trace = 4.0 * width * entry.trace;
            window.jump = 2.0 * width * slope * entry.lag * entry.value[1];
        }
        for (index, entry) in
            self.entries.iter().enumerate().skip(first.unwrap_or(0)).take_while(|(_, entry)| entry.lag <= far)
        {
            let next = self.entries.get(index + 1);
            let lags = [entry.lag.max(near), next.map_or(far, |next| next.lag.min(far))];
            // The difference of two lags loses digits where the step is short.
            let width = (lags[1] - lags[0] + 4.0 * f64::EPSILON * lags[1]).min(length);
            let growth = self.growth(lags);
            let integral = |bound: f64| times(width * growth, bound);
            // Decay is already part of the dissipation, so only its value at the nearer lag counts.
            let dissipated = entry.dissipation
                * width.sqrt()
                * self.growth([lags[0]; 2])
                * (self.constants.shift.max(0.0) * width).exp();
            window.pieces.push(Piece {
                value: integral(entry.value[0]),
                peak: integral(entry.peak),
                gradient: integral(entry.gradient[0]).min(dissipated),
                recent: next.map_or(f64::INFINITY, |next| next.recent),
            });
            window.trace += integral(entry.trace);
            window.jump +=
                integral(entry.value[1]) * (slope * (lags[1] - near + 4.0 * f64::EPSILON * lags[1])).min(1.0);
        }
        window
    }

    /// The effects at `time` of an initial error e of unit norm: ‖m·e‖₁, ‖√m·e‖, and ‖F/√a‖ for m·e = div F.
    pub(crate) fn initial(&self, time: f64) -> [f64; 3] {
        let bounds = |index: usize| {
            [self.entries[index].peak, self.entries[index].value[0], self.entries[index].gradient[0]]
        };
        self.index(time)
            .map_or([f64::INFINITY; 3], |index| bounds(index).map(|bound| bound * self.growth([time; 2])))
    }

    /// Two bounds on the effect at `time` of a unit error in the boundary values from `start` to `end`. Each is
    /// to be maximised over the steps, and the smaller maximum holds.
    pub(crate) fn boundary_value(&self, start: f64, time: f64, resolvent: f64) -> [f64; 2] {
        [(self.constants.shift.max(0.0) * (time - start)).exp(), resolvent]
    }

    /// The second of those bounds.
    pub(crate) fn resolvent(&self, time: f64) -> f64 {
        let shift = self.constants.shift;
        if shift <= 0.0 {
            return 1.0;
        }
        1.0 + shift
            * self.constants.total_capacity.sqrt()
            * self.window([0.0, time], 1, time).volume(0, [f64::INFINITY, 1.0])
    }
}

impl Window<'_> {
    /// The factor of the largest j-th derivative of a function in its integral against Legendre's Pⱼ.
    fn moment(&self, order: usize) -> f64 {
        (1..=order)
            .fold(self.length, |factor, j| factor * self.length / (4 * j + 2) as f64)
            .max(f64::MIN_POSITIVE)
    }

    /// The effect of a Legendre mode of unit norm, by integration by parts.
    fn smooth(&self, order: usize, bound: impl Fn(&Entry) -> f64) -> f64 {
        let effect =
            self.nearest.map_or(f64::INFINITY, |(entry, growth)| self.moment(order) * bound(entry) * growth);
        if effect.is_nan() { f64::INFINITY } else { effect }
    }

    /// The effect of one mode of F, given ‖F/√a‖ and the L⁴ norm of F/(√a·m^¼).
    /// Mode 0 may also stand for any F with these norms at every time.
    pub(crate) fn flux(&self, order: usize, [second, fourth]: [f64; 2]) -> f64 {
        let (mut older, mut best) = (0.0, f64::INFINITY);
        for piece in self.pieces.iter().rev() {
            best = best.min(older + times(fourth, piece.recent));
            older += times(second, piece.gradient);
        }
        peak(order) * best.min(older).min(times(second, self.smooth(order, |entry| entry.gradient[order])))
    }

    /// The same for r, given ‖r‖₁ and ‖r/√m‖.
    pub(crate) fn volume(&self, order: usize, [first, second]: [f64; 2]) -> f64 {
        let plain: f64 =
            self.pieces.iter().map(|piece| times(first, piece.peak).min(times(second, piece.value))).sum();
        peak(order) * plain.min(times(second, self.smooth(order, |entry| entry.value[order])))
    }

    /// The effect of a ripple, given its norm as an r and as an F.
    pub(crate) fn ripple(&self, [volume, flux]: [f64; 2]) -> f64 {
        self.pieces.iter().map(|piece| times(volume, piece.value).min(times(flux, piece.gradient))).sum()
    }

    /// The effect of a jump δ at the start of the step, given ‖√m·δ‖.
    pub(crate) fn jump(&self, norm: f64) -> f64 {
        let orders = [self.modes - 1, self.modes];
        let smooth: f64 =
            orders.iter().map(|&order| 0.5 * self.smooth(order, |entry| entry.value[order + 1])).sum();
        times(norm, self.jump.min(smooth))
    }

    /// The effect of an error in the outflow, given its largest L² norm over the boundary.
    pub(crate) fn outflow(&self, norm: f64) -> f64 {
        times(norm, self.trace)
    }
}
