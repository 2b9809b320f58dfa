//! Irrational and measured constants, through every command that takes them.

use serde_json::Value;

use crate::support::*;

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The distinct solutions that `wu --decompose` and `solve` count, and whether `wu` and `groebner` find any.
fn assert_counts(problem: &str, count: u64) {
    let result = |arguments: &[&str]| premas_on(problem, &[arguments, &["--json"]].concat()).result();
    let exponents = |poly: &Value| list(&poly["terms"][0]["exp"]).iter().filter_map(Value::as_u64).rfind(|&e| e > 0);
    let points = |chain: &Value| list(&chain["polynomials"]).iter().filter_map(exponents).product::<u64>();
    assert_eq!(list(&result(&["wu", "--decompose"])["chains"]).iter().map(points).sum::<u64>(), count, "{problem}");
    assert_eq!(list(&result(&["solve"])["solutions"]).len() as u64, count, "{problem}");
    assert_eq!(exponents(&result(&["groebner"])["basis"][0]).is_some(), count > 0, "{problem}");
    for strategy in ["fast", "textbook"] {
        let found = result(&["wu", "--strategy", strategy]);
        assert_eq!(list(&found["chains"]).is_empty(), count == 0, "{problem}");
        assert!(found["digits"].as_u64() < Some(500), "{problem}");
    }
}

#[test]
fn hidden_identities_and_near_misses_are_told_apart() {
    for (problem, count) in [
        ("x^2 - x; x^2 - sin(pi/2)", 1),
        ("x*(1 - cos(1e-20)) - 1", 1),
        ("y^2 - 2; x*y + y^2 = 1e30*cos(0.3)", 2),
        ("x = cos(0.3); x*y = 1e19*x + 1", 1),
        ("x - sqrt(1 + (sqrt(2) - 1)^150)", 1),
        ("x - sqrt(1 + (sqrt(2) - 1)^150); x - 1", 0),
        ("(x - sqrt(2))*(x - sqrt(6)/sqrt(3))*(x - 2*cos(pi/4))", 1),
        ("x*(sin(0.6) - 2*sin(0.3)*cos(0.3)) - 1", 0),
        ("x*(sin(0.6) - 2*sin(0.3)*cos(0.3 + 1e-40)) - 1", 1),
        ("let a = 0.5 +/- 0.1; x = sin(a); x^2 + cos(a)^2 = 1", 1),
    ] {
        assert_counts(problem, count);
    }
}

#[test]
fn what_is_undecided_names_its_constant() {
    // The cosines sum to −1/2, in a field whose degree is past the limit.
    let cosines: String = (1..=105).map(|k| format!(" + cos({k}*2*pi/211)")).collect();
    for command in [&["wu"][..], &["wu", "--decompose"], &["solve"], &["groebner"]] {
        let briefly = [command, &["--max-digits", "300"]].concat();
        premas_on(&format!("x*(0.5{cosines}) - 1"), &briefly).fails(3, "`cos(2/211*pi)`");
        premas_on("x*(0 +/- 0.1) - 1", command).fails(3, "`0 +/- 0.1`");
    }
}

#[test]
fn a_link_with_an_offset_of_thirty_degrees_decomposes() {
    let arm = |x: &str| {
        format!(
            "vars s1 < c1 < s2 < c2; let c = cos(pi/6); let s = sin(pi/6)
            c1 + (c1*c2 - s1*s2)*c - (s1*c2 + c1*s2)*s = {x}; s1 + (s1*c2 + c1*s2)*c + (c1*c2 - s1*s2)*s = 0
            c1^2 + s1^2 = 1; c2^2 + s2^2 = 1"
        )
    };
    assert_counts(&arm("1.5"), 2);
    // Stretched out, the two poses meet. Folded, the first joint is free.
    assert_counts(&arm("2"), 1);
    let folded = premas_on(&arm("0"), &["wu", "--decompose"]).text();
    assert!(folded.contains("dimension 1") && folded.contains("s2 - 0.5 = 0"), "{folded}");
}

#[test]
fn a_near_miss_is_no_theorem() {
    let pentagon = std::fs::read_to_string(root().join("examples/pentagon.poly")).unwrap();
    let verdict = |problem: &str| premas_on(problem, &["prove", "--json"]).result()["verdict"].clone();
    assert_eq!(verdict(&pentagon), "true");
    assert_eq!(verdict(&pentagon.replace("sqrt(5)", "sqrt(5 + 1e-50)")), "false");
    // The other root of 5 is another number.
    assert_eq!(verdict(&pentagon.replace("1 + sqrt(5)", "1 - sqrt(5)")), "false");
}

#[test]
fn chains_of_balls_are_exported() {
    for format in ["latex", "maple", "sympy", "singular"] {
        let exported = premas_on("vars a < x; a*x = sqrt(2)", &["wu", "--decompose", "--format", format]).text();
        assert!(exported.contains("1.41421356237309"), "{exported}");
    }
}
