//! The small problem round each vertex: conforming fluxes through its spokes that balance each triangle.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use lor_fem::triangle::Polynomials;
use lor_mesh::Triangulation;
use rayon::prelude::*;

use super::{Across, CHUNK, Shape, apply, first_entries, reversal, share};

/// Ratios of diffusion are told apart to about one part in this many.
const RESOLUTION: f64 = 4.0;

/// The two sides at a corner, in counter-clockwise order round it.
pub(super) fn spokes(corner: usize) -> [usize; 2] {
    [(corner + 2) % 3, (corner + 1) % 3]
}

/// A triangle loads a patch through the moments on both spokes, and by the net flux that it lacks.
pub(super) fn load_length(moments: usize) -> usize {
    2 * moments + 1
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct PatchKey {
    /// For each triangle its shape, its corner at the vertex, and the rounded logarithm of its weight.
    members: Vec<(usize, usize, i32)>,
    /// On the boundary, whether the flux through the first and the last spoke is free.
    free_ends: Option<[bool; 2]>,
}

/// The factorised problem of all patches with one key.
#[derive(Debug)]
struct Patch {
    /// For each triangle, the first unknown of each of its spokes, unless the flux there is given.
    unknowns: Vec<[Option<usize>; 2]>,
    weights: Vec<f64>,
    /// From the loads on the unknowns, followed by the balances, to the unknowns.
    solver: Mat<f64>,
}

/// The factor of an unknown in the flux through the first or the second spoke of a triangle.
fn sign(spoke: usize, order: usize) -> f64 {
    if spoke == 0 { 1.0 } else { -reversal(order) }
}

impl Patch {
    fn new(key: &PatchKey, moments: usize, shapes: &[Shape]) -> Self {
        let cells = key.members.len();
        let number = |spoke: usize| match key.free_ends {
            None => Some(spoke % cells),
            Some([_, false]) if spoke == cells => None,
            Some([first, _]) => spoke.checked_sub(usize::from(!first)),
        };
        let unknowns: Vec<_> =
            (0..cells).map(|i| [i, i + 1].map(|spoke| Some(number(spoke)? * moments))).collect();
        let size = unknowns.as_flattened().iter().flatten().max().map_or(0, |last| last + moments);
        // Without a free end the balances sum to Galerkin's equation, so the last follows from the others.
        let balances = cells - usize::from(!key.free_ends.is_some_and(|ends| ends.contains(&true)));
        let weights: Vec<_> =
            key.members.iter().map(|member| (f64::from(member.2) / RESOLUTION).exp()).collect();

        let mut system = Mat::<f64>::zeros(size + balances, size + balances);
        for (i, &(shape, corner, _)) in key.members.iter().enumerate() {
            let entries: Vec<_> = (0..2 * moments)
                .map(|index| (index / moments, index % moments))
                .filter_map(|(spoke, order)| {
                    Some((
                        unknowns[i][spoke]? + order,
                        spokes(corner)[spoke] * moments + order,
                        sign(spoke, order),
                    ))
                })
                .collect();
            for &(column, trial, trial_sign) in &entries {
                for &(row, test, test_sign) in &entries {
                    system[(row, column)] +=
                        weights[i] * test_sign * trial_sign * shapes[shape].energy[(test, trial)];
                }
                if i < balances && trial.is_multiple_of(moments) {
                    (system[(size + i, column)], system[(column, size + i)]) = (trial_sign, trial_sign);
                }
            }
        }
        let solver =
            if size == 0 { system } else { system.partial_piv_lu().inverse().subrows(0, size).to_owned() };
        Self { unknowns, weights, solver }
    }

    /// Writes the fluxes through both spokes of each triangle, ordered by triangle and field.
    fn solve<'a>(
        &self,
        moments: usize,
        loads: impl Fn(usize, usize) -> &'a [f64],
        work: &mut Vec<f64>,
        out: &mut [f64],
    ) {
        let ((size, length), count) = (self.solver.shape(), out.len() / (2 * moments * self.weights.len()));
        out.fill(0.0);
        if size == 0 {
            return;
        }
        work.clear();
        work.resize(count * (length + size), 0.0);
        let (rights, solutions) = work.split_at_mut(count * length);
        let links = |i: usize| (0..2).filter_map(move |spoke| Some((spoke, self.unknowns[i][spoke]?)));
        for (field, right) in rights.chunks_mut(length).enumerate() {
            for (i, weight) in self.weights.iter().enumerate() {
                let load = loads(i, field);
                for (spoke, first) in links(i) {
                    for (order, (sum, load)) in
                        right[first..][..moments].iter_mut().zip(&load[spoke * moments..]).enumerate()
                    {
                        *sum -= weight * sign(spoke, order) * load;
                    }
                }
                if let Some(balance) = right.get_mut(size + i) {
                    *balance = load[2 * moments];
                }
            }
        }
        apply(&self.solver, rights, solutions);
        for (i, out) in out.chunks_mut(count * 2 * moments).enumerate() {
            for (out, solution) in out.chunks_mut(2 * moments).zip(solutions.chunks(size)) {
                for (spoke, first) in links(i) {
                    for (order, (flux, value)) in
                        out[spoke * moments..].iter_mut().zip(&solution[first..][..moments]).enumerate()
                    {
                        *flux = sign(spoke, order) * value;
                    }
                }
            }
        }
    }
}

