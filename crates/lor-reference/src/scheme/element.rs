//! The equation on one cell, with polynomials in place of its coefficients.

use std::array::from_fn;

use lor_problem::Equation;

use crate::data::datum::{Datum, Profile};
use crate::polynomial::basis::ROWS;
use crate::polynomial::chebyshev::{
    Block, DEGREE, TERMS, add_product, add_quotient, differentiate, end_values,
};
use crate::polynomial::lanes::{Lanes, ROUNDOFF};

/// The coefficients of the equation, from which elements are made.
pub(crate) struct Coefficients {
    data: [Datum; 4],
    /// k: 0 for a slab, 1 for a cylinder, 2 for a sphere.
    exponent: f64,
    /// Lower bounds on the capacity and the diffusion that are known to hold everywhere.
    floors: [f64; 2],
}

impl Coefficients {
    pub(crate) fn new(equation: &Equation, exponent: f64, floors: [f64; 2]) -> Self {
        let fields =
            [equation.capacity(), equation.diffusion(), &equation.velocity()[0], equation.reaction()];
        Self { data: fields.map(Datum::new), exponent, floors }
    }

    /// The work since the last call.
    pub(crate) fn take_work(&mut self) -> u64 {
        self.data.iter_mut().map(|datum| std::mem::take(&mut datum.work)).sum()
    }

    pub(crate) fn element(&mut self, place: [f64; 2]) -> Element {
        let [mut capacity, mut diffusion, velocity, reaction] =
            self.data.each_mut().map(|datum| datum.profile(place));
        capacity.min = capacity.min.max(self.floors[0]);
        diffusion.min = diffusion.min.max(self.floors[1]);
        let half = 0.5 * (place[1] - place[0]);
        let middle = place[0] + half;
        let curvature = match self.exponent {
            0.0 => Curvature::None,
            exponent if place[0] == 0.0 => Curvature::Centre(exponent / half),
            exponent => Curvature::Shell { tilt: half / middle, spread: exponent / middle },
        };
        let mut element = Element {
            place,
            half,
            capacity,
            diffusion,
            velocity,
            reaction,
            curvature,
            majorant: [0.0; TERMS],
        };
        element.majorant = from_fn(|j| element.majorant_of(j));
        element
    }
}

/// How the term k·flux/x is made a polynomial.
#[derive(Clone, Copy, Debug)]
enum Curvature {
    None,
    /// The flux less its value at 0 is divided by x. Holds k/half.
    Centre(f64),
    /// The equation is multiplied by x/middle = 1 + tilt·ξ. `spread` is k/middle.
    Shell {
        tilt: f64,
        spread: f64,
    },
}

/// The result of [`Element::apply`].
#[derive(Clone, Debug)]
pub(crate) struct Image {
    rows: [Lanes; ROWS],
    len: usize,
    /// diffusion·u_x at both ends.
    pub(crate) flux: [Lanes; 2],
}

impl Image {
    pub(crate) const EMPTY: Self = Self { rows: [Lanes::ZERO; ROWS], len: 0, flux: [Lanes::ZERO; 2] };

