//! Meshes whose triangles touch without being joined.

use crate::support::{Folder, readings};

const PROBLEM: &str = "[domain]\nmesh = 'seam.msh'\n[equation]\ninitial = 'if(x < 1, 0, 100)'
[boundary]\nall = { flux = 0 }\n[time]\nend = 1";

/// A triangle on each side of x = 1 with nodes of its own, or the right one cut in two.
fn folder(right: &[&str]) -> Folder {
    let nodes = "7\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 1 0 0\n5 2 0 0\n6 1 1 0\n7 1 0.5 0";
    let triangles = ["1 2 3"].iter().chain(right).zip(1..);
    let elements: String = triangles.map(|(corners, number)| format!("{number} 2 0 {corners}\n")).collect();
    let (folder, count) = (Folder::new(), right.len() + 1);
    let mesh = format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes}\n$EndNodes\n$Elements\n{count}\n{elements}$EndElements\n"
    );
    folder.write("seam.msh", mesh);
    folder.write("seam.toml", PROBLEM);
    folder
}

#[test]
fn hanging_nodes_are_refused() {
    folder(&["2 5 7", "7 5 3"]).lor("solve seam.toml").assert_refused(&["hanging nodes", "Coherence"]);
}

#[test]
fn each_face_of_a_crack_keeps_its_own_values() {
    let folder = folder(&["4 5 6"]);
    folder.lor("solve seam.toml --probe 1,0.5").assert_refused(&["crack near (1, 0.5)", "no single value"]);
    let outcome = folder.lor("solve seam.toml --tol 0.1 --probe 0.999,0.5 --probe 1.001,0.5 -o u.csv");
    let values: Vec<f64> = readings(&outcome.stdout).iter().map(|[value, _]| value.round()).collect();
    assert_eq!(values, [0.0, 100.0]);
    for line in folder.read("u.csv").lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert!(row[1] != 1.0 && (row[3] - if row[1] < 1.0 { 0.0 } else { 100.0 }).abs() <= row[4], "{line}");
    }
}
