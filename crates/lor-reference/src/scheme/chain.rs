//! Solving across the cells.
//!
//! A sweep from each end carries a relation p·u + q·flux = r from node to node. Each cell then finds its mean
//! and tilt from the two relations at its ends. No difference of nodal values is ever divided by a width, so the
//! flux stays accurate in cells of any size.

use crate::data::boundary::{End, NORMALS};
use crate::polynomial::basis::{AT_START, BASIS, BUBBLES, Modes};
use crate::polynomial::chebyshev::{end_offsets, end_values};
use crate::polynomial::lanes::{Lanes, vectorised};
use crate::scheme::condense::{Bubbles, Condensed};
use crate::scheme::mesh::Cell;

/// What a sweep from one side leaves in a cell.
#[derive(Clone, Copy, Default)]
struct Sweep {
    /// q of the incoming relation.
    incoming: Lanes,
    /// The factors of the mean and of the tilt in that relation.
    equation: [Lanes; 2],
    /// The factor by which its right-hand side passes to the outgoing relation.
    passage: Lanes,
    /// q of the outgoing relation.
    outgoing: Lanes,
}

#[derive(Clone, Copy)]
struct Link {
    sweeps: [Sweep; 2],
    inverse_determinant: Lanes,
    bubbles: Bubbles,
    /// The flux of those bubbles at each end, less the jump that is to be closed.
    flux: [Lanes; 2],
    /// The right-hand sides of the two equations.
    loads: [Lanes; 2],
}

/// The factorisation of the whole system.
#[derive(Default)]
pub(crate) struct Chain {
    links: Vec<Link>,
}

/// The index of the cell that a sweep from `side` meets after `count` others.
#[inline(always)]
fn from_side(side: usize, count: usize, cells: usize) -> usize {
    if side == 0 { count } else { cells - 1 - count }
}

impl Chain {
    /// Prepares to solve with L + shift·capacity.
    pub(crate) fn factorise(&mut self, cells: &mut [Cell], ends: &[End; 2], shift: Lanes) {
        let zero = Lanes::ZERO;
        let blank = Link {
            sweeps: Default::default(),
            inverse_determinant: zero,
            bubbles: [zero; BUBBLES],
            flux: [zero; 2],
            loads: [zero; 2],
        };
        self.links.resize(cells.len(), blank);
        vectorised(
            #[inline(always)]
            || {
                for cell in cells.iter_mut() {
                    if cell.condensed.is_none() {
                        cell.condensed = Some(Box::new(Condensed::new(&cell.element)));
                    }
                    if let Some(condensed) = &mut cell.condensed {
                        condensed.factorise(shift);
                    }
                }
                for (side, end) in ends.iter().enumerate() {
                    self.carry_relation(cells, side, end.relation(side));
                }
                for link in &mut self.links {
                    let [left, right] = [link.sweeps[0].equation, link.sweeps[1].equation];
                    link.inverse_determinant = (left[0].times(right[1]) - left[1].times(right[0])).inverse();
                }
            },
        );
    }

    #[inline(always)]
    fn carry_relation(&mut self, cells: &[Cell], side: usize, relation: [f64; 2]) {
        let (mut p, mut q, sign) = (Lanes::real(relation[0]), Lanes::real(relation[1]), NORMALS[side]);
        for count in 0..cells.len() {
            let index = from_side(side, count, cells.len());
            let Cell { element, condensed: Some(condensed), .. } = &cells[index] else { continue };
            let (near, far) = (condensed.fluxes[side], condensed.fluxes[1 - side]);
            let equation = [p + q.times(near[0]), p * sign + q.times(near[1])];
            let next_p = (equation[0].times(far[1]) - equation[1].times(far[0])) * sign;
            let next_q = equation[0] + equation[1] * sign;
            let scale =
                (next_p.modulus() + next_q.modulus() * (element.diffusion.max / element.half)).recip();
            let passage = (far[0] + far[1] * sign) * scale;
            self.links[index].sweeps[side] =
                Sweep { incoming: q, equation, passage, outgoing: next_q * scale };
            (p, q) = (next_p * scale, next_q * scale);
        }
    }

