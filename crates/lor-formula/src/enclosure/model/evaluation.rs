//! The rounding in the plain evaluation of a formula.

use super::compose::{partial_slopes, rounded, steepest};
use crate::Formula;
use crate::enclosure::range::{Cover, Ranges};
use crate::enclosure::round::padded;
use crate::enclosure::{Cell, Interval};
use crate::tree::{Binary, Node, Unary};

impl Formula {
    /// Bounds the rounding error of [`eval`](Self::eval) at the doubles in a cell, except where rounding
    /// changes the outcome of a comparison. It is infinite if no bound was found, as next to a pole.
    ///
    /// ```
    /// # use lor_formula::{Cell, Formula};
    /// let error = Formula::parse("sin(300*x)")?.rounding(&Cell::new().x(0.0, 1.0));
    /// assert!(2.8e-14 < error && error < 4e-14);
    /// # Ok::<(), lor_formula::FormulaError>(())
    /// ```
    pub fn rounding(&self, cell: &Cell) -> f64 {
        let mut ranges = Ranges::new(Cover::Everywhere);
        ranges.evaluate(self.tree(), cell);
        let range = |id: usize| ranges.values()[id].range;
        let mut errors: Vec<f64> = Vec::with_capacity(self.tree().nodes().len());
        for (id, &node) in self.tree().nodes().iter().enumerate() {
            let size = range(id).magnitude();
            let error = match node {
                Node::Constant(_) | Node::Variable(_) => 0.0,
                Node::Unary(Unary::Neg | Unary::Abs, a) => errors[a],
                Node::Binary(Binary::Min | Binary::Max, a, b) => errors[a].max(errors[b]),
                Node::Unary(op, a) => rounded(inherited(op, range(a), errors[a], size), size, op.ulps()),
                Node::Binary(op @ Binary::Pow, a, b) if range(a).lo <= errors[a] && errors[b] == 0.0 => {
                    rounded(inherited_near_zero(range(a), errors[a], range(b)), size, op.ulps())
                }
                Node::Binary(op, a, b) => {
                    let margins = [errors[a], errors[b]];
                    let slopes =
                        partial_slopes(op, [range(a), range(b)], margins).unwrap_or([f64::INFINITY; 2]);
                    let carried =
                        |side: usize| if margins[side] == 0.0 { 0.0 } else { slopes[side] * margins[side] };
                    rounded(carried(0) + carried(1), size, op.ulps())
                }
                Node::If(condition, a, b) => {
                    let of = |branch: usize, truth: f64| {
                        if range(condition).contains(truth) { errors[branch] } else { 0.0 }
                    };
                    of(a, 1.0).max(of(b, 0.0))
                }
            };
            errors.push(if error.is_nan() { f64::INFINITY } else { error });
        }
        errors[self.tree().root()]
    }
}

/// What `op` makes of an error of `margin` in its argument.
fn inherited(op: Unary, argument: Interval, margin: f64, size: f64) -> f64 {
    if margin == 0.0 {
        return 0.0;
    }
    let smooth = steepest(op, argument, margin, size) * margin;
    if op == Unary::Sqrt { smooth.min(padded(margin.sqrt())) } else { smooth }
}

/// What a power makes of an error of `margin` in a base that may be 0. It is Hölder continuous there.
fn inherited_near_zero(base: Interval, margin: f64, exponent: Interval) -> f64 {
    if margin == 0.0 {
        0.0
    } else if exponent.lo >= 1.0 {
        ((base.abs() + margin).pow(exponent - 1.0) * exponent * margin).hi
    } else if exponent.lo > 0.0 && exponent.hi < 1.0 {
        Interval::point(margin).pow(exponent).hi
    } else {
        f64::INFINITY
    }
}
