//! A list of passes over blocks of points, and running it.

use std::cell::RefCell;
use std::ops::Range;

use pulp::Arch;

use super::kernel::Pass;
use crate::tree::{Binary, Node, Unary};

/// The doubles in a cache line. Registers are whole lines, so that no vector straddles two.
const LINE: usize = 8;
/// The doubles in all registers together, unless that makes them shorter than `SHORTEST_BLOCK`.
const REGISTER_FILE: usize = 2048;
const SHORTEST_BLOCK: usize = 32;
const LONGEST_BLOCK: usize = 512;

thread_local! {
    /// The uniform values and registers of whichever program this thread runs.
    static SCRATCH: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// Where a block of values is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slot {
    Column(usize),
    Register(usize),
}

/// Plain numbers here and in [`Step`] are indices into the uniform values.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Repeat(usize),
    Unary { op: Option<Unary>, a: Slot, shift: usize },
    Binary(Binary, [Slot; 2]),
    If([Slot; 3]),
}

impl Operation {
    fn slots(&mut self) -> &mut [Slot] {
        match self {
            Self::Repeat(_) => &mut [],
            Self::Unary { a, .. } => std::slice::from_mut(a),
            Self::Binary(_, slots) => slots,
            Self::If(slots) => slots,
        }
    }
}

/// `operation * scale + offset`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) operation: Operation,
    pub(super) scale: usize,
    pub(super) offset: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Program {
    /// The values that are the same at all points, as nodes that refer to one another.
    uniforms: Vec<Node>,
    /// Each step with the register that it writes, which is none of those that it reads.
    steps: Vec<(Step, usize)>,
    outputs: Vec<Slot>,
    registers: usize,
}

impl Program {
    /// Assigns registers to steps whose slots refer to one another by number, and reuses them once read.
    pub(super) fn new(uniforms: Vec<Node>, steps: Vec<Option<Step>>, mut outputs: Vec<Slot>) -> Self {
        let mut assigned = vec![None; steps.len()];
        let (mut free, mut registers) = (Vec::new(), 0);
        // Going backwards, a result takes a register at its last use and frees it where it is made.
        let mut assign = |slots: &mut [Slot], assigned: &mut [Option<usize>], free: &mut Vec<usize>| {
            for slot in slots {
                if let Slot::Register(number) = slot {
                    *number = *assigned[*number].get_or_insert_with(|| {
                        free.pop().unwrap_or_else(|| {
                            registers += 1;
                            registers - 1
                        })
                    });
                }
            }
        };
        assign(&mut outputs, &mut assigned, &mut free);
        let mut placed = Vec::new();
        for (number, step) in steps.into_iter().enumerate().rev() {
            if let (Some(mut step), Some(register)) = (step, assigned[number]) {
                assign(step.operation.slots(), &mut assigned, &mut free);
                free.push(register);
                placed.push((step, register));
            }
        }
        placed.reverse();
        Self { uniforms, steps: placed, outputs, registers }
    }

    /// Empties the columns that this program never reads.
    pub(super) fn drop_unread(&self, columns: &mut [Vec<f64>]) {
        let mut is_read = vec![false; columns.len()];
        let operands = self.steps.iter().flat_map(|&(mut step, _)| step.operation.slots().to_vec());
        for slot in operands.chain(self.outputs.iter().copied()) {
            if let Slot::Column(column) = slot {
                is_read[column] = true;
            }
        }
        columns
            .iter_mut()
            .zip(is_read)
            .filter(|(_, is_read)| !is_read)
            .for_each(|(column, _)| *column = Vec::new());
    }

    /// Computes the outputs at the points from `first` on, as many as each of `outs` holds.
    pub(super) fn run(
        &self,
        arch: Arch,
        columns: &[Vec<f64>],
        t: f64,
        first: usize,
        outs: &mut [&mut [f64]],
    ) {
        let count = outs.first().map_or(0, |out| out.len());
        let stride = (REGISTER_FILE / self.registers.max(1)).clamp(SHORTEST_BLOCK, LONGEST_BLOCK);
        let stride = stride - stride % SHORTEST_BLOCK;
        SCRATCH.with_borrow_mut(|scratch| {
            let needed = self.uniforms.len() + LINE + (self.registers + 1) * stride;
            scratch.resize(scratch.len().max(needed), 0.0);
            let (uniforms, registers) = scratch.split_at_mut(self.uniforms.len());
            for (index, node) in self.uniforms.iter().enumerate() {
                uniforms[index] = node.eval(uniforms, &[], t);
            }
            let padding = registers.as_ptr().align_offset(LINE * size_of::<f64>()).min(LINE);
            for start in (0..count).step_by(stride) {
                let end = count.min(start + stride);
                let block = Block { arch, uniforms, columns, points: first + start..first + end, stride };
                self.run_block(&block, &mut registers[padding..], outs, start..end);
            }
        });
    }

    fn run_block(
        &self,
        block: &Block<'_>,
        registers: &mut [f64],
        outs: &mut [&mut [f64]],
        part: Range<usize>,
    ) {
        let (spare, registers) = registers.split_at_mut(block.stride);
        // With one output, the last step writes it in place.
        let direct = self.steps.split_last().filter(|_| outs.len() == 1);
        for &(step, register) in direct.map_or(&self.steps[..], |(_, earlier)| earlier) {
            let (below, rest) = registers.split_at_mut(register * block.stride);
            let (out, above) = rest.split_at_mut(block.stride);
            block.execute(step, below, above, spare, &mut out[..part.len()]);
        }
        match direct {
            Some((&(last, _), _)) => block.execute(last, registers, &[], spare, &mut outs[0][part]),
            None => {
                for (out, &slot) in outs.iter_mut().zip(&self.outputs) {
                    out[part.clone()].copy_from_slice(block.read(slot, registers, &[]));
                }
            }
        }
    }
}

/// What the steps read for one block of points.
struct Block<'a> {
    arch: Arch,
    uniforms: &'a [f64],
    columns: &'a [Vec<f64>],
    points: Range<usize>,
    /// The length of a register.
    stride: usize,
}

impl Block<'_> {
    /// `below` and `above` are the registers on either side of the one being written.
    fn read<'a>(&'a self, slot: Slot, below: &'a [f64], above: &'a [f64]) -> &'a [f64] {
        match slot {
            Slot::Column(column) => &self.columns[column][self.points.clone()],
            Slot::Register(register) => {
                let start = register * self.stride;
                let rest = match start.checked_sub(below.len() + self.stride) {
                    Some(start) => &above[start..],
                    None => &below[start..],
                };
                &rest[..self.points.len()]
            }
        }
    }

    fn execute(&self, step: Step, below: &[f64], above: &[f64], spare: &mut [f64], out: &mut [f64]) {
        let pass =
            Pass { arch: self.arch, scale: self.uniforms[step.scale], offset: self.uniforms[step.offset] };
        let read = |slot| self.read(slot, below, above);
        match step.operation {
            Operation::Repeat(value) => out.fill(pass.finish(self.uniforms[value])),
            Operation::Unary { op, a, shift } => {
                pass.unary(op, read(a), self.uniforms[shift], &mut spare[..out.len()], out)
            }
            Operation::Binary(op, operands) => pass.binary(op, operands.map(read), out),
            Operation::If(operands) => pass.branch(operands.map(read), out),
        }
    }
}
