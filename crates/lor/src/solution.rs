//! A result with its bound.

use std::fmt;

use lor_estimate::TheoremBound;
use lor_problem::{Problem, Shortfall, Suprema};

use crate::fixed::Judged;
use crate::samples::Mesh;
use crate::sampling::{exact_value, largest_on_edges, largest_on_grid};
use crate::verified::Verified;
use crate::{Error, NoTheorem};

/// An approximate solution with a bound on its largest error.
///
/// A solution from [`solve`](crate::solve) on an interval can be evaluated at any time. Any other is kept at
/// the final time and at the times that were named.
pub struct Solution {
    problem: Problem,
    kind: Kind,
}

enum Kind {
    Adaptive(Verified),
    Fixed(Box<Judged>),
}

impl Solution {
    pub(crate) fn adaptive(problem: &Problem, verified: Verified) -> Self {
        Self { problem: problem.clone(), kind: Kind::Adaptive(verified) }
    }

    pub(crate) fn fixed(problem: &Problem, judged: Judged) -> Self {
        Self { problem: problem.clone(), kind: Kind::Fixed(Box::new(judged)) }
    }

    /// The problem that was solved.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The value at a point (`[x]` or `[x, y]`) and time. Its error is at most [`bound_at`](Self::bound_at).
    pub fn value(&self, point: &[f64], time: f64) -> Result<f64, Error> {
        crate::check_point(&self.problem, point, time)?;
        let value = match &self.kind {
            Kind::Adaptive(verified) => verified.value(point, time),
            Kind::Fixed(judged) => judged.at(time).and_then(|snapshot| snapshot.function.eval(point)),
        };
        value.ok_or_else(|| self.bound_at(time).err().unwrap_or_else(|| Error::Unresolved(point.to_vec())))
    }

    /// A bound on the largest error over the whole domain at the final time.
    pub fn bound(&self) -> f64 {
        match &self.kind {
            Kind::Adaptive(verified) => verified.bound(),
            Kind::Fixed(judged) => judged.last.bound,
        }
    }

    /// A bound on the largest error over the whole domain at `time`.
    pub fn bound_at(&self, time: f64) -> Result<f64, Error> {
        crate::places::check_time(time, self.problem.end())?;
        let bound = match &self.kind {
            Kind::Adaptive(verified) => verified.bound_at(time),
            Kind::Fixed(judged) => judged.at(time).map(|snapshot| snapshot.bound),
        };
        bound.ok_or(Error::NotKept(time))
    }

    /// Whether everything behind the bounds was enclosed, or some of it only sampled.
    pub fn suprema(&self) -> Suprema {
        match &self.kind {
            Kind::Adaptive(verified) => verified.suprema(),
            Kind::Fixed(judged) => judged.suprema,
        }
    }

    /// The absolute tolerance that was aimed at, unless the steps were fixed.
    pub fn tolerance(&self) -> Option<f64> {
        self.verified().map(Verified::tolerance)
    }

    /// Why the tolerance was not reached, if it was not. The bounds hold all the same.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.verified()?.shortfall()
    }

    /// The terms of an adaptive solution's bound by name, each with its share of it. Empty for fixed steps.
    pub fn terms(&self) -> Vec<(&'static str, f64)> {
        self.verified().map(Verified::terms).unwrap_or_default()
    }

    /// For fixed steps, two numbers between which the largest error at the final time lies.
    pub fn error(&self) -> Option<[f64; 2]> {
        Some(self.judged()?.last.error)
    }

    /// If the problem names an exact solution, the largest distance to it at the final time, over sample points.
    pub fn exact_error(&self) -> Option<f64> {
        let (problem, Size { cells, degree, .. }) = (&self.problem, self.size());
        problem.equation(0).exact()?;
        let parts = if problem.domain().dimension() == 1 { 14 * (cells * degree).max(500) } else { 307 };
        let difference =
            |point: &[f64]| Some(self.value(point, problem.end()).ok()? - exact_value(problem, point)?);
        let on_mesh = match self.mesh(problem.end()) {
            Ok(Mesh::Plane(mesh)) => largest_on_edges(mesh, difference),
            _ => 0.0,
        };
        Some(largest_on_grid(problem.domain(), parts, difference).max(on_mesh))
    }

    /// Theorem 1's bound at the final time, or why there is none.
    pub fn theorem(&self) -> Result<TheoremBound, NoTheorem> {
        self.judged().map_or(Err(NoTheorem::Adaptive), |judged| judged.theorem)
    }

    /// The name of the scheme, or `adaptive`.
    pub fn method(&self) -> &str {
        self.judged().map_or("adaptive", |judged| &judged.method)
    }

    /// The number of time steps.
    pub fn steps(&self) -> usize {
        self.size().steps
    }

    /// The number of cells of the mesh.
    pub fn cells(&self) -> usize {
        self.size().cells
    }

    /// The polynomial degree in space.
    pub fn degree(&self) -> usize {
        self.size().degree
    }

    /// The number of unknowns at one time.
    pub fn unknowns(&self) -> usize {
        self.size().unknowns
    }

    /// The mesh at `time`.
    pub(crate) fn mesh(&self, time: f64) -> Result<Mesh<'_>, Error> {
        crate::places::check_time(time, self.problem.end())?;
        let mesh = match &self.kind {
            Kind::Adaptive(verified) => verified.mesh(time),
            Kind::Fixed(judged) => judged.at(time).map(|snapshot| snapshot.function.mesh()),
        };
        mesh.ok_or(Error::NotKept(time))
    }

    fn size(&self) -> Size {
        match &self.kind {
            Kind::Adaptive(verified) => verified.size(),
            Kind::Fixed(judged) => judged.size,
        }
    }

    fn verified(&self) -> Option<&Verified> {
        if let Kind::Adaptive(verified) = &self.kind { Some(verified) } else { None }
    }

    fn judged(&self) -> Option<&Judged> {
        if let Kind::Fixed(judged) = &self.kind { Some(judged) } else { None }
    }
}

/// The work behind a solution.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) steps: usize,
    pub(crate) cells: usize,
    pub(crate) degree: usize,
    pub(crate) unknowns: usize,
}

impl fmt::Debug for Solution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Solution");
        fields
            .field("method", &self.method())
            .field("bound", &self.bound())
            .field("suprema", &self.suprema());
        fields.field("shortfall", &self.shortfall()).finish_non_exhaustive()
    }
}
