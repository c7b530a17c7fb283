//! The components of one scheme, summed step by step.

use lor_time::{TimeError, Track};
use pulp::{Arch, Simd, WithSimd};

use super::TheoremBound;
use super::split::EllipticSum;
use crate::norm::{Largest, max_distance, max_norm};
use crate::{Discretisation, EllipticProblem};

/// The step that has just been taken, with the weights that the Green's bounds give it.
pub(super) struct StepWeights {
    pub(super) length: f64,
    /// The largest `‖G‖₁` over the step.
    pub(super) norm: f64,
    pub(super) weighted_variation: Option<f64>,
}

pub(super) struct Tally {
    pub(super) bound: TheoremBound,
    pub(super) elliptic: EllipticSum,
    /// δψ of the latest step.
    pub(super) psi_rate: Vec<f64>,
    psi_rate_norm: f64,
    smoothing: Smoothing,
}

/// A discrete solution near δψ with its right-hand side, and the norms that go with them.
#[derive(Default)]
struct Smoothing {
    solution: Vec<f64>,
    load: Vec<f64>,
    distance: f64,
    load_norm: f64,
}

impl Tally {
    pub(super) fn new(size: usize, initial: f64, elliptic: EllipticSum) -> Self {
        Self {
            bound: TheoremBound { initial, ..TheoremBound::default() },
            elliptic,
            psi_rate: vec![0.0; size],
            psi_rate_norm: 0.0,
            smoothing: Smoothing::default(),
        }
    }

    /// Adds the Ψ term of the latest step, and prepares the δψ term.
    pub(super) fn measure(
        &mut self,
        track: &mut Track<'_>,
        space: &dyn Discretisation,
        step: &StepWeights,
    ) -> Result<(), TimeError> {
        let norm = |largest: f64| space.lebesgue_constant() * largest;
        let levels = [track.rate(), track.previous_psi(), track.psi()];
        let [defect, psi_rate] = Arch::new().dispatch(PsiTerms {
            levels,
            inverse_length: step.length.recip(),
            psi_rate: &mut self.psi_rate,
        });
        self.bound.psi += step.norm * step.length * norm(defect);
        self.psi_rate_norm = norm(psi_rate);

        if step.weighted_variation.is_none() {
            let Smoothing { solution, load, distance, load_norm } = &mut self.smoothing;
            solution.resize(self.psi_rate.len(), 0.0);
            load.resize(self.psi_rate.len(), 0.0);
            track.smooth(&self.psi_rate, solution, load)?;
            (*distance, *load_norm) = (norm(max_distance(&self.psi_rate, solution)), norm(max_norm(load)));
        }
        Ok(())
    }

    /// The steady problem whose estimate the δψ term needs where there is no weighted variation.
    pub(super) fn smoothed_problem(&self) -> EllipticProblem<'_> {
        let Smoothing { solution, load, .. } = &self.smoothing;
        EllipticProblem { solution, discrete_load: load, source: None, source_terms: &[] }
    }

    /// Adds the δψ term, given the estimate of [`smoothed_problem`](Self::smoothed_problem) if there is one.
    pub(super) fn add_psi_rate(&mut self, step: &StepWeights, smoothed_estimate: Option<f64>) {
        let (weight, Smoothing { distance, load_norm, .. }) =
            (step.norm * step.length.powi(2) / 4.0, &self.smoothing);
        let by_variation = step.weighted_variation.map(|variation| variation * self.psi_rate_norm);
        let by_smoothing =
            smoothed_estimate.map(|eta| weight * (distance + eta + step.length / 3.0 * load_norm));
        self.bound.delta_psi +=
            by_variation.into_iter().chain(by_smoothing).fold(weight * self.psi_rate_norm, f64::min);
    }
}

/// Writes δψ, and returns the largest entries of Ψ and of δψ. One pass, because memory sets the speed.
struct PsiTerms<'a> {
    /// δu, and the old and the new ψ.
    levels: [&'a [f64]; 3],
    inverse_length: f64,
    psi_rate: &'a mut [f64],
}

impl WithSimd for PsiTerms<'_> {
    type Output = [f64; 2];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f64; 2] {
        let Self { levels: [rate, old, new], inverse_length, psi_rate } = self;
        let ((out, rest), zero) = (S::as_mut_simd_f64s(psi_rate), simd.splat_f64s(0.0));
        let [mut defects, mut changes, mut poison] = [zero; 3];
        let vectors = S::as_simd_f64s(rate).0.iter().zip(S::as_simd_f64s(old).0).zip(S::as_simd_f64s(new).0);
        for (out, ((&rate, &old), &new)) in out.iter_mut().zip(vectors) {
            // Summed in this order, Ψ is exactly 0 for Crank–Nicolson.
            let defect = simd.abs_f64s(simd.add_f64s(simd.add_f64s(simd.add_f64s(rate, rate), old), new));
            *out = simd.mul_f64s(simd.sub_f64s(new, old), simd.splat_f64s(inverse_length));
            defects = simd.max_f64s(defects, defect);
            changes = simd.max_f64s(changes, simd.abs_f64s(*out));
            // The maxima can drop a NaN, but this keeps its bits.
            poison = simd.or_f64s(poison, simd.mul_f64s(defect, zero));
        }
        let mut defect = Largest::of(simd.reduce_max_f64s(defects) + simd.reduce_sum_f64s(poison));
        let mut change = Largest::of(simd.reduce_max_f64s(changes));
        for (i, out) in (rate.len() - rest.len()..).zip(rest) {
            defect.include(2.0 * rate[i] + old[i] + new[i]);
            *out = (new[i] - old[i]) * inverse_length;
            change.include(*out);
        }
        [defect.get() / 2.0, change.get()]
    }
}
