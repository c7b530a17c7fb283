//! Where a datum is approximated.

use lor_formula::Cell;

/// The extent of a site along one axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Span {
    /// Holds every point of the site.
    pub(crate) outer: [f64; 2],
    /// The same without the bracket of a switch on which the site ends. It decides the branches.
    pub(crate) inner: [f64; 2],
    /// How far a point that is computed may lie from the point that is meant.
    pub(crate) error: f64,
}

impl Span {
    pub(crate) fn exact(extent: [f64; 2]) -> Self {
        Self { outer: extent, inner: extent, error: 0.0 }
    }

    /// The coordinate that runs from −1 to 1 across the outer extent.
    pub(crate) fn normalised(&self, position: f64) -> f64 {
        let [lo, hi] = self.outer;
        if lo < hi { ((position - lo) - (hi - position)) / (hi - lo) } else { 0.0 }
    }

    /// The error in units of that coordinate.
    pub(crate) fn relative_error(&self) -> f64 {
        let [lo, hi] = self.outer;
        if lo < hi { 2.0 * self.error / (hi - lo) } else { 0.0 }
    }

    /// The part that holds the points computed to lie from `lo` to `hi`.
    fn around(&self, lo: f64, hi: f64) -> Self {
        let clip =
            |[from, to]: [f64; 2]| [(lo - self.error).max(from).min(to), (hi + self.error).min(to).max(from)];
        Self { outer: clip(self.outer), inner: clip(self.inner), error: self.error }
    }
}

/// A triangle, an edge or a point, with its box. An edge runs from corner 0 to corner 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Site {
    pub(crate) corners: [[f64; 2]; 3],
    pub(crate) spans: [Span; 2],
}

impl Site {
    pub(crate) fn position(&self, point: [f64; 3]) -> [f64; 2] {
        let [origin, first, second] = self.corners;
        [0, 1].map(|i| origin[i] + (point[1] * (first[i] - origin[i]) + point[2] * (second[i] - origin[i])))
    }

    pub(crate) fn outer(&self, time: &Span) -> Cell {
        self.cell(time, |span| span.outer)
    }

    pub(crate) fn inner(&self, time: &Span) -> Cell {
        self.cell(time, |span| span.inner)
    }

    fn cell(&self, time: &Span, extent: fn(&Span) -> [f64; 2]) -> Cell {
        let [x, y, t] = [&self.spans[0], &self.spans[1], time].map(extent);
        Cell::new().x(x[0], x[1]).y(y[0], y[1]).t(t[0], t[1])
    }

    /// The triangle with these corners, given in barycentric coordinates.
    pub(crate) fn part(&self, corners: [[f64; 3]; 3]) -> Self {
        let corners = corners.map(|point| self.position(point));
        let spans = [0, 1].map(|axis| {
            let [lo, hi] = extent(corners.map(|corner| corner[axis]));
            self.spans[axis].around(lo, hi)
        });
        Self { corners, spans }
    }
}

/// The least and the greatest of some numbers.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values
        .into_iter()
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[lo, hi], value| [lo.min(value), hi.max(value)])
}
