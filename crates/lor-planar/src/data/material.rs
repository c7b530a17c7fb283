//! The coefficients of the equation on one triangle.

use lor_fem::triangle::Polynomials;
use lor_problem::{Equation, Field, Problem};

use super::{Approximation, Reader, Shape, Site, Span};
use crate::Error;

/// Capacity and diffusion must lie within this factor of 1, so that no square overflows or underflows.
pub(crate) const WIDEST_SCALE: f64 = 1e30;

/// A function of position on a site, as a polynomial with an error in the norm of the site's shape.
#[derive(Clone, Debug)]
pub(crate) struct Coefficient {
    /// Just one if the polynomial is constant.
    pub(crate) coefficients: Vec<f64>,
    pub(crate) error: f64,
    pub(crate) lo: f64,
    pub(crate) hi: f64,
}

impl Coefficient {
    /// `limits` is known to hold the values. A polynomial that could leave them by much gives way to a
    /// constant, so that a positive coefficient stays positive in the scheme.
    pub(crate) fn new(approximation: Approximation, limits: [f64; 2], positive: bool) -> Self {
        let Approximation { coefficients, errors, range, .. } = approximation;
        let (lo, hi) = (range[0].max(limits[0]), range[1].min(limits[1]));
        let (error, radius) = (errors.total(), 0.5 * (hi - lo));
        if error < radius && !(positive && 8.0 * error > lo) {
            return Self { coefficients, error, lo, hi };
        }
        let middle = if (lo + radius).is_finite() { lo + radius } else { lo.max(0.0) };
        Self { coefficients: vec![middle], error: (hi - middle).max(middle - lo), lo, hi }
    }

    /// Whether a constant stands for values that differ.
    pub(crate) fn is_rough(&self) -> bool {
        self.coefficients.len() == 1 && self.error > 1e-9 * self.magnitude()
    }

    pub(crate) fn magnitude(&self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }

    /// A bound on the magnitude of the polynomial on a triangle.
    pub(crate) fn peak(&self) -> f64 {
        Polynomials::supremum(&self.coefficients)
    }
}

/// The ranges of the coefficients over the whole domain.
#[derive(Debug)]
pub(crate) struct Limits([[f64; 2]; 5]);

/// The coefficients of an equation, in the order of [`Material::all`].
fn fields(equation: &Equation) -> [&Field; 5] {
    let velocity = equation.velocity();
    [equation.capacity(), equation.diffusion(), equation.reaction(), &velocity[0], &velocity[1]]
}

impl Limits {
    pub(crate) fn new(problem: &Problem) -> Result<Self, Error> {
        let mut limits = [[f64::NEG_INFINITY, f64::INFINITY]; 5];
        for (index, name) in
            ["capacity", "diffusion", "reaction", "velocity", "velocity"].into_iter().enumerate()
        {
            let (range, suprema) = problem.range(|equation| fields(equation)[index]);
            let least = if index < 2 { 1.0 / WIDEST_SCALE } else { f64::NEG_INFINITY };
            if !(range.lo() >= least && range.magnitude() <= WIDEST_SCALE) {
                return Err(Error::Coefficient { name, range: [range.lo(), range.hi()] });
            }
            // Samples elsewhere do not limit the samples on a triangle.
            let sampled = suprema != lor_problem::Suprema::Verified;
            limits[index] = if sampled { [least, WIDEST_SCALE] } else { [range.lo(), range.hi()] };
        }
        Ok(Self(limits))
    }

    pub(crate) fn least_capacity(&self) -> f64 {
        self.0[0][0]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    /// m.
    pub(crate) capacity: Coefficient,
    /// a.
    pub(crate) diffusion: Coefficient,
    /// c.
    pub(crate) reaction: Coefficient,
    /// b.
    pub(crate) velocity: [Coefficient; 2],
}

impl Material {
    pub(crate) fn new<'a>(
        reader: &mut Reader<'a>,
        equation: &'a Equation,
        limits: &Limits,
        shape: &Shape,
        site: &Site,
    ) -> Self {
        let fields = fields(equation);
        let [capacity, diffusion, reaction, across, up] = std::array::from_fn(|index| {
            Coefficient::new(
                reader.read(fields[index], shape, site, &Span::default()),
                limits.0[index],
                index < 2,
            )
        });
        Self { capacity, diffusion, reaction, velocity: [across, up] }
    }

    pub(crate) fn all(&self) -> [&Coefficient; 5] {
        [&self.capacity, &self.diffusion, &self.reaction, &self.velocity[0], &self.velocity[1]]
    }

    /// A bound on |b|.
    pub(crate) fn speed(&self) -> f64 {
        self.velocity[0].magnitude().hypot(self.velocity[1].magnitude())
    }
}
