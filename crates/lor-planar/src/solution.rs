//! The result of a solve.

use lor_fem::triangle::TriangleSpace;
use lor_formula::Cell;
use lor_mesh::Triangulation;
use lor_problem::{Field, Shortfall, Suprema};

use crate::Error;
use crate::snapshot::{Layout, Snapshot};

/// A solution at the output times, with a bound on its largest error at each.
#[derive(Debug)]
pub struct Solution {
    pub(crate) layout: Layout,
    /// In order of time. The last is at the end of the run.
    pub(crate) snapshots: Vec<Snapshot>,
    /// The start in each region.
    pub(crate) initial: Vec<Field>,
    pub(crate) tolerance: f64,
    pub(crate) suprema: Suprema,
    pub(crate) shortfall: Option<Shortfall>,
    pub(crate) unknowns: usize,
    pub(crate) steps: usize,
}

impl Solution {
    /// The absolute tolerance that was aimed at.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The bound on the largest error at the end of the run.
    pub fn bound(&self) -> f64 {
        self.last().terms.total()
    }

    /// The bound on the largest error at an output time. It covers the rounding of [`value`](Self::value).
    pub fn bound_at(&self, t: f64) -> Option<f64> {
        Some(self.at(t)?.terms.total())
    }

    /// The solution at `[x, y]` and an output time. `None` also for a point outside the domain, and for one
    /// at which [two boundary values meet](crate::jumps_at). At t = 0 it is `None` where cancellation in the
    /// formula of the start exceeds the bound.
    pub fn value(&self, point: &[f64], t: f64) -> Option<f64> {
        let (snapshot, (cell, weights)) = (self.at(t)?, self.layout.mesh.locate(point)?);
        if t > 0.0 {
            return snapshot.value(&self.layout, cell, weights);
        }
        let initial = self.initial.get(self.layout.mesh.regions()[cell])?;
        let Some(formula) = initial.formula() else { return Some(initial.eval(point, 0.0)) };
        let cell = Cell::new().x(point[0], point[0]).y(point[1], point[1]);
        let (range, bound) = (formula.range(&cell), snapshot.terms.total());
        if range.radius() <= bound {
            return Some(range.mid());
        }
        // The point is within rounding of a switch, and takes either side, or else the formula loses its digits.
        (formula.rounding(&cell) <= bound).then(|| formula.eval(point, 0.0))
    }

    /// Whether the bound rests on enclosures alone, or on samples of a closure.
    pub fn suprema(&self) -> Suprema {
        self.suprema
    }

    /// Why the tolerance was not reached at some output time, if so.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The parts of the bound at the end of the run, each with its name. They add up to it.
    pub fn terms(&self) -> Vec<(&'static str, f64)> {
        self.last().terms.named().to_vec()
    }

    /// The number of unknowns in space.
    pub fn unknowns(&self) -> usize {
        self.unknowns
    }

    /// The number of steps in time.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The number of triangles.
    pub fn cells(&self) -> usize {
        self.layout.mesh.triangles().len()
    }

    /// The degree of the polynomials in space.
    pub fn degree(&self) -> usize {
        self.layout.degree
    }

    /// The mesh that was adapted to the problem.
    pub fn mesh(&self) -> &Triangulation {
        &self.layout.mesh
    }

    /// Encloses the true largest error, at an output time, of a function on any mesh of the same domain.
    ///
    /// The ends are about 1% plus twice the [bound](Self::bound_at) apart.
    ///
    /// # Errors
    /// If `t` is no output time, `values` has the wrong length or is not finite, or the mesh leaves the domain.
    pub fn distance(&self, space: &TriangleSpace, values: &[f64], t: f64) -> Result<[f64; 2], Error> {
        let snapshot = self.at(t).ok_or(Error::Comparison("the time is no output time"))?;
        if values.len() != space.node_count() {
            return Err(Error::Comparison("the function needs one value for each node"));
        } else if !values.iter().all(|value| value.is_finite()) {
            return Err(Error::Comparison("the function is not finite, as when a scheme has blown up"));
        }
        let enclosure = crate::distance::enclose(&self.layout, snapshot, space, values);
        let [lo, hi] = enclosure.ok_or(Error::Comparison("the function's mesh leaves the domain"))?;
        let doubt = snapshot.terms.total() + snapshot.slack;
        Ok([(lo - doubt).max(0.0), hi + doubt])
    }

    fn at(&self, t: f64) -> Option<&Snapshot> {
        self.snapshots
            .get(self.snapshots.partition_point(|snapshot| snapshot.time < t))
            .filter(|snapshot| snapshot.time == t)
    }

    fn last(&self) -> &Snapshot {
        &self.snapshots[self.snapshots.len() - 1]
    }
}
