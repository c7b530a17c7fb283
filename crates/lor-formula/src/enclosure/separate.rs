//! A formula as a sum of products of a function of position and a function of time.

use super::Cell;
use super::draft::Draft;
use super::range::Ranges;
use crate::tree::{Binary, Node, NodeId, Tree, Unary};
use crate::{Formula, Variable};

/// Past this many products, a part of the formula joins the rest.
const MOST_PRODUCTS: usize = 32;

/// An exponential is split only if neither factor can exceed e to this power.
const LARGEST_EXPONENT: f64 = 40.0;

/// A formula written as Σ g(x, y)·h(t) + rest(x, y, t).
#[derive(Clone, Debug)]
pub struct Separation {
    products: Vec<(Formula, Formula)>,
    rest: Option<Formula>,
}

impl Separation {
    /// The pairs (g, h).
    pub fn products(&self) -> &[(Formula, Formula)] {
        &self.products
    }

    /// The terms that do not separate, if there are any.
    pub fn rest(&self) -> Option<&Formula> {
        self.rest.as_ref()
    }
}

impl Formula {
    /// Separates position from time as far as sums, products, conditions and the addition theorems allow.
    /// The result equals the formula exactly; `cell` serves to avoid factors that are huge there.
    ///
    /// ```
    /// # use lor_formula::{Cell, Formula};
    /// let source = Formula::parse("exp(-t)*sin(x)*(y + t) + cos(x*t)")?;
    /// let parts = source.separate(&Cell::new().x(0.0, 1.0).y(0.0, 1.0).t(0.0, 1.0));
    /// assert_eq!(parts.products().len(), 2);
    /// assert_eq!(parts.rest().map(|rest| rest.eval(&[0.0, 0.0], 1.0)), Some(1.0));
    /// # Ok::<(), lor_formula::FormulaError>(())
    /// ```
    pub fn separate(&self, cell: &Cell) -> Separation {
        let tree = self.tree();
        let mut separator = Separator { draft: Draft::new(tree), tree, cell, sums: Vec::new() };
        for id in 0..tree.nodes().len() {
            let sum = separator.sum(id).filter(|sum| sum.products.len() <= MOST_PRODUCTS);
            separator.sums.push(sum.unwrap_or(Sum { products: Vec::new(), rest: Some(id) }));
        }
        let part = |id: NodeId| self.derived("a part", separator.draft.tree(id));
        let Sum { products, rest } = &separator.sums[tree.root()];
        Separation {
            products: products.iter().map(|&[g, h]| (part(g), part(h))).collect(),
            rest: rest.map(part),
        }
    }
}

/// A function of position and a function of time.
type Product = [NodeId; 2];

/// For a condition, a single product stands for the conjunction of its factors.
#[derive(Clone, Default)]
struct Sum {
    products: Vec<Product>,
    rest: Option<NodeId>,
}

impl Sum {
    fn of(product: Product) -> Self {
        Self { products: vec![product], rest: None }
    }

    fn single(&self) -> Option<Product> {
        if let (&[product], None) = (self.products.as_slice(), self.rest) { Some(product) } else { None }
    }
}

struct Separator<'a> {
    draft: Draft,
    tree: &'a Tree,
    cell: &'a Cell,
    sums: Vec<Sum>,
}

