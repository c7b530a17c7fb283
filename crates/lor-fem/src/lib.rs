//! Lagrange finite elements with sparse assembly and factorisations.
