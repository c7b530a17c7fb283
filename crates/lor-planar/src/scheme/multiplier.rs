//! Products of polynomials with the coefficients of the equation.

use faer::Mat;

use crate::dense::{add_scaled, apply, norm};

/// Multiplies through the points of a rule that is exact for the square of a product.
#[derive(Debug)]
pub(crate) struct Multiplier {
    /// From the coefficients of a factor to its values.
    pub(super) values: Mat<f64>,
    /// From values to the coefficients of a product.
    pub(super) projection: Mat<f64>,
}

impl Multiplier {
    /// Nothing for 0, one number for a constant, and otherwise the values at the points.
    pub(super) fn weights(&self, coefficients: &[f64]) -> Vec<f64> {
        match coefficients {
            [0.0] => Vec::new(),
            [constant] => vec![*constant],
            _ => {
                let mut values = Vec::new();
                apply(self.values.as_ref(), coefficients, &mut values);
                values
            }
        }
    }

    /// Adds to `out` the projection of the product with each polynomial in `factors`. If `lost` has entries,
    /// adds to each the root mean square of what the projection drops.
    #[inline(always)]
    pub(super) fn add(
        &self,
        weights: &[f64],
        factors: &[f64],
        out: &mut [f64],
        lost: &mut [f64],
        work: &mut [Vec<f64>; 2],
    ) {
        match weights {
            [] => {}
            [constant] => add_scaled(out, *constant, factors),
            _ => {
                let ([values, products], terms) = (work, self.values.ncols());
                apply(self.values.as_ref(), factors, values);
                for values in values.chunks_mut(weights.len()) {
                    values.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
                }
                let rows = if lost.is_empty() { terms } else { self.projection.nrows() };
                apply(self.projection.subrows(0, rows), values, products);
                out.chunks_mut(terms)
                    .zip(products.chunks(rows))
                    .for_each(|(out, product)| add_scaled(out, 1.0, product));
                lost.iter_mut()
                    .zip(products.chunks(rows))
                    .for_each(|(lost, product)| *lost += norm(&product[terms..]));
            }
        }
    }
}
