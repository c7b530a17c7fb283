//! Flux equilibration on the patches round the vertices of a triangulation.
//!
//! Given a piecewise polynomial field τ, such as a·∇w, it finds a nearby field σ with a continuous normal
//! component, a given divergence and a given outflow. σ has the normal components and the divergence of the
//! Raviart–Thomas space, to which the divergence-free bubbles of the next degree are added.
//!
//! The unknown is σ − τ, as in Braess and Schöberl's construction. On a triangle it is determined by its
//! *state*: the Legendre moments of its flux through the three sides, followed by the coefficients of its
//! divergence, both pulled back to the reference triangle. Every interior jump is split between the two
//! sides before any system is solved, so continuity does not depend on the accuracy of the solves.

mod mismatch;
mod patch;
mod reference;
mod shape;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use lor_fem::triangle::{Jacobian, Polynomials, root_mean_square as norm};
use lor_mesh::Triangulation;
use rayon::prelude::*;

pub use mismatch::Mismatch;
use patch::Patches;
use reference::Reference;
use shape::{Shape, ShapeKey};

/// Triangles that one task handles.
const CHUNK: usize = 32;

/// What lies across a side of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Across {
    Neighbour {
        cell: usize,
        side: usize,
    },
    /// The value is given, so the flux is free.
    Value,
    /// The flux is given, on this entry of the mesh's boundary.
    Outflow(usize),
}

/// The patch problems of one mesh, factorised. Triangles and patches of nearly one shape share factors.
#[derive(Debug)]
pub struct Equilibrator {
    mesh: Arc<Triangulation>,
    reference: Reference,
    across: Vec<[Across; 3]>,
    shapes: Vec<Shape>,
    shape_of: Vec<usize>,
    patches: Patches,
}

impl Equilibrator {
    /// Prepares for fields of a degree of at least 1. `is_fixed` says of each part of the boundary whether
    /// the value is given there. `diffusion` is a typical value of a on each triangle; ‖(σ − τ)/√a‖ is kept small.
    pub fn new(
        mesh: Arc<Triangulation>,
        degree: usize,
        is_fixed: impl Fn(usize) -> bool,
        diffusion: impl Fn(usize) -> f64,
    ) -> Self {
        let (reference, across) = (Reference::new(degree.max(1)), across(&mesh, is_fixed));
        let keys = (0..across.len()).map(|cell| ShapeKey::new(&Jacobian::new(&mesh, cell)));
        let (shapes, shape_of) = share(keys, |key| Shape::new(&reference, key));
        let patches = Patches::new(&mesh, &across, reference.moments, (&shapes, &shape_of), diffusion);
        Self { mesh, reference, across, shapes, shape_of, patches }
    }

    /// Equilibrates `count` fields at once. All coefficients are those of [`Polynomials`] or, on an edge,
    /// of [`legendre`](lor_fem::triangle::legendre) polynomials that run counter-clockwise round its triangle.
    ///
    /// - `earlier` is a result that is no longer needed, and lends its memory.
    /// - `flux` is τ, ordered by triangle, field, axis and coefficient.
    /// - `divergence` is what div σ should be, ordered by triangle, field and coefficient.
    /// - `outflow` is σ·n, ordered by entry of the mesh's boundary, field and coefficient. It is not read
    ///   where the value is given.
    ///
    /// The divergence is met if the data satisfy Galerkin's equations for the hat functions. Whatever they
    /// miss is reported as the [`defect`](Mismatch::defect). `None` means that a slice has the wrong length.
    pub fn equilibrate(
        &self,
        earlier: Option<Mismatch>,
        count: usize,
        flux: &[f64],
        divergence: &[f64],
        outflow: &[f64],
    ) -> Option<Mismatch> {
        let Reference { moments, terms, .. } = self.reference;
        let fields = self.across.len() * count;
        let needs_outflow = self.across.as_flattened().iter().any(|side| matches!(side, Across::Outflow(_)));
        if count == 0
            || (flux.len(), divergence.len()) != (2 * fields * terms, fields * terms)
            || (needs_outflow && outflow.len() != self.mesh.boundary().len() * count * moments)
        {
            return None;
        }
        let [mut loads, mut states, mut own] = earlier.map(Mismatch::into_memory).unwrap_or_default();
        let sizes = self.own_states(count, flux, divergence, &mut own);
        self.split_jumps(count, &own, outflow, [&mut states, &mut loads]);
        self.patches.correct(count, &loads, &mut own, &mut states);
        Some(Mismatch::new(self, count, [loads, states, own], &sizes))
    }

