//! Functions of position and time.

use std::fmt;
use std::sync::Arc;

use lor_formula::{Formula, Sampler, Variable};

type Closure = Arc<dyn Fn(&[f64], f64) -> f64 + Send + Sync>;

/// A function of position and time: a number, a [`Formula`] or a Rust closure.
///
/// Formulas can be enclosed, so they give verified bounds. A closure can only be sampled, and any result
/// that depends on one says so.
#[derive(Clone)]
pub struct Field(Kind);

#[derive(Clone)]
enum Kind {
    Formula(Formula),
    Closure { function: Closure, of_time: bool },
}

impl Field {
    /// A closure of position (`[x]` or `[x, y]`) and time.
    pub fn from_fn(function: impl Fn(&[f64], f64) -> f64 + Send + Sync + 'static) -> Self {
        Self(Kind::Closure { function: Arc::new(function), of_time: true })
    }

    /// A closure of position alone, as the coefficients of the equation must be.
    pub fn of_position(function: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        Self(Kind::Closure { function: Arc::new(move |point, _| function(point)), of_time: false })
    }

    /// The formula, unless this is a closure.
    pub fn formula(&self) -> Option<&Formula> {
        match &self.0 {
            Kind::Formula(formula) => Some(formula),
            Kind::Closure { .. } => None,
        }
    }

    /// The value, if this is known to be the same everywhere and always.
    pub fn as_constant(&self) -> Option<f64> {
        self.formula().and_then(Formula::as_constant)
    }

    /// Whether both are known to be one and the same constant.
    pub(crate) fn is_same_number(&self, other: &Self) -> bool {
        self.as_constant().is_some() && self.as_constant() == other.as_constant()
    }

    /// Whether the value may change with time.
    pub fn depends_on_time(&self) -> bool {
        match &self.0 {
            Kind::Formula(formula) => formula.depends_on(Variable::T),
            Kind::Closure { of_time, .. } => *of_time,
        }
    }

    /// The value at one point and time.
    pub fn eval(&self, point: &[f64], t: f64) -> f64 {
        match &self.0 {
            Kind::Formula(formula) => formula.eval(point, t),
            Kind::Closure { function, .. } => function(point, t),
        }
    }

    /// Prepares to evaluate at the same points many times. `coordinates` has one slice for each axis.
    pub fn sampler(&self, coordinates: &[&[f64]]) -> FieldSampler {
        FieldSampler(match &self.0 {
            Kind::Formula(formula) => SamplerKind::Formula(formula.sampler(coordinates)),
            Kind::Closure { function, .. } => {
                let count = coordinates.iter().map(|axis| axis.len()).min().unwrap_or(0);
                let points = (0..count).flat_map(|i| coordinates.iter().map(move |axis| axis[i])).collect();
                SamplerKind::Closure {
                    function: function.clone(),
                    points,
                    dimension: coordinates.len().max(1),
                }
            }
        })
    }
}

impl From<f64> for Field {
    fn from(value: f64) -> Self {
        Formula::constant(value).into()
    }
}

impl From<Formula> for Field {
    fn from(formula: Formula) -> Self {
        Self(Kind::Formula(formula))
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Formula(formula) => write!(out, "Field({formula})"),
            Kind::Closure { .. } => out.write_str("Field(closure)"),
        }
    }
}

/// A [`Field`] bound to a list of points.
pub struct FieldSampler(SamplerKind);

enum SamplerKind {
    Formula(Sampler),
    Closure { function: Closure, points: Vec<f64>, dimension: usize },
}

impl FieldSampler {
    /// Writes the value at each point into `out`.
    pub fn fill(&self, t: f64, out: &mut [f64]) {
        self.fill_from(t, 0, out);
    }

    /// Writes the values at the points from index `first` on, until `out` is full.
    pub fn fill_from(&self, t: f64, first: usize, out: &mut [f64]) {
        match &self.0 {
            SamplerKind::Formula(sampler) => sampler.fill_from(t, first, out),
            SamplerKind::Closure { function, points, dimension } => {
                for (value, point) in out.iter_mut().zip(points.chunks_exact(*dimension).skip(first)) {
                    *value = function(point, t);
                }
            }
        }
    }
}
