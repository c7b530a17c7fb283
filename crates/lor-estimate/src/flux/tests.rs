//! The equilibrated flux, checked at points and by Gauss's theorem.

use std::f64::consts::PI;

use faer::linalg::solvers::Solve;
use lor_fem::triangle::{Assembler, Rule, Term, TriangleSpace, legendre};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// A Galerkin solution of −div(a∇w) = f with some outflows, and its flux.
struct Solved {
    space: Arc<TriangleSpace>,
    values: Vec<f64>,
    flux: Vec<f64>,
    mismatch: Mismatch,
}

fn solve(
    space: TriangleSpace,
    is_fixed: fn(usize) -> bool,
    diffusion: &[f64],
    divergence: &[f64],
    outflow: &[f64],
) -> Solved {
    let (degree, space) = (space.degree(), Arc::new(space));
    let (assembler, basis, terms) =
        (Assembler::new(space.clone(), 0), Polynomials::new(degree), Polynomials::count(degree));
    let (mut load, free) = (vec![0.0; space.free_count()], space.free_count());
    let source = |first: usize, out: &mut [f64]| {
        let cells = divergence[first * terms..].chunks(terms);
        let values =
            cells.flat_map(|cell| assembler.rule().points().iter().map(|&at| -basis.value(cell, at)));
        out.iter_mut().zip(values).for_each(|(out, value)| *out = value);
    };
    assembler.add_load(source, &mut load);
    let inflow = |entry: usize, out: &mut Vec<f64>| {
        out.extend(assembler.side_rule().points().iter().map(|&at| on_edge(outflow, degree, entry, at)));
    };
    assembler.add_side_load(&inflow, &mut load);
    let sparse = assembler.matrix(&[(Term::Diffusion, &|cell, out| out.push(diffusion[cell]))]);
    let matrix = Mat::from_fn(free, free, |i, j| sparse.get(i, j).copied().unwrap_or(0.0));
    let mut values: Vec<f64> =
        matrix.partial_piv_lu().solve(faer::ColRef::from_slice(&load)).iter().copied().collect();
    values.resize(space.node_count(), 0.0);

    let (mut flux, mut local, derivatives) = (Vec::new(), vec![0.0; terms], basis.derivatives());
    for (cell, diffusion) in diffusion.iter().enumerate() {
        space.expand(&values, cell, &mut local);
        let [first, second] = derivatives.each_ref().map(|matrix| matrix * faer::ColRef::from_slice(&local));
        let inverse = Jacobian::new(space.mesh(), cell).inverse();
        for axis in [0, 1] {
            flux.extend(
                (0..terms).map(|i| diffusion * (inverse[0][axis] * first[i] + inverse[1][axis] * second[i])),
            );
        }
    }
    let equilibrator = Equilibrator::new(space.mesh().clone(), degree, is_fixed, |cell| diffusion[cell]);
    assert!(equilibrator.equilibrate(None, 2, &flux, divergence, outflow).is_none());
    let mismatch = equilibrator.equilibrate(None, 1, &flux, divergence, outflow).unwrap();
    Solved { space, values, flux, mismatch }
}

fn on_edge(moments: &[f64], degree: usize, entry: usize, at: f64) -> f64 {
    moments[entry * (degree + 1)..][..=degree].iter().zip(legendre(at)).map(|(c, p)| c * p).sum()
}

impl Solved {
    fn sigma(&self, cell: usize, at: [f64; 3]) -> [f64; 2] {
        let degree = self.space.degree();
        let (basis, terms, lifted) =
            (Polynomials::new(degree + 1), Polynomials::count(degree), Polynomials::count(degree + 1));
        [0, 1].map(|axis| {
            basis.value(&self.flux[(2 * cell + axis) * terms..][..terms], at)
                + basis.value(&self.mismatch.coefficients(cell, 0)[axis * lifted..][..lifted], at)
        })
    }

    fn outflow(&self, cell: usize, side: usize, fraction: f64) -> f64 {
        let (mut at, jacobian) = ([0.0, 1.0 - fraction, fraction], Jacobian::new(self.space.mesh(), cell));
        at.rotate_right(side);
        let ([x, y], normal) = (self.sigma(cell, at), jacobian.normal(side));
        (x * normal[0] + y * normal[1]) / jacobian.length(side)
    }

    /// By a difference formula of order 8, which is exact for the degrees tested.
    fn divergence(&self, cell: usize, [zero, one, two]: [f64; 3]) -> f64 {
        let inverse = Jacobian::new(self.space.mesh(), cell).inverse();
        let along = |direction: usize, step: f64| {
            let mut at = [zero - step, one, two];
            at[1 + direction] += step;
            let [x, y] = self.sigma(cell, at);
            inverse[direction][0] * x + inverse[direction][1] * y
        };
        let stencil = [(0.05, 0.8), (0.1, -0.2), (0.15, 4.0 / 105.0), (0.2, -1.0 / 280.0)];
        stencil
            .iter()
            .map(|&(h, weight)| weight * (along(0, h) - along(0, -h) + along(1, h) - along(1, -h)) / 0.05)
            .sum()
    }
}

