//! Seeded random formulas and cells.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Cell;

pub(super) struct Random(ChaCha8Rng);

/// `count` times the factor in `LOR_TRIALS`.
pub(super) fn trials(count: usize) -> usize {
    count * std::env::var("LOR_TRIALS").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1)
}

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub(super) fn between(&mut self, lo: f64, hi: f64) -> f64 {
        (lo + (hi - lo) * self.0.random::<f64>()).clamp(lo, hi)
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub(super) fn formula(&mut self, depth: usize) -> String {
        if depth == 0 {
            return match self.below(7) {
                0 => format!("({})", self.between(-3.0, 3.0)),
                _ => self.pick(&["x", "x", "y", "t", "t", "0.5", "(x - 0.25)", "(3*t + x)"]).into(),
            };
        }
        let (a, kind) = (self.formula(depth - 1), self.below(20));
        let shallower = self.below(depth);
        let b = self.formula(shallower);
        match kind {
            0..8 => format!("({a} {} {b})", self.pick(&["+", "-", "*", "*", "/"])),
            8..14 => {
                let names = "sin cos tan exp log sqrt abs sinh cosh tanh atan erf erfc -";
                format!("({}({a}))", self.pick(&names.split(' ').collect::<Vec<_>>()))
            }
            14 | 15 => format!("({a})^({})", self.pick(&[2.0, 3.0, 7.0, 11.0, -1.0, -2.0, 1.5, -0.3])),
            16 => format!("({a})^({b})"),
            17 => format!("{}({a}, {b})", self.pick(&["min", "max"])),
            18 => format!("if({}, {a}, {b})", self.condition(shallower)),
            _ => {
                let size = self.pick(&["abs(#)", "(#)^2", "sqrt(#)", "#", "2*# - x"]).replace('#', &a);
                let (op, sign) = (self.pick(&["<", ">"]), self.pick(&["", "-"]));
                format!("if({size} {op} {b}, exp({sign}1/({b} - {a})), exp({sign}1/({a} - 0.5)))")
            }
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        let test =
            format!("{} {} {}", self.formula(depth), self.pick(&["<", "<=", ">", ">="]), self.formula(0));
        if self.below(3) == 0 {
            format!("{test} {} {}", self.pick(&["and", "or"]), self.condition(0))
        } else {
            test
        }
    }

    /// The ends of a cell along each axis. Some lie on the switches of the random formulas.
    pub(super) fn ends(&mut self) -> [[f64; 2]; 3] {
        [(); 3].map(|()| {
            let anywhere = self.between(-2.0, 2.0);
            let start = self.pick(&[0.0, 0.25, 0.5, anywhere, anywhere, anywhere]);
            let width = 10f64.powf(self.between(-3.0, 0.3));
            self.pick(&[[start, start + width], [start - width, start]])
        })
    }
}

pub(super) fn cell([x, y, t]: [[f64; 2]; 3]) -> Cell {
    Cell::new().x(x[0], x[1]).y(y[0], y[1]).t(t[0], t[1])
}
