//! `qe`, `optimize` and `dp`.

use serde_json::{Value, json};

use crate::support::*;

fn text(formula: &Value) -> &str {
    formula["text"].as_str().expect("a formula has a text")
}

/// Has the program decide that two formulas agree for all values of the variables.
fn assert_equivalent(variables: &str, found: &Value, expected: &str) {
    let sentence = format!("forall {variables}: ({}) iff ({expected})", text(found));
    assert_eq!(
        premas_on(&sentence, &["qe"]).text(),
        "true\n# Trust: proved. Every sign was decided exactly.\n",
        "{sentence}"
    );
}

fn eliminated(formula: &str, flags: &[&str]) -> Value {
    premas_on(formula, &[&["qe", "--json"], flags].concat()).result()["formula"].clone()
}

#[test]
fn degenerate_cases_are_right_under_every_strategy() {
    let cases = [
        ("u, v", "exists t: u*t^2 + v*t + 1 = 0", "u != 0 and v^2 >= 4*u or u = 0 and v != 0"),
        ("x, y, z", "forall w: x*w + y != 0 or z*w + y*z = 0", "z = 0 or x = 1 or x*y = 0 and x + y != 0"),
        ("x", "exists y: x^2 + y^2 < 1 and x + y > 0", "x < 1 and (x >= 0 or 2*x^2 < 1)"),
        ("x, y, z", "exists u, v: x = u*v and y = v and z = u^2", "x^2 = y^2*z and z >= 0"),
        ("x", "exists y: x*y = 1 and (exists x: x^2 = y)", "x > 0"),
    ];
    for (variables, formula, expected) in cases {
        for shortcuts in ["definitions", "linear", "quadratic", "ideal"] {
            assert_equivalent(variables, &eliminated(formula, &["--shortcuts", shortcuts]), expected);
        }
        assert_equivalent(variables, &eliminated(formula, &["--variable-order", "written"]), expected);
    }
}

#[test]
fn answers_are_short() {
    assert_eq!(text(&eliminated("exists x: x^2 + b*x + c = 0", &[])).matches(['<', '>']).count(), 1);
    assert_eq!(text(&eliminated("x^2 + y^2 < 1 and x < 5 and y^2 < 3", &[])).matches(['<', '>']).count(), 1);
    let quartic = premas(&["qe", "examples/quartic.poly", "--json"]).result();
    assert!(text(&quartic["formula"]).matches(['<', '>']).count() <= 5, "{quartic}");
}

#[test]
fn implied_equations_settle_a_problem_in_twelve_bound_variables() {
    let dot = |a: &str, b: &str| format!("{a}1*{b}1 + {a}2*{b}2 + {a}3*{b}3");
    let products = [("a", "a", 1), ("b", "b", 1), ("c", "c", 1), ("a", "b", 0), ("a", "c", 0), ("b", "c", 0)];
    let equations = products.into_iter().chain([("a", "d", 1), ("b", "d", 2), ("c", "d", 2)]);
    let equations: String = equations.map(|(a, b, value)| format!("{} = {value} and ", dot(a, b))).collect();
    let formula = format!("exists a1, a2, a3, b1, b2, b3, c1, c2, c3, d1, d2, d3: {equations} n = {}", dot("d", "d"));
    assert_eq!(text(&eliminated(&formula, &["--shortcuts", "ideal", "--variable-order", "written"])), "n = 9");
}

#[test]
fn a_true_existential_sentence_has_a_witness() {
    let result = premas_on("exists x, y: x^2 = 2 and x < 0 and 3*y = x^2", &["qe", "--json"]).result();
    assert_eq!(result["witness"]["x"]["text"], "-sqrt(2)");
    assert_eq!(result["witness"]["x"]["minimal_polynomial"], json!(["-2", "0", "1"]));
    assert_eq!(result["witness"]["y"]["value"], json!({"mid": "2/3", "rad": "0"}));
    assert_eq!(premas_on("exists x: x^2 < 0", &["qe", "--json"]).result()["witness"], Value::Null);
}

#[test]
fn the_papers_optima_take_fewer_cells_than_published() {
    let third = "20000/3 <= t <= 7800019/1170 and value = 45*t^2 + 120*t or \
                 t >= 7800019/1170 and 361*value = -1305*t^2 + 234043605*t - 780001900000";
    let fourth = "1728*value^2 + 11056*value = 47349 and value <= -6 and 0 <= t1 <= 1/4 and 0 <= t2 <= 1/4";
    let cases = [("nonconvex", "t, value", third, 17_777), ("two-parameters", "t1, t2, value", fourth, 35_825)];
    for (name, variables, expected, published) in cases {
        let file = format!("examples/{name}.poly");
        let specialised = premas(&["optimize", &file, "--json"]).result();
        let plain = premas(&["optimize", &file, "--json", "--plain"]).result();
        assert_equivalent(variables, &specialised["optimum"], expected);
        assert_equivalent(variables, &plain["optimum"], expected);
        assert!(specialised["cells"].as_u64().unwrap() < plain["cells"].as_u64().unwrap().min(published));
    }
}

