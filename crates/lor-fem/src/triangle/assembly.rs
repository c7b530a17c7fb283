//! Sparse matrices and load vectors.

use std::sync::{Arc, OnceLock};

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;
use sprs::CsMat;

use super::element::product;
use super::geometry::{on_side, position};
use super::pattern::Pattern;
use super::{Jacobian, Rule, TriangleSpace};

/// Triangles that one task handles.
const CHUNK: usize = 128;

/// A term of a bilinear form, for a trial function u, a test function v and a [`Weight`] w.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Term {
    /// ∫ w·u·v, for capacity and reaction.
    Mass,
    /// ∫ w·∇u·∇v.
    Diffusion,
    /// ∫ w·∂u·v, with the derivative along x for 0 and otherwise along y.
    Convection(usize),
    /// ∫ w·u·v over the boundary.
    Transfer,
}

/// Gives a coefficient on a triangle or, for [`Term::Transfer`], on an entry of the mesh's boundary.
///
/// It pushes nothing for 0, one value for a constant, and otherwise the value at each quadrature point.
pub type Weight<'a> = &'a (dyn Fn(usize, &mut Vec<f64>) + Sync);

/// Integrates against the shape functions of a space, in parallel and with the same result on any number
/// of threads.
#[derive(Clone, Debug)]
pub struct Assembler {
    space: Arc<TriangleSpace>,
    pattern: OnceLock<Pattern>,
    rule: Rule<[f64; 3]>,
    side_rule: Rule<f64>,
    /// The shape functions and their reference derivatives at the points.
    tables: [Mat<f64>; 3],
    side_tables: [Mat<f64>; 3],
    /// Each shape function times the weights, with a column for each point.
    tested: Mat<f64>,
    /// The mean of `tables[i]` for the test function times `tables[j]` for the trial function.
    means: [[Mat<f64>; 3]; 3],
}

/// A combination of a shape function and its two reference derivatives.
type Jet = [f64; 3];

const VALUE: Jet = [1.0, 0.0, 0.0];

impl Assembler {
    /// Uses rules that are exact up to the degree `exactness`, and at least to twice that of the space.
    pub fn new(space: Arc<TriangleSpace>, exactness: usize) -> Self {
        let exactness = exactness.max(2 * space.degree());
        let (rule, side_rule) = (Rule::triangle(exactness), Rule::interval(exactness));
        let tables = space.element.tables(rule.points());
        let side_tables =
            [0, 1, 2].map(|side| {
                let points: Vec<_> = side_rule.points().iter().map(|&at| on_side(side, at)).collect();
                let [values, ..] = space.element.tables(&points);
                let nodes: Vec<_> = space.element.side_nodes(side).collect();
                Mat::from_fn(points.len(), values.ncols(), |i, j| {
                    if nodes.contains(&j) { values[(i, j)] } else { 0.0 }
                })
            });
        let weighted = tables.each_ref().map(|table| {
            Mat::from_fn(table.ncols(), table.nrows(), |i, point| table[(point, i)] * rule.weights()[point])
        });
        let means = weighted.each_ref().map(|test| tables.each_ref().map(|trial| product(test, trial)));
        let [tested, ..] = weighted;
        Self { pattern: OnceLock::new(), space, rule, side_rule, tables, side_tables, tested, means }
    }

    /// The rule on each triangle.
    pub fn rule(&self) -> &Rule<[f64; 3]> {
        &self.rule
    }

    /// The rule on each edge of the boundary, which it follows counter-clockwise round its triangle.
    pub fn side_rule(&self) -> &Rule<f64> {
        &self.side_rule
    }

    /// The positions of the quadrature points of a triangle.
    ///
    /// # Panics
    /// If there is no such triangle.
    pub fn points(&self, cell: usize) -> impl Iterator<Item = [f64; 2]> {
        let corners = self.space.mesh().corners(cell);
        self.rule.points().iter().map(move |&point| position(corners, point))
    }

    /// The positions of the quadrature points of an entry of the mesh's boundary.
    ///
    /// # Panics
    /// If there is no such entry.
    pub(crate) fn side_points(&self, entry: usize) -> impl Iterator<Item = [f64; 2]> {
        let edge = self.space.mesh().boundary()[entry];
        let corners = self.space.mesh().corners(edge.triangle);
        self.side_rule.points().iter().map(move |&at| position(corners, on_side(edge.side, at)))
    }

