//! When is the centre of a quenched plate certainly below 400 °C?
//!
//! `cargo run --release --example steel_plate`

use std::error::Error;

use lor::{Condition, Domain, Problem};

fn main() -> Result<(), Box<dyn Error>> {
    let plate = Problem::builder(Domain::interval(0.0, 0.02))
        .capacity(7850.0 * 460.0)
        .diffusion(45.0)
        .initial(850.0)
        .boundary("left", Condition::flux(0.0))
        .boundary("right", Condition::transfer(2500.0, 60.0))
        .end(60.0)
        .build()?;
    let solution = lor::solve(&plate, 1e-3)?;

    for tenths in 1..=600 {
        let t = f64::from(tenths) / 10.0;
        if solution.value(&[0.0], t)? + solution.bound_at(t)? < 400.0 {
            println!("The centre is below 400 °C after {t} s ({}).", solution.suprema());
            return Ok(());
        }
    }
    Err("the centre may still be above 400 °C".into())
}

#[test]
fn runs() {
    main().unwrap();
}
