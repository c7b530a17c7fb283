use lor_mesh::{Group, MeshError, Triangulation};
use rand::RngExt;

use crate::{area, part_lengths, trials};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Text,
    Little,
    Big,
}

struct Writer(Vec<u8>, Encoding);

impl Writer {
    fn text(&mut self, text: &str) -> &mut Self {
        self.0.extend(text.as_bytes());
        self
    }

    fn number(&mut self, text: String, little_endian: &[u8]) {
        match self.1 {
            Encoding::Text => self.0.extend(format!("{text} ").as_bytes()),
            Encoding::Little => self.0.extend(little_endian),
            Encoding::Big => self.0.extend(little_endian.iter().rev()),
        }
    }

    fn ints(&mut self, values: &[i32]) -> &mut Self {
        values.iter().for_each(|value| self.number(value.to_string(), &value.to_le_bytes()));
        self
    }

    fn sizes(&mut self, values: &[i32]) -> &mut Self {
        values.iter().for_each(|&value| self.number(value.to_string(), &i64::from(value).to_le_bytes()));
        self
    }

    fn reals(&mut self, values: &[f64]) -> &mut Self {
        values.iter().for_each(|value| self.number(value.to_string(), &value.to_le_bytes()));
        self
    }
}

/// A 2 × 1 rectangle. Tags are out of order, and node 10 starts with the byte of a line feed.
const NODES: [(i32, [f64; 3]); 4] =
    [(10, [0.0, 0.0, 0.0]), (3, [2.0, 0.0, 0.0]), (70, [2.0, 1.0, 0.0]), (5, [0.0, 1.0, 0.0])];

/// Type, nodes and physical groups. The diagonal is interior, and two sides are in no group.
const ELEMENTS: [(i32, &[i32], &[i32]); 6] = [
    (15, &[10], &[9]),
    (1, &[10, 3], &[1, 2]),
    (1, &[70, 3], &[2]),
    (1, &[10, 70], &[3]),
    (2, &[10, 3, 70], &[1, 4]),
    (2, &[10, 5, 70], &[4]),
];

fn header(version: &str, encoding: Encoding) -> Writer {
    let mut out = Writer(Vec::new(), encoding);
    out.text(&format!("$MeshFormat\n{version} {} 8\n", u8::from(encoding != Encoding::Text)));
    if encoding != Encoding::Text {
        out.ints(&[1]).text("\n");
    }
    out.text("$EndMeshFormat\n$Comments\n$Nodes $5\n$EndComments\n");
    out.text("$PhysicalNames\n3\n1 1 \"the floor\"\n1 3 \"seam\"\n2 1 \"core\"\n$EndPhysicalNames\n");
    out
}

fn version2(encoding: Encoding) -> Vec<u8> {
    let mut out = header("2.2", encoding);
    out.text("$Nodes\n4\n");
    for (tag, point) in NODES {
        out.ints(&[tag]).reals(&point);
    }
    out.text("\n$EndNodes\n$Elements\n8\n");
    for (kind, nodes, groups) in ELEMENTS {
        for &group in groups {
            if encoding == Encoding::Text {
                out.ints(&[1, kind, 2])
            } else {
                out.ints(&[kind, 1, 2, 1])
            };
            out.ints(&[group, 1]).ints(nodes);
        }
    }
    out.text("\n$EndElements\n");
    out.0
}

fn version4(encoding: Encoding) -> Vec<u8> {
    let mut out = header("4.1", encoding);
    out.text("$Entities\n").sizes(&[1, 3, 2, 0]);
    for (entity, (kind, _, groups)) in (1..).zip(ELEMENTS) {
        out.ints(&[entity]).reals(&[0.0; 6][..if kind == 15 { 3 } else { 6 }]);
        out.sizes(&[groups.len() as i32]).ints(groups).sizes(if kind == 15 { &[] } else { &[0] });
    }
    out.text("\n$EndEntities\n$Nodes\n").sizes(&[1, 4, 3, 70]).ints(&[2, 5, 1]).sizes(&[4]);
    out.sizes(&NODES.map(|node| node.0));
    for (_, point) in NODES {
        out.reals(&point).reals(&[0.5, 0.5]);
    }
    out.text("\n$EndNodes\n$Elements\n").sizes(&[6, 6, 1, 6]);
    for (entity, (kind, nodes, _)) in (1..).zip(ELEMENTS) {
        out.ints(&[nodes.len() as i32 - 1, entity, kind]).sizes(&[1, entity]).sizes(nodes);
    }
    out.text("\n$EndElements\n");
    out.0
}

