//! Domains in the plane.

use std::sync::Arc;

use lor_mesh::{MeshError, Meshing, Polygon, Triangulation};

use crate::{Domain, ProblemError, ProblemErrorKind};

/// A rectangle, a polygon or a mesh. Clones are cheap.
///
/// The region and part numbers of its triangulations index [`Problem::equation`](crate::Problem::equation)
/// and [`Problem::condition`](crate::Problem::condition).
#[derive(Clone, Debug)]
pub struct PlaneDomain(Arc<Shape>);

#[derive(Debug)]
struct Shape {
    /// What a problem file calls it.
    key: &'static str,
    polygon: Option<Polygon>,
    coarsest: Triangulation,
}

impl PlaneDomain {
    /// The mesh as it was given, or the coarsest mesh of the polygon that has good angles.
    pub fn coarsest(&self) -> &Triangulation {
        &self.0.coarsest
    }

    /// A first mesh. A domain that was given as a mesh is only bisected, so it follows no lines.
    pub fn triangulate(&self, meshing: &Meshing) -> Result<Triangulation, MeshError> {
        match &self.0.polygon {
            Some(polygon) => polygon.triangulate(meshing),
            None => meshing.apply(self.coarsest()),
        }
    }

    /// `rectangle`, `polygon` or `mesh`.
    pub(crate) fn key(&self) -> &'static str {
        self.0.key
    }
}

impl Domain {
    /// The rectangle `x` × `y`. Its boundary parts are `left`, `right`, `bottom` and `top`.
    pub fn rectangle(x: [f64; 2], y: [f64; 2]) -> Result<Self, ProblemError> {
        Self::from_polygon("rectangle", Polygon::rectangle(x, y))
    }

    /// The domain inside `outline` and outside `holes`, each in either orientation. Its boundary parts are
    /// `side1`, `side2`, … and `hole1`, `hole2`, …. Side 1 runs from the first point to the second.
    pub fn polygon(outline: Vec<[f64; 2]>, holes: Vec<Vec<[f64; 2]>>) -> Result<Self, ProblemError> {
        Self::from_polygon("polygon", Polygon::new(outline, holes))
    }

    /// The union of the mesh's triangles. Its groups, by name or number, name regions and boundary parts.
    pub fn mesh(mesh: Triangulation) -> Self {
        Self::Plane(PlaneDomain(Arc::new(Shape { key: "mesh", polygon: None, coarsest: mesh })))
    }

    /// The domain, if it lies in the plane.
    pub fn as_plane(&self) -> Option<&PlaneDomain> {
        if let Self::Plane(plane) = self { Some(plane) } else { None }
    }

    fn from_polygon(key: &'static str, polygon: Result<Polygon, MeshError>) -> Result<Self, ProblemError> {
        let refuse = |error: MeshError| {
            let key = if matches!(error, MeshError::Polygon { hole: Some(_), .. }) { "holes" } else { key };
            ProblemError::new(ProblemErrorKind::Domain, &["domain", key], error.to_string())
        };
        let polygon = polygon.map_err(refuse)?;
        let coarsest = polygon.triangulate(&Meshing::new()).map_err(refuse)?;
        Ok(Self::Plane(PlaneDomain(Arc::new(Shape { key, polygon: Some(polygon), coarsest }))))
    }
}
