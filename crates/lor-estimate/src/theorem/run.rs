//! Stepping schemes while Theorem 1 is summed.

use lor_time::{Integrator, Scheme, TimeError, Track};
use rayon::prelude::*;

use super::source::SourceSamples;
use super::split::EllipticSum;
use super::tally::{StepWeights, Tally};
use super::{Split, Theorem, TheoremBound};
use crate::norm::max_norm;
use crate::{EllipticProblem, EstimateError};

/// Below this many unknowns a step is over before another thread could help.
const PARALLEL_SIZE: usize = 1000;

/// Schemes on their way to the final time, each with its bound. They share the samples of the source.
pub struct TheoremRun<'a> {
    theorem: Theorem<'a>,
    end: f64,
    steps: usize,
    integrator: Integrator<'a>,
    source: SourceSamples<'a>,
    tallies: Vec<Tally>,
    /// The first error, after which the sums are incomplete.
    failure: Option<EstimateError>,
}

/// The steady problem that a level solves: `A u = F + Mψ`.
fn level_problem<'a>(
    track: &'a Track<'_>,
    source: Option<&'a [f64]>,
    terms: &'a [(f64, f64)],
) -> EllipticProblem<'a> {
    EllipticProblem { solution: track.level(), discrete_load: track.psi(), source, source_terms: terms }
}

/// Refuses what a faulty ingredient or an overflow gives, before a minimum can hide it.
fn checked(value: f64) -> Result<f64, EstimateError> {
    if value >= 0.0 && value.is_finite() { Ok(value) } else { Err(EstimateError::NotFinite) }
}

impl<'a> TheoremRun<'a> {
    pub(super) fn new(
        theorem: Theorem<'a>,
        schemes: &[&dyn Scheme],
        initial: &[f64],
        end: f64,
    ) -> Result<Self, EstimateError> {
        let Theorem { discretisation, elliptic, green, .. } = theorem;
        let integrator = Integrator::together(discretisation.system(), schemes, initial)?.with_psi()?;
        let source = SourceSamples::new(discretisation, elliptic.needs_samples());
        checked(max_norm(source.latest().unwrap_or_default()))?;
        let weight = checked(green.norm(end, 0.0))?;
        let initial_term = weight * checked(discretisation.initial_error(initial))?;
        let estimate = checked(elliptic.estimate(&level_problem(
            &integrator.tracks()[0],
            source.latest(),
            &[(1.0, 0.0)],
        )))?;
        let tally = |_| Tally::new(initial.len(), initial_term, EllipticSum::new(estimate, weight));
        Ok(Self {
            theorem,
            end,
            steps: 0,
            integrator,
            source,
            tallies: schemes.iter().map(tally).collect(),
            failure: None,
        })
    }

    /// Takes one step with every scheme, to `time`.
    pub fn advance_to(&mut self, time: f64) -> Result<(), EstimateError> {
        self.step(time, |integrator| integrator.advance_to(time))
    }

    pub(super) fn accept(&mut self, time: f64, level: &[f64]) -> Result<(), EstimateError> {
        self.step(time, |integrator| integrator.accept(time, level))
    }

