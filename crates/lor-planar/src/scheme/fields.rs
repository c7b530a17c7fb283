//! The flux τ and the divergence ρ that W asks for on each triangle.
//!
//! With ρ = m·w_t + b·∇W + c·W − f and τ = a·∇W, Galerkin's equations say (ρ, v) + (τ, ∇v) = ⟨inflow, v⟩.
//! The same polynomials give the residual of those equations and the input of the equilibration, so that
//! the two agree to rounding.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use lor_fem::triangle::{Jacobian, Polynomials};
use rayon::prelude::*;

use super::{Discretisation, Level, StepData};
use crate::bound::MOST_MODES;
use crate::data::Errors;
use crate::dense::{CHUNK, add_scaled, apply, norm, peak, series_peak, start_value, times};

/// Bounds on root mean squares over one triangle.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CellErrors {
    /// What τ misses in each mode.
    pub(crate) flux: [f64; MOST_MODES],
    /// What ρ misses in each mode, apart from the errors of the source.
    pub(crate) volume: [f64; MOST_MODES],
    /// The rounding of τ at any time.
    pub(crate) flux_rounding: f64,
    /// The rounding of ρ at any time.
    pub(crate) volume_rounding: f64,
    /// The jump δ of W at the start of the step.
    pub(crate) jump: f64,
    /// The rounding of δ.
    pub(crate) jump_rounding: f64,
}

/// Ordered as the equilibration takes them.
#[derive(Debug, Default)]
pub(crate) struct Fields {
    pub(crate) flux: Vec<f64>,
    pub(crate) divergence: Vec<f64>,
    pub(crate) inflow: Vec<f64>,
    pub(crate) errors: Vec<CellErrors>,
    /// For each edge of the boundary, the errors of its value or its inflow.
    pub(crate) edge_errors: Vec<Errors>,
    /// The coefficients of W on each triangle at the end of the step.
    pub(super) ends: Vec<f64>,
    tested: Vec<f64>,
}

/// W on one triangle, by mode and term, and working memory.
#[derive(Default)]
pub(crate) struct Local {
    pub(crate) value: Vec<f64>,
    pub(crate) gradient: [Vec<f64>; 2],
    rate: Vec<f64>,
    flux: [Vec<f64>; 2],
    /// The value at the first node in each mode. Taking it off keeps offsets out of the rounding.
    levels: [f64; MOST_MODES],
    nodal: Vec<f64>,
    expanded: Vec<f64>,
    work: [Vec<f64>; 2],
}

/// One step on one triangle.
struct Task<'a> {
    scheme: &'a Discretisation<'a>,
    data: &'a StepData,
    before: &'a Level,
    unknowns: &'a [f64],
    cell: usize,
    local: &'a mut Local,
    flux: &'a mut [f64],
    divergence: &'a mut [f64],
    /// Where to put W at the end and the errors, if they are wanted.
    measured: Option<(&'a mut [f64], &'a mut CellErrors)>,
}

