//! The fixed tables of the method: Legendre–tau in space, discontinuous Galerkin in time.

use std::array::from_fn;
use std::sync::LazyLock;

use lor_time::RadauTableau;

use crate::polynomial::chebyshev::{self, DEGREE, Series, TERMS};
use crate::polynomial::lanes::{LANES, Lanes, Matrix};

/// The number of shapes that vanish at both ends of a cell, and of equations inside it.
pub(crate) const BUBBLES: usize = TERMS - 2;
/// Room for the solution times a coefficient times the radius.
pub(crate) const ROWS: usize = 2 * DEGREE + 2;
/// At least ∫|ω′|, for the polynomial ω of [`Basis::lifting`].
pub(crate) const LIFTING_VARIATION: f64 = 3.94;

/// l² in lane l: the largest slope of T_l.
pub(crate) const SQUARES: Lanes = Lanes([0.0, 1.0, 4.0, 9.0, 16.0, 25.0, 36.0, 49.0]);
/// 2l in lane l: the total variation of T_l.
pub(crate) const VARIATIONS: Lanes = Lanes([0.0, 2.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0]);
/// T_l(−1) in each lane but the first.
pub(crate) const AT_START: Lanes = Lanes([0.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0]);

pub(crate) static BASIS: LazyLock<Basis> = LazyLock::new(Basis::new);

/// The way from polynomials in time to the right-hand sides of shifted solves, and back.
pub(crate) struct Modes {
    pub(crate) gather: Matrix,
    pub(crate) scatter: Matrix,
}

impl Modes {
    /// For a steady problem, whose shift is real, so that the lanes do not mix.
    pub(crate) fn identity() -> Self {
        let unit = from_fn(|column| Lanes::from_fn(|lane| f64::from(lane == column)));
        Self { gather: unit, scatter: unit }
    }
}

pub(crate) struct Basis {
    /// The bubbles, whose second derivatives are the Legendre polynomials.
    pub(crate) bubbles: [Series; BUBBLES],
    /// Entry (i, j) is the coefficient of P_i in T_j.
    pub(crate) legendre: [[f64; ROWS]; BUBBLES],
    /// P₀ … P₁₆. Their coefficients are dyadic fractions, and exact.
    pub(crate) polynomials: [Series; TERMS],
    /// The derivative in time.
    pub(crate) derivative: Matrix,
    /// ω′, where ω = (P₈ − P₇)/2 is 1 at the start of a step and 0 at its stages. It is exact too.
    pub(crate) lifting: Lanes,
    /// The reciprocal eigenvalues of the Butcher matrix.
    pub(crate) shifts: Lanes,
    pub(crate) modes: Modes,
    /// The points at which two cells are merged into one.
    pub(crate) points: Vec<f64>,
    /// The cardinal series of those points.
    pub(crate) cardinals: Vec<Vec<f64>>,
}

impl Basis {
    fn new() -> Self {
        let polynomials = legendre_polynomials();
        let tableau = RadauTableau::new(LANES).expect("eight stages are within the limit");
        let inverse = |mode: usize| tableau.modes()[mode].shift().inv();
        let lifting = |l: usize| {
            let term = |k: usize| (k as f64 + 0.5) * polynomials[k][l] * if k % 2 == 1 { 1.0 } else { -1.0 };
            (0..LANES).map(term).sum()
        };
        let slope = |l: usize, k: usize| match k {
            _ if k >= l || (l - k).is_multiple_of(2) => 0.0,
            0 => l as f64,
            _ => 2.0 * l as f64,
        };
        Self {
            bubbles: from_fn(|i| bubble(&polynomials, i)),
            legendre: legendre_coefficients(),
            polynomials,
            derivative: from_fn(|l| Lanes::from_fn(|k| slope(l, k))),
            lifting: Lanes::from_fn(lifting),
            shifts: Lanes::complex(from_fn(|mode| inverse(mode).re), from_fn(|mode| inverse(mode).im)),
            modes: radau_modes(&tableau),
            points: chebyshev::extrema(DEGREE),
            cardinals: chebyshev::extremal_basis(DEGREE),
        }
    }

    /// The coefficients of P₀ … P₁₄ in `rows`.
    #[inline(always)]
    pub(crate) fn project(&self, rows: &[Lanes], out: &mut [Lanes; BUBBLES]) {
        for (i, (moment, weights)) in out.iter_mut().zip(&self.legendre).enumerate() {
            let (mut sum, mut j) = (Lanes::ZERO, i);
            while j < rows.len().min(ROWS) {
                sum += rows[j] * weights[j];
                j += 2;
            }
            *moment = sum;
        }
    }
}

