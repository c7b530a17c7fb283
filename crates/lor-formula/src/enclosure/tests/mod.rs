mod branches;
mod intervals;
mod models;
mod random;

use crate::Formula;

fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}
