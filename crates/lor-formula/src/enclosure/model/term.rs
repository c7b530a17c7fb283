//! A smooth stand-in for each node of a formula, with bounds on its derivatives and errors.
//!
//! The stand-in is the node itself, except that every part that is not smooth enough on the cell is frozen at
//! the middle of its range. Both lie in the node's range, by induction over the nodes.

use super::affine::Affine;
use super::compose::{Composer, partial_slopes, rounded, steepest};
use super::lanes::{Lanes, lanes, shares, total};
use super::majorant::Majorant;
use crate::enclosure::Cell;
use crate::enclosure::cell::Axes;
use crate::enclosure::range::Value;
use crate::enclosure::round::padded;
use crate::tree::{Binary, Node, NodeId, Unary};

/// Larger values are frozen, so that no sample overflows.
const LARGEST: f64 = 1e300;

/// How to sample a stand-in.
#[derive(Clone, Copy, Debug)]
pub(super) enum Form {
    Constant(f64),
    Affine(Affine),
    /// A sine or cosine of a reduced angle.
    Wave(Unary, Affine),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) form: Form,
    /// The axes along which the stand-in varies.
    pub(super) axes: Axes,
    /// The sum bounds the distance of the stand-in from the node; each lane is what one axis is to blame for.
    pub(super) rough: Lanes,
    /// Bounds the distance of a sample from the stand-in at the exact Chebyshev point.
    pub(super) rounding: f64,
}

impl Term {
    #[inline(always)]
    fn fixed(value: f64, rough: Lanes) -> Self {
        Self { form: Form::Constant(value), axes: 0, rough, rounding: 0.0 }
    }

    #[inline(always)]
    pub(super) fn constant(&self) -> Option<f64> {
        if let Form::Constant(value) = self.form { Some(value) } else { None }
    }

