//! A solution's values as CSV and JSON. Every number reads back as the double that the bound is for.

use std::io::{self, Write};

use lor::{Samples, Solution};
use serde::ser::{Error, Serialize, SerializeMap, Serializer};

use crate::reading::{Probe, number_text};

const AXES: [&str; 3] = ["x", "y", "z"];

/// The solution at one time.
pub(super) struct Snapshot {
    pub(super) time: f64,
    pub(super) bound: f64,
    pub(super) dimension: usize,
    pub(super) samples: Samples,
}

impl Snapshot {
    pub(super) fn take(solution: &Solution, time: f64) -> io::Result<Self> {
        let (samples, bound) = (solution.samples(time), solution.bound_at(time));
        let dimension = solution.problem().domain().dimension();
        Ok(Self {
            time,
            bound: bound.map_err(io::Error::other)?,
            dimension,
            samples: samples.map_err(io::Error::other)?,
        })
    }
}

/// One row for each time and point. The `probes` are among the points.
pub(super) fn csv(
    solution: &Solution,
    times: &[f64],
    probes: &[Probe],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut probes: Vec<&Probe> = probes.iter().collect();
    probes.sort_by(|a, b| a.time.total_cmp(&b.time));
    writeln!(out, "t,{},u,bound", AXES[..solution.problem().domain().dimension()].join(","))?;
    for &time in times {
        let Snapshot { bound, samples, .. } = Snapshot::take(solution, time)?;
        let now = probes[probes.partition_point(|probe| probe.time < time)..]
            .iter()
            .take_while(|probe| probe.time == time);
        let mut rows: Vec<(&[f64], f64)> = samples.points().zip(samples.values().iter().copied()).collect();
        rows.extend(now.map(|probe| (probe.point.as_slice(), probe.value)));
        rows.sort_by(|a, b| a.0.partial_cmp(b.0).unwrap_or(std::cmp::Ordering::Equal));
        rows.dedup_by_key(|row| row.0);
        let (time, bound) = (number_text(time), number_text(bound));
        for (point, value) in rows {
            write!(out, "{time}")?;
            point.iter().chain([&value]).try_for_each(|&number| write!(out, ",{}", number_text(number)))?;
            writeln!(out, ",{bound}")?;
        }
    }
    Ok(())
}

/// What `--json` prints, and under `solution` the values at each time.
pub(super) fn json(
    solution: &Solution,
    times: &[f64],
    probes: &[Probe],
    out: &mut dyn Write,
) -> io::Result<()> {
    let fields = crate::json::fields(solution, times, probes).map_err(io::Error::other)?;
    let mut serializer = serde_json::Serializer::new(&mut *out);
    let mut object = serializer.serialize_map(None)?;
    fields.iter().try_for_each(|(key, value)| object.serialize_entry(key, value))?;
    object.serialize_entry("solution", &List(times.iter().map(|&time| Moment(solution, time))))?;
    object.end()?;
    writeln!(out)
}

/// A list that is written without being held in memory.
struct List<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// A snapshot that is taken only when it is written.
struct Moment<'a>(&'a Solution, f64);

impl Serialize for Moment<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Snapshot { time, bound, dimension, samples } =
            Snapshot::take(self.0, self.1).map_err(S::Error::custom)?;
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("t", &time)?;
        object.serialize_entry("bound", &bound)?;
        for (axis, name) in AXES[..dimension].iter().enumerate() {
            object.serialize_entry(name, &List(samples.points().map(|point| point[axis])))?;
        }
        object.serialize_entry("u", samples.values())?;
        if dimension == 2 {
            object.serialize_entry("triangles", &List(samples.cells()))?;
        }
        object.end()
    }
}
