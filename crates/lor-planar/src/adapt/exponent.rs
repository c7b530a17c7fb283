//! The exponent α of the leading term rᵅ·φ(θ) of a solution at a vertex.

/// No larger exponent is looked for.
const GREATEST: f64 = 2.0;

/// The search goes up in steps of this size. One of its points lies just short of 1.
const STEP: f64 = 0.05 - 1e-9;

/// `sectors` has the angle and the diffusion of each triangle, counter-clockwise. On the boundary, `values`
/// says whether the value is given on the first side and on the last.
pub(super) fn least_exponent(sectors: &[[f64; 2]], values: Option<[bool; 2]>) -> f64 {
    // The pair (φ, a·φ′/α) is continuous, and goes round an ellipse in each sector.
    let carry = |exponent: f64, start: [f64; 2]| {
        sectors.iter().fold(start, |[value, flux], &[angle, diffusion]| {
            let ((sin, cos), ratio) = ((exponent * angle).sin_cos(), diffusion / sectors[0][1]);
            [cos * value + sin * flux / ratio, cos * flux - sin * value * ratio]
        })
    };
    // Positive up to the first eigenvalue.
    let misfit = |exponent: f64| match values {
        Some([true, last]) => carry(exponent, [0.0, 1.0])[usize::from(!last)],
        Some([false, true]) => carry(exponent, [1.0, 0.0])[0],
        Some([false, false]) => -carry(exponent, [1.0, 0.0])[1],
        None if exponent >= 1.0 => 0.0,
        None => 2.0 + 1e-12 - carry(exponent, [1.0, 0.0])[0] - carry(exponent, [0.0, 1.0])[1],
    };
    let mut points = (1..).map(|index| STEP * f64::from(index)).take_while(|&point| point < GREATEST);
    let Some(above) = points.find(|&point| misfit(point) <= 0.0) else { return GREATEST };
    let halve = |[lo, hi]: [f64; 2], _| {
        let middle = 0.5 * (lo + hi);
        if misfit(middle) > 0.0 { [middle, hi] } else { [lo, middle] }
    };
    (0..20).fold([above - STEP, above], halve)[1]
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, PI};

    use super::*;

    #[test]
    fn known_exponents_are_found() {
        let checkerboard = [10.0, 1.0, 10.0, 1.0].map(|diffusion| [FRAC_PI_2, diffusion]);
        let cases: [(&[[f64; 2]], _, f64); 5] = [
            (&[[FRAC_PI_2, 1.0]; 3], Some([true, true]), 2.0 / 3.0),
            (&[[FRAC_PI_2, 1.0]; 3], Some([false, false]), 2.0 / 3.0),
            (&[[PI, 1.0]], Some([false, true]), 0.5),
            (&[[PI, 1.0], [PI, 50.0]], None, 1.0),
            (&checkerboard, None, 4.0 / PI * 0.1_f64.sqrt().atan()),
        ];
        for (sectors, values, exact) in cases {
            assert!((least_exponent(sectors, values) - exact).abs() < 1e-6, "{exact}");
        }
    }
}
