//! Vertices at which the solution may be singular, and how fast grading towards them pays.

use std::f64::consts::PI;

use crate::dense::{cross, dot};
use crate::scheme::Discretisation;

/// The least exponent that is assumed where materials meet.
const LEAST_AT_INTERFACE: f64 = 0.35;

#[derive(Clone, Copy, Debug)]
struct Suspect {
    /// What the geometry allows the exponent to be at least.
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
    /// `scheme` is on the first mesh.
    pub(super) fn new(scheme: &Discretisation<'_>) -> Self {
        let (mesh, count) = (scheme.mesh, scheme.mesh.vertices().len());
        let (mut angles, mut diffusion) = (vec![0.0; count], vec![[f64::INFINITY, 0.0_f64]; count]);
        for (corners, material) in mesh.triangles().iter().zip(&scheme.materials) {
            for (corner, &vertex) in corners.iter().enumerate() {
                let [first, second] = [1, 2].map(|turn| mesh.offset(vertex, corners[(corner + turn) % 3]));
                angles[vertex] += cross(first, second).atan2(dot(first, second));
                let [least_hi, greatest_lo] = diffusion[vertex];
                diffusion[vertex] =
                    [least_hi.min(material.diffusion.hi), greatest_lo.max(material.diffusion.lo)];
            }
        }
        let mut parts = vec![Vec::new(); count];
        for edge in mesh.boundary() {
            mesh.edges()[edge.edge].iter().for_each(|&vertex| parts[vertex].push(edge.part));
        }
        let least = |vertex: usize| match parts[vertex][..] {
            _ if diffusion[vertex][0] < diffusion[vertex][1] => Some(LEAST_AT_INTERFACE),
            [one, other] if scheme.setting.has_value(one) != scheme.setting.has_value(other) => {
                Some(0.5 * PI / angles[vertex])
            }
            [one, other]
                if one != other
                    || (angles[vertex] - PI).abs() > 1e-9
                    || scheme.setting.switches.crosses(mesh.vertices()[vertex]) =>
            {
                Some(PI / angles[vertex])
            }
            _ => None,
        };
        Self(
            (0..count)
                .map(|vertex| least(vertex).map(|least| Suspect { least, last: None, exponent: None }))
                .collect(),
        )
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
                suspect.exponent = (observed < 0.6 * smooth).then(|| observed.max(suspect.least.min(2.0)));
            }
            Some((vertex, suspect.exponent?, now[1]))
        };
        self.0.iter_mut().zip(sums).enumerate().filter_map(update).collect()
    }

    /// Errors of another degree or with other corner functions cannot be compared.
    pub(super) fn forget(&mut self) {
        self.0.iter_mut().flatten().for_each(|suspect| suspect.last = None);
    }

    pub(super) fn is_unproven(&self, vertex: usize) -> bool {
        self.0.get(vertex).copied().flatten().is_some_and(|suspect| suspect.least < 1.0)
    }
}
