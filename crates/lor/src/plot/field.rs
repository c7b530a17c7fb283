//! A solution in the plane: a panel for each time, one for the mesh, and a colour bar.

use lor_mesh::Triangulation;
use rayon::prelude::*;
use tiny_skia::Pixmap;

use super::axis::{Axis, Room, padded, value_range};
use super::page::{FOOT, Frame, MARGIN, SMALL, draw_scale, flank};
use super::panels::Panels;
use super::scene::{Anchor, Area, BLACK, Pen, Point, Scene, Shape, viridis};
use super::{numbers, raster};
use crate::{Error, Solution};

/// Values to one length of the page, along each axis.
const DENSITY: f64 = 2.0;
/// A mesh with more edges is drawn as an image, which keeps an SVG file small.
const MAX_VECTOR_EDGES: usize = 8000;
/// The width of the colour bar, and the gap before it.
const BAR: f64 = 16.0;
const LEAST_WIDTH: f64 = 480.0;
const LEAST_BAR_HEIGHT: f64 = 130.0;

/// `mesh` is that of the last of the `times`.
pub(super) fn draw(
    solution: &Solution,
    times: &[f64],
    mesh: &Triangulation,
    mut notes: Vec<String>,
) -> Result<Scene, Error> {
    let ends = mesh.bounds();
    let panels = Panels::new(ends.map(|[low, high]| high - low), times.len() + 1);
    if panels.stretched {
        notes.push("The axes are not to the same scale.".into());
    }
    let bounds = times.iter().map(|&time| solution.bound_at(time)).collect::<Result<Vec<_>, _>>()?;
    let pixels = panels.inner.map(|length| (DENSITY * length).ceil() as usize);
    let fields: Vec<_> = times.iter().map(|&time| pixel_values(solution, time, ends, pixels)).collect();
    // A peak between the pixels counts for the scale too.
    let at_vertices =
        times.iter().flat_map(|&time| values_at(solution, time, mesh.vertices().par_iter().copied()));
    let range = value_range(
        fields.iter().flatten().copied().chain(at_vertices),
        bounds.iter().copied().fold(0.0, f64::max),
    );

    let ([width, height], top) = (panels.size(), panels.area(0, [0.0; 2]).top);
    let bar_height = (height - top).clamp(LEAST_BAR_HEIGHT, 400.0);
    let x = Axis::linear("x", padded(ends[0], panels.padding(0)), Room::Across(panels.outer()[0]));
    let y = Axis::linear("y", padded(ends[1], panels.padding(1)), Room::Up(panels.outer()[1]));
    let u = Axis::linear("u", range, Room::Up(bar_height));

    let used = flank(&y) + width + 2.0 * BAR + flank(&u);
    let mut scene = Scene::page(solution.problem().title(), LEAST_WIDTH.max(used + 2.0 * MARGIN));
    let origin =
        [(scene.size[0] - used) / 2.0 + flank(&y), scene.grow(height.max(top + bar_height) + FOOT) - 8.0];
    let frame = |index| Frame { area: panels.area(index, origin), x: &x, y: &y };
    for (index, values) in fields.iter().enumerate() {
        scene.shapes.push(Shape::Image(covered(&frame(index), ends), coloured(values, pixels, &u)));
        caption(&mut scene, frame(index).area, [numbers::time(times[index]), numbers::error(bounds[index])]);
    }
    draw_mesh(&mut scene, &frame(times.len()), mesh);
    for index in 0..=times.len() {
        let boundary = mesh.boundary().iter().map(|side| mesh.edges()[side.edge]);
        scene.lines(segments(&frame(index), mesh, boundary, [0.0; 2]), Pen::solid(BLACK, 0.9));
        frame(index).draw_axes(&mut scene, panels.is_outermost(index));
    }
    let bar_top = origin[1] + top + (height - top - bar_height).max(0.0) / 2.0;
    draw_bar(
        &mut scene,
        Area { left: origin[0] + width + BAR, top: bar_top, width: BAR, height: bar_height },
        range,
        &u,
    );
    Ok(scene.with_notes(&notes))
}

