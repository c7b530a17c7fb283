//! The benchmarks.

mod accuracy;
mod cases;
mod fixed;
mod tolerance;

use crate::Outcome;
use crate::bench::Bench;
use crate::report::Target;

/// The threads of every run that does not say otherwise.
const THREADS: usize = 2;
/// The peak memory, in MB, of anything on an interval.
const SMALL_MEMORY: Option<Target> = Some(Target::AtMost(100.0));

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Benchmark {
    /// One row of the paper's table, beside NumPy
    Row,
    /// All the paper's tables, beside one row in NumPy
    Tables,
    /// The paper's problem to 1e-10, beside BACOLI and SciPy
    Tolerance,
    /// A short pulse, beside BACOLI and SciPy
    Pulse,
    /// The unit square to 1e-6, beside scikit-fem
    Square,
    /// Theorem 1 on 256 × 256 and 512 × 512 cells, with one thread and two
    Scaling,
    /// Every built-in problem at its test tolerance
    Cases,
    /// The picture of time against accuracy
    Accuracy,
}

impl Benchmark {
    pub(crate) fn run(self, bench: &mut Bench) -> Outcome<()> {
        match self {
            Self::Row => fixed::row(bench),
            Self::Tables => fixed::tables(bench),
            Self::Tolerance => tolerance::interval(bench, "paper", Some(Target::AtLeast(1.0))),
            Self::Pulse => tolerance::interval(bench, "pulse", None),
            Self::Square => tolerance::square(bench),
            Self::Scaling => fixed::scaling(bench),
            Self::Cases => cases::run(bench),
            Self::Accuracy => accuracy::run(bench),
        }
    }
}
