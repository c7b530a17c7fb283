//! Every benchmark beside its peer, in one run: `cargo xtask bench`. See `docs/benchmarks.md`.

mod bench;
mod process;
mod python;
mod report;
mod suite;

use std::error::Error;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use bench::Bench;
use suite::Benchmark;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Runs the benchmarks beside their peers, and writes the results to target/bench.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Args {
    /// The benchmarks to run [default: all]
    #[arg(value_enum, ignore_case = true)]
    names: Vec<Benchmark>,
    /// Take `lor` and `xtask` from this directory in place of a fresh release build
    #[arg(long, value_name = "DIR")]
    programs: Option<PathBuf>,
}

fn main() -> ExitCode {
    run(&Args::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(args: &Args) -> Outcome<ExitCode> {
    let mut bench = Bench::new(args.programs.as_deref())?;
    let mut status = ExitCode::SUCCESS;
    let chosen = |benchmark: &&Benchmark| args.names.is_empty() || args.names.contains(benchmark);
    for benchmark in Benchmark::value_variants().iter().filter(chosen) {
        let name = format!("{benchmark:?}").to_lowercase();
        eprintln!("Running {name}");
        bench.report.start(&name);
        if let Err(error) = benchmark.run(&mut bench) {
            bench.report.note(format!("`{name}` failed: {error}"));
            status = ExitCode::FAILURE;
        }
    }
    let (text, path) = (bench.report.markdown(), bench.directory.join("results.md"));
    fs::write(&path, &text)?;
    std::io::stdout().write_all(text.as_bytes())?;
    eprintln!("Wrote {}.", path.display());
    Ok(status)
}

/// A path from the root of the workspace.
fn in_workspace(path: &str) -> PathBuf {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.parent().unwrap_or(package).join(path)
}