/// NaN stands for a point with no value.
fn values_at(solution: &Solution, time: f64, points: impl IndexedParallelIterator<Item = Point>) -> Vec<f64> {
    points.map(|point| solution.value(&point, time).unwrap_or(f64::NAN)).collect()
}

/// The values at the centres of the pixels, row by row from the top.
fn pixel_values(
    solution: &Solution,
    time: f64,
    [x, y]: [[f64; 2]; 2],
    [columns, rows]: [usize; 2],
) -> Vec<f64> {
    let centre = |from: f64, to: f64, index: usize, count: usize| {
        from + (to - from) * (index as f64 + 0.5) / count as f64
    };
    let point =
        |index| [centre(x[0], x[1], index % columns, columns), centre(y[1], y[0], index / columns, rows)];
    values_at(solution, time, (0..columns * rows).into_par_iter().map(point))
}

fn coloured(values: &[f64], size: [usize; 2], scale: &Axis) -> Pixmap {
    let mut image = raster::blank(size);
    for (pixel, &value) in
        image.data_mut().chunks_exact_mut(4).zip(values).filter(|(_, value)| !value.is_nan())
    {
        let [red, green, blue] = viridis(scale.fraction(value));
        pixel.copy_from_slice(&[red, green, blue, u8::MAX]);
    }
    image
}

/// The part of a frame that a box of the plane covers.
fn covered(frame: &Frame<'_>, [x, y]: [[f64; 2]; 2]) -> Area {
    let ([left, top], [right, bottom]) = (frame.place([x[0], y[1]]), frame.place([x[1], y[0]]));
    Area { left, top, width: right - left, height: bottom - top }
}

fn caption(scene: &mut Scene, area: Area, lines: [String; 2]) {
    for (line, rise) in lines.iter().zip([20.0, 6.0]) {
        scene.text(line, [area.left + area.width / 2.0, area.top - rise], Anchor::Middle, SMALL);
    }
}

/// The `edges` on the page, measured from `origin`.
fn segments(
    frame: &Frame<'_>,
    mesh: &Triangulation,
    edges: impl Iterator<Item = [usize; 2]>,
    origin: Point,
) -> Vec<Vec<Point>> {
    let place = |vertex: usize| {
        let [x, y] = frame.place(mesh.vertices()[vertex]);
        [x - origin[0], y - origin[1]]
    };
    edges.map(|ends| ends.map(place).into()).collect()
}

fn draw_mesh(scene: &mut Scene, frame: &Frame<'_>, mesh: &Triangulation) {
    let (area, edges, triangles) = (frame.area, mesh.edges(), mesh.triangles().len());
    // The lines thin out with the cells, so that a fine mesh does not turn black.
    let cell = (area.width * area.height / triangles as f64).sqrt();
    let pen = Pen::solid([50; 3], (0.09 * cell).clamp(0.03, 0.5));
    if edges.len() <= MAX_VECTOR_EDGES {
        scene.lines(segments(frame, mesh, edges.iter().copied(), [0.0; 2]), pen);
    } else {
        let mut image = raster::canvas([area.width, area.height]);
        for edges in edges.chunks(MAX_VECTOR_EDGES) {
            raster::stroke(
                &mut image,
                &segments(frame, mesh, edges.iter().copied(), [area.left, area.top]),
                pen,
            );
        }
        scene.shapes.push(Shape::Image(area, image));
    }
    caption(
        scene,
        area,
        ["mesh".into(), format!("{triangles} triangle{}", if triangles == 1 { "" } else { "s" })],
    );
}

fn draw_bar(scene: &mut Scene, area: Area, [low, high]: [f64; 2], scale: &Axis) {
    let values: Vec<f64> = (0..256).map(|row| high + (low - high) * (f64::from(row) + 0.5) / 256.0).collect();
    scene.shapes.push(Shape::Image(area, coloured(&values, [1, values.len()], scale)));
    draw_scale(scene, scale, area);
}
