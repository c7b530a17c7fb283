//! Which branches of a formula count on a site that ends within the bracket of a switch, or runs along one.

use lor_formula::{Cell, Formula, Interval};

use super::{Site, Span};

/// Values in a bracket may be this many times larger than those beside it, or smaller if all are positive.
/// Ranges in a bracket mix the branches, so they are wider than beside it even if nothing is hidden.
const RATIO: f64 = 1000.0;

/// Where along one axis a formula is looked at: on the site's own extent, or in the bracket at one of its ends.
#[derive(Clone, Copy)]
struct Stretch {
    within: [f64; 2],
    /// Just before and just after a bracket.
    beside: [[f64; 2]; 2],
}

impl Site {
    /// The cell that decides the branches of a formula. It leaves out the brackets, unless one hides something.
    pub(crate) fn decisive(&self, formula: &Formula, time: &Span) -> Cell {
        let (inner, outer) = (self.inner(time), self.outer(time));
        if inner == outer || self.hides_values(formula, time) { outer } else { inner }
    }

    /// Whether the formula takes values in a bracket, or where brackets cross, that are out of scale with those beside it.
    fn hides_values(&self, formula: &Formula, time: &Span) -> bool {
        let range = |[x, y, t]: [[f64; 2]; 3]| {
            formula.inner_range(&Cell::new().x(x[0], x[1]).y(y[0], y[1]).t(t[0], t[1]))
        };
        let size = formula.inner_range(&self.inner(time)).magnitude();
        let hides = |axes: [&Stretch; 3]| {
            let sides = (0..8)
                .map(|choice: usize| range([0, 1, 2].map(|axis| axes[axis].beside[choice >> axis & 1])));
            let beside = sides.filter(|side| side.magnitude().is_finite()).reduce(Interval::hull);
            let within = range(axes.map(|axis| axis.within));
            !beside.is_some_and(|beside| {
                let is_large = !(within.magnitude() <= RATIO * beside.magnitude().max(size));
                !(is_large || (within.lo() > 0.0 && RATIO * within.lo() < beside.lo()))
            })
        };
        let [xs, ys, ts] = [&self.spans[0], &self.spans[1], time].map(stretches);
        // The first combination is the inner cell itself.
        let mut all = xs
            .iter()
            .flat_map(|x| ys.iter().map(move |y| (x, y)))
            .flat_map(|(x, y)| ts.iter().map(move |t| [x, y, t]))
            .skip(1);
        all.any(hides)
    }

    /// Whether this is a slanted edge on which a formula may jump. Such an edge has no area, so what holds
    /// almost everywhere on its box need not hold on it.
    pub(crate) fn may_follow_tie(&self, formula: &Formula, time: &Span) -> bool {
        let [start, end, third] = self.corners;
        if third != start || start[0] == end[0] || start[1] == end[1] {
            return false;
        }
        let [x, y, t] = [&self.spans[0], &self.spans[1], time].map(|span| match span.inner {
            [lo, hi] if lo.next_up() < hi => [lo.next_up(), hi.next_down()],
            point => point,
        });
        formula.may_jump(&Cell::new().x(x[0], x[1]).y(y[0], y[1]).t(t[0], t[1]))
    }
}

fn stretches(span: &Span) -> Vec<Stretch> {
    let bracket =
        |[lo, hi]: [f64; 2]| Stretch { within: [lo, hi], beside: [[lo.next_down(); 2], [hi.next_up(); 2]] };
    let brackets = [[span.outer[0], span.inner[0]], [span.inner[1], span.outer[1]]]
        .into_iter()
        .filter(|[lo, hi]| lo < hi);
    [Stretch { within: span.inner, beside: [span.inner; 2] }]
        .into_iter()
        .chain(brackets.map(bracket))
        .collect()
}
