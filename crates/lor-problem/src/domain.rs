//! Where a problem is posed.

use crate::{PlaneDomain, ProblemError, ProblemErrorKind};

/// The body that an interval stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symmetry {
    /// A plate; x runs across it.
    #[default]
    Slab,
    /// A long cylinder; x is the radius.
    Cylinder,
    /// A sphere; x is the radius.
    Sphere,
}

impl Symmetry {
    /// The k in the diffusion term x⁻ᵏ·(xᵏ·diffusion·u_x)_x.
    pub fn exponent(self) -> i32 {
        match self {
            Self::Slab => 0,
            Self::Cylinder => 1,
            Self::Sphere => 2,
        }
    }
}

/// Where a problem is posed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Domain {
    /// An interval. Its boundary parts are `left` (0) and `right` (1).
    #[non_exhaustive]
    Interval {
        /// The smaller end.
        left: f64,
        /// The larger end.
        right: f64,
        /// The body that it stands for.
        symmetry: Symmetry,
    },
    /// A rectangle, a polygon or a mesh.
    Plane(PlaneDomain),
}

impl Domain {
    /// A slab from `left` to `right`.
    pub fn interval(left: f64, right: f64) -> Self {
        Self::symmetric(left, right, Symmetry::Slab)
    }

    /// An interval with a symmetry. A cylinder or sphere is solid if `left` is 0, and otherwise hollow.
    pub fn symmetric(left: f64, right: f64, symmetry: Symmetry) -> Self {
        Self::Interval { left, right, symmetry }
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Interval { .. } => 1,
            Self::Plane(_) => 2,
        }
    }

    /// The least and greatest coordinate along each axis.
    pub fn bounds(&self) -> Vec<[f64; 2]> {
        match self {
            Self::Interval { left, right, .. } => vec![[*left, *right]],
            Self::Plane(plane) => plane.coarsest().bounds().to_vec(),
        }
    }

    /// Whether the point lies in the domain or on its boundary. In the plane it may miss by rounding.
    pub fn contains(&self, point: &[f64]) -> bool {
        match self {
            Self::Interval { left, right, .. } => matches!(point, [x] if (left..=right).contains(&x)),
            Self::Plane(plane) => plane.coarsest().locate(point).is_some(),
        }
    }

    pub(crate) fn region_count(&self) -> usize {
        self.as_plane().map_or(1, |plane| plane.coarsest().region_count())
    }

    pub(crate) fn check(&self) -> Result<(), ProblemError> {
        match *self {
            Self::Interval { left, right, symmetry } => check_interval(left, right, symmetry),
            Self::Plane(_) => Ok(()),
        }
    }
}

fn check_interval(left: f64, right: f64, symmetry: Symmetry) -> Result<(), ProblemError> {
    let message = if !(left < right && (right - left).is_finite()) {
        format!("an interval needs two finite ends, the smaller first, not [{left}, {right}]")
    } else if symmetry != Symmetry::Slab && left < 0.0 {
        format!("x is the radius of a cylinder or sphere, so the interval cannot start at {left}")
    } else {
        return Ok(());
    };
    Err(ProblemError::new(ProblemErrorKind::Domain, &["domain", "interval"], message))
}
