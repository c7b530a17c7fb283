//! The mean of a formula over a triangle that a switch cuts, as the rim of a round spot does.
//!
//! No polynomial is close to such a datum, but what is left after its mean is taken off has little effect
//! on the solution. The mean is enclosed by quartering the triangle where the branch is undecided.

use lor_formula::{Formula, Modeller};

use super::{Approximation, Errors, Site, Span};

/// How often a triangle is quartered.
const DEPTH: u32 = 6;

/// The most pieces. Past it, as among many switches, pieces are no longer quartered.
const MOST_PIECES: usize = 1500;

/// A piece of the triangle: its share of the area, its mean with an error, and its range.
struct Piece {
    share: f64,
    mean: [f64; 2],
    range: [f64; 2],
}

/// The mean with a ripple, unless the `plain` approximation is about as good.
pub(super) fn mean(
    formula: &Formula,
    modeller: &mut Modeller,
    site: &Site,
    plain: Approximation,
) -> Approximation {
    let (time, mut pieces) = (Span::default(), Vec::new());
    let mut pending =
        std::collections::VecDeque::from([([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], 0)]);
    let varies = plain.range[1] - plain.range[0];
    // A kink or a small jump on a large slope is better served by the polynomial.
    if !(plain.errors.total() > varies / 8.0) {
        return plain;
    }
    while let Some((corners, depth)) = pending.pop_front() {
        let (part, share) = (site.part(corners), 0.25_f64.powi(depth as i32));
        let range = formula.inner_range(&part.outer(&time));
        let mut mean = [range.mid(), range.radius()];
        if mean[1] > varies * 0.25_f64.powi(DEPTH as i32) && depth < DEPTH {
            match (mean[1] < varies / 4.0).then(|| linear_mean(modeller, &part)).flatten() {
                Some(better) if better[1] <= mean[1] * 0.5_f64.powi((DEPTH - depth) as i32) => mean = better,
                _ if pieces.len() + pending.len() < MOST_PIECES => {
                    pending.extend(quarters(corners).map(|quarter| (quarter, depth + 1)));
                    continue;
                }
                _ => {}
            }
        }
        pieces.push(Piece { share, mean, range: [range.lo(), range.hi()] });
    }
    let [mean, space] = [0, 1].map(|i| pieces.iter().map(|piece| piece.share * piece.mean[i]).sum::<f64>());
    let distance = |piece: &Piece| (piece.range[1] - mean).max(mean - piece.range[0]);
    let spread = pieces.iter().map(|piece| piece.share * distance(piece).powi(2)).sum::<f64>().sqrt();
    let ripple = [spread, pieces.iter().map(distance).fold(0.0, f64::max) + space];
    let rounding = pieces.len() as f64 * f64::EPSILON * (mean.abs() + spread);
    if !(space + spread).is_finite() {
        return plain;
    }
    Approximation {
        errors: Errors { space, time: 0.0, rounding, ripple },
        range: plain.range,
        ..Approximation::constant(mean)
    }
}

/// The mean and its error from the linear part of a model, where the branch is decided.
fn linear_mean(modeller: &mut Modeller, site: &Site) -> Option<[f64; 2]> {
    let model =
        Some(modeller.model(&site.outer(&Span::default()), [2, 2, 0])).filter(|model| model.is_decided())?;
    let (centre, across) = (site.position([1.0 / 3.0; 3]), model.degrees()[0] + 1);
    let [mut mean, mut error] = [model.coefficients()[0], model.remainder()];
    for (index, value) in model.coefficients().iter().enumerate().skip(1) {
        let axis = match (index % across, index / across) {
            (1, 0) => 0,
            (0, 1) => 1,
            _ => {
                error += value.abs();
                continue;
            }
        };
        mean += value * site.spans[axis].normalised(centre[axis]);
        error += value.abs() * site.spans[axis].relative_error();
    }
    Some([mean, error])
}

/// The four triangles that the midpoints of the sides make.
pub(crate) fn quarters<const N: usize>([a, b, c]: [[f64; N]; 3]) -> [[[f64; N]; 3]; 4] {
    let middle = |p: [f64; N], q: [f64; N]| std::array::from_fn(|i| 0.5 * (p[i] + q[i]));
    let (ab, bc, ca) = (middle(a, b), middle(b, c), middle(c, a));
    [[a, ab, ca], [ab, b, bc], [ca, bc, c], [bc, ca, ab]]
}
