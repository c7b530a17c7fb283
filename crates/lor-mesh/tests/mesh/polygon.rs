use std::f64::consts::TAU;

use lor_mesh::{MeshError, Meshing, Polygon, Triangulation};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::{area, assert_close, least_angle, part_lengths, trials};

type Ring = Vec<[f64; 2]>;

/// A star-shaped ring round (3, −2), in either orientation.
fn star(rng: &mut ChaCha8Rng, radii: std::ops::Range<f64>, scale: f64) -> Ring {
    let (count, turn) = (rng.random_range(6..14), if rng.random() { TAU } else { -TAU });
    let point = |i: i32| {
        let angle = turn * (f64::from(i) + rng.random_range(0.0..0.8)) / f64::from(count);
        let radius = rng.random_range(radii.clone());
        [scale * (3.0 + radius * angle.cos()), scale * (radius * angle.sin() - 2.0)]
    };
    (0..count).map(point).collect()
}

fn sides(ring: &Ring) -> impl Iterator<Item = (&[f64; 2], &[f64; 2])> {
    ring.iter().zip(ring.iter().cycle().skip(1))
}

fn assert_meshes(mesh: &Triangulation, outline: &Ring, holes: &[Ring]) {
    let enclosed = |ring| sides(ring).map(|(a, b)| 0.5 * (a[0] - b[0]) * (a[1] + b[1])).sum::<f64>().abs();
    let lengths = |ring| sides(ring).map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]));
    assert_close(&[area(mesh)], &[enclosed(outline) - holes.iter().map(enclosed).sum::<f64>()], 1e-12);
    let expected: Vec<f64> = lengths(outline).chain(holes.iter().map(|hole| lengths(hole).sum())).collect();
    assert_close(&part_lengths(mesh), &expected, 1e-12);
}

fn assert_follows(mesh: &Triangulation, lines: [&[f64]; 2], slack: f64) {
    for corners in (0..mesh.triangles().len()).map(|triangle| mesh.corners(triangle)) {
        for (axis, line) in (0..2).flat_map(|axis| lines[axis].iter().map(move |line| (axis, line))) {
            let beyond = |sign: f64| corners.iter().any(|corner| sign * (corner[axis] - line) > slack);
            assert!(!(beyond(1.0) && beyond(-1.0)), "{corners:?} straddles {line}");
        }
    }
}

#[test]
fn random_polygons_are_meshed_exactly_at_any_scale() {
    for mut rng in trials(60) {
        let scale = 10f64.powi(rng.random_range(-60..60));
        let (outline, holes) = (star(&mut rng, 0.5..1.0, scale), vec![star(&mut rng, 0.1..0.25, scale)]);
        let polygon = Polygon::new(outline.clone(), holes.clone()).unwrap();
        let coarse = polygon.triangulate(&Meshing::new()).unwrap();
        assert_meshes(&coarse, &outline, &holes);
        assert!(coarse.triangles().len() < 600 && least_angle(&coarse) > 3.0);

        let xs = [scale * rng.random_range(2.0..4.0), outline[0][0]];
        let ys = [scale * rng.random_range(-3.0..-1.0), holes[0][1][1]];
        let fine = polygon.triangulate(&Meshing::new().lines(&xs, &ys).cells(8)).unwrap();
        assert_meshes(&fine, &outline, &holes);
        assert_follows(&fine, [&xs, &ys], 0.0);
        assert!((0..fine.triangles().len()).all(|t| fine.area(t) <= 0.5 * (0.25 * scale).powi(2)));
    }
}

