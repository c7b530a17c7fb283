//! High-order solutions on polygons, to a guaranteed tolerance.
