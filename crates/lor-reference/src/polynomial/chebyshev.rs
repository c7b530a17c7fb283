//! Chebyshev series on [−1, 1]. The sum of the magnitudes of the coefficients, the *norm*, bounds a series.

use std::f64::consts::PI;

use crate::polynomial::lanes::{Lanes, ROUNDOFF};

/// The degree of the solution in space.
pub(crate) const DEGREE: usize = 16;
/// Its number of coefficients.
pub(crate) const TERMS: usize = DEGREE + 1;

/// A polynomial in space.
pub(crate) type Series = [f64; TERMS];
/// A polynomial in space and time: row j, lane l multiplies T_j(ξ)·T_l(θ).
pub(crate) type Block = [Lanes; TERMS];

pub(crate) fn norm(series: &[f64]) -> f64 {
    series.iter().map(|c| c.abs()).sum()
}

/// Σ j²|c_j|, which bounds the derivative.
pub(crate) fn slope_norm(series: &[f64]) -> f64 {
    series.iter().enumerate().map(|(j, c)| (j * j) as f64 * c.abs()).sum()
}

/// The place of `x` in [left, right], as a point of [−1, 1] with an error of at most 4 roundoffs.
#[inline(always)]
pub(crate) fn local(x: f64, left: f64, right: f64) -> f64 {
    (((x - left) - (right - x)) / (right - left)).clamp(-1.0, 1.0)
}

/// Clenshaw's sum. Its error is at most 3·norm + 8·slope_norm roundoffs.
pub(crate) fn value(series: &[f64], at: f64) -> f64 {
    let (next, after) =
        series[1..].iter().rev().fold((0.0, 0.0), |(b1, b2), c| (2.0 * at * b1 + (c - b2), b1));
    series[0] + (at * next - after)
}

/// [`value`] at eight points.
#[inline(always)]
pub(crate) fn values(series: &[f64], at: Lanes) -> Lanes {
    let (twice, mut next, mut after) = (at + at, Lanes::ZERO, Lanes::ZERO);
    for &coefficient in series[1..].iter().rev() {
        (next, after) = (twice * next + (Lanes::splat(coefficient) - after), next);
    }
    Lanes::splat(series[0]) + (at * next - after)
}

/// The largest magnitude at eight points. It is no bound.
pub(crate) fn sampled_peak(series: &[f64]) -> f64 {
    let points = Lanes([-1.0, -0.75, -0.4, 0.0, 0.25, 0.5, 0.8, 1.0]);
    values(series, points).abs().0.into_iter().fold(0.0, f64::max)
}

/// The `degree + 1` extrema of T_degree, in increasing order.
pub(crate) fn extrema(degree: usize) -> Vec<f64> {
    (0..=degree).map(|i| (PI * (i as f64 / degree as f64 - 0.5)).sin()).collect()
}

/// For each of the [`extrema`], the series that is 1 there and 0 at the others.
pub(crate) fn extremal_basis(degree: usize) -> Vec<Vec<f64>> {
    let points = extrema(degree);
    let end_factor = |index: usize| if index.is_multiple_of(degree) { 0.5 } else { 1.0 };
    let entry = |i: usize, j: usize| {
        let turn = j * (degree - i) % (2 * degree);
        points[turn.abs_diff(degree)] * end_factor(i) * end_factor(j) * 2.0 / degree as f64
    };
    (0..=degree).map(|i| (0..=degree).map(|j| entry(i, j)).collect()).collect()
}

/// The series that is 1 at `points[index]` and 0 at the others, and a bound on its norm that also dominates
/// every intermediate result.
pub(crate) fn cardinal(points: &[f64], index: usize) -> (Vec<f64>, f64) {
    let mut series = vec![0.0; points.len()];
    series[0] = 1.0;
    let mut majorant = 1.0;
    for (_, &root) in points.iter().enumerate().filter(|&(other, _)| other != index) {
        let scale = 1.0 / (points[index] - root);
        let factor = series.clone();
        times_linear(&factor, -root * scale, scale, &mut series);
        majorant *= (1.0 + root.abs()) * scale.abs();
    }
    (series, majorant)
}

/// out = (offset + slope·ξ)·series, whose last coefficient must be 0.
#[inline(always)]
pub(crate) fn times_linear(series: &[f64], offset: f64, slope: f64, out: &mut [f64]) {
    let last = series.len() - 1;
    out[0] = offset * series[0] + 0.5 * slope * series[1];
    for j in 1..last {
        out[j] = offset * series[j] + 0.5 * slope * (series[j - 1] + series[j + 1]);
    }
    out[last] = 0.5 * slope * series[last - 1];
    out[1] += 0.5 * slope * series[0];
}

