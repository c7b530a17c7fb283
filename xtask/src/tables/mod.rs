//! `cargo xtask tables`.

mod files;
mod snapshot;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use lor::{Example, FixedSteps, Method, Scheme, Study, TableFormat, Tables};

use crate::{Outcome, workspace_root};

/// The environment variable that tells insta what to do with a changed snapshot.
const INSTA_UPDATE: &str = "INSTA_UPDATE";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The schemes [default: all six]
    #[arg(
        long,
        alias = "methods",
        alias = "scheme",
        alias = "schemes",
        value_name = "NAME,...",
        value_delimiter = ','
    )]
    method: Vec<Method>,
    /// The largest M [default: 16384; 64 with --square]
    #[arg(long, value_name = "M")]
    max_steps: Option<usize>,
    /// Compute the table for the unit square in place of the paper's
    #[arg(long, alias = "2d")]
    square: bool,
    /// Make the new figures the snapshots
    #[arg(long)]
    accept: bool,
    /// Where to write Markdown, CSV, LaTeX and pictures [default: target/tables]
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
}

/// A built-in problem and the range of M for its tables.
#[derive(Clone, Copy, PartialEq)]
struct Subject {
    example: &'static str,
    steps: [usize; 2],
}

const PAPER: Subject = Subject { example: "paper", steps: [64, 16384] };
const SQUARE: Subject = Subject { example: "square", steps: [8, 64] };

/// One table with its own snapshot.
struct Table<'a> {
    label: String,
    snapshot: String,
    view: Tables<'a>,
    /// The relative uncertainty of the figures that come from the true error.
    error_noise: f64,
}

pub(crate) fn run(args: &Args) -> Outcome<ExitCode> {
    if args.accept && std::env::var(INSTA_UPDATE).as_deref() != Ok("always") {
        // insta takes this choice only from the environment of the process.
        let mut again = Command::new(std::env::current_exe()?);
        let status = again.args(std::env::args_os().skip(1)).env(INSTA_UPDATE, "always").status()?;
        return Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE });
    }
    let subject = if args.square { SQUARE } else { PAPER };
    let study = subject.study(&args.method, args.max_steps)?;
    let tables = subject.tables(&study);
    for table in &tables {
        // A reader that has left must not stop the comparison.
        let _ = writeln!(std::io::stdout(), "{}. {}", table.label, table.view.render(TableFormat::Text));
    }
    let directory = args.out_dir.clone().unwrap_or_else(|| workspace_root().join("target").join("tables"));
    files::write(&directory, subject, &study, &tables)?;
    eprintln!("Wrote the tables to {}.", directory.display());

    let changed = snapshot::changed(&tables)?;
    if changed.is_empty() {
        eprintln!("Every table {} its snapshot.", if args.accept { "is now" } else { "matches" });
        return Ok(ExitCode::SUCCESS);
    }
    eprintln!(
        "Changed: {}. To accept, run `cargo insta review` or repeat with --accept.",
        changed.join(", ")
    );
    Ok(ExitCode::FAILURE)
}

impl Subject {
    fn study(self, methods: &[Method], max_steps: Option<usize>) -> Outcome<Study> {
        let ([first, last], max_steps) = (self.steps, max_steps.unwrap_or(self.steps[1]));
        if !(first..=last).contains(&max_steps) {
            return Err(
                format!("--max-steps must be between {first} and {last}; `lor study` takes any").into()
            );
        }
        if let Some(other) = methods.iter().find(|method| !Method::PAPER.contains(method)) {
            return Err(format!("the paper has no table for `{other}`; `lor study` makes one").into());
        }
        let chosen = Method::PAPER.iter().filter(|method| methods.is_empty() || methods.contains(method));
        let schemes: Vec<&dyn Scheme> = chosen.map(|method| method as _).collect();
        let steps = (0..).map(|doublings| first << doublings).take_while(|&steps| steps <= max_steps);
        let runs: Vec<_> = steps.map(FixedSteps::new).collect();
        let problem = Example::named(self.example).ok_or("the built-in problem is missing")?.problem()?;
        Ok(rayon::scope(|_| Study::run(&problem, &schemes, &runs))?)
    }

    fn tables(self, study: &Study) -> Vec<Table<'_>> {
        let view = study.tables().as_published();
        if self == SQUARE {
            // In the plane the error is only enclosed, to a few percent.
            return vec![Table {
                label: "Table 3".into(),
                snapshot: "table-3-square".into(),
                view,
                error_noise: 0.02,
            }];
        }
        let table = |number: &str, method: &Method, view| Table {
            label: format!("Table {number}"),
            snapshot: format!("table-{number}-{method}"),
            view,
            error_noise: 0.0,
        };
        let computed = |method: &Method| study.rows().iter().any(|row| row.method == method.name());
        let lettered = Method::PAPER.iter().zip('a'..).filter(|(method, _)| computed(method));
        let errors =
            lettered.map(|(method, letter)| table(&format!("1{letter}"), method, view.only(method.name())));
        let components =
            computed(&Method::Bdf2).then(|| table("2", &Method::Bdf2, view.only("bdf2").components()));
        errors.chain(components).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_rows_match_their_snapshots() {
        for (subject, max_steps) in [(PAPER, 512), (SQUARE, 16)] {
            let study = subject.study(&[], Some(max_steps)).unwrap();
            assert_eq!(snapshot::changed(&subject.tables(&study)).unwrap(), Vec::<String>::new());
        }
    }
}
