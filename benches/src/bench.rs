//! Running `lor` and its peers.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::process::Run;
use crate::python::{self, Environment};
use crate::report::Report;
use crate::{Outcome, in_workspace};

/// Another solver. Its script prints JSON with the `seconds` of its solve alone.
#[derive(Clone, Copy)]
pub(crate) struct Peer {
    pub(crate) name: &'static str,
    script: &'static str,
    environment: Environment,
}

pub(crate) const NUMPY: Peer =
    Peer { name: "NumPy", script: "peers/baseline.py", environment: python::SCIENTIFIC };
pub(crate) const SCIPY: Peer = Peer { name: "SciPy", script: "peers/method_of_lines.py", ..NUMPY };
pub(crate) const SCIKIT_FEM: Peer = Peer { name: "scikit-fem", script: "peers/baseline_2d.py", ..NUMPY };
pub(crate) const BACOLI: Peer =
    Peer { name: "BACOLI", script: "peers/bacoli.py", environment: python::BACOLI };

pub(crate) struct Bench {
    pub(crate) report: Report,
    /// Holds the environments and the results.
    pub(crate) directory: PathBuf,
    programs: PathBuf,
    interpreters: HashMap<Environment, Option<PathBuf>>,
    /// What each peer gave for each list of arguments.
    peer_runs: HashMap<(&'static str, String), Run>,
}

impl Bench {
    pub(crate) fn new(programs: Option<&Path>) -> Outcome<Self> {
        let directory = in_workspace("target/bench");
        fs::create_dir_all(&directory)?;
        let programs = programs.map_or_else(build, |programs| Ok(programs.into()))?;
        let (interpreters, peer_runs) = Default::default();
        Ok(Self { report: Report::default(), directory, programs, interpreters, peer_runs })
    }

    /// Times one of our programs as a whole process.
    pub(crate) fn time(
        &self,
        program: &str,
        threads: usize,
        arguments: impl Fn(&mut Command) -> &mut Command,
    ) -> Outcome<Run> {
        let mut command = Command::new(self.programs.join(program));
        arguments(&mut command).env("RAYON_NUM_THREADS", threads.to_string()).env_remove("RUST_LOG");
        Run::best(|| Run::once(&mut command, &self.directory))
    }

    /// Times `lor solve --json` of a built-in problem.
    pub(crate) fn solve(&self, example: &str, options: &str, threads: usize) -> Outcome<Run> {
        let file = in_workspace(&format!("crates/lor/problems/{example}.toml"));
        self.time("lor", threads, |lor| {
            lor.arg("solve").arg(&file).arg("--json").args(options.split_whitespace())
        })
    }

    /// Times a peer by its own clock, unless it cannot be installed.
    pub(crate) fn peer(&mut self, peer: Peer, arguments: &str) -> Outcome<Option<Run>> {
        let Some(mut command) = self.script(peer.name, peer.environment, peer.script) else {
            return Ok(None);
        };
        command.args(arguments.split_whitespace());
        let key = (peer.name, arguments.to_string());
        if !self.peer_runs.contains_key(&key) {
            let run = Run::best(|| {
                let run = Run::once(&mut command, &self.directory)?;
                Ok(Run { seconds: run.number("/seconds")?, ..run })
            })?;
            self.peer_runs.insert(key.clone(), run);
        }
        Ok(self.peer_runs.get(&key).cloned())
    }

    /// The command for a Python script, or else a note that `subject` is skipped.
    pub(crate) fn script(
        &mut self,
        subject: &str,
        environment: Environment,
        script: &str,
    ) -> Option<Command> {
        let python = self.interpreters.entry(environment).or_insert_with(|| {
            let installed = environment.interpreter(&self.directory);
            installed.inspect_err(|error| self.report.note(format!("{subject} is skipped: {error}."))).ok()
        });
        let mut command = Command::new(python.as_ref()?);
        command.arg(in_workspace("benches").join(script));
        Some(command)
    }
}

/// Makes the default release build, and returns its directory.
fn build() -> Outcome<PathBuf> {
    let mut program = None;
    // One by one, so that `lor` has just the features that `cargo install` gives it.
    for package in ["xtask", "lor"] {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--release", "--message-format=json-render-diagnostics", "--package", package]);
        let output = cargo.current_dir(in_workspace("")).stderr(Stdio::inherit()).output()?;
        if !output.status.success() {
            return Err(format!("cannot build {package}").into());
        }
        let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().flatten();
        program = messages.filter_map(|message| message["executable"].as_str().map(PathBuf::from)).last();
    }
    Ok(program.as_deref().and_then(Path::parent).ok_or("cargo named no program")?.into())
}
