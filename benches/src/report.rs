//! The table of results.

use std::fmt::Write;

/// What a figure should be.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
}

#[derive(Clone, Copy)]
pub(crate) enum Unit {
    Seconds,
    Megabytes,
    Times,
    None,
}

#[derive(Default)]
pub(crate) struct Report {
    benchmark: String,
    rows: String,
    notes: Vec<String>,
}

impl Unit {
    fn show(self, value: f64) -> String {
        match self {
            Self::Seconds if value < 1.0 => format!("{} ms", three_digits(1e3 * value)),
            Self::Seconds => format!("{} s", three_digits(value)),
            Self::Megabytes => format!("{value:.0} MB"),
            Self::Times => format!("{}×", three_digits(value)),
            Self::None => format!("{value:.1e}"),
        }
    }
}

fn three_digits(value: f64) -> String {
    let rounded = format!("{value:.2e}");
    rounded.parse::<f64>().map_or(rounded, |value| value.to_string())
}

impl Report {
    /// Names the benchmark that the next rows belong to.
    pub(crate) fn start(&mut self, benchmark: &str) {
        self.benchmark = format!("`{benchmark}`");
    }

    /// A figure of ours.
    pub(crate) fn figure(&mut self, what: &str, value: f64, unit: Unit, target: Option<Target>) {
        self.row([what, &unit.show(value), "", "", &verdict(value, unit, target)]);
    }

    /// Our figure beside another's. The ratio is theirs over ours, so more is better.
    pub(crate) fn beside(
        &mut self,
        what: &str,
        unit: Unit,
        ours: f64,
        other: (&str, f64),
        target: Option<Target>,
    ) {
        let (theirs, ratio) = (format!("{}: {}", other.0, unit.show(other.1)), other.1 / ours);
        let shown = if matches!(unit, Unit::None) { String::new() } else { Unit::Times.show(ratio) };
        self.row([what, &unit.show(ours), &theirs, &shown, &verdict(ratio, Unit::Times, target)]);
    }

    fn row(&mut self, cells: [&str; 5]) {
        let _ = writeln!(self.rows, "| {} | {} |", std::mem::take(&mut self.benchmark), cells.join(" | "));
    }

    /// Something that the table lacks. It is also told at once.
    pub(crate) fn note(&mut self, note: String) {
        eprintln!("{note}");
        self.notes.push(note);
    }

    pub(crate) fn markdown(&self) -> String {
        let notes: String = self.notes.iter().map(|note| format!("\n{note}\n")).collect();
        let heading = "| Benchmark | Measure | lor | Beside | Ratio | Target |\n|---|---|--:|--:|--:|---|";
        format!("{heading}\n{}\n{}\n{notes}", self.rows, machine())
    }
}

fn verdict(value: f64, unit: Unit, target: Option<Target>) -> String {
    let (sign, limit, met) = match target {
        Some(Target::AtLeast(limit)) => ('≥', limit, value >= limit),
        Some(Target::AtMost(limit)) => ('≤', limit, value <= limit),
        None => return String::new(),
    };
    format!("{sign} {}: {}", unit.show(limit), if met { "met" } else { "**missed**" })
}

fn machine() -> String {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        processors.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(": ")?.1));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!(
        "Measured on {}, {cores} cores, {}.",
        model.unwrap_or(std::env::consts::ARCH),
        std::env::consts::OS
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_judged_before_it_is_rounded() {
        let mut report = Report::default();
        report.start("row");
        report.beside("time", Unit::Seconds, 0.1, ("NumPy", 1.1999), Some(Target::AtLeast(12.0)));
        report.figure("memory", 7.4, Unit::Megabytes, Some(Target::AtMost(100.0)));
        let rows = "| `row` | time | 100 ms | NumPy: 1.2 s | 12× | ≥ 12×: **missed** |\n\
                    |  | memory | 7 MB |  |  | ≤ 100 MB: met |\n";
        assert_eq!(report.rows, rows);
    }
}