    #[inline(always)]
    pub(crate) fn rows(&self) -> &[Lanes] {
        &self.rows[..self.len]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub(crate) place: [f64; 2],
    /// Half the width.
    pub(crate) half: f64,
    pub(crate) capacity: Profile,
    pub(crate) diffusion: Profile,
    pub(crate) velocity: Profile,
    pub(crate) reaction: Profile,
    curvature: Curvature,
    /// For each T_j, the norm that L·T_j would have if no terms cancelled.
    pub(crate) majorant: [f64; TERMS],
}

impl Element {
    /// Forms capacity·rate + L·u − source, times x/middle in a shell. `scratch` is overwritten.
    #[inline(always)]
    pub(crate) fn apply(
        &self,
        u: &Block,
        rate: &Block,
        source: &[Lanes],
        scratch: &mut [Lanes; ROWS],
        out: &mut Image,
    ) {
        let mut slope = [Lanes::ZERO; DEGREE];
        differentiate(u, 1.0 / self.half, &mut slope);
        let flux = &mut scratch[..DEGREE + self.diffusion.degree()];
        flux.fill(Lanes::ZERO);
        add_product(&self.diffusion.series, &slope, flux);
        out.flux = end_values(flux);
        let len = (TERMS + self.degree()).max(source.len());
        let rows = &mut out.rows[..=len];
        differentiate(flux, -1.0 / self.half, rows);
        rows[flux.len() - 1..].fill(Lanes::ZERO);
        if let Curvature::Centre(scale) = self.curvature {
            add_quotient(flux, -scale, rows);
        }
        add_product(&self.velocity.series, &slope, rows);
        add_product(&self.reaction.series, u, rows);
        add_product(&self.capacity.series, rate, rows);
        add_product(&[-1.0], source, rows);
        out.len = len;
        if let Curvature::Shell { tilt, spread } = self.curvature {
            let mut below = Lanes::ZERO;
            for j in 0..=len {
                let (row, above) = (rows[j], if j < len { rows[j + 1] } else { Lanes::ZERO });
                rows[j] = row + (below + above) * (0.5 * tilt);
                below = if j == 0 { row + row } else { row };
            }
            add_product(&[-spread], flux, rows);
            out.len += 1;
        }
    }

    /// The capacity, the diffusion, the velocity and the reaction.
    #[inline(always)]
    pub(crate) fn profiles(&self) -> [&Profile; 4] {
        [&self.capacity, &self.diffusion, &self.velocity, &self.reaction]
    }

    /// The highest degree of a coefficient.
    #[inline(always)]
    fn degree(&self) -> usize {
        self.profiles().into_iter().map(Profile::degree).fold(0, usize::max)
    }

    /// How far from the diagonal the equations for the bubbles reach.
    pub(crate) fn bandwidth(&self) -> usize {
        match self.curvature {
            Curvature::None => 2 + self.degree(),
            Curvature::Shell { .. } => 3 + self.degree(),
            Curvature::Centre(_) => DEGREE,
        }
    }

    /// At least ∫|velocity|/diffusion.
    pub(crate) fn peclet(&self) -> f64 {
        2.0 * self.half * self.velocity.magnitude() / self.diffusion.min
    }

    pub(crate) fn is_centre(&self) -> bool {
        matches!(self.curvature, Curvature::Centre(_))
    }

    /// The least and the greatest value of the factor x/middle in [`apply`](Self::apply).
    pub(crate) fn factor_range(&self) -> [f64; 2] {
        match self.curvature {
            Curvature::Shell { tilt, .. } => [self.place[0] / (self.place[0] + self.half), 1.0 + tilt],
            _ => [1.0; 2],
        }
    }

    /// The relative error of any term in [`apply`](Self::apply): a roundoff for each operation on its longest path.
    pub(crate) fn precision(&self) -> f64 {
        let degrees: usize = self.profiles().into_iter().map(Profile::degree).sum();
        let quotient = if self.is_centre() { 2 * (TERMS + self.diffusion.degree()) } else { 0 };
        (48 + 4 * degrees + quotient) as f64 * ROUNDOFF
    }

    fn majorant_of(&self, j: usize) -> f64 {
        let slope = (j * j) as f64 / self.half;
        let series = self.diffusion.series.iter().enumerate();
        let bend =
            slope * series.map(|(i, a)| a.abs() * (i + j).saturating_sub(1).pow(2) as f64).sum::<f64>();
        let curved = match self.curvature {
            Curvature::None => 0.0,
            Curvature::Centre(scale) => scale * bend,
            Curvature::Shell { spread, .. } => spread * slope * self.diffusion.norm(),
        };
        bend / self.half + curved + slope * self.velocity.norm() + self.reaction.norm()
    }
}
