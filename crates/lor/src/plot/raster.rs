//! A scene as pixels.

use tiny_skia::{
    Color, FillRule, FilterQuality, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint, Stroke,
    StrokeDash, Transform,
};

use super::font;
use super::scene::{Anchor, BLACK, Colour, DASHES, Pen, Point, Scene, Shape, Text};

/// Pixels to one length of a scene: 300 dpi at a width of about 15 cm.
const RESOLUTION: f32 = 2.5;
const TO_PIXELS: Transform = Transform { sx: RESOLUTION, kx: 0.0, ky: 0.0, sy: RESOLUTION, tx: 0.0, ty: 0.0 };

pub(super) fn paint(scene: &Scene) -> Pixmap {
    let mut pixels = canvas(scene.size);
    pixels.fill(Color::WHITE);
    for shape in &scene.shapes {
        match shape {
            Shape::Lines(lines, pen) => stroke(&mut pixels, lines, *pen),
            Shape::Polygon { corners, colour, opacity } => {
                fill(&mut pixels, path([corners]), &ink(*colour, *opacity), TO_PIXELS);
            }
            Shape::Text(text) => write(&mut pixels, text),
            Shape::Image(area, image) => {
                let placed = TO_PIXELS.pre_translate(area.left as f32, area.top as f32).pre_scale(
                    area.width as f32 / image.width() as f32,
                    area.height as f32 / image.height() as f32,
                );
                let smooth = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
                pixels.draw_pixmap(0, 0, image.as_ref(), &smooth, placed, None);
            }
        }
    }
    pixels
}

pub(super) fn encode(pixels: &Pixmap) -> Vec<u8> {
    pixels.encode_png().expect("an image that is not empty can be encoded in memory")
}

/// A transparent image of so many columns and rows.
pub(super) fn blank([columns, rows]: [usize; 2]) -> Pixmap {
    Pixmap::new(columns.max(1) as u32, rows.max(1) as u32).expect("layouts are a few thousand pixels at most")
}

/// A transparent image that covers a scene of this size.
pub(super) fn canvas(size: [f64; 2]) -> Pixmap {
    blank(size.map(|length| (length * f64::from(RESOLUTION)).round() as usize))
}

pub(super) fn stroke(pixels: &mut Pixmap, lines: &[Vec<Point>], pen: Pen) {
    let style = Stroke {
        width: pen.width as f32,
        line_cap: LineCap::Round,
        line_join: LineJoin::Round,
        dash: StrokeDash::new(DASHES.into(), 0.0).filter(|_| pen.dashed),
        ..Stroke::default()
    };
    // Filling one path of many crossing lines takes more than linear time.
    for path in lines.chunks(64).filter_map(path) {
        pixels.stroke_path(&path, &ink(pen.colour, 1.0), &style, TO_PIXELS, None);
    }
}

fn fill(pixels: &mut Pixmap, path: Option<Path>, ink: &Paint<'_>, transform: Transform) {
    if let Some(path) = path {
        pixels.fill_path(&path, ink, FillRule::Winding, transform, None);
    }
}

fn ink([red, green, blue]: Colour, opacity: f32) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (255.0 * opacity) as u8);
    paint
}

fn path<'a>(lines: impl IntoIterator<Item = &'a Vec<Point>>) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for (index, &[x, y]) in lines.into_iter().flat_map(|line| line.iter().enumerate()) {
        let step = if index == 0 { PathBuilder::move_to } else { PathBuilder::line_to };
        step(&mut builder, x as f32, y as f32);
    }
    builder.finish()
}

fn write(pixels: &mut Pixmap, text: &Text) {
    let (unit, width) = (font::unit(text.size), font::width(&text.content, text.size));
    let mut cursor = match text.anchor {
        Anchor::Start => 0.0,
        Anchor::Middle => -width / 2.0,
        Anchor::End => -width,
    };
    let origin = TO_PIXELS.pre_translate(text.at[0] as f32, text.at[1] as f32);
    let baseline = origin.pre_rotate(if text.turned { -90.0 } else { 0.0 });
    for character in text.content.chars() {
        let mut glyph = Glyph(PathBuilder::new());
        font::outline(character, &mut glyph);
        let placed = baseline.pre_translate(cursor as f32, 0.0).pre_scale(unit as f32, -unit as f32);
        fill(pixels, glyph.0.finish(), &ink(BLACK, 1.0), placed);
        cursor += unit * font::advance(character);
    }
}

struct Glyph(PathBuilder);

impl ttf_parser::OutlineBuilder for Glyph {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
