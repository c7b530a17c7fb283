//! The elliptic estimator for P1 on an interval.

use lor_fem::IntervalSystem;
use lor_problem::EllipticForm;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::block::{Block, Survey};
use super::ceilings::largest_sample;
use super::source::{Share, Source};
use super::{BLOCK_SAMPLES, BLOCKS_PER_TASK, at_sample_points};
use crate::norm::Largest;
use crate::setting::Setting;
use crate::{EllipticEstimator, EllipticProblem, Hypothesis};

/// The maximum-norm estimator for `−a y'' + c y = g` with P1 and nodal quadrature.
///
/// With the residual `q = c·y_h − g` and its nodal interpolant Iq,
///
/// ```text
/// η = max hᵢ²/(4a)·max(|qᵢ₋₁|, |qᵢ|) + min(‖(q − Iq)/c‖, ℓ²/(8a)·‖q − Iq‖).
/// ```
///
/// [`EllipticForm::Published`] keeps only the first term of the minimum, and lumping adds
/// `max hᵢ·|qᵢ − qᵢ₋₁|/6 · min(ℓ/(2a), 1/√(a·min c))`. The norms are sampled as in
/// [`IntervalDiscretisation`](super::IntervalDiscretisation); `docs/theorem.md` has the proof.
///
/// It needs a slab, constant capacity and diffusion, no velocity, c ≥ 0 and zero boundary values.
pub struct IntervalEstimator {
    cells: usize,
    blocks: Vec<Block>,
    source: Source,
    diffusivity: f64,
    reaction_is_positive: bool,
    /// ℓ²/(8a), unless the published form was asked for.
    plain_weight: Option<f64>,
    /// Zero without lumping.
    lumping_weight: f64,
}

impl IntervalEstimator {
    /// The estimator for `system`, or the hypothesis that it does not meet.
    pub fn new(system: &IntervalSystem) -> Result<Self, Hypothesis> {
        let (problem, nodes) = (system.problem(), system.mesh().nodes());
        Hypothesis::LinearElements.require(system.elements().degree() == 1)?;
        let Setting { capacity, diffusivity, least_reaction } = Setting::of(problem)?;
        let published = problem.elliptic_form() == EllipticForm::Published;
        let reaction_is_positive = least_reaction.is_normal();
        Hypothesis::PositiveReaction.require(reaction_is_positive || !published)?;

        let points = at_sample_points(nodes);
        let mut reaction = vec![0.0; points.len()];
        problem.equation(0).reaction().sampler(&[&points]).fill(0.0, &mut reaction);
        reaction.iter_mut().for_each(|value| *value /= capacity);
        Hypothesis::NonNegativeReaction.require(reaction.iter().all(|&c| c >= 0.0))?;
        let length = nodes[nodes.len() - 1] - nodes[0];
        let green_variation =
            (length / (2.0 * diffusivity)).min((diffusivity * least_reaction).sqrt().recip());
        let block = |(index, reaction)| {
            Block::new(index, nodes, reaction, reaction_is_positive, system.elements().is_lumped())
        };
        Ok(Self {
            cells: nodes.len() - 1,
            blocks: reaction.as_chunks().0.iter().enumerate().map(block).collect(),
            source: Source::new(system, capacity, &points),
            diffusivity,
            reaction_is_positive,
            plain_weight: (!published).then_some(length * length / (8.0 * diffusivity)),
            lumping_weight: if system.elements().is_lumped() { green_variation / 6.0 } else { 0.0 },
        })
    }

    fn fits(&self, problem: &EllipticProblem<'_>) -> bool {
        [problem.solution, problem.discrete_load].iter().all(|unknowns| unknowns.len() + 1 == self.cells)
            && problem.source.is_none_or(|source| source.len() == self.blocks.len() * BLOCK_SAMPLES)
    }

    /// η, from the survey of each block.
    fn total<'a>(
        &self,
        problem: &EllipticProblem<'_>,
        share: &Share<'_>,
        surveys: impl Iterator<Item = &'a Survey> + Clone,
    ) -> f64 {
        let largest =
            |term: fn(&Survey) -> Largest| surveys.clone().map(term).max().unwrap_or_default().get();
        let defect = |norm: usize| {
            let sample = |index: usize| self.blocks[index].defects(problem, share.samples(index))[norm];
            largest_sample(surveys.clone().map(|survey| survey.ceilings[norm]), self.blocks.len(), sample)
                .unwrap_or(f64::NAN)
        };
        let plain = self.plain_weight.map(|weight| weight * defect(0));
        let relative = self.reaction_is_positive.then(|| defect(1));
        largest(|survey| survey.nodal) / (4.0 * self.diffusivity)
            + plain.into_iter().chain(relative).reduce(f64::min).unwrap_or(f64::NAN)
            + self.lumping_weight * largest(|survey| survey.lumping)
    }
}

impl EllipticEstimator for IntervalEstimator {
    fn estimate(&self, problem: &EllipticProblem<'_>) -> f64 {
        self.estimate_all(std::slice::from_ref(problem))[0]
    }

    fn estimate_all(&self, problems: &[EllipticProblem<'_>]) -> Vec<f64> {
        if !problems.iter().all(|problem| self.fits(problem)) {
            return vec![f64::NAN; problems.len()];
        }
        if problems.is_empty() {
            return Vec::new();
        }
        // Schemes that step together have the same sources.
        let key = |problem: &EllipticProblem<'_>| problem.source.map(<[f64]>::as_ptr);
        let first_alike = |problem: &EllipticProblem<'_>| {
            let is_alike = |other: &EllipticProblem<'_>| {
                key(other) == key(problem) && std::ptr::eq(other.source_terms, problem.source_terms)
            };
            problems.iter().position(is_alike).unwrap_or_default()
        };
        let mut distinct: Vec<_> = problems.iter().map(|_| None).collect();
        for problem in problems {
            distinct[first_alike(problem)].get_or_insert_with(|| self.source.share(problem));
        }
        let shares: Vec<_> =
            problems.iter().filter_map(|problem| distinct[first_alike(problem)].as_ref()).collect();

        let mut surveys = vec![Survey::default(); self.blocks.len() * problems.len()];
        let tasks = surveys.par_chunks_mut(BLOCKS_PER_TASK * problems.len()).enumerate();
        tasks.for_each(|(task, surveys)| {
            let first = task * BLOCKS_PER_TASK;
            Arch::new().dispatch(Surveying {
                blocks: &self.blocks,
                first,
                problems,
                shares: &shares,
                surveys,
            });
        });
        let total = |(index, problem)| {
            self.total(problem, shares[index], surveys[index..].iter().step_by(problems.len()))
        };
        let problems_per_task = if self.blocks.len() > BLOCKS_PER_TASK { 1 } else { usize::MAX };
        problems.par_iter().enumerate().with_min_len(problems_per_task).map(total).collect()
    }

    fn needs_samples(&self) -> bool {
        !self.source.has_ceilings()
    }
}

/// The survey of every problem on each block from `first` on, until `surveys` is full.
struct Surveying<'a> {
    blocks: &'a [Block],
    first: usize,
    problems: &'a [EllipticProblem<'a>],
    shares: &'a [&'a Share<'a>],
    surveys: &'a mut [Survey],
}

impl WithSimd for Surveying<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for (index, surveys) in (self.first..).zip(self.surveys.chunks_mut(self.problems.len())) {
            for ((survey, problem), share) in surveys.iter_mut().zip(self.problems).zip(self.shares) {
                *survey = self.blocks[index].survey(simd, problem, share.nodal(index), share.errors[index]);
            }
        }
    }
}
