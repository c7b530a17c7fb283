//! Why a bound cannot be given.

use lor_time::TimeError;

/// A hypothesis of a bound that the problem or its discretisation does not meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Hypothesis {
    /// The elements are not P1.
    #[error("it needs elements of degree 1")]
    LinearElements,
    /// A boundary condition is not a value of zero.
    #[error("it needs the value 0 on the whole boundary")]
    ZeroBoundaryValues,
    /// The capacity varies.
    #[error("it needs a constant capacity")]
    ConstantCapacity,
    /// The diffusion varies.
    #[error("it needs a constant diffusion")]
    ConstantDiffusion,
    /// There is a velocity.
    #[error("it needs a velocity of 0")]
    NoConvection,
    /// The interval stands for a cylinder or sphere.
    #[error("it needs a slab, not a cylinder or sphere")]
    Slab,
    /// The reaction could not be shown to be at least 0.
    #[error("it needs a reaction that is nowhere negative")]
    NonNegativeReaction,
    /// The reaction could not be shown to be positive.
    #[error("the published elliptic estimator needs a reaction that is positive everywhere")]
    PositiveReaction,
    /// The mesh is too large for the P2 solve of the elliptic estimator.
    #[error("it needs a mesh of at most 1048576 triangles, and memory to solve on it in P2")]
    FewerTriangles,
}

impl Hypothesis {
    pub(crate) fn require(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }
}

/// Why Theorem 1 gives no bound for a run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EstimateError {
    /// The split K is not a level before the last.
    #[error("the split must be less than the number of steps, {steps}, not {split}")]
    #[non_exhaustive]
    Split {
        /// K.
        split: usize,
        /// M.
        steps: usize,
    },
    /// A split after level 0 was asked for, with Green's bounds that do not cover the time derivative.
    #[error("a split other than 0 needs a bound on the time derivative of the Green's function")]
    NoVariation,
    /// The levels do not end at the final time.
    #[error("the levels must end at t = {end}, not at {reached}")]
    #[non_exhaustive]
    End {
        /// The final time.
        end: f64,
        /// The time of the last level.
        reached: f64,
    },
    /// A term overflowed, or is negative or undefined.
    #[error("a term of the bound is not a finite number of at least 0")]
    NotFinite,
    /// A step failed.
    #[error(transparent)]
    Time(#[from] TimeError),
}
