//! The files of `lor solve`.

use std::cell::LazyCell;
use std::io;
use std::path::{Path, PathBuf};

use lor::{Picture, Solution};

use super::files::Files;
use super::{Inputs, kind_of, refusal, values, vtk};
use crate::failure::Failure;
use crate::reading::Probe;

#[derive(Clone, Copy)]
enum Content {
    Csv,
    Json,
    Svg,
    Png,
    /// The time with this index, or the last.
    Grid(Option<usize>),
    /// The list of the series with this index.
    Series(usize),
}

const KINDS: [(&str, Content); 6] = [
    ("csv", Content::Csv),
    ("json", Content::Json),
    ("svg", Content::Svg),
    ("png", Content::Png),
    ("vtu", Content::Grid(None)),
    ("pvd", Content::Series(0)),
];

pub(crate) struct SolutionFiles {
    files: Files<Content>,
    /// In increasing order, and each once.
    times: Vec<f64>,
    /// The path of each series, without an extension, and the names of its members.
    series: Vec<(PathBuf, Vec<String>)>,
}

impl SolutionFiles {
    /// Checks every file that the `paths` stand for. There is at least one of the `times`.
    pub(crate) fn plan(paths: &[PathBuf], times: &[f64], inputs: &Inputs) -> Result<Self, Failure> {
        let mut times: Vec<f64> = times.iter().map(|time| time + 0.0).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let mut plan = Self { files: Files::new(), times, series: Vec::new() };
        let mut grids = Vec::new();
        for path in paths {
            match kind_of(path, &KINDS)? {
                Content::Series(_) => plan.add_series(path, inputs)?,
                content => {
                    grids.extend(matches!(content, Content::Grid(_)).then_some(path));
                    plan.files.add(path, content, inputs)?;
                }
            }
        }
        // A VTU file holds one time, so further times need a series.
        for path in grids {
            if plan.times.len() > 1 && !plan.series.iter().any(|(stem, _)| *stem == path.with_extension("")) {
                plan.add_series(&path.with_extension("pvd"), inputs)?;
            }
        }
        Ok(plan)
    }

    /// The members come first, so that a list never names a file that is not there yet.
    fn add_series(&mut self, list: &Path, inputs: &Inputs) -> Result<(), Failure> {
        let stem =
            list.file_stem().and_then(|stem| stem.to_str()).filter(|stem| !stem.contains(char::is_control));
        let stem = stem.ok_or_else(|| refusal(list, "the name of a series must be printable text"))?;
        let names: Vec<String> =
            (0..self.times.len()).map(|index| format!("{stem}_{index:04}.vtu")).collect();
        for (index, name) in names.iter().enumerate() {
            self.files.add(&list.with_file_name(name), Content::Grid(Some(index)), inputs)?;
        }
        self.files.add(list, Content::Series(self.series.len()), inputs)?;
        self.series.push((list.with_extension(""), names));
        Ok(())
    }

    /// `probes` are those that the user asked for.
    pub(crate) fn write(&self, solution: &Solution, probes: &[Probe]) -> Result<(), Failure> {
        let times = &self.times;
        let picture = LazyCell::new(|| Picture::of_solution(solution, times));
        let picture = || picture.as_ref().map_err(|error| io::Error::other(error.to_string()));
        self.files.write(|content, out| match *content {
            Content::Csv => values::csv(solution, times, probes, out),
            Content::Json => values::json(solution, times, probes, out),
            Content::Svg => out.write_all(picture()?.svg().as_bytes()),
            Content::Png => out.write_all(&picture()?.png()),
            Content::Grid(index) => {
                vtk::grid(&values::Snapshot::take(solution, times[index.unwrap_or(times.len() - 1)])?, out)
            }
            Content::Series(index) => vtk::series(times, &self.series[index].1, out),
        })
    }
}
