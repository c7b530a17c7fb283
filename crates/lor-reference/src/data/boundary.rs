//! The conditions at the two ends.

use lor_formula::Cell;
use lor_problem::{Condition, Field};

use crate::Error;
use crate::polynomial::lanes::Lanes;

/// The sign of the outward normal at the left and at the right end.
pub(crate) const NORMALS: [f64; 2] = [-1.0, 1.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Value,
    Flux,
    Transfer,
    /// The centre of a solid body, which is treated like an insulated end.
    Centre,
}

#[derive(Clone, Debug)]
pub(crate) struct End {
    pub(crate) kind: Kind,
    pub(crate) x: f64,
    /// The value, the flux or the ambient value.
    pub(crate) data: Field,
    /// h, which is 0 for the other kinds.
    pub(crate) transfer: f64,
    /// A bound on the rounding of h.
    pub(crate) transfer_error: f64,
    /// Whether a closure takes part.
    pub(crate) is_sampled: bool,
}

impl End {
    pub(crate) fn new(condition: Option<&Condition>, x: f64) -> Result<Self, Error> {
        let end = |kind, data: &Field| Self {
            kind,
            x,
            data: data.clone(),
            transfer: 0.0,
            transfer_error: 0.0,
            is_sampled: data.formula().is_none(),
        };
        Ok(match condition {
            None => end(Kind::Centre, &0.0.into()),
            Some(Condition::Value(value)) => end(Kind::Value, value),
            Some(Condition::Flux(flux)) => end(Kind::Flux, flux),
            Some(Condition::Transfer { coefficient, ambient }) => {
                let (transfer, transfer_error) = match coefficient.formula() {
                    Some(formula) => {
                        let range = formula.range(&Cell::new().x(x, x));
                        (range.mid(), range.radius())
                    }
                    None => (coefficient.eval(&[x], 0.0), 0.0),
                };
                let is_sampled = coefficient.formula().and(ambient.formula()).is_none();
                Self { transfer, transfer_error, is_sampled, ..end(Kind::Transfer, ambient) }
            }
            Some(_) => return Err(Error::Unsupported("this kind of boundary condition")),
        })
    }

    /// The factors of u and of diffusion·u_x in the condition.
    pub(crate) fn relation(&self, side: usize) -> [f64; 2] {
        if self.kind == Kind::Value { [1.0, 0.0] } else { [self.transfer, NORMALS[side]] }
    }

    /// What the condition lacks, for this value and this diffusion·∂u/∂n.
    #[inline(always)]
    pub(crate) fn defect(&self, data: Lanes, value: Lanes, inflow: Lanes) -> Lanes {
        match self.kind {
            Kind::Value => data - value,
            Kind::Flux | Kind::Centre => data - inflow,
            Kind::Transfer => (data - value) * self.transfer - inflow,
        }
    }

    /// The factor of the data in [`defect`](Self::defect).
    pub(crate) fn gain(&self) -> f64 {
        if self.kind == Kind::Transfer { self.transfer.abs() + self.transfer_error } else { 1.0 }
    }

    /// A lower bound on h.
    pub(crate) fn least_transfer(&self) -> f64 {
        self.transfer - self.transfer_error
    }
}
