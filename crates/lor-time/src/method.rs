//! The built-in schemes by name.

use std::fmt;
use std::str::FromStr;

use crate::schemes::{Bdf2, CrankNicolson, Euler, Extrapolation, LobattoIiic, Radau, Sdirk, SdirkLoad};
use crate::{Scheme, Stepper, TimeError};

/// The built-in schemes. All work on any time grid.
///
/// Names parse in any letter case, with or without their hyphens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Backward Euler, of order 1.
    Euler,
    /// Crank–Nicolson, of order 2. It does not damp rough data.
    CrankNicolson,
    /// Richardson extrapolation of two runs of backward Euler, of order 2.
    Extrapolation,
    /// BDF-2 with variable steps, started by backward Euler.
    Bdf2,
    /// Two-stage Lobatto IIIC, of order 2.
    LobattoIiic,
    /// Two-stage SDIRK of order 2, with the load interpolated linearly over each step.
    Sdirk,
    /// The same with the load taken at the stages.
    SdirkTrueSource,
    /// Three-stage Radau IIA, of order 5.
    Radau,
}

impl Method {
    /// Every built-in scheme.
    pub const ALL: &'static [Self] = &[
        Self::Euler,
        Self::CrankNicolson,
        Self::Extrapolation,
        Self::Bdf2,
        Self::LobattoIiic,
        Self::Sdirk,
        Self::SdirkTrueSource,
        Self::Radau,
    ];

    /// The six schemes of the tables of Linß, Ossadnik and Radojev, in their order.
    pub const PAPER: &'static [Self] = Self::ALL.split_at(6).0;
}

impl Scheme for Method {
    fn name(&self) -> &str {
        match self {
            Self::Euler => "euler",
            Self::CrankNicolson => "crank-nicolson",
            Self::Extrapolation => "extrapolation",
            Self::Bdf2 => "bdf2",
            Self::LobattoIiic => "lobatto-iiic",
            Self::Sdirk => "sdirk",
            Self::SdirkTrueSource => "sdirk-true-source",
            Self::Radau => "radau",
        }
    }

    fn start(&self, initial: &[f64]) -> Box<dyn Stepper> {
        let size = initial.len();
        match self {
            Self::Euler => Box::new(Euler),
            Self::CrankNicolson => Box::new(CrankNicolson),
            Self::Extrapolation => Box::new(Extrapolation::new(initial)),
            Self::Bdf2 => Box::new(Bdf2::new(size)),
            Self::LobattoIiic => Box::new(LobattoIiic::new(size)),
            Self::Sdirk => Box::new(Sdirk::new(size, SdirkLoad::Interpolated)),
            Self::SdirkTrueSource => Box::new(Sdirk::new(size, SdirkLoad::AtStages)),
            Self::Radau => Box::new(Radau::new(size)),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = TimeError;

    fn from_str(text: &str) -> Result<Self, TimeError> {
        let letters = |name: &str| -> String {
            name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
        };
        let wanted = match letters(text).as_str() {
            "backwardeuler" | "impliciteuler" => "euler".into(),
            other => other.to_string(),
        };
        let found = Self::ALL.iter().find(|method| letters(method.name()) == wanted);
        found.copied().ok_or_else(|| TimeError::UnknownMethod(text.into()))
    }
}

pub(crate) fn names() -> String {
    Method::ALL.iter().map(Method::name).collect::<Vec<_>>().join(", ")
}
