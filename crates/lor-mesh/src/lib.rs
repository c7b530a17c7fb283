//! Meshes of intervals and polygons, time grids, refinement and Gmsh import.
