//! The affine map from the reference triangle.

use lor_mesh::Triangulation;

/// The derivative J of position with respect to the reference coordinates of a triangle.
#[derive(Clone, Copy, Debug)]
pub struct Jacobian([[f64; 2]; 2]);

impl Jacobian {
    /// That of one triangle of a mesh.
    ///
    /// # Panics
    /// If there is no such triangle.
    #[inline]
    pub fn new(mesh: &Triangulation, cell: usize) -> Self {
        let [origin, first, second] = mesh.triangles()[cell];
        Self([mesh.offset(origin, first), mesh.offset(origin, second)])
    }

    /// det J, which is twice the area.
    #[inline]
    pub fn determinant(&self) -> f64 {
        let [first, second] = self.0;
        first[0] * second[1] - first[1] * second[0]
    }

    /// J·v: the displacement that a change of the reference coordinates makes.
    #[inline]
    pub fn apply(&self, change: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.0[0][axis] * change[0] + self.0[1][axis] * change[1])
    }

    /// The gradients of the two reference coordinates, which are the rows of J⁻¹.
    #[inline]
    pub fn inverse(&self) -> [[f64; 2]; 2] {
        let ([first, second], scale) = (self.0, 1.0 / self.determinant());
        [[scale * second[1], -scale * second[0]], [-scale * first[1], scale * first[0]]]
    }

    /// The outward normal of side 0, 1 or 2, as long as that side.
    #[inline]
    pub fn normal(&self, side: usize) -> [f64; 2] {
        let [x, y] = self.apply([[-1.0, 1.0], [0.0, -1.0], [1.0, 0.0]][side % 3]);
        [y, -x]
    }

    /// The length of side 0, 1 or 2.
    #[inline]
    pub fn length(&self, side: usize) -> f64 {
        let [x, y] = self.normal(side);
        x.hypot(y)
    }
}

/// The barycentric coordinates of the point a `fraction` of the way along a side.
pub(super) fn on_side(side: usize, fraction: f64) -> [f64; 3] {
    let mut point = [0.0, 1.0 - fraction, fraction];
    point.rotate_right(side);
    point
}

/// The position of a point of a triangle. A coordinate that is constant along a side is exact on it.
pub(super) fn position(corners: [[f64; 2]; 3], point: [f64; 3]) -> [f64; 2] {
    let nearest = (1..3).fold(0, |best, corner| if point[corner] > point[best] { corner } else { best });
    [0, 1].map(|axis| {
        let origin = corners[nearest][axis];
        origin + (0..3).map(|corner| point[corner] * (corners[corner][axis] - origin)).sum::<f64>()
    })
}
