//! A corner function on one triangle, as polynomials with errors.
//!
//! Its gradient is the *angular* part χ·∇φ plus the *radial* part φ·∇χ. The angular part grows like 1/r, but
//! a₀ times it, with a₀ the limit of a at the corner, is conforming. That much is *carried* by σ, and only
//! the rest joins τ.

use faer::Mat;
use lor_fem::triangle::Jacobian;
use lor_mesh::Triangulation;

use super::sector::{Sector, cutoff};
use crate::data::{Material, Shape, extent};
use crate::dense::{add_scaled, apply, dot, norm, start_value, times};
use crate::scheme::{CellErrors, Local};

/// Some polynomials, and a bound on the root mean square of what they miss together.
#[derive(Debug)]
struct Part {
    coefficients: Vec<Vec<f64>>,
    error: f64,
}

impl Part {
    /// Projects functions that lie within `distance` of polynomials of the shape's degree. The projection by
    /// an exact rule with positive weights is then within twice that in the mean square.
    fn new<const N: usize>(
        shape: &Shape,
        offsets: &[[f64; 2]],
        distance: f64,
        function: impl Fn([f64; 2]) -> [f64; N],
    ) -> Self {
        let (mut part, mut full) = (Self { coefficients: Vec::new(), error: 2.0 * distance }, Vec::new());
        let values: Vec<_> = offsets.iter().map(|&offset| function(offset)).collect();
        for component in 0..N {
            apply(
                shape.projection.as_ref(),
                &values.iter().map(|value| value[component]).collect::<Vec<_>>(),
                &mut full,
            );
            part.error +=
                shape.size(&full, shape.terms) + 4.0 * full.len() as f64 * f64::EPSILON * norm(&full);
            part.coefficients.push(full[..shape.terms].to_vec());
        }
        part
    }
}

#[derive(Debug)]
pub(crate) struct Enrichment {
    pub(crate) corner: usize,
    pub(crate) sector: Sector,
    value: Part,
    /// It is left out on a triangle that touches the corner.
    angular: Part,
    radial: Part,
    /// The divergence of the angular part.
    spread: Part,
    /// On a triangle that touches the corner, the reciprocal of its height.
    nearness: Option<f64>,
}

impl Enrichment {
    pub(super) fn new(
        corner: usize,
        sector: Sector,
        mesh: &Triangulation,
        cell: usize,
        [plain, fine]: [&Shape; 2],
    ) -> Self {
        let corners = mesh.triangles()[cell].map(|vertex| mesh.offset(sector.vertex, vertex));
        let position =
            |point: &[f64; 3]| [0, 1].map(|axis| (0..3).map(|i| point[i] * corners[i][axis]).sum::<f64>());
        let (jacobian, touches) = (
            Jacobian::new(mesh, cell),
            mesh.triangles()[cell].iter().position(|&vertex| vertex == sector.vertex),
        );

        // The angle is Im log z, and its Taylor series about the centroid converges like the powers of `ratio`.
        let centre = position(&[1.0 / 3.0; 3]);
        let radius = corners
            .iter()
            .map(|corner| (corner[0] - centre[0]).hypot(corner[1] - centre[1]))
            .fold(0.0, f64::max);
        let ratio = radius / norm(&centre);
        let shape = if (0.06..0.99).contains(&ratio) { fine } else { plain };
        let (degree, offsets): (_, Vec<_>) =
            (shape.degree as i32, shape.points.iter().map(position).collect());
        let tail =
            |degree: i32| if ratio < 1.0 { ratio.powi(degree + 1) / (1.0 - ratio) } else { f64::INFINITY };
        let ([nearest, farthest], steepness) =
            (extent(corners.map(|corner| sector.reach(corner))), norm(&sector.outward));
        let of_turn =
            |degree: i32| sector.slope * (tail(degree) / f64::from(degree + 1)).min(0.5 * sector.opening);
        let of_swirl =
            |degree: i32| sector.slope * (tail(degree) / norm(&centre)).min(steepness / nearest.max(0.0));
        let fall = 3.0 * farthest.powi(2) * steepness;

        let swirl = |[x, y]: [f64; 2]| [-y, x].map(|component| sector.slope * component / (x * x + y * y));
        let descent =
            |offset| sector.outward.map(|component| -3.0 * sector.reach(offset).powi(2) * component);
        let angular = match touches {
            Some(_) => Part::new(shape, &offsets, 0.0, |_| [0.0; 2]),
            None => Part::new(shape, &offsets, of_swirl(degree - 3), |z| {
                swirl(z).map(|part| cutoff(sector.reach(z)) * part)
            }),
        };
        let of_spread = (fall * of_swirl(degree - 2)).min(3.0 * sector.slope * farthest * steepness.powi(2));
        Self {
            corner,
            sector,
            value: Part::new(shape, &offsets, of_turn(degree - 3), |z| [sector.value(z)]),
            angular,
            radial: Part::new(shape, &offsets, fall * of_turn(degree - 2), |z| {
                descent(z).map(|part| sector.turn(z) * part)
            }),
            spread: Part::new(shape, &offsets, of_spread, |z| [dot(descent(z), swirl(z))]),
            nearness: touches.map(|corner| jacobian.length(corner) / jacobian.determinant()),
        }
    }

