//! Tasks for people who work on `lor`: `cargo xtask --help`.

mod bench;
mod tables;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// Tasks for people who work on lor.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Compute the paper's tables, write them out and compare them with their snapshots
    Tables(tables::Args),
    /// Run the benchmarks beside their peers
    Bench(bench::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Tables(args) => tables::run(&args),
        Task::Bench(args) => bench::run(&args),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn workspace_root() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.parent().unwrap_or(package)
}
