//! Pictures of solutions and studies.

mod axis;
mod chart;
mod convergence;
mod field;
mod font;
mod numbers;
mod page;
mod panels;
mod profiles;
mod raster;
mod scene;
mod svg;
#[cfg(test)]
mod tests;

use std::fmt;

use lor_problem::Suprema;

use crate::samples::Mesh;
use crate::{Error, Solution, Study};

/// More curves or panels than this cannot be told apart.
const MAX_TIMES: usize = 11;

/// A labelled picture, ready to be written as SVG or PNG. It needs the feature `plot`.
///
/// ```
/// let problem = lor::Example::named("steel-plate").ok_or("no such example")?.problem()?;
/// let solution = lor::solve(&problem, 0.01)?;
/// let picture = lor::Picture::of_solution(&solution, &[1.0, 10.0, 30.0])?;
/// assert!(picture.svg().contains("t = 10"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Picture(scene::Scene);

impl Picture {
    /// The solution with its bound at these times, or at the end if there are none.
    ///
    /// On an interval it shows profiles, and in the plane the field and the mesh. Of more than eleven times
    /// it shows eleven, evenly spread through the list, and says so.
    pub fn of_solution(solution: &Solution, times: &[f64]) -> Result<Self, Error> {
        let mut times = if times.is_empty() { vec![solution.problem().end()] } else { times.to_vec() };
        times.sort_by(f64::total_cmp);
        times.dedup();
        let (notes, last) = (notes(solution, times.len()), times.len() - 1);
        if times.len() > MAX_TIMES {
            times = (0..MAX_TIMES).map(|index| times[index * last / (MAX_TIMES - 1)]).collect();
        }
        Ok(Self(match solution.mesh(times[times.len() - 1])? {
            Mesh::Interval(_) => profiles::draw(solution, &times, notes)?,
            Mesh::Plane(mesh) => field::draw(solution, &times, mesh, notes)?,
        }))
    }

    /// The errors and bounds of each scheme against the number of steps, on logarithmic axes.
    pub fn of_study(study: &Study) -> Self {
        Self(convergence::draw(study))
    }

    /// An SVG document.
    pub fn svg(&self) -> String {
        svg::write(&self.0)
    }

    /// A PNG file, about 1800 pixels wide. It needs no installed font.
    pub fn png(&self) -> Vec<u8> {
        raster::encode(&raster::paint(&self.0))
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Picture").field("title", &self.0.title).finish_non_exhaustive()
    }
}

/// What a reader must know about a picture of a solution at so many `times`.
fn notes(solution: &Solution, times: usize) -> Vec<String> {
    let notes = [
        solution
            .tolerance()
            .is_none()
            .then(|| format!("Scheme: {}, M = {}.", solution.method(), solution.steps())),
        Some(match solution.suprema() {
            Suprema::Verified => "Each bound is verified and holds at every point.".into(),
            _ => "The bounds rest on sampled suprema.".into(),
        }),
        solution.shortfall().map(|_| "The tolerance was not reached.".into()),
        (times > MAX_TIMES).then(|| format!("{MAX_TIMES} of {times} times are shown.")),
    ];
    notes.into_iter().flatten().collect()
}
