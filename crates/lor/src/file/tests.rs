use lor_problem::{Condition, Domain, Problem, Symmetry};

use super::{FileError, FileErrorKind, ProblemFile};

const PLATE: &str = r#"title = "Plate at 850 °C"

[parameters]
heat = "rho*cp"
rho = 7850
cp = 460
T = 30

[domain]
interval = [0, 0.02]
symmetry = "cylinder"

[equation]
capacity = "heat"
diffusion = 45
reaction = -2.5e-1
initial = "850 - 2*x^2 + log(pi)"

[boundary]
right = { transfer = 2500, ambient = "60 + t/T" }

[time]
end = "T"
"#;

fn read(bytes: impl AsRef<[u8]>) -> Result<Problem, FileError> {
    ProblemFile::from_reader(bytes.as_ref())?.problem()
}

fn edited(old: &str, new: &str) -> String {
    assert!(PLATE.contains(old), "{old}");
    PLATE.replace(old, new)
}

fn assert_is_plate(bytes: impl AsRef<[u8]>) {
    let problem = read(bytes).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(problem.title(), Some("Plate at 850 °C"));
    assert_eq!(problem.end(), 30.0);
    assert!(matches!(
        problem.domain(),
        Domain::Interval { left: 0.0, right: 0.02, symmetry: Symmetry::Cylinder, .. }
    ));
    let equation = problem.equation(0);
    assert_eq!(equation.capacity().as_constant(), Some(7850.0 * 460.0));
    assert_eq!(equation.diffusion().as_constant(), Some(45.0));
    assert_eq!(equation.reaction().as_constant(), Some(-0.25));
    assert!((equation.initial().eval(&[3.0], 0.0) - 833.144_729_885_849_4).abs() < 1e-12);
    let Some(Condition::Transfer { coefficient, ambient }) = problem.condition(1) else { panic!() };
    assert_eq!((coefficient.as_constant(), ambient.eval(&[0.02], 15.0)), (Some(2500.0), 60.5));
}

