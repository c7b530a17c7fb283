//! Tests of the whole workspace, through the public items of `lor`.
//!
//! `LOR_TRIALS` sets the number of trials of the seeded property tests.

#[cfg(test)]
mod cases;
#[cfg(test)]
mod fixed_steps;
#[cfg(test)]
mod paper;
#[cfg(test)]
mod plane_steps;
#[cfg(test)]
mod support;
#[cfg(test)]
mod theorem;

/// The Rust code of the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/tutorial.md")]
    struct Tutorial;
    #[doc = include_str!("../../docs/crates.md")]
    struct Crates;
}
