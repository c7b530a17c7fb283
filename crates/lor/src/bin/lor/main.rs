//! The `lor` program.

mod args;
mod example;
mod failure;
mod input;
mod json;
mod logging;
mod output;
mod reading;
mod report;
mod solve;
mod study;
mod values;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};
use failure::Failure;

fn main() -> ExitCode {
    let cli = Cli::parse();
    logging::start(cli.verbose);
    match run(cli.command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            logging::clear_progress();
            // With standard error closed there is nobody left to tell.
            let _ = writeln!(io::stderr(), "{failure}");
            failure.exit_code()
        }
    }
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Solve(args) => with_threads(|| solve::run(&args)),
        Command::Study(args) => with_threads(|| study::run(&args)),
        Command::Example { name } => example::run(name.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lor", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

/// Runs `job` in a pool of threads, or on this one if a limit on memory lets no other start.
fn with_threads(job: impl FnOnce() -> Result<(), Failure> + Send) -> Result<(), Failure> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(8 << 20).build();
    match pool.or_else(|_| rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build()) {
        Ok(pool) => pool.install(job),
        Err(error) => Err(Failure::System(format!("cannot start a thread: {error}"))),
    }
}

/// Writes a result to standard output. A reader that has left is no fault.
fn print(text: &str) -> Result<(), Failure> {
    logging::clear_progress();
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::System(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
