//! Comparing tables with their insta snapshots.
//!
//! What is compared is the stored table with the computed rows put in, so a run of some schemes or some M
//! checks just those. A stored figure stands while the unrounded one is within 0.6 units of its last digit:
//! otherwise rounding noise could flip a figure that lies on the edge between two digits.

use std::panic;
use std::path::Path;

use lor::TableFormat;
use serde_json::Value;

use super::Table;
use crate::{Outcome, workspace_root};

const LAST_DIGIT_UNITS: f64 = 0.6;
/// The method and the number of steps name a row.
const KEY_COLUMNS: usize = 2;

type Cells = Vec<Vec<String>>;

/// The labels of the tables that differ from their snapshots. insta prints each difference.
pub(super) fn changed(tables: &[Table<'_>]) -> Outcome<Vec<String>> {
    let directory = workspace_root().join("xtask").join("snapshots");
    let mut changed = Vec::new();
    for table in tables {
        let stored = stored(&directory.join(&table.snapshot).with_extension("snap"));
        let text = aligned(&merged(stored, table)?);
        if !insta_accepts(&directory, &table.snapshot, &text) {
            changed.push(table.label.clone());
        }
    }
    Ok(changed)
}

fn stored(path: &Path) -> Cells {
    let snapshot = insta::Snapshot::from_file(path).ok();
    let text = snapshot.and_then(|snapshot| Some(snapshot.as_text()?.to_string())).unwrap_or_default();
    text.lines().map(|line| line.split_whitespace().map(Into::into).collect()).collect()
}

fn merged(mut rows: Cells, table: &Table<'_>) -> Outcome<Cells> {
    let csv = table.view.render(TableFormat::Csv);
    let unrounded: Value = serde_json::from_str(&table.view.render(TableFormat::Json))?;
    let mut lines = csv.lines().map(|line| line.split(',').map(String::from).collect::<Vec<_>>());
    let header = lines.next().unwrap_or_default();
    if rows.first() != Some(&header) {
        rows = vec![header.clone()];
    }
    for (index, mut cells) in lines.enumerate() {
        let Some(old) = rows.iter_mut().find(|old| old.starts_with(&cells[..KEY_COLUMNS])) else {
            rows.push(cells);
            continue;
        };
        for ((cell, old), key) in cells.iter_mut().zip(&*old).zip(&header).skip(KEY_COLUMNS) {
            let noise = if key == "bound" { 0.0 } else { table.error_noise };
            if unrounded["rows"][index][key].as_f64().is_some_and(|value| still_stands(old, value, noise)) {
                cell.clone_from(old);
            }
        }
        *old = cells;
    }
    Ok(rows)
}

fn still_stands(figure: &str, value: f64, relative_noise: f64) -> bool {
    let (mantissa, exponent) = figure.split_once('e').unwrap_or((figure, "0"));
    let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
    let (Ok(stored), Ok(exponent)) = (figure.parse::<f64>(), exponent.parse::<i32>()) else { return false };
    (stored - value).abs()
        <= LAST_DIGIT_UNITS * 10.0_f64.powi(exponent - decimals) + relative_noise * value.abs()
}

fn aligned(rows: &Cells) -> String {
    let width = |column: usize| rows[0].get(column).map_or(0, String::len).max(9) + 2;
    let cell = |(column, text): (usize, &String)| match column {
        0 => format!("{text:<14}"),
        _ => format!("{text:>0$}", width(column)),
    };
    rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<String>() + "\n").collect()
}

fn insta_accepts(directory: &Path, name: &str, text: &str) -> bool {
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(directory);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    // insta reports a difference by printing it and then panicking; the panic adds nothing.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(panic::AssertUnwindSafe(|| {
        settings.bind(|| insta::assert_snapshot!(name, text))
    }));
    panic::set_hook(hook);
    outcome.is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_noise_at_the_edge_of_a_digit_is_forgiven() {
        assert!(still_stands("3.093e-9", 3.09355e-9, 0.0));
        assert!(!still_stands("3.093e-9", 3.0937e-9, 0.0));
        assert!(still_stands("87", 87.55, 0.0) && !still_stands("2.00", 1.99, 0.0));
    }
}
