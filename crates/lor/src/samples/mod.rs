//! A solution at enough points to draw it or to pass it to another program.

mod interval;
mod plane;

use std::borrow::Cow;

#[cfg(feature = "plot")]
pub(crate) use interval::outline;
use lor_mesh::Triangulation;

use crate::{Error, Solution};

/// The values of a solution at one time, at points that are joined by segments or triangles.
///
/// The points follow the solution's mesh, with cells of higher degree subdivided, so they resolve layers and
/// spikes. [`Solution::bound_at`] holds at each point, but not for what is interpolated between them.
///
/// ```
/// let problem = lor::Example::named("steel-plate").ok_or("no such example")?.problem()?;
/// let samples = lor::solve(&problem, 0.01)?.samples(30.0)?;
/// for (point, value) in samples.points().zip(samples.values()) {
///     println!("{} {value}", point[0]);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Samples {
    dimension: usize,
    coordinates: Vec<f64>,
    values: Vec<f64>,
    corners: Vec<usize>,
}

/// The cells on which a solution is smooth.
pub(crate) enum Mesh<'a> {
    /// Their ends, from left to right.
    Interval(Cow<'a, [f64]>),
    Plane(&'a Triangulation),
}

impl Solution {
    /// The solution over the whole domain at `time`.
    pub fn samples(&self, time: f64) -> Result<Samples, Error> {
        let value = |point: &[f64]| self.value(point, time);
        match self.mesh(time)? {
            Mesh::Interval(nodes) => interval::sample(&nodes, self.degree(), &value),
            Mesh::Plane(mesh) => plane::sample(mesh, self.degree(), &value),
        }
    }
}

/// A function that can be sampled from several threads.
type Function<'a> = dyn Fn(&[f64]) -> Result<f64, Error> + Sync + 'a;

impl Samples {
    /// The coordinates of each point. On an interval they increase.
    pub fn points(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The value at each point.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The numbers of the points at the corners of each cell: two for a segment, and three, anticlockwise,
    /// for a triangle.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &[usize]> + Clone {
        self.corners.chunks_exact(self.dimension + 1)
    }
}
