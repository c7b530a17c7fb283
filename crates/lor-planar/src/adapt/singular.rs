//! Vertices at which the solution may be singular, and how fast grading towards them pays.

use super::exponent::least_exponent;
use crate::dense::{cross, dot};
use crate::scheme::Discretisation;

/// A smaller exponent is taken to show in the solution until a run proves otherwise.
const PRESUMED: f64 = 1.6;

#[derive(Clone, Copy, Debug)]
struct Suspect {
    /// The least exponent that the angles and the materials allow.
    least: f64,
    /// The area of the triangles round the vertex and their squared errors, when last seen.
    last: Option<[f64; 2]>,
    exponent: Option<f64>,
}

/// Near a singular vertex u behaves like rᵅ, so each bisection divides the squared error there by 2ᵅ.
/// The geometry says where that can happen, and successive runs show whether it does.
#[derive(Debug)]
pub(super) struct Singularities(Vec<Option<Suspect>>);

impl Singularities {
    pub(super) fn new(scheme: &Discretisation<'_>) -> Self {
        let (mesh, count) = (scheme.mesh, scheme.setting.base.vertices().len());
        let (mut starts, mut parts) = (vec![None; count], vec![[None; 2]; count]);
        for (place, &vertex) in
            mesh.triangles().as_flattened().iter().enumerate().filter(|entry| *entry.1 < count)
        {
            starts[vertex] = Some((place / 3, place % 3));
        }
        for (edge, end) in mesh.boundary().iter().flat_map(|edge| [(edge, 0), (edge, 1)]) {
            let corner = (edge.side + 1 + end) % 3;
            let vertex = mesh.triangles()[edge.triangle][corner];
            if vertex < count {
                parts[vertex][end] = Some(edge.part);
                starts[vertex] = if end == 0 { Some((edge.triangle, corner)) } else { starts[vertex] };
            }
        }
        let sector = |(cell, corner): (usize, usize)| {
            let (corners, diffusion) = (mesh.triangles()[cell], &scheme.materials[cell].diffusion);
            let [first, second] =
                [1, 2].map(|turn| mesh.offset(corners[corner], corners[(corner + turn) % 3]));
            (cross(first, second).atan2(dot(first, second)), [diffusion.lo, diffusion.hi])
        };
        let suspect = |(vertex, (start, [first, last])): (usize, (Option<_>, [Option<usize>; 2]))| {
            let fan: Vec<_> = crate::corner::fan(mesh, start?).map(sector).collect();
            let has_interface = fan.iter().any(|one| fan.iter().any(|other| one.1[1] < other.1[0]));
            if first.is_none() && !has_interface {
                return None;
            }
            let sectors: Vec<_> =
                fan.iter().map(|(angle, [lo, _])| [*angle, if has_interface { *lo } else { 1.0 }]).collect();
            let values = first
                .zip(last)
                .map(|parts| <[usize; 2]>::from(parts).map(|part| scheme.setting.has_value(part)));
            let least = least_exponent(&sectors, values);
            let is_plain = (least - 1.0).abs() < 1e-6;
            let meet =
                has_interface || first != last || scheme.setting.switches.crosses(mesh.vertices()[vertex]);
            let exponent = (!is_plain && least < PRESUMED).then_some(least);
            (meet || !is_plain).then_some(Suspect { least, last: None, exponent })
        };
        Self(starts.into_iter().zip(parts).enumerate().map(suspect).collect())
    }

    /// Learns from the squared errors of a run, and returns each singular vertex with its exponent and
    /// the squared error round it.
    pub(super) fn observe(&mut self, scheme: &Discretisation<'_>, squares: &[f64]) -> Vec<(usize, f64, f64)> {
        let mut sums = vec![[0.0; 2]; self.0.len()];
        for (cell, corners) in scheme.mesh.triangles().iter().enumerate() {
            for &vertex in corners.iter().filter(|&&vertex| vertex < self.0.len()) {
                sums[vertex] = [sums[vertex][0] + scheme.mesh.area(cell), sums[vertex][1] + squares[cell]];
            }
        }
        let smooth = (scheme.tables.degree + 1) as f64;
        let update = |(vertex, (suspect, now)): (usize, (&mut Option<Suspect>, [f64; 2]))| {
            let suspect = suspect.as_mut()?;
            if let Some(last) = suspect.last.replace(now).filter(|last| last[0] > 1.3 * now[0]) {
                let observed = (last[1] / now[1]).ln() / (last[0] / now[0]).ln();
                suspect.exponent = (observed < 0.6 * smooth)
                    .then(|| if suspect.least < 0.999 { suspect.least } else { observed.max(suspect.least) });
            }
            Some((vertex, suspect.exponent?, now[1]))
        };
        self.0.iter_mut().zip(sums).enumerate().filter_map(update).collect()
    }

    /// What a corner function leaves is still singular, and its own residual falls slowly.
    pub(super) fn add_jumps(&mut self, vertices: &[usize]) {
        for &vertex in vertices {
            let least = self.0[vertex].map_or(1.0, |suspect| suspect.least.min(1.0));
            self.0[vertex] = Some(Suspect { least, last: None, exponent: Some(least) });
        }
    }

    /// Errors of another degree or with other corner functions cannot be compared.
    pub(super) fn forget(&mut self) {
        self.0.iter_mut().flatten().for_each(|suspect| suspect.last = None);
    }
}
