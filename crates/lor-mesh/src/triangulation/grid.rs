//! Structured meshes of rectangles.

use super::Triangulation;
use crate::MeshError;
use crate::grid::graded_point;
use crate::group::{Classes, Names};
use crate::precise::PrecisePoint;

impl Triangulation {
    /// The rectangle `x` × `y` in `cells[0]` × `cells[1]` equal cells, as [`grid`](Self::grid) cuts them.
    pub fn rectangle(x: [f64; 2], y: [f64; 2], cells: [usize; 2]) -> Result<Self, MeshError> {
        Self::check_count(cells[0].saturating_mul(cells[1]).saturating_mul(2))?;
        check_order(&x).and(check_order(&y))?;
        let lines = |[low, high]: [f64; 2], count: usize| -> Vec<f64> {
            (0..count).map(|i| low + graded_point(high - low, i, count, 1.0)).chain([high]).collect()
        };
        Self::grid(&lines(x, cells[0]), &lines(y, cells[1]))
    }

    /// The cells between the lines x = `xs[i]` and y = `ys[j]`, each cut along its rising diagonal.
    ///
    /// The boundary parts are `left`, `right`, `bottom` and `top`, in that order.
    pub fn grid(xs: &[f64], ys: &[f64]) -> Result<Self, MeshError> {
        let [columns, rows] = [xs, ys].map(|lines| lines.len().saturating_sub(1));
        Self::check_count(columns.saturating_mul(rows).saturating_mul(2))?;
        check_order(xs).and(check_order(ys))?;
        let points: Vec<_> =
            ys.iter().flat_map(|&y| xs.iter().map(move |&x| PrecisePoint::exact([x, y]))).collect();
        let stride = xs.len();
        let lower_left = (0..rows).flat_map(|row| (0..columns).map(move |column| row * stride + column));
        let triangles =
            lower_left.flat_map(|v| [[v + 1, v + stride + 1, v], [v + stride, v, v + stride + 1]]).collect();
        let parts = Classes::of_rectangle();
        let names = Names { regions: Classes::UNNAMED, parts };
        Self::from_loose(&points, triangles, vec![0; 2 * columns * rows], names, |[from, to]| {
            match from % stride == to % stride {
                true => usize::from(from % stride > 0),
                false => 2 + usize::from(from >= stride),
            }
        })
    }
}

fn check_order(lines: &[f64]) -> Result<(), MeshError> {
    let disorder = lines.windows(2).find(|pair| !(pair[0] < pair[1] && (pair[1] - pair[0]).is_finite()));
    disorder.map_or(Ok(()), |pair| Err(MeshError::Order(pair[0], pair[1])))
}
