//! The result of an equilibration, and its norms.

use std::f64::consts::PI;
use std::sync::Arc;

use lor_fem::triangle::{Jacobian, Polynomials, Rule};
use lor_mesh::Triangulation;
use rayon::prelude::*;

use super::{CHUNK, Equilibrator, apply, first_entries, norm};

/// The fields σ − τ, which are −F in the error bounds.
///
/// The norms include an allowance for rounding. They hold for a field σ whose normal component is exactly
/// continuous, and exactly the outflow that was asked for.
#[derive(Clone, Debug)]
pub struct Mismatch {
    mesh: Arc<Triangulation>,
    count: usize,
    degree: usize,
    coefficients: Vec<f64>,
    sizes: Vec<Sizes>,
    /// Working memory for the next equilibration.
    spare: [Vec<f64>; 2],
}

/// Root mean squares over one triangle.
#[derive(Clone, Copy, Debug, Default)]
struct Sizes {
    computed: f64,
    rounding: f64,
    defect: f64,
}

impl Mismatch {
    /// The second part of `memory` holds the states.
    /// `inputs` has the norms of the flux and the divergence that were given, on the reference triangle.
    pub(super) fn new(
        source: &Equilibrator,
        count: usize,
        memory: [Vec<f64>; 3],
        inputs: &[[f64; 2]],
    ) -> Self {
        let (moments, length, terms) =
            (source.reference.moments, source.reference.state_length(), source.lifted_terms());
        // A sum of n products errs by at most n·ε/2 of their size; as much again covers the tables. The
        // trace of a field is at most `reach` times its norm, and its divergence at most 2·reach² times.
        let (unit, reach) = (2.0 * terms as f64 * f64::EPSILON, (moments + 1) as f64);
        let ([mut coefficients, states, other], mut sizes) = (memory, vec![Sizes::default(); inputs.len()]);
        let fields = first_entries(&mut coefficients, inputs.len() * 2 * terms);
        let cells = fields.par_chunks_mut(count * 2 * terms).zip(sizes.par_chunks_mut(count));
        cells.enumerate().with_min_len(CHUNK).for_each(|(cell, (fields, sizes))| {
            let states = &states[cell * count * length..][..count * length];
            apply(&source.shapes[source.shape_of[cell]].lift, states, fields);
            let jacobian = Jacobian::new(&source.mesh, cell);
            let (scale, stretch) =
                (1.0 / jacobian.determinant(), norm([1, 2].map(|side| jacobian.normal(side)).as_flattened()));
            for (index, (field, size)) in fields.chunks_mut(2 * terms).zip(sizes).enumerate() {
                let (state, [flux, divergence]) = (&states[index * length..], inputs[cell * count + index]);
                let error = unit * (flux + norm(field));
                let lacking = state[3 * moments] - 2.0 * (state[0] + state[moments] + state[2 * moments]);
                let (xs, ys) = field.split_at_mut(terms);
                for (x, y) in xs.iter_mut().zip(ys) {
                    [*x, *y] = jacobian.apply([scale * *x, scale * *y]);
                }
                *size = Sizes {
                    computed: norm(field),
                    rounding: scale * stretch * reach * error,
                    defect: scale * (lacking.abs() + unit * divergence + 2.0 * reach * reach * error),
                };
            }
        });
        Self {
            mesh: source.mesh.clone(),
            count,
            degree: moments,
            coefficients,
            sizes,
            spare: [states, other],
        }
    }

    pub(super) fn into_memory(self) -> [Vec<f64>; 3] {
        let [states, other] = self.spare;
        [self.coefficients, states, other]
    }

    /// An upper bound on the root mean square of |σ − τ| over a triangle.
    ///
    /// # Panics
    /// If there is no such triangle.
    pub fn norm(&self, cell: usize, field: usize) -> f64 {
        let size = self.sizes[cell * self.count + field];
        size.computed + size.rounding
    }

    /// An upper bound on the root mean square over a triangle of div σ minus the divergence asked for.
    /// That difference is a polynomial of the degree of the data.
    ///
    /// # Panics
    /// If there is no such triangle.
    pub fn defect(&self, cell: usize, field: usize) -> f64 {
        self.sizes[cell * self.count + field].defect
    }

    /// The coefficients of both components on a triangle. They have one degree more than the data.
    pub(super) fn coefficients(&self, cell: usize, field: usize) -> &[f64] {
        let length = 2 * Polynomials::count(self.degree);
        &self.coefficients[(cell * self.count + field) * length..][..length]
    }

    /// N(F): a bound on max |z| where −Δz + c·z = div F for F = ±(σ − τ), with c ≥ 0 and z = 0 on the whole
    /// boundary.
    pub(crate) fn elliptic_bound(&self, field: usize) -> f64 {
        const POWERS: [f64; 3] = [2.5, 3.0, 4.0];
        let rule = Rule::triangle(4 * self.degree);
        let (table, points) = (Polynomials::new(self.degree).values(rule.points()), rule.points().len());
        let cells = self.mesh.triangles().len();
        let chunk = |(fields, values): &mut (Vec<f64>, Vec<f64>), first: usize| {
            let range = first..cells.min(first + CHUNK);
            fields.clear();
            range.clone().for_each(|cell| fields.extend(self.coefficients(cell, field)));
            values.resize(range.len() * 2 * points, 0.0);
            apply(&table, fields, values);
            range.zip(values.chunks(2 * points)).fold(Integrals::EMPTY, |sum, (cell, values)| {
                let (xs, ys) = values.split_at(points);
                let terms =
                    xs.iter().zip(ys).zip(rule.weights()).map(|((x, y), w)| w * (x * x + y * y).powi(2));
                let size = self.sizes[cell * self.count + field];
                let slack = Polynomials::count(self.degree) as f64 * size.rounding;
                let [second, fourth] =
                    [size.computed, terms.sum::<f64>().sqrt().sqrt()].map(|norm| (norm + slack).powi(2));
                // Hölder's inequality gives the powers between 2 and 4.
                let third = second.sqrt() * fourth;
                let area = self.mesh.area(cell);
                let powers = [(second * third).sqrt(), third, fourth * fourth].map(|mean| area * mean);
                sum.join(Integrals { area, powers })
            })
        };
        let firsts = (0..cells).into_par_iter().step_by(CHUNK);
        let parts: Vec<_> = firsts.map_init(Default::default, chunk).collect();
        let total = parts.into_iter().fold(Integrals::EMPTY, Integrals::join);
        let bound = |(p, integral): (f64, f64)| {
            (2.0 * (p - 1.0) / (p - 2.0)).powf(1.0 - 1.0 / p)
                * total.area.sqrt()
                * (integral / total.area).powf(1.0 / p)
        };
        let least = POWERS.into_iter().zip(total.powers).map(bound).fold(f64::INFINITY, f64::min);
        least / (2.0 * PI.sqrt())
    }
}

/// The area of some triangles, and the integrals of powers of |F|.
#[derive(Clone, Copy)]
struct Integrals {
    area: f64,
    powers: [f64; 3],
}

impl Integrals {
    const EMPTY: Self = Self { area: 0.0, powers: [0.0; 3] };

    fn join(self, other: Self) -> Self {
        let powers = [0, 1, 2].map(|i| self.powers[i] + other.powers[i]);
        Self { area: self.area + other.area, powers }
    }
}
