//! The norms of the residuals of one step, and of the error at the start.

use std::f64::consts::PI;

use lor_estimate::Mismatch;
use lor_fem::triangle::{Jacobian, Polynomials};

use super::{Kernel, MOST_MODES, Terms, Window};
use crate::data::{Errors, Material};
use crate::dense::{largest, norm, peak, series_peak, times};
use crate::scheme::{Discretisation, Fields, StepData};
use crate::setting::diameter;

/// Norms of one Legendre mode of the residuals, or their largest norms during the step.
#[derive(Clone, Copy, Debug, Default)]
struct Norms {
    /// ‖F/√a‖, and the L⁴ norm of F/(√a·m^¼).
    flux: [f64; 2],
    /// ‖r‖₁ and ‖r/√m‖.
    volume: [f64; 2],
    /// ‖β‖ on the boundary without a value.
    outflow: f64,
    /// max |u − W| on the boundary with a value.
    value: f64,
}

/// While they are summed, the norms are raised to their powers.
impl Norms {
    /// Adds F by the roots of its mean square and mean fourth power, and returns what that adds to ‖F/√a‖².
    fn add_flux(&mut self, area: f64, material: &Material, means: [f64; 2]) -> f64 {
        let [second, fourth] = means.map(|mean| mean * mean / material.diffusion.lo);
        let second = area * second;
        self.flux[0] += second;
        self.flux[1] += area * fourth * fourth / material.capacity.lo;
        second
    }

    /// Adds r by its root mean square, and returns what that adds to ‖r/√m‖².
    fn add_volume(&mut self, area: f64, material: &Material, mean: f64) -> f64 {
        let second = area * mean * mean / material.capacity.lo;
        self.volume[0] += area * mean;
        self.volume[1] += second;
        second
    }

    /// Adds the error on an entry of the boundary, and returns what that adds to the square of its norm.
    fn add_edge(&mut self, scheme: &Discretisation<'_>, entry: usize, error: f64) -> f64 {
        let edge = scheme.mesh.boundary()[entry];
        if scheme.boundary.has_value(entry) {
            self.value = largest([self.value, error]);
            return error * error;
        }
        let square = Jacobian::new(scheme.mesh, edge.triangle).length(edge.side) * error * error;
        self.outflow += square;
        square
    }

    fn finished(self) -> Self {
        let root = |power: f64| largest([power]).sqrt();
        Self {
            flux: [root(self.flux[0]), root(self.flux[1]).sqrt()],
            volume: [largest([self.volume[0]]), root(self.volume[1])],
            outflow: root(self.outflow),
            value: self.value,
        }
    }

    /// The effect of all but the value, at any time of the step.
    fn effect(&self, window: &Window<'_>) -> f64 {
        window.flux(0, self.flux) + window.volume(0, self.volume) + window.outflow(self.outflow)
    }
}

/// All that later times need to know of a step.
#[derive(Clone, Debug)]
pub(crate) struct Residuals {
    pub(crate) times: [f64; 2],
    modes: usize,
    /// What a finer mesh reduces, by mode. Whatever is no polynomial in time counts as mode 0.
    space: [Norms; MOST_MODES],
    /// What the data add that shorter steps reduce.
    time: Norms,
    rounding: Norms,
    /// ‖√m·δ‖, and its rounding.
    jump: [f64; 2],
}

/// The squares of the spatial norms on each triangle and edge.
pub(crate) struct Squares {
    /// Of F and r, by triangle and mode.
    cells: Vec<[f64; 2]>,
    edges: Vec<f64>,
}

impl Residuals {
    /// Those that are known before the step is taken.
    pub(crate) fn of_data(scheme: &Discretisation<'_>, data: &StepData) -> Self {
        let [mut time, mut rounding] = [Norms::default(); 2];
        for (cell, (material, errors)) in scheme.materials.iter().zip(&data.source.errors).enumerate() {
            let area = scheme.mesh.area(cell);
            time.add_volume(area, material, errors.time);
            rounding.add_volume(area, material, errors.rounding);
        }
        for (entry, errors) in data.boundary.errors.iter().enumerate() {
            let errors = errors.scaled(scheme.boundary.factor(entry));
            time.add_edge(scheme, entry, errors.time);
            rounding.add_edge(scheme, entry, errors.rounding);
        }
        let (modes, space) = (scheme.tables.modes, Default::default());
        Self {
            times: data.times,
            modes,
            space,
            time: time.finished(),
            rounding: rounding.finished(),
            jump: [0.0; 2],
        }
    }

