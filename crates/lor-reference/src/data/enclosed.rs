//! Polynomials for formulas, with enclosed remainders.

use lor_formula::{Cell, Formula, Model, Modeller, Variable};

use crate::data::datum::{Fit, Remainder};
use crate::scheme::clock::Span;

/// The interval operations that take as long as a step on a cell.
const OPERATIONS: u64 = 100;

/// A formula with room for its models.
pub(crate) struct FormulaFit {
    modeller: Modeller,
    /// For models at one instant, if the formula depends on position.
    probe: Option<Modeller>,
}

fn work(model: &Model) -> u64 {
    1 + model.work() as u64 / OPERATIONS
}

impl FormulaFit {
    pub(crate) fn new(formula: &Formula) -> Self {
        Self {
            modeller: formula.modeller(),
            probe: formula.depends_on(Variable::X).then(|| formula.modeller()),
        }
    }

    pub(crate) fn fit(&mut self, [left, right]: [f64; 2], span: Span, degrees: [usize; 2]) -> Fit<'_> {
        let during = |from: f64, to: f64| Cell::new().x(left, right).t_after(span.origin, from, to);
        let model = self.modeller.model(&during(span.from, span.to), [degrees[0], 0, degrees[1]]);
        let mut fit = Fit {
            coefficients: model.coefficients(),
            terms: model.degrees()[0] + 1,
            remainder: Remainder {
                space: model.remainder_along(Variable::X),
                time: model.remainder_along(Variable::T),
                rounding: model.rounding(),
            },
            range: [f64::NEG_INFINITY, f64::INFINITY],
            work: work(model),
        };
        if degrees[1] == 0 {
            let range = model.range();
            fit.range = [range.lo(), range.hi()];
        }
        // A range says nothing of its cause. What remains at either end of the step is put down to space, the rest to time.
        let remainder = &mut fit.remainder;
        let is_flat = matches!(fit.coefficients, [level] if remainder.total() > 1e-9 * level.abs());
        if is_flat || !model.is_decided() {
            let rounding = if is_flat { std::mem::take(&mut remainder.rounding) } else { 0.0 };
            let rest = remainder.space + remainder.time + rounding;
            remainder.space = match self.probe.as_mut().filter(|_| left < right) {
                None => 0.0,
                Some(_) if degrees[1] == 0 => rest,
                Some(probe) => {
                    let mut instant = |time: f64| {
                        let model = probe.model(&during(time, time), [degrees[0], 0, 0]);
                        fit.work += work(model);
                        model.remainder()
                    };
                    let at_end = instant(span.to);
                    if at_end >= rest { rest } else { at_end.max(instant(span.from)).min(rest) }
                }
            };
            remainder.time = if remainder.space == rest { 0.0 } else { rest - remainder.space };
        }
        fit
    }
}
