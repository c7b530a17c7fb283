//! How fast errors can grow where the reaction is negative, from a Riccati inequality.
//!
//! For any field ξ with ξ·n ≤ h where no value is given, the least of (div ξ − |ξ|²/a + c)/m is a lower bound
//! on the spectrum. A fixed-point iteration finds a good ξ, and the bound is measured on whatever it gives.

use lor_fem::triangle::Jacobian;
use lor_mesh::Triangulation;

use super::balance::{Balance, Outlet};
use crate::data::Material;
use crate::scheme::Discretisation;

/// The field lives on a mesh of at least this many triangles.
const LEAST_CELLS: usize = 600;

/// The most triangles times solves.
const MOST_WORK: usize = 400_000;

const BISECTIONS: usize = 7;
const ITERATIONS: usize = 12;

struct Search<'a> {
    mesh: &'a Triangulation,
    materials: Vec<&'a Material>,
    /// For each edge of the boundary a lower bound on h, unless the value is given.
    transfers: Vec<Option<f64>>,
    solves_left: usize,
    best: f64,
}

/// A lower bound on (∫a·|∇v|² + ∫h·v² + ∫c·v²)/∫m·v². It is looked for between `least` and `most`.
pub(super) fn least_rate(scheme: &Discretisation<'_>, [mut least, mut most]: [f64; 2]) -> Option<f64> {
    let cells = scheme.materials.len();
    let refined = scheme.mesh.refine(&vec![(2 * LEAST_CELLS / cells).max(1).ilog2(); cells], &[]).ok()?;
    let mut transfers = vec![f64::INFINITY; scheme.mesh.part_count()];
    for (entry, edge) in scheme.mesh.boundary().iter().enumerate() {
        transfers[edge.part] = transfers[edge.part].min(scheme.boundary.least_transfer(entry));
    }
    let transfer = |part: usize| (!scheme.setting.has_value(part)).then_some(transfers[part]);
    let mut search = Search {
        mesh: &refined.mesh,
        materials: refined.parents.iter().map(|&parent| &scheme.materials[parent]).collect(),
        transfers: refined.mesh.boundary().iter().map(|edge| transfer(edge.part)).collect(),
        solves_left: (MOST_WORK / refined.parents.len()).max(3),
        best: least,
    };
    for bisection in 0..BISECTIONS {
        // A rate just above 0 is enough for a long run, and is found in few solves.
        let aim =
            if bisection == 0 && least < 0.0 && most > 0.0 { 0.01 * most } else { 0.5 * (least + most) };
        if search.iterate(aim).is_some() { least = aim } else { most = aim }
    }
    Some(search.best)
}

impl Search<'_> {
    /// Solves div ξ = |ξ|²/a − c + aim·m, if the iteration settles.
    fn iterate(&mut self, aim: f64) -> Option<()> {
        let outlet = |transfer: &Option<f64>| match *transfer {
            None => Outlet::Free,
            Some(transfer) if transfer > 0.0 => Outlet::Transfer(0.5 * transfer),
            Some(_) => Outlet::Given(0.0),
        };
        let outlets: Vec<_> = self.transfers.iter().map(outlet).collect();
        let (mut squares, mut last_change) = (vec![0.0; self.materials.len()], f64::INFINITY);
        for _ in 0..ITERATIONS {
            self.solves_left = self.solves_left.checked_sub(1)?;
            let data = |cell: usize| {
                let Material { capacity, diffusion, reaction, .. } = self.materials[cell];
                [
                    diffusion.lo,
                    (squares[cell] - reaction.lo + (aim * capacity.hi).max(aim * capacity.lo)).max(0.0),
                ]
            };
            let field =
                Balance::solve(self.mesh, data, &outlets).filter(|field| self.is_admissible(field))?;
            let (mut rate, mut change) = (f64::INFINITY, 0.0_f64);
            for (cell, (material, square)) in self.materials.iter().zip(&mut squares).enumerate() {
                let old = std::mem::replace(square, field.length(cell).powi(2) / material.diffusion.lo);
                let terms = [field.divergence(cell)[0], -*square, material.reaction.lo];
                let excess: f64 = terms.iter().map(|term| term - 1e-9 * term.abs()).sum();
                excess.is_finite().then_some(())?;
                rate = rate.min((excess / material.capacity.lo).min(excess / material.capacity.hi));
                change = change.max((*square - old).abs() / material.capacity.lo);
            }
            self.best = self.best.max(rate);
            if change > 2.0 * last_change {
                return None;
            } else if change < 0.05 * aim.abs() {
                return Some(());
            }
            last_change = change;
        }
        None
    }

    fn is_admissible(&self, field: &Balance<'_>) -> bool {
        self.mesh.boundary().iter().zip(&self.transfers).all(|(edge, transfer)| {
            let length = (1.0 - 1e-9) * Jacobian::new(self.mesh, edge.triangle).length(edge.side);
            transfer.is_none_or(|transfer| field.outflows[edge.triangle][edge.side] <= transfer * length)
        })
    }
}
