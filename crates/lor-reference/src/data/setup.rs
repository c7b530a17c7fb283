//! What is settled before the first step: the coarsest mesh, the times to stop at, and how errors propagate.

use lor_formula::Variable;
use lor_problem::{Domain, Equation, Field, Problem, Suprema};

use crate::bound::barrier::Barrier;
use crate::bound::propagator::{Body, Propagator};
use crate::data::boundary::End;
use crate::data::datum::Profile;
use crate::scheme::element::{Coefficients, Element};
use crate::scheme::mesh::{self, Cell, Lineage, MAX_CELLS};
use crate::{Error, Options};

/// No cell of the coarsest mesh is a smaller part of the interval than this, and no step of the run.
pub(crate) const THINNEST: [f64; 2] = [1e-24, 1e-60];
/// The logarithm of the most by which an error may grow during the run.
pub(crate) const MAX_GROWTH: f64 = 600.0;
/// The most nodes that follow switches. The rest of the cells are for refinement.
const MAX_SWITCHES: usize = 2560;
/// With scales between this and its reciprocal, no allowance for rounding underflows.
const LARGEST_SCALE: f64 = 1e50;
/// The fewest cells and the fewest steps on which a closure is sampled.
const CLOSURE_PIECES: [usize; 2] = [8, 32];

/// A time at which a step has to end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub(crate) time: f64,
    /// The first time from this one on at which the tolerance is to hold.
    pub(crate) output: f64,
}

pub(crate) struct Setup {
    pub(crate) equation: Equation,
    pub(crate) ends: [End; 2],
    pub(crate) end: f64,
    pub(crate) suprema: Suprema,
    pub(crate) cells: Vec<Cell>,
    pub(crate) stops: Vec<Stop>,
    /// Whether t = 0 is an output time.
    pub(crate) wants_start: bool,
    pub(crate) work_limit: u64,
    pub(crate) barrier: Barrier,
    pub(crate) propagator: Propagator,
}

impl Setup {
    pub(crate) fn new(problem: &Problem, options: &Options) -> Result<Self, Error> {
        let &Domain::Interval { left, right, symmetry, .. } = problem.domain() else {
            return Err(Error::Unsupported("a domain in the plane"));
        };
        let (equation, end) = (problem.equation(0).clone(), problem.end());
        let ends = [End::new(problem.condition(0), left)?, End::new(problem.condition(1), right)?];
        let exponent = f64::from(symmetry.exponent());
        check_scale("length of the interval", right - left)?;
        check_scale("final time", end)?;
        let nodes = nodes(&equation, [left, right], end);
        let cells = coarsest_mesh(&nodes, &mut Coefficients::new(&equation, exponent, [0.0; 2]))?;
        let body = Body::new(&cells, exponent);
        for cell in &cells {
            for (name, profile) in ["capacity", "diffusion"].into_iter().zip(cell.element.profiles()) {
                check_scale(name, profile.min).and(check_scale(name, profile.max))?;
            }
        }
        let barrier = Barrier::best(&equation, &ends, &body, &cells, end);
        if !(-barrier.decay * end <= MAX_GROWTH) {
            return Err(Error::Growth(-barrier.decay));
        }
        let is_sampled = fields(&equation).iter().any(|field| field.formula().is_none())
            || ends.iter().any(|end| end.is_sampled);
        Ok(Self {
            suprema: if is_sampled { Suprema::Sampled } else { Suprema::Verified },
            stops: stops(&equation, &ends, end, &options.times),
            wants_start: options.times.contains(&0.0),
            work_limit: options.work_limit,
            propagator: Propagator::new(body, &barrier),
            equation,
            ends,
            end,
            cells,
            barrier,
        })
    }

    /// The times after the start at which the tolerance is to hold.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = f64> {
        self.stops.iter().filter(|stop| stop.time == stop.output).map(|stop| stop.time)
    }

    pub(crate) fn is_output(&self, t: f64) -> bool {
        self.stops.get(self.stops.partition_point(|stop| stop.time < t)).is_some_and(|stop| stop.output == t)
    }
}

fn fields(equation: &Equation) -> [&Field; 6] {
    let velocity = &equation.velocity()[0];
    [
        equation.capacity(),
        equation.diffusion(),
        velocity,
        equation.reaction(),
        equation.source(),
        equation.initial(),
    ]
}