#[test]
fn lines_may_run_along_sides_and_meet_on_them() {
    let l_shape = vec![[-1.0, -1.0], [0.0, -1.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [-1.0, 1.0]];
    let wedge = vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let (xs, ys) = ([0.0, 0.3, 0.5, 0.1 + 0.2, 7.0, f64::NAN], [0.0, 1e-17, 0.5, 0.7]);
    for outline in [l_shape, wedge] {
        let polygon = Polygon::new(outline.clone(), vec![]).unwrap();
        let mesh = polygon.triangulate(&Meshing::new().lines(&xs, &ys)).unwrap();
        assert_meshes(&mesh, &outline, &[]);
        assert_follows(&mesh, [&xs, &ys], 1e-15);
        assert!(least_angle(&mesh) > 25.0);
    }
}

#[test]
fn rectangles_follow_lines_with_their_own_part_numbers() {
    let rectangle = Polygon::rectangle([0.0, 2.0], [0.0, 1.0]).unwrap();
    for (line, most) in [(0.6, 8), (0.01, 1500)] {
        let mesh = rectangle.triangulate(&Meshing::new().lines(&[line], &[])).unwrap();
        assert_follows(&mesh, [&[line], &[]], 0.0);
        assert_close(&part_lengths(&mesh), &[1.0, 1.0, 2.0, 2.0], 1e-13);
        assert_eq!(mesh.boundary_groups()[3].name(), Some("top"));
        assert!(mesh.triangles().len() <= most && least_angle(&mesh) > 20.0);
        let left = mesh.boundary().iter().find(|entry| entry.part == 0).unwrap();
        assert_eq!(mesh.vertices()[mesh.edges()[left.edge][0]][0], 0.0);
    }
    assert_eq!(rectangle.triangulate(&Meshing::new().cells(7)).unwrap().triangles().len(), 98);
}

#[test]
fn doubling_the_cells_refines_the_same_mesh() {
    let polygon = Polygon::new(vec![[0.0, 0.0], [2.0, 0.1], [1.3, 1.0], [0.2, 0.8]], vec![]).unwrap();
    let [coarse, fine] = [10, 20].map(|cells| polygon.triangulate(&Meshing::new().cells(cells)).unwrap());
    assert!(coarse.vertices().iter().all(|vertex| fine.vertices().contains(vertex)));
    assert_close(&[fine.triangles().len() as f64], &[4.0 * coarse.triangles().len() as f64], 0.1);
}

#[test]
fn needles_and_slivers_get_a_mesh_of_bounded_size() {
    for width in [1e-2, 1e-5, 1e-10] {
        let needle = vec![[0.0, 0.0], [1.0, 0.0], [0.7, width]];
        let sliver = vec![[0.0, 0.0], [1.0, 0.0], [1.0, width], [0.0, width]];
        for outline in [needle, sliver] {
            let mesh = Polygon::new(outline.clone(), vec![]).unwrap().triangulate(&Meshing::new()).unwrap();
            assert_meshes(&mesh, &outline, &[]);
            assert!(mesh.triangles().len() < 10_000);
        }
    }
}

#[test]
fn faults_are_named_with_their_place() {
    let square = |low: f64, high: f64| vec![[low, low], [high, low], [high, high], [low, high]];
    let outline = || square(0.0, 9.0);
    let cases = [
        (vec![[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]], vec![], "crosses itself at (0.5, 0.5)"),
        (vec![[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]], vec![], "touches itself at (1, 0)"),
        (
            vec![[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [0.0, 1.0]],
            vec![],
            "points 2 and 3 of the polygon are both (1, 0)",
        ),
        (vec![[0.0, 0.0], [1.0, 0.0]], vec![], "at least 3 points"),
        (vec![[0.0, 0.0], [1.0, 0.0], [0.0, f64::NAN]], vec![], "must be finite"),
        (outline(), vec![square(10.0, 11.0)], "hole 1, which starts at (10, 10), lies outside"),
        (outline(), vec![square(-1.0, 10.0)], "lies outside"),
        (outline(), vec![square(8.0, 11.0)], "hole 1 crosses the polygon"),
        (outline(), vec![square(1.0, 5.0), square(2.0, 3.0)], "inside hole 1"),
        (outline(), vec![square(1.0, 5.0), square(4.0, 6.0)], "hole 2 crosses hole 1"),
        (outline(), vec![square(1.0, 5.0), square(5.0, 6.0)], "hole 2 touches hole 1 at (5, 5)"),
        (outline(), vec![vec![]], "hole 1 needs"),
    ];
    for (outline, holes, expected) in cases {
        let message = Polygon::new(outline, holes).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert!(matches!(Polygon::new(vec![[0.0; 2]; 20_001], vec![]), Err(MeshError::Limit { .. })));
}
