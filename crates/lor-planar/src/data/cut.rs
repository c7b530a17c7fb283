//! A formula on a triangle that a switch cuts, as the rim of a round spot does.
//!
//! No polynomial is close to such a datum, but what is left after its projection is taken off has little
//! effect on the solution. The projection is that of the means on the pieces of a repeated quartering.

use lor_formula::{Formula, Interval, Modeller};

use super::{Approximation, Errors, Shapes, Site, Span};
use crate::dense::{apply, norm};

/// How often a triangle is quartered at most.
const DEPTH: u32 = 5;

/// The least depth of a piece on which the datum varies, and of one that a jump crosses.
const LEAST_DEPTHS: [u32; 2] = [2, 4];

/// The corners of a triangle in its own barycentric coordinates.
pub(super) const WHOLE: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

struct Quartering<'a> {
    formula: &'a Formula,
    modeller: &'a mut Modeller,
    /// A level function whose sign decides between two formulas.
    jump: Option<(Modeller, [Formula; 2])>,
    shapes: &'a Shapes,
    site: &'a Site,
    /// Holds the datum on the triangle. Its middle is taken off all means.
    range: Interval,
    sums: Sums,
}

/// Means over the triangle of what is known on each piece.
#[derive(Default)]
struct Sums {
    /// The square of the piece's computed mean.
    square: f64,
    /// The error of that mean, and its square.
    doubt: [f64; 2],
    /// The datum's variance on the piece, and that times the square of the piece's relative size.
    variance: [f64; 2],
}

/// The projection with a ripple, unless the `plain` approximation is good or nothing bounds the datum.
pub(super) fn project(
    formula: &Formula,
    modeller: &mut Modeller,
    shapes: &Shapes,
    site: &Site,
    plain: Approximation,
) -> Approximation {
    if !plain.is_rough() || !(plain.range[1] - plain.range[0]).is_finite() {
        return plain;
    }
    let branches = formula.branches(&site.decisive(formula, &Span::default()));
    let jump = branches.map(|[level, below, above]| (level.modeller(), [below, above]));
    let range = Interval::new(plain.range[0], plain.range[1]);
    let mut quartering = Quartering { formula, modeller, jump, shapes, site, range, sums: Sums::default() };
    let mut coefficients = Vec::new();
    quartering.visit(WHOLE, 0, &mut coefficients);

    let Sums { square, doubt, variance } = quartering.sums;
    let unit = (4_usize.pow(DEPTH) + 4 * DEPTH as usize * coefficients.len()) as f64 * f64::EPSILON;
    let dropped = ((1.0 + 4.0 * unit) * square - norm(&coefficients).powi(2)).max(0.0).sqrt();
    // A function that is orthogonal to degree k has the reach d/(2·√((k + 1)(k + 3))) on a triangle of diameter d.
    let reach = |degree: usize| 0.5 / (((degree + 1) * (degree + 3)) as f64).sqrt();
    let ripple = [
        dropped + doubt[1].sqrt() + variance[0].sqrt(),
        reach(shapes.degree) * dropped + reach(0) * (doubt[1].sqrt() + variance[1].sqrt()),
    ];
    coefficients[0] += range.mid();
    let errors = Errors { space: doubt[0], time: 0.0, rounding: unit * range.magnitude(), ripple };
    if (square + ripple[0]).is_finite() {
        Approximation { terms: coefficients.len(), coefficients, errors, range: plain.range }
    } else {
        plain
    }
}