/// P₀ … P₁₆ as Chebyshev series.
fn legendre_polynomials() -> [Series; TERMS] {
    let mut table = [[0.0; TERMS]; TERMS];
    (table[0][0], table[1][1]) = (1.0, 1.0);
    for n in 1..DEGREE {
        let (mut next, order) = ([0.0; TERMS], n as f64);
        chebyshev::times_linear(&table[n], 0.0, 2.0 * order + 1.0, &mut next);
        table[n + 1] = from_fn(|j| (next[j] - order * table[n - 1][j]) / (order + 1.0));
    }
    table
}

/// The second antiderivative of P_i that vanishes at both ends.
fn bubble(polynomials: &[Series; TERMS], i: usize) -> Series {
    let integral = |n: usize, j: usize| (polynomials[n + 1][j] - polynomials[n - 1][j]) / (2 * n + 1) as f64;
    from_fn(|j| (integral(i + 1, j) - if i >= 2 { integral(i - 1, j) } else { 0.0 }) / (2 * i + 1) as f64)
}

fn legendre_coefficients() -> [[f64; ROWS]; BUBBLES] {
    let mut table = [[0.0; ROWS + 1]; ROWS];
    (table[0][0], table[1][1]) = (1.0, 1.0);
    for j in 1..ROWS - 1 {
        for i in 0..=j + 1 {
            let n = i as f64;
            let below = if i > 0 { table[j][i - 1] * n / (2.0 * n - 1.0) } else { 0.0 };
            table[j + 1][i] = 2.0 * (below + table[j][i + 1] * (n + 1.0) / (2.0 * n + 3.0)) - table[j - 1][i];
        }
    }
    from_fn(|i| from_fn(|j| table[j][i]))
}

fn radau_modes(tableau: &RadauTableau) -> Modes {
    let stages: Vec<f64> = tableau.nodes().iter().map(|node| 2.0 * node - 1.0).collect();
    let (modes, count) = (tableau.modes(), LANES / 2);
    let mut maps = Modes { gather: [Lanes::ZERO; LANES], scatter: [Lanes::ZERO; LANES] };
    for (stage, &at) in stages.iter().enumerate() {
        let weight = |mode: usize| modes[mode].gather()[stage];
        let weights = Lanes::complex(from_fn(|mode| weight(mode).re), from_fn(|mode| weight(mode).im));
        let (mut current, mut previous) = (1.0, at);
        for column in &mut maps.gather {
            *column += weights * current;
            (current, previous) = (2.0 * at * current - previous, current);
        }
        let (series, _) = chebyshev::cardinal(&stages, stage);
        let cardinal = Lanes::from_fn(|l| series[l]);
        for (index, mode) in modes.iter().enumerate() {
            maps.scatter[index] += cardinal * mode.scatter()[stage].re;
            maps.scatter[index + count] -= cardinal * mode.scatter()[stage].im;
        }
    }
    maps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_variation_of_the_lifting_is_bounded() {
        let cells = 100_000;
        let at = |i: usize| chebyshev::value(&BASIS.lifting.0, (2 * i + 1) as f64 / cells as f64 - 1.0).abs();
        let midpoint_sum = (0..cells).map(at).sum::<f64>() * 2.0 / cells as f64;
        let upper = midpoint_sum + chebyshev::slope_norm(&BASIS.lifting.0) / cells as f64;
        assert!(upper <= LIFTING_VARIATION && upper > 0.98 * LIFTING_VARIATION, "{upper}");
    }

    #[test]
    fn the_legendre_polynomials_and_the_lifting_are_exact() {
        let central = |k: usize| (1..=k as i64).fold(1, |binomial, i| binomial * (4 * i - 2) / i);
        // 4¹⁶ times the coefficient of T_j in P_n.
        let scaled = |n: usize, j: usize| {
            let terms = (0..=n).filter(|&k| n.abs_diff(2 * k) == j);
            terms.map(|k| central(k) * central(n - k)).sum::<i64>() << (2 * (DEGREE - n))
        };
        let unit = 4_f64.powi(DEGREE as i32);
        for (n, series) in BASIS.polynomials.iter().enumerate() {
            assert_eq!(series.map(|c| c * unit), from_fn(|j| scaled(n, j) as f64));
        }
        let slope = |l: usize| {
            let terms = (l + 1..=LANES).step_by(2).map(|j| j as i64 * (scaled(8, j) - scaled(7, j)));
            terms.sum::<i64>() as f64 * if l == 0 { 0.5 } else { 1.0 }
        };
        assert_eq!((BASIS.lifting * unit).0, from_fn(slope));
    }

    #[test]
    fn scattering_undoes_gathering() {
        let series = Lanes::from_fn(|l| 1.0 / (1 + l) as f64);
        let back = series.transformed(&BASIS.modes.gather).transformed(&BASIS.modes.scatter);
        assert!((back - series).norm() < 1e-10);
    }
}
