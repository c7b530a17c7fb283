//! Boundary conditions.

use crate::Field;

/// What holds on a part of the boundary. The normal n points outward.
///
/// Fluxes are diffusive and per unit area: with a velocity, `flux(0.0)` is no closed wall.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Condition {
    /// u is given.
    Value(Field),
    /// diffusion · ∂u/∂n is given; a positive flux flows in.
    Flux(Field),
    /// diffusion · ∂u/∂n = coefficient · (ambient − u).
    Transfer {
        /// The transfer coefficient, a function of position.
        coefficient: Field,
        /// The value outside.
        ambient: Field,
    },
}

impl Condition {
    /// u is given.
    pub fn value(value: impl Into<Field>) -> Self {
        Self::Value(value.into())
    }

    /// diffusion · ∂u/∂n is given; a positive flux flows in.
    pub fn flux(flux: impl Into<Field>) -> Self {
        Self::Flux(flux.into())
    }

    /// diffusion · ∂u/∂n = coefficient · (ambient − u).
    pub fn transfer(coefficient: impl Into<Field>, ambient: impl Into<Field>) -> Self {
        Self::Transfer { coefficient: coefficient.into(), ambient: ambient.into() }
    }

    /// Whether both are known to say the same.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.fields().iter().zip(other.fields()).all(|(a, b)| a.0 == b.0 && a.1.is_same_number(b.1))
    }

    /// Whether this is the value 0.
    pub fn is_zero_value(&self) -> bool {
        matches!(self, Self::Value(value) if value.as_constant() == Some(0.0))
    }

    /// Each datum with its key in a problem file.
    pub(crate) fn fields(&self) -> Vec<(&'static str, &Field)> {
        match self {
            Self::Value(value) => vec![("value", value)],
            Self::Flux(flux) => vec![("flux", flux)],
            Self::Transfer { coefficient, ambient } => vec![("transfer", coefficient), ("ambient", ambient)],
        }
    }
}
