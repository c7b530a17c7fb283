//! What a Gmsh file holds, and the mesh that this makes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::cursor::Cursor;
use crate::error::At;
use crate::geometry::Bounds;
use crate::group::{Classes, Names};
use crate::precise::PrecisePoint;
use crate::{Group, MeshError, Triangulation};

const MAX_GROUPS_PER_ELEMENT: usize = 100;
const MAX_LABELS: usize = 100_000;

/// How far z may vary, as a fraction of the mesh's extent. Lengths then change by less than rounding.
const FLATNESS: f64 = 1e-9;

/// A *label* stands for a set of physical groups.
#[derive(Default)]
pub(super) struct Contents {
    nodes: Vec<[f64; 3]>,
    node_by_tag: HashMap<u64, usize>,
    /// Nodes, in increasing order, and label.
    lines: Vec<([usize; 2], usize)>,
    triangles: Vec<([usize; 3], usize)>,
    labels: Vec<Vec<i32>>,
    label_by_groups: HashMap<Vec<i32>, usize>,
    /// By dimension and number.
    names: BTreeMap<(i32, i32), String>,
}

impl Contents {
    pub(super) fn name_group(&mut self, dimension: i32, number: i32, name: &str) {
        if !name.is_empty() {
            self.names.insert((dimension, number.saturating_abs()), name.into());
        }
    }

    /// The label for these groups. The sign of a group gives only an orientation, and 0 is no group.
    pub(super) fn label(&mut self, groups: &[i32]) -> Result<usize, MeshError> {
        if let Some(&label) = self.label_by_groups.get(groups) {
            return Ok(label);
        }
        let set: BTreeSet<i32> =
            groups.iter().filter(|&&group| group != 0).map(|g| g.saturating_abs()).collect();
        if set.len() > MAX_GROUPS_PER_ELEMENT {
            return Err(MeshError::Limit { what: "groups of one element", limit: MAX_GROUPS_PER_ELEMENT });
        } else if self.labels.len() == MAX_LABELS {
            return Err(MeshError::Limit { what: "different sets of groups", limit: MAX_LABELS });
        }
        let (set, next) = (Vec::from_iter(set), self.labels.len());
        let label = *self.label_by_groups.entry(set.clone()).or_insert(next);
        if label == next {
            self.labels.push(set);
        }
        Ok(label)
    }

    /// Reads the coordinates of a node.
    pub(super) fn add_node(&mut self, tag: u64, cursor: &mut Cursor) -> Result<(), MeshError> {
        if self.nodes.len() == Triangulation::MAX_TRIANGLES {
            return Err(MeshError::Limit { what: "nodes", limit: Triangulation::MAX_TRIANGLES });
        } else if self.node_by_tag.insert(tag, self.nodes.len()).is_some() {
            return Err(cursor.error(format!("node {tag} is defined twice")));
        }
        self.nodes.push(cursor.position_in_space()?);
        Ok(())
    }

    /// Reads the nodes of a point, a line or a triangle.
    pub(super) fn add_element(
        &mut self,
        count: usize,
        label: usize,
        cursor: &mut Cursor,
    ) -> Result<(), MeshError> {
        let mut nodes = [0; 3];
        for node in &mut nodes[..count] {
            let tag = cursor.size("a node's number")?;
            let missing = || cursor.error(format!("an element uses node {tag}, which is not defined"));
            *node = *self.node_by_tag.get(&tag).ok_or_else(missing)?;
        }
        nodes[..count].sort_unstable();
        match count {
            2 => self.lines.push(([nodes[0], nodes[1]], label)),
            3 => self.triangles.push((nodes, label)),
            _ => {}
        }
        Triangulation::check_count(self.triangles.len().max(self.lines.len()).max(1))
    }

    /// Sorts the elements, and merges the copies by which version 2.2 puts one into several groups.
    fn merged<N: Ord + Copy>(&mut self, mut elements: Vec<(N, usize)>) -> Result<Vec<(N, usize)>, MeshError> {
        elements.sort_unstable();
        elements.dedup();
        let merge = |copies: &[(N, usize)]| match copies {
            [only] => Ok(*only),
            _ => {
                let groups: BTreeSet<i32> =
                    copies.iter().flat_map(|copy| &self.labels[copy.1]).copied().collect();
                Ok((copies[0].0, self.label(&Vec::from_iter(groups))?))
            }
        };
        elements.chunk_by(|a, b| a.0 == b.0).map(merge).collect()
    }

