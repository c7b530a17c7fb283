//! Matching names to the regions or boundary parts of a plane domain.

use std::collections::{HashMap, HashSet};

use lor_mesh::Group;

use crate::boundary::ALL;
use crate::{PlaneDomain, ProblemError, ProblemErrorKind};

/// The most names that a message lists.
const LISTED: usize = 24;

/// The regions, or the boundary parts, with their groups and the words for them.
pub(crate) struct Groups<'a> {
    groups: &'a [Group],
    count: usize,
    shape: &'static str,
    kind: ProblemErrorKind,
    /// A class, what it is made of, what it is given, and an example of that.
    words: [&'static str; 4],
}

impl<'a> Groups<'a> {
    pub(crate) fn of_boundary(domain: &'a PlaneDomain) -> Self {
        let (groups, count) = (domain.coarsest().boundary_groups(), domain.coarsest().part_count());
        let words = ["boundary part", "boundary edges", "condition", "{ flux = 0 }"];
        Self { groups, count, shape: domain.key(), kind: ProblemErrorKind::Boundary, words }
    }

    pub(crate) fn of_regions(domain: &'a PlaneDomain) -> Self {
        let (groups, count) = (domain.coarsest().region_groups(), domain.coarsest().region_count());
        let words = ["region", "triangles", "value", "1"];
        Self { groups, count, shape: domain.key(), kind: ProblemErrorKind::Region, words }
    }

    /// For each region or part, the index of the name that covers it. `table` is the key of the names in a
    /// problem file. Names may overlap only where `agree` says that they give the same thing.
    pub(crate) fn assign(
        &self,
        table: &[&str],
        names: &[&str],
        agree: impl Fn(usize, usize) -> bool,
    ) -> Result<Vec<usize>, ProblemError> {
        let [_, items, datum, _] = self.words;
        let directory = Directory::new(self.groups);
        let (mut owners, mut fallback, mut seen) = (vec![None::<usize>; self.count], None, HashSet::new());
        for (index, &name) in names.iter().enumerate() {
            let refuse = |message| ProblemError::new(self.kind, &[table, &[name]].concat(), message);
            let is_all = name.eq_ignore_ascii_case(ALL);
            if !seen.insert(name) || is_all && fallback.replace(index).is_some() {
                return Err(refuse(format!("`{name}` has two {datum}s")));
            } else if is_all {
                let namesake = directory.find(name).and_then(|groups| groups.first());
                if let Some(group) = namesake.filter(|group| (1..self.count).contains(&group.members().len()))
                {
                    let number = group.number().unwrap_or_default();
                    return Err(refuse(format!(
                        "`{name}` is both a group of the mesh and the word for all other {items}; rename the group, \
                         or write its number, {number}, and name the others too"
                    )));
                }
                continue;
            }
            for class in self.members(name, &directory).map_err(refuse)? {
                match *owners[class].get_or_insert(index) {
                    owner if owner == index || agree(owner, index) => {}
                    owner => {
                        let fault = format!("share {items}, which cannot have two {datum}s");
                        return Err(refuse(format!("`{}` and `{name}` {fault}", names[owner])));
                    }
                }
            }
        }
        let missing = |class| ProblemError::new(self.kind, table, self.uncovered(class));
        owners
            .iter()
            .enumerate()
            .map(|(class, owner)| owner.or(fallback).ok_or_else(|| missing(class)))
            .collect()
    }

    fn members(&self, name: &str, directory: &Directory<'a>) -> Result<Vec<usize>, String> {
        let groups = directory.find(name).ok_or_else(|| self.unknown(name))?;
        let members: Vec<usize> = groups.iter().flat_map(|group| group.members()).copied().collect();
        match (groups.iter().any(|group| group.has_interior_edges()), members.is_empty()) {
            (true, true) => Err(format!(
                "`{name}` lies inside the mesh or off its triangles, so it takes no boundary condition"
            )),
            (true, false) => {
                Err(format!("`{name}` lies partly inside the mesh, where no condition can hold"))
            }
            (false, true) => Err(format!(
                "`{name}` has no {} in the mesh; note that Gmsh's `-save_all` empties the groups of a 2.2 file",
                self.words[1]
            )),
            (false, false) => Ok(members),
        }
    }

