//! Times the sampler: `cargo run --release -p lor-formula --example sampling_speed [FORMULA]...`

use std::hint::black_box;
use std::time::Instant;

use lor_formula::{Formula, FormulaError};

const POINTS: usize = 28_672;

fn main() -> Result<(), FormulaError> {
    let mut texts: Vec<_> = std::env::args().skip(1).collect();
    if texts.is_empty() {
        texts.push("exp(-4*t) + cos(pi*(x + t)^2)".into());
    }
    let x: Vec<_> = (0..POINTS).map(|i| 2.0 * i as f64 / POINTS as f64 - 1.0).collect();
    for text in texts {
        let sampler = Formula::parse(&text)?.sampler(&[&x]);
        println!("{text}");
        for length in [512, 2048] {
            let mut block = vec![0.0; length];
            let sweep = |step: i32| {
                let start = Instant::now();
                for first in (0..POINTS).step_by(length) {
                    sampler.fill_from(f64::from(step) / 1000.0, first, black_box(&mut block));
                }
                start.elapsed().as_secs_f64() * 1e9 / POINTS as f64
            };
            let mut times: Vec<_> = (0..1001).map(sweep).collect();
            times.sort_by(f64::total_cmp);
            println!(
                "  blocks of {length:4}: {:.2} ns per value (median), {:.2} (best)",
                times[500], times[0]
            );
        }
    }
    Ok(())
}
