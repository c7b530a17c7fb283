//! A flash between two time levels: the scheme misses it, and the bound does not.
//!
//! `cargo run --release --example hidden_pulse`

use std::error::Error;

use lor::{Example, FixedSteps, Method, NoTheorem, round_up};

fn main() -> Result<(), Box<dyn Error>> {
    let problem = Example::named("pulse").ok_or("no such example")?.problem()?;
    let fixed = FixedSteps::new(64).solve(&problem, &Method::CrankNicolson)?;
    let adaptive = lor::solve(&problem, 1e-8)?;
    for solution in [&fixed, &adaptive] {
        let (middle, bound) = (solution.value(&[0.5], 1.0)?, round_up(solution.bound(), 2));
        println!("{:<15} u = {middle:.12}, bound {bound:.1e}", solution.method());
    }
    assert!(fixed.bound() >= adaptive.value(&[0.5], 1.0)? - fixed.value(&[0.5], 1.0)?);
    assert_eq!(fixed.theorem(), Err(NoTheorem::Refuted));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
