//! The files and commands of the README and the tutorial.

use std::path::Path;

use crate::support::{Folder, Outcome, PROGRAM, readings};

/// Saves each TOML block under the name in its first line, and runs the `$` lines of each console block. Any
/// values that a block shows must agree with those printed, within the two bounds. Returns the number of commands.
fn follow(page: &str) -> usize {
    let (folder, mut commands) = (Folder::new(), 0);
    let path =
        format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    for (language, body) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        match language {
            "toml" => folder.write(body.lines().next().unwrap().strip_prefix("# ").unwrap(), body),
            "console" => {
                let mut printed = String::new();
                for command in body.lines().filter_map(|line| line.strip_prefix("$ ")) {
                    let output = folder.command("sh").env("PATH", &path).args(["-ec", command]).output();
                    printed += &Outcome::from(output.unwrap()).text();
                    commands += 1;
                }
                let (shown, found) = (readings(body), readings(&printed));
                assert!(shown.is_empty() || shown.len() == found.len(), "{body}\n{printed}");
                let agree = |(a, b): (&[f64; 2], &[f64; 2])| (a[0] - b[0]).abs() <= a[1] + b[1];
                assert!(shown.iter().zip(&found).all(agree), "{body}\n{printed}");
            }
            _ => {}
        }
    }
    commands
}

#[test]
fn the_readme_works() {
    assert!(follow(include_str!("../../../../README.md")) >= 2);
}

#[test]
fn the_tutorial_works() {
    assert!(follow(include_str!("../../../../docs/tutorial.md")) >= 8);
}