impl Quartering<'_> {
    /// Appends the coefficients, on a piece, of the projection of the means on its own pieces.
    fn visit(&mut self, corners: [[f64; 3]; 3], depth: u32, out: &mut Vec<f64>) {
        let (part, start) = (self.site.part(corners), out.len());
        let range = self.formula.inner_range(&part.outer(&Span::default()));
        let Some([mean, doubt]) = self.mean(&part, range, depth) else {
            quarters(corners).into_iter().for_each(|quarter| self.visit(quarter, depth + 1, out));
            let children = out.split_off(start);
            let mut joined = Vec::new();
            apply(self.shapes.from_quarters.as_ref(), &children, &mut joined);
            return out.extend(joined);
        };
        let (share, mean, sums) = (0.25_f64.powi(depth as i32), mean - self.range.mid(), &mut self.sums);
        let variance = share * range.radius().powi(2);
        sums.square += share * mean * mean;
        sums.doubt = [sums.doubt[0] + share * doubt, sums.doubt[1] + share * doubt * doubt];
        sums.variance = [sums.variance[0] + variance, sums.variance[1] + share * variance];
        out.push(mean);
        out.resize(start + self.shapes.triangle.terms, 0.0);
    }

    /// The mean on a piece and its error, unless the piece should be quartered.
    fn mean(&mut self, part: &Site, range: Interval, depth: u32) -> Option<[f64; 2]> {
        let (plain, left) = ([range.mid(), range.radius()], (DEPTH - depth) as i32);
        if plain[1] <= 1e-4 * self.range.radius() {
            return Some(plain);
        }
        let is_crossed = plain[1] > self.range.radius() / 2.0 && self.jump.is_some();
        if depth < LEAST_DEPTHS[usize::from(is_crossed)] {
            return None;
        }
        let smooth = if is_crossed { None } else { linear_part(self.modeller, part) };
        let smooth = smooth.map(|(values, error)| [values.iter().sum::<f64>() / 3.0, error]);
        let best =
            smooth.or_else(|| self.mean_across_jump(part)).filter(|mean| mean[1] < plain[1]).unwrap_or(plain);
        (best[1] <= plain[1] * 0.5_f64.powi(left)).then_some(best)
    }

    /// The level function is nearly linear, so the share of each branch is known to second order.
    fn mean_across_jump(&mut self, part: &Site) -> Option<[f64; 2]> {
        let (level, branches) = self.jump.as_mut()?;
        let (values, error) = linear_part(level, part)?;
        let [least, most] = [-error, error].map(|level| share_below(values, level));
        let [below, above] = branches.each_ref().map(|branch| branch.range(&part.outer(&Span::default())));
        let (rise, doubt) = (below.mid() - above.mid(), 0.5 * (most - least).abs() + 8.0 * f64::EPSILON);
        let rounding = 4.0 * f64::EPSILON * (below.magnitude() + above.magnitude());
        let error = doubt * rise.abs() + below.radius().max(above.radius()) + rounding;
        error.is_finite().then_some([above.mid() + 0.5 * (least + most) * rise, error])
    }
}

/// An affine function, by its values at the corners, and its distance from a formula whose branch is decided.
fn linear_part(modeller: &mut Modeller, site: &Site) -> Option<([f64; 3], f64)> {
    let model =
        Some(modeller.model(&site.outer(&Span::default()), [2, 2, 0])).filter(|model| model.is_decided())?;
    let (mut values, across) = ([model.coefficients()[0]; 3], model.degrees()[0] + 1);
    let mut error = model.remainder() + 4.0 * f64::EPSILON * values[0].abs();
    for (index, coefficient) in model.coefficients().iter().enumerate().skip(1) {
        let Some(axis) =
            [(1, 0), (0, 1)].iter().position(|&orders| orders == (index % across, index / across))
        else {
            error += coefficient.abs();
            continue;
        };
        for (value, corner) in values.iter_mut().zip(site.corners) {
            *value += coefficient * site.spans[axis].normalised(corner[axis]);
        }
        error += coefficient.abs() * (site.spans[axis].relative_error() + 8.0 * f64::EPSILON);
    }
    error.is_finite().then_some((values, error))
}

/// The share of a triangle on which the affine function with these values at the corners is below a level.
fn share_below(mut values: [f64; 3], level: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    let [low, middle, high] = values;
    let tip = |from: f64, to: f64| (level - from) / (middle - from) * ((level - from) / (to - from));
    match level {
        _ if low == high && level == low => f64::NAN,
        _ if level <= low => 0.0,
        _ if level >= high => 1.0,
        _ if level <= middle => tip(low, high),
        _ => 1.0 - tip(high, low),
    }
}

/// The four triangles that the midpoints of the sides make.
pub(crate) fn quarters<const N: usize>([a, b, c]: [[f64; N]; 3]) -> [[[f64; N]; 3]; 4] {
    let middle = |p: [f64; N], q: [f64; N]| std::array::from_fn(|i| 0.5 * (p[i] + q[i]));
    let (ab, bc, ca) = (middle(a, b), middle(b, c), middle(c, a));
    [[a, ab, ca], [ab, b, bc], [ca, bc, c], [bc, ca, ab]]
}
