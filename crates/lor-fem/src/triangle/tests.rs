//! The elements against integrals that are known in closed form.

use std::sync::Arc;

use lor_mesh::Triangulation;

use super::*;

/// [0, 2] × [0, 1], unevenly refined, with the value given on part 0.
fn space(degree: usize) -> Arc<TriangleSpace> {
    let coarse = Triangulation::rectangle([0.0, 2.0], [0.0, 1.0], [3, 1]).unwrap();
    let mesh = coarse.refine(&[1, 0, 2], &[(0, 3)]).unwrap().mesh;
    Arc::new(TriangleSpace::new(Arc::new(mesh), degree, |part| part == 0).unwrap())
}

fn interpolate(space: &TriangleSpace, function: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let [xs, ys] = space.coordinates();
    xs.into_iter().zip(ys).map(|(x, y)| function(x, y)).collect()
}

fn assert_close(got: f64, exact: f64) {
    assert!((got - exact).abs() <= 2e-12 * exact.abs().max(1.0), "{got} against {exact}");
}

#[test]
fn rules_integrate_monomials() {
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    for degree in 0..=40 {
        let rule = Rule::triangle(degree as usize);
        for (i, j) in (0..=degree).map(|i| (i, degree - i)) {
            let terms =
                rule.points().iter().zip(rule.weights()).map(|(p, w)| w * p[1].powi(i) * p[2].powi(j));
            assert_close(terms.sum::<f64>() * factorial(degree + 2) / (factorial(i) * factorial(j)), 2.0);
        }
    }
}

#[test]
fn the_basis_is_orthonormal_and_below_its_supremum() {
    let (basis, rule) = (Polynomials::new(16), Rule::triangle(32));
    let gram = basis.projection(&rule) * basis.values(rule.points());
    assert!((gram - faer::Mat::<f64>::identity(153, 153)).norm_max() < 1e-13);
    for &point in space(7).reference_nodes() {
        // The reproducing kernel is the polynomial that is largest at a point for its norm.
        let kernel: Vec<f64> = basis.values(&[point]).row(0).iter().copied().collect();
        let peak = basis.value(&kernel, point);
        assert!(peak.sqrt() <= 153.0 + 1e-9 && peak <= Polynomials::supremum(&kernel));
    }
}

#[test]
fn spaces_reproduce_their_polynomials() {
    for degree in 1..=TriangleSpace::MAX_DEGREE {
        let (space, function) = (space(degree), |x: f64, y: f64| (0.3 * x - y + 0.4).powi(degree as i32));
        let values = interpolate(&space, function);
        for [x, y] in [[0.01, 0.02], [1.3, 0.77], [2.0, 0.4]] {
            assert_close(space.value(&values, &[x, y]).unwrap(), function(x, y));
        }
        assert_eq!(space.value(&values, &[2.1, 0.0]), None);
        let [xs, _] = space.coordinates();
        assert!(xs.iter().enumerate().all(|(node, &x)| (x == 0.0) == (node >= space.free_count())));
    }
}

#[test]
fn matrices_and_loads_give_exact_integrals() {
    for degree in 1..=7 {
        let (space, k) = (space(degree), degree as f64);
        let assembler = Assembler::new(space.clone(), 2 * degree + 1);
        let trial = interpolate(&space, |x, _| x.powi(degree as i32));
        let test = interpolate(&space, |x, y| x + y);
        let form = |term, weight: Weight<'_>| -> f64 {
            assembler.matrix(&[(term, weight)]).iter().map(|(entry, (i, j))| test[i] * entry * trial[j]).sum()
        };
        let power = |p: f64| 2.0_f64.powf(p + 1.0) / (p + 1.0);
        let three = |_, out: &mut Vec<f64>| out.push(3.0);
        let height = |cell, out: &mut Vec<f64>| out.extend(assembler.points(cell).map(|[_, y]| y));
        let rim = |entry, out: &mut Vec<f64>| out.extend(assembler.side_points(entry).map(|[_, y]| y));
        let on_rim = power(k + 1.0) + power(k) + 2.0_f64.powf(k) * 4.0 / 3.0;
        assert_close(form(Term::Mass, &three), 3.0 * power(k + 1.0) + 1.5 * power(k));
        assert_close(form(Term::Mass, &height), power(k + 1.0) / 2.0 + power(k) / 3.0);
        assert_close(form(Term::Diffusion, &three), 3.0 * k * power(k - 1.0));
        assert_close(form(Term::Diffusion, &height), k * power(k - 1.0) / 2.0);
        assert_close(form(Term::Convection(0), &height), k * (power(k) / 2.0 + power(k - 1.0) / 3.0));
        assert_close(form(Term::Convection(1), &three), 0.0);
        assert_close(form(Term::Transfer, &rim), on_rim);

        let mut load = vec![0.0; space.node_count()];
        let sample = |first: usize, out: &mut [f64]| {
            out.iter_mut()
                .zip((first..).flat_map(|cell| assembler.points(cell)))
                .for_each(|(f, [_, y])| *f = y);
        };
        assembler.add_load(sample, &mut load);
        assembler.add_side_load(&rim, &mut load);
        let tested: f64 = load.iter().zip(&trial).map(|(load, value)| load * value).sum();
        assert_close(tested, 1.5 * power(k) + 2.0_f64.powf(k) / 2.0);
    }
}
