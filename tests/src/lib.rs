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
mod support;
#[cfg(test)]
mod theorem;
