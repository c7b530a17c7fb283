//! Enclosing the largest distance between the solution and another piecewise polynomial.
//!
//! On each common piece the difference is interpolated at eight points. The largest value of the quadratic part is
//! known exactly, and the rest is bounded; a piece is halved while that rest matters.

use std::array::from_fn;

use crate::Error;
use crate::bound::ledger::or_infinite;
use crate::polynomial::chebyshev::{self, DEGREE, Series, TERMS, local, norm, slope_norm};
use crate::polynomial::lanes::{LANES, Lanes, Matrix, ROUNDOFF, vectorised};

/// The relative width at which an enclosure is good enough.
const SHARPNESS: f64 = 1e-3;
const MAX_HALVINGS: u32 = 16;
/// Covers the rounding of the points, the values and their transform, for each unit of norm and of slope.
const NOISE: f64 = 128.0 * ROUNDOFF;
/// The polynomial that vanishes at the eight extrema is at most 2⁻⁶; this is that over 8!.
const INTERPOLATION: f64 = 1.0 / (64.0 * 40320.0);

/// A polynomial on a cell, with what is needed to bound its interpolation.
pub(super) struct Part {
    pub(super) place: [f64; 2],
    series: Series,
    terms: usize,
    /// A bound on the eighth derivative with respect to ξ.
    roughness: f64,
    noise: f64,
}

impl Part {
    /// A polynomial of full degree, within `error` of the function that it stands for.
    pub(super) fn whole(place: [f64; 2], series: Series, error: f64) -> Self {
        Self::new(place, series, TERMS, error)
    }

    #[inline(always)]
    fn new(place: [f64; 2], series: Series, terms: usize, error: f64) -> Self {
        let at_one =
            |j: usize| (0..LANES).map(|k| (j * j - k * k) as f64 / (2 * k + 1) as f64).product::<f64>();
        let roughness = (LANES..terms).map(|j| at_one(j) * series[j].abs()).sum();
        let noise = error + NOISE * (norm(&series[..terms]) + slope_norm(&series[..terms]));
        Self { place, series, terms, roughness, noise }
    }

    /// The values at `fractions` of [from, to], and a bound on the error of their interpolant.
    #[inline(always)]
    fn sample(&self, from: f64, to: f64, fractions: Lanes) -> (Lanes, f64) {
        let [left, right] = self.place;
        let (from, to) = (local(from, left, right), local(to, left, right));
        let values =
            chebyshev::values(&self.series[..self.terms], Lanes::splat(from) + fractions * (to - from));
        let squared = (0.5 * (to - from)).powi(2);
        (values, INTERPOLATION * self.roughness * (squared * squared).powi(2))
    }
}

/// A continuous piecewise polynomial, given by its values.
pub(crate) struct Piecewise<'a> {
    nodes: &'a [f64],
    values: &'a [f64],
    /// For each value of a cell but the first, its cardinal series and a bound on the rounding of that.
    cardinals: Vec<(Vec<f64>, f64)>,
}

impl<'a> Piecewise<'a> {
    pub(crate) fn new(
        nodes: &'a [f64],
        reference: &[f64],
        values: &'a [f64],
        ends: [f64; 2],
    ) -> Result<Self, Error> {
        let spans = |points: &[f64], [first, last]: [f64; 2]| {
            points.first() == Some(&first)
                && points.last() == Some(&last)
                && points.is_sorted_by(|a, b| a < b)
        };
        let fault = if !spans(nodes, ends) {
            "the nodes must increase from one end of the interval to the other"
        } else if !spans(reference, [0.0, 1.0]) || reference.len() > DEGREE + 1 {
            "2 to 17 reference points must increase from 0 to 1"
        } else if values.len() != (nodes.len() - 1) * (reference.len() - 1) + 1 {
            "the number of values must be the degree times the number of cells, plus 1"
        } else if !values.iter().all(|value| value.abs() < 1e290) {
            "a value is not finite"
        } else {
            let points: Vec<f64> = reference.iter().map(|point| 2.0 * point - 1.0).collect();
            let closest = points.windows(2).map(|pair| pair[1] - pair[0]).fold(1.0, f64::min);
            let precision = points.len() as f64 * (8.0 + 4.0 / closest) * ROUNDOFF;
            let cardinal = |index| chebyshev::cardinal(&points, index);
            let cardinals: Vec<_> =
                (1..points.len()).map(cardinal).map(|(series, size)| (series, precision * size)).collect();
            if cardinals.iter().all(|(_, rounding)| *rounding < 1e-3) {
                return Ok(Self { nodes, values, cardinals });
            }
            "the reference points are too close together"
        };
        Err(Error::Function(fault))
    }