    /// Adds the function, with these modes of its height, to W.
    pub(crate) fn add_to(&self, heights: &[f64], local: &mut Local) {
        let terms = self.value.coefficients[0].len();
        for (order, &height) in heights.iter().enumerate() {
            add_scaled(&mut local.value[order * terms..], height, &self.value.coefficients[0]);
            for (axis, gradient) in local.gradient.iter_mut().enumerate() {
                for part in [&self.angular, &self.radial] {
                    add_scaled(&mut gradient[order * terms..], height, &part.coefficients[axis]);
                }
            }
        }
    }

    /// Takes what σ carries off τ and ρ.
    pub(crate) fn carry(&self, heights: &[f64], flux: &mut [f64], divergence: &mut [f64]) {
        let terms = self.value.coefficients[0].len();
        for (order, height) in heights.iter().enumerate() {
            let factor = -height * self.sector.diffusion;
            add_scaled(&mut divergence[order * terms..], factor, &self.spread.coefficients[0]);
            for (axis, part) in self.angular.coefficients.iter().enumerate() {
                add_scaled(&mut flux[(2 * order + axis) * terms..], factor, part);
            }
        }
    }

    /// `before` is the height at the last level, and `rate` the table that differentiates in time.
    pub(crate) fn add_errors(
        &self,
        material: &Material,
        (before, heights): (f64, &[f64]),
        (rate, length): (&Mat<f64>, f64),
        errors: &mut CellErrors,
    ) {
        let (Sector { diffusion, slope, roughness, .. }, speed) = (self.sector, material.speed());
        let contrast = (material.diffusion.hi - diffusion).max(diffusion - material.diffusion.lo);
        let mut flux = contrast * self.angular.error + material.diffusion.hi * self.radial.error;
        let mut volume = diffusion * self.spread.error
            + material.reaction.magnitude() * self.value.error
            + speed * (self.angular.error + self.radial.error);
        if let Some(nearness) = self.nearness {
            // ∫|G|/r ≤ ∫|∇G| + 2·nearness·∫|G| on this triangle.
            flux += slope * (roughness + speed);
            volume += 2.0 * slope * speed * nearness;
        }
        let change = |j: usize| heights[j] - if j == 0 { before } else { 0.0 };
        for (i, height) in heights.iter().enumerate() {
            let rate = (0..heights.len()).map(|j| rate[(i, j)] * change(j)).sum::<f64>() / length;
            errors.flux[i] += times(height.abs(), flux);
            errors.volume[i] += height.abs() * volume + rate.abs() * material.capacity.hi * self.value.error;
        }
        errors.jump +=
            self.value.error * (0..heights.len()).map(|j| start_value(j) * change(j)).sum::<f64>().abs();
    }
}