#[test]
fn each_kind_of_region_is_named() {
    let result = premas_on("params a\nmaximize a*x\nsubject to x < 1 and a <= 2", &["optimize", "--json"]).result();
    let statuses: Vec<_> = result["pieces"].as_array().unwrap().iter().map(|piece| piece["status"].clone()).collect();
    assert_eq!(statuses, ["unbounded", "attained", "not_attained", "infeasible"]);
    assert_equivalent("a", &result["unbounded"], "a < 0");
    assert_equivalent("a", &result["infeasible"], "a > 2");
    assert_equivalent("a, value", &result["not_attained"], "0 < a <= 2 and value = a");
    assert_equivalent("a, x", &result["optimizer"], "a = 0 and x < 1");
}

#[test]
fn pieces_are_shown_in_closed_form() {
    let shown = premas(&["optimize", "examples/quarter-disc.poly"]).text();
    assert!(shown.contains("if 0 <= t <= 1   value = -t - sqrt(-t^2 + 1)"), "{shown}");
    assert!(shown.contains("if 0 <= t <= 1   x = sqrt(-t^2 + 1)"), "{shown}");
    let quantified = "minimize r\nsubject to forall x: x^2 - 2*x + r >= 0";
    assert!(premas_on(quantified, &["optimize"]).text().contains("value = 1\n"));
}

#[test]
fn the_kiln_has_the_published_policy_and_an_exact_trajectory() {
    let result = premas(&["dp", "examples/kiln.poly", "--at", "x=20", "--json"]).result();
    let policy = "-23000/11 <= x <= -4818830/7337 and 9*u = 4000 - 11*x or \
                  -4818830/7337 < x <= -1740160/7337 and 307867*u = 351000000 - 50193*x or \
                  -1740160/7337 < x <= 8000/11 and 9*u = 8000 - 11*x";
    assert_equivalent("x, u", &result["stages"][0]["policy"], policy);
    let first = &result["trajectory"]["steps"][0];
    assert_eq!([text(&first["control"]["u"]), text(&first["value"])], ["7780/9", "528083162800/54027"]);
    let infeasible = premas(&["dp", "examples/kiln.poly", "--at", "x=5000", "--json"]).result();
    assert_eq!(infeasible["trajectory"], Value::Null);
}

#[test]
fn value_functions_may_be_algebraic_or_in_two_states() {
    let result = premas(&["dp", "examples/allocation.poly", "--at", "x=2", "--json"]).result();
    assert_equivalent("x, value", &result["stages"][0]["optimum"], "value >= 0 and value^2 = 4*x");
    assert_eq!(text(&result["trajectory"]["steps"][2]["control"]["u"]), "1/2*sqrt(2)");
    let stage = "stage u^2 subject to p' = p + v and v' = v + u\n";
    let cart = format!("state p, v\ncontrol u\nminimize\n{stage}{stage}terminal p^2\n");
    let result = premas_on(&cart, &["dp", "--json", "--at", "p=1,v=1"]).result();
    assert_equivalent("p, v, value", &result["stages"][0]["optimum"], "2*value = (p + 2*v)^2");
    assert_eq!(text(&result["trajectory"]["steps"][0]["control"]["u"]), "-3/2");
}

/// With r stages left the control is the Riccati feedback -F(2r)/F(2r + 1) x, in Fibonacci numbers, cut off at ±1.
#[test]
fn a_long_regulator_has_the_clipped_riccati_policy_on_any_workers() {
    let stages = "stage x^2 + u^2 subject to x' = x + u and -1 <= u <= 1\n".repeat(12);
    let folder = Folder::new();
    let file = folder.write("regulator.poly", format!("state x\ncontrol u\nminimize\n{stages}terminal x^2\n"));
    let result = premas(&["dp", &file, "--json", "--at", "x=20", "--workers", "1"]).result();
    let (mut even, mut odd) = (0, 1);
    for stage in result["stages"].as_array().unwrap().iter().rev() {
        (even, odd) = (even + odd, even + 2 * odd);
        let free = format!("-1 <= u <= 1 and {odd}*u = -{even}*x");
        let clipped = format!("{even}*x >= {odd} and u = -1 or {even}*x <= -{odd} and u = 1");
        assert_equivalent("x, u", &stage["policy"], &format!("{free} or {clipped}"));
    }
    let cost_at_full_control = 12 + (8..=20).map(|x| x * x).sum::<i32>();
    assert_eq!(text(&result["trajectory"]["steps"][0]["value"]), cost_at_full_control.to_string());
    assert_eq!(mpirun(3, &["dp", &file, "--json", "--at", "x=20"]).result()["stages"], result["stages"]);
}