    fn unknown(&self, name: &str) -> String {
        let usable = |group: &&Group| !group.members().is_empty() && !group.has_interior_edges();
        let known: Vec<&Group> = self.groups.iter().filter(usable).collect();
        let show = |group: &&Group| match (group.name(), group.number()) {
            (Some(name), Some(number)) => format!("`{name}` (number {number})"),
            _ => format!("`{group}`"),
        };
        let mut list: Vec<String> = known.iter().take(LISTED).map(show).collect();
        list.extend((known.len() > LISTED).then(|| format!("{} more", known.len() - LISTED)));
        let list = if list.is_empty() { "only".into() } else { list.join(", ") + " and" };
        let distance = |other: &&str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
        let names =
            known.iter().filter_map(|group| group.name()).filter(|other| other.len().max(name.len()) <= 64);
        let nearest = names.min_by_key(distance).filter(|other| 3 * distance(other) <= name.len().min(6));
        let hint = nearest.map_or(String::new(), |other| format!("; did you mean `{other}`?"));
        format!("the {} has no {} `{name}`; it has {list} `{ALL}`{hint}", self.shape, self.words[0])
    }

    fn uncovered(&self, class: usize) -> String {
        let [_, items, datum, example] = self.words;
        let covering = self.groups.iter().filter(|group| group.members().contains(&class));
        match covering.filter(|group| !group.has_interior_edges()).min_by_key(|group| group.members().len()) {
            Some(group) => {
                let name = group.to_string();
                let is_bare = name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-');
                let key = if is_bare { name } else { format!("{name:?}") };
                format!("`{group}` has no {datum}; add one, such as `{key} = {example}`")
            }
            None => format!("{items} in no group have no {datum}; add one, such as `{ALL} = {example}`"),
        }
    }
}

/// Groups by their exact name, by their name in lower case, and by their number, tried in that order.
struct Directory<'a>([HashMap<String, Vec<&'a Group>>; 3]);

impl<'a> Directory<'a> {
    fn new(groups: &'a [Group]) -> Self {
        let mut maps: [HashMap<String, Vec<&Group>>; 3] = Default::default();
        for group in groups {
            let (name, number) = (group.name(), group.number());
            let keys = [name.map(String::from), name.map(str::to_lowercase), number.map(|n| n.to_string())];
            for (map, key) in maps.iter_mut().zip(keys).filter_map(|(map, key)| Some((map, key?))) {
                map.entry(key).or_default().push(group);
            }
        }
        // Names that differ only in case must be written exactly.
        maps[1].retain(|_, groups| groups.iter().all(|group| group.name() == groups[0].name()));
        Self(maps)
    }

    fn find(&self, name: &str) -> Option<&Vec<&'a Group>> {
        let [exact, lower, numbered] = &self.0;
        exact.get(name).or_else(|| lower.get(&name.to_lowercase())).or_else(|| numbered.get(name))
    }
}

#[cfg(test)]
mod tests {
    use lor_mesh::{Meshing, Triangulation};

    use crate::{Coefficient, Condition, Domain, Problem, ProblemBuilder};

    /// A square of two regions. The bottom is in groups 1 and 2, the right in 2, and the diagonal in 3.
    const SQUARE: &str = "$MeshFormat 2.2 0 8 $EndMeshFormat $PhysicalNames 3\n1 1 \"Floor\"\n1 3 \"seam\"
        2 7 \"core\"\n$EndPhysicalNames $Nodes 4  1 0 0 0  2 1 0 0  3 1 1 0  4 0 1 0 $EndNodes $Elements 6
        1 1 1 1 1 2  2 1 1 2 1 2  3 1 1 2 2 3  4 1 1 3 1 3  5 2 1 7 1 2 3  6 2 1 8 1 3 4 $EndElements";

