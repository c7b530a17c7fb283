//! Data that move: the source on the triangles, and the boundary data on the edges.

use lor_formula::Cell;
use lor_problem::Field;
use rayon::prelude::*;

use super::{Approximation, Errors, Reader, Shape, Shapes, Site, Span, mark_rough};
use crate::dense::{CHUNK, add_scaled, times};

/// The norms of a factor lose this much when their squares underflow, and the other factor may be huge.
const SQUARES_UNDERFLOW: f64 = 1e-150;

/// A datum as Σ g(x, y)·h(t) + rest, so that each g is enclosed once per mesh and each h once per step.
#[derive(Debug, Default)]
pub(crate) struct Signal {
    products: Vec<[Field; 2]>,
    rest: Option<Field>,
}

impl Signal {
    /// Each g with its h.
    pub(crate) fn products(&self) -> &[[Field; 2]] {
        &self.products
    }

    /// `whole` holds the domain and the run.
    pub(crate) fn new(field: &Field, whole: &Cell) -> Self {
        if field.as_constant() == Some(0.0) {
            return Self::default();
        }
        match field.formula().filter(|_| field.depends_on_time()).map(|formula| formula.separate(whole)) {
            Some(parts) => Self {
                products: parts
                    .products()
                    .iter()
                    .map(|(g, h)| [g.clone().into(), h.clone().into()])
                    .collect(),
                rest: parts.rest().cloned().map(Field::from),
            },
            None if field.depends_on_time() => Self { products: Vec::new(), rest: Some(field.clone()) },
            None => Self { products: vec![[field.clone(), 1.0.into()]], rest: None },
        }
    }
}

/// A signal on each of some sites of one shape.
pub(crate) struct Forcing<'a> {
    shapes: &'a Shapes,
    shape: &'a Shape,
    signals: &'a [Signal],
    places: Vec<Place>,
}

struct Place {
    site: Site,
    signal: usize,
    /// Each g.
    factors: Vec<Approximation>,
}

/// A [`Forcing`] during one step.
pub(crate) struct Sample {
    /// By site, mode and term.
    pub(crate) coefficients: Vec<f64>,
    pub(crate) errors: Vec<Errors>,
    /// Where the rest was modelled, whether it is too rough for polynomials.
    pub(crate) modelled: Vec<Option<bool>>,
}

impl<'a> Forcing<'a> {
    /// `sites` has each site with the index of its signal.
    pub(crate) fn new(
        shapes: &'a Shapes,
        shape: &'a Shape,
        signals: &'a [Signal],
        sites: Vec<(Site, usize)>,
    ) -> Self {
        let place = |reader: &mut Reader<'a>, (site, signal): (Site, usize)| {
            let products = signals[signal].products.iter();
            Place {
                site,
                signal,
                factors: products.map(|[g, _]| reader.read_steady(g, shape, &site)).collect(),
            }
        };
        let places =
            sites.into_par_iter().with_min_len(CHUNK).map_init(|| Reader::new(shapes), place).collect();
        Self { shapes, shape, signals, places }
    }

    /// Marks the sites on which a steady factor is too rough for polynomials.
    pub(crate) fn mark_rough(&self, rough: &mut [bool]) {
        for index in 0..self.signals.iter().map(|signal| signal.products.len()).max().unwrap_or(0) {
            let places = self.places.iter().enumerate();
            mark_rough(places.filter_map(|(site, place)| Some((site, place.factors.get(index)?))), rough);
        }
    }

    /// Where the rest of a signal is `negligible`, as far from a moving spot, its range is enough.
    pub(crate) fn sample(&self, time: &Span, negligible: f64) -> Sample {
        let (shapes, shape) = (self.shapes, self.shape);
        let mut reader = Reader::new(shapes);
        let mut history = |[_, h]: &'a [Field; 2]| reader.read(h, &shapes.point, &Site::default(), time);
        let histories: Vec<Vec<_>> =
            self.signals.iter().map(|signal| signal.products.iter().map(&mut history).collect()).collect();

        let length = shapes.step.terms * shape.terms;
        let mut coefficients = vec![0.0; self.places.len() * length];
        let fill = |reader: &mut Reader<'a>, (out, place): (&mut [f64], &Place)| {
            let (mut errors, mut modelled) = (Errors::default(), None);
            for (g, h) in place.factors.iter().zip(&histories[place.signal]) {
                // Where g vanishes, h need not even be defined.
                if g.range == [0.0; 2] && g.errors.total() == 0.0 {
                    continue;
                }
                for (mode, factor) in out.chunks_mut(shape.terms).zip(&h.coefficients) {
                    add_scaled(mode, *factor, &g.coefficients);
                }
                errors += product_errors(g, g.size(shape), h);
            }
            let Some(rest) = &self.signals[place.signal].rest else { return (errors, modelled) };
            let size = rest.formula().map(|formula| formula.range(&place.site.outer(time)).magnitude());
            if let Some(size) = size.filter(|size| *size <= negligible) {
                errors.space += size;
            } else {
                let rest = reader.read(rest, shape, &place.site, time);
                out.chunks_mut(shape.terms)
                    .zip(rest.modes())
                    .for_each(|(mode, part)| add_scaled(mode, 1.0, part));
                errors += rest.errors;
                modelled = Some(rest.is_rough() && rest.errors.space > 1e3 * negligible);
            }
            (errors, modelled)
        };
        let places = coefficients.par_chunks_mut(length).zip(&self.places).with_min_len(CHUNK);
        let (errors, modelled) = places.map_init(|| Reader::new(shapes), fill).unzip();
        Sample { coefficients, errors, modelled }
    }
}

/// g·h − g̃·h̃ = (g − g̃)·h + g̃·(h − h̃), where g̃ has the norm `size`.
fn product_errors(g: &Approximation, size: f64, h: &Approximation) -> Errors {
    let height = h.range[0].abs().max(h.range[1].abs());
    let mut errors = g.errors.scaled(height);
    // An enclosure in time that fails altogether is reported as an error in space.
    errors.time += times(size, h.errors.time + h.errors.space);
    errors.rounding +=
        times(size, h.errors.rounding + 4.0 * f64::EPSILON * height) + SQUARES_UNDERFLOW * height;
    errors
}
