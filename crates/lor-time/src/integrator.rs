//! Stepping one or several schemes through time.

use rayon::prelude::*;

use crate::error::check_size;
use crate::scheme::Span;
use crate::track::psi_by_definition;
use crate::{Scheme, System, TimeError, Track};

/// Below this many unknowns a step is over before another thread could help.
const PARALLEL_SIZE: usize = 1000;

/// Steps schemes from t = 0 over any grid. It keeps only the latest level.
pub struct Integrator<'a> {
    system: &'a dyn System,
    time: f64,
    length: f64,
    loads: [Vec<f64>; 2],
    tracks: Vec<Track<'a>>,
}

impl<'a> Integrator<'a> {
    /// Starts one scheme from `initial`.
    pub fn new(system: &'a dyn System, scheme: &dyn Scheme, initial: &[f64]) -> Result<Self, TimeError> {
        Self::together(system, &[scheme], initial)
    }

    /// Starts several schemes, which share their loads and run in parallel.
    pub fn together(
        system: &'a dyn System,
        schemes: &[&dyn Scheme],
        initial: &[f64],
    ) -> Result<Self, TimeError> {
        check_size(system.size(), initial.len())?;
        if schemes.is_empty() {
            return Err(TimeError::NoScheme);
        }
        let mut loads = [vec![0.0; initial.len()], vec![0.0; initial.len()]];
        system.load(0.0, &mut loads[1]);
        let tracks =
            schemes.iter().map(|scheme| Track::new(system, scheme.start(initial), initial)).collect();
        Ok(Self { system, time: 0.0, length: 0.0, loads, tracks })
    }

    /// Also keeps ψ at every level from now on; see [`Track::psi`].
    pub fn with_psi(mut self) -> Result<Self, TimeError> {
        let mass = self.system.factor(0.0)?;
        let mut psi = vec![0.0; self.system.size()];
        for track in &mut self.tracks {
            psi_by_definition(self.system, mass.as_ref(), track.level(), &self.loads[1], &mut psi);
            track.start_psi(&psi);
        }
        Ok(self)
    }

    /// Takes one step, to `time`. After an error the levels mean nothing.
    pub fn advance_to(&mut self, time: f64) -> Result<(), TimeError> {
        self.step(time, Track::advance)
    }

    /// Takes `level` as the solution at `time` without asking the scheme, for levels that were computed
    /// elsewhere. A scheme with a history cannot go on from there.
    pub fn accept(&mut self, time: f64, level: &[f64]) -> Result<(), TimeError> {
        check_size(self.system.size(), level.len())?;
        self.step(time, |track, span| track.accept(span, level))
    }

    /// The time of the latest level.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The latest level of the first scheme.
    pub fn level(&self) -> &[f64] {
        self.tracks[0].level()
    }

    /// The state of each scheme, in the order given.
    pub fn tracks(&self) -> &[Track<'a>] {
        &self.tracks
    }

    /// The same, for [`Track::smooth`].
    pub fn tracks_mut(&mut self) -> &mut [Track<'a>] {
        &mut self.tracks
    }

    fn step(
        &mut self,
        end: f64,
        take: impl Fn(&mut Track<'a>, Span<'_>) -> Result<(), TimeError> + Sync,
    ) -> Result<(), TimeError> {
        if !(end > self.time && end.is_finite()) {
            return Err(TimeError::Backward { from: self.time, to: end });
        }
        let start = std::mem::replace(&mut self.time, end);
        // The steps of a uniform grid differ by rounding, which must not cost a factorisation.
        if (end - start - self.length).abs() > (4.0 * f64::EPSILON * end).min(1e-7 * self.length) {
            self.length = end - start;
        }
        self.loads.swap(0, 1);
        self.system.load(end, &mut self.loads[1]);
        let loads = [self.loads[0].as_slice(), self.loads[1].as_slice()];
        let span = Span { system: self.system, start, end, length: self.length, loads };
        if self.tracks.len() == 1 || self.system.size() < PARALLEL_SIZE {
            return self.tracks.iter_mut().try_for_each(|track| take(track, span));
        }
        let outcomes: Vec<_> = self.tracks.par_iter_mut().map(|track| take(track, span)).collect();
        outcomes.into_iter().collect()
    }
}
