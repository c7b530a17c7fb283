//! `lor study`.

use crate::support::{Folder, ROD, number};

#[test]
fn the_csv_starts_with_the_columns_of_the_paper() {
    let csv = Folder::with_example("paper")
        .lor("study paper.toml --method euler,BDF2 --steps 64..128 --format csv")
        .text();
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0][..6], ["method", "steps", "error", "order", "bound", "bound_over_error"]);
    let runs: Vec<_> = rows[1..].iter().map(|row| [row[0], row[1]]).collect();
    assert_eq!(runs, [["euler", "64"], ["euler", "128"], ["bdf2", "64"], ["bdf2", "128"]]);
}

#[test]
fn every_method_is_studied_outside_the_theorem() {
    let folder = Folder::with_example("steel-plate");
    let study = folder.lor("study steel-plate.toml --method all --steps 16,32 --format json").json();
    let rows = study["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 14);
    for row in rows {
        assert!(
            number(&row["error"]) <= number(&row["bound"]) && row["bound_suprema"] == "verified",
            "{row}"
        );
    }
}

#[test]
fn a_title_stays_text_in_every_format() {
    let (folder, title) = (Folder::new(), r#"=1 <b> & 5% "a_b""#);
    folder.write("titled.toml", format!("title = '{title}'\n{ROD}"));
    folder
        .lor("study titled.toml --method bdf2 --steps 8,16 -o a.tex -o a.md -o a.json -o a.svg -o a.txt")
        .text();
    assert!(folder.read("a.txt").contains(title));
    assert!(folder.read("a.tex").contains(r"=1 $<$b$>$ \& 5\% \texttt{\char34}a\_b"));
    assert!(folder.read("a.md").contains(r#"=1 \<b\> \& 5% "a\_b""#));
    assert!(folder.read("a.svg").contains("=1 &lt;b&gt; &amp; 5% "));
    assert_eq!(serde_json::from_str::<serde_json::Value>(&folder.read("a.json")).unwrap()["title"], title);
}
