//! `cargo xtask bench`, which hands over to the package in `benches/`.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use crate::{Outcome, workspace_root};

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub(crate) struct Args {
    #[arg(allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

pub(crate) fn run(args: &Args) -> Outcome<ExitCode> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--release", "--quiet", "--package", "lor-benches", "--manifest-path"]);
    let status = cargo.arg(workspace_root().join("Cargo.toml")).arg("--").args(&args.arguments).status()?;
    Ok(status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from))
}
