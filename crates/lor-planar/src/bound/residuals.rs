//! The norms of the residuals of one step.

use lor_estimate::Mismatch;
use lor_fem::triangle::{Jacobian, Polynomials};

use super::{Kernel, MOST_MODES, Terms, Window};
use crate::data::{Errors, Material};
use crate::dense::{largest, norm, peak, series_peak};
use crate::scheme::{Discretisation, Fields, StepData};
use crate::setting::diameter;

/// Norms of one Legendre mode of the residuals, or their largest norms during the step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Norms {
    /// ‖F/√a‖, and the L⁴ norm of F/(√a·m^¼).
    pub(super) flux: [f64; 2],
    /// ‖r‖₁ and ‖r/√m‖.
    pub(super) volume: [f64; 2],
    /// ‖β‖ on the boundary without a value.
    pub(super) outflow: f64,
    /// max |u − W| on the boundary with a value.
    pub(super) value: f64,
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
    pub(super) modes: usize,
    /// What a finer mesh reduces, by mode. Whatever is no polynomial in time counts as mode 0.
    pub(super) space: [Norms; MOST_MODES],
    /// For the ripple ρ of the source, ‖ρ/√m‖ and ‖F/√a‖ of a flux with the same effect.
    pub(super) ripple: [f64; 2],
    /// What the data add that shorter steps reduce.
    time: Norms,
    rounding: Norms,
    /// ‖√m·δ‖, and its rounding.
    jump: [f64; 2],
}

/// The squares of the spatial norms on each triangle and edge.
pub(crate) struct Squares {
    /// Of F and r, by triangle and mode.
    pub(super) cells: Vec<[f64; 2]>,
    pub(super) ripples: Vec<f64>,
    pub(super) edges: Vec<f64>,
}

impl Residuals {
    /// Those that are known before the step is taken.
    pub(crate) fn of_data(scheme: &Discretisation<'_>, data: &StepData) -> Self {
        let [mut time, mut rounding, mut given] = [Norms::default(); 3];
        for (cell, (material, errors)) in scheme.materials.iter().zip(&data.source.errors).enumerate() {
            let area = scheme.mesh.area(cell);
            time.add_volume(area, material, errors.time);
            rounding.add_volume(area, material, errors.rounding);
        }
        for (entry, errors) in data.boundary.errors.iter().enumerate() {
            let errors = errors.scaled(scheme.boundary.factor(entry));
            given.add_edge(scheme, entry, errors.space);
            time.add_edge(scheme, entry, errors.time);
            rounding.add_edge(scheme, entry, errors.rounding);
        }
        let (modes, mut space) = (scheme.tables.modes, [Norms::default(); MOST_MODES]);
        space[0].value = given.value;
        Self {
            times: data.times,
            modes,
            space,
            time: time.finished(),
            rounding: rounding.finished(),
            ripple: [0.0; 2],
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
        let has_corners = scheme.corners.vertices().next().is_some();
        let highest = if has_corners {
            degree + crate::corner::EXTRA_DEGREES
        } else {
            scheme.tables.shapes.triangle.degree
        };
        let [low, high] =
            [degree + 1, highest.max(2 * degree)].map(|degree| (Polynomials::count(degree) as f64).sqrt());
        let mut ripples = Vec::with_capacity(scheme.materials.len());
        let mut cells = Vec::with_capacity(scheme.materials.len() * self.modes);
        for (cell, (material, errors)) in scheme.materials.iter().zip(&fields.errors).enumerate() {
            let (area, source) = (scheme.mesh.area(cell), data.source.errors[cell]);
            for (order, norms) in self.space[..self.modes].iter_mut().enumerate() {
                let (own, missed) = (mismatch.norm(cell, order), errors.flux[order]);
                let flux = [own + missed, low * own + high * missed];
                let volume = errors.volume[order] + if order == 0 { source.space } else { 0.0 };
                cells.push([norms.add_flux(area, material, flux), norms.add_volume(area, material, volume)]);
            }
            self.ripple[0] += area * source.ripple[0].powi(2) / material.capacity.lo;
            ripples.push(ripple_as_flux(scheme, cell, source));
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
        self.ripple = [self.ripple[0], ripples.iter().sum()].map(|square| largest([square]).sqrt());
        Squares { cells, ripples, edges }
    }

    /// The effects at `time` that shorter steps reduce: those that add up over the steps, and that of the
    /// boundary value, which does not. Whatever drowns in rounding, or in the error that the mesh leaves in the
    /// value, is left out.
    pub(crate) fn time_effects(&self, kernel: &Kernel, time: f64) -> [f64; 2] {
        let window = kernel.window(self.times, self.modes, time);
        let above = |effect: f64, noise: f64| if effect < noise { 0.0 } else { effect };
        let jump = window.jump(above(self.jump[0], 8.0 * self.jump[1]));
        let amplification = kernel.boundary_value(self.times[0], time, kernel.resolvent(time));
        let value = above(self.time.value, self.rounding.value + 0.1 * self.space[0].value)
            * amplification[0].min(amplification[1]);
        [jump + above(self.time.effect(&window), self.rounding.effect(&window)), value]
    }

    /// Adds the effects at `time`, except those of the boundary values.
    pub(super) fn add_effects(&self, kernel: &Kernel, time: f64, terms: &mut Terms) {
        let window = kernel.window(self.times, self.modes, time);
        for (order, norms) in self.space[..self.modes].iter().enumerate() {
            terms.flux += window.flux(order, norms.flux);
            terms.volume += window.volume(order, norms.volume);
        }
        terms.volume += window.ripple(self.ripple);
        terms.outflow += window.outflow(self.space[0].outflow);
        terms.time += self.time.effect(&window) + window.jump(self.jump[0]);
        terms.rounding += self.rounding.effect(&window) + window.jump(self.jump[1]);
    }

    /// The errors of the boundary values that are due to the mesh, the step and rounding.
    pub(super) fn value_errors(&self) -> [f64; 3] {
        [self.space[0].value, self.time.value, self.rounding.value]
    }
}

/// What the flux that stands for a ripple adds to ‖F/√a‖².
pub(super) fn ripple_as_flux(scheme: &Discretisation<'_>, cell: usize, errors: Errors) -> f64 {
    if errors.ripple[1] == 0.0 {
        return 0.0;
    }
    let flux = diameter(scheme.mesh, cell) * errors.ripple[1];
    scheme.mesh.area(cell) * flux * flux / scheme.materials[cell].diffusion.lo
}
