//! The keys of the format, and suggestions for names that are not known.

/// The keys that one kind of table may have.
pub(super) struct Keys {
    /// Where they stand, as the end of a sentence.
    pub(super) place: &'static str,
    names: &'static [&'static str],
    /// Words that people use for a key, with that key.
    synonyms: &'static [(&'static str, &'static str)],
}

pub(super) const TOP: Keys = Keys {
    place: "at the top of the file",
    names: &["format", "title", "parameters", "domain", "equation", "boundary", "time", "theorem"],
    synonyms: &[("constants", "parameters"), ("geometry", "domain"), ("pde", "equation"), ("bc", "boundary")],
};

pub(super) const DOMAIN: Keys = Keys {
    place: "in `[domain]`",
    names: &["interval", "symmetry", "rectangle", "polygon", "holes", "mesh"],
    synonyms: &[("length", "interval"), ("square", "rectangle"), ("vertices", "polygon"), ("file", "mesh")],
};

pub(super) const RECTANGLE: Keys = Keys { place: "in `rectangle`", names: &["x", "y"], synonyms: &[] };

pub(super) const EQUATION: Keys = Keys {
    place: "in `[equation]`",
    names: &["capacity", "diffusion", "velocity", "reaction", "source", "initial", "exact"],
    synonyms: &[
        ("conductivity", "diffusion"),
        ("density", "capacity"),
        ("advection", "velocity"),
        ("convection", "velocity"),
        ("decay", "reaction"),
        ("forcing", "source"),
        ("rhs", "source"),
        ("u0", "initial"),
        ("start", "initial"),
        ("solution", "exact"),
    ],
};

pub(super) const CONDITION: Keys = Keys {
    place: "in a boundary condition",
    names: &["value", "flux", "transfer", "ambient"],
    synonyms: &[
        ("dirichlet", "value"),
        ("temperature", "value"),
        ("u", "value"),
        ("neumann", "flux"),
        ("robin", "transfer"),
        ("h", "transfer"),
    ],
};

pub(super) const TIME: Keys = Keys { place: "in `[time]`", names: &["end"], synonyms: &[] };

pub(super) const THEOREM: Keys = Keys {
    place: "in `[theorem]`",
    names: &["kappa0", "kappa1", "kappa1_prime", "gamma", "elliptic"],
    synonyms: &[],
};

/// The built-in parts of a boundary, without their numbers.
const PARTS: [&str; 7] = ["left", "right", "bottom", "top", "side", "hole", "all"];

/// Settings of the solver, which people look for in the file.
const OPTIONS: [&str; 7] = ["tol", "tolerance", "method", "steps", "cells", "degree", "probe"];

impl Keys {
    pub(super) fn contains(&self, key: &str) -> bool {
        self.names.iter().any(|name| key.eq_ignore_ascii_case(name))
    }

    /// What to do about a key that is not one of these.
    pub(super) fn advice(&self, key: &str) -> String {
        let lower = key.to_lowercase();
        if let Some((_, name)) = self.synonyms.iter().find(|(word, _)| *word == lower) {
            format!("did you mean `{name}`?")
        } else if let Some(home) =
            [TOP, DOMAIN, EQUATION, CONDITION, TIME, THEOREM].iter().find(|keys| keys.contains(key))
        {
            format!("`{key}` belongs {}", home.place)
        } else if PARTS.contains(&lower.trim_end_matches(|c: char| c.is_ascii_digit())) {
            format!("`{key}` belongs in `[boundary]`")
        } else if OPTIONS.contains(&lower.as_str()) {
            "the file only states the problem; choose how to solve it on the command line".into()
        } else {
            suggestion(key, self.names.iter().copied(), "the keys here are")
        }
    }
}

/// The known name that `name` most resembles, if any does.
pub(super) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 40;
    if name.len() > LONGEST {
        return None;
    }
    let name = name.to_lowercase();
    known
        .filter(|candidate| candidate.len() <= LONGEST)
        .map(|candidate| {
            (strsim::normalized_damerau_levenshtein(&name, &candidate.to_lowercase()), candidate)
        })
        .filter(|&(likeness, _)| likeness >= 0.6)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// Proposes the nearest known name, or else lists them after `introduction`.
pub(super) fn suggestion<'a>(
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
    introduction: &str,
) -> String {
    match nearest(name, known.clone()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("{introduction} {}", abridged(known, ", ")),
    }
}

/// The first few names in backticks.
pub(super) fn abridged<'a>(names: impl Iterator<Item = &'a str>, separator: &str) -> String {
    const MOST: usize = 12;
    let shown = names.take(MOST + 1).enumerate();
    let shown: Vec<_> =
        shown.map(|(index, name)| if index < MOST { format!("`{name}`") } else { "…".into() }).collect();
    shown.join(separator)
}
