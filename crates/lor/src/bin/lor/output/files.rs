//! Writing several files, all of them whole or none at all.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::destination::{Destination, Inputs};
use super::refusal;
use crate::failure::Failure;

/// Checked destinations, each with what it is to hold.
pub(super) struct Files<C> {
    entries: Vec<(Destination, C)>,
    taken: HashSet<PathBuf>,
}

impl<C> Files<C> {
    pub(super) fn new() -> Self {
        Self { entries: Vec::new(), taken: HashSet::new() }
    }

    pub(super) fn add(&mut self, path: &Path, content: C, inputs: &Inputs) -> Result<(), Failure> {
        let destination = Destination::check(path, inputs).map_err(|error| refusal(path, error))?;
        if !self.taken.insert(destination.path.clone()) {
            return Err(refusal(path, "two of the outputs would go to this file"));
        }
        self.entries.push((destination, content));
        Ok(())
    }

    /// Fills a hidden file for each destination, and renames them once all are complete.
    pub(super) fn write(&self, fill: impl Fn(&C, &mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        let failure =
            |path: &Path, error| Failure::System(format!("cannot write `{}`: {error}", path.display()));
        let stage = |destination: &Destination, content| -> io::Result<TempPath> {
            let (file, path) = destination.stage()?.into_parts();
            let mut out = BufWriter::new(file);
            fill(content, &mut out)?;
            // Some file systems report a full disk only now.
            out.into_inner()?.sync_data()?;
            Ok(path)
        };
        let mut staged = Vec::new();
        for (destination, content) in &self.entries {
            let path = &destination.path;
            staged.push((stage(destination, content).map_err(|error| failure(path, error))?, path));
        }
        staged
            .into_iter()
            .try_for_each(|(file, path)| file.persist(path).map_err(|why| failure(path, why.error)))
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_failure_in_the_last_file_leaves_the_directory_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new] = ["old.csv", "new.csv"].map(|name| folder.path().join(name));
        fs::write(&old, "before").unwrap();
        let (mut files, inputs) = (Files::new(), Inputs { problem: "none.toml".into(), mesh: None });
        files.add(&old, true, &inputs).unwrap();
        files.add(&new, false, &inputs).unwrap();

        let failure = files.write(|&succeeds, out| {
            out.write_all(b"after")?;
            if succeeds { Ok(()) } else { Err(io::ErrorKind::StorageFull.into()) }
        });
        assert!(matches!(failure, Err(Failure::System(message)) if message.contains("new.csv")));
        assert_eq!(fs::read_to_string(&old).unwrap(), "before");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
