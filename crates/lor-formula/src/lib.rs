//! Formulas in `x`, `y` and `t`: parsing, vectorised evaluation and rigorous enclosures.
//!
//! ```
//! use lor_formula::Formula;
//!
//! let heater = Formula::parse("if(abs(x - 0.5) < 0.1, 10*t, 0)")?;
//! assert_eq!(heater.eval(&[0.45], 2.0), 20.0);
//!
//! let mut values = [0.0; 3];
//! heater.sampler(&[&[0.0, 0.5, 1.0]]).fill(3.0, &mut values);
//! assert_eq!(values, [0.0, 30.0, 0.0]);
//! # Ok::<(), lor_formula::FormulaError>(())
//! ```
//!
//! # Grammar
//!
//! | Part | Spelling |
//! |---|---|
//! | Names | `x`, `y`, `t`, `pi` or `π`, `e`, and the caller's parameters |
//! | Arithmetic | `+ - * /`, and `^` or `**`, which groups to the right; `-x^2` is `-(x^2)` |
//! | Functions, in any case | `sin cos tan exp log ln sqrt abs min max sinh cosh tanh atan erf erfc` |
//! | Choice | `if(condition, a, b)`; the value not chosen may be undefined |
//! | Conditions | `< <= > >=`, joined by `and` and the looser `or`, and read from the left until decided |
//!
//! `−`, `×`, `·`, `÷`, `≤`, `≥` and raised integers such as `x²` work too. A formula may have 250,000
//! bytes and 5,000 levels of brackets.

mod enclosure;
mod error;
mod formula;
mod parse;
mod sampler;
mod scalar;
mod tree;

pub use enclosure::{Cell, Interval, Model, Modeller, Separation, SwitchError};
pub use error::{FormulaError, FormulaErrorKind};
pub use formula::Formula;
pub use sampler::Sampler;
pub use tree::Variable;