#[test]
fn the_flux_is_conforming_and_has_the_right_divergence() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let kinds: [fn(usize) -> bool; 3] = [|_| true, |part| part == 0, |part| part % 3 == 0];
    for (degree, is_fixed) in (1..=7).zip(kinds.into_iter().cycle()) {
        let coarse = Triangulation::grid(&[0.0, 0.3, 1.0], &[0.0, 0.8, 1.3]).unwrap();
        let mesh = Arc::new(coarse.refine(&[2, 0, 1], &[(4, 2)]).unwrap().mesh);
        let (cells, terms) = (mesh.triangles().len(), Polynomials::count(degree));
        let mut random = |count| (0..count).map(|_| rng.random_range(-1.0..1.0)).collect::<Vec<f64>>();
        let diffusion: Vec<f64> = random(cells).iter().map(|power| 30.0_f64.powf(*power)).collect();
        let (divergence, outflow) = (random(cells * terms), random(mesh.boundary().len() * (degree + 1)));
        let space = TriangleSpace::new(mesh.clone(), degree, is_fixed).unwrap();
        let solved = solve(space, is_fixed, &diffusion, &divergence, &outflow);
        for (cell, sides) in across(&mesh, is_fixed).into_iter().enumerate() {
            for (side, at) in (0..3).flat_map(|side| [0.0, 0.37, 0.9].map(|at| (side, at))) {
                let wanted = match sides[side] {
                    Across::Neighbour { cell, side } => -solved.outflow(cell, side, 1.0 - at),
                    Across::Outflow(entry) => on_edge(&outflow, degree, entry, at),
                    Across::Value => continue,
                };
                assert!((solved.outflow(cell, side, at) - wanted).abs() < 1e-11, "degree {degree}");
            }
            for at in [[0.3, 0.3, 0.4], [0.5, 0.22, 0.28]] {
                let wanted = Polynomials::new(degree).value(&divergence[cell * terms..][..terms], at);
                let miss = (solved.divergence(cell, at) - wanted).abs();
                assert!(
                    miss <= solved.mismatch.defect(cell, 0) * terms as f64 && miss < 1e-8,
                    "degree {degree}: {miss}"
                );
            }
        }
    }
}

#[test]
fn the_mismatch_is_close_to_the_error() {
    let exact = |[x, y]: [f64; 2]| (PI * x).sin() * (PI * y).sin();
    for (degree, side) in [(2, 8), (4, 4), (6, 3)] {
        let mesh = Arc::new(Triangulation::rectangle([0.0, 1.0], [0.0, 1.0], [side, side]).unwrap());
        let space = TriangleSpace::new(mesh.clone(), degree, |_| true).unwrap();
        let (cells, fine) = (mesh.triangles().len(), Assembler::new(Arc::new(space.clone()), 24));
        let projection = Polynomials::new(degree).projection(&Rule::triangle(24));
        let project =
            |cell| &projection * faer::Col::from_iter(fine.points(cell).map(|at| -2.0 * PI * PI * exact(at)));
        let divergence: Vec<f64> =
            (0..cells).flat_map(|cell| project(cell).iter().copied().collect::<Vec<_>>()).collect();
        let outflow = vec![0.0; mesh.boundary().len() * (degree + 1)];
        let solved = solve(space, |_| true, &vec![1.0; cells], &divergence, &outflow);

        // By Galerkin orthogonality, the squared energy error is ‖∇u‖² − ‖∇w‖².
        let per_cell = solved.flux.len() / cells;
        let energy: f64 = solved
            .flux
            .chunks(per_cell)
            .enumerate()
            .map(|(cell, flux)| mesh.area(cell) * norm(flux).powi(2))
            .sum();
        let estimate: f64 =
            (0..cells).map(|cell| mesh.area(cell) * solved.mismatch.norm(cell, 0).powi(2)).sum();
        let ratio = (estimate / (PI * PI / 2.0 - energy)).sqrt();
        assert!((0.98..1.15).contains(&ratio), "degree {degree}: {ratio}");
        let misses = (0..cells)
            .flat_map(|cell| fine.points(cell))
            .map(|at| solved.space.value(&solved.values, &at).unwrap() - exact(at));
        let error = misses.fold(0.0, |largest: f64, miss| largest.max(miss.abs()));
        let bound = solved.mismatch.elliptic_bound(0);
        assert!(error < bound && bound < 40.0 * error, "degree {degree}: {error} against {bound}");
    }
}
