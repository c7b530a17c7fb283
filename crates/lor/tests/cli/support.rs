//! Running the program in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_lor");

/// u = exp(−kπ²t)·sin(πx).
pub(crate) const ROD: &str = "\
[parameters]
k = 1
[domain]
interval = [-1, 1]
[equation]
diffusion = \"k\"
initial = \"sin(pi*x)\"
[boundary]
all = { value = 0 }
[time]
end = 0.1
";

pub(crate) fn rod_value(k: f64, x: f64, t: f64) -> f64 {
    use std::f64::consts::PI;
    (-k * PI * PI * t).exp() * (PI * x).sin()
}

pub(crate) struct Folder(TempDir);

impl Folder {
    /// It holds `rod.toml`.
    pub(crate) fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("rod.toml", ROD);
        folder
    }

    /// It also holds `NAME.toml`, a built-in problem.
    pub(crate) fn with_example(name: &str) -> Self {
        let folder = Self::new();
        folder.write(&format!("{name}.toml"), lor::Example::named(name).unwrap().text());
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("RUST_LOG").stdin(Stdio::null());
        command
    }

    /// `lor` with these arguments, which are separated by spaces.
    pub(crate) fn prepare(&self, arguments: &str) -> Command {
        let mut command = self.command(PROGRAM);
        command.args(arguments.split(' '));
        command
    }

    pub(crate) fn lor(&self, arguments: &str) -> Outcome {
        self.prepare(arguments).output().unwrap().into()
    }
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Outcome {
    /// What a success printed. It must have been silent on standard error.
    #[track_caller]
    pub(crate) fn text(self) -> String {
        assert!(self.code == Some(0) && self.stderr.is_empty(), "{self:?}");
        self.stdout
    }

    #[track_caller]
    pub(crate) fn json(self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    #[track_caller]
    pub(crate) fn assert_refused(self, words: &[&str]) {
        assert!(self.code == Some(2) && self.stdout.is_empty(), "{self:?}");
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{words:?} not in {}", self.stderr);
    }
}

#[track_caller]
pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The value and the bound of each line of a table of values.
pub(crate) fn readings(text: &str) -> Vec<[f64; 2]> {
    let reading = |line: &str| {
        let (before, bound) = line.split_once(" ± ")?;
        Some([before.rsplit(' ').next()?, bound].map(|number| number.parse().unwrap()))
    };
    text.lines().filter_map(reading).collect()
}
