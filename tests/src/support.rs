//! What the tests share.

use std::collections::HashMap;

use lor::{Example, Formula, Problem};

pub(crate) fn example(name: &str) -> Problem {
    Example::named(name).unwrap().problem().unwrap()
}

pub(crate) fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

/// The rows of a CSV file without quotes, by the names in its header.
pub(crate) fn records(csv: &str) -> Vec<HashMap<&str, &str>> {
    let header = csv.lines().next().unwrap();
    csv.lines().skip(1).map(|line| header.split(',').zip(line.split(',')).collect()).collect()
}

pub(crate) fn trials(default: u64) -> u64 {
    std::env::var("LOR_TRIALS").map_or(default, |count| count.parse().unwrap())
}
