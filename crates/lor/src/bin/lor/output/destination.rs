//! Deciding, before any work is done, whether a file can be written.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf, is_separator};

use same_file::Handle;
use tempfile::NamedTempFile;

/// The longest chain of symbolic links that is followed, as in Linux.
const MAX_LINKS: usize = 40;

/// The files that were read, which no output may replace.
pub(crate) struct Inputs {
    /// `-` is standard input, which may be a redirected file.
    pub(crate) problem: PathBuf,
    pub(crate) mesh: Option<PathBuf>,
}

impl Inputs {
    /// Which of them is `file`, under whatever name.
    fn role_of(&self, file: &Handle) -> Option<&'static str> {
        // Opening a named pipe a second time would wait for a writer.
        let is = |path: &Path| path.is_file() && Handle::from_path(path).is_ok_and(|input| input == *file);
        let is_redirected =
            || self.problem.as_os_str() == "-" && Handle::stdin().is_ok_and(|input| input == *file);
        if is(&self.problem) || is_redirected() {
            return Some("the problem file");
        }
        self.mesh.as_deref().is_some_and(is).then_some("the mesh of the problem")
    }
}

/// A place that took a file when it was checked.
pub(super) struct Destination {
    /// Absolute and free of links, so that a link is written through and two names of one file compare equal.
    pub(super) path: PathBuf,
    /// Those of the file that will be replaced.
    permissions: Option<Permissions>,
}

impl Destination {
    pub(super) fn check(path: &Path, inputs: &Inputs) -> io::Result<Self> {
        let path = resolve(path)?;
        let permissions = match fs::metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
            Ok(old) if old.is_dir() => return Err(io::Error::other("it is a directory")),
            Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
            Ok(old) => {
                if let Some(role) = Handle::from_path(&path).ok().and_then(|file| inputs.role_of(&file)) {
                    return Err(io::Error::other(format!("it is {role}")));
                }
                if old.permissions().readonly() {
                    return Err(io::Error::other("it is read-only"));
                }
                // A rename would replace even a file that the user may not write to.
                File::options().append(true).open(&path)?;
                Some(old.permissions())
            }
        };
        let destination = Self { path, permissions };
        destination.stage().map_err(|error| {
            io::Error::other(format!("its directory takes no new file ({})", error.kind()))
        })?;
        Ok(destination)
    }

    /// A hidden file beside the destination, which vanishes unless it is renamed.
    pub(super) fn stage(&self) -> io::Result<NamedTempFile> {
        // Made like any new file, so the umask decides who may read it.
        let create = |path: &Path| File::create_new(path);
        let file = tempfile::Builder::new().prefix(".lor-").make_in(directory(&self.path), create)?;
        if let Some(permissions) = &self.permissions {
            file.as_file().set_permissions(permissions.clone())?;
        }
        Ok(file)
    }
}

fn directory(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Like [`fs::canonicalize`], for a file that need not exist.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let text = path.to_string_lossy();
        let names_directory = text.strip_suffix('.').unwrap_or(&text).ends_with(is_separator);
        let name = path
            .file_name()
            .filter(|_| !names_directory)
            .ok_or_else(|| io::Error::other("it names a directory"))?;
        let folder = directory(&path);
        let folder = folder.canonicalize().map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::other(format!("there is no directory `{}`", folder.display())),
            _ => error,
        })?;
        match folder.join(name).read_link() {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(name)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
