//! Every answer says what it rests on, and `--certify` proves it or says that it cannot.

use crate::support::{mpirun, premas, premas_on};

const CURVES: &str = "vars x < y\nx^2 + y^2 = 4\n(x*y - 1)^2 = 0";

#[test]
fn every_answer_has_its_trust_in_json_and_as_its_last_line() {
    for (arguments, level) in [
        (&["wu", "examples/reach.poly", "--strategy", "textbook"][..], "proved"),
        (&["wu", "examples/caprasse.poly"], "probable"),
        (&["wu", "examples/caprasse.poly", "--arith", "ball"], "probable"),
        (&["wu", "examples/reach.poly", "--stability", "agree"], "agreed"),
        (&["wu", "examples/caprasse.poly", "--decompose"], "probable"),
        (&["prove", "examples/simson.poly"], "probable"),
        (&["groebner", "examples/ellipses.poly"], "probable"),
        (&["groebner", "examples/ellipses.poly", "--stability", "agree"], "agreed"),
        (&["solve", "examples/ellipses.poly"], "probable"),
        (&["gcd", "examples/small-leading.poly", "--eps", "1e-3"], "agreed"),
        (&["gcd", "examples/small-leading.poly", "--eps", "0"], "proved"),
        (&["qe", "examples/quadratic.poly"], "proved"),
        (&["optimize", "examples/quarter-disc.poly"], "proved"),
        (&["dp", "examples/kiln.poly"], "proved"),
    ] {
        let trust = &premas(&[arguments, &["--json"]].concat()).result()["trust"];
        assert_eq!(trust["level"], level, "{arguments:?}");
        assert_eq!(trust["error_bound"].is_number(), level == "probable");
        let grounds: Vec<&str> =
            trust["rests_on"].as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect();
        let text = premas(arguments).text();
        assert!(text.lines().last().unwrap().ends_with(&format!("Trust: {level}. {}", grounds.join(" "))), "{text}");
    }
}

#[test]
fn certifying_proves_the_same_answer() {
    for (problem, arguments) in [
        (CURVES, &["groebner"][..]),
        (CURVES, &["groebner", "--order", "lex"]),
        (CURVES, &["solve", "--method", "wu"]),
        (CURVES, &["wu"]),
        (CURVES, &["wu", "--decompose"]),
        ("vars x < y < z\nx*y = z\nx*z = y", &["wu", "--decompose"]),
        ("x*y = 1\nx = 0", &["solve"]),
        ("x*y = 1\nx*z = 1", &["solve"]),
        ("params u\nvars x < y\nx^2 = u\ny^2 = u\nprove x = y", &["prove"]),
    ] {
        let [mut plain, mut proved] = [&["--json"][..], &["--json", "--certify"]]
            .map(|flags| premas_on(problem, &[arguments, flags].concat()).result());
        assert_eq!([&plain["trust"].take()["level"], &proved["trust"].take()["level"]], ["probable", "proved"]);
        assert_eq!(plain, proved, "{arguments:?}");
    }
}

#[test]
fn the_checks_are_jobs() {
    for command in [&["groebner"][..], &["solve"], &["wu", "--decompose"]] {
        let jobs = |flags: &[&str]| {
            let output = mpirun(3, &[command, &["examples/caprasse.poly", "--json"], flags].concat()).json();
            let workers = output["run"]["workers"].as_array().unwrap().iter();
            (
                workers.map(|worker| worker["jobs"].as_u64().unwrap()).sum::<u64>(),
                output["result"]["trust"]["level"].clone(),
            )
        };
        let ((plain, _), (certified, level)) = (jobs(&[]), jobs(&["--certify"]));
        assert!(certified > plain && level == "proved", "{command:?}");
    }
}

#[test]
fn what_cannot_be_proved_is_a_limit() {
    for command in [&["groebner"][..], &["wu"], &["wu", "--decompose"], &["solve"]] {
        premas_on("x*y = pi\nx*y + x = 1", &[command, &["--certify"]].concat()).fails(3, "cannot be proved");
    }
    let complete = premas_on("x^2 + y^2 = pi\nx - y = 0.5 +/- 1e-9", &["solve", "--certify", "--json"]).result();
    assert_eq!(complete["trust"]["level"], "proved");
}

#[test]
fn stability_checked_means_the_same_in_every_command() {
    for command in ["wu", "groebner", "solve"] {
        let run =
            |flags: &[&str]| premas_on("x*y = sqrt(2)\nx*y + x = 1", &[&[command, "--json"], flags].concat()).result();
        assert_eq!(run(&["--stability", "checked"]), run(&[]));
    }
}