    /// Adds the jump of a step that has been taken.
    pub(crate) fn add_jump(&mut self, scheme: &Discretisation<'_>, fields: &Fields) {
        let mut squares = [0.0; 2];
        for (cell, (material, errors)) in scheme.materials.iter().zip(&fields.errors).enumerate() {
            let weight = scheme.mesh.area(cell) * material.capacity.hi;
            squares = [
                squares[0] + weight * errors.jump.powi(2),
                squares[1] + weight * errors.jump_rounding.powi(2),
            ];
        }
        self.jump = squares.map(|square| largest([square]).sqrt());
    }

    /// Adds everything else.
    pub(crate) fn add_space(
        &mut self,
        scheme: &Discretisation<'_>,
        data: &StepData,
        fields: &Fields,
        mismatch: &Mismatch,
    ) -> Squares {
        let (degree, mut rounding) = (scheme.tables.degree, Norms::default());
        // A magnitude of at most n times the root mean square makes the fourth mean at most √n times it.
        let [low, high] = [degree + 1, scheme.tables.shapes.triangle.degree.max(2 * degree)]
            .map(|degree| (Polynomials::count(degree) as f64).sqrt());
        let mut cells = Vec::with_capacity(scheme.materials.len() * self.modes);
        for (cell, (material, errors)) in scheme.materials.iter().zip(&fields.errors).enumerate() {
            let (area, source) = (scheme.mesh.area(cell), data.source.errors[cell]);
            for (order, norms) in self.space[..self.modes].iter_mut().enumerate() {
                let (own, missed) = (mismatch.norm(cell, order), errors.flux[order]);
                let (mut flux, mut volume) =
                    ([own + missed, low * own + high * missed], errors.volume[order]);
                if order == 0 {
                    let ripple = ripple_as_flux(scheme, cell, source);
                    (flux, volume) = ([flux[0] + ripple[0], flux[1] + ripple[1]], volume + source.space);
                }
                cells.push([norms.add_flux(area, material, flux), norms.add_volume(area, material, volume)]);
            }
            let defect = series_peak((0..self.modes).map(|order| mismatch.defect(cell, order)));
            rounding.add_flux(area, material, [errors.flux_rounding, high * errors.flux_rounding]);
            rounding.add_volume(area, material, errors.volume_rounding + defect + source.rounding);
        }
        let length = self.modes * (degree + 1);
        let edge = |(entry, errors): (usize, &Errors)| {
            let size =
                peak(self.modes) * self.modes as f64 * norm(&fields.inflow[entry * length..][..length]);
            rounding.add_edge(scheme, entry, errors.rounding + scheme.setting.distortion * size);
            self.space[0].add_edge(scheme, entry, errors.space)
        };
        let edges = fields.edge_errors.iter().enumerate().map(edge).collect();
        (self.space, self.rounding) = (self.space.map(Norms::finished), rounding.finished());
        Squares { cells, edges }
    }

    /// The effects at `time` that shorter steps reduce: those that add up over the steps, and that of the
    /// boundary value, which does not. Whatever drowns in rounding is left out.
    pub(crate) fn time_effects(&self, kernel: &Kernel, time: f64) -> [f64; 2] {
        let window = kernel.window(self.times, self.modes, time);
        let above = |effect: f64, noise: f64| if effect < noise { 0.0 } else { effect };
        let jump = window.jump(above(self.jump[0], 8.0 * self.jump[1]));
        let amplification = kernel.boundary_value(self.times[0], time, kernel.resolvent(time));
        let value = above(self.time.value, self.rounding.value) * amplification[0].min(amplification[1]);
        [jump + above(self.time.effect(&window), self.rounding.effect(&window)), value]
    }

    /// Adds the effects at `time`, except those of the boundary values.
    pub(super) fn add_effects(&self, kernel: &Kernel, time: f64, terms: &mut Terms) {
        let window = kernel.window(self.times, self.modes, time);
        for (order, norms) in self.space[..self.modes].iter().enumerate() {
            terms.flux += window.flux(order, norms.flux);
            terms.volume += window.volume(order, norms.volume);
        }
        terms.outflow += window.outflow(self.space[0].outflow);
        terms.time += self.time.effect(&window) + window.jump(self.jump[0]);
        terms.rounding += self.rounding.effect(&window) + window.jump(self.jump[1]);
    }

    /// The errors of the boundary values that are due to the mesh, the step and rounding.
    pub(super) fn value_errors(&self) -> [f64; 3] {
        [self.space[0].value, self.time.value, self.rounding.value]
    }