#[test]
fn every_encoding_gives_the_same_problem() {
    let marked = format!("\u{feff}{PLATE}");
    for text in [PLATE, &marked, &PLATE.replace('\n', "\r\n"), &PLATE.replace('\n', "\r")] {
        assert_is_plate(text);
        assert_is_plate(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_is_plate(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    assert_is_plate(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<_>>());
    assert_is_plate(encoding_rs::WINDOWS_1252.encode(&edited("-2.5", "–2.5")).0);
    assert_is_plate([PLATE.as_bytes(), b"# 20 \xb0C"].concat());
    assert!(read(b"PK\x03\x04\0\0\x08 zipped").unwrap_err().message().contains("not a text file"));
}

#[test]
fn every_spelling_gives_the_same_problem() {
    let edits = [
        ("[domain]\ninterval", "[Domain]\nINTERVAL"),
        ("\"cylinder\"", "'Cylinder'"),
        ("right = { transfer", "Right = { Transfer"),
        ("45", "\" 45 \""),
        ("45", "0x2d"),
        ("-2.5e-1", "−2.5e−1 # it's −1/4"),
        ("-2.5e-1", "\"−0.25\""),
        ("- 2*x^2 + log(pi)", "− 2·x**2 + ln(π)"),
        ("rho", "ρ"),
        ("T = 30", "T = \"30*(p/pi)\"\np = π"),
        (" = ", "\u{a0}=\u{a0}"),
        ("title", "format = 1\ntitle"),
        (
            "right = { transfer = 2500, ambient = \"60 + t/T\" }",
            "all.transfer = 2500\nall.ambient = \"60 + t/T\"",
        ),
    ];
    for (old, new) in edits {
        assert_is_plate(edited(old, new));
    }
}

#[test]
fn errors_point_at_the_place_and_say_what_to_write() {
    // The edit, the text at the caret, and a part of the report.
    let cases = [
        ("diffusion", "difusion", "difusion", "did you mean `diffusion`?"),
        ("diffusion", "conductivity", "conductivity", "did you mean `diffusion`?"),
        ("[time]", "[tiem]", "tiem", "did you mean `time`?"),
        ("[time]", "left = 0\n[time]", "0", "needs a condition"),
        ("diffusion", "end", "end", "belongs in `[time]`"),
        ("diffusion", "Capacity", "Capacity", "given twice"),
        ("rho*cp", "roh*cp", "roh", "did you mean `rho`?"),
        ("rho*cp", r"\u03c0*\trho*Cp", "Cp", "did you mean `cp`?"),
        ("\"rho*cp\"", "\"\"\"\nrho \\\n  * q\"\"\"", "q", "unknown name `q`"),
        ("cp = 460", "cp = \"heat\"", "\"rho*cp\"", "`heat` → `cp` → `heat`"),
        ("cp = 460", "t = 460", "t =", "already has a meaning"),
        ("cp = 460", "cp = \"x\"", "\"x\"", "cannot depend on"),
        ("cp = 460", "cp = \"1/0\"", "\"1/0\"", "infinite"),
        ("45", "nan", "nan", "undefined"),
        ("45", "\"45 + t\"", "\"45 + t\"", "`t`"),
        ("45", "\"45*u\"", "u", "must be linear"),
        ("45", "\"2x\"", "x", "`2*x`"),
        ("45", "4,5", ",5", "decimals take a point"),
        ("45", "“45”", "“45”", "straight quotes"),
        ("45", "max(45, x) # W/mK", "", "`\"max(45, x)\"`"),
        ("45", "45 W/mK", "", "leave out the unit"),
        ("45", ".5", "", "write `0.5`"),
        ("45", "true", "true", "not a truth value"),
        ("0.02]", "0,2]", "[0, 0,2]", "decimals take a point"),
        ("[0, 0.02]", "(0, 0.02)", "", "`[0, 0.02]`"),
        ("[time]", "flux = 0\n[time]", "flux", "`all = { flux = … }`"),
        ("[time]", "```\n[time]", "", "backticks"),
        ("0.02]", "2*pi]", "", "`\"2*pi\"`"),
        ("\"cylinder\"", "\"cilinder\"", "\"cilinder\"", "did you mean `cylinder`?"),
        ("symmetry", "mesh", "mesh", "both `interval` and `mesh`"),
        ("symmetry = \"cylinder\"", "", "[boundary]", "`left`"),
        ("right", "rigth", "rigth", "`right`"),
        (", ambient = \"60 + t/T\"", "", "{ transfer", "no `ambient`"),
        ("transfer", "value", "{ value", "mixes two kinds"),
        ("initial", "source", "[equation]", "no `initial`"),
        ("end = \"T\"", "end = -1", "-1", "positive"),
        ("[time]", "[theorem]\ngamma = 1\n[time]", "[theorem]", "give all of"),
        ("title", "format = 2\nnovelty = 1\ntitle", "2", "install a newer lor"),
    ];
    for (old, new, marked, report) in cases {
        let text = edited(old, new);
        let error = read(&text).expect_err(new);
        let (line, column) = error.position().unwrap_or_else(|| panic!("{error}"));
        let rest: String = text.lines().nth(line - 1).unwrap().chars().skip(column - 1).collect();
        assert!(rest.starts_with(marked) && error.to_string().contains(report), "{new}: {error}");
    }
}

#[test]
fn a_report_shows_line_caret_and_suggestion() {
    let report = read(edited("rho*cp", "rho*Cp")).unwrap_err().to_string();
    let expected = [
        "unknown name `Cp`",
        " --> <input>:4:13",
        "  |",
        "4 | heat = \"rho*Cp\"",
        "  |             ^^",
        "  |",
        "  = help: did you mean `cp`?",
    ];
    assert_eq!(report.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn set_replaces_a_parameter_everywhere() {
    let mut file = ProblemFile::parse(PLATE).unwrap();
    file.set("cp", "T/10").unwrap();
    file.set("T", "−(−20)").unwrap();
    assert_eq!(file.problem().unwrap().equation(0).capacity().as_constant(), Some(2.0 * 7850.0));
    assert_eq!(file.set("Rho", "1").unwrap_err().help(), Some("did you mean `rho`?"));
    file.set("T", "2,5").unwrap();
    assert!(file.problem().unwrap_err().to_string().contains("T=2,5"));
}

#[test]
fn a_long_chain_of_parameters_is_evaluated() {
    let chain: String = (0..30_000).map(|i| format!("p{i} = \"p{0}/2 + p{0}/2\"\n", i + 1)).collect();
    assert_is_plate(edited("T = 30", &format!("T = \"p0\"\n{chain}p30000 = 30")));
}

#[test]
fn limits_are_named() {
    let values = [
        format!("\"{}x{}\"", "(".repeat(100_000), ")".repeat(100_000)),
        format!("\"{}x\"", "x+".repeat(1_000_000)),
        "[".repeat(100_000),
        "{a=".repeat(100_000),
        format!("1\n{}a = 1", "a.".repeat(100_000)),
        format!("[{}]", "{a=1},".repeat(100_000)),
    ];
    let errors = values.iter().map(|value| read(edited("45", value)).unwrap_err());
    for error in errors.chain([ProblemFile::from_reader(std::io::repeat(b' ')).unwrap_err()]) {
        assert_eq!(error.kind(), FileErrorKind::Limit, "{error}");
        assert!(error.message().contains("the limit is") && error.to_string().len() < 1000, "{error}");
    }
}

/// A unit square of two triangles, `core` and number 8, whose bottom is the curve `floor`.
const SQUARE: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"floor\"\n2 7 \"core\"
$EndPhysicalNames\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes
$Elements\n3\n1 1 1 1 1 2\n2 2 1 7 1 2 3\n3 2 1 8 1 3 4\n$EndElements\n";

/// Reads a problem from a folder that also holds `square.msh`.
fn plane(domain: &str, equation: &str) -> Result<Problem, FileError> {
    let folder = tempfile::tempdir().unwrap();
    let start = "parameters.L = 2\ntime.end = 1\nboundary.all.flux = 0";
    let text = format!("{start}\n[domain]\n{domain}\n[equation]\ninitial = 0\n{equation}");
    std::fs::write(folder.path().join("square.msh"), SQUARE).unwrap();
    std::fs::write(folder.path().join("problem.toml"), text).unwrap();
    let file = ProblemFile::open(folder.path().join("problem.toml"))?;
    assert_eq!(file.mesh_path().is_some_and(|path| path.starts_with(&folder)), domain.starts_with("mesh"));
    file.problem()
}

#[test]
fn plane_shapes_take_parameters() {
    let rectangle = plane("rectangle = { X = [-1, 'L'], y = [0, 'L/4'] }", "velocity = 0").unwrap();
    assert_eq!(rectangle.domain().bounds(), [[-1.0, 2.0], [0.0, 0.5]]);
    let shape = "polygon = [[0, 0], ['2*L', 0], [0, 4]]\nholes = [[[1, 1], ['L', 1], [1, 'L']]]";
    let polygon = plane(shape, "velocity = [1, 'x*y']").unwrap();
    assert!(polygon.domain().contains(&[3.5, 0.2]) && !polygon.domain().contains(&[1.2, 1.2]));
    assert_eq!(polygon.equation(0).velocity()[1].eval(&[2.0, 3.0], 0.0), 6.0);
}

#[test]
fn a_mesh_lies_beside_the_file_and_takes_values_by_region() {
    for velocity in ["{ core = [1, 'L'], all = 0 }", "[{ core = 1, 8 = 0 }, { core = 'L', 8 = 0 }]"] {
        let equation = format!("diffusion = {{ core = 45, 8 = 'L' }}\nvelocity = {velocity}");
        let problem = plane("mesh = 'square.msh'", &equation).unwrap();
        let mesh = problem.domain().as_plane().unwrap().coarsest();
        let found = [[0.9, 0.1], [0.1, 0.9]].map(|point| {
            let equation = problem.equation(mesh.regions()[mesh.locate(&point).unwrap().0]);
            [equation.diffusion(), &equation.velocity()[0], &equation.velocity()[1]]
                .map(|field| field.eval(&point, 0.0))
        });
        assert_eq!(found, [[45.0, 1.0, 2.0], [2.0, 0.0, 0.0]]);
    }
}

#[test]
fn errors_in_the_plane_point_at_their_line() {
    let triangle = "polygon = [[0, 0], [4, 0], [0, 4]]";
    let cases = [
        ("rectangle = [2, 1]", "", 5, "{ x = [0, 2], y = [0, 1] }"),
        ("rectangle = { x = [0, 1] }", "", 5, "no `y`"),
        ("polygon = [[0, 0], [1, 1], [1, 0], [0, 1]]", "", 5, "cross"),
        (&format!("{triangle}\nholes = [[5, 5], [6, 5], [5, 6]]"), "", 6, "for each hole"),
        (&format!("{triangle}\nholes = [[[5, 5], [6, 5], [5, 6]]]"), "", 6, "outside"),
        (&format!("{triangle}\nsymmetry = 'sphere'"), "", 6, "goes with `interval`"),
        (triangle, "velocity = 1", 8, "two components"),
        ("interval = [0, 1]", "velocity = [1, 0]", 8, "on an interval"),
        ("mesh = 'absent.msh'", "", 5, "cannot read the mesh"),
        ("mesh = '.'", "", 5, "not a regular file"),
        ("mesh = 'problem.toml'", "", 5, "line 1 of the mesh file"),
        ("mesh = 'square.msh'", "source = { cor = 1, all = 0 }", 8, "`core`"),
        ("mesh = 'square.msh'", "source = { core = 1 }", 8, "`8` has no value"),
    ];
    for (domain, equation, line, report) in cases {
        let error = plane(domain, equation).expect_err(domain);
        assert!(error.position().unwrap().0 == line && error.to_string().contains(report), "{error}");
    }
}

#[test]
fn a_long_line_is_shortened_around_the_fault() {
    let error = read(edited("45", &format!("\"{0} + {1}*{0}\"", "1+".repeat(500) + "1", "界".repeat(500))))
        .unwrap_err();
    assert_eq!(error.position(), Some((15, 1018)));
    let report = error.to_string();
    assert!(
        report.contains("<input>:15:1018") && report.contains("1+1 + 界") && report.len() < 1000,
        "{report}"
    );
}
