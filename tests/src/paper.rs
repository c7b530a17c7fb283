//! The paper's example against its printed figures, and against independently computed runs.

use std::sync::LazyLock;

use lor::{Elements, FixedSteps, Method, Row, Scheme, Split, Study};

use crate::support::{example, records};

static STUDY: LazyLock<Study> = LazyLock::new(|| {
    let schemes: Vec<&dyn Scheme> = Method::PAPER.iter().map(|method| method as _).collect();
    let runs: Vec<_> = (6..=14).map(|power| FixedSteps::new(1 << power)).collect();
    Study::run(&example("paper"), &schemes, &runs).unwrap()
});

fn row(method: &str, steps: &str) -> &'static Row {
    STUDY.rows().iter().find(|row| row.method == method && row.steps.to_string() == steps).unwrap()
}

/// Checks that `value` is within one unit of the last digit of `printed`.
#[track_caller]
fn assert_printed(value: f64, printed: &str, row: &Row) {
    let (mantissa, exponent) = printed.split_once('e').unwrap_or((printed, "0"));
    let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
    let unit = 10.0_f64.powi(exponent.parse::<i32>().unwrap() - decimals);
    assert!((value - printed.parse::<f64>().unwrap()).abs() <= unit, "{value:e} is not {printed} in {row:?}");
}

#[test]
fn table_1_is_reproduced() {
    let printed_rows = records(include_str!("../data/table1.csv"));
    assert_eq!(printed_rows.len(), STUDY.rows().len());
    for printed in printed_rows {
        let row = row(printed["method"], printed["steps"]);
        if row.steps <= 4096 {
            assert_printed(row.error, printed["error"], row);
            assert_printed(row.order.unwrap(), printed["order"], row);
        } else {
            // The paper's last errors carry rounding noise; ours must keep their order.
            assert!((row.error / printed["error"].parse::<f64>().unwrap() - 1.0).abs() < 0.02, "{row:?}");
            let order = if row.method == "euler" { 1.0 } else { 2.0 };
            assert!((row.order.unwrap() - order).abs() < 0.006, "{row:?}");
        }
        // The printed SDIRK bounds are wrong; `other_runs.csv` has the right ones.
        if row.method == "sdirk" {
            continue;
        }
        if row.steps <= 4096 {
            assert_printed(row.bound, printed["bound"], row);
            assert_printed(row.bound / row.error, printed["bound_over_error"], row);
        } else {
            assert!((row.bound / printed["bound"].parse::<f64>().unwrap() - 1.0).abs() < 1e-3, "{row:?}");
        }
    }
}

#[test]
fn table_2_is_reproduced() {
    for printed in records(include_str!("../data/table2.csv")) {
        let row = row("bdf2", printed["steps"]);
        for (name, value) in row.theorem.unwrap().components() {
            assert_printed(value, printed[name], row);
        }
        assert_printed(row.psi_order.unwrap(), printed["psi_order"], row);
        assert_printed(row.delta_psi_order.unwrap(), printed["delta_psi_order"], row);
    }
}

#[test]
fn every_error_of_the_tables_is_enclosed_within_five_percent() {
    for row in STUDY.rows() {
        let [least, most] = row.enclosure;
        assert!(row.error <= most && most <= 1.05 * least && most <= row.bound, "{row:?}");
    }
}

#[test]
fn runs_that_the_paper_does_not_print_match() {
    let problem = example("paper");
    for run in records(include_str!("../data/other_runs.csv")) {
        let number = |key: &str| run[key].parse::<f64>().unwrap();
        let close = |value: f64, key: &str| {
            assert!((value / number(key) - 1.0).abs() < 1e-4, "{key} {value:e} in {run:?}")
        };
        let method: Method = run["method"].parse().unwrap();
        let fixed = FixedSteps::new(number("steps") as usize)
            .cells(number("cells") as usize)
            .grading(number("grading"))
            .split(Split::At(number("split") as usize))
            .elements(if run["lumped"] == "true" { Elements::lumped() } else { Elements::linear() });
        let solution = fixed.solve(&problem, &method).unwrap();
        assert!((solution.value(&[0.0], 1.0).unwrap() - number("middle")).abs() < 1e-11, "{run:?}");
        close(Study::run(&problem, &[&method], &[fixed]).unwrap().rows()[0].error, "error");
        let theorem = solution.theorem().unwrap();
        let figures = theorem.components().chain([("total", theorem.total())]);
        figures.filter(|(key, _)| !run[key].is_empty()).for_each(|(key, value)| close(value, key));
    }
}

#[test]
fn the_reference_solution_has_thirteen_digits() {
    let solution = lor::solve(&example("paper"), 1e-11).unwrap();
    for (point, exact) in crate::cases::exact_values("paper") {
        assert!((solution.value(&point, 1.0).unwrap() - exact).abs() < 1e-13, "at {point:?}");
    }
}
