//! Linear heat and diffusion problems as data.
