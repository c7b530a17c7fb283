//! Evaluation at many points.

#[cfg(test)]
mod accuracy;
mod compile;
mod elementary;
mod kernel;
mod program;
#[cfg(test)]
mod tests;

use std::fmt;

use compile::compile;
pub(crate) use kernel::apply_to_each;
use program::Program;
use pulp::Arch;

use crate::tree::{Node, NodeId, Tree, Variable};

/// How many values a sampler may keep to save work (32 MB), unless `FEWEST_CACHED` columns take more.
const CACHED_VALUES: usize = 1 << 22;
const FEWEST_CACHED: usize = 2;

/// A [`Formula`](crate::Formula) bound to a list of points, to be evaluated there for many times.
///
/// Parts that depend only on position are computed once, and parts that depend only on `t` once per call.
/// The rest runs in blocks that fit the cache, with the widest vector instructions that the processor has.
/// A value has the same bits whichever instructions, thread or range of points computes it.
///
/// Each operation is rounded on its own, as in [`Formula::eval`](crate::Formula::eval). The two differ only
/// through the vectorised functions: the relative error of `exp` and `log` is tested to be at most 2⁻⁵²
/// (two units in the last place), and that of `sin` and `cos` twice as much.
///
/// Besides the coordinates, a sampler keeps at most 32 MB or two values per point, whichever is more.
#[derive(Clone)]
pub struct Sampler {
    arch: Arch,
    points: usize,
    columns: Vec<Vec<f64>>,
    program: Program,
}

impl Sampler {
    pub(crate) fn new(tree: &Tree, coordinates: &[&[f64]]) -> Self {
        Self::with_limits(tree, coordinates, Arch::new(), CACHED_VALUES)
    }

    fn with_limits(tree: &Tree, coordinates: &[&[f64]], arch: Arch, cached_values: usize) -> Self {
        let points = coordinates.iter().map(|axis| axis.len()).min().unwrap_or(0);
        let (mut ids, mut columns) = (Vec::new(), Vec::new());
        for (id, node) in tree.nodes().iter().enumerate() {
            if let Node::Variable(axis @ (Variable::X | Variable::Y)) = *node
                && let Some(values) = coordinates.get(axis as usize)
            {
                ids.push(id);
                columns.push(values[..points].to_vec());
            }
        }
        let mut steady = steady_parts(tree);
        steady.truncate(FEWEST_CACHED.max(cached_values / points.max(1)));
        if !steady.is_empty() {
            let mut cached = vec![vec![0.0; points]; steady.len()];
            let mut outs: Vec<_> = cached.iter_mut().map(Vec::as_mut_slice).collect();
            compile(tree, &ids, &steady).run(arch, &columns, f64::NAN, 0, &mut outs);
            ids.append(&mut steady);
            columns.append(&mut cached);
        }
        let program = compile(tree, &ids, &[tree.root()]);
        program.drop_unread(&mut columns);
        Self { arch, points, columns, program }
    }

    /// Writes the value at each point into `out`.
    pub fn fill(&self, t: f64, out: &mut [f64]) {
        self.fill_from(t, 0, out);
    }

    /// Writes the values at the points from index `first` on, until `out` is full or the points end.
    pub fn fill_from(&self, t: f64, first: usize, out: &mut [f64]) {
        let count = out.len().min(self.points.saturating_sub(first));
        self.program.run(self.arch, &self.columns, t, first, &mut [&mut out[..count]]);
    }
}

impl fmt::Debug for Sampler {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Sampler").field("points", &self.points).finish_non_exhaustive()
    }
}

/// The largest subexpressions that depend on position but not on time, other than bare coordinates.
fn steady_parts(tree: &Tree) -> Vec<NodeId> {
    let moves = |id| tree.variables(id).contains(Variable::T);
    let mut is_outermost = vec![false; tree.nodes().len()];
    is_outermost[tree.root()] = true;
    for (_, node) in tree.nodes().iter().enumerate().filter(|&(id, _)| moves(id)) {
        node.operands().for_each(|operand| is_outermost[operand] = true);
    }
    let is_steady = |id| tree.variables(id).has_position() && !moves(id);
    let is_computed = |id: NodeId| !matches!(tree.nodes()[id], Node::Variable(_));
    (0..is_outermost.len()).filter(|&id| is_outermost[id] && is_steady(id) && is_computed(id)).collect()
}
