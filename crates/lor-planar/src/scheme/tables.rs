//! What depends on the degree and the number of modes alone.

use std::sync::Arc;

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use lor_fem::triangle::{Polynomials, Rule, TriangleSpace, legendre};
use lor_mesh::Triangulation;
use lor_time::{Complex64, RadauTableau};

use super::multiplier::Multiplier;
use crate::Error;
use crate::data::{Shapes, legendre_projection, legendre_values};
use crate::dense::{peak, product};

#[derive(Debug)]
pub(crate) struct Tables {
    /// k.
    pub(crate) degree: usize,
    /// s, the number of Legendre modes in time, which is also that of Radau's stages.
    pub(crate) modes: usize,
    /// The number of coefficients of a polynomial of degree k on a triangle.
    pub(crate) terms: usize,
    pub(crate) shapes: Shapes,
    /// From the values at the nodes to the coefficients of a function and its two reference derivatives.
    pub(super) expansion: Mat<f64>,
    pub(super) on_triangle: Multiplier,
    pub(super) on_edge: Multiplier,
    /// From Legendre coefficients to the values at the nodes of a side.
    pub(super) side_values: Mat<f64>,
    /// Its inverse.
    pub(super) side_expansion: Mat<f64>,
    /// From the modes of W to those of the rate of change on a step of unit length, the jump included.
    pub(super) rate: Mat<f64>,
    pub(super) shifts: Vec<Shift>,
}

/// An eigenvalue θ of Radau's matrix, with its eigenvectors in Legendre modes.
#[derive(Debug)]
pub(super) struct Shift {
    pub(super) value: Complex64,
    pub(super) gather: Vec<Complex64>,
    pub(super) scatter: Vec<Complex64>,
}

impl Tables {
    pub(crate) fn new(degree: usize, modes: usize) -> Result<Self, Error> {
        let sample = Arc::new(Triangulation::rectangle([0.0, 1.0], [0.0, 1.0], [1, 1])?);
        let (space, basis, terms) =
            (space(sample, degree, |_| false), Polynomials::new(degree), Polynomials::count(degree));
        let [first, second] = basis.derivatives().map(|matrix| product(matrix.as_ref(), space.expansion()));
        let blocks = [space.expansion(), first.as_ref(), second.as_ref()];
        let inner = space.reference_nodes()[3..].iter().take(degree - 1).map(|node| node[2]);
        let side_values =
            legendre_values(&[0.0].into_iter().chain(inner).chain([1.0]).collect::<Vec<_>>(), degree + 1);
        let (rule, line) = (Rule::triangle(4 * degree), Rule::interval(4 * degree));
        Ok(Self {
            degree,
            modes,
            terms,
            shapes: Shapes::new(degree, modes),
            expansion: Mat::from_fn(3 * terms, terms, |i, j| blocks[i / terms][(i % terms, j)]),
            on_triangle: Multiplier {
                values: basis.values(rule.points()),
                projection: Polynomials::new(2 * degree).projection(&rule),
            },
            on_edge: Multiplier {
                values: legendre_values(line.points(), degree + 1),
                projection: legendre_projection(&line, 2 * degree + 1),
            },
            side_expansion: side_values.partial_piv_lu().inverse(),
            side_values,
            rate: Mat::from_fn(modes, modes, |i, j| {
                peak(i) * peak(j) * if j < i && (i + j) % 2 == 1 { -1.0 } else { 1.0 }
            }),
            shifts: shifts(&RadauTableau::new(modes)?),
        })
    }

    pub(super) fn space(&self, mesh: Arc<Triangulation>, is_fixed: impl Fn(usize) -> bool) -> TriangleSpace {
        space(mesh, self.degree, is_fixed)
    }

    /// That of the multipliers' rules.
    pub(super) fn exactness(&self) -> usize {
        4 * self.degree
    }

    /// The relative rounding error allowed for a product with one of the tables: twice the worst case of
    /// the sum, to cover the errors of the table as well.
    pub(crate) fn unit(&self) -> f64 {
        (self.terms + self.modes) as f64 * f64::EPSILON
    }
}

fn space(mesh: Arc<Triangulation>, degree: usize, is_fixed: impl Fn(usize) -> bool) -> TriangleSpace {
    TriangleSpace::new(mesh, degree, is_fixed).expect("the solver chooses among the degrees that exist")
}

fn shifts(tableau: &RadauTableau) -> Vec<Shift> {
    let count = tableau.nodes().len();
    let values = legendre_values(tableau.nodes(), count);
    let weight = |stage: usize| {
        1.0 / legendre(tableau.nodes()[stage]).take(count).map(|value| value * value).sum::<f64>()
    };
    let in_modes = |vector: &[Complex64], weight: &dyn Fn(usize) -> f64| {
        (0..count)
            .map(|order| (0..count).map(|stage| vector[stage] * weight(stage) * values[(stage, order)]).sum())
            .collect()
    };
    let shift = |mode: &lor_time::RadauMode| Shift {
        value: mode.shift(),
        gather: in_modes(mode.gather(), &|_| 1.0),
        scatter: in_modes(mode.scatter(), &weight),
    };
    tableau.modes().iter().map(shift).collect()
}
