//! Choosing meshes and steps. A poor choice costs time, but cannot make the bound false.

pub(crate) mod adapt;
pub(crate) mod budget;
pub(crate) mod march;
pub(crate) mod pace;
pub(crate) mod passes;
