//! Polynomials with a guaranteed distance from a formula.
//!
//! [`term`] bounds the derivatives and the rounding errors of each node, [`grid`] samples the formula at
//! Chebyshev points, and [`chebyshev`] interpolates the samples.

mod affine;
mod chebyshev;
mod compose;
mod evaluation;
mod grid;
mod lanes;
mod majorant;
mod term;

use self::chebyshev::{HIGHEST_DEGREE, Interpolator};
use self::grid::Grid;
use self::lanes::{Lanes, ROUNDING, lanes, shares, total};
use self::term::Terms;
use super::range::{Cover, Ranges};
use super::round::{padded, sum_up};
use super::{Cell, Interval};
use crate::{Formula, Variable};

/// A polynomial on a [`Cell`], and a bound on its distance from a formula almost everywhere on that cell.
#[derive(Clone, Debug)]
pub struct Model {
    degrees: [usize; 3],
    coefficients: Vec<f64>,
    errors: Lanes,
    plain_range: Interval,
    decided: bool,
    work: usize,
}

impl Model {
    /// The degrees in `x`, `y` and `t`. They are lower than requested where more would gain nothing, and 0 for
    /// a variable that is absent or fixed.
    pub fn degrees(&self) -> [usize; 3] {
        self.degrees
    }

    /// The coefficients of Tᵢ(ξ)·Tⱼ(η)·Tₖ(τ), with i running fastest and k slowest. Here T are the Chebyshev
    /// polynomials, and ξ, η and τ are `x`, `y` and `t` mapped exactly from the cell to [−1, 1].
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The bound on the distance from the formula, rounding included. It is infinite if none was found.
    pub fn remainder(&self) -> f64 {
        let sum = self.errors.iter().fold(0.0, |sum, &error| sum_up(sum, error));
        if sum.is_nan() { f64::INFINITY } else { sum }
    }

    /// The part of the remainder that shrinks when the cell is split along `variable`.
    pub fn remainder_along(&self, variable: Variable) -> f64 {
        self.errors[variable as usize]
    }

    /// The part of the remainder that no splitting removes.
    pub fn rounding(&self) -> f64 {
        self.errors[ROUNDING]
    }

    /// Whether the formula has a [`piece`](Formula::piece) on the cell.
    pub fn is_decided(&self) -> bool {
        self.decided
    }

    /// Roughly how many interval operations could have been done in the time that this model took.
    pub fn work(&self) -> usize {
        self.work
    }

    /// An interval that holds the formula's values almost everywhere on the cell.
    #[inline]
    pub fn range(&self) -> Interval {
        let (quads, rest) = self.coefficients[1..].as_chunks::<4>();
        let sums = quads.iter().fold([0.0; 4], |sums, quad| lanes(|lane| sums[lane] + quad[lane].abs()));
        let sum = rest.iter().fold(total(sums), |sum, c| sum + c.abs());
        let swing = sum_up(sum * (1.0 + f64::EPSILON * self.coefficients.len() as f64), self.remainder());
        let range = Interval::new(-swing, swing) + self.coefficients[0];
        self.plain_range.within(range.lo, range.hi)
    }
}

/// Makes [`Model`]s of one formula, and keeps its working memory between them.
///
/// ```
/// use lor_formula::{Cell, Formula};
///
/// let mut modeller = Formula::parse("exp(-4*t) + cos(pi*(x + t)^2)")?.modeller();
/// let model = modeller.model(&Cell::new().x(0.0, 0.125).t(0.5, 0.51), [12, 0, 8]);
/// assert!(model.remainder() < 2e-14);
/// # Ok::<(), lor_formula::FormulaError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Modeller {
    formula: Formula,
    ranges: Ranges,
    terms: Terms,
    grid: Grid,
    interpolator: Interpolator,
    model: Model,
}

