use std::f64::consts::PI;

use crate::{Formula, FormulaErrorKind, Variable};

fn parse(text: &str) -> Result<Formula, crate::FormulaError> {
    let known = [("T", 10.0), ("ρ", 4.0), ("zero", 0.0), ("min", 60.0)];
    Formula::parse_with(text, |name| known.iter().find(|entry| entry.0 == name).map(|entry| entry.1))
}

/// The value at x = 2, y = 3 and t = 0.5.
fn value(text: &str) -> f64 {
    parse(text).unwrap_or_else(|error| panic!("{text}: {error}")).eval(&[2.0, 3.0], 0.5)
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("1 + x*y", 7.0),
        ("x - y - 1", -2.0),
        ("12/x/y", 2.0),
        ("-x^2", -4.0),
        ("(-x)^3", -8.0),
        ("2^-x", 0.25),
        ("2^-x*y", 0.75),
        ("2^-x^2", 0.0625),
        ("x^y^2", 512.0),
        ("x**y", 8.0),
        ("x^-2 + x^0 + x^10 + (-x)^y", 1017.25),
        ("x - -y + +t", 5.5),
        ("min(x, y) + max(t, y, x)", 5.0),
        ("if(x < 2, 1, 0) + if(x <= 2, 2, 0) + if(x > 2, 4, 0) + if(y >= x, 8, 0)", 10.0),
        ("if(x > 0 or x > 5 and y > 5, 1, 0)", 1.0),
        ("if((x > 0 or x > 5) and y > 5, 1, 0)", 0.0),
        ("T*t + ρ + min(min, 100)", 69.0),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn functions_have_their_tabulated_values() {
    let cases = [
        ("sin", 0.479425538604203),
        ("cos", 0.877582561890373),
        ("tan", 0.546302489843790),
        ("exp", 1.648721270700128),
        ("sinh", 0.521095305493747),
        ("cosh", 1.127625965206381),
        ("tanh", 0.462117157260010),
        ("atan", 0.463647609000806),
        ("erf", 0.520499877813047),
        ("erfc", 0.479500122186953),
        ("log", -std::f64::consts::LN_2),
        ("sqrt", std::f64::consts::FRAC_1_SQRT_2),
        ("abs", 0.5),
    ];
    for (name, expected) in cases {
        assert!((value(&format!("{name}(t)")) - expected).abs() < 1e-15, "{name}");
    }
}

#[test]
fn other_spellings_give_the_plain_result() {
    let cases = [
        ("−x × y · 2 ÷ 4", "-x*y*2/4"),
        ("π + Pi", "2*pi"),
        ("-x² + y⁻¹ + 2^x²", "-x^2 + 1/y + 16"),
        ("LN(x) + Sin (y)", "log(x) + sin(y)"),
        ("1e−3 + .5 + 5. + 1_000 + 2E+1", "0.001 + 0.5 + 5 + 1000 + 20"),
        ("IF(x ≤ 2 AND y ≥ 3,1,0)", "1"),
        ("x\u{a0}+\n\ty", "x + y"),
        ("e^x", "exp(x)"),
    ];
    for (text, plain) in cases {
        assert_eq!(value(text), value(plain), "{text}");
    }
}

#[test]
fn only_untaken_parts_may_be_undefined() {
    for text in ["if(x < 0, log(-x), 1)", "if(x < 0 and log(-x) < 1, 0, 1)", "if(zero > 0, 1/zero, 1)"] {
        assert_eq!(value(text), 1.0, "{text}");
    }
    let templates = [
        "min(#, 1)",
        "max(1, #)",
        "if(# < 1, 1, 1)",
        "if(# < 1 or x > 0, 1, 1)",
        "0*#",
        "#^0",
        "1^#",
        "#^zero",
    ];
    for template in templates {
        for undefined in ["log(-x)", "log(-1)"] {
            assert!(value(&template.replace('#', undefined)).is_nan(), "{template} of {undefined}");
        }
    }
}

#[test]
fn constants_fold_and_equal_parts_are_shared() {
    assert_eq!(parse("2*pi/T").unwrap().as_constant(), Some(2.0 * PI / 10.0));
    assert_eq!(parse("sin(x*t) + sin(t*x)").unwrap().tree().nodes().len(), 5);
    let switched_off = parse("if(zero > 0, t, x)").unwrap();
    assert!(switched_off.depends_on(Variable::X) && !switched_off.depends_on(Variable::T));
}

#[test]
fn errors_name_place_and_remedy() {
    let cases = [
        ("2x", "x", "`2*x`"),
        ("1.5D-3", "D", "exponent with `e`"),
        ("2(x + 1)", "(", "`2*(…)`"),
        ("x(1 - x)", "x", "`x*(…)`"),
        ("1 + 0,5", "0,5", "`0.5`"),
        ("sin(2,5*x)", "2,5", "`2.5`"),
        ("min(0,5, x)", "0,5", "`0.5`"),
        ("1 + u^2", "u", "must be linear"),
        ("2*X", "X", "write `x`"),
        ("sinx", "sinx", "`sin(x)`"),
        ("sin x", "sin", "`sin(…)`"),
        ("sqr(x)", "sqr", "`sqrt`"),
        ("“x”", "“", "remove the quotes"),
        ("if(x == 1, 1, 0)", "==", "compare with"),
        ("if(x < 1 && t < 1, 1, 0)", "&&", "`and`"),
        ("if(0 < x < 1, 1, 0)", "0 < x < 1", "chained"),
        ("2*(x < 1)", "(x < 1)", "not a number"),
        ("if(x, 1, 0)", "x", "`x > 0`"),
        ("1 + if(x < 1, 2)", "if(x < 1, 2)", "three arguments"),
        ("(x + (1)", "(", "never closed"),
        ("x)", ")", "closes nothing"),
        ("x + * 2", "*", "expected a number"),
        ("x +", "", "ends where"),
        (" ", "", "empty"),
        ("1e999", "1e999", "too large"),
        ("1.2.3", "1.2.3", "not a number"),
    ];
    for (text, place, advice) in cases {
        let error = parse(text).unwrap_err();
        assert_eq!(&text[error.span()], place, "{text}");
        assert!(error.to_string().contains(advice), "{text}: {error}");
    }
}

#[test]
fn huge_formulas_give_a_result_or_name_the_limit() {
    let nested = |depth: usize| format!("{}x{}", "(1 + ".repeat(depth), ")".repeat(depth));
    assert_eq!(value(&nested(5_000)), 5_002.0);
    assert_eq!(value(&format!("{}x", "x+".repeat(100_000))), 200_002.0);
    assert_eq!(value(&format!("{}x", "-".repeat(200_001))), -2.0);
    assert_eq!(value(&format!("{}x", "1^".repeat(100_000))), 1.0);
    for text in [nested(5_001), "(".repeat(100_000), "x+".repeat(1_000_000)] {
        assert_eq!(parse(&text).unwrap_err().kind(), FormulaErrorKind::Limit);
    }
}