impl Discretisation<'_> {
    /// Computes τ, ρ and the inflow and, if `measure`, also the errors and the end of the step.
    pub(super) fn evaluate(
        &self,
        data: &StepData,
        before: &Level,
        unknowns: &[f64],
        measure: bool,
        fields: &mut Fields,
    ) {
        let (cells, terms, length) =
            (self.materials.len(), self.tables.terms, self.tables.terms * self.tables.modes);
        fields.edge_errors = self.boundary.inflow(&self.space, &data.boundary, unknowns, &mut fields.inflow);
        fields.flux.resize(2 * cells * length, 0.0);
        fields.divergence.resize(cells * length, 0.0);
        fields.ends.resize(cells * terms, 0.0);
        fields.errors.resize(cells, CellErrors::default());
        let parts = (
            fields.flux.par_chunks_mut(2 * length),
            fields.divergence.par_chunks_mut(length),
            fields.ends.par_chunks_mut(terms),
            &mut fields.errors,
        );
        let arch = pulp::Arch::new();
        parts.into_par_iter().enumerate().with_min_len(CHUNK).for_each_init(
            Local::default,
            |local, (cell, (flux, divergence, end, errors))| {
                let measured = measure.then_some((end, errors));
                arch.dispatch(Task {
                    scheme: self,
                    data,
                    before,
                    unknowns,
                    cell,
                    local,
                    flux,
                    divergence,
                    measured,
                });
            },
        );
    }

    /// The residuals of Galerkin's equations, by mode and node.
    pub(super) fn residuals(&self, fields: &mut Fields) -> Vec<f64> {
        let (terms, modes, nodes) = (self.tables.terms, self.tables.modes, self.space.node_count());
        fields.tested.resize(fields.divergence.len(), 0.0);
        let size = CHUNK * modes * terms;
        let chunks = (
            fields.tested.par_chunks_mut(size),
            fields.flux.par_chunks(2 * size),
            fields.divergence.par_chunks(size),
        );
        chunks.into_par_iter().enumerate().for_each_init(
            <[Vec<f64>; 2]>::default,
            |[stacked, tested], (chunk, (out, flux, divergence))| {
                stacked.clear();
                for (cell, (flux, divergence)) in (chunk * CHUNK..)
                    .zip(flux.chunks(2 * modes * terms).zip(divergence.chunks(modes * terms)))
                {
                    let jacobian = Jacobian::new(self.mesh, cell);
                    let scale = -0.5 * jacobian.determinant();
                    let rows = jacobian.inverse().map(|row| row.map(|entry| scale * entry));
                    for (flux, divergence) in flux.chunks(2 * terms).zip(divergence.chunks(terms)) {
                        stacked.extend(divergence.iter().map(|value| scale * value));
                        for row in rows {
                            stacked.extend(
                                flux.iter().zip(&flux[terms..]).map(|(x, y)| row[0] * x + row[1] * y),
                            );
                        }
                    }
                }
                apply(self.tables.expansion.transpose(), stacked, tested);
                out.copy_from_slice(tested);
            },
        );
        let mut residuals = vec![0.0; modes * nodes];
        residuals.par_chunks_mut(nodes).enumerate().for_each(|(order, mode)| {
            for (cell, tested) in fields.tested.chunks(modes * terms).enumerate() {
                self.space
                    .cell_nodes(cell)
                    .iter()
                    .zip(&tested[order * terms..])
                    .for_each(|(&node, value)| mode[node] += value);
            }
        });
        self.boundary.add_loads(&self.space, &fields.inflow, &mut residuals);
        residuals
    }
}

impl pulp::WithSimd for Task<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(mut self, _: S) {
        let jacobian = Jacobian::new(self.scheme.mesh, self.cell);
        self.expand(&jacobian);
        for enrichment in self.scheme.corners.on(self.cell) {
            enrichment.add_to(&self.data.heights[enrichment.corner], self.local);
        }
        self.differentiate();
        let mut errors = CellErrors::default();
        self.multiply(&mut errors);
        if let Some((end, out)) = self.measured.take() {
            self.measure(&jacobian, end, &mut errors);
            *out = errors;
        }
    }
}