    #[inline(always)]
    fn affine(&self) -> Option<Affine> {
        match self.form {
            Form::Constant(value) => Some(Affine::constant(value)),
            Form::Affine(affine) => Some(affine),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Terms {
    terms: Vec<Term>,
    majorants: Vec<Majorant>,
    used: Vec<bool>,
    composer: Composer,
}

impl Terms {
    #[inline(always)]
    pub(super) fn get(&self, id: NodeId) -> &Term {
        &self.terms[id]
    }

    #[inline(always)]
    pub(super) fn majorant(&self, id: NodeId) -> &Majorant {
        &self.majorants[id]
    }

    /// How many nodes the last one needs on the cell.
    pub(super) fn used(&self) -> usize {
        self.used.iter().filter(|&&used| used).count()
    }

    /// Finds the stand-ins that suit interpolation of the given degrees.
    #[inline(always)]
    pub(super) fn analyse(&mut self, values: &[Value], cell: &Cell, degrees: [usize; 3]) {
        self.terms.clear();
        if self.majorants.len() < values.len() {
            self.majorants.resize_with(values.len(), Majorant::default);
        }
        let needed = values.last().map_or(0, |root| root.axes);
        self.composer.order =
            1 + (0..3).filter(|axis| needed >> axis & 1 == 1).fold(0, |n, axis| degrees[axis].max(n));
        self.mark_used(values);
        for (id, value) in values.iter().enumerate() {
            self.majorants[id].start(value.range.magnitude());
            if !self.used[id] || (value.range.is_point() && value.range.defined) {
                self.terms.push(Term::fixed(value.range.lo, [0.0; 4]));
            } else if let Some(term) = self.smooth(values, cell) {
                self.keep_or_freeze(term, value, degrees);
            } else {
                self.freeze(value, self.variation(value.node), 0.0);
            }
        }
    }

    /// Marks the nodes that the last one needs on this cell, which leaves out the branches not taken.
    #[inline(always)]
    fn mark_used(&mut self, values: &[Value]) {
        self.used.clear();
        self.used.resize(values.len() - 1, false);
        self.used.push(true);
        for (id, value) in values.iter().enumerate().rev() {
            if self.used[id] {
                value.node.operands().for_each(|operand| self.used[operand] = true);
            }
        }
    }

    /// Keeps the next node's term if interpolating it promises to beat its range. An affine one is known
    /// better than its range in any case.
    #[inline(always)]
    fn keep_or_freeze(&mut self, term: Term, value: &Value, degrees: [usize; 3]) {
        let (majorant, size) = (&mut self.majorants[self.terms.len()], value.range.magnitude());
        majorant.resize(size);
        let truncation = |axis: usize| match value.axes >> axis & 1 {
            1 => majorant.truncation(axis, degrees[axis]),
            _ => 0.0,
        };
        let errors = lanes(|axis| term.rough[axis] + truncation(axis));
        let (error, radius) = (total(errors), 0.5 * (value.range.hi - value.range.lo));
        let limit = if matches!(term.form, Form::Affine(_)) { LARGEST } else { radius };
        if error + term.rounding < limit && size < LARGEST {
            return self.terms.push(term);
        }
        let blame = if error < f64::INFINITY { errors } else { self.variation(value.node) };
        let is_noise = error < term.rounding && error < radius;
        self.freeze(value, blame, if is_noise { 2.0 * term.rounding.min(LARGEST) } else { 0.0 });
    }

    fn freeze(&mut self, value: &Value, blame: Lanes, noise: f64) {
        let middle = value.range.mid();
        self.majorants[self.terms.len()].start(middle.abs());
        self.terms.push(Term::fixed(middle, shares(value.range, blame, value.axes, noise)));
    }

    /// Roughly how much the operands that make a node rough vary along each axis.
    fn variation(&self, node: Node) -> Lanes {
        let count = if matches!(node, Node::If(..)) { 1 } else { 2 };
        node.operands().take(count).fold([0.0; 4], |sum, id| {
            let slopes = self.majorants[id].get(1);
            lanes(|axis| sum[axis] + slopes[axis] + self.terms[id].rough[axis])
        })
    }

    /// The next node as an operation on the stand-ins of its operands, unless that operation has a branch.
    /// Where it has a singularity, the bounds are infinite or NaN.
    #[inline(always)]
    fn smooth(&mut self, values: &[Value], cell: &Cell) -> Option<Term> {
        let id = self.terms.len();
        let term = match values[id].node {
            Node::Variable(variable) => {
                let form = Form::Affine(Affine::variable(variable, cell));
                Term { form, axes: values[id].axes, rough: [0.0; 4], rounding: 0.0 }
            }
            Node::Unary(op, a) if op != Unary::Abs => self.unary(op, a, values),
            Node::Binary(op, a, b) => self.binary(op, a, b, values)?,
            _ => return None,
        };
        let Form::Affine(affine) = term.form else { return Some(term) };
        let along = |axis: usize| term.axes >> axis & 1 == 1;
        self.majorants[id].start(0.0);
        self.majorants[id]
            .push(lanes(|axis| if along(axis) { affine.slopes[axis].abs() + affine.error } else { 0.0 }));
        Some(Term { rounding: affine.sampling_error(), ..term })
    }

    #[inline(always)]
    fn unary(&mut self, op: Unary, a: NodeId, values: &[Value]) -> Term {
        let (id, operand) = (self.terms.len(), &self.terms[a]);
        let (form, margin) = match (op, operand.affine()) {
            (Unary::Neg, Some(affine)) => return Term { form: Form::Affine(affine.negated()), ..*operand },
            // Next to a zero, only a small angle keeps the sign.
            (Unary::Sin | Unary::Cos, Some(angle)) if values[id].range.magnitude() < 1e-6 => {
                let angle = angle.folded(f64::from(op == Unary::Cos));
                (Form::Wave(Unary::Sin, angle), angle.sampling_error())
            }
            (Unary::Sin | Unary::Cos, Some(angle)) => {
                let angle = angle.reduced();
                (Form::Wave(op, angle), angle.sampling_error())
            }
            _ => (Form::Unary(op, a), operand.rounding),
        };
        let size = values[id].range.magnitude();
        let slope = steepest(op, values[a].range, margin, size);
        let (earlier, out) = self.majorants.split_at_mut(id);
        self.composer.unary(op, &earlier[a], values[a].range, slope, &mut out[0]);
        let rough = propagated([slope, 0.0], [operand, operand]);
        Term { form, axes: operand.axes, rough, rounding: rounded(slope * margin, size, op.ulps()) }
    }

    #[inline(always)]
    fn binary(&mut self, op: Binary, a: NodeId, b: NodeId, values: &[Value]) -> Option<Term> {
        let (id, operands) = (self.terms.len(), [&self.terms[a], &self.terms[b]]);
        let (margins, ranges) = (operands.map(|term| term.rounding), [values[a].range, values[b].range]);
        let slopes = partial_slopes(op, ranges, margins)?;
        let affine = affine_result(op, operands);
        if affine.is_none() {
            let (earlier, out) = self.majorants.split_at_mut(id);
            let (a, b, out, order) = (&earlier[a], &earlier[b], &mut out[0], self.composer.order);
            match op {
                Binary::Mul => out.set_product(a, b, order),
                Binary::Div => out.complete_quotient(a, b, ranges[1].mignitude(), order),
                Binary::Pow => self.composer.power(a, ranges[0], b, out),
                _ => out.set_sum(a, b),
            }
        }
        let inherited = slopes[0] * margins[0] + slopes[1] * margins[1];
        Some(Term {
            form: affine.map_or(Form::Binary(op, a, b), Form::Affine),
            axes: operands[0].axes | operands[1].axes,
            rough: propagated(slopes, operands),
            rounding: rounded(inherited, values[id].range.magnitude(), op.ulps()),
        })
    }
}

#[inline(always)]
fn affine_result(op: Binary, [a, b]: [&Term; 2]) -> Option<Affine> {
    match (op, a.constant(), b.constant()) {
        (Binary::Add, ..) => Some(a.affine()?.plus(&b.affine()?)),
        (Binary::Sub, ..) => Some(a.affine()?.plus(&b.affine()?.negated())),
        (Binary::Mul, Some(factor), _) => Some(b.affine()?.times(factor)),
        (Binary::Mul, _, Some(factor)) => Some(a.affine()?.times(factor)),
        (Binary::Div, _, Some(divisor)) => Some(a.affine()?.over(divisor)),
        _ => None,
    }
}

/// The mean value theorem carries the operands' distances from their nodes over to the result.
#[inline(always)]
fn propagated(slopes: [f64; 2], [a, b]: [&Term; 2]) -> Lanes {
    let carried = |slope: f64, rough: f64| if rough == 0.0 { 0.0 } else { padded(slope * rough) };
    lanes(|axis| carried(slopes[0], a.rough[axis]) + carried(slopes[1], b.rough[axis]))
}
