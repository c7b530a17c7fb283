//! What all pictures share: a title above, notes below, and frames with axes.

use super::axis::Axis;
use super::font;
use super::scene::{Anchor, Area, BLACK, Pen, Point, Scene};

/// The size of tick labels, legends and notes.
pub(super) const SMALL: f64 = 12.0;
/// The size of titles and axis labels.
pub(super) const LARGE: f64 = 14.0;
pub(super) const MARGIN: f64 = 12.0;
pub(super) const WIDTH: f64 = 720.0;
/// The height of the ticks and labels below a frame.
pub(super) const FOOT: f64 = 42.0;

const TICK: f64 = 4.0;
const RULE: Pen = Pen::solid(BLACK, 0.8);
const GRID: Pen = Pen::solid([228; 3], 0.6);

impl Scene {
    /// A page that holds only its title. It grows downwards.
    pub(super) fn page(title: Option<&str>, width: f64) -> Self {
        let lines = font::wrap(title.unwrap_or_default(), LARGE, width - 4.0 * MARGIN, 3);
        let title = (!lines.is_empty()).then(|| lines.join(" "));
        let mut scene = Self { title, size: [width, MARGIN], shapes: Vec::new() };
        for line in lines {
            let top = scene.grow(1.35 * LARGE);
            scene.text(&line, [width / 2.0, top + LARGE], Anchor::Middle, LARGE);
        }
        scene.grow(8.0);
        scene
    }

    /// Adds a strip at the bottom, and returns where it starts.
    pub(super) fn grow(&mut self, height: f64) -> f64 {
        let top = self.size[1];
        self.size[1] += height;
        top
    }

    /// Ends the page with a paragraph.
    pub(super) fn with_notes(mut self, notes: &[String]) -> Self {
        self.grow(4.0);
        for line in font::wrap(&notes.join(" "), SMALL - 1.0, self.size[0] - 3.0 * MARGIN, 8) {
            let top = self.grow(1.25 * SMALL);
            self.text(&line, [MARGIN, top + SMALL], Anchor::Start, SMALL - 1.0);
        }
        self.grow(MARGIN);
        self
    }
}

/// A rectangle of the page with its axes.
pub(super) struct Frame<'a> {
    pub(super) area: Area,
    pub(super) x: &'a Axis,
    pub(super) y: &'a Axis,
}

/// The width of the ticks and labels beside an upright axis.
pub(super) fn flank(axis: &Axis) -> f64 {
    axis.tick_width() + 2.0 * TICK + 1.6 * LARGE
}

impl Frame<'_> {
    pub(super) fn place(&self, [x, y]: Point) -> Point {
        let area = self.area;
        [area.left + area.width * self.x.fraction(x), area.bottom() - area.height * self.y.fraction(y)]
    }

    /// The grid, and both axes with their labels.
    pub(super) fn draw_chart(&self, scene: &mut Scene) {
        let area = self.area;
        let upright = self.x.ticks.iter().map(|tick| self.place([tick.0, 0.0])[0]);
        let level = self.y.ticks.iter().map(|tick| self.place([0.0, tick.0])[1]);
        let upright = upright.map(|x| vec![[x, area.top], [x, area.bottom()]]);
        scene.lines(upright.chain(level.map(|y| vec![[area.left, y], [area.right(), y]])).collect(), GRID);
        self.draw_axes(scene, [true, true]);
    }

    /// The edge and the ticks, and the labels of those axes that are `labelled`.
    pub(super) fn draw_axes(&self, scene: &mut Scene, labelled: [bool; 2]) {
        let area = self.area;
        let below = |(value, length)| {
            let x = self.place([value, 0.0])[0];
            vec![[x, area.bottom()], [x, area.bottom() + length]]
        };
        scene.lines(marks(self.x).map(below).chain([area.outline()]).collect(), RULE);
        if labelled[0] {
            for (value, label) in &self.x.ticks {
                let at = [self.place([*value, 0.0])[0], area.bottom() + TICK + SMALL + 2.0];
                scene.text(label, at, Anchor::Middle, SMALL);
            }
            let at = [area.left + area.width / 2.0, area.bottom() + FOOT - 5.0];
            scene.text(&self.x.label, at, Anchor::Middle, LARGE);
        }
        draw_upright_axis(scene, self.y, area, Side::Left, labelled[1]);
    }
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

/// The edge of a colour bar, and its axis on the right.
pub(super) fn draw_scale(scene: &mut Scene, axis: &Axis, area: Area) {
    scene.lines(vec![area.outline()], RULE);
    draw_upright_axis(scene, axis, area, Side::Right, true);
}

fn draw_upright_axis(scene: &mut Scene, axis: &Axis, area: Area, side: Side, labelled: bool) {
    let (edge, outward, anchor, baseline) = match side {
        Side::Left => (area.left, -1.0, Anchor::End, area.left - flank(axis) + 0.85 * LARGE),
        Side::Right => (area.right(), 1.0, Anchor::Start, area.right() + flank(axis) - 0.3 * LARGE),
    };
    let height = |value| area.bottom() - area.height * axis.fraction(value);
    let mark =
        |(value, length): (f64, f64)| vec![[edge, height(value)], [edge + outward * length, height(value)]];
    scene.lines(marks(axis).map(mark).collect(), RULE);
    if labelled {
        for (value, label) in &axis.ticks {
            scene.text(label, [edge + outward * 2.0 * TICK, height(*value) + 0.36 * SMALL], anchor, SMALL);
        }
        scene.turned_text(&axis.label, [baseline, area.top + area.height / 2.0], LARGE);
    }
}

/// The value and the length of every tick.
fn marks(axis: &Axis) -> impl Iterator<Item = (f64, f64)> {
    let minor = axis.minor_ticks.iter().map(|&value| (value, TICK / 2.0));
    axis.ticks.iter().map(|tick| (tick.0, TICK)).chain(minor)
}
