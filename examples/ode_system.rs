//! `lor-time` alone: two bodies that exchange heat, one of them warmed by `cos t`.
//!
//! `cargo run --release --example ode_system`

use lor_time::{DenseSystem, Integrator, Method, TimeError};

/// The mean follows the heating, and the difference obeys `d' + 2d = cos t`.
fn exact(t: f64) -> [f64; 2] {
    let (sum, difference) = (t.sin(), (2.0 * t.cos() + t.sin() - 2.0 * (-2.0 * t).exp()) / 5.0);
    [(sum + difference) / 2.0, (sum - difference) / 2.0]
}

fn main() -> Result<(), TimeError> {
    let heating = |t: f64, load: &mut [f64]| load.copy_from_slice(&[t.cos(), 0.0]);
    let bodies = DenseSystem::new(&[[1.0, 0.0], [0.0, 1.0]], &[[1.0, -1.0], [-1.0, 1.0]], heating)?;
    for method in Method::ALL {
        let mut integrator = Integrator::new(&bodies, method, &[0.0, 0.0])?;
        for step in 1..=100 {
            integrator.advance_to(f64::from(step) / 50.0)?;
        }
        let error = (integrator.level()[0] - exact(2.0)[0]).abs();
        println!("{method:<18} error {error:.1e}");
        assert!(error < if *method == Method::Euler { 2e-2 } else { 1e-3 });
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
