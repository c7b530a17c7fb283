//! The value of each operation at one point. `libm` gives the same digits on every platform.

use crate::tree::{Binary, Node, Tree, Unary, Variable};

/// Integer powers up to this size are products; their error grows with the exponent, unlike that of `pow`.
pub(crate) const LARGEST_PRODUCT: u32 = 8;

/// Trees up to this size are evaluated without allocating.
const SMALL_TREE: usize = 48;

impl Unary {
    #[inline(always)]
    pub(crate) fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::PowInt(exponent) if is_product(exponent) => product_power(a, exponent),
            Self::PowInt(exponent) => Binary::Pow.apply(a, exponent.into()),
            Self::Abs => a.abs(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => libm::exp(a),
            Self::Log => libm::log(a),
            Self::Sin => libm::sin(a),
            Self::Cos => libm::cos(a),
            Self::Tan => libm::tan(a),
            Self::Sinh => libm::sinh(a),
            Self::Cosh => libm::cosh(a),
            Self::Tanh => libm::tanh(a),
            Self::Atan => libm::atan(a),
            Self::Erf => libm::erf(a),
            Self::Erfc => libm::erfc(a),
        }
    }
}

impl Binary {
    #[inline(always)]
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        let if_defined = |value: f64| if a.is_nan() | b.is_nan() { f64::NAN } else { value };
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow => if_defined(libm::pow(a, b)),
            Self::Min => if_defined(if a < b { a } else { b }),
            Self::Max => if_defined(if a > b { a } else { b }),
            Self::Less => if_defined(if a < b { 1.0 } else { 0.0 }),
            Self::LessEqual => if_defined(if a <= b { 1.0 } else { 0.0 }),
            Self::And => choose(a, b, 0.0),
            Self::Or => choose(a, 1.0, b),
        }
    }
}

/// `a` where the condition holds, `b` where it fails and NaN where it is undefined.
#[inline(always)]
pub(crate) fn choose(condition: f64, a: f64, b: f64) -> f64 {
    let otherwise = if condition == 0.0 { b } else { condition };
    if condition == 1.0 { a } else { otherwise }
}

/// Whether [`product_power`] takes this exponent.
pub(crate) fn is_product(exponent: i32) -> bool {
    (1..=LARGEST_PRODUCT).contains(&exponent.unsigned_abs())
}

#[inline(always)]
pub(crate) fn product_power(base: f64, exponent: i32) -> f64 {
    let size = exponent.unsigned_abs();
    let square = base * base;
    let fourth = square * square;
    let factor = |bit: u32, power: f64| if size & bit == 0 { 1.0 } else { power };
    let product = factor(1, base) * factor(2, square) * factor(4, fourth) * factor(8, fourth * fourth);
    if exponent < 0 { 1.0 / product } else { product }
}

impl Node {
    /// The value of this node, given those of the earlier ones. A missing coordinate is NaN.
    #[inline(always)]
    pub(crate) fn eval(self, earlier: &[f64], point: &[f64], t: f64) -> f64 {
        match self {
            Self::Constant(value) => value,
            Self::Variable(Variable::T) => t,
            Self::Variable(axis) => point.get(axis as usize).copied().unwrap_or(f64::NAN),
            Self::Unary(op, a) => op.apply(earlier[a]),
            Self::Binary(op, a, b) => op.apply(earlier[a], earlier[b]),
            Self::If(condition, a, b) => choose(earlier[condition], earlier[a], earlier[b]),
        }
    }
}

impl Tree {
    pub(crate) fn eval(&self, point: &[f64], t: f64) -> f64 {
        let run = |values: &mut [f64]| {
            for (id, node) in self.nodes().iter().enumerate() {
                values[id] = node.eval(values, point, t);
            }
            values[self.root()]
        };
        match self.nodes() {
            [node] => node.eval(&[], point, t),
            nodes if nodes.len() <= SMALL_TREE => run(&mut [0.0; SMALL_TREE]),
            nodes => run(&mut vec![0.0; nodes.len()]),
        }
    }
}
