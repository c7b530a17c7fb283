//! A scene as SVG. Text stays text, so that it can be searched and edited.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::scene::{Anchor, Area, Colour, DASHES, Pen, Point, Scene, Shape, Text};
use super::{font, raster};

pub(super) fn write(scene: &Scene) -> String {
    let [width, height] = scene.size.map(f64::ceil);
    let title = scene.title.as_ref().map(|title| format!("<title>{}</title>\n", escaped(title)));
    let shapes: String = scene.shapes.iter().map(|shape| element(shape) + "\n").collect();
    format!(
        r##"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{}" stroke-linecap="round" stroke-linejoin="round">
{}<rect width="{width}" height="{height}" fill="#ffffff"/>
{shapes}</svg>
"##,
        font::FAMILY,
        title.unwrap_or_default(),
    )
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Lines(lines, Pen { colour, width, dashed }) => {
            let data: String = lines.iter().map(|line| path(line)).collect();
            let dashes = if *dashed {
                format!(r#" stroke-dasharray="{} {}""#, DASHES[0], DASHES[1])
            } else {
                "".into()
            };
            format!(
                r#"<path d="{data}" fill="none" stroke="{}" stroke-width="{width:.2}"{dashes}/>"#,
                hex(*colour)
            )
        }
        Shape::Polygon { corners, colour, opacity } => {
            format!(r#"<path d="{}Z" fill="{}" fill-opacity="{opacity}"/>"#, path(corners), hex(*colour))
        }
        Shape::Text(Text { content, at: [x, y], anchor, size, turned }) => {
            let anchor = match anchor {
                Anchor::Start => "start",
                Anchor::Middle => "middle",
                Anchor::End => "end",
            };
            let turn = if *turned { format!(r#" transform="rotate(-90 {x:.2} {y:.2})""#) } else { "".into() };
            let content = escaped(content);
            format!(
                r#"<text x="{x:.2}" y="{y:.2}" font-size="{size}" text-anchor="{anchor}"{turn}>{content}</text>"#
            )
        }
        Shape::Image(Area { left, top, width, height }, pixels) => format!(
            r#"<image x="{left:.2}" y="{top:.2}" width="{width:.2}" height="{height:.2}" preserveAspectRatio="none" xlink:href="data:image/png;base64,{}"/>"#,
            BASE64_STANDARD.encode(raster::encode(pixels))
        ),
    }
}

fn path(points: &[Point]) -> String {
    let step =
        |(index, [x, y]): (usize, &Point)| format!("{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' });
    points.iter().enumerate().map(step).collect()
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Control characters, which XML cannot hold, were removed when the text was laid out.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
