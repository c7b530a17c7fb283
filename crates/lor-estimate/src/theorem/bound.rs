//! The result of Theorem 1.

/// The five components of Theorem 1. Their suprema are sampled.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TheoremBound {
    /// K, the level at which the elliptic term changes its form.
    pub split: usize,
    /// η_init, from the error of the start.
    pub initial: f64,
    /// η_f, from the distance of the source to its linear interpolant in time.
    pub source: f64,
    /// η_ell, from the discretisation in space.
    pub elliptic: f64,
    /// η_Ψ, from the mean defect of each step.
    pub psi: f64,
    /// η_δψ, from the change of the defect within each step.
    pub delta_psi: f64,
}

impl TheoremBound {
    /// η, the bound on the largest error at the final time.
    pub fn total(&self) -> f64 {
        self.components().map(|(_, value)| value).sum()
    }

    /// Each component with the name of its field.
    pub fn components(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let Self { initial, source, elliptic, psi, delta_psi, .. } = *self;
        [
            ("initial", initial),
            ("source", source),
            ("elliptic", elliptic),
            ("psi", psi),
            ("delta_psi", delta_psi),
        ]
        .into_iter()
    }
}
