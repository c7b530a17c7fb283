//! The data of a problem as polynomials with guaranteed errors, on each triangle, edge and step.

mod approximation;
mod cut;
mod forcing;
mod margin;
mod material;
mod reader;
mod shape;
mod site;
mod switches;
mod transfer;

pub(crate) use approximation::{Approximation, Errors, mark_rough};
pub(crate) use cut::quarters;
pub(crate) use forcing::{Forcing, Sample, Signal};
pub(crate) use material::{Coefficient, Limits, Material, WIDEST_SCALE};
pub(crate) use reader::Reader;
pub(crate) use shape::{Shape, Shapes, legendre_projection, legendre_values};
pub(crate) use site::{Site, Span, extent};
pub(crate) use switches::Switches;
pub(crate) use transfer::least_transfer;

use lor_problem::{Condition, Field, Problem};

/// The datum of a condition that may depend on time.
pub(crate) fn boundary_datum(condition: &Condition) -> Option<&Field> {
    match condition {
        Condition::Value(datum) | Condition::Flux(datum) | Condition::Transfer { ambient: datum, .. } => {
            Some(datum)
        }
        _ => None,
    }
}

pub(crate) fn transfer_coefficient(condition: &Condition) -> Option<&Field> {
    if let Condition::Transfer { coefficient, .. } = condition { Some(coefficient) } else { None }
}

/// The datum on a part of the boundary, if it is a value.
pub(crate) fn given_value(problem: &Problem, part: usize) -> Option<&Field> {
    if let Condition::Value(value) = problem.condition(part)? { Some(value) } else { None }
}

/// Every function in the equations on which the solution depends.
pub(crate) fn equation_fields(problem: &Problem) -> impl Iterator<Item = &Field> {
    problem.equations().iter().flat_map(|equation| {
        let scalars = [
            equation.capacity(),
            equation.diffusion(),
            equation.reaction(),
            equation.source(),
            equation.initial(),
        ];
        scalars.into_iter().chain(equation.velocity())
    })
}

pub(crate) fn condition_fields(condition: &Condition) -> impl Iterator<Item = &Field> {
    boundary_datum(condition).into_iter().chain(transfer_coefficient(condition))
}
