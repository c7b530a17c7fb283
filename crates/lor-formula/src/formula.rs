//! The public face of a parsed formula.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::tree::{Node, Tree};
use crate::{FormulaError, Sampler, Variable, parse};

/// A function of `x`, `y` and `t`, parsed from text. Clones are cheap.
///
/// Numbers, parameters and parts without a variable stand for their nearest or computed doubles.
/// Where the function is undefined, its value is NaN or infinite.
#[derive(Clone)]
pub struct Formula(Arc<Parsed>);

struct Parsed {
    text: String,
    tree: Tree,
}

impl Formula {
    /// Parses a formula without parameters. The [crate's page](crate) gives the grammar.
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        Self::parse_with(text, |_| None)
    }

    /// Parses a formula, and asks `parameters` for the value of each name that is not
    /// [reserved](Self::is_parameter_name).
    ///
    /// ```
    /// # use lor_formula::Formula;
    /// let ramp = Formula::parse_with("min(t/T, 1)", |name| (name == "T").then_some(4.0))?;
    /// assert_eq!(ramp.eval(&[], 1.0), 0.25);
    /// # Ok::<(), lor_formula::FormulaError>(())
    /// ```
    pub fn parse_with(
        text: &str,
        mut parameters: impl FnMut(&str) -> Option<f64>,
    ) -> Result<Self, FormulaError> {
        let tree = parse::parse(text, &mut parameters)?;
        Ok(Self::from_tree(text.trim().into(), tree))
    }

    /// Whether a formula can refer to a parameter by this name: a letter or `_`, then letters, digits
    /// and `_`, but none of `x`, `y`, `t`, `e`, `pi`, `π`, `and` and `or`.
    pub fn is_parameter_name(name: &str) -> bool {
        parse::is_parameter_name(name)
    }

    /// The function that has this value everywhere.
    pub fn constant(value: f64) -> Self {
        Self::from_tree(format!("{value:?}"), Tree::new(&[Node::Constant(value)], 0))
    }

    /// The value, if the formula has no variable.
    pub fn as_constant(&self) -> Option<f64> {
        match self.tree().nodes() {
            [Node::Constant(value)] => Some(*value),
            _ => None,
        }
    }

    /// Whether the value may change with this variable.
    pub fn depends_on(&self, variable: Variable) -> bool {
        self.tree().variables(self.tree().root()).contains(variable)
    }

    /// The value at a point (`[x]` or `[x, y]`) and a time. A coordinate that the point lacks is NaN.
    pub fn eval(&self, point: &[f64], t: f64) -> f64 {
        self.tree().eval(point, t)
    }

    /// Prepares to evaluate at the same points for many times. `coordinates` has one slice for each axis.
    pub fn sampler(&self, coordinates: &[&[f64]]) -> Sampler {
        Sampler::new(self.tree(), coordinates)
    }

    /// The formula with this tree, which displays as `text`.
    pub(crate) fn from_tree(text: String, tree: Tree) -> Self {
        Self(Arc::new(Parsed { text, tree }))
    }

    pub(crate) fn tree(&self) -> &Tree {
        &self.0.tree
    }
}

impl FromStr for Formula {
    type Err = FormulaError;

    fn from_str(text: &str) -> Result<Self, FormulaError> {
        Self::parse(text)
    }
}

/// The text as it was written.
impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0.text)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Formula").field(&self.0.text).finish()
    }
}
