//! The built-in steppers. Each solves for difference quotients and has its own formula for ψ.

mod bdf2;
mod crank_nicolson;
mod euler;
mod extrapolation;
mod lobatto;
mod radau;
mod sdirk;

pub(crate) use bdf2::Bdf2;
pub(crate) use crank_nicolson::CrankNicolson;
pub(crate) use euler::Euler;
pub(crate) use extrapolation::Extrapolation;
pub(crate) use lobatto::LobattoIiic;
pub(crate) use radau::Radau;
pub(crate) use sdirk::{Sdirk, SdirkLoad};
