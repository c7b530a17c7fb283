//! The solution at t = 0, which is the initial value itself and not what the first step makes of it.

use lor_formula::{Cell, Formula, Interval};
use lor_problem::Field;

use super::distance::Part;
use crate::bound::ledger::{INFLATION, LEAST_BOUND, or_infinite};
use crate::data::datum::Datum;
use crate::data::setup::Setup;
use crate::scheme::mesh::Start;

/// The most pieces that bisection adds.
const MAX_BISECTIONS: usize = 2000;
/// The part of the tolerance below which an error is not worth a bisection.
const NEGLIGIBLE: f64 = 1e-3;

/// A piece of at most this part of the interval's distance from 0 may hold a switch that rounding misplaces.
const SLIVER: f64 = 1e-13;

struct Piece<T> {
    place: [f64; 2],
    content: T,
    /// The error, as far as a bisection may reduce it.
    error: f64,
}

/// The initial value with a bound on the rounding of its evaluation.
pub(crate) struct Initial {
    field: Field,
    pieces: Vec<Piece<Enclosure>>,
    pub(crate) bound: f64,
}

/// What is known of the formula on a piece.
struct Enclosure {
    /// Where the rounding has no good bound, as next to 0/0, the computed value is forced into this.
    range: Interval,
    /// The branch that it takes, if that is decided. Comparisons in floating point could take another.
    branch: Option<Formula>,
}

impl Initial {
    pub(crate) fn new(setup: &Setup, tolerance: f64) -> Self {
        let field = setup.equation.initial().clone();
        let sliver = SLIVER * setup.ends[0].x.abs().max(setup.ends[1].x.abs());
        let enclose = |formula: &Formula| {
            bisected(setup, tolerance, |[left, right]| {
                let cell = Cell::new().x(left, right);
                let (range, branch) = (formula.range(&cell), formula.piece(&cell));
                let is_settled = branch.is_some() || right - left <= sliver;
                let rounding = if is_settled { formula.rounding(&cell) } else { f64::INFINITY };
                (Enclosure { range, branch }, rounding.min(range.hi() - range.lo()))
            })
        };
        let pieces = field.formula().map(enclose).unwrap_or_default();
        Self { bound: largest_error(&pieces) * INFLATION + LEAST_BOUND, field, pieces }
    }

    pub(crate) fn value(&self, x: f64) -> f64 {
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.place[1] < x));
        let (Some(formula), Some(Piece { content, .. })) = (self.field.formula(), piece) else {
            return self.field.eval(&[x], 0.0);
        };
        let at_point = formula.piece(&Cell::new().x(x, x));
        let value = at_point.as_ref().or(content.branch.as_ref()).unwrap_or(formula).eval(&[x], 0.0);
        value.max(content.range.lo()).min(content.range.hi())
    }
}

/// Polynomials for the initial value, each with its remainder.
pub(super) fn polynomials(setup: &Setup, tolerance: f64) -> Vec<Part> {
    let mut datum = Datum::new(setup.equation.initial());
    let pieces = bisected(setup, tolerance, |place| {
        let start = Start::initial(&datum.profile(place));
        (start, if start.unresolved > start.error { start.unresolved } else { 0.0 })
    });
    let part = |Piece { place, content, .. }: Piece<Start>| {
        Part::whole(place, content.series, or_infinite(content.error + content.unresolved) * INFLATION)
    };
    pieces.into_iter().map(part).collect()
}

fn largest_error<T>(pieces: &[Piece<T>]) -> f64 {
    pieces.iter().map(|piece| piece.error).fold(0.0, f64::max)
}

/// The coarsest mesh, with the pieces bisected on which `measure` finds the largest errors.
fn bisected<T>(
    setup: &Setup,
    tolerance: f64,
    mut measure: impl FnMut([f64; 2]) -> (T, f64),
) -> Vec<Piece<T>> {
    let mut piece = |place| {
        let (content, error) = measure(place);
        Piece { place, content, error: or_infinite(error) }
    };
    let middle = |piece: &Piece<T>| {
        let [left, right] = piece.place;
        Some(left + 0.5 * (right - left)).filter(|&middle| left < middle && middle < right)
    };
    let mut pieces: Vec<_> = setup.cells.iter().map(|cell| piece(cell.element.place)).collect();
    for _ in 0..MAX_BISECTIONS {
        let candidates = pieces.iter().enumerate().filter(|(_, piece)| piece.error > NEGLIGIBLE * tolerance);
        let splittable = candidates.filter_map(|(index, piece)| Some((index, middle(piece)?, piece.error)));
        let Some((index, middle, _)) = splittable.max_by(|a, b| a.2.total_cmp(&b.2)) else { break };
        let [left, right] = pieces[index].place;
        pieces.splice(index..=index, [piece([left, middle]), piece([middle, right])]);
    }
    pieces
}
