use lor_mesh::{MeshError, Triangulation};
use rand::RngExt;

use crate::{area, assert_close, least_angle, part_lengths, trials};

fn kite() -> Triangulation {
    let vertices = [[0.1, 0.2], [1.3, 0.1], [1.7, 1.1], [0.3, 0.9], [0.9, 0.6]];
    Triangulation::new(&vertices, &[[0, 1, 4], [2, 1, 4], [2, 3, 4], [0, 3, 4]]).unwrap()
}

#[test]
fn a_rectangle_has_its_four_sides_in_order() {
    let mesh = Triangulation::rectangle([1.0, 4.0], [0.0, 2.0], [3, 4]).unwrap();
    assert_eq!((mesh.vertices().len(), mesh.edges().len(), mesh.triangles().len()), (20, 43, 24));
    assert_eq!(part_lengths(&mesh), [2.0, 2.0, 3.0, 3.0]);
    for entry in mesh.boundary() {
        let (axis, value) = [(0, 1.0), (0, 4.0), (1, 0.0), (1, 2.0)][entry.part];
        assert!(mesh.edges()[entry.edge].iter().all(|&vertex| mesh.vertices()[vertex][axis] == value));
        assert_eq!(mesh.neighbour(entry.triangle, entry.side), None);
        assert_eq!(mesh.part(entry.edge), Some(entry.part));
    }
}

#[test]
fn random_refinement_is_conforming_nested_and_keeps_its_angles() {
    for mut rng in trials(10) {
        let mut mesh = kite();
        for _ in 0..6 {
            let counts: Vec<u32> =
                mesh.triangles().iter().map(|_| rng.random_range(0..16u32).saturating_sub(12)).collect();
            let refined = mesh.refine(&counts, &[(rng.random_range(0..mesh.vertices().len()), 5)]).unwrap();
            for (triangle, &parent) in refined.parents.iter().enumerate() {
                let corners = refined.mesh.corners(triangle);
                let centre = [0, 1].map(|axis| corners.iter().map(|corner| corner[axis] / 3.0).sum());
                assert_eq!(mesh.locate(&centre).unwrap().0, parent);
                assert!(
                    refined.mesh.area(triangle) * f64::from(1 << counts[parent]) < 1.001 * mesh.area(parent)
                );
            }
            mesh = refined.mesh;
        }
        assert_close(
            &[area(&mesh), part_lengths(&mesh)[0]],
            &[area(&kite()), part_lengths(&kite())[0]],
            1e-13,
        );
        assert!(least_angle(&mesh) >= 0.5 * least_angle(&kite()));
    }
}

#[test]
fn deep_grading_is_cheap_and_keeps_exact_shapes() {
    let mesh = kite().refine(&[], &[(1, 1000)]).unwrap().mesh;
    assert!(mesh.triangles().len() < 500);
    let smallest = (0..mesh.triangles().len()).map(|triangle| mesh.area(triangle)).fold(1.0, f64::min);
    assert!(smallest < 1e-25);
    // Rounded midpoints would bend the shortest edges by a part in a thousand.
    let sides: Vec<_> = kite().boundary().iter().map(|entry| kite().edges()[entry.edge]).collect();
    for entry in mesh.boundary() {
        let slope = |[from, to]: [usize; 2]| mesh.offset(from, to)[1] / mesh.offset(from, to)[0];
        assert!(
            sides.iter().any(|&side| (slope(side) / slope(mesh.edges()[entry.edge]) - 1.0).abs() < 1e-14)
        );
    }
}

#[test]
fn points_on_a_slanted_side_are_inside_and_points_beyond_are_not() {
    let mesh = kite().refine(&[6; 4], &[]).unwrap().mesh;
    for step in 0..=100 {
        let point = [1.3 + 0.004 * f64::from(step), 0.1 + 0.01 * f64::from(step)];
        let (triangle, weights) = mesh.locate(&point).unwrap();
        let found = [0, 1].map(|axis| (0..3).map(|i| weights[i] * mesh.corners(triangle)[i][axis]).sum());
        assert_close(&found, &point, 1e-14);
        assert_eq!(mesh.locate(&[point[0] + 1e-12, point[1]]), None);
    }
    assert_eq!(mesh.locate(&[f64::NAN, 0.5]).or(mesh.locate(&[0.5])), None);
}

#[test]
fn pieces_that_touch_at_a_point_share_no_vertex() {
    let vertices = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [-1.0, 0.0], [-1.0, -1.0], [9.0, 9.0]];
    let mesh = Triangulation::new(&vertices, &[[0, 1, 2], [0, 3, 4]]).unwrap();
    assert_eq!((mesh.pieces(), mesh.vertices().len(), mesh.bounds()), (vec![0, 1], 6, [[-1.0, 1.0]; 2]));
}

#[test]
fn bad_meshes_are_refused() {
    let vertices = [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [1.0, 1.0], [2.0, 1.0], [1.0, 2.0], [2.0, 2.0]];
    let refusal = |triangles: &[[usize; 3]]| Triangulation::new(&vertices, triangles).unwrap_err();
    assert_eq!(refusal(&[]), MeshError::Empty);
    assert_eq!(refusal(&[[0, 1, 7]]), MeshError::NoVertex(7));
    assert!(matches!(refusal(&[[0, 3, 6]]), MeshError::Degenerate(_)));
    assert!(matches!(refusal(&[[0, 1, 2], [0, 1, 3]]), MeshError::Overlap(_)));
    assert!(matches!(refusal(&[[0, 1, 2], [3, 4, 5]]), MeshError::Overlap(_)));
    assert!(matches!(kite().refine(&[40], &[]), Err(MeshError::Limit { .. })));
    let huge = Triangulation::rectangle([0.0, 1.0], [0.0, 1.0], [usize::MAX; 2]);
    assert!(matches!(huge, Err(MeshError::Limit { .. })));
    assert_eq!(
        Triangulation::rectangle([1.0, 0.0], [0.0, 1.0], [4, 4]).unwrap_err(),
        MeshError::Order(1.0, 0.0)
    );
}
