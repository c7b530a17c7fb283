//! P1 on triangles, as Theorem 1 sees it.

use lor_fem::TriangleSystem;
use lor_fem::triangle::CellSampler;
use lor_time::System;
use rayon::prelude::*;

use super::{CHUNK, SAMPLES, dot, local_values, sample_points};
use crate::norm::Largest;
use crate::{Discretisation, Hypothesis, setting};

/// P1 on triangles, with suprema sampled at 15 points of each: nine inside, the corners and the midpoints.
///
/// The unknowns are the values at the inner vertices. It needs a constant capacity and zero boundary values.
pub struct TriangleDiscretisation<'a> {
    system: &'a TriangleSystem,
    source: CellSampler,
    capacity: f64,
}

impl<'a> TriangleDiscretisation<'a> {
    /// The view of `system`, or the hypothesis that it does not meet.
    pub fn new(system: &'a TriangleSystem) -> Result<Self, Hypothesis> {
        Hypothesis::LinearElements.require(system.elements().degree() == 1)?;
        let (problem, mesh) = (system.problem(), system.space().mesh());
        let capacity = setting::capacity(problem)?;
        let source = CellSampler::new(mesh, &sample_points(), |region| problem.equation(region).source());
        Ok(Self { system, source, capacity })
    }

    /// The barycentric coordinates of the sample points, which are numbered triangle by triangle.
    pub fn points(&self) -> impl Iterator<Item = [f64; 3]> + use<> {
        sample_points().into_iter()
    }
}

impl Discretisation for TriangleDiscretisation<'_> {
    fn system(&self) -> &dyn System {
        self.system
    }

    fn samples(&self) -> usize {
        SAMPLES * self.system.space().mesh().triangles().len()
    }

    fn sample_source(&self, t: f64, first: usize, out: &mut [f64]) {
        self.source.fill_from(t, first, out);
        if self.capacity != 1.0 {
            let inverse = self.capacity.recip();
            out.iter_mut().for_each(|value| *value *= inverse);
        }
    }

    fn source_depends_on_time(&self) -> bool {
        self.source.depends_on_time()
    }

    fn initial_error(&self, level: &[f64]) -> f64 {
        let (problem, space, points) = (self.system.problem(), self.system.space(), sample_points());
        let start = CellSampler::new(space.mesh(), &points, |region| problem.equation(region).initial());
        let cells = (0..space.mesh().triangles().len()).into_par_iter().step_by(CHUNK);
        let errors = cells.map(|first| {
            let mut samples = vec![[0.0; SAMPLES]; CHUNK.min(space.mesh().triangles().len() - first)];
            start.fill(0.0, first, samples.as_flattened_mut());
            let mut error = Largest::default();
            for (cell, samples) in (first..).zip(samples) {
                let corners = local_values(space, level, cell);
                samples
                    .iter()
                    .zip(&points)
                    .for_each(|(exact, point)| error.include(exact - dot(point, &corners)));
            }
            error
        });
        errors.max().unwrap_or_default().get()
    }
}
