//! P1 on an interval, as Theorem 1 sees it.

use lor_fem::IntervalSystem;
use lor_formula::Variable::T;
use lor_problem::FieldSampler;
use lor_time::System;

use super::ceilings::{Ceilings, largest_sample};
use super::{BLOCK_SAMPLES, at_sample_points};
use crate::norm::{Largest, vectorised};
use crate::{Discretisation, Hypothesis, setting};

/// P1 on an interval, with suprema sampled at the ends of seven equal parts of each cell.
///
/// The unknowns are the values at the inner nodes. It needs a constant capacity and zero boundary values.
pub struct IntervalDiscretisation<'a> {
    system: &'a IntervalSystem,
    points: Vec<f64>,
    source: FieldSampler,
    /// Of f_tt.
    ceilings: Option<Ceilings>,
    capacity: f64,
}

impl<'a> IntervalDiscretisation<'a> {
    /// The view of `system`, or the hypothesis that it does not meet.
    pub fn new(system: &'a IntervalSystem) -> Result<Self, Hypothesis> {
        Hypothesis::LinearElements.require(system.elements().degree() == 1)?;
        let capacity = setting::capacity(system.problem())?;
        Hypothesis::Slab.require(system.problem().condition(0).is_some())?;
        let points = at_sample_points(system.mesh().nodes());
        Ok(Self {
            source: system.problem().equation(0).source().sampler(&[&points]),
            ceilings: Ceilings::new(system, capacity, &[T, T]),
            system,
            points,
            capacity,
        })
    }

    /// The sample points, in the order of every list of samples. Some occur more than once.
    pub fn points(&self) -> &[f64] {
        &self.points
    }
}

impl Discretisation for IntervalDiscretisation<'_> {
    fn system(&self) -> &dyn System {
        self.system
    }

    fn samples(&self) -> usize {
        self.points.len()
    }

    fn sample_source(&self, t: f64, first: usize, out: &mut [f64]) {
        self.source.fill_from(t, first, out);
        if self.capacity != 1.0 {
            let inverse = self.capacity.recip();
            out.iter_mut().for_each(|value| *value *= inverse);
        }
    }

    fn source_curvature(&self, start: f64, end: f64) -> Option<f64> {
        let (ceilings, half) = (self.ceilings.as_ref()?.between(start, end)?, (end - start) / 2.0);
        let mut samples = [[0.0; BLOCK_SAMPLES]; 3];
        let sample = |block: usize| {
            for (t, out) in [start, start + half, end].into_iter().zip(&mut samples) {
                self.sample_source(t, block * BLOCK_SAMPLES, out);
            }
            let [old, middle, new] = &samples;
            vectorised(
                #[inline(always)]
                move || {
                    let mut largest = Largest::default();
                    (0..BLOCK_SAMPLES)
                        .for_each(|i| largest.include((new[i] - middle[i]) - (middle[i] - old[i])));
                    largest
                },
            )
        };
        // Loose ceilings leave more work than a full pass, whose samples serve two steps and the estimator.
        let most = ceilings.len() / 3;
        largest_sample(ceilings.iter().map(|size| Largest::of(size * half * half)), most, sample)
    }

    fn source_depends_on_time(&self) -> bool {
        self.system.problem().equation(0).source().depends_on_time()
    }

    fn initial_error(&self, level: &[f64]) -> f64 {
        let Ok(start) = self.system.function(0.0, level) else { return f64::NAN };
        let mut values = vec![0.0; self.points.len()];
        self.system.problem().equation(0).initial().sampler(&[&self.points]).fill(0.0, &mut values);
        let mut error = Largest::default();
        values
            .iter()
            .zip(at_sample_points(start.values()))
            .for_each(|(exact, linear)| error.include(exact - linear));
        error.get()
    }
}
