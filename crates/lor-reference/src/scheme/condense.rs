//! Static condensation: the bubbles of a cell in terms of its mean and its tilt, for four shifts at once.

use std::array::from_fn;

use crate::polynomial::basis::{BASIS, BUBBLES, Basis, ROWS};
use crate::polynomial::chebyshev::{Block, TERMS};
use crate::polynomial::lanes::{LANES, Lanes};
use crate::scheme::element::{Element, Image};

/// One value for each bubble.
pub(crate) type Bubbles = [Lanes; BUBBLES];

/// The shapes are 1, ξ and the bubbles.
const LINEAR: usize = TERMS - BUBBLES;

/// The Legendre coefficients of the equation, and the fluxes at the ends, for each shape.
#[derive(Clone)]
struct Matrices {
    mass: [[f64; TERMS]; BUBBLES],
    stiffness: [[f64; TERMS]; BUBBLES],
    flux: [[f64; TERMS]; 2],
}

impl Matrices {
    #[inline(always)]
    fn new(element: &Element, basis: &Basis) -> Self {
        let zero = [[0.0; TERMS]; BUBBLES];
        let mut matrices = Self { mass: zero, stiffness: zero, flux: [[0.0; TERMS]; 2] };
        let (mut scratch, mut image) = ([Lanes::ZERO; ROWS], Image::EMPTY);
        let (none, mut moments) = ([Lanes::ZERO; TERMS], [Lanes::ZERO; BUBBLES]);
        let entry = |shape: usize, j: usize| match shape {
            ..LINEAR => f64::from(shape == j),
            LINEAR..TERMS => basis.bubbles[shape - LINEAR][j],
            _ => 0.0,
        };
        for first in (0..TERMS).step_by(LANES) {
            let shapes: Block = from_fn(|j| Lanes::from_fn(|lane| entry(first + lane, j)));
            let store = |rows: &mut [[f64; TERMS]], values: &[Lanes]| {
                for (row, value) in rows.iter_mut().zip(values) {
                    row[first..].iter_mut().zip(value.0).for_each(|(target, lane)| *target = lane);
                }
            };
            for (u, rate, target) in
                [(&none, &shapes, &mut matrices.mass), (&shapes, &none, &mut matrices.stiffness)]
            {
                element.apply(u, rate, &[], &mut scratch, &mut image);
                basis.project(image.rows(), &mut moments);
                store(target, &moments);
            }
            store(&mut matrices.flux, &image.flux);
        }
        matrices
    }
}

/// The factorised equations inside a cell.
///
/// There is no pivoting: a poor factorisation shows in the residual, and cannot harm the bound.
#[derive(Clone)]
pub(crate) struct Condensed {
    matrices: Matrices,
    bandwidth: usize,
    /// The rows of L and U within the band, with reciprocal pivots.
    factors: Vec<Lanes>,
    /// The bubbles that go with the shapes 1 and ξ.
    responses: [Bubbles; LINEAR],
    /// The flux at each end for each of those two solutions.
    pub(crate) fluxes: [[Lanes; LINEAR]; 2],
    shift: Option<[f64; LANES]>,
}

impl Condensed {
    #[inline(always)]
    pub(crate) fn new(element: &Element) -> Self {
        let bandwidth = element.bandwidth().min(BUBBLES - 1);
        Self {
            matrices: Matrices::new(element, &BASIS),
            bandwidth,
            factors: vec![Lanes::ZERO; (BUBBLES - 1) * Self::stride(bandwidth) + BUBBLES],
            responses: [[Lanes::ZERO; BUBBLES]; LINEAR],
            fluxes: [[Lanes::ZERO; LINEAR]; 2],
            shift: None,
        }
    }

    /// Entry (i, j) is stored at i·stride + j.
    #[inline(always)]
    fn stride(bandwidth: usize) -> usize {
        (2 * bandwidth).min(BUBBLES)
    }

    /// Factorises stiffness + shift·mass, unless that has been done.
    #[inline(always)]
    pub(crate) fn factorise(&mut self, shift: Lanes) {
        if self.shift.replace(shift.0) == Some(shift.0) {
            return;
        }
        let (band, stride) = (self.bandwidth, Self::stride(self.bandwidth));
        let Matrices { mass, stiffness, .. } = &self.matrices;
        let mut responses = [[Lanes::ZERO; BUBBLES]; LINEAR];
        for i in 0..BUBBLES {
            let (first, end) = (i.saturating_sub(band), (i + band + 1).min(BUBBLES));
            let unit = Lanes::real(1.0);
            let mut row = [Lanes::ZERO; BUBBLES];
            for j in first..end {
                row[j] = shift * mass[i][LINEAR + j] + unit * stiffness[i][LINEAR + j];
            }
            for k in first..i {
                let pivot_row = &self.factors[k * stride..][..(k + band + 1).min(BUBBLES)];
                let multiplier = row[k].times(pivot_row[k]);
                row[k] = multiplier;
                for (entry, &above) in row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]) {
                    *entry -= multiplier.times(above);
                }
            }
            row[i] = row[i].inverse();
            self.factors[i * stride..][first..end].copy_from_slice(&row[first..end]);
            for (shape, response) in responses.iter_mut().enumerate() {
                response[i] = -(shift * mass[i][shape] + unit * stiffness[i][shape]);
            }
        }
        for (shape, response) in responses.iter_mut().enumerate() {
            for (side, flux) in self.solve(response).into_iter().enumerate() {
                self.fluxes[side][shape] = flux + Lanes::real(self.matrices.flux[side][shape]);
            }
        }
        self.responses = responses;
    }

    /// Turns a right-hand side into bubbles, and returns their fluxes at the ends.
    #[inline(always)]
    pub(crate) fn solve(&self, values: &mut Bubbles) -> [Lanes; 2] {
        let (band, stride) = (self.bandwidth, Self::stride(self.bandwidth));
        for i in 1..BUBBLES {
            let (first, mut sum) = (i.saturating_sub(band), values[i]);
            for (entry, &value) in self.factors[i * stride..][first..i].iter().zip(&values[first..i]) {
                sum -= entry.times(value);
            }
            values[i] = sum;
        }
        let mut flux = [Lanes::ZERO; 2];
        for i in (0..BUBBLES).rev() {
            let (end, mut sum) = ((i + band + 1).min(BUBBLES), values[i]);
            let row = &self.factors[i * stride..][..end];
            for (entry, &value) in row[i + 1..].iter().zip(&values[i + 1..end]).rev() {
                sum -= entry.times(value);
            }
            values[i] = row[i].times(sum);
            flux[0] += values[i] * self.matrices.flux[0][LINEAR + i];
            flux[1] += values[i] * self.matrices.flux[1][LINEAR + i];
        }
        flux
    }

    /// The Chebyshev series of the solution with this mean and tilt, given the bubbles from [`solve`](Self::solve).
    #[inline(always)]
    pub(crate) fn expand(&self, basis: &Basis, [mean, tilt]: [Lanes; LINEAR], bubbles: &Bubbles) -> Block {
        let mut series = [Lanes::ZERO; TERMS];
        for i in (0..BUBBLES).rev() {
            let weight = bubbles[i] + mean.times(self.responses[0][i]) + tilt.times(self.responses[1][i]);
            let mut j = i % 2;
            while j <= i + LINEAR {
                series[j] += weight * basis.bubbles[i][j];
                j += 2;
            }
        }
        series[0] += mean;
        series[1] += tilt;
        series
    }
}
