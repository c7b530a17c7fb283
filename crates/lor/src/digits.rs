//! Printing bounds without making them smaller.

/// A close number of `digits` significant decimal digits (1 to 15) that is at least `bound`.
///
/// ```
/// assert_eq!(format!("{:.1e}", lor::round_up(2.01e-4, 2)), "2.1e-4");
/// assert_eq!(lor::round_up(0.996, 2), 1.0);
/// ```
pub fn round_up(bound: f64, digits: usize) -> f64 {
    let decimals = digits.clamp(1, 15) - 1;
    let nearest = format!("{bound:.decimals$e}");
    let next = || {
        let (mantissa, exponent) = nearest.split_once('e')?;
        let units = mantissa.replace('.', "").parse::<i64>().ok()? + 1;
        format!("{units}e{}", exponent.parse::<i64>().ok()? - decimals as i64).parse().ok()
    };
    nearest.parse().ok().filter(|&rounded| rounded >= bound).or_else(next).unwrap_or(bound)
}

/// A close number of `digits` significant decimal digits that is at most `bound`, which is not negative.
pub(crate) fn round_down(bound: f64, digits: usize) -> f64 {
    round_up(-bound, digits).abs()
}
