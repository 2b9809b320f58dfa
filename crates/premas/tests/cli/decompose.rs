//! `wu --decompose`, `prove` and `solve --method wu`.

use serde_json::{Value, json};

use crate::support::*;

fn texts(polys: &Value) -> Vec<&str> {
    polys.as_array().unwrap().iter().map(|poly| poly["text"].as_str().unwrap()).collect()
}

fn chains(problem: &str) -> Vec<String> {
    let result = premas_on(problem, &["wu", "--decompose", "--json"]).result();
    let show = |chain: &Value| {
        format!("{} / {}", texts(&chain["polynomials"]).join(", "), texts(&chain["nonzero"]).join(", "))
    };
    result["chains"].as_array().unwrap().iter().map(show).collect()
}

#[test]
fn a_vanishing_initial_gets_a_chain_of_its_own() {
    assert_eq!(chains("vars a < b < x\na*x = b"), ["a*x - b / a", "a, b / "]);
    assert_eq!(chains("params a\nvars b < x\na*x = b"), ["a*x - b / a"]);
}

#[test]
fn trivial_systems() {
    assert_eq!(chains("vars x\nx - x"), [" / "]);
    assert!(chains("vars x\nx - 1\nx - 2").is_empty());
    assert!(chains("vars x\n3").is_empty());
    assert!(chains("params a\nvars x\na = 1\nx = a").is_empty());
    assert_eq!(chains("vars x < y\n(x - 1)^3\n(y - x)^2"), ["x - 1, y - 1 / "]);
}

#[test]
fn a_triangular_system_with_a_billion_points_needs_no_basis() {
    let problem: String = (1..=9).map(|i| format!("x{i}^10 = x{} + 3\n", i - 1)).collect();
    let text = premas_on(&format!("x0 = 2\n{problem}"), &["wu", "--decompose"]).text();
    assert!(text.contains("1000000000 points"), "{text}");
}

#[test]
fn caprasse_has_32_points_and_56_with_multiplicity() {
    assert!(premas(&["wu", "examples/caprasse.poly", "--decompose"]).text().contains(": 32 points."));
    let text = premas(&["solve", "examples/caprasse.poly", "--method", "wu"]).text();
    assert!(text.starts_with("32 solutions (56 with multiplicity), 18 real"), "{text}");
}

#[test]
fn mpi_gives_the_same_answers() {
    for arguments in [
        ["wu", "examples/stanford.poly", "--decompose", "--json"],
        ["wu", "examples/cyclic5.poly", "--decompose", "--json"],
        ["solve", "examples/caprasse.poly", "--method=wu", "--json"],
    ] {
        assert_eq!(mpirun(3, &arguments).result(), premas(&arguments).result());
    }
}

#[test]
fn a_resumed_run_repeats_no_job() {
    let folder = Folder::new();
    let journal = folder.path("arm.checkpoint");
    let arguments = ["wu", "examples/stanford.poly", "--decompose", "--json", "--workers=2", "--checkpoint", &journal];
    let (first, second) = (premas(&arguments).json(), premas(&[&arguments[..], &["--resume"]].concat()).json());
    let jobs =
        |run: &Value| run["run"]["workers"].as_array().unwrap().iter().filter_map(|w| w["jobs"].as_u64()).sum::<u64>();
    assert_eq!(first["result"], second["result"]);
    assert!(jobs(&first) > 0 && jobs(&second) == 0);
}

#[test]
fn reordering_says_which_order() {
    let text = premas_on("vars z < y < x\nz = x^5 + y^3\ny = x^4 + x", &["wu", "--decompose", "--reorder"]).text();
    assert!(text.starts_with("1 chain for x < y < z"), "{text}");
}

#[test]
fn the_order_that_wins_does_not_depend_on_the_workers() {
    let written = premas(&["wu", "examples/stanford.poly", "--decompose", "--json"]).result();
    let raced =
        |workers| premas(&["wu", "examples/stanford.poly", "--decompose", "--reorder", "--json", workers]).json();
    let (one, three) = (raced("--workers=1"), raced("--workers=3"));
    assert_eq!((&one["variables"], &one["result"]), (&three["variables"], &three["result"]));
    let dimension = |result: &Value| result["chains"][0]["free"].as_array().unwrap().len();
    assert_eq!(dimension(&one["result"]), dimension(&written));
}