    /// The matrix of a sum of terms over all nodes, by columns, with a row for each test function.
    /// Every such matrix has the same entries.
    pub fn matrix(&self, terms: &[(Term, Weight<'_>)]) -> CsMat<f64> {
        self.pattern().matrix(&self.space, &self.blocks(terms))
    }

    /// The contribution of each triangle to [`matrix`](Self::matrix): one square block after another,
    /// each by columns.
    pub fn blocks(&self, terms: &[(Term, Weight<'_>)]) -> Vec<f64> {
        let (mesh, size) = (self.space.mesh(), self.space.reference_nodes().len());
        let mut blocks = vec![0.0; mesh.triangles().len() * size * size];
        let cells = blocks.par_chunks_mut(size * size).enumerate().with_min_len(CHUNK);
        cells.for_each_init(Vec::new, |values, (cell, block)| {
            for &(term, weight) in terms.iter().filter(|(term, _)| *term != Term::Transfer) {
                values.clear();
                weight(cell, values);
                self.add_term(term, &Jacobian::new(mesh, cell), values, block);
            }
        });
        for (_, weight) in terms.iter().filter(|(term, _)| *term == Term::Transfer) {
            self.for_each_side(*weight, |cell, table, weights| {
                add_product(table, weights, table, &mut blocks[cell * size * size..][..size * size]);
            });
        }
        blocks
    }

    /// Adds ∫ f·v to `out` for each shape function v, for as many nodes as `out` has entries.
    /// `sample(first, values)` writes f at the points of the triangles from `first` on, until `values` is full.
    pub fn add_load(&self, sample: impl Fn(usize, &mut [f64]) + Sync, out: &mut [f64]) {
        let (mesh, (size, points)) = (self.space.mesh(), self.tested.shape());
        let mut parts = vec![0.0; mesh.triangles().len() * size];
        parts.par_chunks_mut(CHUNK * size).enumerate().for_each_init(Vec::new, |values, (chunk, parts)| {
            let (first, cells) = (chunk * CHUNK, parts.len() / size);
            values.resize(cells * points, 0.0);
            sample(first, values);
            let samples = MatRef::from_column_major_slice(values, points, cells);
            let means = MatMut::from_column_major_slice_mut(parts, size, cells);
            matmul(means, Accum::Replace, &self.tested, samples, 1.0, Par::Seq);
            for (cell, part) in (first..).zip(parts.chunks_mut(size)) {
                let area = mesh.area(cell);
                part.iter_mut().for_each(|mean| *mean *= area);
            }
        });
        self.pattern().add_vector(&parts, out);
    }

    /// Adds ∫ q·v over the boundary to `out`, for as many nodes as it has entries.
    pub fn add_side_load(&self, inflow: Weight<'_>, out: &mut [f64]) {
        self.for_each_side(inflow, |cell, table, weights| {
            for (local, &node) in self.space.cell_nodes(cell).iter().enumerate() {
                if let Some(sum) = out.get_mut(node) {
                    *sum += table.col_as_slice(local).iter().zip(weights).map(|(v, w)| v * w).sum::<f64>();
                }
            }
        });
    }

    /// It is made outside the lock, because a thread that waits for parallel work may come back here.
    fn pattern(&self) -> &Pattern {
        self.pattern.get().unwrap_or_else(|| {
            let pattern = Pattern::new(&self.space);
            self.pattern.get_or_init(|| pattern)
        })
    }

    /// Visits each edge on which `weight` is not 0, with the shape functions and the measure at its points.
    fn for_each_side(&self, weight: Weight<'_>, mut each: impl FnMut(usize, &Mat<f64>, &[f64])) {
        let (mesh, mut values) = (self.space.mesh(), Vec::new());
        for (entry, edge) in mesh.boundary().iter().enumerate() {
            values.clear();
            weight(entry, &mut values);
            if !values.is_empty() {
                let length = Jacobian::new(mesh, edge.triangle).length(edge.side);
                let measure = measure(self.side_rule.weights(), &values, length);
                each(edge.triangle, &self.side_tables[edge.side], &measure);
            }
        }
    }

    fn add_term(&self, term: Term, jacobian: &Jacobian, values: &[f64], block: &mut [f64]) {
        let (area, inverse) = (0.5 * jacobian.determinant(), jacobian.inverse());
        let [x, y] = [0, 1].map(|axis| [0.0, inverse[0][axis], inverse[1][axis]]);
        let pairs: &[(Jet, Jet)] = match term {
            Term::Mass | Term::Transfer => &[(VALUE, VALUE)],
            Term::Diffusion => &[(x, x), (y, y)],
            Term::Convection(axis) => &[(VALUE, if axis == 0 { x } else { y })],
        };
        match values {
            [] => {}
            [constant] => self.add_means(pairs, constant * area, block),
            _ => {
                let measure = measure(self.rule.weights(), values, area);
                for &(test, trial) in pairs {
                    add_product(&self.table(test), &measure, &self.table(trial), block);
                }
            }
        }
    }

    fn add_means(&self, pairs: &[(Jet, Jet)], scale: f64, block: &mut [f64]) {
        for (i, j) in (0..9).map(|index| (index / 3, index % 3)) {
            let factor = scale * pairs.iter().map(|(test, trial)| test[i] * trial[j]).sum::<f64>();
            if factor != 0.0 {
                let means = &self.means[i][j];
                for (index, column) in block.chunks_mut(means.nrows()).enumerate() {
                    column
                        .iter_mut()
                        .zip(means.col_as_slice(index))
                        .for_each(|(sum, mean)| *sum += factor * mean);
                }
            }
        }
    }

    fn table(&self, jet: Jet) -> Mat<f64> {
        let [value, first, second] = &self.tables;
        faer::zip!(value, first, second)
            .map(|faer::unzip!(value, first, second)| jet[0] * value + jet[1] * first + jet[2] * second)
    }
}

/// The weights of a rule times the size of the cell and a coefficient, which may be one constant.
fn measure(weights: &[f64], values: &[f64], size: f64) -> Vec<f64> {
    weights.iter().zip(values.iter().cycle()).map(|(weight, value)| size * weight * value).collect()
}

/// Adds testᵀ · diag(measure) · trial.
fn add_product(test: &Mat<f64>, measure: &[f64], trial: &Mat<f64>, block: &mut [f64]) {
    let weighted = Mat::from_fn(trial.nrows(), trial.ncols(), |point, j| measure[point] * trial[(point, j)]);
    let block = MatMut::from_column_major_slice_mut(block, test.ncols(), trial.ncols());
    matmul(block, Accum::Add, test.transpose(), &weighted, 1.0, Par::Seq);
}