#[test]
fn bad_flags_are_refused() {
    premas(&["dp", "examples/kiln.poly", "--at", "u=1"]).fails(2, "not a state");
    premas(&["dp", "examples/kiln.poly", "--at", "x=1,x=2"]).fails(2, "twice");
    premas(&["dp", "examples/kiln.poly", "--plot", "x.svg", "--plot-stage", "4"]).fails(2, "a stage from 1 to 3");
    premas(&["qe", "examples/quartic.poly", "--plot", "x.svg"]).fails(2, "two free variables");
    premas_on("x < y", &["qe", "--plot", "x.svg", "--x-range", "2,1"]).fails(2, "the smaller first");
    let folder = Folder::new();
    let file = folder.write("region.poly", "x < y");
    premas(&["qe", &file, "--plot", &file]).fails(2, "cannot be written");
    assert_eq!(folder.read("region.poly"), "x < y");
}

#[test]
fn plots_tell_closed_edges_from_open_ones() {
    let folder = Folder::new();
    let path = folder.path("plot.svg");
    let count = |element: &str, colour: &str| {
        folder.read("plot.svg").lines().filter(|line| line.starts_with(element) && line.contains(colour)).count()
    };
    let (solid, dashed) = ("#08519C", "#3182BD");
    premas_on("x^2 + y^2 <= 1", &["qe", "--plot", &path]).text();
    assert_eq!([count("<polygon", ""), count("<polyline", solid), count("<polyline", dashed)], [1, 2, 0]);
    premas_on("x^2 + y^2 < 1", &["qe", "--plot", &path]).text();
    assert_eq!([count("<polygon", ""), count("<polyline", solid)], [1, 0]);
    assert!(count("<polyline", dashed) > 20);
    premas(&["dp", "examples/kiln.poly", "--plot", &path]).text();
    assert_eq!(count("<polyline", solid), 6);
}

#[test]
fn answers_are_the_same_under_mpi_and_from_a_checkpoint() {
    let folder = Folder::new();
    for (command, name) in
        [("qe", "nonconvex-values"), ("optimize", "two-parameters"), ("dp", "kiln"), ("dp", "double-integrator")]
    {
        let (file, checkpoint) = (format!("examples/{name}.poly"), folder.path(name));
        let alone = premas(&[command, &file, "--json", "--workers", "1"]).result();
        let spread = mpirun(3, &[command, &file, "--json", "--checkpoint", &checkpoint]).json();
        assert_eq!(spread["result"], alone);
        assert!(spread["run"]["workers"].as_array().unwrap().iter().all(|worker| worker["jobs"] != 0));
        assert_eq!(premas(&[command, &file, "--json", "--checkpoint", &checkpoint, "--resume"]).result(), alone);
    }
}

/// The lowest stack has few cells, so only higher stacks can give the ranks many jobs.
#[test]
fn ranks_share_the_stacks_above_the_lowest() {
    let odd = "forall t, a, b, c: exists x: x^7 + a*x^3 + b*x^2 + c*x + t = 0";
    let spread = mpirun_on(3, odd, &["qe", "--cad", "--json"]).json();
    assert_eq!(spread["result"]["formula"]["text"], "true");
    assert_eq!(spread["result"], premas_on(odd, &["qe", "--cad", "--json", "--workers", "1"]).result());
    assert!(spread["run"]["workers"].as_array().unwrap().iter().all(|worker| worker["jobs"].as_u64() > Some(30)));
}

#[test]
fn formulas_and_objectives_take_quotients_and_roots() {
    let formula = |text| premas_on(text, &["qe", "--json"]).result()["formula"]["text"].clone();
    assert_eq!(formula("exists x: sqrt(x) + 1/x = a and x = 4"), "a = 9/4");
    assert_eq!(formula("exists x: x = 0 and (1/x > 0 or 1/x <= 0)"), "false");
    let optimum = premas_on("params t; minimize x + t/x; subject to x > 0 and t > 0", &["optimize"]).stdout;
    assert!(optimum.contains("value = 2*sqrt(t)") && !optimum.contains("helper"), "{optimum}");
}
