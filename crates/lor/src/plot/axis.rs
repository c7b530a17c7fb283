//! Ranges, ticks and their labels.

use super::page::SMALL;
use super::{font, numbers};

/// Ticks of an axis whose span is below this part of its values would need too many digits.
const NARROW: f64 = 2e-4;

pub(super) struct Axis {
    /// The ends, or their logarithms.
    ends: [f64; 2],
    logarithmic: bool,
    /// Values and their labels.
    pub(super) ticks: Vec<(f64, String)>,
    pub(super) minor_ticks: Vec<f64>,
    pub(super) label: String,
}

/// The direction and length of an axis, which decide how many labels fit.
#[derive(Clone, Copy)]
pub(super) enum Room {
    Across(f64),
    Up(f64),
}

impl Room {
    /// The space between labels whose ticks are this `fraction` of the axis apart.
    fn gap(self, fraction: f64, ticks: &[(f64, String)]) -> f64 {
        match self {
            Self::Across(length) => length * fraction - widest(ticks),
            Self::Up(length) => length * fraction - SMALL,
        }
    }
}

impl Axis {
    /// Ticks at multiples of 1, 2 or 5. A common offset and power of ten go into the label.
    pub(super) fn linear(name: &str, ends: [f64; 2], room: Room) -> Self {
        let (span, offset) = (ends[1] - ends[0], common_offset(ends));
        let shifted = ends.map(|end| end - offset);
        let size = shifted[0].abs().max(shifted[1].abs());
        let exponent = if (2e-3..1e5).contains(&size) { 0 } else { 3 * (size.log10() / 3.0).floor() as i32 };

        let coarsest = span.log10().ceil().clamp(-300.0, 300.0) as i32;
        let steps = (1..=2).flat_map(|down| [5, 2, 1].map(|digit| (digit, coarsest - down)));
        let mut ticks = Vec::new();
        for (digit, place) in steps {
            let (step, decimals) = (f64::from(digit) * 10f64.powi(place), (exponent - place).max(0) as usize);
            let tick = |index: i64| {
                let shown = (index * i64::from(digit)) as f64 * 10f64.powi(place - exponent);
                (offset + index as f64 * step, format!("{shown:.decimals$}").replace('-', "−"))
            };
            let indices =
                (shifted[0] / step - 1e-9).ceil() as i64..=(shifted[1] / step + 1e-9).floor() as i64;
            let finer: Vec<_> = indices.take(101).map(tick).collect();
            let least_gap = [f64::NEG_INFINITY, 4.0, 18.0].get(ticks.len()).copied().unwrap_or(26.0);
            if room.gap(step / span, &finer) < least_gap || finer.len() > 11 {
                break;
            }
            ticks = finer;
        }
        Self {
            ends,
            logarithmic: false,
            ticks,
            minor_ticks: Vec::new(),
            label: label(name, offset, exponent),
        }
    }

    /// Whole powers of ten around these positive `values`.
    pub(super) fn decades(name: &str, values: impl Iterator<Item = f64>, room: Room) -> Self {
        let [least, most] = extent(values.map(f64::log10)).unwrap_or([-1.0, 0.0]);
        let [first, last] = [(least - 0.05).floor() as i32, (most + 0.05).ceil() as i32];
        let every = |stride: i32| -> Vec<_> {
            let exponents = (first..=last).filter(|exponent| exponent % stride == 0);
            exponents.map(|exponent| (10f64.powi(exponent), numbers::power(exponent))).collect()
        };
        let fits =
            |&stride: &i32| room.gap(f64::from(stride) / f64::from(last - first), &every(stride)) > 10.0;
        let stride = [1, 2, 5, 10, 20, 50].into_iter().find(fits).unwrap_or(100);
        let digits = if stride == 1 { 2..10 } else { 1..2 };
        let minor = |exponent| digits.clone().map(move |digit| f64::from(digit) * 10f64.powi(exponent));
        Self {
            ends: [first, last].map(f64::from),
            logarithmic: true,
            ticks: every(stride),
            minor_ticks: (first..last).flat_map(minor).collect(),
            label: name.into(),
        }
    }

    /// A logarithmic axis with a tick at each of the `counts`, labelled as far as labels fit.
    pub(super) fn counts(name: &str, mut counts: Vec<usize>, room: Room) -> Self {
        counts.sort_unstable();
        let minor_ticks: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
        let [least, most] = extent(minor_ticks.iter().map(|count| count.log10())).unwrap_or([0.0, 1.0]);
        let margin = if most > least { 0.05 * (most - least) } else { 0.3 };
        let ends = [least - margin, most + margin];
        let mut axis = Self { ends, logarithmic: true, ticks: Vec::new(), minor_ticks, label: name.into() };
        for count in counts {
            let tick = [(count as f64, count.to_string())];
            let apart = |last: &(f64, String)| axis.fraction(tick[0].0) - axis.fraction(last.0);
            if axis.ticks.last().is_none_or(|last| room.gap(apart(last), &tick) > 6.0) {
                axis.ticks.extend(tick);
            }
        }
        axis
    }

