//! Seeded mutation fuzzing of the three readers.
//!
//! The runs are short by default. For ten minutes of one reader, with other random choices:
//!
//! ```text
//! LOR_FUZZ_SECONDS=600 LOR_FUZZ_SEED=1 cargo test -p lor-tests --test fuzz gmsh -- --nocapture
//! ```
//!
//! This is a binary of its own because it watches the memory of the process.

mod campaign;
mod mutate;

use std::fs;
use std::path::Path;

use campaign::Campaign;
use lor::{FileError, ProblemFile};
use lor_formula::{Formula, FormulaError};
use lor_mesh::Triangulation;

const SEEDS: &str = "fuzz/seeds";
const MESH: &str = "fuzz/seeds/plate-41.msh";

const FORMULAS: [&str; 7] = [
    "exp(-4*t) + cos(pi*(x + t)^2)",
    "if(t < 0.3 and abs(x - 0.5) <= 0.1 or y > k, 10, 0)",
    "2*min(x, 1 - x, max(y, t))**-1.5e-3",
    "−ρ·x² + π ÷ LN(2 + y⁻¹) × .5",
    "erfc(x/(2*sqrt(k*t))) - erf(tan(x))/atan(sinh(y))",
    "tanh(x)^cosh(t)^-2 - e^x*log(1_000.)",
    "(((sin(k*x))))",
];

fn files(folder: &str, extension: &str) -> Vec<Vec<u8>> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}

#[test]
fn formula() {
    let read = |bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes);
        let use_it = |formula: Formula| {
            let mut values = [0.0; 3];
            formula.sampler(&[&[0.3, -1.0, 1e12], &[0.0, 2.0, f64::NAN]]).fill(0.5, &mut values);
            std::hint::black_box((values, formula.eval(&[0.3], 0.5)));
        };
        let check =
            |error: FormulaError| assert!(text.get(error.span()).is_some() && error.to_string().len() < 1000);
        Formula::parse_with(&text, |name| ["k", "ρ"].contains(&name).then_some(3.0))
            .map(use_it)
            .map_err(check)
            .is_ok()
    };
    let words =
        "(|)|,|+|-|*|/|^|**|<|>=|==| and | or |if(|min(|sin(|x|y|t|u|pi|e|1e|.|_|²|⁻|−|π|“|0,5| |\u{200b}|界";
    Campaign { name: "formula", seeds: FORMULAS.map(Vec::from).into(), words, read, inputs: 20_000 }.run();
}

#[test]
fn problem_file() {
    let read = |bytes: &[u8]| {
        let use_it = |file: ProblemFile| match file.mesh_path() {
            // A damaged path could name any file on this machine.
            Some(path) if path != Path::new(MESH) => Ok(false),
            _ => file.problem().map(|_| true),
        };
        let refuse = |error: FileError| {
            let report = error.to_string();
            assert!(report.len() < 10_000 && !report.contains('\u{1b}'), "{report}");
            false
        };
        ProblemFile::from_reader(bytes).and_then(use_it).unwrap_or_else(refuse)
    };
    let mut seeds = [files(SEEDS, "toml"), files("../crates/lor/problems", "toml")].concat();
    let windows = String::from_utf8_lossy(&seeds[0]).replace('\n', "\r\n");
    seeds.push(format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect());
    let words = "[|]|[[|{|}|=|,|.|\"|'|\"\"\"|'''|\\|\\u00e9|\\\n|#|\n|\r|\t|\u{1b}|“|−|π|\u{a0}|\u{301}|界|true|1979-05-27|\
        [parameters]\n|all|left|side1|hole1|core|value|flux|transfer|ambient|holes|velocity|sphere|\"x\"|\"t\"|\"1/x\"|\
        \"sin(1/x)\"|\"tan(9*x*y)\"|\"x^x\"|\"log(x - t)\"|[0, 1]|[[0, 0], [1, 0], [0, 1]]|{ core = 1 }";
    Campaign { name: "problem-file", seeds, words, read, inputs: 5_000 }.run();
}

#[test]
fn gmsh() {
    let read = |bytes: &[u8]| {
        let use_it = |mesh: Triangulation| mesh.refine(&vec![1; mesh.triangles().len()], &[]).is_ok();
        Triangulation::from_gmsh(bytes).map(use_it).map_err(|error| error.to_string()).is_ok()
    };
    let words = "$Nodes\n|$EndNodes\n|$Elements\n|$EndElements\n|$Entities\n|$PartitionedEntities\n|$ParametricNodes\n|\
        $PhysicalNames\n|$Comments\n|$|\"|\n|\r\n| |-|e|2.2|4.1|4.0";
    Campaign { name: "gmsh", seeds: files(SEEDS, "msh"), words, read, inputs: 20_000 }.run();
}
