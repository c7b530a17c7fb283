use super::scene::{Anchor, Area, Shape, Text, viridis};
use super::*;
use crate::{Adaptive, FixedSteps, Method, Problem, ProblemFile, Scheme};

const SQUARE: &str = "rectangle = { x = [0, 1], y = [0, 1] }";

/// A steady state `u`, which must be linear.
fn steady(title: &str, domain: &str, u: &str) -> Problem {
    let text = format!(
        "title = '{title}'\ndomain = {{ {domain} }}\nequation.initial = '{u}'\nboundary.all.value = '{u}'\ntime.end = 1"
    );
    ProblemFile::parse(&text).unwrap().problem().unwrap()
}

fn picture(problem: &Problem, times: &[f64]) -> Picture {
    Picture::of_solution(&Adaptive::new().times(times).solve(problem).unwrap(), times).unwrap()
}

fn texts(picture: &Picture) -> Vec<&Text> {
    picture
        .0
        .shapes
        .iter()
        .filter_map(|shape| if let Shape::Text(text) = shape { Some(text) } else { None })
        .collect()
}

fn says(picture: &Picture, words: &str) -> bool {
    texts(picture).iter().map(|text| text.content.as_str()).collect::<Vec<_>>().join(" ").contains(words)
}

fn ink(text: &Text) -> Area {
    let (length, rise, [x, y]) = (font::width(&text.content, text.size), 0.75 * text.size, text.at);
    let before = match text.anchor {
        Anchor::Start => 0.0,
        Anchor::Middle => length / 2.0,
        Anchor::End => length,
    };
    match text.turned {
        true => Area { left: x - rise, top: y - before, width: rise, height: length },
        false => Area { left: x - before, top: y - rise, width: length, height: rise },
    }
}

/// Every text is on the page, and covers no other text, no image and no corner of a line.
fn assert_legible(picture: &Picture) {
    let meet = |a: Area, b: Area| {
        a.left < b.right() && b.left < a.right() && a.top < b.bottom() && b.top < a.bottom()
    };
    let dot = |&[left, top]: &[f64; 2]| Area { left, top, width: 0.0, height: 0.0 };
    let areas = picture.0.shapes.iter().flat_map(|shape| match shape {
        Shape::Text(text) => vec![ink(text)],
        Shape::Image(area, _) => vec![*area],
        Shape::Lines(lines, _) => lines.iter().flatten().map(dot).collect(),
        Shape::Polygon { corners, .. } => corners.iter().map(dot).collect(),
    });
    let (areas, [width, height]): (Vec<Area>, _) = (areas.collect(), picture.0.size);
    assert!(
        areas.iter().all(|a| a.left >= 0.0 && a.top >= 0.0 && a.right() <= width && a.bottom() <= height)
    );
    for text in texts(picture) {
        assert_eq!(areas.iter().filter(|&&area| meet(area, ink(text))).count(), 1, "{}", text.content);
    }
}

#[test]
fn profiles_are_legible_at_any_scale_and_offset() {
    let long = "a very long title ".repeat(40);
    let times: Vec<f64> = (0..=30).map(|index| f64::from(index) / 30.0).collect();
    for (domain, u, label) in [
        ("interval = [0, 1]", "0", "−1.0"),
        ("interval = [0, 1]", "20", "22.0"),
        ("interval = [-3e-9, 1e-9]", "-1e20*x", "x / 10⁻⁹"),
        ("interval = [1e6, 1000001]", "x", "x − 10⁶"),
    ] {
        let picture = picture(&steady(&long, domain, u), &times);
        assert_legible(&picture);
        assert!(
            [label, "11 of 31 times", "t = 0 ", "t = 1 ", "…"].iter().all(|words| says(&picture, words)),
            "{u}"
        );
    }
}

#[test]
fn fields_are_legible_in_any_shape() {
    for (x, y, times) in
        [("0, 1", "0, 1", 1), ("0, 100", "0, 1", 4), ("-1e-4, 0", "0, 2e-3", 11), ("5e5, 500003", "0, 1", 2)]
    {
        let problem = steady("A title", &format!("rectangle = {{ x = [{x}], y = [{y}] }}"), "7");
        let times: Vec<f64> = (1..=times).map(|index| f64::from(index) / 16.0).collect();
        let picture = picture(&problem, &times);
        assert_legible(&picture);
        assert_eq!(says(&picture, "not to the same scale"), x == "0, 100");
    }
}

#[test]
fn a_field_has_the_colours_of_its_values_and_leaves_holes_white() {
    let domain = "polygon = [[0, 0], [2, 0], [2, 1], [0, 1]], holes = [[[0.2, 0.6], [0.4, 0.6], [0.4, 0.8], [0.2, 0.8]]]";
    let picture = picture(&steady("", domain, "x + 2*y"), &[]);
    let Some(Shape::Image(area, _)) = picture.0.shapes.first() else { panic!("the field is drawn first") };
    assert!((area.width / area.height - 2.0).abs() < 1e-9);
    let pixels = tiny_skia::Pixmap::decode_png(&picture.png()).unwrap();
    let scale = f64::from(pixels.width()) / picture.0.size[0];
    for ([x, y], expected) in
        [([0.5, 0.25], viridis(0.25)), ([1.8, 0.6], viridis(0.75)), ([0.3, 0.7], [255; 3])]
    {
        let [column, row] =
            [area.left + area.width * x / 2.0, area.bottom() - area.height * y].map(|at| (scale * at) as u32);
        let pixel = pixels.pixel(column, row).unwrap();
        let colour = [pixel.red(), pixel.green(), pixel.blue()];
        assert!(colour.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 4), "{colour:?} at {x}, {y}");
    }
}

#[test]
fn a_fine_mesh_keeps_the_svg_small() {
    let solution = FixedSteps::new(1).cells(96).solve(&steady("", SQUARE, "x"), &Method::Euler).unwrap();
    let svg = Picture::of_solution(&solution, &[]).unwrap().svg();
    assert!(svg.contains("18432 triangles") && svg.len() < 500_000, "{}", svg.len());
}

#[test]
fn a_png_shows_the_title_with_no_installed_font() {
    let picture = picture(&steady("MMMM", "interval = [0, 1]", "x"), &[]);
    let (pixels, title) = (raster::paint(&picture.0), ink(texts(&picture)[0]));
    let scale = f64::from(pixels.width()) / picture.0.size[0];
    let row = (scale * (title.top + title.height / 2.0)) as u32;
    let dark: Vec<u32> =
        (0..pixels.width()).filter(|&column| pixels.pixel(column, row).unwrap().red() < 128).collect();
    assert!(
        dark.len() > 20
            && dark.iter().all(|&column| (title.left..title.right()).contains(&(f64::from(column) / scale)))
    );
}

#[test]
fn studies_are_legible_even_with_no_error() {
    let schemes: Vec<&dyn Scheme> = Method::PAPER.iter().map(|method| method as _).collect();
    let paper = crate::Example::named("paper").unwrap().problem().unwrap();
    for (problem, steps) in [
        (&paper, &[8, 9, 10, 64][..]),
        (&paper, &[4]),
        (&paper, &[]),
        (&steady("", "interval = [0, 1]", "0"), &[4, 8]),
    ] {
        let runs: Vec<_> = steps.iter().map(|&steps| FixedSteps::new(steps)).collect();
        let picture = Picture::of_study(&Study::run(problem, &schemes, &runs).unwrap());
        assert_legible(&picture);
        assert_eq!(
            (says(&picture, "sdirk"), says(&picture, "left out")),
            (!steps.is_empty(), steps.len() == 2)
        );
    }
}
