//! What a user may prescribe for Theorem 1.

use crate::{ProblemError, ProblemErrorKind};

/// The user's own constants for the Green's function G:
/// ‖G(t)‖₁ ≤ κ₀·e^(−γt) and ‖∂ₜG(t)‖₁ ≤ (κ₁/t + κ₁′)·e^(−γt).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GreenConstants {
    /// κ₀, at least 1.
    pub kappa0: f64,
    /// κ₁, not negative.
    pub kappa1: f64,
    /// κ₁′, not negative.
    pub kappa1_prime: f64,
    /// γ, not negative.
    pub decay_rate: f64,
}

impl GreenConstants {
    /// The constants κ₀, κ₁, κ₁′ and γ, unless no Green's function can satisfy them.
    pub fn new(kappa0: f64, kappa1: f64, kappa1_prime: f64, decay_rate: f64) -> Result<Self, ProblemError> {
        let constants = Self { kappa0, kappa1, kappa1_prime, decay_rate };
        constants.check()?;
        Ok(constants)
    }

    pub(crate) fn check(&self) -> Result<(), ProblemError> {
        let refuse = |key, message: String| {
            Err(ProblemError::new(ProblemErrorKind::Range, &["theorem", key], message))
        };
        let named =
            [("kappa1", self.kappa1), ("kappa1_prime", self.kappa1_prime), ("gamma", self.decay_rate)];
        for (key, value) in named {
            if !(value >= 0.0 && value.is_finite()) {
                return refuse(key, format!("`{key}` must be a number that is not negative, not {value}"));
            }
        }
        if !(self.kappa0 >= 1.0 && self.kappa0.is_finite()) {
            let message =
                format!("the Green's function starts with norm 1, so `kappa0` cannot be {}", self.kappa0);
            return refuse("kappa0", message);
        }
        if self.kappa1 == 0.0 {
            let message = "the Green's function changes like 1/t at the start, so `kappa1` cannot be 0";
            return refuse("kappa1", message.into());
        }
        Ok(())
    }
}

/// Which form of the elliptic estimator Theorem 1 uses on an interval.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EllipticForm {
    /// The smaller of the published form and one that also holds where the reaction vanishes.
    #[default]
    General,
    /// The form behind the paper's tables. It divides by the reaction, which must be positive.
    Published,
}
