//! The terms of the equation.

use crate::Field;

/// The equation and the start in one region of the domain.
#[derive(Clone, Debug)]
pub struct Equation {
    pub(crate) capacity: Field,
    pub(crate) diffusion: Field,
    pub(crate) velocity: Vec<Field>,
    pub(crate) reaction: Field,
    pub(crate) source: Field,
    pub(crate) initial: Field,
    pub(crate) exact: Option<Field>,
}

impl Equation {
    /// m, positive and independent of time.
    pub fn capacity(&self) -> &Field {
        &self.capacity
    }

    /// a, positive and independent of time.
    pub fn diffusion(&self) -> &Field {
        &self.diffusion
    }

    /// b, with one component for each axis, independent of time.
    pub fn velocity(&self) -> &[Field] {
        &self.velocity
    }

    /// Whether the velocity may be anything but zero.
    pub fn has_convection(&self) -> bool {
        self.velocity.iter().any(|component| component.as_constant() != Some(0.0))
    }

    /// c, of either sign and independent of time.
    pub fn reaction(&self) -> &Field {
        &self.reaction
    }

    /// f.
    pub fn source(&self) -> &Field {
        &self.source
    }

    /// u₀. It is evaluated at t = 0.
    pub fn initial(&self) -> &Field {
        &self.initial
    }

    /// What the user claims to be the exact solution. No bound relies on it.
    pub fn exact(&self) -> Option<&Field> {
        self.exact.as_ref()
    }

    /// Each datum with its key in a problem file.
    pub(crate) fn fields(&self) -> Vec<(&'static str, &Field)> {
        let mut fields = vec![("capacity", &self.capacity), ("diffusion", &self.diffusion)];
        fields.extend(self.velocity.iter().map(|component| ("velocity", component)));
        fields.extend([("reaction", &self.reaction), ("source", &self.source), ("initial", &self.initial)]);
        fields.extend(self.exact.iter().map(|exact| ("exact", exact)));
        fields
    }
}