impl Separator<'_> {
    fn sum(&mut self, id: NodeId) -> Option<Sum> {
        let (variables, one) = (self.tree.variables(id), self.draft.one);
        if !variables.contains(Variable::T) {
            return Some(if self.draft.value(id) == Some(0.0) { Sum::default() } else { Sum::of([id, one]) });
        }
        if !variables.has_position() {
            return Some(Sum::of([one, id]));
        }
        match self.tree.nodes()[id] {
            Node::Unary(Unary::Neg, a) => Some(self.negated(a)),
            Node::Unary(op @ (Unary::PowInt(_) | Unary::Abs), a) => {
                Some(Sum::of(self.sums[a].single()?.map(|factor| self.draft.unary(op, factor))))
            }
            Node::Unary(op @ (Unary::Exp | Unary::Sin | Unary::Cos), a) => self.addition_theorem(op, a),
            Node::Binary(Binary::Add, a, b) => Some(self.plus(self.sums[a].clone(), self.sums[b].clone())),
            Node::Binary(Binary::Sub, a, b) => {
                let negated = self.negated(b);
                Some(self.plus(self.sums[a].clone(), negated))
            }
            Node::Binary(Binary::Mul, a, b) => self.times(a, b),
            Node::Binary(Binary::Div, a, b) => Some(self.scaled(a, Binary::Div, self.sums[b].single()?, b)),
            Node::Binary(Binary::And, a, b) => {
                let (a, b) = (self.sums[a].single()?, self.sums[b].single()?);
                Some(Sum::of([0, 1].map(|side| match (a[side], b[side]) {
                    (only, other) | (other, only) if other == one => only,
                    (a, b) => self.draft.binary(Binary::And, a, b),
                })))
            }
            Node::If(condition, a, b) => self.choice(condition, a, b),
            _ => None,
        }
    }

    /// Products that share a factor become one.
    fn plus(&mut self, mut sum: Sum, other: Sum) -> Sum {
        for [g, h] in other.products {
            match sum.products.iter_mut().find(|known| known[0] == g || known[1] == h) {
                Some(known) if known[1] == h => known[0] = self.draft.add(known[0], g),
                Some(known) => known[1] = self.draft.add(known[1], h),
                None => sum.products.push([g, h]),
            }
        }
        sum.rest = sum.rest.into_iter().chain(other.rest).reduce(|a, b| self.draft.add(a, b));
        sum
    }

    fn negated(&mut self, a: NodeId) -> Sum {
        let minus = self.draft.constant(-1.0);
        self.scaled(a, Binary::Mul, [minus, self.draft.one], minus)
    }

    /// Node `a` times or over `product`, which is a factor of or equal to node `whole`.
    fn scaled(&mut self, a: NodeId, op: Binary, product: Product, whole: NodeId) -> Sum {
        let (Sum { products, rest }, one) = (self.sums[a].clone(), self.draft.one);
        let is_number = product[1] == one && self.draft.value(product[0]).is_some();
        let scale = |[g, h]: Product| {
            // A function of time alone stays one.
            let by = if is_number && g == one { [one, product[0]] } else { product };
            [self.draft.binary(op, g, by[0]), self.draft.binary(op, h, by[1])]
        };
        let products = products.into_iter().map(scale).collect();
        Sum { products, rest: rest.map(|rest| self.draft.binary(op, rest, whole)) }
    }

    fn times(&mut self, a: NodeId, b: NodeId) -> Option<Sum> {
        let a_scales = self.sums[a].single().is_some() && self.draft.value(b).is_none();
        let (a, b) = if a_scales { (b, a) } else { (a, b) };
        if let Some(product) = self.sums[b].single() {
            return Some(self.scaled(a, Binary::Mul, product, b));
        }
        let (first, second) = (&self.sums[a], self.sums[b].clone());
        if first.rest.or(second.rest).is_some()
            || first.products.len() * second.products.len() > MOST_PRODUCTS
        {
            return None;
        }
        Some(second.products.into_iter().fold(Sum::default(), |sum, product| {
            let term = self.scaled(a, Binary::Mul, product, b);
            self.plus(sum, term)
        }))
    }

    /// The exponential, sine or cosine of g + h.
    fn addition_theorem(&mut self, op: Unary, a: NodeId) -> Option<Sum> {
        let (Sum { products, rest }, draft) = (&self.sums[a], &mut self.draft);
        let g = products.iter().find(|product| product[1] == draft.one)?[0];
        let h = products.iter().find(|product| product[0] == draft.one && product[1] != draft.one)?[1];
        if rest.is_some() || products.len() != 2 {
            return None;
        }
        if op == Unary::Exp {
            let modest = |id: NodeId| Ranges::plain(&draft.tree(id), self.cell).hi <= LARGEST_EXPONENT;
            return (modest(g) && modest(h)).then(|| Sum::of([g, h].map(|id| draft.unary(op, id))));
        }
        let [sin, cos] = [Unary::Sin, Unary::Cos].map(|op| [g, h].map(|id| draft.unary(op, id)));
        let products = match op {
            Unary::Sin => vec![[sin[0], cos[1]], [cos[0], sin[1]]],
            _ => vec![cos, [draft.unary(Unary::Neg, sin[0]), sin[1]]],
        };
        Some(Sum { products, rest: None })
    }

    /// The conditions go inside the factors, which may be undefined where they are not in use.
    fn choice(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> Option<Sum> {
        let ([place, time], one) = (self.sums[condition].single()?, self.draft.one);
        let mut sum = self.masked(a, [(place, true), (time, true)])?;
        // Either the condition on position fails, or it holds and the one on time fails.
        for (fails, mask) in [(place, [(place, false), (one, true)]), (time, [(place, true), (time, false)])]
        {
            if fails != one {
                let term = self.masked(b, mask)?;
                sum = self.plus(sum, term);
            }
        }
        Some(sum)
    }

    /// Node `a` where the conditions on position and time have the given truths, and 0 elsewhere.
    fn masked(&mut self, a: NodeId, mask: [(NodeId, bool); 2]) -> Option<Sum> {
        let (Sum { products, rest }, draft) = (&self.sums[a], &mut self.draft);
        let mut apply = |factor: NodeId, (condition, truth): (NodeId, bool)| match truth {
            _ if condition == draft.one => factor,
            true => draft.choice(condition, factor, draft.zero),
            false => draft.choice(condition, draft.zero, factor),
        };
        let products = products.iter().map(|&[g, h]| [apply(g, mask[0]), apply(h, mask[1])]).collect();
        rest.is_none().then_some(Sum { products, rest: None })
    }
}
