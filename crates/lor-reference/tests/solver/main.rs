//! The solver against exact solutions.

mod interface;
mod limits;
mod manufactured;
mod rough;
mod support;