/// The ends of the brackets around the switches of `field`. A closure gets an even partition instead.
///
/// Switches only guide the mesh: where there are too many to list, the enclosures hold all the same.
fn switches(field: &Field, variable: Variable, place: [f64; 2], end: f64) -> Vec<f64> {
    let Some(formula) = field.formula() else {
        let in_time = variable == Variable::T;
        let ([from, to], pieces) =
            (if in_time { [0.0, end] } else { place }, CLOSURE_PIECES[usize::from(in_time)]);
        let wanted = !in_time || field.depends_on_time();
        return (1..pieces)
            .filter(|_| wanted)
            .map(|i| from + (to - from) * i as f64 / pieces as f64)
            .collect();
    };
    let cell = lor_formula::Cell::new().x(place[0], place[1]).t(0.0, end);
    let brackets = formula.switches(variable, &cell).unwrap_or_default();
    let mut points: Vec<f64> = brackets.iter().flat_map(|bracket| [bracket.lo(), bracket.hi()]).collect();
    points.dedup();
    points
}

fn nodes(equation: &Equation, [left, right]: [f64; 2], end: f64) -> Vec<f64> {
    let mut points = Vec::new();
    for (index, field) in fields(equation).into_iter().enumerate() {
        let is_source = index == 4;
        let found = switches(field, Variable::X, [left, right], if is_source { end } else { 0.0 });
        if points.len() + found.len() <= MAX_SWITCHES {
            points.extend(found);
            points.sort_by(f64::total_cmp);
            points.dedup();
        }
    }
    let gap = THINNEST[0] * (right - left);
    let (mut nodes, mut last) = (vec![left], left);
    for point in points.into_iter().filter(|&point| point > left) {
        last = point.max(last + gap);
        if last < right && right - last >= gap && nodes.last() != Some(&last) {
            nodes.push(last);
        }
    }
    nodes.push(right);
    nodes
}

fn stops(equation: &Equation, ends: &[End; 2], end: f64, outputs: &[f64]) -> Vec<Stop> {
    let mut times: Vec<(f64, bool)> = outputs.iter().chain([&end]).map(|&time| (time, true)).collect();
    let source = (equation.source(), [ends[0].x, ends[1].x]);
    for (field, place) in ends.iter().map(|end| (&end.data, [end.x; 2])).chain([source]) {
        times.extend(switches(field, Variable::T, place, end).into_iter().map(|time| (time, false)));
    }
    times.retain(|&(time, _)| time > THINNEST[1] * end && time <= end);
    times.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
    times.dedup_by_key(|(time, _)| *time);
    let mut output = end;
    let stop = |(time, is_output)| {
        output = if is_output { time } else { output };
        Stop { time, output }
    };
    let mut stops: Vec<Stop> = times.into_iter().map(stop).collect();
    stops.reverse();
    stops
}

/// A mesh on which the ranges of the coefficients are tight, and prove the hypotheses.
fn coarsest_mesh(nodes: &[f64], coefficients: &mut Coefficients) -> Result<Vec<Cell>, Error> {
    let root = |pair: &[f64]| Cell::new(coefficients.element([pair[0], pair[1]]), Lineage::ROOT);
    let mut cells: Vec<Cell> = nodes.windows(2).map(root).collect();
    loop {
        let largest = |profile: fn(&Element) -> &Profile| {
            cells.iter().map(|cell| profile(&cell.element).norm()).fold(0.0, f64::max)
        };
        let (velocity, reaction) =
            (largest(|element| &element.velocity), largest(|element| &element.reaction));
        let has_room = cells.len() < MAX_CELLS / 4;
        let is_coarse = |cell: &Cell| {
            let element = &cell.element;
            let scales = [element.capacity.min, element.diffusion.min, velocity, reaction];
            let is_loose = |(profile, scale): (&Profile, f64)| profile.remainder.space > 0.01 * scale;
            check(element).is_err() || has_room && element.profiles().into_iter().zip(scales).any(is_loose)
        };
        let half = |cell: &Cell, side| {
            Cell::new(coefficients.element(cell.halves()[side]), cell.lineage.half(side, 0))
        };
        if mesh::refine(&mut cells, is_coarse, half) == 0 {
            cells.iter().try_for_each(|cell| check(&cell.element))?;
            return Ok(cells);
        }
    }
}

fn check_scale(name: &'static str, value: f64) -> Result<(), Error> {
    if (1.0 / LARGEST_SCALE..=LARGEST_SCALE).contains(&value) {
        Ok(())
    } else {
        Err(Error::Scale { name, value, limit: LARGEST_SCALE })
    }
}

fn check(element: &Element) -> Result<(), Error> {
    let names = ["capacity", "diffusion", "velocity", "reaction"];
    for (index, (name, profile)) in names.into_iter().zip(element.profiles()).enumerate() {
        let fails = |property| Err(Error::Coefficient { name, property, x: element.place[0] + element.half });
        if !(profile.magnitude() + profile.norm() + profile.remainder.total()).is_finite() {
            return fails("finite");
        }
        if index < 2 && !(profile.min > 0.0) {
            return fails("positive");
        }
    }
    Ok(())
}
