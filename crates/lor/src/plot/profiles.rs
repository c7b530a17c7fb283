//! A solution on an interval: one curve for each time, inside the band of its bound.

use lor_problem::{Domain, Symmetry};

use super::axis::{Axis, extent, padded, value_range};
use super::chart::{Chart, Curve, Style};
use super::numbers;
use super::scene::{Scene, viridis};
use crate::samples::outline;
use crate::{Error, Solution};

const HEIGHT: f64 = 330.0;

pub(super) fn draw(solution: &Solution, times: &[f64], mut notes: Vec<String>) -> Result<Scene, Error> {
    let (mut curves, mut legend) = (Vec::new(), Vec::new());
    for (index, &time) in times.iter().enumerate() {
        // The yellow end of the map is too faint for a line on white.
        let shade = if times.len() == 1 { 0.3 } else { 0.85 * index as f64 / (times.len() - 1) as f64 };
        let style = Style { colour: viridis(shade), dashed: false, marker: None };
        let (samples, band) = (solution.samples(time)?, solution.bound_at(time)?);
        let points: Vec<_> = samples.points().zip(samples.values()).map(|(x, &u)| [x[0], u]).collect();
        curves.push(Curve { style, points: outline(&points, |_| false), band });
        legend.push((style, vec![numbers::time(time), numbers::error(band)]));
    }
    let widest = curves.iter().map(|curve| curve.band).fold(0.0, f64::max);
    let range = range_with_bands(&curves, widest);
    let visible = widest > (range[1] - range[0]) / HEIGHT;
    notes.insert(
        0,
        if visible { "Bands show the bounds." } else { "The bounds are thinner than the lines." }.into(),
    );

    let domain = solution.problem().domain();
    let name =
        if matches!(domain, Domain::Interval { symmetry: Symmetry::Slab, .. }) { "x" } else { "radius x" };
    let scene = Chart { title: solution.problem().title(), curves, legend, height: HEIGHT }.draw(
        // The margin keeps a boundary layer off the edge of the frame.
        |room| Axis::linear(name, padded(domain.bounds()[0], 0.02), room),
        |room| Axis::linear("u", range, room),
    );
    Ok(scene.with_notes(&notes))
}

/// A range that holds the curves, and their bands as far as those do not flatten them.
fn range_with_bands(curves: &[Curve], widest: f64) -> [f64; 2] {
    let values = curves.iter().flat_map(|curve| &curve.points).map(|point| point[1]);
    let range = value_range(values, widest);
    let edges = curves.iter().flat_map(|curve| {
        let band = curve.band.min(range[1] - range[0]);
        curve.points.iter().flat_map(move |point| [point[1] - band, point[1] + band])
    });
    padded(extent(edges.chain(range)).unwrap_or(range), 0.04)
}
