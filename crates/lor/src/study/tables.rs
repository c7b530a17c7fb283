//! Choosing what the tables of a study show.

use lor_problem::Suprema;
use serde_json::{Map, Value, json};

use super::layout::{COMPONENTS, Column, DETAILS, ENCLOSURE, ERRORS, Entry, METHOD, STEPS};
use super::render::{Grid, csv_text};
use super::{Row, Study};
use crate::digits::{round_down, round_up};

const DIGITS: usize = 4;
const CSV_DIGITS: usize = 8;

/// A way to write [`Tables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// Aligned columns for a terminal.
    Text,
    /// Pipe tables.
    Markdown,
    /// `table` environments that need no package.
    Latex,
    /// One table with a header line, with every column.
    Csv,
    /// One object with a list of `rows`, with every column and all digits.
    Json,
}

/// A view of a [`Study`] as tables. Bounds are rounded up.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Tables<'a> {
    study: &'a Study,
    method: Option<&'a str>,
    components: bool,
    published: bool,
}

impl<'a> Tables<'a> {
    pub(super) fn new(study: &'a Study) -> Self {
        Self { study, method: None, components: false, published: false }
    }

    /// Only the scheme with this name.
    pub fn only(self, method: &'a str) -> Self {
        Self { method: Some(method), ..self }
    }

    /// The components of Theorem 1 in place of the errors.
    pub fn components(self) -> Self {
        Self { components: true, ..self }
    }

    /// As in the paper: only its columns, and every figure rounded to the nearest.
    pub fn as_published(self) -> Self {
        Self { published: true, ..self }
    }

    /// The tables as text that ends with a line break.
    pub fn render(&self, format: TableFormat) -> String {
        let rows: Vec<&Row> =
            self.study.rows.iter().filter(|row| self.method.is_none_or(|name| name == row.method)).collect();
        let each = |write: fn(&Grid<'_>) -> String| {
            let schemes = rows.chunk_by(|a, b| a.method == b.method);
            schemes.map(|rows| write(&self.grid(rows))).collect::<Vec<_>>().join("\n")
        };
        match format {
            TableFormat::Text => each(|grid| grid.text()),
            TableFormat::Markdown => each(|grid| grid.markdown()),
            TableFormat::Latex => each(|grid| grid.latex()),
            TableFormat::Csv => self.csv(&rows),
            TableFormat::Json => self.json(&rows),
        }
    }

    fn columns(&self, for_programs: bool) -> Vec<&'static Column> {
        let mut columns = if for_programs { vec![&METHOD, &STEPS] } else { vec![&STEPS] };
        if self.components {
            columns.extend(&COMPONENTS);
            return columns;
        }
        columns.extend(&ERRORS);
        if !self.published {
            columns.extend(&ENCLOSURE);
            columns.extend(DETAILS.iter().chain(&COMPONENTS).filter(|_| for_programs));
        }
        columns
    }

    fn cell(&self, entry: Entry, digits: usize) -> String {
        let scientific = |value: f64| format!("{value:.0$e}", digits - 1);
        match entry {
            Entry::Empty => String::new(),
            Entry::Text(text) => csv_text(&text),
            Entry::Count(count) => count.to_string(),
            Entry::UpperBound(value) if !self.published => scientific(round_up(value, digits)),
            Entry::LowerBound(value) => scientific(round_down(value, digits)),
            Entry::Size(value) | Entry::UpperBound(value) => scientific(value),
            Entry::Ratio(ratio) if ratio >= 9.995 => format!("{ratio:.0}"),
            Entry::Order(value) | Entry::Ratio(value) => format!("{value:.2}"),
        }
    }

    fn cells(&self, row: &Row, columns: &[&Column], digits: usize) -> Vec<String> {
        columns.iter().map(|column| self.cell((column.entry)(row), digits)).collect()
    }

    fn grid(&self, rows: &[&Row]) -> Grid<'static> {
        let (columns, method) = (self.columns(false), &rows[0].method);
        let subject =
            if self.components { format!("{method}, components of the bound") } else { method.clone() };
        Grid {
            caption: self
                .study
                .title()
                .filter(|title| !title.trim().is_empty())
                .map_or_else(|| subject.clone(), |title| format!("{title}: {subject}")),
            cells: rows.iter().map(|row| self.cells(row, &columns, DIGITS)).collect(),
            notes: self.notes(rows),
            columns,
        }
    }

    /// Where the bounds come from, and what was only sampled.
    fn notes(&self, rows: &[&Row]) -> Vec<String> {
        let mut notes = Vec::new();
        for group in rows.chunk_by(|a, b| a.theorem.err() == b.theorem.err()) {
            let source = match group[0].theorem {
                Ok(_) => "The bound is Theorem 1's, with sampled suprema.".into(),
                Err(why) => format!("The bound is the upper end of the enclosure. {why}."),
            };
            let steps: Vec<String> = group.iter().map(|row| row.steps.to_string()).collect();
            notes.push(if group.len() == rows.len() {
                source
            } else {
                format!("M = {}: {source}", steps.join(", "))
            });
        }
        if !self.published && !self.components {
            let suprema = rows.iter().map(|row| row.suprema).max().unwrap_or(Suprema::Verified);
            notes.push(format!(
                "The last two columns enclose the largest error, with {suprema} suprema; the error column only estimates it."
            ));
        }
        notes
    }

    fn csv(&self, rows: &[&Row]) -> String {
        let columns = self.columns(true);
        let digits = if self.published { DIGITS } else { CSV_DIGITS };
        let header = columns.iter().map(|column| column.key.to_string()).collect();
        let lines = [header].into_iter().chain(rows.iter().map(|row| self.cells(row, &columns, digits)));
        lines.map(|cells: Vec<String>| cells.join(",") + "\n").collect()
    }

    fn json(&self, rows: &[&Row]) -> String {
        let value = |entry| match entry {
            Entry::Empty => Value::Null,
            Entry::Text(text) => text.into(),
            Entry::Count(count) => count.into(),
            Entry::Size(x)
            | Entry::UpperBound(x)
            | Entry::LowerBound(x)
            | Entry::Order(x)
            | Entry::Ratio(x) => x.into(),
        };
        let columns = self.columns(true);
        let object = |row: &&Row| {
            columns.iter().map(|column| (column.key.into(), value((column.entry)(row)))).collect()
        };
        let rows: Vec<Map<String, Value>> = rows.iter().map(object).collect();
        format!("{:#}\n", json!({ "format": 1, "title": self.study.title(), "rows": rows }))
    }
}
