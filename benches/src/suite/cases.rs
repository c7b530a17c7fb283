//! The built-in problems, with the tolerances and the exact values of the tests.

use std::fs;

use serde_json::{Map, Value};

use super::{SMALL_MEMORY, THREADS};
use crate::bench::Bench;
use crate::process::Run;
use crate::report::{Target, Unit};
use crate::{Outcome, in_workspace};

pub(super) struct Case {
    name: String,
    pub(super) tolerance: f64,
    /// Points, and the exact value at each at the final time.
    probes: Vec<(Vec<f64>, f64)>,
}

impl Case {
    fn all() -> Outcome<Vec<Self>> {
        let cases: Map<String, Value> =
            serde_json::from_slice(&fs::read(in_workspace("tests/data/cases.json"))?)?;
        let probe =
            |probe: &Value| Some((serde_json::from_value(probe["at"].clone()).ok()?, probe["u"].as_f64()?));
        let case = |(name, case): (String, Value)| {
            let probes = case["probes"].as_array()?.iter().map(probe).collect::<Option<_>>()?;
            Some(Self { name, tolerance: case["tol"].as_f64()?, probes })
        };
        Ok(cases.into_iter().map(case).collect::<Option<_>>().ok_or("cases.json is malformed")?)
    }

    pub(super) fn named(name: &str) -> Outcome<Self> {
        Ok(Self::all()?
            .into_iter()
            .find(|case| case.name == name)
            .ok_or(format!("there is no case `{name}`"))?)
    }

    /// The run, and its largest error at the probes.
    pub(super) fn solve(&self, bench: &Bench, tolerance: f64) -> Outcome<(Run, f64)> {
        let text = |point: &[f64]| point.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        let probes: String =
            self.probes.iter().map(|(point, _)| format!(" --probe {}", text(point))).collect();
        let run = bench.solve(&self.name, &format!("--tol {tolerance:e}{probes}"), THREADS);
        let (run, mut error) = (run.map_err(|error| format!("{}: {error}", self.name))?, 0.0_f64);
        for (index, (_, exact)) in self.probes.iter().enumerate() {
            error = error.max((run.number(&format!("/probes/{index}/u"))? - exact).abs());
        }
        Ok((run, error))
    }
}

pub(super) fn run(bench: &mut Bench) -> Outcome<()> {
    let (cases, mut csv) = (Case::all()?, String::from("problem,tolerance,bound,error,seconds,megabytes\n"));
    for (dimension, most_seconds, memory) in [(1, 1.0, SMALL_MEMORY), (2, 10.0, None)] {
        let mut runs = Vec::new();
        for case in cases.iter().filter(|case| case.probes[0].0.len() == dimension) {
            let (Case { name, tolerance, .. }, (run, error)) = (case, case.solve(bench, case.tolerance)?);
            let (bound, Run { seconds, megabytes, .. }) = (run.number("/bound")?, run);
            csv += &format!("{name},{tolerance:e},{bound:e},{error:e},{seconds},{megabytes}\n");
            runs.push((name, [seconds, megabytes]));
        }
        let measures = [
            ("slowest", Unit::Seconds, Some(Target::AtMost(most_seconds))),
            ("largest", Unit::Megabytes, memory),
        ];
        for (index, (word, unit, target)) in measures.into_iter().enumerate() {
            let (name, worst) =
                runs.iter().max_by(|a, b| a.1[index].total_cmp(&b.1[index])).ok_or("no cases")?;
            bench.report.figure(
                &format!("{word} of {} in {dimension}D: `{name}`", runs.len()),
                worst[index],
                unit,
                target,
            );
        }
        fs::write(bench.directory.join("cases.csv"), &csv)?;
    }
    Ok(())
}
