//! The values of the parameters, and of everything written in terms of them.

use std::collections::HashMap;

use lor_formula::{Formula, FormulaError, FormulaErrorKind};

use super::error::{FileError, FileErrorKind};
use super::item::Item;
use super::keys;
use super::value::Content;

pub(super) struct Parameters<'a> {
    definitions: Vec<Item<'a>>,
    indices: HashMap<&'a str, usize>,
    values: Vec<Option<f64>>,
}

impl<'a> Parameters<'a> {
    /// Evaluates definitions that may use one another in any order.
    pub(super) fn new(definitions: Vec<Item<'a>>) -> Result<Self, FileError> {
        definitions.iter().try_for_each(|&definition| check_name(definition))?;
        let indices = definitions.iter().enumerate().map(|(index, item)| (item.key(), index)).collect();
        let mut parameters = Self { values: vec![None; definitions.len()], definitions, indices };
        let mut started = vec![false; parameters.values.len()];
        for index in 0..started.len() {
            parameters.evaluate(index, &mut started)?;
        }
        Ok(parameters)
    }

    /// Evaluates a parameter after those that it needs. The stack is explicit, as a chain can be long.
    fn evaluate(&mut self, wanted: usize, started: &mut [bool]) -> Result<(), FileError> {
        let mut chain: Vec<(usize, Vec<usize>)> = Vec::new();
        let mut next = Some(wanted);
        loop {
            if let Some(index) = next.filter(|&index| self.values[index].is_none()) {
                if std::mem::replace(&mut started[index], true) {
                    return Err(self.cycle(index, chain.iter().map(|link| link.0)));
                }
                chain.push((index, self.needs(index)?));
            }
            let Some((index, needs)) = chain.last_mut() else { return Ok(()) };
            next = needs.pop();
            if next.is_none() {
                self.values[*index] = Some(self.number(self.definitions[*index])?);
                chain.pop();
            }
        }
    }

    /// The parameters that a definition mentions.
    fn needs(&self, index: usize) -> Result<Vec<usize>, FileError> {
        let (item, mut needs) = (self.definitions[index], Vec::new());
        if let Content::Text(text) = item.content() {
            let record = |name: &str| {
                needs.push(*self.indices.get(name)?);
                Some(f64::NAN)
            };
            Formula::parse_with(text, record).map_err(|error| self.locate(item, text, &error))?;
        }
        Ok(needs)
    }

    fn cycle(&self, repeated: usize, chain: impl Iterator<Item = usize>) -> FileError {
        let cycle = chain.skip_while(|&index| index != repeated).chain([repeated]);
        let names = keys::abridged(cycle.map(|index| self.definitions[index].key()), " → ");
        self.definitions[repeated]
            .error(format!("the parameters form a cycle: {names}"))
            .with_help("give one of them a value that needs none of the others")
    }

    /// A number or a formula.
    pub(super) fn formula(&self, item: Item<'_>) -> Result<Formula, FileError> {
        let formula = match item.content() {
            Content::Number(value) => Formula::constant(*value),
            Content::Text(text) => Formula::parse_with(text, |name| self.values[*self.indices.get(name)?])
                .map_err(|error| self.locate(item, text, &error))?,
            _ => return Err(item.mismatch("a number or a formula in quotes")),
        };
        let fault = match formula.as_constant() {
            Some(value) if value.is_nan() => "undefined",
            Some(value) if value.is_infinite() => "infinite, or beyond 1.8e308",
            _ => return Ok(formula),
        };
        Err(item.error(format!("`{}` is {fault}", item.key())))
    }

    /// A number, or a formula without variables.
    pub(super) fn number(&self, item: Item<'_>) -> Result<f64, FileError> {
        self.formula(item)?.as_constant().ok_or_else(|| {
            item.error(format!("`{}` cannot depend on `x`, `y` or `t`", item.key()))
                .with_help("use only numbers and parameters here")
        })
    }

    fn locate(&self, item: Item<'_>, text: &str, error: &FormulaError) -> FileError {
        let located = item.error_in_text(error.span(), error.message()).with_any_help(error.help());
        match error.kind() {
            FormulaErrorKind::Limit => located.of_kind(FileErrorKind::Limit),
            FormulaErrorKind::UnknownName if &text[error.span()] != "u" => {
                match keys::nearest(&text[error.span()], self.definitions.iter().map(|item| item.key())) {
                    Some(name) => located.with_help(format!("did you mean `{name}`?")),
                    None => located,
                }
            }
            _ => located,
        }
    }
}

fn check_name(definition: Item<'_>) -> Result<(), FileError> {
    let name = definition.key();
    if Formula::is_parameter_name(name) {
        return Ok(());
    }
    let help = if Formula::is_parameter_name(&format!("{name}_")) && !name.is_empty() {
        format!("`{name}` already has a meaning in formulas; choose another name, such as `{name}0`")
    } else {
        "a name starts with a letter, and has only letters, digits and `_`".into()
    };
    Err(definition.key_error(format!("a parameter cannot be called `{name}`")).with_help(help))
}
