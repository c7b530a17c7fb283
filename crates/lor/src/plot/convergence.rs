//! Errors and bounds against the number of steps.

use super::axis::Axis;
use super::chart::{Chart, Curve, Style};
use super::font;
use super::page::SMALL;
use super::scene::{Colour, Scene};
use crate::{Row, Study};

/// Okabe and Ito's colours, which readers with any common colour blindness can tell apart, with a brown for
/// their faint yellow.
const COLOURS: [Colour; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [0, 0, 0],
    [140, 81, 10],
];
const GREY: Colour = [130; 3];
/// Keeps the page to a size that can be drawn.
const MAX_SCHEMES: usize = 40;

pub(super) fn draw(study: &Study) -> Scene {
    let schemes: Vec<&[Row]> = study.rows().chunk_by(|a, b| a.method == b.method).collect();
    let (mut curves, mut legend) = (Vec::new(), Vec::new());
    for (index, rows) in schemes.iter().take(MAX_SCHEMES).enumerate() {
        let style =
            Style { colour: COLOURS[index % COLOURS.len()], dashed: false, marker: Some(index + index / 8) };
        curves.push(curve(rows, |row| row.bound, Style { dashed: true, ..style }));
        curves.push(curve(rows, |row| row.error, style));
        let order =
            rows.last().and_then(|row| row.order).map(|order| format!("order {order:.2}").replace('-', "−"));
        legend.push((style, font::wrap(&rows[0].method, SMALL, 150.0, 2).into_iter().chain(order).collect()));
    }
    for (name, dashed) in [("error", false), ("bound", true)] {
        legend.push((Style { colour: GREY, dashed, marker: None }, vec![name.into()]));
    }
    let chart = Chart { title: study.title(), curves, legend, height: 380.0 };
    let values = chart.curves.iter().flat_map(|curve| &curve.points).map(|point| point[1]);
    let scene = chart.draw(
        |room| Axis::counts("time steps M", study.rows().iter().map(|row| row.steps).collect(), room),
        |room| Axis::decades("maximum error at the final time", values, room),
    );
    scene.with_notes(&notes(study.rows(), schemes.len()))
}

fn curve(rows: &[Row], value: fn(&Row) -> f64, style: Style) -> Curve {
    let points = rows.iter().map(|row| [row.steps as f64, value(row)]);
    Curve { style, points: points.filter(|point| point[1].is_normal()).collect(), band: 0.0 }
}

fn notes(rows: &[Row], schemes: usize) -> Vec<String> {
    let enclosed = rows.iter().filter(|row| row.theorem.is_err()).map(|row| row.suprema).max();
    let theorem =
        rows.iter().any(|row| row.theorem.is_ok()).then(|| "Theorem 1's, with sampled suprema".into());
    let enclosure = enclosed.map(|suprema| format!("the upper end of an enclosure, with {suprema} suprema"));
    let sources: Vec<String> = theorem.into_iter().chain(enclosure).collect();
    let all_drawn = rows.iter().all(|row| row.error.is_normal() && row.bound.is_normal());
    let notes = [
        (!sources.is_empty())
            .then(|| format!("The bound is {}.", sources.join(", or where that does not apply, "))),
        rows.iter().any(|row| row.order.is_some()).then(|| "Orders are those of the last two errors.".into()),
        (!all_drawn).then(|| "Values that are zero or infinite are left out.".into()),
        (schemes > MAX_SCHEMES).then(|| format!("The first {MAX_SCHEMES} of {schemes} schemes are shown.")),
    ];
    notes.into_iter().flatten().collect()
}