    /// Adds to `shares` each triangle's part of the effects at `time`, and raises `value_shares` to its part
    /// of the error in the boundary values.
    pub(crate) fn share(
        &self,
        scheme: &Discretisation<'_>,
        (kernel, time): (&Kernel, f64),
        squares: &Squares,
        [shares, value_shares]: [&mut [f64]; 2],
    ) {
        let window = kernel.window(self.times, self.modes, time);
        let effects = |(order, norms): (usize, &Norms)| {
            [
                (window.flux(order, norms.flux), norms.flux[0]),
                (window.volume(order, norms.volume), norms.volume[1]),
            ]
        };
        let effects: Vec<_> = self.space[..self.modes].iter().enumerate().map(effects).collect();
        for (share, squares) in shares.iter_mut().zip(squares.cells.chunks(self.modes)) {
            let parts = squares.as_flattened().iter().zip(effects.as_flattened());
            *share +=
                parts.map(|(&square, &(effect, norm))| part_of(effect, square, norm * norm)).sum::<f64>();
        }
        let Norms { outflow, value, .. } = self.space[0];
        let amplified = value
            * kernel
                .boundary_value(self.times[0], time, kernel.resolvent(time))
                .into_iter()
                .fold(f64::INFINITY, f64::min);
        let given: f64 = squares
            .edges
            .iter()
            .enumerate()
            .filter(|(entry, _)| scheme.boundary.has_value(*entry))
            .map(|(_, square)| square)
            .sum();
        for (entry, (edge, &square)) in scheme.mesh.boundary().iter().zip(&squares.edges).enumerate() {
            if scheme.boundary.has_value(entry) {
                value_shares[edge.triangle] =
                    value_shares[edge.triangle].max(part_of(amplified, square, given));
            } else {
                shares[edge.triangle] += part_of(window.outflow(outflow), square, outflow * outflow);
            }
        }
    }
}

/// The share of an effect that goes with a part of a sum. Of an infinite sum only infinite parts have one.
fn part_of(effect: f64, part: f64, sum: f64) -> f64 {
    match (sum.is_finite(), part.is_finite()) {
        (true, _) if part > 0.0 => effect * (part / sum),
        (false, false) => f64::INFINITY,
        _ => 0.0,
    }
}

/// A function of zero mean acts like a flux, by Poincaré's inequality on a convex set. The first number
/// stands for its root mean square and the second, from the inequality in L¹, for any higher mean.
fn ripple_as_flux(scheme: &Discretisation<'_>, cell: usize, errors: Errors) -> [f64; 2] {
    if errors.ripple[1] == 0.0 {
        return [0.0; 2];
    }
    let size = diameter(scheme.mesh, cell);
    [size / PI * errors.ripple[0], 0.5 * size * errors.ripple[1]]
}

/// The error e of the first level.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    /// On each triangle, the parts of ‖m·e‖₁, ‖√m·e‖² and, for a ripple m·e = div F, ‖F/√a‖².
    parts: Vec<[f64; 3]>,
    sums: [f64; 3],
    rounding: f64,
}

impl Start {
    pub(crate) fn new(scheme: &Discretisation<'_>, errors: &[Errors]) -> Self {
        let mut rounding = 0.0;
        let part = |(cell, (material, errors)): (usize, (&Material, &Errors))| {
            let (area, capacity) = (scheme.mesh.area(cell), material.capacity.hi);
            rounding += area * capacity * errors.rounding.powi(2);
            // m·e has no mean only if m is constant.
            let (plain, flux) = match material.capacity.lo == capacity {
                true => (errors.space + errors.time, capacity * ripple_as_flux(scheme, cell, *errors)[0]),
                false => (errors.space + errors.time + errors.ripple[0], 0.0),
            };
            [
                area * capacity * plain,
                area * capacity * plain * plain,
                area * flux * flux / material.diffusion.lo,
            ]
        };
        let parts: Vec<_> = scheme.materials.iter().zip(errors).enumerate().map(part).collect();
        let sums = [0, 1, 2].map(|i| largest([parts.iter().map(|part| part[i]).sum()]));
        Self { parts, sums, rounding: largest([rounding]).sqrt() }
    }

    /// The effects at `time` of the plain error, the ripple and rounding.
    pub(super) fn effects(&self, kernel: &Kernel, time: f64) -> [f64; 3] {
        let [peak, value, gradient] = kernel.initial(time);
        [
            times(peak, self.sums[0]).min(times(value, self.sums[1].sqrt())),
            times(gradient, self.sums[2].sqrt()),
            times(value, self.rounding),
        ]
    }

    /// Each triangle's part of the effect at `time`.
    pub(crate) fn shares(&self, kernel: &Kernel, time: f64) -> Vec<f64> {
        let [plain, ripple, _] = self.effects(kernel, time);
        self.parts
            .iter()
            .map(|part| part_of(plain, part[1], self.sums[1]) + part_of(ripple, part[2], self.sums[2]))
            .collect()
    }
}
