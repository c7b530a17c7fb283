//! Spectral solutions on an interval, to a guaranteed tolerance.
