//! Enclosing the residual of the polynomials on a mesh, with the remainders of the data and all rounding.
//!
//! The stored polynomials are neither exactly continuous nor is their flux exactly diffusion·u_x. The bound is
//! for the continuous function whose flux is the stored one. It differs from the polynomials by the *lift*.

use crate::polynomial::basis::{SQUARES, VARIATIONS};
use crate::polynomial::lanes::{Lanes, ROUNDOFF};
use crate::scheme::element::Element;
use crate::scheme::mesh::Cell;

/// Each coefficient counts as at least this large, so that the allowance for rounding covers underflow too.
pub(crate) const LEAST_SIZE: f64 = 1e-80;

/// Bounds for one cell. Where they are lanes, they bound each coefficient in time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Residual {
    /// |u|.
    pub(crate) size: Lanes,
    /// |∂u/∂ξ|.
    pub(crate) slope: Lanes,
    /// The part of the residual that a finer mesh reduces.
    pub(crate) space: f64,
    /// The part that a shorter step reduces.
    pub(crate) time: f64,
    /// The part that neither reduces.
    pub(crate) rounding: f64,
    /// The rounding of the flux at either end.
    pub(crate) flux_error: f64,
    /// The flux at the centre of a solid body, which is taken off the flux in that cell.
    pub(crate) leak: Lanes,
}

impl Residual {
    /// Encloses the residual of a cell whose image is up to date, but for reaction·lift and the ripple.
    /// `rate` is the norm that the factor of the capacity would have if no terms cancelled.
    #[inline(always)]
    pub(crate) fn new(cell: &Cell, rate: f64) -> Self {
        let element = &cell.element;
        let [mut size, mut slope, mut terms, mut defect] = [Lanes::ZERO; 4];
        for (j, (row, &majorant)) in cell.u.iter().zip(&element.majorant).enumerate() {
            let magnitude = row.abs() + Lanes::splat(LEAST_SIZE);
            size += magnitude;
            slope += magnitude * (j * j) as f64;
            terms += magnitude * majorant;
        }
        for row in cell.image.rows() {
            defect += row.abs();
        }
        let Element { capacity, diffusion, velocity, reaction, half, .. } = element;
        let (precision, [least, greatest]) = (element.precision(), element.factor_range());
        let flux_error = slope * (precision * diffusion.norm() / half);
        let leak = if element.is_centre() { cell.image.flux[0].abs() + flux_error } else { Lanes::ZERO };
        let gradient = slope.sum() / half;
        let drift = velocity.magnitude() / diffusion.min;
        let factors =
            [(capacity, rate), (velocity, gradient), (reaction, size.sum()), (diffusion, drift * gradient)];
        let source = cell.source.remainder;
        let mut space = defect.sum() / least + source.space;
        let magnitudes = terms.sum() + capacity.norm() * rate + cell.source.norm;
        let mut rounding = precision * magnitudes * greatest / least + source.rounding + drift * leak.sum();
        for (profile, factor) in factors {
            space += (profile.remainder.space + profile.remainder.time) * factor;
            rounding += profile.remainder.rounding * factor;
        }
        Self { size, slope, space, time: source.time, rounding, flux_error: flux_error.sum(), leak }
    }

    pub(crate) fn total(&self) -> f64 {
        self.space + self.time + self.rounding
    }

    /// A bound on the rounding when the polynomial is evaluated at a point and a time.
    pub(crate) fn evaluation_error(&self) -> f64 {
        ROUNDOFF * (8.0 * self.size.sum() + 16.0 * (self.slope.sum() + self.size.dot(SQUARES)))
    }
}

/// Bounds on the coefficients in time of the lift.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lift {
    /// From the remainder of the diffusion. On one mesh this part is linear in the solution.
    pub(crate) diffusive: Lanes,
    /// From the rounding of the constant terms and the leak at a centre.
    pub(crate) rounding: Lanes,
}

impl Lift {
    pub(crate) fn new(cells: &[Cell]) -> Self {
        let (mut lift, mut largest) = (Self::default(), Lanes::ZERO);
        for Cell { element, residual, u, .. } in cells {
            lift.diffusive += residual.slope * Self::sensitivity(element);
            lift.rounding += residual.slope * (4.0 * ROUNDOFF)
                + residual.leak * (2.0 * element.half / element.diffusion.min);
            largest = largest.max(u[0].abs());
        }
        lift.rounding += largest * (2.0 * ROUNDOFF);
        lift
    }

    /// The lift that a cell adds for each unit of |∂u/∂ξ|.
    pub(crate) fn sensitivity(element: &Element) -> f64 {
        2.0 * element.diffusion.remainder.total() / element.diffusion.min
    }

    pub(crate) fn size(&self) -> f64 {
        (self.diffusive + self.rounding).sum()
    }

    /// A bound on the integral of its largest rate of change over the step.
    pub(crate) fn variation(&self) -> f64 {
        (self.diffusive + self.rounding).dot(VARIATIONS)
    }
}

/// A bound on the jump of the flux between two neighbours.
pub(crate) fn flux_jump(left: &Cell, right: &Cell) -> f64 {
    let rounding = left.residual.flux_error + right.residual.flux_error + left.residual.leak.sum();
    (left.image.flux[1] - right.image.flux[0]).norm() + rounding
}

/// A bound on the rounding of the value at an end of the cell.
pub(crate) fn end_value_error(cell: &Cell) -> f64 {
    ROUNDOFF * (cell.residual.size + cell.residual.slope).sum()
}