#[test]
fn conditions_on_parameters_name_no_unknown() {
    let result = premas_on("params x; vars y < z; y*z^2 - x*y; y^2*z - x*z", &["wu", "--decompose", "--json"]).result();
    assert!(texts(&result["generic"]).iter().all(|text| !text.contains(['y', 'z'])), "{result}");
    assert!(
        premas_on("params x; vars y < z; y*z^2 - x*y; y^2*z - x*z", &["wu", "--decompose"]).text().contains("5 points")
    );
}

#[test]
fn an_arm_decomposes_with_its_last_joint_lowest() {
    let arm = "params u, v; vars s3 < c3 < s2 < c2 < s1 < c1
        let a = 2
        a*c1 + a*(c1*c2 - s1*s2) + a*((c1*c2 - s1*s2)*c3 - (s1*c2 + c1*s2)*s3) = u
        a*s1 + a*(s1*c2 + c1*s2) + a*((s1*c2 + c1*s2)*c3 + (c1*c2 - s1*s2)*s3) = v
        c1^2 + s1^2 = 1; c2^2 + s2^2 = 1; c3^2 + s3^2 = 1";
    let result = premas_on(arm, &["wu", "--decompose", "--json"]).result();
    assert!(result["chains"][0]["free"].as_array().unwrap().contains(&json!("s3")));
}

#[test]
fn the_classical_theorems_are_true() {
    for name in ["simson", "pappus", "desargues", "butterfly", "feuerbach", "pentagon"] {
        assert_eq!(premas(&["prove", &format!("examples/{name}.poly"), "--json"]).result()["verdict"], "true");
    }
    let simson = premas(&["prove", "examples/simson.poly", "--json", "--reorder"]).result();
    assert_eq!(simson["verdict"], "true");
}

#[test]
fn verdicts_and_conditions() {
    let proof = |problem: &str| premas_on(problem, &["prove", "--json"]).result();
    let cancelled = proof("params u\nu*x = u\nprove x = 1");
    assert_eq!((&cancelled["verdict"], texts(&cancelled["nonzero"])), (&json!("true"), vec!["u"]));
    assert_eq!(proof("params u\nu*x = 1\nprove u^2*x = u")["nonzero"], json!([]));
    assert_eq!(proof("params u\nx^2 = u^2\nprove x = u")["verdict"], "partial");
    assert_eq!(proof("params u\nx^2 = u^2\nprove x = u\nprove x = -u")["verdict"], "false");
    assert_eq!(proof("params u\nx^2 = 2*u^2\ny^2 = 2\nprove x = u*y")["verdict"], "partial");
    assert_eq!(proof("params u\n(x - u)^2\nprove x = u")["verdict"], "true");
    let vacuous = proof("params u\nx = u\nx = 1\nprove x = 1");
    assert_eq!((&vacuous["verdict"], &vacuous["contradictory"]), (&json!("false"), &json!(true)));
}

#[test]
fn fixing_a_joint_gives_the_arms_poses() {
    for method in ["wu", "groebner"] {
        let run = premas(&["solve", "examples/arm3.poly", "--method", method, "--at", "s1=0.3", "--real"]);
        assert!(run.text().starts_with("2 real solutions"));
    }
    let run = premas(&["solve", "examples/stanford.poly", "--method=wu", "--at=d2=1/2,s4=0.6", "--json"]);
    assert_eq!(run.result()["solutions"].as_array().unwrap().len(), 4);
    assert_eq!(premas(&["solve", "examples/arm3.poly", "--method=wu", "--json"]).result()["dimension"], 1);
}

#[test]
fn what_cannot_be_done_is_refused() {
    premas_on("x^2 = 2 +/- 0.1", &["wu", "--decompose", "--arith", "exact"]).fails(2, "rational");
    premas_on("x = pi", &["solve", "--method", "wu"]).fails(2, "--method groebner");
    premas_on("x = y", &["solve", "--at", "z=1"]).fails(2, "`z` is not one of x, y");
    premas_on("x = y", &["solve", "--at", "x=1,x=2"]).fails(2, "given twice");
    premas_on("x = y", &["solve", "--at", "x"]).fails(2, "NAME=NUMBER");
}