    #[inline(always)]
    fn part(&self, cell: usize) -> Part {
        let degree = self.cardinals.len();
        let (first, mut series, mut error) = (self.values[cell * degree], [0.0; TERMS], 0.0);
        for (value, (cardinal, rounding)) in self.values[cell * degree + 1..].iter().zip(&self.cardinals) {
            series.iter_mut().zip(cardinal).for_each(|(term, weight)| *term += (value - first) * weight);
            error += (value - first).abs() * rounding;
        }
        series[0] += first;
        Part::new([self.nodes[cell], self.nodes[cell + 1]], series, degree + 1, error)
    }

    /// Bounds on the largest distance to the function with these `parts`, which go from left to right.
    pub(super) fn distance(&self, parts: &[Part]) -> [f64; 2] {
        let (points, cardinals) = (chebyshev::extrema(LANES - 1), chebyshev::extremal_basis(LANES - 1));
        let mut search = Search {
            fractions: Lanes::from_fn(|lane| 0.5 * (1.0 + points[lane])),
            transform: from_fn(|point| Lanes::from_fn(|lane| cardinals[point][lane])),
            pending: Vec::new(),
            low: 0.0,
            high: 0.0,
        };
        vectorised(
            #[inline(always)]
            || {
                let mut cell = 0;
                for solution in parts {
                    while cell + 1 < self.nodes.len() && self.nodes[cell] < solution.place[1] {
                        let other = self.part(cell);
                        search.cover(solution, &other);
                        if other.place[1] > solution.place[1] {
                            break;
                        }
                        cell += 1;
                    }
                }
            },
        );
        [search.low, search.high]
    }
}

struct Search {
    fractions: Lanes,
    transform: Matrix,
    pending: Vec<(f64, f64, u32)>,
    low: f64,
    high: f64,
}

impl Search {
    /// Takes in the distance between two polynomials where their cells overlap.
    #[inline(always)]
    fn cover(&mut self, first: &Part, second: &Part) {
        let noise = first.noise + second.noise;
        let mut piece = Some((first.place[0].max(second.place[0]), first.place[1].min(second.place[1]), 0));
        while let Some((from, to, halvings)) = piece {
            let (upper, upper_error) = first.sample(from, to, self.fractions);
            let (lower, lower_error) = second.sample(from, to, self.fractions);
            let series = (upper - lower).transformed(&self.transform).0;
            let (peak, rest) = (quadratic_peak(&series), norm(&series[3..]) + upper_error + lower_error);
            self.low = self.low.max(peak - rest - noise);
            let (high, middle) = (peak + rest + noise, from + 0.5 * (to - from));
            let is_sharp = high <= (1.0 + SHARPNESS) * self.low || rest <= noise;
            if is_sharp || halvings == MAX_HALVINGS || middle <= from || middle >= to {
                self.high = self.high.max(or_infinite(high));
            } else {
                self.pending.extend([(from, middle, halvings + 1), (middle, to, halvings + 1)]);
            }
            piece = self.pending.pop();
        }
    }
}

/// The largest |c₀ + c₁T₁ + c₂T₂| on [−1, 1].
#[inline(always)]
fn quadratic_peak(&[c0, c1, c2, ..]: &[f64; LANES]) -> f64 {
    let at_ends = (c0 + c2).abs() + c1.abs();
    if c1.abs() < 4.0 * c2.abs() { at_ends.max((c0 - c2 - c1 * (c1 / (8.0 * c2))).abs()) } else { at_ends }
}
