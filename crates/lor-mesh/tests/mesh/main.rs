//! Triangulations, judged by what must hold of any mesh.

mod gmsh;
mod polygon;
mod triangulation;

use lor_mesh::Triangulation;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// One seeded generator for each trial. `LOR_TRIALS` multiplies their number.
fn trials(count: u64) -> impl Iterator<Item = ChaCha8Rng> {
    let factor = std::env::var("LOR_TRIALS").ok().and_then(|text| text.parse().ok()).unwrap_or(1);
    (0..count * factor).map(ChaCha8Rng::seed_from_u64)
}

fn area(mesh: &Triangulation) -> f64 {
    let areas = (0..mesh.triangles().len()).map(|triangle| mesh.area(triangle));
    areas.inspect(|&area| assert!(area > 0.0)).sum()
}

/// The length of each boundary part. A hanging vertex would add to it.
fn part_lengths(mesh: &Triangulation) -> Vec<f64> {
    let mut lengths = vec![0.0; mesh.part_count()];
    for entry in mesh.boundary() {
        let [from, to] = mesh.edges()[entry.edge];
        let [x, y] = mesh.offset(from, to);
        lengths[entry.part] += x.hypot(y);
    }
    lengths
}

fn least_angle(mesh: &Triangulation) -> f64 {
    let angle = |corners: &[usize; 3], i: usize| {
        let [u, v] = [1, 2].map(|turn| mesh.offset(corners[i], corners[(i + turn) % 3]));
        (u[0] * v[1] - u[1] * v[0]).atan2(u[0] * v[0] + u[1] * v[1]).to_degrees()
    };
    mesh.triangles().iter().flat_map(|corners| [0, 1, 2].map(|i| angle(corners, i))).fold(180.0, f64::min)
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance * b.abs());
    assert!(close, "{found:?} is not {expected:?}");
}
