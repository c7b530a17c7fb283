//! Fixed steps with Theorem 1's bound.

use super::{SMALL_MEMORY, THREADS};
use crate::Outcome;
use crate::bench::{Bench, NUMPY};
use crate::process::Run;
use crate::report::Target::{AtLeast, AtMost};
use crate::report::Unit::{Megabytes, Seconds, Times};

const ROW_STEPS: &str = "4096";
/// The set-up is mostly serial, so the gain from threads depends on the length of the run.
const SCALING_STEPS: [usize; 2] = [16, 64];

pub(super) fn row(bench: &mut Bench) -> Outcome<()> {
    let what = "Crank–Nicolson, M = 4096, one thread";
    let ours = bench.solve("paper", &format!("--method crank-nicolson --steps {ROW_STEPS}"), 1)?;
    let numpy = bench.peer(NUMPY, ROW_STEPS)?;
    if let Some(numpy) = &numpy {
        let (bound, theirs) = (ours.number("/theorem/total")?, numpy.number("/bound")?);
        if (bound / theirs - 1.0).abs() > 1e-3 {
            return Err(format!("the bounds differ: {bound:e} and NumPy's {theirs:e}").into());
        }
    }
    beside_numpy(bench, what, &ours, numpy, 12.0);
    Ok(())
}

pub(super) fn tables(bench: &mut Bench) -> Outcome<()> {
    let directory = bench.directory.join("tables");
    let ours = bench.time("xtask", THREADS, |xtask| xtask.args(["tables", "--out-dir"]).arg(&directory))?;
    let numpy = bench.peer(NUMPY, ROW_STEPS)?;
    beside_numpy(bench, "six schemes, M = 64 … 16384", &ours, numpy, 0.5);
    Ok(())
}

fn beside_numpy(bench: &mut Bench, what: &str, ours: &Run, numpy: Option<Run>, least_ratio: f64) {
    match numpy {
        Some(row) => bench.report.beside(
            what,
            Seconds,
            ours.seconds,
            ("one NumPy row", row.seconds),
            Some(AtLeast(least_ratio)),
        ),
        None => bench.report.figure(what, ours.seconds, Seconds, None),
    }
    bench.report.figure("peak memory", ours.megabytes, Megabytes, SMALL_MEMORY);
}

pub(super) fn scaling(bench: &mut Bench) -> Outcome<()> {
    SCALING_STEPS.into_iter().try_for_each(|steps| scaling_over(bench, steps))
}

fn scaling_over(bench: &mut Bench, steps: usize) -> Outcome<()> {
    let run = |cells: usize, threads| -> Outcome<Run> {
        let options = format!("--method crank-nicolson --steps {steps} --cells {cells}");
        let run = bench.solve("square", &options, threads)?;
        run.number("/theorem/total")?;
        Ok(run)
    };
    let (half, full, alone) = (run(256, THREADS)?, run(512, THREADS)?, run(512, 1)?);
    let (report, what) = (&mut bench.report, format!("P1, 512 × 512 cells, {steps} steps"));
    report.beside(&what, Seconds, full.seconds, ("one thread", alone.seconds), Some(AtLeast(1.5)));
    report.figure("time over that of 256 × 256", full.seconds / half.seconds, Times, Some(AtMost(6.0)));
    report.figure("peak memory", full.megabytes.max(alone.megabytes), Megabytes, Some(AtMost(4000.0)));
    Ok(())
}