/// The same polynomial on the part [from, to] of its interval, and a bound on the rounding, which allows for
/// errors of 4 roundoffs in `from` and `to`.
pub(crate) fn restrict(series: &Series, from: f64, to: f64) -> (Series, f64) {
    let (mut next, mut after, mut out) = ([0.0; TERMS], [0.0; TERMS], [0.0; TERMS]);
    let mut magnitudes = 0.0;
    for (j, coefficient) in series.iter().enumerate().rev() {
        let scale = if j == 0 { 0.5 } else { 1.0 };
        times_linear(&next, scale * (from + to), scale * (to - from), &mut out);
        out.iter_mut().zip(after).for_each(|(term, after)| *term -= after);
        out[0] += coefficient;
        magnitudes += norm(&next);
        (next, after) = (out, next);
    }
    // An error in a step of Clenshaw's recurrence acts like one in the coefficient of that step.
    (out, ROUNDOFF * (16.0 * magnitudes + 2.0 * norm(series) + 8.0 * slope_norm(series)))
}

/// Writes `scale` times the derivative of `rows` into the first `rows.len() - 1` rows of `out`.
#[inline(always)]
pub(crate) fn differentiate(rows: &[Lanes], scale: f64, out: &mut [Lanes]) {
    let (mut next, mut after) = (Lanes::ZERO, Lanes::ZERO);
    let mut factor = (2 * rows.len()) as f64;
    for (target, &row) in out[..rows.len() - 1].iter_mut().zip(&rows[1..]).rev() {
        factor -= 2.0;
        after += row * factor;
        (next, after) = (after, next);
        *target = next * scale;
    }
    out[0] = out[0] * 0.5;
}

/// Adds `scale`·(F(ξ) − F(−1))/(1 + ξ) to `out`.
#[inline(always)]
pub(crate) fn add_quotient(rows: &[Lanes], scale: f64, out: &mut [Lanes]) {
    let (mut tail, mut quotient) = (Lanes::ZERO, Lanes::ZERO);
    for j in (1..rows.len()).rev() {
        tail = rows[j] - tail;
        quotient = tail * 2.0 - quotient;
        out[j - 1] += quotient * if j == 1 { 0.5 * scale } else { scale };
    }
}

/// Adds `factor`·`rows` to `out`.
#[inline(always)]
pub(crate) fn add_product(factor: &[f64], rows: &[Lanes], out: &mut [Lanes]) {
    for (i, &coefficient) in factor.iter().enumerate() {
        if coefficient == 0.0 {
            continue;
        }
        if i == 0 {
            for (target, &row) in out.iter_mut().zip(rows) {
                *target += row * coefficient;
            }
            continue;
        }
        for (j, &row) in rows.iter().enumerate() {
            let half = row * (0.5 * coefficient);
            out[i + j] += half;
            out[i.abs_diff(j)] += half;
        }
    }
}

/// The values at −1 and 1 without the constant term. Each errs by at most Σ j|c_j| roundoffs.
#[inline(always)]
pub(crate) fn end_offsets(rows: &[Lanes]) -> [Lanes; 2] {
    let (mut left, mut right) = (Lanes::ZERO, Lanes::ZERO);
    for &row in rows[1..].iter().rev() {
        left = -(left + row);
        right += row;
    }
    [left, right]
}

/// The values at −1 and 1.
#[inline(always)]
pub(crate) fn end_values(rows: &[Lanes]) -> [Lanes; 2] {
    let [left, right] = end_offsets(rows);
    [rows[0] + left, rows[0] + right]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Series {
        std::array::from_fn(|j| (j as f64 * 1.7).cos() / (1 + j) as f64)
    }

    fn first_lane(rows: &[Lanes]) -> Vec<f64> {
        rows.iter().map(|row| row.0[0]).collect()
    }

    #[test]
    fn restriction_stays_within_its_allowance() {
        let (part, rounding) = restrict(&sample(), -0.25, 0.75);
        assert!(rounding < 1e-12);
        for at in [-1.0, -0.5, 0.125, 1.0] {
            assert!((value(&part, at) - value(&sample(), 0.25 + 0.5 * at)).abs() <= rounding);
        }
    }

    #[test]
    fn products_quotients_and_derivatives_agree_with_point_values() {
        let (rows, factor, at) = (sample().map(Lanes::constant), [0.5, -1.0, 0.25], 0.3);
        let [mut product, mut quotient, mut slope] = [[Lanes::ZERO; TERMS + 2]; 3];
        add_product(&factor, &rows, &mut product);
        add_quotient(&rows, 1.0, &mut quotient);
        differentiate(&rows, 1.0, &mut slope);
        let f = |x| value(&sample(), x);
        assert!((value(&first_lane(&product), at) - f(at) * value(&factor, at)).abs() < 1e-14);
        assert!((value(&first_lane(&quotient), at) - (f(at) - f(-1.0)) / (1.0 + at)).abs() < 1e-13);
        assert!((value(&first_lane(&slope), at) - (f(at + 1e-6) - f(at - 1e-6)) / 2e-6).abs() < 1e-7);
        assert!((end_values(&rows)[0].0[0] - f(-1.0)).abs() < 1e-14);
    }

    #[test]
    fn both_cardinal_bases_agree() {
        for (index, series) in extremal_basis(7).iter().enumerate() {
            let (product, _) = cardinal(&extrema(7), index);
            assert!(series.iter().zip(product).all(|(a, b)| (a - b).abs() < 1e-14));
        }
    }
}
