//! The built-in problems.

use lor_problem::Problem;

use crate::{FileError, ProblemFile};

/// A problem file that comes with `lor`.
#[derive(Clone, Copy, Debug)]
pub struct Example {
    name: &'static str,
    text: &'static str,
}

macro_rules! examples {
    ($($name:literal)*) => {
        &[$(Example { name: $name, text: include_str!(concat!("../problems/", $name, ".toml")) }),*]
    };
}

impl Example {
    /// Every built-in problem: first those on an interval, then those in the plane.
    pub const ALL: &'static [Self] = examples![
        "boundary-layers" "coating" "column" "contact" "flux-heating" "graded-growth" "heated-rod" "paper"
        "particle" "pulse" "quench" "settling" "soil" "steady-state" "steel-plate" "switched-heater" "tent"
        "wire"
        "billet" "flashed-square" "heated-square" "holed-plate" "hot-edge" "insulated-square" "l-shape"
        "plume" "quenched-square" "square" "two-materials"
    ];

    /// The problem with this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|example| example.name.eq_ignore_ascii_case(name))
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The problem file.
    pub fn text(self) -> &'static str {
        self.text
    }

    /// The problem, read as any other file is.
    pub fn problem(self) -> Result<Problem, FileError> {
        ProblemFile::parse(self.text)?.problem()
    }
}
