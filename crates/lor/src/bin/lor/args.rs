//! The command line.

use std::path::PathBuf;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum, ValueHint};
use lor::{Elements, FixedSteps, Method, Split};

use crate::failure::Failure;
use crate::values::{self, MethodParser, Point, Steps};

/// Radau IIA has order 5, which elements of this degree match.
const RADAU_DEGREE: usize = 4;

const EXAMPLES: &str = "\
Examples:
  lor example steel-plate > plate.toml
  lor solve plate.toml --tol 0.01 --probe 0 --times 1,10,30 --output plate.png
  lor example paper | lor study - --method bdf2 --steps 64..1024

Exit codes: 0 done; 2 bad input; 3 tolerance not reached, with the best result and a bound that holds.";

const SOLVE_EXAMPLES: &str = "\
Examples:
  lor solve plate.toml --tol 0.01 --probe 0 --probe 0.02 --times 1,10,30
  lor solve plate.toml --set k=20 --json
  lor solve square.toml --tol 1e-4 --probe 0.5,0.5 --output field.png --output field.vtu
  lor solve paper.toml --method crank-nicolson --steps 256 --split best";

const STUDY_EXAMPLES: &str = "\
Examples:
  lor study paper.toml --method all --steps 64..1024 --format latex
  lor study plate.toml --method bdf2,sdirk --steps 50,100,200 --grading 2 --output orders.svg";

/// Heat and diffusion problems, solved with a guaranteed bound on the largest error.
#[derive(Parser)]
#[command(name = "lor", version, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Log to standard error; repeat for more. RUST_LOG is honoured too
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub(crate) verbose: u8,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Solve a problem to a tolerance, or with one scheme on a fixed grid
    #[command(after_help = SOLVE_EXAMPLES)]
    Solve(SolveArgs),
    /// Tabulate errors, orders and bounds over a range of steps
    #[command(after_help = STUDY_EXAMPLES)]
    Study(StudyArgs),
    /// List the built-in problems, or print one
    #[command(after_help = "Example:\n  lor example steel-plate > plate.toml")]
    Example {
        /// The problem to print
        name: Option<String>,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(lor completions bash)")]
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct InputArgs {
    /// The problem file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: PathBuf,
    /// Give a parameter of the file another value
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::assignment)]
    pub(crate) set: Vec<(String, String)>,
}

#[derive(Args)]
pub(crate) struct SolveArgs {
    #[command(flatten)]
    pub(crate) input: InputArgs,
    /// Adapt until the bound is at most E [default: 1e-6 of the solution's size; 1e-3 in 2D]
    #[arg(long, value_name = "E", value_parser = values::positive, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["method", "steps", "GridArgs"])]
    pub(crate) tol: Option<f64>,
    /// Report the value at this point; may be repeated
    #[arg(long, value_name = "X[,Y]", value_parser = values::point, allow_hyphen_values = true)]
    pub(crate) probe: Vec<Point>,
    /// Report at these times [default: the end]
    #[arg(long, value_name = "T1,T2,...", value_parser = values::time, value_delimiter = ',', allow_hyphen_values = true)]
    pub(crate) times: Vec<f64>,
    /// Write a .csv, .json, .svg, .png, .vtu or .pvd file; may be repeated
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub(crate) output: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Take fixed steps with this scheme
    #[arg(long, value_name = "NAME", value_parser = MethodParser::ONE, requires = "steps", help_heading = "Fixed steps")]
    pub(crate) method: Option<&'static [Method]>,
    /// The number of time steps
    #[arg(long, value_name = "M", value_parser = values::count, requires = "method", help_heading = "Fixed steps")]
    #[arg(allow_negative_numbers = true)]
    pub(crate) steps: Option<usize>,
    #[command(flatten)]
    pub(crate) grid: GridArgs,
}

#[derive(Args)]
pub(crate) struct StudyArgs {
    #[command(flatten)]
    pub(crate) input: InputArgs,
    /// The schemes [default: the six of the paper]
    #[arg(long, value_name = "NAME,...", value_parser = MethodParser::SEVERAL, value_delimiter = ',')]
    pub(crate) method: Vec<&'static [Method]>,
    /// The numbers of steps: a range that doubles, or a list [default: 64..1024; 8..64 in 2D]
    #[arg(long, value_name = "A..B|M,...", value_parser = values::steps, allow_negative_numbers = true)]
    pub(crate) steps: Option<Steps>,
    /// How to print the tables
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    pub(crate) format: Format,
    /// Short for --format json
    #[arg(long, conflicts_with = "format")]
    pub(crate) json: bool,
    /// Write a .csv, .json, .md, .tex, .txt, .svg or .png file; may be repeated
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub(crate) output: Vec<PathBuf>,
    /// Show the components of Theorem 1 in place of the errors
    #[arg(long)]
    pub(crate) components: bool,
    #[command(flatten)]
    pub(crate) grid: GridArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Format {
    Text,
    Markdown,
    Latex,
    Csv,
    Json,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Fixed steps")]
pub(crate) struct GridArgs {
    /// The number of cells, along each side in 2D [default: as many as steps]
    #[arg(long, value_name = "N", value_parser = values::count, allow_negative_numbers = true)]
    cells: Option<usize>,
    /// The degree of the elements [default: 1; 4 for radau]
    #[arg(long, value_name = "P", value_parser = values::count, allow_negative_numbers = true)]
    degree: Option<usize>,
    /// Put the levels at T·(j/M)^G [default: 1]
    #[arg(long, value_name = "G", value_parser = values::positive, allow_negative_numbers = true)]
    grading: Option<f64>,
    /// Lump the mass matrix of P1
    #[arg(long)]
    lumped: bool,
    /// Theorem 1's K [default: 0]
    #[arg(long, value_name = "K|best", value_parser = values::split, allow_negative_numbers = true)]
    split: Option<Split>,
}

impl GridArgs {
    pub(crate) fn elements(&self, method: Method) -> Result<Elements, Failure> {
        match (self.lumped, self.degree) {
            (true, None | Some(1)) => Ok(Elements::lumped()),
            (true, Some(degree)) => Err(Failure::Input(format!("--lumped needs --degree 1, not {degree}"))),
            (false, None) if method == Method::Radau => Ok(Elements::of_degree(RADAU_DEGREE)),
            (false, degree) => Ok(Elements::of_degree(degree.unwrap_or(1))),
        }
    }

    /// The failure of a run, with the commonest reason for one that is too large.
    pub(crate) fn explain(&self, error: lor::Error) -> Failure {
        match error {
            lor::Error::Limit { .. } | lor::Error::Memory(_) if self.cells.is_none() => {
                Failure::Input(format!("{error}; there are as many cells as steps unless you give --cells"))
            }
            _ => error.into(),
        }
    }

    pub(crate) fn run(&self, steps: usize, elements: Elements) -> FixedSteps {
        let run = FixedSteps::new(steps).elements(elements).grading(self.grading.unwrap_or(1.0));
        let run = run.split(self.split.unwrap_or_default());
        match self.cells {
            Some(cells) => run.cells(cells),
            None => run,
        }
    }
}