    /// The schemes and their latest levels.
    pub fn integrator(&self) -> &Integrator<'a> {
        &self.integrator
    }

    /// The bound of each scheme, once the final time has been reached.
    pub fn finish(self) -> Result<Vec<TheoremBound>, EstimateError> {
        let (end, reached, steps) = (self.end, self.integrator.time(), self.steps);
        self.failure.map_or(Ok(()), Err)?;
        if reached != end || steps == 0 {
            return Err(EstimateError::End { end, reached });
        }
        self.theorem.split.check(steps)?;
        let bound = |Tally { bound, elliptic, .. }: Tally| {
            let bound = TheoremBound { split: elliptic.split, elliptic: elliptic.total, ..bound };
            checked(bound.total()).map(|_| bound)
        };
        self.tallies.into_iter().map(bound).collect()
    }

    fn step(
        &mut self,
        time: f64,
        take: impl FnOnce(&mut Integrator<'a>) -> Result<(), TimeError> + Send,
    ) -> Result<(), EstimateError> {
        if self.failure.is_none() {
            self.failure = self.try_step(time, take).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn try_step(
        &mut self,
        time: f64,
        take: impl FnOnce(&mut Integrator<'a>) -> Result<(), TimeError> + Send,
    ) -> Result<(), EstimateError> {
        if time > self.end {
            return Err(EstimateError::End { end: self.end, reached: time });
        }
        let Self { theorem: Theorem { discretisation, green, .. }, integrator, source, tallies, .. } = self;
        let (start, age) = (integrator.time(), self.end - time);
        let step = StepWeights {
            length: time - start,
            norm: green.norm(age, time - start),
            weighted_variation: green.weighted_variation(age, time - start),
        };
        let small = discretisation.system().size() < PARALLEL_SIZE;
        let step_and_measure = || {
            take(integrator)?;
            let pairs = tallies.par_iter_mut().zip(integrator.tracks_mut()).with_min_len(if small {
                usize::MAX
            } else {
                1
            });
            pairs.try_for_each(|(tally, track)| tally.measure(track, *discretisation, &step))
        };
        let (stepped, source_defect) = if small {
            ({ step_and_measure }(), source.advance(start, time))
        } else {
            rayon::join(step_and_measure, || source.advance(start, time))
        };
        stepped?;
        let source_term = checked(step.norm)? * source_defect;
        step.weighted_variation.map(checked).transpose()?;
        tallies.iter_mut().for_each(|tally| tally.bound.source += source_term);
        self.steps += 1;
        self.add_elliptic_terms(start, &step)
    }

    fn add_elliptic_terms(&mut self, start: f64, step: &StepWeights) -> Result<(), EstimateError> {
        let (Theorem { green, split, .. }, level) = (self.theorem, self.steps);
        let age = self.end - self.integrator.time();
        let variation = if age > 0.0 && split.may_reach(level) {
            let variation = green.variation(age, step.length).map(checked).transpose()?;
            if variation.is_none() && split != Split::Best {
                return Err(EstimateError::NoVariation);
            }
            variation
        } else {
            None
        };
        let wanted =
            [split.may_precede(level), age == 0.0 || variation.is_some(), step.weighted_variation.is_none()];
        let estimates = self.estimates(start, wanted)?;
        for (tally, [of_rate, of_level, of_smoothed]) in self.tallies.iter_mut().zip(estimates) {
            tally.add_psi_rate(step, of_smoothed);
            tally.elliptic.total += step.norm * step.length * of_rate.unwrap_or(0.0);
            if let Some(estimate) = of_level {
                let weight = checked(green.norm(age, 0.0))?;
                match variation {
                    Some(variation) => {
                        tally.elliptic.offer(level, estimate, weight, variation, split != Split::Best)
                    }
                    None => tally.elliptic.total += weight * estimate,
                }
            }
        }
        Ok(())
    }

    /// For each scheme, the `wanted` ones among the estimates of its rate, its level and its smoothed δψ.
    fn estimates(&self, start: f64, wanted: [bool; 3]) -> Result<Vec<[Option<f64>; 3]>, EstimateError> {
        let time = self.integrator.time();
        let (level_terms, inverse_length) = ([(1.0, time)], (time - start).recip());
        let rate_terms = [(inverse_length, time), (-inverse_length, start)];
        let problems = self.tallies.iter().zip(self.integrator.tracks()).flat_map(|(tally, track)| {
            let rate = EllipticProblem {
                solution: track.rate(),
                discrete_load: &tally.psi_rate,
                source: self.source.rate(),
                source_terms: if self.source.is_steady() { &[] } else { &rate_terms },
            };
            let all =
                [rate, level_problem(track, self.source.latest(), &level_terms), tally.smoothed_problem()];
            all.into_iter().zip(wanted).filter_map(|(problem, wanted)| wanted.then_some(problem))
        });
        let mut estimates = self.theorem.elliptic.estimate_all(&problems.collect::<Vec<_>>()).into_iter();
        let mut next =
            |wanted: bool| wanted.then(|| checked(estimates.next().unwrap_or(f64::NAN))).transpose();
        self.tallies.iter().map(|_| Ok([next(wanted[0])?, next(wanted[1])?, next(wanted[2])?])).collect()
    }
}
