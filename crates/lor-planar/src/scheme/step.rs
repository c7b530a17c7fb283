//! From one time level to the next.

use rayon::prelude::*;

use super::{Discretisation, Fields, Solver};
use crate::Error;
use crate::data::{Approximation, Reader, Sample, Site};
use crate::dense::{CHUNK, add_scaled, peak};

/// The solution at one time.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    /// On each triangle, with polynomials for the corner functions included. It need not be continuous.
    pub(crate) coefficients: Vec<f64>,
    /// The continuous part, at the nodes. At the start it is only a guess for the first step.
    pub(crate) values: Vec<f64>,
    /// The factor of each corner function.
    pub(crate) heights: Vec<f64>,
}

/// The data during one step.
pub(crate) struct StepData {
    pub(crate) times: [f64; 2],
    /// The relative change of the step's length if its ends move onto their switches.
    pub(crate) distortion: f64,
    pub(crate) source: Sample,
    /// Without the corner functions.
    pub(crate) boundary: Sample,
    /// The modes of the factor of each corner function.
    pub(crate) heights: Vec<Vec<f64>>,
}

impl StepData {
    pub(crate) fn length(&self) -> f64 {
        self.times[1] - self.times[0]
    }
}

impl<'a> Discretisation<'a> {
    /// The level at t = 0, and on each triangle how it approximates the start.
    pub(crate) fn start(&self) -> (Level, Vec<Approximation>) {
        let (shapes, terms) = (&self.tables.shapes, self.tables.terms);
        let read = |reader: &mut Reader<'a>, (site, &region): (&Site, &usize)| {
            reader.read_steady(self.setting.problem.equation(region).initial(), &shapes.triangle, site)
        };
        let cells = self.sites.par_iter().zip(self.mesh.regions()).with_min_len(CHUNK);
        let parts: Vec<Approximation> = cells.map_init(|| Reader::new(shapes), read).collect();
        let (mut coefficients, mut values) =
            (vec![0.0; parts.len() * terms], vec![0.0; self.space.node_count()]);
        for (cell, (out, part)) in coefficients.chunks_mut(terms).zip(&parts).enumerate() {
            add_scaled(out, 1.0, &part.coefficients);
            self.space.cell_nodes(cell).iter().for_each(|&node| values[node] = out[0]);
        }
        let heights = self.corners.vertices().map(|_| 0.0).collect();
        (Level { coefficients, values, heights }, parts)
    }

    /// An error of the solution up to `negligible` is not worth any effort.
    pub(crate) fn step_data(&self, times: [f64; 2], negligible: f64) -> StepData {
        let span = self.setting.switches.step(times[0], times[1]);
        let mut boundary = self.boundary.data.sample(&span, 0.0);
        let heights = self.boundary.remove_jumps(&self.corners, &mut boundary);
        StepData {
            times,
            distortion: span.relative_error(),
            source: self.source.sample(
                &span,
                1e-3 * negligible * self.setting.limits.least_capacity() / self.setting.problem.end(),
            ),
            boundary,
            heights,
        }
    }

    /// Takes a step with this many `rounds` of solving for the residual, and leaves its fields and errors.
    pub(crate) fn step(
        &self,
        data: &mut StepData,
        before: &Level,
        (solver, rounds): (&mut Solver<'_>, usize),
        fields: &mut Fields,
    ) -> Result<Level, Error> {
        let mut unknowns = before.values.clone();
        unknowns.resize(self.tables.modes * before.values.len(), 0.0);
        self.boundary.impose(&self.space, &mut data.boundary, &mut unknowns);
        for _ in 0..rounds {
            self.evaluate(data, before, &unknowns, false, fields);
            solver.correct(data.length(), &self.residuals(fields), &mut unknowns)?;
        }
        self.evaluate(data, before, &unknowns, true, fields);
        let mut values = vec![0.0; before.values.len()];
        unknowns
            .chunks(before.values.len())
            .enumerate()
            .for_each(|(order, mode)| add_scaled(&mut values, peak(order), mode));
        let at_end =
            |modes: &Vec<f64>| modes.iter().enumerate().map(|(order, height)| peak(order) * height).sum();
        Ok(Level {
            coefficients: fields.ends.clone(),
            values,
            heights: data.heights.iter().map(at_end).collect(),
        })
    }
}
