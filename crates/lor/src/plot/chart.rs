//! Curves in one frame, with a legend beside it where it covers nothing.

use std::f64::consts::TAU;

use super::axis::{Axis, Room};
use super::font;
use super::page::{FOOT, Frame, MARGIN, SMALL, WIDTH, flank};
use super::scene::{Anchor, Area, Colour, Pen, Point, Scene, WHITE};

const LINE_HEIGHT: f64 = 1.25 * SMALL;
const ENTRY_GAP: f64 = 7.0;
/// The length of the piece of curve in a legend, and the width that it takes with its gaps.
const KEY: [f64; 2] = [28.0, 50.0];
const BAND_OPACITY: f32 = 0.25;

/// How a curve is drawn.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) colour: Colour,
    /// A dashed line with open markers.
    pub(super) dashed: bool,
    /// The number of the marker's shape.
    pub(super) marker: Option<usize>,
}

pub(super) struct Curve {
    pub(super) style: Style,
    pub(super) points: Vec<Point>,
    /// How far a band reaches above and below.
    pub(super) band: f64,
}

pub(super) struct Chart<'a> {
    pub(super) title: Option<&'a str>,
    pub(super) curves: Vec<Curve>,
    /// Each style with its lines of text.
    pub(super) legend: Vec<(Style, Vec<String>)>,
    /// The least height of the frame.
    pub(super) height: f64,
}

impl Chart<'_> {
    /// Draws the chart with the axes that `x` and `y` make for the room that there is.
    pub(super) fn draw(&self, x: impl FnOnce(Room) -> Axis, y: impl FnOnce(Room) -> Axis) -> Scene {
        let texts = || self.legend.iter().flat_map(|(_, lines)| lines);
        let legend_width = KEY[1] + texts().map(|text| font::width(text, SMALL)).fold(0.0, f64::max);
        let legend_height = texts().count() as f64 * LINE_HEIGHT + self.legend.len() as f64 * ENTRY_GAP;
        let height = self.height.max(legend_height);

        let mut scene = Scene::page(self.title, WIDTH);
        let y = y(Room::Up(height));
        let left = MARGIN + flank(&y);
        let width = WIDTH - left - legend_width - MARGIN;
        let area = Area { left, top: scene.grow(height + FOOT), width, height };
        let frame = Frame { area, x: &x(Room::Across(width)), y: &y };
        frame.draw_chart(&mut scene);
        self.curves.iter().for_each(|curve| curve.draw_band(&mut scene, &frame));
        for Curve { style, points, .. } in &self.curves {
            let line: Vec<Point> = points.iter().map(|&point| frame.place(point)).collect();
            style.draw(&mut scene, &line, &line);
        }
        self.draw_legend(&mut scene, [area.right(), area.top]);
        scene
    }

    fn draw_legend(&self, scene: &mut Scene, [left, mut top]: Point) {
        for (style, lines) in &self.legend {
            let key = |fraction: f64| [left + 14.0 + fraction * KEY[0], top + 0.64 * SMALL];
            style.draw(scene, &[key(0.0), key(1.0)], &[key(0.5)]);
            for line in lines {
                scene.text(line, [left + KEY[1], top + SMALL], Anchor::Start, SMALL);
                top += LINE_HEIGHT;
            }
            top += ENTRY_GAP;
        }
    }
}

impl Curve {
    fn draw_band(&self, scene: &mut Scene, frame: &Frame<'_>) {
        if self.band > 0.0 {
            let edge = |shift: f64| self.points.iter().map(move |&[x, y]| frame.place([x, y + shift]));
            scene.polygon(
                edge(self.band).chain(edge(-self.band).rev()).collect(),
                self.style.colour,
                BAND_OPACITY,
            );
        }
    }
}

impl Style {
    fn draw(self, scene: &mut Scene, line: &[Point], markers: &[Point]) {
        let Self { colour, dashed, marker } = self;
        scene.lines(vec![line.into()], Pen { colour, width: 1.5, dashed });
        for outline in markers.iter().filter_map(|&centre| Some(marker_outline(marker?, centre))) {
            scene.polygon(outline.clone(), if dashed { WHITE } else { colour }, 1.0);
            scene.lines(vec![outline], Pen::solid(colour, 1.0));
        }
    }
}

/// A circle, a square, a diamond, a star, or a triangle that points one of four ways.
fn marker_outline(shape: usize, [x, y]: Point) -> Vec<Point> {
    // The corners, the turn to the first of them, and the radii of the even and the odd ones.
    const SHAPES: [(u32, f64, [f64; 2]); 8] = [
        (16, 0.0, [3.2; 2]),
        (4, 0.125, [4.0; 2]),
        (3, 0.0, [4.2; 2]),
        (4, 0.0, [4.0; 2]),
        (3, 0.5, [4.2; 2]),
        (10, 0.0, [4.6, 2.1]),
        (3, 0.25, [4.2; 2]),
        (3, 0.75, [4.2; 2]),
    ];
    let (corners, turn, radii) = SHAPES[shape % SHAPES.len()];
    let corner = |index: u32| {
        let (sine, cosine) = (TAU * (turn + f64::from(index) / f64::from(corners))).sin_cos();
        let radius = radii[index as usize % 2];
        [x + radius * sine, y - radius * cosine]
    };
    (0..=corners).map(corner).collect()
}
