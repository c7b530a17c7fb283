//! A problem's data at fixed points of each triangle.

use lor_mesh::Triangulation;
use lor_problem::{Field, FieldSampler};

use super::geometry::position;

/// Evaluates a datum that may differ by region at the same barycentric points of every triangle.
pub struct CellSampler {
    /// For each region, or for each part of the boundary.
    sources: Vec<Source>,
    /// For each cell, its source, and how many earlier cells share that.
    places: Vec<(usize, usize)>,
    per_cell: usize,
    depends_on_time: bool,
}

enum Source {
    Constant(f64),
    Varying(FieldSampler),
}

impl CellSampler {
    /// Binds the `field` of each region to the `points` of its triangles.
    pub fn new<'a>(mesh: &Triangulation, points: &[[f64; 3]], field: impl Fn(usize) -> &'a Field) -> Self {
        let fields: Vec<_> = (0..mesh.region_count()).map(|region| Some(field(region))).collect();
        Self::of_cells(&fields, mesh.regions().iter().copied(), points.len(), |cell| {
            let corners = mesh.corners(cell);
            points.iter().map(move |&point| position(corners, point))
        })
    }

    /// For cells of any kind. Each has a class, which picks its field; a missing field is 0.
    pub(super) fn of_cells<Points: Iterator<Item = [f64; 2]>>(
        fields: &[Option<&Field>],
        classes: impl Iterator<Item = usize>,
        per_cell: usize,
        points: impl Fn(usize) -> Points,
    ) -> Self {
        let mut members = vec![Vec::new(); fields.len()];
        let place = |(cell, class): (usize, usize)| {
            members[class].push(cell);
            (class, members[class].len() - 1)
        };
        let places = classes.enumerate().map(place).collect();
        let source = |(field, cells): (&Option<&Field>, &Vec<usize>)| match field {
            Some(field) if field.as_constant().is_none() => {
                let (xs, ys): (Vec<_>, Vec<_>) =
                    cells.iter().flat_map(|&cell| points(cell)).map(|[x, y]| (x, y)).unzip();
                Source::Varying(field.sampler(&[&xs, &ys]))
            }
            _ => Source::Constant(field.and_then(Field::as_constant).unwrap_or(0.0)),
        };
        let depends_on_time = fields.iter().flatten().any(|field| field.depends_on_time());
        Self { sources: fields.iter().zip(&members).map(source).collect(), places, per_cell, depends_on_time }
    }

    /// Whether any value may change with time.
    pub fn depends_on_time(&self) -> bool {
        self.depends_on_time
    }

    /// Writes the values at the points of the triangles from `first` on, until `out` is full or they end.
    pub fn fill(&self, t: f64, first: usize, out: &mut [f64]) {
        self.fill_from(t, first.saturating_mul(self.per_cell), out);
    }

    /// The same from any point on. Points are numbered triangle by triangle.
    pub fn fill_from(&self, t: f64, first: usize, mut out: &mut [f64]) {
        let per_cell = self.per_cell.max(1);
        let (places, mut skipped) =
            (self.places.get(first / per_cell..).unwrap_or_default(), first % per_cell);
        let cells = places.len().min((skipped + out.len()).div_ceil(per_cell));
        for run in places[..cells].chunk_by(|a, b| a.0 == b.0) {
            let (values, rest) = out.split_at_mut(out.len().min(run.len() * per_cell - skipped));
            let (source, rank) = run[0];
            match &self.sources[source] {
                Source::Constant(value) => values.fill(*value),
                Source::Varying(sampler) => sampler.fill_from(t, rank * per_cell + skipped, values),
            }
            (out, skipped) = (rest, 0);
        }
    }

    /// The values at time `t` as a [`Weight`](super::Weight).
    pub fn weight(&self, t: f64) -> impl Fn(usize, &mut Vec<f64>) + Sync {
        move |cell, values| match self.places.get(cell).map(|&(source, _)| &self.sources[source]) {
            None | Some(Source::Constant(0.0)) => {}
            Some(Source::Constant(value)) => values.push(*value),
            Some(Source::Varying(_)) => {
                values.resize(self.per_cell, 0.0);
                self.fill(t, cell, values);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_range_of_points_gets_the_values_of_its_own_cells() {
        let (abscissa, seven) = (Field::of_position(|point| point[0]), Field::from(7.0));
        let points = |cell: usize| [0.0, 0.5].map(|part| [cell as f64 + part, 0.0]).into_iter();
        let fields = [Some(&abscissa), Some(&seven), None];
        let sampler = CellSampler::of_cells(&fields, [0, 1, 0, 0, 2].into_iter(), 2, points);
        let all = [0.0, 0.5, 7.0, 7.0, 2.0, 2.5, 3.0, 3.5, 0.0, 0.0];
        for (first, end) in (0..=10).flat_map(|end| (0..=end).map(move |first| (first, end))) {
            let mut out = vec![f64::NAN; end - first];
            sampler.fill_from(0.0, first, &mut out);
            assert_eq!(out, all[first..end]);
        }
    }
}
