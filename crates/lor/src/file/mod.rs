//! Problem files: TOML text to a [`Problem`].

mod boundary;
mod domain;
mod encoding;
mod equation;
mod error;
mod item;
mod keys;
mod parameters;
mod problem;
mod syntax;
#[cfg(test)]
mod tests;
mod tidy;
mod value;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use error::Source;
pub use error::{FileError, FileErrorKind};
use item::Item;
use lor_problem::Problem;
use parameters::Parameters;
use value::{Content, Entry, Value};

/// The newest version of the format that can be read.
const FORMAT: f64 = 1.0;
/// The size of the largest file, in MiB.
const MAX_MEBIBYTES: usize = 2;
const MAX_BYTES: usize = MAX_MEBIBYTES << 20;

/// A problem file whose parameters can still be changed.
///
/// ```
/// let mut file = lor::ProblemFile::parse(
///     r#"
///     parameters = { L = 0.02 }
///     domain = { interval = [0, "L"] }
///     equation = { initial = "sin(pi*x/L)" }
///     boundary = { all = { value = 0 } }
///     time = { end = "L^2" }
///     "#,
/// )?;
/// file.set("L", "1/2")?;
/// assert_eq!(file.problem()?.end(), 0.25);
/// # Ok::<(), lor::FileError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ProblemFile {
    document: Document,
    /// Where the path of a mesh starts.
    folder: PathBuf,
    /// Definitions that replace the file's, by the parameter's name.
    replacements: HashMap<String, Document>,
}

/// A value and the text that it came from.
#[derive(Clone, Debug)]
struct Document {
    source: Source,
    root: Entry,
}

impl Document {
    fn root(&self) -> Item<'_> {
        Item::new(&self.source, &self.root)
    }
}

impl ProblemFile {
    /// Reads a file in UTF-8, UTF-16 or Windows-1252. The path of a mesh in it is relative to its folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let origin = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&origin, &error))?;
        Ok(Self { folder: path.parent().unwrap_or(path).into(), ..Self::read(file, origin)? })
    }

    /// Reads like [`open`](Self::open). The path of a mesh is relative to the working directory.
    pub fn from_reader(reader: impl Read) -> Result<Self, FileError> {
        Self::read(reader, "<input>".into())
    }

    /// Reads from text. The path of a mesh is relative to the working directory.
    pub fn parse(text: &str) -> Result<Self, FileError> {
        Self::from_reader(text.as_bytes())
    }

    fn read(reader: impl Read, origin: String) -> Result<Self, FileError> {
        let mut bytes = Vec::new();
        reader
            .take(MAX_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| unreadable(&origin, &error))?;
        if bytes.len() > MAX_BYTES {
            let message =
                format!("{origin} is too large for a problem file; the limit is {MAX_MEBIBYTES} MiB");
            return Err(FileError::new(FileErrorKind::Limit, message));
        }
        if bytes.starts_with(b"$MeshFormat") {
            return Err(FileError::new(
                FileErrorKind::Syntax,
                format!("{origin} is a mesh, not a problem file"),
            )
            .with_help("name it in a problem file, as `mesh = \"part.msh\"` below `[domain]`"));
        }
        let text = encoding::decode(&bytes).ok_or_else(|| {
            FileError::new(FileErrorKind::Syntax, format!("{origin} is not a text file"))
                .with_help("save the problem as plain text in UTF-8")
        })?;
        let source = Source { origin, text: tidy::tidy(&text) };
        let root = Entry { key: source.origin.clone(), key_span: 0..0, value: syntax::parse(&source)? };
        let document = Document { source, root };
        // A newer format may have other keys, so its version is the more useful complaint.
        document.root().child("format").map_or(Ok(()), check_format)?;
        document.root().table(&keys::TOP)?;
        Ok(Self { document, folder: PathBuf::new(), replacements: HashMap::new() })
    }

    /// Gives a parameter of the file another value: a number, or a formula of the other parameters.
    ///
    /// An unknown name is refused here, and a faulty value by [`problem`](Self::problem).
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), FileError> {
        let (name, definitions) = (name.trim(), self.definitions()?);
        let names = definitions.iter().map(|item| item.key());
        if !names.clone().any(|known| known == name) {
            let help = match definitions.len() {
                0 => "only the entries of a `[parameters]` table can be set, and it has none".into(),
                _ => keys::suggestion(name, names, "its parameters are"),
            };
            let message = format!("{} has no parameter `{name}`", self.document.source.origin);
            return Err(FileError::new(FileErrorKind::Content, message).with_help(help));
        }
        let source = Source { origin: "<set>".into(), text: format!("{name}={value}") };
        let value = Value { span: name.len() + 1..source.text.len(), content: Content::Text(value.into()) };
        let root = Entry { key: name.into(), key_span: 0..name.len(), value };
        self.replacements.insert(name.into(), Document { source, root });
        Ok(())
    }

    /// Evaluates the parameters, reads the mesh if there is one, and checks the problem.
    pub fn problem(&self) -> Result<Problem, FileError> {
        let mut definitions = self.definitions()?;
        for item in &mut definitions {
            *item = self.replacements.get(item.key()).map_or(*item, Document::root);
        }
        problem::read(self.document.root(), &Parameters::new(definitions)?, &self.folder)
    }

    /// The mesh file that [`problem`](Self::problem) reads, if the domain names one.
    pub fn mesh_path(&self) -> Option<PathBuf> {
        Some(self.folder.join(self.document.root().child("domain")?.child("mesh")?.text().ok()?))
    }

    fn definitions(&self) -> Result<Vec<Item<'_>>, FileError> {
        self.document.root().child("parameters").map_or(Ok(Vec::new()), Item::entries)
    }
}

fn unreadable(origin: &str, error: &io::Error) -> FileError {
    FileError::new(FileErrorKind::Io, format!("cannot read {origin}: {error}"))
}

fn check_format(item: Item<'_>) -> Result<(), FileError> {
    match Parameters::new(Vec::new())?.number(item) {
        Ok(FORMAT) => Ok(()),
        Ok(version) if version > FORMAT => Err(item
            .error(format!(
                "this file is in format {version}, but this version of lor reads only format {FORMAT}"
            ))
            .of_kind(FileErrorKind::Version)
            .with_help("install a newer lor")),
        _ => Err(item
            .error("`format` is the version of the file format")
            .with_help("write `format = 1`, or leave it out")),
    }
}
