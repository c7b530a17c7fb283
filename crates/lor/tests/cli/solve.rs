//! `lor solve` and `lor example`.

use std::fs::File;
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Folder, Outcome, ROD, number, readings, rod_value};

fn assert_probes_hold(result: &Value, k: f64) {
    for probe in result["probes"].as_array().unwrap() {
        let exact = rod_value(k, number(&probe["at"][0]), number(&probe["t"]));
        assert!((number(&probe["u"]) - exact).abs() <= number(&probe["bound"]) + 2e-16, "{probe}");
    }
}

#[test]
fn probes_come_in_the_order_given_and_meet_the_tolerance() {
    let result = Folder::new()
        .lor("solve rod.toml --tol 1e-9 --probe 0.3 --probe -0.5 --times 0.1,0,0.02 --json")
        .json();
    let probes = result["probes"].as_array().unwrap();
    let places: Vec<_> = probes.iter().map(|probe| [number(&probe["t"]), number(&probe["at"][0])]).collect();
    assert_eq!(places, [[0.1, 0.3], [0.1, -0.5], [0.0, 0.3], [0.0, -0.5], [0.02, 0.3], [0.02, -0.5]]);
    assert!(probes.iter().all(|probe| number(&probe["bound"]) <= 1e-9));
    assert!(result["format"] == 1 && result["suprema"] == "verified" && result["reached"] == true);
    assert_probes_hold(&result, 1.0);
}

#[test]
fn plain_output_states_its_tolerance_and_true_values() {
    let text = Folder::new().lor("solve rod.toml").text();
    assert!(
        ["verified", "1e-6 of the size", "Dominant", "slab"].iter().all(|words| text.contains(words)),
        "{text}"
    );
    let readings = readings(&text);
    assert_eq!(readings.len(), 5);
    for ([value, bound], x) in readings.into_iter().zip([-1.0, -0.5, 0.0, 0.5, 1.0]) {
        assert!((value - rod_value(1.0, x, 0.1)).abs() <= bound && bound < 2e-6, "{text}");
    }
}

#[test]
fn a_parameter_can_be_set_on_standard_input() {
    let folder = Folder::new();
    let mut command = folder.prepare("solve - --set k=1/4 --probe 0.5 --json");
    let outcome: Outcome =
        command.stdin(File::open(folder.path("rod.toml")).unwrap()).output().unwrap().into();
    assert_probes_hold(&outcome.json(), 0.25);
}

#[test]
fn fixed_steps_report_the_theorem_and_the_error() {
    let result = Folder::with_example("paper")
        .lor("solve paper.toml --method Crank-Nicolson --steps 64 --json")
        .json();
    let theorem = &result["theorem"];
    let sum: f64 =
        ["initial", "source", "elliptic", "psi", "delta_psi"].iter().map(|key| number(&theorem[key])).sum();
    assert!((sum / number(&theorem["total"]) - 1.0).abs() < 1e-12 && (sum - 1.68e-2).abs() < 1e-5);
    let [least, most] = [0, 1].map(|end| number(&result["error"][end]));
    assert!(2e-4 < least && least <= most && most <= number(&result["bound"]) && most < 2.1e-4, "{result}");
    assert!(result["method"] == "crank-nicolson" && result["suprema"] == "verified");
}

#[test]
fn outside_the_theorem_the_output_says_where_the_bound_comes_from() {
    let folder = Folder::with_example("steel-plate");
    let text = folder.lor("solve steel-plate.toml --method bdf2 --steps 32").text();
    assert!(text.contains("Theorem 1 does not apply") && text.contains("enclosed error"), "{text}");
}

#[test]
fn a_tolerance_out_of_reach_gives_the_best_result_and_the_reason() {
    let outcome = Folder::new().lor("solve rod.toml --tol 1e-20 --probe 0.5 --json");
    assert!(outcome.code == Some(3) && outcome.stderr.contains("rounding"), "{outcome:?}");
    let result: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert!(result["reached"] == false && number(&result["bound"]) < 1e-10, "{result}");
    assert_probes_hold(&result, 1.0);
}

#[test]
fn a_file_from_another_editor_gives_the_same_result() {
    let folder = Folder::new();
    let typed =
        ROD.replace('\n', "\r\n").replace("[domain]", "[Domain]").replace("-1", "−1").replace("pi", "π");
    folder.write(
        "typed.toml",
        format!("\u{feff}{typed}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    assert_eq!(folder.lor("solve typed.toml").text(), folder.lor("solve rod.toml").text());
}

#[test]
fn a_doubtful_encoding_is_reported() {
    let folder = Folder::new();
    folder.write("cyrillic.toml", [b"title = '\xd1\xf2\xe5\xf0\xe6\xe5\xed\xfc'\n", ROD.as_bytes()].concat());
    let outcome = folder.lor("solve cyrillic.toml");
    assert!(outcome.code == Some(0) && outcome.stderr.starts_with("warning: "), "{outcome:?}");
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Folder::new().prepare("solve rod.toml").stdout(writer).stderr(Stdio::piped()).output();
    assert_eq!(Outcome::from(output.unwrap()).text(), "");
}

#[test]
fn examples_are_listed_and_printed() {
    let folder = Folder::new();
    let list = folder.lor("example").text();
    assert_eq!(list.lines().count(), lor::Example::ALL.len());
    assert!(list.contains("paper") && list.contains("1D") && list.contains("2D"));
    assert_eq!(folder.lor("example paper").text(), lor::Example::named("paper").unwrap().text());
    assert!(folder.lor("completions bash").text().contains("--probe"));
}
