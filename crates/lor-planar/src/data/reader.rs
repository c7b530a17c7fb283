//! Approximating formulas by enclosure, and closures by sampling.

use std::collections::HashMap;

use faer::{Mat, MatRef};
use lor_formula::{Formula, Interval, Model, Modeller, Variable};
use lor_problem::Field;

use super::site::extent;
use super::{Approximation, Shape, Shapes, Site, Span, cut};
use crate::dense::{apply, product, times};

/// For a closure, the error is taken to be this many times the part of its expansion that is dropped.
const SAMPLED_TRUST: f64 = 2.0;

/// Working memory for one thread.
pub(crate) struct Reader<'a> {
    shapes: &'a Shapes,
    /// By the address of the formula, which outlives the reader.
    modellers: HashMap<usize, Modeller>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(shapes: &'a Shapes) -> Self {
        Self { shapes, modellers: HashMap::new() }
    }

    /// A field on a site during a step. The errors have no ripple.
    pub(crate) fn read(
        &mut self,
        field: &'a Field,
        shape: &Shape,
        site: &Site,
        time: &Span,
    ) -> Approximation {
        self.read_with(field, shape, site, time, false)
    }

    /// A field at t = 0. Where a switch cuts a triangle its projection is found accurately, and the rest is ripple.
    pub(crate) fn read_steady(&mut self, field: &'a Field, shape: &Shape, site: &Site) -> Approximation {
        self.read_with(field, shape, site, &Span::default(), shape.dimension == 2)
    }

    fn read_with(
        &mut self,
        field: &'a Field,
        shape: &Shape,
        site: &Site,
        time: &Span,
        ripple: bool,
    ) -> Approximation {
        let shapes = self.shapes;
        let Some(formula) = field.formula() else { return sample(field, [shape, &shapes.step], site, time) };
        if let Some(value) = formula.as_constant() {
            return Approximation::constant(value);
        }
        if site.may_follow_tie(formula, time) {
            return by_range(formula.range(&site.outer(time)), field.depends_on_time());
        }
        let modeller =
            self.modellers.entry(std::ptr::from_ref(formula).addr()).or_insert_with(|| formula.modeller());
        let degrees = [shape.degree, shape.degree, shapes.step.degree];
        let model = modeller.model(&site.outer(time), degrees);
        let is_decided = model.is_decided();
        if !is_decided && let Some(piece) = piece_inside(formula, site, time) {
            return convert(piece.modeller().model(&site.outer(time), degrees), shapes, shape, site, time);
        }
        let plain = convert(model, shapes, shape, site, time);
        if ripple && !is_decided { cut::project(formula, modeller, shapes, site, plain) } else { plain }
    }
}

/// The branch that holds on a site that ends within the bracket of a switch.
fn piece_inside(formula: &Formula, site: &Site, time: &Span) -> Option<Formula> {
    let cell = site.decisive(formula, time);
    if cell == site.outer(time) { None } else { formula.piece(&cell) }
}

/// The middle of a range. Nothing says which way to split, so both get a part of the error.
fn by_range(range: Interval, moves: bool) -> Approximation {
    let (middle, radius) =
        if range.radius().is_finite() { (range.mid(), range.radius()) } else { (0.0, f64::INFINITY) };
    let [space, time] = if moves { [0.5 * radius; 2] } else { [radius, 0.0] };
    let errors = super::Errors { space, time, ..Default::default() };
    Approximation { errors, range: [range.lo(), range.hi()], ..Approximation::constant(middle) }
}

