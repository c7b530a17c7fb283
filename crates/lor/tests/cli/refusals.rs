//! Bad input exits 2, names its cause and writes nothing.

use crate::support::{Folder, Outcome, PROGRAM, ROD};

#[test]
fn a_faulty_file_is_refused_with_its_place() {
    let folder = Folder::new();
    for (good, bad, words) in [
        ("diffusion", "difusion", &["bad.toml:6:1", "^^^", "`diffusion`"][..]),
        ("\"k\"", "\"2x\"", &["bad.toml:6:", "2*x"]),
        ("\"k\"", "\"k + t\"", &["bad.toml:6:", "`t`"]),
        ("\"k\"", "\"x\"", &["diffusion", "positive"]),
        ("sin(pi*x)", "u^2", &["bad.toml:7:", "linear"]),
        ("sin(pi*x)", "log(x)", &["initial", "undefined"]),
        ("k = 1", "k = 'm'\nm = 'k'", &["`k` → `m` → `k`"]),
        ("all", "left", &["right"]),
        ("all", "lft", &["did you mean `left`"]),
        ("all", "outer rim", &["spaces goes in quotes"]),
        ("[boundary]", "", &["belongs in `[boundary]`"]),
        ("value = 0", "transfer = 1 ambient = 1", &["put a comma"]),
        ("interval = [-1, 1]", "polygon = [(0,0),(1,0),(0,1)]", &["square brackets"]),
        ("k = 1", "k = 1 000", &["`1000`"]),
        ("k = 1", "k =", &["give the key a value"]),
        ("sin(pi*x)", "np.sin(x)", &["leave out `np.`"]),
        ("sin(pi*x)", "\\sin(x)", &["LaTeX"]),
        ("sin(pi*x)", "8.5 x 10^3", &["8.5e3"]),
    ] {
        folder.write("bad.toml", ROD.replace(good, bad));
        folder.lor("solve bad.toml -o out.csv").assert_refused(words);
    }
    assert_eq!(folder.names(), ["bad.toml", "rod.toml"]);
}

#[test]
fn a_faulty_command_is_refused() {
    let folder = Folder::new();
    for (arguments, word) in [
        ("solve none.toml", "none.toml"),
        ("solve paper", "lor example paper"),
        ("example papre", "`paper`"),
        ("solve rod.toml --tol -1", "positive"),
        ("solve rod.toml --probe 2", "outside"),
        ("solve rod.toml --probe 0,0", "1 coordinate"),
        ("solve rod.toml --times 0.2", "0.1"),
        ("solve rod.toml --set K=2", "`k`"),
        ("solve rod.toml --cells 8", "--method"),
        ("solve rod.toml --method eular --steps 8", "euler"),
        ("solve rod.toml --method euler --steps 8 --tol 1", "--tol"),
        ("solve rod.toml --method euler --steps 8 --split 8", "8"),
        ("solve rod.toml --method euler --steps 1e12", "limit"),
        ("solve rod.toml --method euler --steps 1e6", "--cells"),
        ("study rod.toml --steps 64..8", "8..64"),
        ("study rod.toml --steps 16-64", "16..64"),
        ("study rod.toml --steps 4 --degree 2 --components", "nothing to show"),
    ] {
        folder.lor(arguments).assert_refused(&[word]);
    }
}

#[test]
fn huge_formulas_are_refused_by_their_limits() {
    let folder = Folder::new();
    let nested = format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000));
    for formula in [nested, vec!["x"; 1_000_000].join("+")] {
        folder.write("huge.toml", ROD.replace("sin(pi*x)", &formula));
        folder.lor("solve huge.toml").assert_refused(&["limit"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn large_runs_are_refused_under_a_memory_cap() {
    let folder = Folder::with_example("square");
    for (arguments, word) in [
        ("square.toml --steps 5000 --cells 1000", "limit"),
        ("square.toml --steps 1024", "memory"),
        ("rod.toml --steps 1 --cells 4000000", "memory"),
    ] {
        let script = format!("ulimit -v 1000000; exec \"$0\" solve --method euler {arguments}");
        let output =
            folder.command("sh").env("RAYON_NUM_THREADS", "2").args(["-c", &script, PROGRAM]).output();
        Outcome::from(output.unwrap()).assert_refused(&[word]);
    }
}

#[test]
fn a_bad_path_is_refused_and_the_input_is_kept() {
    let folder = Folder::new();
    folder.write("rod.json", ROD);
    for (arguments, word) in [
        ("solve rod.toml -o a.csv -o a.xls", ".vtu"),
        ("solve rod.toml -o a.csv -o none/a.csv", "none"),
        ("solve rod.toml -o a.csv -o ./a.csv", "two of the outputs"),
        ("solve rod.json -o ./rod.json", "the problem file"),
        ("study rod.toml -o a.vtu", ".tex"),
    ] {
        folder.lor(arguments).assert_refused(&[word]);
    }
    assert_eq!(
        (folder.names(), folder.read("rod.json")),
        (vec!["rod.json".into(), "rod.toml".into()], ROD.into())
    );
}

#[test]
fn faults_in_the_plane_are_refused() {
    let folder = Folder::with_example("hot-edge");
    folder.lor("solve hot-edge.toml --probe -0.5,0.5").assert_refused(&["outside"]);
    folder.lor("solve hot-edge.toml --probe 0,1").assert_refused(&["no value"]);
    for (domain, word) in [
        ("polygon = [[0, 0], [1, 1], [1, 0], [0, 1]]", "cross"),
        ("polygon = [[0, 0], [1, 0], [0, 1]]\nholes = [[[2, 2], [3, 2], [2, 3]]]", "outside"),
    ] {
        folder.write("bad.toml", ROD.replace("interval = [-1, 1]", domain));
        folder.lor("solve bad.toml").assert_refused(&[word]);
    }
}
