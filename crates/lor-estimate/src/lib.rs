//! Maximum-norm a posteriori error bounds for any time-stepping scheme.