    /// Writes the fluxes of τ through the sides and the missing divergence. Returns the sizes of both inputs.
    fn own_states(
        &self,
        count: usize,
        flux: &[f64],
        divergence: &[f64],
        states: &mut Vec<f64>,
    ) -> Vec<[f64; 2]> {
        let (terms, length) = (self.reference.terms, self.reference.state_length());
        let mut sizes = vec![[0.0; 2]; self.across.len() * count];
        let states = first_entries(states, sizes.len() * length);
        let chunks = states.par_chunks_mut(CHUNK * count * length).zip(sizes.par_chunks_mut(CHUNK * count));
        chunks.enumerate().for_each_init(Vec::new, |pulled, (chunk, (states, sizes))| {
            let (first, pulled) = (chunk * CHUNK * count, first_entries(pulled, 2 * terms * sizes.len()));
            let cells = (chunk * CHUNK..).zip(sizes.chunks(count));
            let jacobians: Vec<_> = cells.map(|(cell, _)| Jacobian::new(&self.mesh, cell)).collect();
            let fields =
                pulled.chunks_mut(2 * terms * count).zip(flux[2 * first * terms..].chunks(2 * terms * count));
            for ((pulled, flux), jacobian) in fields.zip(&jacobians) {
                let rows = jacobian.inverse().map(|row| row.map(|entry| jacobian.determinant() * entry));
                for (pulled, flux) in pulled.chunks_mut(2 * terms).zip(flux.chunks(2 * terms)) {
                    for (out, row) in pulled.chunks_mut(terms).zip(rows) {
                        let components = flux.iter().zip(&flux[terms..]);
                        out.iter_mut()
                            .zip(components)
                            .for_each(|(out, (x, y))| *out = row[0] * x + row[1] * y);
                    }
                }
            }
            apply(&self.reference.state, pulled, states);
            for (index, (state, size)) in states.chunks_mut(length).zip(sizes).enumerate() {
                let (wanted, scale) =
                    (&divergence[(first + index) * terms..][..terms], jacobians[index / count].determinant());
                state[length - terms..].iter_mut().zip(wanted).for_each(|(out, value)| *out += scale * value);
                *size = [norm(&pulled[2 * index * terms..][..2 * terms]), scale * norm(wanted)];
            }
        });
        sizes
    }

    /// Writes states that make σ conforming, and the loads that they put on the patches of their three corners.
    fn split_jumps(&self, count: usize, own: &[f64], outflow: &[f64], [states, loads]: [&mut Vec<f64>; 2]) {
        let (moments, length) = (self.reference.moments, self.reference.state_length());
        let per_cell = count * 3 * patch::load_length(moments);
        let states = first_entries(states, self.across.len() * count * length);
        let loads = first_entries(loads, self.across.len() * per_cell);
        let cells = states.par_chunks_mut(count * length).zip(loads.par_chunks_mut(per_cell));
        cells.enumerate().with_min_len(CHUNK).for_each(|(cell, (states, loads))| {
            states.copy_from_slice(&own[cell * count * length..][..count * length]);
            for (field, state) in states.chunks_mut(length).enumerate() {
                for (side, fluxes) in state.chunks_mut(moments).take(3).enumerate() {
                    match self.across[cell][side] {
                        Across::Value => fluxes.fill(0.0),
                        Across::Outflow(entry) => {
                            let size = Jacobian::new(&self.mesh, cell).length(side);
                            let wanted = &outflow[(entry * count + field) * moments..];
                            fluxes
                                .iter_mut()
                                .zip(wanted)
                                .for_each(|(flux, wanted)| *flux = size * wanted - *flux);
                        }
                        Across::Neighbour { cell, side } => {
                            let other = &own[(cell * count + field) * length + side * moments..];
                            for (order, (flux, other)) in fluxes.iter_mut().zip(other).enumerate() {
                                *flux = -0.5 * (*flux + reversal(order) * other);
                            }
                        }
                    }
                }
            }
            apply(&self.shapes[self.shape_of[cell]].loads, states, loads);
        });
    }

    /// The number of coefficients of each component of σ − τ.
    fn lifted_terms(&self) -> usize {
        Polynomials::count(self.reference.moments)
    }
}

fn across(mesh: &Triangulation, is_fixed: impl Fn(usize) -> bool) -> Vec<[Across; 3]> {
    let edges = mesh.triangle_edges();
    let inside = |cell: usize, side: usize| {
        let other = mesh.neighbour(cell, side)?;
        let side = edges[other].iter().position(|&edge| edge == edges[cell][side])?;
        Some(Across::Neighbour { cell: other, side })
    };
    let sides = |cell| [0, 1, 2].map(|side| inside(cell, side).unwrap_or(Across::Value));
    let mut across: Vec<_> = (0..edges.len()).map(sides).collect();
    for (entry, edge) in mesh.boundary().iter().enumerate().filter(|(_, edge)| !is_fixed(edge.part)) {
        across[edge.triangle][edge.side] = Across::Outflow(entry);
    }
    across
}

/// Builds one item for each distinct key, and says which item each key has.
fn share<Key: Hash + Eq + Clone + Sync, Item: Send>(
    keys: impl Iterator<Item = Key>,
    build: impl Fn(&Key) -> Item + Sync + Send,
) -> (Vec<Item>, Vec<usize>) {
    let (mut numbers, mut distinct) = (HashMap::new(), Vec::new());
    let number = |key| {
        *numbers.entry(key).or_insert_with_key(|key: &Key| {
            distinct.push(key.clone());
            distinct.len() - 1
        })
    };
    let indices = keys.map(number).collect();
    (distinct.par_iter().map(build).collect(), indices)
}

/// The factor of a Legendre moment when its edge is followed the other way.
fn reversal(order: usize) -> f64 {
    if order.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// Working memory of some length, with whatever it held before.
fn first_entries(memory: &mut Vec<f64>, length: usize) -> &mut [f64] {
    if memory.len() < length {
        drop(std::mem::take(memory));
        *memory = vec![0.0; length];
    }
    &mut memory[..length]
}

/// Writes the product of the matrix with each of the vectors that follow one another in `vectors`.
fn apply(matrix: &Mat<f64>, vectors: &[f64], out: &mut [f64]) {
    let count = vectors.len() / matrix.ncols();
    let out = MatMut::from_column_major_slice_mut(out, matrix.nrows(), count);
    let vectors = MatRef::from_column_major_slice(vectors, matrix.ncols(), count);
    matmul(out, Accum::Replace, matrix, vectors, 1.0, Par::Seq);
}

fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut out = Mat::zeros(left.nrows(), right.ncols());
    matmul(&mut out, Accum::Replace, left, right, 1.0, Par::Seq);
    out
}