#[derive(Debug)]
pub(super) struct Patches {
    moments: usize,
    distinct: Vec<Patch>,
    patch_of: Vec<usize>,
    /// The places `3 · cell + corner`, vertex after vertex and counter-clockwise round each.
    fans: Vec<usize>,
    /// The index of each place in `fans`.
    ranks: Vec<usize>,
}

impl Patches {
    pub(super) fn new(
        mesh: &Triangulation,
        across: &[[Across; 3]],
        moments: usize,
        (shapes, shape_of): (&[Shape], &[usize]),
        diffusion: impl Fn(usize) -> f64,
    ) -> Self {
        let beyond = |place: usize, spoke: usize| across[place / 3][spokes(place % 3)[spoke]];
        let is_open = |place| !matches!(beyond(place, 0), Across::Neighbour { .. });
        let mut starts = vec![None; mesh.vertices().len()];
        for (place, &vertex) in mesh.triangles().as_flattened().iter().enumerate() {
            if starts[vertex].is_none() || is_open(place) {
                starts[vertex] = Some(place);
            }
        }
        let mut fans = Vec::with_capacity(3 * across.len());
        let keys = starts.into_iter().flatten().map(|start| {
            let next = |&place: &usize| match beyond(place, 1) {
                Across::Neighbour { cell, side } => {
                    Some(3 * cell + (side + 1) % 3).filter(|&next| next != start)
                }
                _ => None,
            };
            let first = fans.len();
            fans.extend(std::iter::successors(Some(start), next));
            let least = fans[first..].iter().map(|place| diffusion(place / 3)).fold(f64::INFINITY, f64::min);
            // A weight far below the others changes nothing but the condition number.
            let weight = |cell| (RESOLUTION * (least / diffusion(cell)).max(1e-9).ln()).round() as i32;
            let ends = [beyond(start, 0), beyond(fans[fans.len() - 1], 1)];
            PatchKey {
                members: fans[first..]
                    .iter()
                    .map(|place| (shape_of[place / 3], place % 3, weight(place / 3)))
                    .collect(),
                free_ends: is_open(start).then(|| ends.map(|end| end == Across::Value)),
            }
        });
        let (distinct, patch_of) = share(keys, |key| Patch::new(key, moments, shapes));
        let mut ranks = vec![0; fans.len()];
        fans.iter().enumerate().for_each(|(rank, &place)| ranks[place] = rank);
        Self { moments, distinct, patch_of, fans, ranks }
    }

    /// Solves every patch and adds its fluxes to the states.
    pub(super) fn correct(&self, count: usize, loads: &[f64], memory: &mut Vec<f64>, states: &mut [f64]) {
        let (moments, per_place) = (self.moments, count * 2 * self.moments);
        let fluxes = first_entries(memory, self.fans.len() * per_place);
        let (mut rest, mut fans) = (&mut *fluxes, self.fans.as_slice());
        let tasks: Vec<_> = (self.patch_of.iter().map(|&index| &self.distinct[index]))
            .filter_map(|patch| {
                let cells = patch.weights.len();
                Some((patch, fans.split_off(..cells)?, rest.split_off_mut(..cells * per_place)?))
            })
            .collect();
        tasks.into_par_iter().with_min_len(CHUNK).for_each_init(Vec::new, |work, (patch, fan, out)| {
            let load = |i: usize, field| {
                &loads[((fan[i] / 3 * count + field) * 3 + fan[i] % 3) * load_length(moments)..]
            };
            patch.solve(moments, load, work, out);
        });

        let length = 3 * moments + Polynomials::count(moments - 1);
        let cells = states.par_chunks_mut(count * length).zip(self.ranks.par_chunks(3));
        cells.with_min_len(CHUNK).for_each(|(states, ranks)| {
            for (corner, rank) in ranks.iter().enumerate() {
                for (state, fluxes) in
                    states.chunks_mut(length).zip(fluxes[rank * per_place..].chunks(2 * moments))
                {
                    for (side, fluxes) in spokes(corner).into_iter().zip(fluxes.chunks(moments)) {
                        state[side * moments..].iter_mut().zip(fluxes).for_each(|(sum, flux)| *sum += flux);
                    }
                }
            }
        });
    }
}
