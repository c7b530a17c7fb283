//! The files of `lor study`.

use std::path::PathBuf;

use lor::{Picture, Study, TableFormat, Tables};

use super::files::Files;
use super::{Inputs, kind_of};
use crate::failure::Failure;

#[derive(Clone, Copy)]
enum Content {
    Tables(TableFormat),
    Svg,
    Png,
}

const KINDS: [(&str, Content); 7] = [
    ("csv", Content::Tables(TableFormat::Csv)),
    ("json", Content::Tables(TableFormat::Json)),
    ("md", Content::Tables(TableFormat::Markdown)),
    ("tex", Content::Tables(TableFormat::Latex)),
    ("txt", Content::Tables(TableFormat::Text)),
    ("svg", Content::Svg),
    ("png", Content::Png),
];

pub(crate) struct StudyFiles(Files<Content>);

impl StudyFiles {
    /// Checks every one of the `paths`.
    pub(crate) fn plan(paths: &[PathBuf], inputs: &Inputs) -> Result<Self, Failure> {
        let mut files = Files::new();
        paths.iter().try_for_each(|path| files.add(path, kind_of(path, &KINDS)?, inputs))?;
        Ok(Self(files))
    }

    pub(crate) fn write(&self, study: &Study, tables: Tables<'_>) -> Result<(), Failure> {
        self.0.write(|content, out| match *content {
            Content::Tables(format) => out.write_all(tables.render(format).as_bytes()),
            Content::Svg => out.write_all(Picture::of_study(study).svg().as_bytes()),
            Content::Png => out.write_all(&Picture::of_study(study).png()),
        })
    }
}