    /// Where a value lies, from 0 to 1. One beyond an end is put there.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let value = if self.logarithmic { value.log10() } else { value };
        let fraction = (value - self.ends[0]) / (self.ends[1] - self.ends[0]);
        if fraction > 0.0 { fraction.min(1.0) } else { 0.0 }
    }

    /// The width of the widest tick label.
    pub(super) fn tick_width(&self) -> f64 {
        widest(&self.ticks)
    }
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|(_, label)| font::width(label, SMALL)).fold(0.0, f64::max)
}

/// Zero, or the shortest number near a narrow range.
fn common_offset([low, high]: [f64; 2]) -> f64 {
    let (span, middle) = (high - low, low.midpoint(high));
    let near = |offset: &f64| (offset - middle).abs() <= span;
    if span >= NARROW * middle.abs() {
        return 0.0;
    }
    (1..=17).map(|digits| numbers::rounded(middle, digits)).find(near).unwrap_or(middle)
}

fn label(name: &str, offset: f64, exponent: i32) -> String {
    let shifted = format!("{name} {} {}", if offset < 0.0 { '+' } else { '−' }, numbers::exact(offset.abs()));
    match (offset == 0.0, exponent == 0) {
        (true, true) => name.into(),
        (true, false) => format!("{name} / {}", numbers::power(exponent)),
        (false, true) => shifted,
        (false, false) => format!("({shifted}) / {}", numbers::power(exponent)),
    }
}

/// The least and the largest of the finite `values`.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.filter(|value| value.is_finite());
    finite.map(|value| [value; 2]).reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
}

/// `ends`, moved apart by a `fraction` of their distance.
pub(super) fn padded([low, high]: [f64; 2], fraction: f64) -> [f64; 2] {
    [low - fraction * (high - low), high + fraction * (high - low)]
}

/// A range for values whose errors are at most `bound`, wide enough that rounding noise shows as a constant.
pub(super) fn value_range(values: impl Iterator<Item = f64>, bound: f64) -> [f64; 2] {
    let [low, high] = extent(values).unwrap_or_default();
    let (span, middle) = (high - low, low.midpoint(high));
    if span > (1e-13 * middle.abs()).max(1e-280) && span > bound.min(1e-6 * middle.abs()) {
        return [low, high];
    }
    let reach = if middle.abs() > 1e-270 { 0.1 * middle.abs() } else { 1.0 };
    [middle - reach, middle + reach]
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn labels(axis: &Axis) -> (&str, String) {
        (&axis.label, axis.ticks.iter().map(|tick| tick.1.as_str()).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn scale_and_offset_go_into_the_label() {
        let axis = |ends| Axis::linear("u", ends, Room::Up(200.0));
        assert_eq!(labels(&axis([-1.0, 1.0])), ("u", "−1.0 −0.5 0.0 0.5 1.0".into()));
        assert_eq!(labels(&axis([0.0, 4e-8])), ("u / 10⁻⁹", "0 10 20 30 40".into()));
        assert_eq!(
            labels(&axis([293.15 - 2.1e-6, 293.15 + 2.1e-6])),
            ("(u − 293.15) / 10⁻⁶", "−2 −1 0 1 2".into())
        );
    }

    #[test]
    fn any_range_gets_distinct_ticks_inside_it() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..2000 {
            let span = 10f64.powf(random.random_range(-250.0..250.0));
            let low = span * random.random_range(-1.0..1.0) * 10f64.powf(random.random_range(0.0..12.0));
            let mut ticks = Axis::linear("x", [low, low + span], Room::Across(400.0)).ticks;
            let ([first, last], count) = (padded([low, low + span], 1e-3), ticks.len());
            ticks.dedup_by(|a, b| a.1 == b.1);
            assert!(count == ticks.len() && (2..=11).contains(&count), "{low:e} {span:e} {ticks:?}");
            assert!(
                ticks
                    .iter()
                    .all(|(value, label)| (first..=last).contains(value) && label.chars().count() <= 8)
            );
        }
    }

    #[test]
    fn noise_on_a_constant_is_not_magnified() {
        assert_eq!(value_range([20.0 - 1e-11, 20.0 + 1e-11].into_iter(), 1e-9), [18.0, 22.0]);
        assert_eq!(value_range([0.0].into_iter(), 0.0), [-1.0, 1.0]);
        assert_eq!(value_range([20.0, 20.0 + 1e-7].into_iter(), 1e-9), [20.0, 20.0 + 1e-7]);
    }
}
