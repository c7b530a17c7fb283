//! Which triangles to bisect, and how often.

use lor_mesh::Triangulation;

/// The most bisections of a triangle at once, and of one at a singular vertex.
const MOST_LEVELS: u32 = 4;
const MOST_AT_CORNER: u32 = 2;

/// The most bisections towards a singular vertex at once.
const MOST_DEPTH: u32 = 40;

/// Where data jump along a curve, each bisection divides the squared error by 2 to this power.
const ROUGH_RATE: f64 = 1.5;

/// The errors of a run, as squares that add up to that of the total.
pub(super) struct Errors<'a> {
    pub(super) mesh: &'a Triangulation,
    pub(super) degree: usize,
    pub(super) squares: Vec<f64>,
    /// Each singular vertex with its exponent and the squares round it.
    pub(super) singular: Vec<(usize, f64, f64)>,
    /// On each triangle, whether some datum is too rough for polynomials.
    pub(super) rough: &'a [bool],
}

#[derive(Debug, Default)]
pub(super) struct Marks {
    pub(super) bisections: Vec<u32>,
    pub(super) towards: Vec<(usize, u32)>,
    /// The total error to expect.
    pub(super) expected: f64,
    /// The same if there were no limit on the bisections at once.
    ideal: f64,
    /// The triangles that are added, without those that conformity needs.
    pub(super) added: usize,
    /// Those of them that are due to rough data, and to a smooth solution.
    pub(super) rough: usize,
    pub(super) smooth: usize,
}

impl Errors<'_> {
    /// Spreads the error evenly so that its total falls to `target`, or as far as `room` more triangles allow.
    pub(super) fn mark(&self, target: f64, room: usize) -> Marks {
        let greatest = self.squares.iter().copied().fold(0.0, f64::max);
        if !greatest.is_finite() {
            let bisections =
                self.squares.iter().map(|square| if square.is_finite() { 0 } else { 2 }).collect();
            return Marks { bisections, expected: f64::INFINITY, ..Marks::default() };
        }
        let [mut fine, mut coarse] = [(target * target / 1e9).min(greatest), 0.999 * greatest]
            .map(|level| level.max(f64::MIN_POSITIVE));
        for _ in 0..12 {
            let middle = fine.sqrt() * coarse.sqrt();
            let marks = self.at_threshold(middle);
            if marks.ideal <= target || marks.added > room { fine = middle } else { coarse = middle }
        }
        Some(self.at_threshold(fine))
            .filter(|marks| marks.added <= room)
            .unwrap_or_else(|| self.at_threshold(coarse))
    }

    /// Refines until no triangle is expected to have a square above `threshold`.
    fn at_threshold(&self, threshold: f64) -> Marks {
        let levels = |square: f64, rate: f64| {
            if square > threshold { ((square / threshold).log2() / rate).ceil() as u32 } else { 0 }
        };
        let after = |square: f64, rate: f64, levels: u32| {
            if levels == 0 { square } else { square * (-rate * f64::from(levels)).exp2() }
        };
        let (mut marks, rate) = (Marks::default(), self.degree as f64);
        for &(vertex, exponent, square) in &self.singular {
            let depth = levels(square, exponent);
            marks.towards.push((vertex, depth.min(MOST_DEPTH)));
            marks.ideal += after(square, exponent, depth);
            marks.expected += after(square, exponent, depth.min(MOST_DEPTH));
            marks.added += 3 * depth.min(MOST_DEPTH) as usize;
        }
        for ((corners, &square), &is_rough) in self.mesh.triangles().iter().zip(&self.squares).zip(self.rough)
        {
            let is_singular = corners
                .iter()
                .any(|vertex| self.singular.binary_search_by_key(vertex, |entry| entry.0).is_ok());
            // Once the vertex is graded, the rest of its triangles has a small part of their error.
            let square = if is_singular { square * (-rate).exp2() } else { square };
            let (rate, spreading) = if is_rough { (ROUGH_RATE, 0.5) } else { (rate, 1.0) };
            let wanted = levels(square, rate + spreading);
            let granted = wanted.min(if is_singular { MOST_AT_CORNER } else { MOST_LEVELS });
            marks.bisections.push(granted);
            marks.ideal += after(square, rate, wanted);
            marks.expected += after(square, rate, granted);
            *if is_rough { &mut marks.rough } else { &mut marks.smooth } += (1 << granted) - 1;
        }
        marks.added += marks.rough + marks.smooth;
        Marks { expected: marks.expected.sqrt(), ideal: marks.ideal.sqrt(), ..marks }
    }
}
