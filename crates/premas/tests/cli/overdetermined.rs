//! Systems with surplus equations: exact, rounded and measured.

use serde_json::Value;

use crate::support::*;

fn solutions(result: &Value) -> &[Value] {
    result["solutions"].as_array().unwrap()
}

/// The UR5 with each number of its pose rounded to six places.
fn rounded_arm() -> String {
    let round = |line: &str| {
        let (rest, last) = line.rsplit_once(' ')?;
        let (above, below) = last.split_once('/').filter(|_| !last.contains('*'))?;
        Some(format!("{rest} {:.6}", above.parse::<f64>().ok()? / below.parse::<f64>().ok()?))
    };
    let text = std::fs::read_to_string(root().join("examples/ur5.poly")).unwrap();
    text.lines().map(|line| round(line).unwrap_or(line.into()) + "\n").collect()
}

#[test]
fn a_rounded_pose_has_its_solutions_within_a_tolerance() {
    let exact = premas(&["solve", "examples/ur5.poly", "--real", "--json"]).result();
    assert!(!solutions(&exact).is_empty() && solutions(&exact).iter().all(|solution| solution["certified"] == true));
    let text = premas_on(&rounded_arm(), &["solve"]).text();
    assert!(text.starts_with("no solutions") && text.contains("--tolerance"), "{text}");

    let found = mpirun_on(3, &rounded_arm(), &["solve", "--real", "--tolerance", "1e-6", "--json"]).result();
    assert_eq!((solutions(&found).len(), &found["ranges"]["overdetermined"]), (solutions(&exact).len(), &true.into()));
    let part =
        |solution: &Value, x: usize, key| solution["point"][x]["re"][key].as_str().unwrap().parse::<f64>().unwrap();
    for truth in solutions(&exact) {
        let holds =
            |found| (0..12).all(|x| (part(found, x, "mid") - part(truth, x, "mid")).abs() <= part(found, x, "rad"));
        assert!(solutions(&found).iter().any(holds));
    }
}

#[test]
fn no_command_denies_surplus_measurements_their_solution() {
    let equations: String = (1..=8).map(|k| format!("{k}*x*y + y = {}.0000001 +/- 1e-6\n", k + 1)).collect();
    premas_on(&equations, &["wu", "--decompose"]).fails(3, "premas solve");
    assert_eq!(solutions(&premas_on(&equations, &["solve", "--json"]).result()).len(), 1);
    for command in ["wu", "groebner"] {
        let run = premas_on(&equations, &[command]);
        let verdict = run.stdout.lines().next().unwrap_or_default().to_lowercase();
        assert!([0, 3].contains(&run.status) && !verdict.contains("no solution"), "{run:?}");
    }
}

#[test]
fn only_a_near_miss_in_decimals_suggests_a_tolerance() {
    for (problem, is_near) in
        [("x = 1; 3*x = 3.000001", true), ("x = 1; x = 2.5", false), ("x = 1; x = 1 + 1/10^9", false)]
    {
        assert_eq!(premas_on(problem, &["solve"]).text().contains("--tolerance"), is_near, "{problem}");
    }
    assert!(premas_on("x = 1.0; x = 1.1", &["solve", "--tolerance", "1e-3"]).text().starts_with("no solutions"));
}

#[test]
fn a_tolerance_widens_only_bare_decimals() {
    for (problem, radius) in [
        ("x = 1.5", 0.01),
        ("x = 15e-1", 0.0),
        ("x = 3/2", 0.0),
        ("x = 1.5 +/- 0.25", 0.25),
        ("x = [-1.5, 2.5]", 2.0),
        ("x = 4^0.5", 0.0),
        ("let a = 1.5; x = 2*a - a", 0.01),
        ("1\nx - 1.5;", 0.01),
    ] {
        let result = premas_on(problem, &["solve", "--tolerance", "0.01", "--json"]).result();
        let found: f64 = result["solutions"][0]["point"][0]["re"]["rad"].as_str().unwrap().parse().unwrap();
        assert!(radius <= found && found <= 1.2 * radius + 1e-15, "{problem}: {found}");
    }
    premas_on("x = 1", &["solve", "--tolerance", "-1"]).fails(2, "0 or more");
}

#[test]
fn squared_residuals_have_the_dimension_of_their_roots() {
    let moments = (0..4).map(|k| format!("(w1*t1^{k} + w2*t2^{k} + w3*t3^{k} + w4*t4^{k} - 2^{k}*2/({k} + 1))^2\n"));
    assert_eq!(premas_on(&moments.collect::<String>(), &["solve", "--json"]).result()["dimension"], 4);
    assert_eq!(premas_on("(x - 1)^2; (y - x)^3", &["solve", "--json"]).result()["solutions"][0]["multiplicity"], 6);
}
