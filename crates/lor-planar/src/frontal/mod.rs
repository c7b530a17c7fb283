//! A multifrontal solver for complex matrices that are sums of one dense block for each triangle.
//!
//! At high degree most of the work is in small dense blocks, which a general sparse solver handles entry by
//! entry. The bound measures what a solve leaves, so it does not depend on the accuracy of this one.

mod factor;
mod merging;
mod tree;

pub(crate) use factor::Factor;
pub(crate) use tree::Tree;

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use lor_fem::triangle::{Assembler, Term, TriangleSpace};
    use lor_mesh::Triangulation;
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn solves_recover_a_known_vector() {
        let coarse = Triangulation::grid(&[0.0, 0.3, 1.0], &[0.0, 0.8, 1.3]).unwrap();
        let mesh = Arc::new(coarse.refine(&[3, 0, 4], &[(4, 12)]).unwrap().mesh);
        for (degree, speed) in [(1, 0.0), (2, 30.0), (5, 0.0), (6, 30.0)] {
            let space = Arc::new(TriangleSpace::new(mesh.clone(), degree, |part| part < degree % 4).unwrap());
            let (assembler, free) = (Assembler::new(space.clone(), 0), space.free_count());
            let (one, velocity) =
                (|_, out: &mut Vec<f64>| out.push(1.0), |_, out: &mut Vec<f64>| out.push(speed));
            let terms: [&[(Term, lor_fem::triangle::Weight<'_>)]; 2] =
                [&[(Term::Mass, &one)], &[(Term::Diffusion, &one), (Term::Convection(0), &velocity)]];
            let known: Vec<_> = (0..free).map(|i| Complex64::cis(i as f64)).collect();
            let (shift, mut values) = (Complex64::new(0.02, 0.05), vec![Complex64::ZERO; free]);
            for (terms, factor) in terms.into_iter().zip([Complex64::ONE, shift]) {
                for (entry, (i, j)) in assembler.matrix(terms).iter().filter(|(_, (i, j))| *i.max(j) < free) {
                    values[i] += factor * entry * known[j];
                }
            }
            let (tree, blocks) = (Tree::new(&space), terms.map(|terms| assembler.blocks(terms)));
            Factor::new(&tree, &blocks, shift, speed == 0.0).unwrap().solve(&tree, &mut values);
            assert!(
                values.iter().zip(&known).all(|(got, known)| (got - known).norm() < 1e-10),
                "degree {degree}"
            );
        }
    }
}
