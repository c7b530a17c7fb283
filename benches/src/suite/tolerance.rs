//! Solving to a tolerance, beside peers that give no bound.

use super::cases::Case;
use crate::Outcome;
use crate::bench::{BACOLI, Bench, Peer, SCIKIT_FEM, SCIPY};
use crate::process::Run;
use crate::report::{Target, Unit};

/// The peers on an interval are held to this tolerance, whatever that of the case.
const PEER_TOLERANCE: f64 = 1e-10;
/// A peer with a larger error has missed the solution, so its time says nothing.
const WRONG: f64 = 1e-3;

/// `target` is for the speed beside BACOLI.
pub(super) fn interval(bench: &mut Bench, name: &str, target: Option<Target>) -> Outcome<()> {
    let ours = solve(bench, name)?;
    for (peer, target) in [(BACOLI, target), (SCIPY, None)] {
        compare(bench, &ours, peer, &format!("{name} {PEER_TOLERANCE:e}"), target)?;
    }
    Ok(())
}

pub(super) fn square(bench: &mut Bench) -> Outcome<()> {
    let ours = solve(bench, "square")?;
    compare(bench, &ours, SCIKIT_FEM, "", Some(Target::AtLeast(2.0)))
}

/// Our run, and its error at the probes.
fn solve(bench: &mut Bench, name: &str) -> Outcome<(Run, f64)> {
    let case = Case::named(name)?;
    let (run, error) = case.solve(bench, case.tolerance)?;
    bench.report.figure(&format!("`{name}` to {:e}", case.tolerance), run.seconds, Unit::Seconds, None);
    bench.report.figure(
        "guaranteed bound",
        run.number("/bound")?,
        Unit::None,
        Some(Target::AtMost(case.tolerance)),
    );
    bench.report.figure("peak memory", run.megabytes, Unit::Megabytes, None);
    Ok((run, error))
}

fn compare(
    bench: &mut Bench,
    ours: &(Run, f64),
    peer: Peer,
    arguments: &str,
    target: Option<Target>,
) -> Outcome<()> {
    if let Some(theirs) = bench.peer(peer, arguments)? {
        let error = theirs.number("/error")?;
        if error < WRONG {
            bench.report.beside("time", Unit::Seconds, ours.0.seconds, (peer.name, theirs.seconds), target);
        }
        bench.report.beside("sampled error", Unit::None, ours.1, (peer.name, error), None);
    }
    Ok(())
}