fn convert(model: &Model, shapes: &Shapes, shape: &Shape, site: &Site, time: &Span) -> Approximation {
    let [nx, ny, nt] = model.degrees().map(|degree| degree + 1);
    let slack = [&site.spans[0], &site.spans[1], time].map(Span::relative_error);
    let (mut kept, mut dropped, mut moved) = (Vec::new(), 0.0, 0.0);
    for (index, &value) in model.coefficients().iter().enumerate() {
        let orders = [index % nx, index / nx % ny, index / (nx * ny)];
        // By Markov's inequality, the slope of Tₙ is at most n².
        moved += value.abs()
            * orders.iter().zip(slack).map(|(n, slack)| (n * n) as f64 * (slack + f64::EPSILON)).sum::<f64>();
        if orders[0] + orders[1] <= shape.degree {
            kept.push(value);
        } else {
            dropped += value.abs();
        }
    }
    let range = model.range();
    if !(dropped + moved + kept.iter().sum::<f64>()).is_finite() {
        let errors = super::Errors { space: f64::INFINITY, ..Default::default() };
        return Approximation { errors, range: [range.lo(), range.hi()], ..Approximation::constant(0.0) };
    }
    let pairs = kept.len() / nt;
    let in_time = product(
        MatRef::from_column_major_slice(&kept, pairs, nt),
        shapes.from_chebyshev.submatrix(0, 0, nt, nt).transpose(),
    );
    kept.clear();
    in_time.col_iter().for_each(|mode| kept.extend(mode.iter()));
    let mut rows = 1;
    if pairs > 1 {
        let mut values = Vec::new();
        apply(chebyshev_values(shape, site, [nx, ny], pairs).as_ref(), &kept, &mut values);
        apply(shape.projection.as_ref(), &values, &mut kept);
        rows = shape.projection.nrows();
    }
    let mut approximation = Approximation::truncated(&kept, rows, [shape, &shapes.step], 1.0);
    let [x, y, t] = [Variable::X, Variable::Y, Variable::T].map(|variable| model.remainder_along(variable));
    approximation.errors += super::Errors {
        space: x + y + dropped,
        time: t,
        rounding: model.rounding() + moved,
        ripple: [0.0; 2],
    };
    if !model.remainder().is_finite() && approximation.errors.total() < f64::INFINITY {
        approximation.errors.space = f64::INFINITY;
    }
    Approximation { range: [range.lo(), range.hi()], ..approximation }
}

/// Tᵢ(ξ)·Tⱼ(η) at the points of the site, for the `pairs` with i + j at most the degree of the shape.
fn chebyshev_values(shape: &Shape, site: &Site, counts: [usize; 2], pairs: usize) -> Mat<f64> {
    let points = shape.points.len();
    let [xs, ys] = [0, 1].map(|axis| {
        let corners = site.corners.map(|corner| site.spans[axis].normalised(corner[axis]));
        let mut table = vec![1.0; points];
        table.extend(
            shape.points.iter().map(|at| at[0] * corners[0] + at[1] * corners[1] + at[2] * corners[2]),
        );
        for order in 2..counts[axis] {
            table.resize((order + 1) * points, 0.0);
            let (known, next) = table.split_at_mut(order * points);
            let terms = known[points..]
                .iter()
                .zip(&known[(order - 1) * points..])
                .zip(&known[(order - 2) * points..]);
            next.iter_mut().zip(terms).for_each(|(next, ((x, now), before))| *next = 2.0 * x * now - before);
        }
        table
    });
    let mut values = Mat::zeros(points, pairs);
    let orders = (0..counts[1]).flat_map(|j| (0..counts[0].min(shape.degree + 1 - j)).map(move |i| (i, j)));
    for (column, (i, j)) in orders.enumerate() {
        let factors = xs[i * points..].iter().zip(&ys[j * points..]);
        values.col_as_slice_mut(column).iter_mut().zip(factors).for_each(|(value, (x, y))| *value = x * y);
    }
    values
}

fn sample(field: &Field, [shape, step]: [&Shape; 2], site: &Site, time: &Span) -> Approximation {
    let [start, end] = time.inner;
    let moments = if field.depends_on_time() && start < end { step.points.len() } else { 1 };
    let values = Mat::from_fn(shape.points.len(), moments, |point, moment| {
        field.eval(&site.position(shape.points[point]), start + step.points[moment][1] * (end - start))
    });
    let all = || values.col_iter().flat_map(|column| column.iter().copied());
    let range = extent(all());
    if !all().all(f64::is_finite) {
        let errors = super::Errors { space: f64::INFINITY, ..Default::default() };
        return Approximation { errors, ..Approximation::constant(0.0) };
    }
    if range[0] == range[1] {
        return Approximation::constant(range[0]);
    }
    let mut full = product(shape.projection.as_ref(), values.as_ref());
    if moments > 1 {
        full = product(full.as_ref(), step.projection.transpose());
    }
    let flat: Vec<f64> = full.col_iter().flat_map(|mode| mode.iter().copied()).collect();
    let mut approximation = Approximation::truncated(&flat, full.nrows(), [shape, step], SAMPLED_TRUST);
    approximation.errors.rounding = times(SAMPLED_TRUST, approximation.errors.rounding);
    Approximation { range, ..approximation }
}
