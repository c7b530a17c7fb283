//! Names for regions and for parts of the boundary.

use std::fmt;

/// A named set of regions or of boundary parts, such as a side of a polygon or a physical group of Gmsh.
/// Groups may overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub(crate) name: Option<String>,
    pub(crate) number: Option<i64>,
    pub(crate) members: Vec<usize>,
    pub(crate) interior: bool,
}

impl Group {
    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its number in a Gmsh file.
    pub fn number(&self) -> Option<i64> {
        self.number
    }

    /// The regions or boundary parts that it covers.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// Whether it is a group of edges of which some are not on the boundary.
    pub fn has_interior_edges(&self) -> bool {
        self.interior
    }
}

/// The name, or else the number.
impl fmt::Display for Group {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => out.write_str(name),
            None => write!(out, "{}", self.number.unwrap_or_default()),
        }
    }
}

/// The classes into which triangles or boundary edges fall, and the groups that they form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Classes {
    pub(crate) count: usize,
    pub(crate) groups: Vec<Group>,
}

impl Classes {
    pub(crate) const UNNAMED: Self = Self { count: 1, groups: Vec::new() };

    pub(crate) fn of_rectangle() -> Self {
        Self::named(["left", "right", "bottom", "top"].map(String::from))
    }

    /// One class for each name.
    pub(crate) fn named(names: impl IntoIterator<Item = String>) -> Self {
        let group =
            |(class, name)| Group { name: Some(name), number: None, members: vec![class], interior: false };
        let groups: Vec<Group> = names.into_iter().enumerate().map(group).collect();
        Self { count: groups.len(), groups }
    }
}

/// What a mesh shares with its refinements.
#[derive(Debug)]
pub(crate) struct Names {
    pub(crate) regions: Classes,
    pub(crate) parts: Classes,
}
