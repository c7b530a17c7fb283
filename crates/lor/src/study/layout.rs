//! The columns of a study's tables.

use lor_problem::Suprema;

use super::Row;

/// One entry of a table. Its kind decides how it is rounded.
pub(super) enum Entry {
    Empty,
    Text(String),
    Count(usize),
    /// Rounded to the nearest.
    Size(f64),
    UpperBound(f64),
    LowerBound(f64),
    Order(f64),
    Ratio(f64),
}

pub(super) struct Column {
    /// The heading in CSV, and the key in JSON.
    pub(super) key: &'static str,
    pub(super) heading: &'static str,
    pub(super) latex: &'static str,
    pub(super) entry: fn(&Row) -> Entry,
}

const fn column(
    key: &'static str,
    heading: &'static str,
    latex: &'static str,
    entry: fn(&Row) -> Entry,
) -> Column {
    Column { key, heading, latex, entry }
}

fn order(order: Option<f64>) -> Entry {
    order.map_or(Entry::Empty, Entry::Order)
}

fn component(row: &Row, index: usize) -> Entry {
    let value = row.theorem.ok().and_then(|bound| bound.components().nth(index));
    value.map_or(Entry::Empty, |(_, value)| Entry::UpperBound(value))
}

pub(super) const METHOD: Column = column("method", "method", "method", |row| Entry::Text(row.method.clone()));
pub(super) const STEPS: Column = column("steps", "M", "$M$", |row| Entry::Count(row.steps));

pub(super) const ERRORS: [Column; 4] = [
    column("error", "error", "$e_M$", |row| Entry::Size(row.error)),
    column("order", "order", "$p_M$", |row| order(row.order)),
    column("bound", "bound", r"$\eta$", |row| Entry::UpperBound(row.bound)),
    column("bound_over_error", "bound/error", r"$\eta/e_M$", |row| {
        Some(row.bound / row.error).filter(|ratio| ratio.is_finite()).map_or(Entry::Empty, Entry::Ratio)
    }),
];

pub(super) const ENCLOSURE: [Column; 2] = [
    column("error_low", "at least", "at least", |row| Entry::LowerBound(row.enclosure[0])),
    column("error_high", "at most", "at most", |row| Entry::UpperBound(row.enclosure[1])),
];

/// What only CSV and JSON hold; the other formats say it in their notes.
pub(super) const DETAILS: [Column; 4] = [
    column("error_suprema", "", "", |row| Entry::Text(row.suprema.to_string())),
    column("bound_suprema", "", "", |row| {
        Entry::Text(if row.theorem.is_ok() { Suprema::Sampled } else { row.suprema }.to_string())
    }),
    column("cells", "", "", |row| Entry::Count(row.cells)),
    column("split", "", "", |row| row.theorem.map_or(Entry::Empty, |bound| Entry::Count(bound.split))),
];

pub(super) const COMPONENTS: [Column; 7] = [
    column("initial", "initial", r"$\eta_\mathrm{init}$", |row| component(row, 0)),
    column("source", "source", r"$\eta_f$", |row| component(row, 1)),
    column("elliptic", "elliptic", r"$\eta_\mathrm{ell}$", |row| component(row, 2)),
    column("psi", "psi", r"$\eta_\Psi$", |row| component(row, 3)),
    column("psi_order", "order", "order", |row| order(row.psi_order)),
    column("delta_psi", "delta psi", r"$\eta_{\delta\psi}$", |row| component(row, 4)),
    column("delta_psi_order", "order", "order", |row| order(row.delta_psi_order)),
];
