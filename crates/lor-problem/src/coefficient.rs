//! Terms of the equation, whole or by region.

use crate::groups::Groups;
use crate::{Domain, Field, Formula, ProblemError, ProblemErrorKind};

/// A term of the equation as the user gives it. Numbers, formulas and fields convert into it.
#[derive(Clone, Debug)]
pub struct Coefficient(Given);

#[derive(Clone, Debug)]
enum Given {
    Whole(Field),
    ByRegion(Vec<(String, Field)>),
}

impl Coefficient {
    /// A field for each group of a mesh's triangles, by its name or number. Every region needs one; the
    /// name `all` covers those not named.
    pub fn by_region(values: impl IntoIterator<Item = (impl Into<String>, impl Into<Field>)>) -> Self {
        Self(Given::ByRegion(values.into_iter().map(|(name, value)| (name.into(), value.into())).collect()))
    }

    /// The field in each region of the domain. `term` is its key in a problem file.
    pub(crate) fn resolve(&self, term: &str, domain: &Domain) -> Result<Vec<Field>, ProblemError> {
        match (&self.0, domain.as_plane()) {
            (Given::Whole(field), _) => Ok(vec![field.clone(); domain.region_count()]),
            (Given::ByRegion(values), Some(plane)) if plane.key() == "mesh" => {
                let names: Vec<&str> = values.iter().map(|(name, _)| name.as_str()).collect();
                let agree = |a: usize, b: usize| values[a].1.is_same_number(&values[b].1);
                let owners = Groups::of_regions(plane).assign(&["equation", term], &names, agree)?;
                Ok(owners.into_iter().map(|owner| values[owner].1.clone()).collect())
            }
            _ => {
                let message =
                    "only a mesh has regions; here write a formula, such as \"if(x < 0.5, 45, 0.2)\"";
                Err(ProblemError::new(ProblemErrorKind::Region, &["equation", term], message))
            }
        }
    }
}

impl From<Field> for Coefficient {
    fn from(field: Field) -> Self {
        Self(Given::Whole(field))
    }
}

impl From<Formula> for Coefficient {
    fn from(formula: Formula) -> Self {
        Field::from(formula).into()
    }
}

impl From<f64> for Coefficient {
    fn from(value: f64) -> Self {
        Field::from(value).into()
    }
}
