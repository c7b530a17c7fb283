//! Values with their bounds, and the digits that they deserve.

use lor::{Solution, round_up};

/// The solution at one time and point.
pub(crate) struct Probe {
    pub(crate) time: f64,
    pub(crate) point: Vec<f64>,
    pub(crate) value: f64,
    pub(crate) bound: f64,
}

impl Probe {
    /// Every point at the first time, then at the second, and so on.
    pub(crate) fn read_all(
        solution: &Solution,
        times: &[f64],
        points: &[Vec<f64>],
    ) -> Result<Vec<Self>, lor::Error> {
        let read = |time: f64, point: &Vec<f64>| {
            Ok(Self {
                time,
                point: point.clone(),
                value: solution.value(point, time)?,
                bound: solution.bound_at(time)?,
            })
        };
        times.iter().flat_map(|&time| points.iter().map(move |point| read(time, point))).collect()
    }

    /// The value, down to the second digit of the bound, and a bound that also covers that rounding.
    /// Further digits are shown only where two would lift the bound above the `tolerance` that it meets.
    pub(crate) fn texts(&self, tolerance: Option<f64>) -> (String, String) {
        // Digits beyond those of a double would mean nothing, however small the bound.
        let least = self.bound.max(f64::EPSILON * self.value.abs());
        if !least.is_normal() {
            return (number_text(self.value), bound_text(self.bound + f64::EPSILON * self.value.abs()));
        }
        let ceiling = tolerance.filter(|&tolerance| self.bound <= tolerance).unwrap_or(f64::INFINITY);
        let with_digits = |digits: usize| {
            let place = exponent(least) + 1 - digits as i32;
            let value = text_to_place(self.value, place);
            let rounding = value.parse().map_or(f64::INFINITY, |shown: f64| (shown - self.value).abs());
            let covered = (self.bound + rounding + f64::EPSILON * self.value.abs()).next_up();
            let bound = round_up(covered, (exponent(covered) - place + 1) as usize);
            (value, bound, place)
        };
        let (value, bound, place) =
            (2..5).map(with_digits).find(|shown| shown.1 <= ceiling).unwrap_or_else(|| with_digits(2));
        (value, text_to_place(bound, place))
    }
}

/// The power of ten of the first digit.
fn exponent(value: f64) -> i32 {
    format!("{value:e}").split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0)
}

/// `value`, rounded to a multiple of 10^`place`.
fn text_to_place(value: f64, place: i32) -> String {
    let decimals = exponent(value) - place;
    if (-6..=0).contains(&place) || (place < 0 && value.abs() >= 1e-3) {
        let text = format!("{value:.0$}", place.unsigned_abs() as usize);
        if text.trim_matches(['-', '0', '.']).is_empty() { text.replace('-', "") } else { text }
    } else if value == 0.0 || decimals < 0 {
        "0".into()
    } else {
        format!("{value:.0$e}", decimals as usize)
    }
}

/// A bound with two digits, rounded up.
pub(crate) fn bound_text(bound: f64) -> String {
    number_text(round_up(bound, 2))
}

/// The number with the fewest digits that is within `slack` of `value`.
pub(crate) fn shortened(value: f64, slack: f64) -> f64 {
    let rounded = (0..16).filter_map(|decimals| format!("{value:.decimals$e}").parse().ok());
    [0.0].into_iter().chain(rounded).find(|short| (short - value).abs() <= slack).unwrap_or(value)
}

/// The shortest text that reads back as `value`.
pub(crate) fn number_text(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn texts(value: f64, bound: f64, tolerance: Option<f64>) -> (String, String) {
        Probe { time: 0.0, point: Vec::new(), value, bound }.texts(tolerance)
    }

    #[test]
    fn digits_stop_where_the_bound_does() {
        assert_eq!(texts(455.123456, 0.00312, None), ("455.1235".into(), "0.0032".into()));
        assert_eq!(texts(-1e-9, 0.25, None), ("0.00".into(), "0.26".into()));
        assert_eq!(texts(1.2345678e-12, 3.01e-15, None), ("1.2346e-12".into(), "3.1e-15".into()));
        assert_eq!(texts(850.0, 1e-200, None), ("850.00000000000000".into(), "1.9e-13".into()));
        assert_eq!(texts(1.00004, 0.00997, Some(0.01)), ("1.00004".into(), "0.00998".into()));
    }

    #[test]
    fn the_printed_bound_covers_the_printed_value() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..10_000 {
            let scale = 10.0_f64.powf(random.random_range(-20.0..20.0));
            let (value, bound) = (
                scale * random.random_range(-1.0..1.0),
                scale * 10.0_f64.powf(random.random_range(-13.0..2.0)),
            );
            let (shown, shown_bound) = texts(value, bound, None);
            let (shown, shown_bound): (f64, f64) = (shown.parse().unwrap(), shown_bound.parse().unwrap());
            assert!(
                (shown - value).abs() + bound <= shown_bound && shown_bound < 1.25 * bound,
                "{value:e} ± {bound:e}"
            );
        }
    }
}
