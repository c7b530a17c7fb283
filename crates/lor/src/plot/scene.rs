//! What a picture is made of, whatever its format. Lengths are CSS pixels, from the top left.

use tiny_skia::Pixmap;

pub(super) type Point = [f64; 2];
/// Red, green and blue.
pub(super) type Colour = [u8; 3];

pub(super) const BLACK: Colour = [0; 3];
pub(super) const WHITE: Colour = [255; 3];
/// The lengths of a dash and of the gap after it.
pub(super) const DASHES: [f32; 2] = [5.0, 4.0];

#[derive(Clone)]
pub(super) struct Scene {
    pub(super) title: Option<String>,
    pub(super) size: [f64; 2],
    /// From back to front.
    pub(super) shapes: Vec<Shape>,
}

#[derive(Clone)]
pub(super) enum Shape {
    Lines(Vec<Vec<Point>>, Pen),
    Polygon { corners: Vec<Point>, colour: Colour, opacity: f32 },
    Text(Text),
    Image(Area, Pixmap),
}

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub(super) colour: Colour,
    pub(super) width: f64,
    pub(super) dashed: bool,
}

impl Pen {
    pub(super) const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashed: false }
    }
}

#[derive(Clone)]
pub(super) struct Text {
    pub(super) content: String,
    /// A point of the baseline.
    pub(super) at: Point,
    pub(super) anchor: Anchor,
    pub(super) size: f64,
    /// Reads from bottom to top.
    pub(super) turned: bool,
}

/// The part of a text that lies at its position.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Area {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Area {
    pub(super) fn right(&self) -> f64 {
        self.left + self.width
    }

    pub(super) fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// A closed line along the edge.
    pub(super) fn outline(&self) -> Vec<Point> {
        let (left, top, right, bottom) = (self.left, self.top, self.right(), self.bottom());
        vec![[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]
    }
}

impl Scene {
    pub(super) fn lines(&mut self, lines: Vec<Vec<Point>>, pen: Pen) {
        self.shapes.push(Shape::Lines(lines, pen));
    }

    pub(super) fn polygon(&mut self, corners: Vec<Point>, colour: Colour, opacity: f32) {
        self.shapes.push(Shape::Polygon { corners, colour, opacity });
    }

    pub(super) fn text(&mut self, content: &str, at: Point, anchor: Anchor, size: f64) {
        self.shapes.push(Shape::Text(Text { content: content.into(), at, anchor, size, turned: false }));
    }

    /// Text that runs upwards. A single letter stays upright, since a turned u reads as n.
    pub(super) fn turned_text(&mut self, content: &str, at: Point, size: f64) {
        let anchor = Anchor::Middle;
        if content.chars().count() == 1 {
            return self.text(content, [at[0] - size / 4.0, at[1] + size / 4.0], anchor, size);
        }
        self.shapes.push(Shape::Text(Text { content: content.into(), at, anchor, size, turned: true }));
    }
}

/// The colour at a `fraction` of viridis, the perceptually uniform map of Smith and van der Walt.
pub(super) fn viridis(fraction: f64) -> Colour {
    colorous::VIRIDIS.eval_continuous(fraction).as_array()
}
