//! `lor study`.

use lor::{Method, Problem, Scheme, Study, TableFormat};

use crate::args::{Format, StudyArgs};
use crate::failure::Failure;
use crate::input;
use crate::output::StudyFiles;

pub(crate) fn run(args: &StudyArgs) -> Result<(), Failure> {
    let (problem, inputs) = input::read(&args.input)?;
    let files = StudyFiles::plan(&args.output, &inputs)?;
    let study = study(&problem, args)?;
    if let Some(why) = study.rows().iter().try_fold(None, |_, row| row.theorem.err().map(Some)).flatten()
        && args.components
    {
        return Err(Failure::Input(format!("--components has nothing to show. {why}")));
    }
    let tables = if args.components { study.tables().components() } else { study.tables() };
    let written = files.write(&study, tables);
    crate::print(&tables.render(match if args.json { Format::Json } else { args.format } {
        Format::Text => TableFormat::Text,
        Format::Markdown => TableFormat::Markdown,
        Format::Latex => TableFormat::Latex,
        Format::Csv => TableFormat::Csv,
        Format::Json => TableFormat::Json,
    }))?;
    written
}

fn study(problem: &Problem, args: &StudyArgs) -> Result<Study, Failure> {
    let steps = match &args.steps {
        Some(steps) => steps.0.as_slice(),
        None if problem.domain().dimension() == 1 => &[64, 128, 256, 512, 1024],
        None => &[8, 16, 32, 64],
    };
    let mut methods = Vec::new();
    for method in if args.method.is_empty() { Method::PAPER.to_vec() } else { args.method.concat() } {
        let entry = (method, args.grid.elements(method)?);
        if !methods.contains(&entry) {
            methods.push(entry);
        }
    }
    // Schemes with the same elements share their work.
    let mut study = Study::run(problem, &[], &[])?;
    for group in methods.chunk_by(|a, b| a.1 == b.1) {
        let schemes: Vec<&dyn Scheme> = group.iter().map(|(method, _)| method as _).collect();
        let runs: Vec<_> = steps.iter().map(|&steps| args.grid.run(steps, group[0].1)).collect();
        study.append(Study::run(problem, &schemes, &runs).map_err(|error| args.grid.explain(error))?);
    }
    Ok(study)
}
