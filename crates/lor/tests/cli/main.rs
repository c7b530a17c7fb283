//! The `lor` program, run as people run it.

#[cfg(unix)]
mod cracks;
mod manual;
mod output;
mod refusals;
mod solve;
mod study;
mod support;
