//! `groebner` and `solve` in ball and significant arithmetic.

use serde_json::{Value, json};

use crate::support::{Folder, mpirun, premas, premas_on};

const ELLIPSES: &str = "examples/ellipses.poly";

fn number(ball: &Value, field: &str) -> f64 {
    ball[field].as_str().unwrap().parse().unwrap()
}

fn at_32_bits(command: &str, more: &[&str]) -> crate::support::Run {
    premas(&[&[command, ELLIPSES, "--order", "lex", "--bits", "32"], more].concat())
}

#[test]
fn significant_numbers_report_their_bits() {
    let result =
        premas(&["groebner", ELLIPSES, "--order", "lex", "--arith", "significant", "--bits", "64", "--json"]).result();
    assert_eq!((&result["status"], &result["bits"]), (&json!("checked"), &json!(64)));
    let terms = result["basis"][1]["terms"].as_array().unwrap();
    assert!(terms[0]["remaining_bits"].is_null() && terms[0]["mid"] == "1");
    for term in &terms[1..] {
        let correct = (number(term, "mid").abs() / number(term, "rad")).log2();
        assert!(
            (term["remaining_bits"].as_f64().unwrap() - correct).abs() < 1.1 && term["lost_bits"].as_u64() >= Some(19)
        );
    }
}

#[test]
fn both_remedies_are_reported() {
    let climbed = at_32_bits("groebner", &["--json"]).result();
    assert_eq!((&climbed["critical"][0]["remedy"], &climbed["bits"]), (&json!("climb"), &json!(64)));
    let dropped = at_32_bits("solve", &["--critical", "drop", "--json"]).result();
    assert_eq!((&dropped["critical"][0]["exp"], &dropped["status"]), (&json!([0, 1]), &json!("approximate")));
    assert!(dropped["solutions"].as_array().unwrap().iter().all(|solution| solution["verified"] == false));
    assert!(at_32_bits("solve", &["--critical", "drop"]).text().contains("APPROXIMATE"));
}

#[test]
fn history_prints_its_table_or_its_limit() {
    let table = at_32_bits("groebner", &["--history", "--json"]).result()["weakest"]["cancellation"].take();
    assert_eq!(table["products"].as_array().unwrap().len(), 20);
    assert_eq!((&table["inputs"][0]["equation"], &table["inputs"][0]["monomial"]), (&json!(1), &json!("y")));
    assert!(at_32_bits("groebner", &["--history"]).text().contains("equation 1, coefficient of x*y"));
    at_32_bits("groebner", &["--history", "--history-limit", "5"]).fails(3, "--history-limit");
}

#[test]
fn a_printed_basis_reads_back_with_the_same_solutions() {
    let basis = premas(&["groebner", ELLIPSES, "--order", "lex", "--arith", "significant", "--digits", "40"]).text();
    let again = premas_on(&basis, &["solve", "--json"]).result();
    let direct = premas(&["solve", ELLIPSES, "--json"]).result();
    let xs = |result: &Value| -> Vec<f64> {
        result["solutions"].as_array().unwrap().iter().map(|found| number(&found["point"][0]["re"], "mid")).collect()
    };
    assert!(xs(&again).len() == 4 && xs(&again).iter().zip(xs(&direct)).all(|(a, b)| (a - b).abs() < 1e-14));
}

#[test]
fn inexact_input_says_what_is_shown() {
    let arm = premas(&["solve", "examples/measured.poly", "--json"]).result();
    assert!(arm["status"] == "agreed" && arm["ranges"]["uniform"] == true && arm["solutions"][1]["verified"] == true);
    assert!(premas(&["solve", "examples/beacons.poly"]).text().contains("could not be shown"));
    let touching = premas_on("x^2 - 2*x + (1 +/- 1e-8)", &["solve", "--real"]).text();
    assert!(touching.contains("may be real, multiplicity 2"), "{touching}");
    assert_eq!(premas_on("x^2 + (1 +/- 0.1)", &["solve", "--real", "--json"]).result()["solutions"], json!([]));
}

#[test]
fn a_critical_head_of_a_homogenized_basis_is_printed_in_the_problem_s_variables() {
    let problem = "vars y < z < w; 3*y^2*w + 3*y*w^3 - 6*y*w^2 - y - w^2 + 2*w; 3*y*z*w - z; w^3 + 1";
    for (bits, remedy) in [("16", "drop"), ("24", "climb"), ("32", "climb"), ("32", "drop")] {
        let arguments = ["groebner", "--order", "lex", "--bits", bits, "--critical", remedy, "--json"];
        let result = premas_on(problem, &arguments).result();
        assert!(result["critical"].as_array().unwrap().iter().all(|head| head["exp"].as_array().unwrap().len() == 3));
    }
}

#[test]
fn options_that_cannot_work_are_refused() {
    premas(&["groebner", ELLIPSES, "--arith", "exact", "--bits", "64"]).fails(2, "--bits cannot go with --arith exact");
    premas(&["groebner", ELLIPSES, "--arith", "ball", "--history"]).fails(2, "--history cannot go with --arith ball");
    premas(&["groebner", ELLIPSES, "--bits", "0"]).fails(2, "--bits must be from 8");
    premas(&["groebner", ELLIPSES, "--ladder", "30,20"]).fails(2, "must rise");
    premas(&["solve", ELLIPSES, "--order", "lex"]).fails(2, "--order needs");
    premas(&["groebner", "examples/barely-inconsistent.poly", "--max-digits", "30"]).fails(3, "--max-digits");
}

#[test]
fn rungs_run_on_ranks_and_resume_from_a_checkpoint() {
    for command in ["groebner", "solve"] {
        let arguments = [command, "examples/measured.poly", "--json"];
        assert_eq!(mpirun(3, &arguments).result(), premas(&arguments).result());
    }
    let folder = Folder::new();
    let path = folder.path("rungs");
    let arguments = ["solve", ELLIPSES, "--arith", "ball", "--workers", "1", "--json", "--checkpoint", &path];
    let (first, resumed) = (premas(&arguments).json(), premas(&[&arguments[..], &["--resume"]].concat()).json());
    let jobs = |run: &Value| {
        run["run"]["workers"].as_array().unwrap().iter().map(|w| w["jobs"].as_u64().unwrap()).sum::<u64>()
    };
    assert!(first["result"] == resumed["result"] && jobs(&first) > 0 && jobs(&resumed) == 0);
}

#[test]
fn wide_boxes_side_by_side_do_not_lengthen_a_sharp_coordinate() {
    let result = premas_on("x = 0.3; (y - 1)*(y - 1.1) = 0.001 +/- 0.0001", &["solve", "--json"]).result();
    let solutions = result["solutions"].as_array().unwrap();
    assert_eq!(solutions.len(), 2);
    assert!(solutions.iter().all(|s| s["point"][0]["re"]["mid"].as_str().unwrap().len() <= 20), "{result}");
}