fn files() -> Vec<Vec<u8>> {
    let encodings = [Encoding::Text, Encoding::Little, Encoding::Big];
    let mut files = [encodings.map(version2), encodings.map(version4)].concat();
    files.push(String::from_utf8(version4(Encoding::Text)).unwrap().replace('\n', "\r\n").into_bytes());
    files
}

#[test]
fn every_format_gives_the_same_mesh_and_groups() {
    for file in files() {
        let mesh = Triangulation::from_gmsh(&file).unwrap();
        assert_eq!((area(&mesh), part_lengths(&mesh)), (2.0, vec![1.0, 2.0, 3.0]));
        let describe =
            |group: &Group| format!("{group} {:?} {}", group.members(), group.has_interior_edges());
        let groups: Vec<_> =
            mesh.boundary_groups().iter().chain(mesh.region_groups()).map(describe).collect();
        let expected =
            ["the floor [1] false", "2 [0, 1] false", "seam [] true", "core [0] false", "4 [0, 1] false"];
        assert_eq!(groups, expected);
        assert_eq!(mesh.regions()[mesh.locate(&[1.9, 0.1]).unwrap().0], 0);
    }
}

#[test]
fn every_truncation_is_refused() {
    for file in files() {
        assert!(
            (0..file.trim_ascii().len()).all(|length| Triangulation::from_gmsh(&file[..length]).is_err())
        );
    }
}

#[test]
fn faults_are_named() {
    let text = String::from_utf8(version2(Encoding::Text)).unwrap();
    let cases = [
        ("2.2 0", "4.0 0", "version 4"),
        ("$MeshFormat", "solid", "`$MeshFormat`"),
        ("$Nodes\n4", "$Nodes\n4000000000000", "4000000000000 nodes are announced"),
        ("$Nodes\n4", "$Nodes\n5", "but found `$EndNodes` (line 16"),
        ("5 0 1 0", "3 0 1 0", "node 3 is defined twice"),
        ("5 0 1 0", "6 0 1 0", "node 5, which is not defined"),
        ("5 0 1 0", "5 0 nan 0", "not finite"),
        ("5 0 1 0", "5 0 1 1", "3D"),
        ("5 0 1 0", "5 1 0.5 0", "degenerate"),
        ("5 0 1 0", "5 1 0.25 0", "overlap"),
        ("1 2 2 4 1 10 5", "1 3 2 4 1 3 10 5", "quadrilaterals"),
        ("1 2 2 4 1 10 5", "1 9 2 4 1 10 5", "curved"),
        ("1 2 2 4 1 10 5", "1 4 2 4 1 3 10 5", "3D elements"),
    ];
    for (old, new, expected) in cases {
        let message = Triangulation::from_gmsh(text.replace(old, new).as_bytes()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn mutated_files_give_a_mesh_or_an_error() {
    let files = files();
    let (mut accepted, mut malformed) = (0, 0);
    for mut rng in trials(20_000) {
        let mut file = files[rng.random_range(0..files.len())].clone();
        for _ in 0..rng.random_range(1..4) {
            let (at, other) = (rng.random_range(0..file.len()), rng.random_range(0..file.len()));
            match rng.random_range(0..5) {
                0 => file[at] = rng.random(),
                1 => file[at] = file[other],
                2 => drop(file.remove(at)),
                3 => file.insert(at, b"0123456789-e \xff"[other % 14]),
                _ => drop(file.splice(at..at, file[other..file.len().min(other + 40)].to_vec())),
            }
        }
        match Triangulation::from_gmsh(&file) {
            Ok(mesh) => accepted += usize::from(area(&mesh).is_finite()),
            Err(error) => malformed += usize::from(matches!(error, MeshError::Malformed { .. })),
        }
    }
    assert!(accepted > 100 && malformed > 100);
}
