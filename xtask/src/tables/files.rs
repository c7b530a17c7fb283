//! The tables as files.

use std::fs;
use std::path::Path;

use lor::{Picture, Study, TableFormat};

use super::{PAPER, Subject, Table};
use crate::Outcome;

pub(super) fn write(directory: &Path, subject: Subject, study: &Study, tables: &[Table<'_>]) -> Outcome<()> {
    let all = |format| tables.iter().map(|table| table.view.render(format)).collect::<Vec<_>>().join("\n");
    let (stem, published) = (subject.example, study.tables().as_published());
    let mut files = vec![
        (format!("{stem}.md"), all(TableFormat::Markdown)),
        (format!("{stem}.tex"), all(TableFormat::Latex)),
    ];
    if subject == PAPER {
        files.push(("table1.csv".into(), published.render(TableFormat::Csv)));
        files.push(("table2.csv".into(), published.only("bdf2").components().render(TableFormat::Csv)));
    } else {
        files.push((format!("{stem}.csv"), published.render(TableFormat::Csv)));
    }
    let picture = Picture::of_study(study);
    files.push((format!("{stem}.svg"), picture.svg()));
    let texts = files.into_iter().map(|(name, text)| (name, text.into_bytes()));
    for (name, contents) in texts.chain([(format!("{stem}.png"), picture.png())]) {
        let (path, draft) = (directory.join(&name), directory.join(name + ".part"));
        let written = fs::create_dir_all(directory).and_then(|()| fs::write(&draft, contents));
        written
            .and_then(|()| fs::rename(&draft, &path))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(())
}
