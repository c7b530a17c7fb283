//! Time against accuracy, over a range of tolerances.

use std::fmt::Write;
use std::fs;

use super::cases::Case;
use crate::bench::{BACOLI, Bench, SCIKIT_FEM, SCIPY};
use crate::process::Run;
use crate::{Outcome, python};

pub(super) fn run(bench: &mut Bench) -> Outcome<()> {
    let mut csv = String::from("problem,solver,measure,accuracy,seconds\n");
    let on_interval = [1e-4, 1e-6, 1e-8, 1e-10, 1e-11];
    for (problem, tolerances) in [("paper", &on_interval[..]), ("square", &[1e-3, 1e-4, 1e-5, 1e-6, 1e-7])] {
        let case = Case::named(problem)?;
        for &tolerance in tolerances {
            let (run, error) = case.solve(bench, tolerance)?;
            writeln!(csv, "{problem},lor,guaranteed bound,{:e},{}", run.number("/bound")?, run.seconds)?;
            writeln!(csv, "{problem},lor,error at probes,{error:e},{}", run.seconds)?;
        }
    }
    let tolerances = on_interval.map(|tolerance| format!("paper {tolerance:e}"));
    // Cells along a side and steps, with the errors of space and time about in balance.
    let grids = ["12 4", "22 10", "40 24", "", "110 110"].map(String::from);
    for (problem, peer, measure, runs) in [
        ("paper", BACOLI, "error at probes", &tolerances),
        ("paper", SCIPY, "error at probes", &tolerances),
        ("square", SCIKIT_FEM, "largest error", &grids),
    ] {
        for arguments in runs {
            let Some(run) = bench.peer(peer, arguments)? else { break };
            writeln!(csv, "{problem},{},{measure},{:e},{}", peer.name, run.number("/error")?, run.seconds)?;
        }
    }
    let files =
        ["csv", "svg", "png"].map(|extension| bench.directory.join("accuracy").with_extension(extension));
    fs::write(&files[0], csv)?;
    if let Some(mut draw) = bench.script("The picture", python::MATPLOTLIB, "draw.py") {
        Run::once(draw.args(&files), &bench.directory)?;
        eprintln!("Drew {}.", files[2].display());
    }
    Ok(())
}