impl Formula {
    /// Prepares to make polynomial models of this formula.
    pub fn modeller(&self) -> Modeller {
        Modeller {
            formula: self.clone(),
            ranges: Ranges::new(Cover::AlmostEverywhere),
            terms: Terms::default(),
            grid: Grid::default(),
            interpolator: Interpolator::default(),
            model: Model {
                degrees: [0; 3],
                coefficients: Vec::new(),
                errors: [0.0; 4],
                plain_range: Interval::UNKNOWN,
                decided: false,
                work: 0,
            },
        }
    }
}

impl Modeller {
    /// A model on `cell` with at most these degrees in `x`, `y` and `t`, and at most 31 in each.
    ///
    /// The result always holds. A part of the formula that is not smooth on the cell, or whose branch is
    /// undecided, is replaced by the middle of its range, and the other parts keep their order.
    pub fn model(&mut self, cell: &Cell, degrees: [usize; 3]) -> &Model {
        pulp::Arch::new().dispatch(Job {
            modeller: self,
            cell,
            degrees: degrees.map(|n| n.min(HIGHEST_DEGREE)),
        });
        &self.model
    }

    #[inline(always)]
    fn run(&mut self, cell: &Cell, highest: [usize; 3]) {
        self.ranges.looks_closely = cell.is_sliver();
        let mut root = self.ranges.evaluate(self.formula.tree(), cell);
        if self.ranges.looks_closely && root.range.magnitude() == f64::INFINITY {
            // A branch may be bounded only by its condition, which counts while it is open.
            self.ranges.looks_closely = false;
            root = self.ranges.evaluate(self.formula.tree(), cell);
        }
        self.terms.analyse(&self.ranges.values()[..=root.source], cell, highest);
        let term = self.terms.get(root.source);
        let model = &mut self.model;
        (model.plain_range, model.decided, model.errors) = (root.range, root.decided, term.rough);
        model.coefficients.clear();

        let majorant = self.terms.majorant(root.source);
        let enough =
            0.25 * term.rounding.max(f64::EPSILON * root.range.magnitude()).max(total(term.rough) / 64.0);
        model.degrees = [0, 1, 2].map(|axis| {
            let highest = if term.axes >> axis & 1 == 1 { highest[axis] } else { 0 };
            (0..highest).find(|&degree| majorant.truncation(axis, degree) <= enough).unwrap_or(highest)
        });
        let samples: usize = model.degrees.iter().map(|degree| degree + 1).product();
        model.work = self.ranges.values().len() + samples / 4 + self.terms.used() * (8 + samples / 64);
        if let Some(value) = term.constant() {
            model.coefficients.push(value);
            return;
        }

        let samples = self.grid.sample(&self.terms, root.source, model.degrees);
        let misfit = self.interpolator.fit(samples, model.degrees, &mut model.coefficients);
        let truncation = |axis: usize| match term.axes >> axis & 1 {
            1 => majorant.truncation(axis, model.degrees[axis]),
            _ => 0.0,
        };
        // Each interpolation amplifies the errors of those before it, so the largest error goes last.
        let mut errors = [0, 1, 2].map(|axis| (truncation(axis), axis));
        errors.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut amplification = 1.0;
        for (error, axis) in errors.into_iter().filter(|&(_, axis)| term.axes >> axis & 1 == 1) {
            model.errors[axis] = padded(model.errors[axis] + amplification * error);
            amplification *= chebyshev::lebesgue_constant(model.degrees[axis]);
        }
        model.errors[ROUNDING] = padded(model.errors[ROUNDING] + amplification * (term.rounding + misfit));

        if !(total(model.errors) < root.range.radius()) {
            model.errors = shares(root.range, model.errors, root.axes, 0.0);
            model.degrees = [0; 3];
            model.coefficients.clear();
            model.coefficients.push(root.range.mid());
        }
    }
}

/// One model, compiled for each instruction set.
struct Job<'a> {
    modeller: &'a mut Modeller,
    cell: &'a Cell,
    degrees: [usize; 3],
}

impl pulp::WithSimd for Job<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        self.modeller.run(self.cell, self.degrees);
    }
}
