//! The time and the peak memory of a whole process.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

use crate::Outcome;

/// A command is repeated until this many seconds have passed, or [`MAX_RUNS`] are done.
const PATIENCE: f64 = 1.5;
const MAX_RUNS: usize = 50;

#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
    /// The standard output, or null if that was not JSON.
    pub(crate) json: Value,
}

impl Run {
    /// Runs a command that must succeed. Its output passes through files in `scratch`.
    pub(crate) fn once(command: &mut Command, scratch: &Path) -> Outcome<Self> {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| scratch.join(name));
        command.stdin(Stdio::null()).stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
        let (program, start) = (command.get_program().display().to_string(), Instant::now());
        let usage = command.spawn().map_err(|error| format!("cannot start {program}: {error}"))?.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        if !usage.status.success() {
            let errors = String::from_utf8_lossy(&fs::read(stderr)?).into_owned();
            let reason = errors.lines().rfind(|line| !line.trim().is_empty()).unwrap_or_default();
            return Err(format!("{program} ended with {}: {reason}", usage.status).into());
        }
        let json = serde_json::from_slice(&fs::read(stdout)?).unwrap_or_default();
        Ok(Self { seconds, megabytes: usage.rusage.maxrss as f64 / 1e6, json })
    }

    /// The fastest of several runs, with the largest peak of memory.
    pub(crate) fn best(mut run: impl FnMut() -> Outcome<Self>) -> Outcome<Self> {
        let (start, mut best) = (Instant::now(), run()?);
        for _ in (1..MAX_RUNS).take_while(|_| start.elapsed().as_secs_f64() < PATIENCE) {
            let next = run()?;
            let megabytes = best.megabytes.max(next.megabytes);
            best = Self { megabytes, ..if next.seconds < best.seconds { next } else { best } };
        }
        Ok(best)
    }

    /// The number at a JSON pointer such as `/bound`.
    pub(crate) fn number(&self, pointer: &str) -> Outcome<f64> {
        Ok(self
            .json
            .pointer(pointer)
            .and_then(Value::as_f64)
            .ok_or(format!("the output has no number at {pointer}"))?)
    }
}