impl Task<'_> {
    #[inline(always)]
    fn expand(&mut self, jacobian: &Jacobian) {
        let Local { value, gradient, levels, nodal, expanded, .. } = &mut *self.local;
        let (space, terms) = (&self.scheme.space, self.scheme.tables.terms);
        let nodes = space.cell_nodes(self.cell);
        nodal.clear();
        for (mode, level) in self.unknowns.chunks(space.node_count()).zip(levels.iter_mut()) {
            *level = mode[nodes[0]];
            nodal.extend(nodes.iter().map(|&node| mode[node] - *level));
        }
        apply(self.scheme.tables.expansion.as_ref(), nodal, expanded);
        let inverse = jacobian.inverse();
        value.clear();
        gradient.iter_mut().for_each(Vec::clear);
        for (order, mode) in expanded.chunks(3 * terms).enumerate() {
            value.extend_from_slice(&mode[..terms]);
            value[order * terms] += levels[order];
            for (axis, gradient) in gradient.iter_mut().enumerate() {
                let slopes = mode[terms..].iter().zip(&mode[2 * terms..]);
                gradient.extend(
                    slopes.map(|(first, second)| inverse[0][axis] * first + inverse[1][axis] * second),
                );
            }
        }
    }

    #[inline(always)]
    fn differentiate(&mut self) {
        let (tables, scale) = (self.scheme.tables, 1.0 / self.data.length());
        let Local { value, rate, work: [change, _], .. } = &mut *self.local;
        change.clone_from(value);
        add_scaled(change, -1.0, &self.before.coefficients[self.cell * tables.terms..][..tables.terms]);
        rate.resize(value.len(), 0.0);
        let out = MatMut::from_column_major_slice_mut(rate, tables.terms, tables.modes);
        let change = MatRef::from_column_major_slice(change, tables.terms, tables.modes);
        matmul(out, Accum::Replace, change, tables.rate.transpose(), scale, Par::Seq);
    }

    #[inline(always)]
    fn multiply(&mut self, errors: &mut CellErrors) {
        let (tables, length) = (self.scheme.tables, self.divergence.len());
        let Local { value, gradient, rate, flux, work, .. } = &mut *self.local;
        let [capacity, diffusion, reaction, across, up] = &self.scheme.weights[self.cell];
        let measured = if self.measured.is_some() { tables.modes } else { 0 };
        let source = &self.data.source.coefficients[self.cell * length..];
        self.divergence.iter_mut().zip(source).for_each(|(out, source)| *out = -source);
        for (weights, factors) in
            [(capacity, &*rate), (reaction, value), (across, &gradient[0]), (up, &gradient[1])]
        {
            tables.on_triangle.add(weights, factors, self.divergence, &mut errors.volume[..measured], work);
        }
        for (axis, (flux, gradient)) in flux.iter_mut().zip(&*gradient).enumerate() {
            flux.clear();
            flux.resize(length, 0.0);
            tables.on_triangle.add(diffusion, gradient, flux, &mut errors.flux[..measured], work);
            for (out, mode) in
                self.flux.chunks_exact_mut(2 * tables.terms).zip(flux.chunks_exact(tables.terms))
            {
                out[axis * tables.terms..][..tables.terms].copy_from_slice(mode);
            }
        }
        for enrichment in self.scheme.corners.on(self.cell) {
            enrichment.carry(&self.data.heights[enrichment.corner], self.flux, self.divergence);
        }
    }

    #[inline(always)]
    fn measure(&mut self, jacobian: &Jacobian, end: &mut [f64], errors: &mut CellErrors) {
        let (tables, material) = (self.scheme.tables, &self.scheme.materials[self.cell]);
        let Local { value, gradient, rate, work: [jump, _], .. } = &mut *self.local;
        let terms = tables.terms;
        jump.clear();
        jump.extend(self.before.coefficients[self.cell * terms..][..terms].iter().map(|value| -value));
        end.fill(0.0);
        for (order, mode) in value.chunks_exact(terms).enumerate() {
            add_scaled(jump, start_value(order), mode);
            add_scaled(end, peak(order), mode);
        }
        errors.jump = norm(jump);

        let add_misfit = |error: f64, factors: &[f64], out: &mut [f64]| {
            if error != 0.0 {
                out.iter_mut()
                    .zip(factors.chunks(terms))
                    .for_each(|(out, mode)| *out += times(error, Polynomials::supremum(mode)));
            }
        };
        add_misfit(material.capacity.error, rate, &mut errors.volume);
        add_misfit(material.reaction.error, value, &mut errors.volume);
        for (gradient, velocity) in gradient.iter().zip(&material.velocity) {
            add_misfit(material.diffusion.error, gradient, &mut errors.flux);
            add_misfit(velocity.error, gradient, &mut errors.volume);
        }
        for enrichment in self.scheme.corners.on(self.cell) {
            let heights =
                (self.before.heights[enrichment.corner], self.data.heights[enrichment.corner].as_slice());
            enrichment.add_errors(material, heights, (&tables.rate, self.data.length()), errors);
        }
        self.allow_for_rounding(jacobian, errors);
    }

    #[inline(always)]
    fn allow_for_rounding(&self, jacobian: &Jacobian, errors: &mut CellErrors) {
        let (tables, material, local) = (self.scheme.tables, &self.scheme.materials[self.cell], &*self.local);
        let (terms, distortion) = (tables.terms, self.scheme.setting.distortion);
        let size = |modes: &[f64]| series_peak(modes.chunks_exact(terms).map(norm));
        let variation = series_peak(local.nodal.chunks_exact(terms).map(norm)) / (terms as f64).sqrt();
        let before = &self.before.coefficients[self.cell * terms..][..terms];
        // The level of a mode is added last, so it is rounded only a few times.
        let of_value = tables.unit() * (variation + norm(&before[1..]))
            + 4.0 * f64::EPSILON * (size(&local.value) + before[0].abs());
        let steepness = ((tables.degree + 2).pow(2) as f64) * norm(jacobian.inverse().as_flattened());
        let slope = size(&local.gradient[0]) + size(&local.gradient[1]);
        // A product with a coefficient that varies passes through two tables.
        let [capacity, diffusion, reaction, across, up] =
            material.all().map(|coefficient| coefficient.peak());
        let unit = distortion + 2.0 * tables.unit();
        let of_gradient = tables.unit() * steepness * variation + unit * slope;
        let of_rate = of_value * (tables.modes * tables.modes) as f64 / self.data.length()
            + (unit + self.data.distortion) * size(&local.rate);
        errors.flux_rounding = diffusion * of_gradient;
        errors.volume_rounding = capacity * of_rate
            + reaction * (of_value + unit * size(&local.value))
            + (across + up) * of_gradient
            + unit * size(self.divergence);
        errors.jump_rounding = of_value + distortion * errors.jump;
    }
}