    fn square() -> Domain {
        Domain::mesh(Triangulation::from_gmsh(SQUARE.as_bytes()).unwrap())
    }

    fn with_values(domain: Domain, values: &[(&str, f64)]) -> ProblemBuilder {
        let builder = Problem::builder(domain).initial(0.0).end(1.0);
        values.iter().fold(builder, |builder, &(name, value)| builder.boundary(name, Condition::value(value)))
    }

    /// The boundary value and the diffusion at a point inside a boundary edge.
    fn data_at(problem: &Problem, point: [f64; 2]) -> (f64, f64) {
        let mesh = problem.domain().as_plane().unwrap().triangulate(&Meshing::new().cells(4)).unwrap();
        let (triangle, weights) = mesh.locate(&point).unwrap();
        let side = weights.iter().position(|&weight| weight < 1e-12).unwrap();
        let condition = problem.condition(mesh.part(mesh.triangle_edges()[triangle][side]).unwrap()).unwrap();
        let diffusion = problem.equation(mesh.regions()[triangle]).diffusion();
        (condition.fields()[0].1.eval(&point, 0.0), diffusion.eval(&point, 0.0))
    }

    #[test]
    fn groups_are_found_by_name_or_number_and_all_covers_the_rest() {
        let problem = with_values(square(), &[("all", 5.0), ("floor", 3.0), ("2", 3.0)])
            .diffusion(Coefficient::by_region([("core", 45.0), ("8", 0.2)]))
            .build()
            .unwrap();
        let found = [[0.3, 0.0], [1.0, 0.3], [0.0, 0.3]].map(|point| data_at(&problem, point));
        assert_eq!(found, [(3.0, 45.0), (3.0, 45.0), (5.0, 0.2)]);
    }

    #[test]
    fn sides_count_from_the_first_point_of_a_clockwise_polygon() {
        let hole = vec![[0.1, 0.1], [0.3, 0.1], [0.1, 0.3]];
        let wedge = Domain::polygon(vec![[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]], vec![hole]).unwrap();
        assert!(wedge.contains(&[0.9, 0.1]) && !wedge.contains(&[0.15, 0.15]) && !wedge.contains(&[0.5]));
        let problem = with_values(wedge, &[("side2", 2.0), ("Hole1", 4.0), ("all", 0.0)]).build().unwrap();
        let found = [[0.33, 0.67], [0.13, 0.1], [0.33, 0.0]].map(|point| data_at(&problem, point).0);
        assert_eq!(found, [2.0, 4.0, 0.0]);
    }

    #[test]
    fn mismatches_are_explained() {
        let rectangle = || Domain::rectangle([0.0, 1.0], [0.0, 1.0]).unwrap();
        let core_only = || Coefficient::by_region([("core", 1.0)]);
        let cases = [
            (
                with_values(square(), &[("flor", 0.0)]),
                "has `Floor` (number 1), `2` and `all`; did you mean `Floor`?",
            ),
            (with_values(square(), &[("1", 0.0), ("2", 1.0)]), "`1` and `2` share boundary edges"),
            (with_values(square(), &[("seam", 0.0)]), "`seam` lies inside the mesh"),
            (with_values(square(), &[("2", 0.0)]), "boundary edges in no group have no condition"),
            (with_values(square(), &[("all", 0.0), ("ALL", 0.0)]), "two conditions"),
            (with_values(rectangle(), &[("left", 0.0)]), "`right` has no condition"),
            (with_values(square(), &[("all", 0.0)]).source(core_only()), "equation.source: `8` has no value"),
            (with_values(rectangle(), &[("all", 0.0)]).source(core_only()), "only a mesh has regions"),
        ];
        for (builder, expected) in cases {
            let message = builder.build().unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
