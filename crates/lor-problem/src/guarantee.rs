//! What every solver says about its bound.

use std::fmt;

/// How the suprema and integrals behind a bound were found. The weaker claim is the larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Suprema {
    /// Every one is enclosed, with an allowance for rounding.
    Verified,
    /// Some were taken over sample points, so a feature between the samples can be missed.
    Sampled,
}

impl fmt::Display for Suprema {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Verified => "verified",
            Self::Sampled => "sampled",
        })
    }
}

/// Why a tolerance was not reached. The bound that comes with it still holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// Rounding in double precision keeps the bound from falling further.
    Rounding,
    /// The limit on work or memory was reached.
    WorkLimit,
    /// Refinement no longer lowers the bound, as with data too rough to resolve.
    Stalled,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Rounding => "rounding in double precision keeps the bound from falling further",
            Self::WorkLimit => "the limit on work was reached",
            Self::Stalled => "refinement no longer lowers the bound",
        })
    }
}
