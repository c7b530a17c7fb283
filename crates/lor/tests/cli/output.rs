//! What `--output` writes.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use crate::support::{Folder, ROD, number, rod_value};

/// The doubles of the first array of a VTU file whose attributes end as given.
fn vtu_array(vtu: &str, attribute: &str) -> Vec<f64> {
    let (_, rest) = vtu.split_once(&format!("{attribute} format=\"binary\">")).unwrap();
    let bytes = BASE64_STANDARD.decode(rest.split('<').next().unwrap()).unwrap();
    let (words, _) = bytes.as_chunks::<8>();
    assert_eq!(u64::from_le_bytes(words[0]) as usize, bytes.len() - 8);
    words[1..].iter().map(|&word| f64::from_le_bytes(word)).collect()
}

#[test]
fn every_row_of_a_csv_is_within_its_bound() {
    let folder = Folder::new();
    folder.lor("solve rod.toml --tol 1e-8 --times 0.1,0.01 --probe 0.1234 -o rod.CSV").text();
    let csv = folder.read("rod.CSV");
    assert!(
        csv.starts_with("t,x,u,bound\n0.01,-1,")
            && csv.contains("\n0.1,0.1234,")
            && csv.lines().count() > 400
    );
    for line in csv.lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert!((row[2] - rod_value(1.0, row[1], row[0])).abs() <= row[3] && row[3] <= 1e-8, "{line}");
    }
}

#[test]
fn a_series_in_the_plane_agrees_with_the_exact_solution_and_the_json() {
    let folder = Folder::new();
    let plate = ROD.replace("interval = [-1, 1]", "rectangle = { x = [-1, 1], y = [0, 1] }");
    folder.write("plate.toml", plate.replace("[boundary]", "[boundary]\ntop.flux = 0\nbottom.flux = 0"));
    folder.lor("solve plate.toml --tol 1e-3 --times 0.05,0.1 -o a&b.pvd -o a.json -o a.png").text();
    assert!(folder.read("a&b.pvd").contains(r#"timestep="0.05" part="0" file="a&amp;b_0000.vtu""#));
    assert!(std::fs::read(folder.path("a.png")).unwrap().starts_with(b"\x89PNG"));

    let json: Value = serde_json::from_str(&folder.read("a.json")).unwrap();
    for (index, time) in [0.05, 0.1].into_iter().enumerate() {
        let (vtu, stored) = (folder.read(&format!("a&b_000{index}.vtu")), &json["solution"][index]);
        let values = vtu_array(&vtu, "Name=\"u\"");
        assert!(values.len() > 100 && stored["u"] == Value::from(values.clone()));
        for (point, value) in vtu_array(&vtu, "NumberOfComponents=\"3\"").chunks(3).zip(values) {
            assert!((value - rod_value(1.0, point[0], time)).abs() <= number(&stored["bound"]));
        }
    }
}

#[test]
fn a_missed_tolerance_still_writes_its_result() {
    let folder = Folder::new();
    assert_eq!(folder.lor("solve rod.toml --tol 1e-20 -o rod.svg").code, Some(3));
    assert!(folder.read("rod.svg").contains("not reached"));
}
