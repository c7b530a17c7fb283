//! The solution at one output time.

use std::sync::Arc;

use lor_fem::triangle::Polynomials;
use lor_formula::Interval;
use lor_mesh::Triangulation;

use crate::bound::Terms;
use crate::corner::Sector;
use crate::data::Approximation;
use crate::dense::{largest, norm};
use crate::scheme::{Discretisation, Level};
use crate::setting::diameter;

/// Errors below this can be lost when they are raised to a power, so every bound includes it.
pub(crate) const UNDERFLOW: f64 = 1e-30;

/// The part of the bound that pays for the uncertain position of a point near a jump.
const NEAR_JUMPS: f64 = 1e-3;

/// What all snapshots of one run share.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) mesh: Arc<Triangulation>,
    pub(crate) degree: usize,
    pub(crate) basis: Polynomials,
    /// The corner functions on each triangle, by the number of the corner.
    pub(crate) sectors: Vec<Vec<(usize, Sector)>>,
    /// How far a point may be from where it is taken to be, relative to a jump.
    blur: f64,
}

impl Layout {
    pub(crate) fn new(scheme: &Discretisation<'_>) -> Self {
        let sectors = |cell| scheme.corners.on(cell).iter().map(|part| (part.corner, part.sector)).collect();
        Self {
            mesh: scheme.space.mesh().clone(),
            degree: scheme.tables.degree,
            basis: Polynomials::new(scheme.tables.degree),
            sectors: (0..scheme.materials.len()).map(sectors).collect(),
            blur: 2.0 * scheme.setting.switches.shift(),
        }
    }

    /// The offset of a point of a triangle from a vertex.
    pub(crate) fn offset(&self, vertex: usize, cell: usize, point: [f64; 3]) -> [f64; 2] {
        let corners = self.mesh.triangles()[cell].map(|corner| self.mesh.offset(vertex, corner));
        [0, 1].map(|axis| (0..3).map(|i| point[i] * corners[i][axis]).sum())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub(crate) time: f64,
    /// The polynomial on each triangle, without the corner functions.
    coefficients: Vec<f64>,
    pub(crate) heights: Vec<f64>,
    pub(crate) terms: Terms,
    /// How much farther than the bound the polynomials may be from the solution. Only the start has any.
    pub(crate) slack: f64,
}

impl Snapshot {
    /// So far its terms hold only the rounding of its own evaluation.
    pub(crate) fn new(scheme: &Discretisation<'_>, time: f64, level: &Level) -> Self {
        let (terms, mut coefficients) = (scheme.tables.terms, vec![0.0; level.coefficients.len()]);
        let markov = 4.0 * scheme.tables.degree.pow(2) as f64;
        let expand = |(cell, out): (usize, &mut [f64])| {
            scheme.space.expand(&level.values, cell, out);
            let mean = std::mem::take(&mut out[0]);
            let (variation, height) =
                (Polynomials::supremum(out), 2.0 * scheme.mesh.area(cell) / diameter(scheme.mesh, cell));
            out[0] = mean;
            let moved = markov * (4.0 * f64::EPSILON + scheme.setting.switches.shift() / height);
            (4.0 * scheme.tables.unit() + moved) * variation + scheme.tables.unit() * mean.abs()
        };
        let of_corners = 64.0 * f64::EPSILON * level.heights.iter().map(|height| height.abs()).sum::<f64>();
        let rounding =
            largest(coefficients.chunks_mut(terms).enumerate().map(expand)) + of_corners + UNDERFLOW;
        Self {
            time,
            coefficients,
            heights: level.heights.clone(),
            terms: Terms { rounding, ..Terms::default() },
            slack: 0.0,
        }
    }

    /// The start. Its values come from the datum itself, so only rounding limits them.
    pub(crate) fn start(scheme: &Discretisation<'_>, level: &Level, parts: &[Approximation]) -> Self {
        let ratio = Polynomials::count(scheme.tables.shapes.triangle.degree) as f64;
        let mut coefficients = level.coefficients.clone();
        let slack = |(polynomial, part): (&mut [f64], &Approximation)| {
            if part.errors.ripple[0] == 0.0 {
                return ratio * part.errors.total();
            }
            // The projection of a jump overshoots, so the middle of the range is closer.
            let range = Interval::new(part.range[0], part.range[1]);
            polynomial.fill(0.0);
            polynomial[0] = range.mid();
            range.radius()
        };
        let slack = largest(coefficients.chunks_mut(scheme.tables.terms).zip(parts).map(slack));
        let size = largest(coefficients.chunks(scheme.tables.terms).map(Polynomials::supremum));
        let of_data =
            largest(parts.iter().map(|part| part.errors.rounding).filter(|error| error.is_finite()));
        let rounding = 4.0 * of_data + 64.0 * f64::EPSILON * size + UNDERFLOW;
        Self {
            time: 0.0,
            coefficients,
            heights: level.heights.clone(),
            terms: Terms { rounding, ..Terms::default() },
            slack,
        }
    }

    /// Adds the bound on the error of the function itself.
    pub(crate) fn add_terms(&mut self, terms: Terms) {
        let near_jumps = if self.heights.is_empty() { 0.0 } else { NEAR_JUMPS * terms.total() };
        let value = terms.value + near_jumps;
        self.terms = Terms { rounding: terms.rounding + self.terms.rounding, value, ..terms };
    }

    pub(crate) fn polynomial(&self, layout: &Layout, cell: usize) -> &[f64] {
        let terms = Polynomials::count(layout.degree);
        &self.coefficients[cell * terms..][..terms]
    }

    /// The value at a point of a triangle, unless the point cannot be told from one where the value jumps.
    pub(crate) fn value(&self, layout: &Layout, cell: usize, point: [f64; 3]) -> Option<f64> {
        let mut sum = layout.basis.value(self.polynomial(layout, cell), point);
        let allowed = 0.25 * NEAR_JUMPS * self.terms.total();
        for (corner, sector) in &layout.sectors[cell] {
            let (offset, height) = (layout.offset(sector.vertex, cell, point), self.heights[*corner]);
            let blur = layout.blur + 16.0 * f64::EPSILON * diameter(&layout.mesh, cell);
            if height.abs() > allowed && !(sector.steepness() * height.abs() * blur < allowed * norm(&offset))
            {
                return None;
            }
            sum += height * sector.value(offset);
        }
        Some(sum)
    }
}
