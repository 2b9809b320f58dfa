//! `premas convert`.

use serde_json::json;

use crate::support::*;

#[test]
fn msolve_gets_expanded_integer_polynomials() {
    let result = premas_on("vars α < b\n(α + 0.5)^2 = b/3\nb - 1", &["convert", "--to", "msolve", "--json"]).result();
    assert_eq!(result, json!({"text": "v1,v0\n0\n4*v1-12*v0^2-12*v0-3,\nv1-1\n", "names": {"v0": "α", "v1": "b"}}));
    premas_on("x - pi", &["convert", "--to", "msolve"]).fails(2, "only rational coefficients");
}

#[test]
fn qepcad_gets_a_prenex_formula_with_a_variable_for_each_quantifier() {
    let convert = |formula: &str| premas_on(formula, &["convert", "--to", "qepcad"]).text();
    assert_eq!(
        convert("vars a < x\n(exists x: a*x > 1) and not (exists x: x^2 = a)"),
        "[from premas]\n(v0,v2,v3)\n1\n(E v2)(A v3)[[v0 v2 - 1 > 0 /\\ v3^2 - v0 /= 0]].\nfinish\n"
    );
    assert!(convert("vars a < x\na > 0 iff exists x: x^2 < a").contains("(E v2)(A v3)"));
}
