//! A seventh scheme gets a bound, and a table: TR-BDF2 in twenty lines.
//!
//! `cargo run --release --example own_scheme`

use std::error::Error;
use std::f64::consts::SQRT_2;

use lor::time::{Scheme, Step, Stepper, TimeError};
use lor::{Example, FixedSteps, Study, TableFormat};

/// The trapezoidal rule up to this fraction of the step, then BDF-2. Both solve with the same matrix.
const STAGE: f64 = 2.0 - SQRT_2;

struct TrBdf2;

impl Scheme for TrBdf2 {
    fn name(&self) -> &str {
        "tr-bdf2"
    }

    fn start(&self, _initial: &[f64]) -> Box<dyn Stepper> {
        Box::new(Self)
    }
}

impl Stepper for TrBdf2 {
    fn advance(&mut self, step: &mut Step<'_>, rate: &mut [f64]) -> Result<(), TimeError> {
        let (system, [start_load, end_load], theta) = (step.system(), step.loads(), STAGE / 2.0);
        let [mut stiffness, mut stage_rate] = [vec![0.0; rate.len()], vec![0.0; rate.len()]];
        system.apply_stiffness(step.level(), &mut stiffness);

        system.load(step.time(STAGE), &mut stage_rate);
        for (i, entry) in stage_rate.iter_mut().enumerate() {
            *entry = (start_load[i] + *entry) / 2.0 - stiffness[i];
        }
        step.solve(theta, &mut stage_rate)?;

        system.apply_mass(&stage_rate, rate);
        for (i, entry) in rate.iter_mut().enumerate() {
            *entry = (1.0 - theta) * *entry + theta * (end_load[i] - stiffness[i]);
        }
        step.solve(theta, rate)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let problem = Example::named("paper").ok_or("no such example")?.problem()?;
    let study = Study::run(&problem, &[&TrBdf2], &[64, 128, 256, 512].map(FixedSteps::new))?;
    print!("{}", study.tables().render(TableFormat::Text));

    for row in study.rows() {
        assert!(row.enclosure[1] <= row.theorem?.total());
        assert!(row.order.is_some_and(|order| order > 1.9));
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
