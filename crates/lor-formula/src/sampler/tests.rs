use pulp::Arch;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{CACHED_VALUES, Sampler};
use crate::Formula;

pub(super) fn trials(usual: usize) -> usize {
    usual * std::env::var("LOR_TRIALS").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1)
}

pub(super) fn sample(text: &str, points: &[f64]) -> Vec<f64> {
    let mut values = vec![0.0; points.len()];
    Formula::parse(text).unwrap().sampler(&[points]).fill(0.0, &mut values);
    values
}

/// Forms that the sampler and `Formula::eval` compute alike; each `#` is an operand.
const SHARED_FORMS: &str = "(# + #);(# - #);(# * #);(# / #);(# + #);(# * #);(-#);(#^2);(#^3);(#^-5);(#^11);(#^#);\
    abs(#);sqrt(#);tanh(#);min(#, #);max(#, #);if(# < #, #, #);if(# >= 0 and # < 1 or t > #, #, #)";
const VECTORISED_FORMS: &str = "sin(#);cos(#);exp(#);log(#);sin(1e9*#)";

/// A formula whose parts recur, so that some nodes have several readers.
fn random_formula(rng: &mut ChaCha8Rng, forms: &str) -> Formula {
    let forms: Vec<_> = forms.split(';').collect();
    let mut parts = ["x", "y", "t", "0.7", "3", "(x + t)"].map(String::from).to_vec();
    for _ in 0..rng.random_range(0..14) {
        let mut text = forms[rng.random_range(0..forms.len())].to_string();
        while text.contains('#') {
            let index = if rng.random_bool(0.4) { parts.len() - 1 } else { rng.random_range(0..parts.len()) };
            text = text.replacen('#', &parts[index], 1);
        }
        parts.extend((text.len() < 2000).then_some(text));
    }
    Formula::parse(&parts[parts.len() - 1]).unwrap()
}

fn random_axes(rng: &mut ChaCha8Rng) -> [Vec<f64>; 2] {
    let count = rng.random_range(1..700);
    [(); 2].map(|()| (0..count).map(|_| f64::from(rng.random_range(-100..200)) / 70.0).collect())
}

fn assert_same(formula: &Formula, values: &[f64], expected: &[f64]) {
    for (value, expected) in values.iter().zip(expected) {
        let same = value.to_bits() == expected.to_bits() || value.is_nan() && expected.is_nan();
        assert!(same, "{formula}: {value:e}, not {expected:e}");
    }
}

#[test]
fn merging_and_caching_change_no_bit() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..trials(1500) {
        let (formula, [x, y]) = (random_formula(&mut rng, SHARED_FORMS), random_axes(&mut rng));
        let budget = if rng.random() { CACHED_VALUES } else { 0 };
        let (mut values, t) = (vec![0.0; x.len()], rng.random_range(0.0..2.0));
        Sampler::with_limits(formula.tree(), &[&x, &y], Arch::new(), budget).fill(t, &mut values);
        let expected: Vec<_> = x.iter().zip(&y).map(|(&x, &y)| formula.eval(&[x, y], t)).collect();
        assert_same(&formula, &values, &expected);
    }
}

#[test]
fn instruction_set_and_range_change_no_bit() {
    let mut archs = vec![Arch::Scalar, Arch::new()];
    #[cfg(target_arch = "x86_64")]
    archs.extend(pulp::x86::V3::try_new().map(Arch::V3));
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let forms = [SHARED_FORMS, VECTORISED_FORMS, VECTORISED_FORMS].join(";");
    for _ in 0..trials(400) {
        let (formula, [x, y]) = (random_formula(&mut rng, &forms), random_axes(&mut rng));
        let mut whole = vec![0.0; x.len()];
        formula.sampler(&[&x, &y]).fill(0.3, &mut whole);
        for &arch in &archs {
            let sampler = Sampler::with_limits(formula.tree(), &[&x, &y], arch, 0);
            let (mut pieces, length) = (vec![0.0; x.len()], rng.random_range(1..70));
            for (index, piece) in pieces.chunks_mut(length).enumerate() {
                sampler.fill_from(0.3, index * length, piece);
            }
            assert_same(&formula, &pieces, &whole);
        }
    }
}

#[test]
fn a_long_series_keeps_to_the_memory_budget() {
    let terms: Vec<_> = (1..=300).map(|k| format!("sin({k}*x + 1)*exp(-{k}*t)")).collect();
    let formula = Formula::parse(&terms.join(" + ")).unwrap();
    let x: Vec<_> = (0..1000).map(|i| f64::from(i) / 999.0).collect();
    let sampler = Sampler::with_limits(formula.tree(), &[&x], Arch::new(), 10_000);
    assert_eq!(sampler.columns.iter().map(Vec::len).sum::<usize>(), x.len() + 10_000);
    let mut values = vec![0.0; x.len()];
    sampler.fill(0.01, &mut values);
    assert!(x.iter().zip(values).all(|(&x, value)| (value - formula.eval(&[x], 0.01)).abs() < 1e-12));
}

#[test]
fn nothing_is_written_past_the_last_point() {
    let sampler = Formula::parse("x + t").unwrap().sampler(&[&[1.0, 2.0, 3.0]]);
    let mut values = [0.0; 3];
    sampler.fill_from(10.0, usize::MAX, &mut values);
    sampler.fill_from(10.0, 1, &mut values);
    assert_eq!(values, [12.0, 13.0, 0.0]);
    assert!(sample("x + 2*y", &[1.0])[0].is_nan());
}
