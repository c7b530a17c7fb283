//! What a condition says about the nodes of the branch that it guards.
//!
//! `if(r < 1, exp(-1/(1 - r^2)), 0)` is bounded on a cell across r = 1 only because its first branch is never
//! used beyond.

use super::Interval;
use super::range::Value;
use crate::tree::{Binary, Node, NodeId, Unary};

const INFINITY: f64 = f64::INFINITY;

/// A sum with more terms than this counts as one term.
const MOST_TERMS: usize = 8;

/// For each node, an interval that holds it wherever `condition` has the given truth.
pub(super) fn limits(values: &[Value], condition: NodeId, truth: bool) -> Vec<Interval> {
    let mut limits = vec![Interval::new(-INFINITY, INFINITY); values.len()];
    let sums = Sum::of_each(values);
    let mut asserted = vec![false; values.len()];
    asserted[condition] = true;
    for id in (0..=condition).rev() {
        match values[id].node {
            Node::Binary(op, a, b) if asserted[id] && op == if truth { Binary::And } else { Binary::Or } => {
                (asserted[a], asserted[b]) = (true, true);
            }
            Node::Binary(Binary::Less | Binary::LessEqual, a, b) if asserted[id] => {
                let (low, high) = if truth { (a, b) } else { (b, a) };
                limits[low] = limits[low].within(-INFINITY, values[high].range.hi);
                limits[high] = limits[high].within(values[low].range.lo, INFINITY);
                let gap = sums[high].plus(&sums[low], -1.0);
                for (limit, sum) in limits.iter_mut().zip(&sums) {
                    if let Some(implied) = sum.given_non_negative(&gap) {
                        *limit = limit.within(implied.lo, implied.hi);
                    }
                }
            }
            Node::Unary(Unary::Neg, a) => limits[a] = limits[a].within(-limits[id].hi, -limits[id].lo),
            Node::Unary(op, a) => {
                let top = Interval::point(limits[id].hi);
                let size = match op {
                    Unary::Abs => top.magnitude(),
                    Unary::PowInt(2) => top.sqrt().hi,
                    Unary::Sqrt => top.powi(2).hi,
                    _ => continue,
                };
                limits[a] = limits[a].within(-size, size);
            }
            _ => {}
        }
    }
    limits
}

/// A number plus multiples of nodes, in the order of those.
#[derive(Clone)]
struct Sum {
    constant: Interval,
    terms: Vec<(NodeId, Interval)>,
}

impl Sum {
    fn number(value: f64) -> Self {
        Self { constant: value.into(), terms: Vec::new() }
    }

    fn of_each(values: &[Value]) -> Vec<Self> {
        let mut sums: Vec<Self> = Vec::with_capacity(values.len());
        for (id, value) in values.iter().enumerate() {
            let number =
                |id: NodeId| if let Node::Constant(value) = values[id].node { Some(value) } else { None };
            let sum = match value.node {
                Node::Constant(value) => Some(Self::number(value)),
                Node::Unary(Unary::Neg, a) => Some(Self::number(0.0).plus(&sums[a], -1.0)),
                Node::Binary(Binary::Add, a, b) => Some(sums[a].plus(&sums[b], 1.0)),
                Node::Binary(Binary::Sub, a, b) => Some(sums[a].plus(&sums[b], -1.0)),
                Node::Binary(Binary::Mul, a, b) => (number(a).zip(Some(b)).or(number(b).zip(Some(a))))
                    .map(|(factor, other)| Self::number(0.0).plus(&sums[other], factor)),
                _ => None,
            };
            let alone = || Self { constant: 0.0.into(), terms: vec![(id, 1.0.into())] };
            sums.push(sum.filter(|sum| sum.terms.len() <= MOST_TERMS).unwrap_or_else(alone));
        }
        sums
    }

    /// This sum plus `factor` times another.
    fn plus(&self, other: &Self, factor: f64) -> Self {
        let mut terms = self.terms.clone();
        for &(id, multiple) in &other.terms {
            match terms.binary_search_by_key(&id, |term| term.0) {
                Ok(index) => terms[index].1 = terms[index].1 + multiple * factor,
                Err(index) => terms.insert(index, (id, multiple * factor)),
            }
        }
        terms.retain(|term| term.1 != Interval::point(0.0));
        Self { constant: self.constant + other.constant * factor, terms }
    }

    /// The values where `gap` ≥ 0, if this sum is exactly a number plus a multiple of `gap`.
    fn given_non_negative(&self, gap: &Self) -> Option<Interval> {
        let ratio = self.terms.first()?.1.mid() / gap.terms.first()?.1.mid();
        let rest = self.plus(gap, -ratio);
        rest.terms.is_empty().then(|| rest.constant + Interval::new(0.0, INFINITY) * ratio)
    }
}
