//! Samples of a stand-in on a tensor grid of Chebyshev points.

use super::affine::Affine;
use super::chebyshev::points;
use super::term::{Form, Terms};
use crate::enclosure::cell::Axes;
use crate::sampler::apply_to_each;
use crate::tree::{Binary, NodeId, Unary};

/// Working memory. A node that varies along one axis is sampled along that axis alone.
#[derive(Clone, Debug, Default)]
pub(super) struct Grid {
    counts: [usize; 3],
    /// The last node that reads each node, or 0 if none does.
    last_readers: Vec<NodeId>,
    samples: Vec<Vec<f64>>,
    spare: Vec<Vec<f64>>,
    operand: Vec<f64>,
    scratch: Vec<f64>,
}

impl Form {
    #[inline(always)]
    fn operands(&self) -> [Option<NodeId>; 2] {
        match *self {
            Self::Unary(_, a) => [Some(a), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
            _ => [None; 2],
        }
    }
}

impl Grid {
    /// The samples of `root`, with the index for `x` running fastest.
    #[inline(always)]
    pub(super) fn sample(&mut self, terms: &Terms, root: NodeId, degrees: [usize; 3]) -> &[f64] {
        self.counts = degrees.map(|degree| degree + 1);
        self.find_readers(terms, root);
        for id in 0..=root {
            if self.last_readers[id] == 0 {
                continue;
            }
            let mut out = self.spare.pop().unwrap_or_default();
            self.fill(terms, id, &mut out);
            self.samples[id] = out;
            for operand in terms.get(id).form.operands().into_iter().flatten() {
                if self.last_readers[operand] == id {
                    self.last_readers[operand] = 0;
                    self.spare.push(std::mem::take(&mut self.samples[operand]));
                }
            }
        }
        self.spare.push(std::mem::take(&mut self.samples[root]));
        &self.spare[self.spare.len() - 1]
    }

    #[inline(always)]
    fn find_readers(&mut self, terms: &Terms, root: NodeId) {
        if self.samples.len() <= root {
            self.samples.resize_with(root + 1, Vec::new);
        }
        self.last_readers.clear();
        self.last_readers.resize(root + 1, 0);
        self.last_readers[root] = NodeId::MAX;
        for id in (0..=root).rev() {
            if self.last_readers[id] != 0 {
                for operand in terms.get(id).form.operands().into_iter().flatten() {
                    self.last_readers[operand] = self.last_readers[operand].max(id);
                }
            }
        }
    }

    /// The number of samples along each axis of a node that varies along `axes`.
    #[inline(always)]
    fn shape(&self, axes: Axes) -> [usize; 3] {
        [0, 1, 2].map(|axis| if axes >> axis & 1 == 1 { self.counts[axis] } else { 1 })
    }

    #[inline(always)]
    fn fill(&mut self, terms: &Terms, id: NodeId, out: &mut Vec<f64>) {
        let term = terms.get(id);
        let shape = self.shape(term.axes);
        out.clear();
        self.operand.clear();
        match term.form {
            Form::Constant(value) => out.push(value),
            Form::Affine(affine) => sample_affine(&affine, shape, out),
            Form::Wave(op, angle) => {
                sample_affine(&angle, shape, &mut self.operand);
                apply(op, &self.operand, &mut self.scratch, out);
            }
            Form::Unary(op, a) => apply(op, &self.samples[a], &mut self.scratch, out),
            Form::Binary(op, a, b) => {
                spread(&self.samples[a], self.shape(terms.get(a).axes), shape, out);
                let mut second = &self.samples[b];
                if second.len() != out.len() {
                    spread(second, self.shape(terms.get(b).axes), shape, &mut self.operand);
                    second = &self.operand;
                }
                combine(op, out, second);
            }
        }
    }
}

#[inline(always)]
fn sample_affine(affine: &Affine, shape: [usize; 3], out: &mut Vec<f64>) {
    let [along_x, along_y, along_t, _] = affine.slopes;
    let (xs, ys, ts) = (points(shape[0] - 1), points(shape[1] - 1), points(shape[2] - 1));
    out.resize(xs.len() * ys.len() * ts.len(), 0.0);
    if let ([_], [_]) = (xs, ys) {
        return out.iter_mut().zip(ts).for_each(|(out, t)| *out = affine.head + (affine.tail + along_t * t));
    }
    let mut rows = out.chunks_exact_mut(xs.len());
    for t in ts {
        for (y, row) in ys.iter().zip(&mut rows) {
            let offset = affine.tail + along_t * t + along_y * y;
            row.iter_mut().zip(xs).for_each(|(out, x)| *out = affine.head + (offset + along_x * x));
        }
    }
}

/// Repeats samples along the axes that they lack.
#[inline(always)]
fn spread(samples: &[f64], from: [usize; 3], to: [usize; 3], out: &mut Vec<f64>) {
    if from == to {
        return out.extend_from_slice(samples);
    }
    if let [value] = *samples {
        return out.resize(to[0] * to[1] * to[2], value);
    }
    for k in 0..to[2] {
        for j in 0..to[1] {
            let row = &samples[from[0] * (j.min(from[1] - 1) + from[1] * k.min(from[2] - 1))..][..from[0]];
            if let [value] = *row { out.resize(out.len() + to[0], value) } else { out.extend_from_slice(row) }
        }
    }
}

#[inline(always)]
fn apply(op: Unary, values: &[f64], scratch: &mut Vec<f64>, out: &mut Vec<f64>) {
    match op {
        Unary::Neg => out.extend(values.iter().map(|value| -value)),
        Unary::PowInt(2) => out.extend(values.iter().map(|value| value * value)),
        _ => {
            scratch.resize(scratch.len().max(values.len()), 0.0);
            out.resize(values.len(), 0.0);
            apply_to_each(op, values, &mut scratch[..values.len()], out);
        }
    }
}

#[inline(always)]
fn combine(op: Binary, first: &mut [f64], second: &[f64]) {
    let pairs = first.iter_mut().zip(second);
    match op {
        Binary::Add => pairs.for_each(|(a, b)| *a += b),
        Binary::Sub => pairs.for_each(|(a, b)| *a -= b),
        Binary::Mul => pairs.for_each(|(a, b)| *a *= b),
        Binary::Div => pairs.for_each(|(a, b)| *a /= b),
        _ => pairs.for_each(|(a, b)| *a = op.apply(*a, *b)),
    }
}
