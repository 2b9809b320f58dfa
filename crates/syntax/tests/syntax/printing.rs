//! Text, JSON and exports.

use premas_algebra::Ball;
use premas_syntax::{Document, Format, Item, Source, fields, read_formula, read_number, text};
use serde_json::json;

use crate::system;

fn ball(mid: &str, rad: f64) -> Ball {
    Ball::from_rational(&read_number(mid).unwrap(), 200).widened(&Ball::from_f64(rad))
}

#[test]
fn balls_are_short() {
    assert_eq!(text::ball(&ball("-1.25", 0.0), 16), "-1.25");
    assert_eq!(text::ball(&ball("1000", 0.0), 16), "1000");
    assert_eq!(text::ball(&ball("1/3", 0.0), 4), "0.333333 +/- 3.34e-7");
    assert!(text::ball(&ball("1e-30/3", 1e-35), 16).starts_with("3.333333e-31 +/- 1.0"));
    assert_eq!(text::complex(&ball("1", 0.0), &ball("-2", 0.0), 16), "1 - 2*i");
}

#[test]
fn a_polynomial_has_one_exponent_a_variable() {
    let system = system("vars x, y, z\n-y^2*x/3 + 2");
    let terms = json!([{"exp": [1, 2, 0], "mid": "-1/3", "rad": "0"}, {"exp": [0, 0, 0], "mid": "2", "rad": "0"}]);
    let printed = json!(Item::rational_poly(system.equations[0].terms()).in_variables(&system.variables));
    assert_eq!(printed, json!({"text": "-1/3*x*y^2 + 2", "terms": terms}));
}

#[test]
fn exports_rename_what_a_language_forbids_and_own_up_to_midpoints() {
    let names = ["lambda", "D", "x'", "x_next"].map(String::from);
    let terms = [(vec![1, 2, 1, 1], ball("-2/3", 1e-9)), (vec![0; 4], ball("0.5", 0.0))];
    let result = fields!["digits" => None::<u32>, "basis" => Item::from_iter([Item::ball_poly(terms, 2)])].into();
    let document = Document { names: names.into(), listed: 4, result };
    let export = |format: Format| document.export(format).unwrap();
    let sympy = export(Format::Sympy);
    assert!(sympy.contains("-sp.Float(\"0.6667\", 15)*lambda_*D**2*x_next_*x_next + sp.Rational(1, 2)"), "{sympy}");
    assert!(sympy.contains("midpoints") && sympy.contains("# x_next_ stands for x'.") && sympy.contains("None"));
    assert!(export(Format::Maple).contains("-0.6667*lambda*D_^2*x_next_*x_next + 1/2"));
    assert!(export(Format::Singular).contains("ring result_ring = (real, 20), (x_next, x_next_, D, lambda_), lp;"));
    assert!(export(Format::Latex).contains(r"$-(0.6667 \pm 3.34 \cdot 10^{-5}) \lambda D^{2} {x'}"));
}

#[test]
fn formulas_are_exported_with_names_beyond_the_variables() {
    let query = read_formula(&Source::new("t", "t != 0 and (2*value <= 1 or t^2 = value)")).unwrap();
    let result = fields!["optimum" => Item::Formula(query.formula)].into();
    let document = Document { names: query.variables, listed: 1, result };
    let export = |format: Format| document.export(format);
    let expected = "sp.And(sp.Ne(t, 0), sp.Or(value <= sp.Rational(1, 2), sp.Eq(value - t**2, 0)))";
    assert!(export(Format::Sympy).unwrap().contains(expected));
    assert!(export(Format::Maple).unwrap().contains("(And(t <> 0, Or(value <= 1/2, value - t^2 = 0)))"));
    assert!(export(Format::Latex).unwrap().contains(r"\land (\textit{value} \le \frac{1}{2} \lor"));
    assert!(export(Format::Singular).is_err());
}