    /// Corrects the solution in `cells` so that their images, the jumps of the flux and the `defects` of the
    /// boundary conditions vanish.
    pub(crate) fn correct(&mut self, cells: &mut [Cell], defects: [Lanes; 2], modes: &Modes) {
        vectorised(
            #[inline(always)]
            || {
                self.solve_inside(cells, modes);
                for (side, defect) in defects.into_iter().enumerate() {
                    let mut load = defect.transformed(&modes.gather);
                    for count in 0..cells.len() {
                        let link = &mut self.links[from_side(side, count, cells.len())];
                        let sweep = &link.sweeps[side];
                        link.loads[side] = load - sweep.incoming.times(link.flux[side]);
                        load =
                            sweep.passage.times(link.loads[side]) + sweep.outgoing.times(link.flux[1 - side]);
                    }
                }
                self.add_correction(cells, modes);
                stitch(cells);
            },
        );
    }

    #[inline(always)]
    fn solve_inside(&mut self, cells: &[Cell], modes: &Modes) {
        let (basis, mut arriving) = (&*BASIS, cells[0].image.flux[0]);
        for (cell, link) in cells.iter().zip(&mut self.links) {
            let Some(condensed) = &cell.condensed else { continue };
            basis.project(cell.image.rows(), &mut link.bubbles);
            for moment in &mut link.bubbles {
                *moment = -moment.transformed(&modes.gather);
            }
            link.flux = condensed.solve(&mut link.bubbles);
            link.flux[0] -= (arriving - cell.image.flux[0]).transformed(&modes.gather);
            arriving = cell.image.flux[1];
        }
    }

    #[inline(always)]
    fn add_correction(&self, cells: &mut [Cell], modes: &Modes) {
        let basis = &*BASIS;
        for (cell, link) in cells.iter_mut().zip(&self.links) {
            let Some(condensed) = &cell.condensed else { continue };
            let [left, right] = [link.sweeps[0].equation, link.sweeps[1].equation];
            let mean = link.loads[0].times(right[1]) - link.loads[1].times(left[1]);
            let tilt = link.loads[1].times(left[0]) - link.loads[0].times(right[0]);
            let linear = [mean.times(link.inverse_determinant), tilt.times(link.inverse_determinant)];
            let corrections = condensed.expand(basis, linear, &link.bubbles);
            let level = corrections[0].transformed(&modes.scatter);
            cell.u[0] += level;
            cell.jump[0] += level.0[0] + level.dot(AT_START);
            for (row, correction) in cell.u[1..].iter_mut().zip(&corrections[1..]) {
                *row += correction.transformed(&modes.scatter);
            }
        }
    }
}

/// Sets the constant terms so that the solution is continuous. With the compensated sum each is off by at most
/// 2 roundoffs of the largest, plus 4 roundoffs of Σ j²|c_j| over all cells.
#[inline(always)]
pub(crate) fn stitch(cells: &mut [Cell]) {
    let (mut sum, mut lost) = (cells[0].u[0], Lanes::ZERO);
    let mut arriving = end_offsets(&cells[0].u)[1];
    for cell in &mut cells[1..] {
        let [left, right] = end_offsets(&cell.u);
        let rise = arriving - left;
        let next = sum + rise;
        let taken = next - sum;
        lost += (sum - (next - taken)) + (rise - taken);
        (sum, arriving) = (next, right);
        cell.u[0] = sum + lost;
    }
}

/// What the two boundary conditions lack.
pub(crate) fn boundary_defects(cells: &[Cell], ends: &[End; 2], data: [Lanes; 2]) -> [Lanes; 2] {
    [0, 1].map(|side| {
        let cell = &cells[from_side(side, 0, cells.len())];
        ends[side].defect(data[side], end_values(&cell.u)[side], cell.image.flux[side] * NORMALS[side])
    })
}
