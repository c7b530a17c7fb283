//! Numbers as a printed paper sets them.

use crate::round_up;

/// The shortest text that reads back as `value`.
pub(super) fn exact(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) {
        return (value + 0.0).to_string().replace('-', "−");
    }
    let text = format!("{value:e}");
    match text.split_once('e').and_then(|(digits, exponent)| Some((digits, exponent.parse().ok()?))) {
        Some(("1", exponent)) => power(exponent),
        Some((digits, exponent)) => format!("{}×{}", digits.replace('-', "−"), power(exponent)),
        None => "∞".into(),
    }
}

/// The nearest number with so many significant `digits`.
pub(super) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value)
}

pub(super) fn time(time: f64) -> String {
    format!("t = {}", exact(rounded(time, 9)))
}

/// A bound, rounded up.
pub(super) fn error(bound: f64) -> String {
    format!("error ≤ {}", exact(round_up(bound, 2)))
}

/// Ten to the `exponent`.
pub(super) fn power(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raise)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_typeset_and_bounds_never_shrink() {
        assert_eq!([-0.0, -2.5, 1e-12, -3.5e7].map(exact), ["0", "−2.5", "10⁻¹²", "−3.5×10⁷"]);
        assert_eq!(time(0.1 + 0.2), "t = 0.3");
        assert_eq!([2.01e-4, f64::INFINITY].map(error), ["error ≤ 2.1×10⁻⁴", "error ≤ ∞"]);
    }
}
