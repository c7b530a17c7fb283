//! The orthonormal polynomials of a triangle, due to Proriol, Koornwinder and Dubiner.

use faer::Mat;

use super::geometry::on_side;
use super::{Rule, legendre};

/// The polynomials up to some total degree on a triangle, in a basis that is orthonormal for the mean.
///
/// The basis is ordered by degree and starts with 1. So the first coefficient is the mean, the sum of the
/// squares is the mean square, and truncation is the L² projection onto a lower degree.
#[derive(Clone, Debug)]
pub struct Polynomials {
    degree: usize,
    /// The recurrence that leads to each function, in the order in which they are computed.
    steps: Vec<Step>,
}

/// The root mean square of a polynomial, given its coefficients in [`Polynomials`] or in [`legendre`]
/// polynomials. That is their Euclidean norm.
#[inline(always)]
pub fn root_mean_square(coefficients: &[f64]) -> f64 {
    let (quads, rest) = coefficients.as_chunks::<4>();
    let [a, b, c, d] = quads
        .iter()
        .fold([0.0; 4], |[a, b, c, d], [w, x, y, z]| [a + w * w, b + x * x, c + y * y, d + z * z]);
    rest.iter().fold((a + c) + (b + d), |sum, value| sum + value * value).sqrt()
}

/// next = (slope · x + offset) · now − fall · before, for Jacobi polynomials.
#[derive(Clone, Copy, Debug)]
struct Step {
    index: usize,
    scale: f64,
    slope: f64,
    offset: f64,
    fall: f64,
}

impl Step {
    /// The function of degree `across` along side 2 and degree `up` towards corner 2, and the way to the next.
    fn new(across: usize, up: usize) -> Self {
        let (alpha, n) = ((2 * across + 1) as f64, (up + 1) as f64);
        let sum = 2.0 * n + alpha;
        let divisor = 2.0 * n * (n + alpha) * (sum - 2.0);
        Self {
            index: (across + up) * (across + up + 1) / 2 + up,
            scale: (alpha * (across as f64 + n)).sqrt(),
            slope: (sum - 1.0) * sum * (sum - 2.0) / divisor,
            offset: (sum - 1.0) * alpha * alpha / divisor,
            fall: 2.0 * (n + alpha - 1.0) * (n - 1.0) * sum / divisor,
        }
    }
}

/// factor · now − fall · before, for a value followed by its derivatives.
#[inline(always)]
fn advance<const N: usize>(factor: [f64; 3], now: [f64; N], fall: [f64; 3], before: [f64; N]) -> [f64; N] {
    std::array::from_fn(|i| {
        let plain = factor[0] * now[i] - fall[0] * before[i];
        if i == 0 { plain } else { plain + factor[i] * now[0] - fall[i] * before[0] }
    })
}

impl Polynomials {
    /// Those of at most this degree.
    pub fn new(degree: usize) -> Self {
        let column = |across| (0..=degree - across).map(move |up| Step::new(across, up));
        Self { degree, steps: (0..=degree).flat_map(column).collect() }
    }

    /// The number of basis functions up to a degree.
    pub const fn count(degree: usize) -> usize {
        (degree + 1) * (degree + 2) / 2
    }

    /// The value at a point of the polynomial with these coefficients. Missing ones mean 0.
    pub fn value(&self, coefficients: &[f64], point: [f64; 3]) -> f64 {
        let mut sum = 0.0;
        self.visit(point, |index, [value]| {
            sum += coefficients.get(index).map_or(0.0, |factor| factor * value)
        });
        sum
    }

    /// The basis at some points, with a row for each point.
    pub fn values(&self, points: &[[f64; 3]]) -> Mat<f64> {
        let [values] = self.tables(points);
        values
    }

    /// The matrix that takes values at the points of `rule` to the coefficients of their projection.
    pub fn projection(&self, rule: &Rule<[f64; 3]>) -> Mat<f64> {
        let values = self.values(rule.points());
        Mat::from_fn(values.ncols(), values.nrows(), |i, point| values[(point, i)] * rule.weights()[point])
    }

    /// The matrices that differentiate along the two reference coordinates.
    pub fn derivatives(&self) -> [Mat<f64>; 2] {
        let rule = Rule::triangle(2 * self.degree);
        let (projection, [_, first, second]) = (self.projection(&rule), self.tables(rule.points()));
        [first, second].map(|slopes| super::element::product(&projection, &slopes))
    }

    /// The matrix that gives the coefficients in [`legendre`] polynomials along side 0, 1 or 2.
    pub fn trace(&self, side: usize) -> Mat<f64> {
        let rule = Rule::interval(2 * self.degree);
        let points: Vec<_> = rule.points().iter().map(|&fraction| on_side(side % 3, fraction)).collect();
        let projection = Mat::from_fn(self.degree + 1, points.len(), |order, point| {
            rule.weights()[point] * legendre(rule.points()[point]).nth(order).unwrap_or(0.0)
        });
        super::element::product(&projection, &self.values(&points))
    }

    /// An upper bound on the magnitude of the polynomial with these coefficients, of whatever degree.
    ///
    /// At a corner, a polynomial of degree d is at most `count(d)` times its root mean square. Any other
    /// point cuts the triangle into three of which it is a corner, so the same holds there.
    pub fn supremum(coefficients: &[f64]) -> f64 {
        let (mut rest, mut degree, mut sum) = (coefficients, 0, 0.0);
        while !rest.is_empty() {
            let (part, higher) = rest.split_at(rest.len().min(degree + 1));
            sum += Self::count(degree) as f64 * root_mean_square(part);
            (rest, degree) = (higher, degree + 1);
        }
        sum
    }

    /// The values and, if `N` is 3, the two derivatives, with a row for each point.
    pub(super) fn tables<const N: usize>(&self, points: &[[f64; 3]]) -> [Mat<f64>; N] {
        let mut tables = std::array::from_fn(|_| Mat::zeros(points.len(), self.steps.len()));
        for (row, &point) in points.iter().enumerate() {
            self.visit::<N>(point, |index, jet| {
                tables.iter_mut().zip(jet).for_each(|(table, value)| table[(row, index)] = value);
            });
        }
        tables
    }

    #[inline(always)]
    fn visit<const N: usize>(&self, [zero, one, two]: [f64; 3], mut each: impl FnMut(usize, [f64; N])) {
        let (skew, width) = ([one - zero, 2.0, 1.0], zero + one);
        let square = [width * width, 0.0, -2.0 * width];
        let (mut earlier, mut base) = ([0.0; N], std::array::from_fn(|i| if i == 0 { 1.0 } else { 0.0 }));
        let mut steps = self.steps.iter();
        for across in 0..=self.degree {
            let (mut before, mut now) = ([0.0; N], base);
            for step in steps.by_ref().take(self.degree + 1 - across) {
                each(step.index, now.map(|value| step.scale * value));
                let factor = [step.slope * (two - width) + step.offset, 0.0, 2.0 * step.slope];
                (before, now) = (now, advance(factor, now, [step.fall, 0.0, 0.0], before));
            }
            let fall = across as f64 / (across + 1) as f64;
            let next = advance(skew.map(|v| (1.0 + fall) * v), base, square.map(|v| fall * v), earlier);
            (earlier, base) = (base, next);
        }
    }
}
