//! The hypothesis that a transfer coefficient is not negative.

use lor_formula::Formula;
use lor_problem::Field;

use super::{Site, Span};
use crate::Error;

/// The most pieces of one edge that are examined.
const MOST_PIECES: usize = 2000;

/// Returns 0 once the coefficient is shown to be no smaller on an edge. A closure is sampled.
pub(crate) fn least_transfer(transfer: &Field, edge: &Site) -> Result<f64, Error> {
    let point = |fraction: f64| [1.0 - fraction, fraction, 0.0];
    let mut pending = std::collections::VecDeque::from([[0.0, 1.0]]);
    for examined in 0.. {
        let Some([from, to]) = pending.pop_front() else { break };
        let middle = 0.5 * (from + to);
        let at = edge.position(point(middle));
        let settled = match transfer.formula() {
            Some(formula) => {
                let (part, time) = (edge.part([from, to, from].map(point)), Span::default());
                let range =
                    if part.may_follow_tie(formula, &time) { Formula::range } else { Formula::inner_range };
                range(formula, &part.decisive(formula, &time)).lo() >= 0.0
            }
            None => to - from < 0.1,
        };
        let seen = transfer.eval(&at, 0.0);
        if (!(seen >= 0.0) && (!settled || transfer.formula().is_none())) || examined > MOST_PIECES {
            return Err(Error::Transfer { at });
        }
        if !settled {
            pending.extend([[from, middle], [middle, to]]);
        }
    }
    Ok(0.0)
}
