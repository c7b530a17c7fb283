//! The values of options, as people type them.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use lor::{Formula, Method, Scheme, Split};

/// What `--method all` means: SDIRK's second form has to be asked for by name.
const ALL_METHODS: &[Method] = &[
    Method::Euler,
    Method::CrankNicolson,
    Method::Extrapolation,
    Method::Bdf2,
    Method::LobattoIiic,
    Method::Sdirk,
    Method::Radau,
];

#[derive(Clone)]
pub(crate) struct Point(pub(crate) Vec<f64>);

#[derive(Clone)]
pub(crate) struct Steps(pub(crate) Vec<usize>);

/// A number, or a constant formula such as `pi/4`.
pub(crate) fn number(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().or_else(|| Formula::parse(text).ok()?.as_constant());
    value.filter(|value| value.is_finite()).ok_or_else(|| "expected a number, such as 0.5 or 1e-6".into())
}

pub(crate) fn positive(text: &str) -> Result<f64, String> {
    Some(number(text)?).filter(|&value| value > 0.0).ok_or_else(|| "it must be positive".into())
}

pub(crate) fn time(text: &str) -> Result<f64, String> {
    number(text).map_err(|_| "expected numbers with commas between them, such as 1,10,30".into())
}

pub(crate) fn count(text: &str) -> Result<usize, String> {
    match number(text) {
        Ok(value) if value > 1e15 => Err("that is far above the limit for steps, cells or degree".into()),
        Ok(value) if value >= 1.0 && value.fract() == 0.0 => Ok(value as usize),
        _ => Err("expected a whole number of at least 1".into()),
    }
}

pub(crate) fn point(text: &str) -> Result<Point, String> {
    let coordinates = text.split(',').map(number).collect::<Result<_, _>>();
    coordinates.map(Point).map_err(|_| "expected X or X,Y, such as 0.5 or 0.5,1e-3".into())
}

pub(crate) fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as k=45")?;
    Ok((name.trim().into(), value.trim().into()))
}

pub(crate) fn split(text: &str) -> Result<Split, String> {
    if text.eq_ignore_ascii_case("best") {
        return Ok(Split::Best);
    }
    text.parse().map(Split::At).map_err(|_| "expected the number of a level, or `best`".into())
}

pub(crate) fn steps(text: &str) -> Result<Steps, String> {
    let mut steps = Vec::new();
    for item in text.split(',') {
        let (first, last) = item.split_once("..").unwrap_or((item, item));
        let count =
            |text| count(text).map_err(|why| format!("{why}; write a range as 16..64, a list as 16,50"));
        let (first, last) = (count(first)?, count(last.trim_start_matches('='))?);
        if last < first {
            return Err(format!("a range starts with its smaller end, as in {last}..{first}"));
        }
        steps.extend(
            std::iter::successors(Some(first), |steps| steps.checked_mul(2))
                .take_while(|&steps| steps <= last),
        );
    }
    steps.sort_unstable();
    steps.dedup();
    Ok(Steps(steps))
}

/// Parses names leniently, and still lists them for help and completion.
#[derive(Clone)]
pub(crate) struct MethodParser {
    allows_all: bool,
}

impl MethodParser {
    pub(crate) const ONE: Self = Self { allows_all: false };
    pub(crate) const SEVERAL: Self = Self { allows_all: true };
}

impl TypedValueParser for MethodParser {
    type Value = &'static [Method];

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        let allows_all = self.allows_all;
        let parse = move |name: String| {
            if allows_all && name.eq_ignore_ascii_case("all") {
                return Ok(ALL_METHODS);
            }
            name.parse().map(|method| Method::ALL.chunks(1).find(|one| one[0] == method).unwrap_or_default())
        };
        StringValueParser::new().try_map(parse).parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names = Method::ALL.iter().map(Method::name).chain(self.allows_all.then_some("all"));
        Some(Box::new(names.map(PossibleValue::new)))
    }
}
