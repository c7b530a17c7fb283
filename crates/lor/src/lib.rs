//! Heat and diffusion problems, solved with a guaranteed bound on the largest error.
