//! Virtual environments for the Python peers.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Outcome;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Environment {
    name: &'static str,
    /// The arguments of each `pip install`, in order.
    installs: &'static [&'static [&'static str]],
    needs: &'static str,
}

const PIP: &str = "Python with venv and pip";

pub(crate) const SCIENTIFIC: Environment =
    Environment { name: "scipy", installs: &[&["numpy", "scipy", "scikit-fem"]], needs: PIP };
pub(crate) const MATPLOTLIB: Environment =
    Environment { name: "matplotlib", installs: &[&["matplotlib>=3.6"]], needs: PIP };
/// `bacoli-py` is built with `numpy.distutils`, which newer NumPy, setuptools and Python have dropped.
pub(crate) const BACOLI: Environment = Environment {
    name: "bacoli",
    installs: &[
        &["numpy<1.24", "setuptools<60", "wheel", "scipy<1.12"],
        &["--no-build-isolation", "bacoli-py"],
    ],
    needs: "gfortran and Python 3.11 or older, which the variable PYTHON can name",
};

impl Environment {
    /// The interpreter of this environment below `directory`, where it is installed the first time.
    pub(crate) fn interpreter(&self, directory: &Path) -> Outcome<PathBuf> {
        let home = directory.join(format!("venv-{}", self.name));
        let python = home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        let (receipt, wanted) = (home.join("installed"), format!("{:?}", self.installs));
        if python.exists() && fs::read_to_string(&receipt).is_ok_and(|installed| installed == wanted) {
            return Ok(python);
        }
        eprintln!("Setting up {}", home.display());
        let log_path = home.with_extension("log");
        let log = File::create(&log_path)?;
        let step = |command: &mut Command| -> Outcome<()> {
            let status = command.stdout(log.try_clone()?).stderr(log.try_clone()?).status();
            if status.is_ok_and(|status| status.success()) {
                return Ok(());
            }
            Err(format!("it could not be installed. It needs {}; see {}", self.needs, log_path.display())
                .into())
        };
        let system_python = std::env::var_os("PYTHON").unwrap_or("python3".into());
        step(Command::new(system_python).args(["-m", "venv", "--clear"]).arg(&home))?;
        for packages in self.installs {
            let mut pip = Command::new(&python);
            step(
                pip.args(["-m", "pip", "install"]).args(*packages).env("FFLAGS", "-fallow-argument-mismatch"),
            )?;
        }
        fs::write(receipt, wanted)?;
        Ok(python)
    }
}