    pub(super) fn triangulation(mut self) -> Result<Triangulation, MeshError> {
        let (triangles, lines) = (std::mem::take(&mut self.triangles), std::mem::take(&mut self.lines));
        let (triangles, labels): (Vec<_>, Vec<_>) = self.merged(triangles)?.into_iter().unzip();
        let lines = self.merged(lines)?;
        self.check_plane(&triangles)?;

        let points: Vec<_> = self.nodes.iter().map(|&[x, y, _]| PrecisePoint::exact([x, y])).collect();
        let unlabelled = self.label(&[])?;
        let (mut region_labels, mut part_labels) = (Numbering::default(), Numbering::default());
        let regions = labels.into_iter().map(|label| region_labels.number(label)).collect();
        let mut on_boundary = vec![false; lines.len()];
        self.warn_of_missing_surfaces(&triangles, &lines);
        let unnamed = Names { regions: Classes::UNNAMED, parts: Classes::UNNAMED };
        let mesh = Triangulation::from_loose(&points, triangles, regions, unnamed, |[from, to]| {
            let line = lines.binary_search_by_key(&[from.min(to), from.max(to)], |line| line.0);
            let line = line.inspect(|&line| on_boundary[line] = true);
            part_labels.number(line.map_or(unlabelled, |line| lines[line].1))
        })?;
        mesh.check_overlap()?;
        part_labels.0.get(&unlabelled).map_or(Ok(()), |&part| mesh.check_cracks(part))?;

        let interior = lines.iter().zip(on_boundary).filter(|(_, outer)| !outer).map(|(line, _)| line.1);
        let parts = self.classes(1, &part_labels, &interior.collect());
        Ok(mesh.with_names(Names { regions: self.classes(2, &region_labels, &BTreeSet::new()), parts }))
    }

    /// Gmsh leaves out the triangles of a surface that is in no physical group, but keeps its named curves.
    fn warn_of_missing_surfaces(&self, triangles: &[[usize; 3]], lines: &[([usize; 2], usize)]) {
        let mut is_used = vec![false; self.nodes.len()];
        triangles.as_flattened().iter().for_each(|&node| is_used[node] = true);
        let named = lines.iter().filter(|(_, label)| !self.labels[*label].is_empty());
        if let Some(node) = named.flat_map(|(ends, _)| *ends).find(|&node| !is_used[node]) {
            let place = At([self.nodes[node][0], self.nodes[node][1]]);
            tracing::warn!(
                "a physical curve passes {place}, which is on no triangle; is a surface missing from the physical groups?"
            );
        }
    }

    fn check_plane(&self, triangles: &[[usize; 3]]) -> Result<(), MeshError> {
        let nodes = || triangles.as_flattened().iter().map(|&node| self.nodes[node]);
        let [width, height] = Bounds::around(nodes().map(|[x, y, _]| [x, y])).sides();
        let [low, high] = Bounds::around(nodes().map(|[.., z]| [z; 2])).0[0];
        let message = if triangles.is_empty() {
            "the mesh has no triangles; run `gmsh -2`, and if there are physical groups, put the surfaces into one"
                .into()
        } else if high - low > FLATNESS * width.max(height) {
            format!(
                "the mesh is 3D: z runs from {low} to {high}, but the triangles must lie in a plane z = const"
            )
        } else {
            return Ok(());
        };
        Err(MeshError::Unsupported(message))
    }

    fn classes(&self, dimension: i32, numbering: &Numbering, interior_labels: &BTreeSet<usize>) -> Classes {
        let empty = |number: i32| {
            let name = self.names.get(&(dimension, number)).cloned();
            Group { name, number: Some(number.into()), members: Vec::new(), interior: false }
        };
        let named = self.names.keys().filter(|key| key.0 == dimension);
        let mut groups: BTreeMap<i32, Group> = named.map(|&(_, number)| (number, empty(number))).collect();
        for (&label, &class) in &numbering.0 {
            for &number in &self.labels[label] {
                groups.entry(number).or_insert_with(|| empty(number)).members.push(class);
            }
        }
        for &number in interior_labels.iter().flat_map(|&label| &self.labels[label]) {
            groups.entry(number).or_insert_with(|| empty(number)).interior = true;
        }
        groups.values_mut().for_each(|group| group.members.sort_unstable());
        Classes { count: numbering.0.len(), groups: groups.into_values().collect() }
    }
}

/// Numbers labels from 0 as they first appear.
#[derive(Default)]
struct Numbering(BTreeMap<usize, usize>);

impl Numbering {
    fn number(&mut self, label: usize) -> usize {
        let next = self.0.len();
        *self.0.entry(label).or_insert(next)
    }
}
