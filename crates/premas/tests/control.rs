//! Each route that uses a problem's structure, against the general one, on seeded problems.

use premas::*;
use premas_algebra::{Rng, trials};

fn runtime() -> Runtime {
    Runtime::threads(1)
}

fn eliminated(text: &str, options: &QeOptions) -> Elimination {
    qe(&text.parse().unwrap(), options, &runtime()).unwrap()
}

fn general() -> QeOptions {
    QeOptions { cad: true, ..Default::default() }
}

fn assert_equivalent(a: &Formula, b: &Formula, about: &str) {
    let differ = a.iff(b).negated();
    let sentence = differ.free_variables().into_iter().fold(differ.clone(), |formula, name| formula.exists(name));
    let answer = qe(&sentence, &general(), &runtime()).unwrap();
    assert_eq!(answer.formula.to_string(), "false", "{about}\n{a}\n{b}\n{answer}");
}

fn combination(rng: &mut Rng, monomials: &[&str], size: i64) -> String {
    Vec::from_iter(monomials.iter().map(|monomial| format!("({})*{monomial}", rng.between(-size, size)))).join(" + ")
}

fn pick<'a>(rng: &mut Rng, items: &[&'a str]) -> &'a str {
    items[rng.below(items.len() as u64) as usize]
}

/// Small coefficients make many of the constraints parallel, dependent or contradictory.
fn constraints(rng: &mut Rng, monomials: &[&str]) -> String {
    let count = rng.between(1, 3);
    let each = |_| format!("{} {} 0", combination(rng, monomials, 2), pick(rng, &["<=", "<=", ">=", ">=", "="]));
    Vec::from_iter((0..count).map(each)).join(" and ")
}

#[test]
fn active_sets_agree_with_the_decomposition() {
    let (rng, mut shorter) = (&mut Rng::new(21), 0);
    for trial in 0..trials(60) {
        let (parameters, all) = [("p", &["x", "y", "p", "1"][..]), ("p, q", &["x", "p", "q", "1"])][trial as usize % 2];
        let (squares, sense) = (if trial % 2 == 0 { "x^2 + 2*y^2" } else { "x^2" }, rng.below(2) as usize);
        let cost = format!("{squares} + ({})^2 + {}", combination(rng, all, 2), combination(rng, all, 2));
        let goal = [format!("minimize {cost}"), format!("maximize -({cost})")];
        let text = format!("params {parameters}\n{}\nsubject to {}", goal[sense], constraints(rng, all));
        let [fast, slow] = [false, true].map(|cad| {
            optimize(&text.parse().unwrap(), &OptimizeOptions { cad, ..Default::default() }, &runtime()).unwrap()
        });
        assert_equivalent(&fast.optimum, &slow.optimum, &text);
        assert_equivalent(&fast.optimizer, &slow.optimizer, &text);
        assert_equivalent(&fast.infeasible, &slow.infeasible, &text);
        let laws = &fast.value_laws;
        assert!((0..laws.len()).all(|i| laws[..i].iter().all(|law| law.outcome != laws[i].outcome)), "{text}");
        shorter += u64::from(fast.cells < slow.cells);
    }
    assert!(shorter > trials(60) / 2);
}

#[test]
fn a_quadratic_program_agrees_with_bellmans_recursion() {
    let rng = &mut Rng::new(22);
    for _ in 0..trials(25) {
        let mut stage = || {
            let (motion, limits) = (combination(rng, &["x", "u", "1"], 2), constraints(rng, &["x", "u", "1"]));
            format!("stage u^2 + {}*x^2 subject to x' = {motion} and {limits}\n", rng.between(0, 2))
        };
        let text = format!("state x\ncontrol u\nminimize\n{}{}terminal (x - 1)^2", stage(), stage());
        let [fast, slow] = [false, true]
            .map(|cad| dp(&text.parse().unwrap(), &DpOptions { cad, ..Default::default() }, &runtime()).unwrap());
        for (fast, slow) in fast.stages.iter().zip(&slow.stages) {
            assert_equivalent(&fast.optimum, &slow.optimum, &text);
            assert_equivalent(&fast.policy, &slow.policy, &text);
        }
    }
}

#[test]
fn sign_definite_conditions_agree_with_the_decomposition() {
    let rng = &mut Rng::new(23);
    let by_sequences = QeOptions { shortcuts: Some(Shortcuts::SignDefinite), ..Default::default() };
    for _ in 0..trials(80) {
        let coefficient =
            |power| format!("({})*x^{power}", pick(rng, &["a", "b", "0", "1", "1", "-1", "2", "-3", "a - 1"]));
        let poly = Vec::from_iter((0..5).map(coefficient)).join(" + ");
        let range = pick(rng, &["true", "x >= 0", "x > 0", "x <= 1", "0 <= x <= 1", "-1 < x <= 2", "-1 < x < 1/2"]);
        let relation = pick(rng, &[">", ">", "<", "!=", ">="]);
        let text = match rng.below(3) {
            0 => format!("exists x: {range} and not {poly} {relation} 0"),
            _ => format!("forall x: {range} implies {poly} {relation} 0"),
        };
        let expected = eliminated(&text, &general()).formula;
        assert_equivalent(&eliminated(&text, &by_sequences).formula, &expected, &text);
    }
}

#[test]
fn the_search_agrees_with_the_decomposition() {
    let (rng, mut truths) = (&mut Rng::new(24), [0, 0]);
    for _ in 0..trials(300) {
        let scale = pick(rng, &["1", "1", "1e-30", "1e400"]);
        let mut atom = || {
            let monomials =
                [(); 2].map(|()| pick(rng, &["x", "y", "z", "x^2", "y^2", "z^2", "x*y", "y*z", "x^3", "x^2*y^2"]));
            let relation = pick(rng, &["<", "<=", "=", ">", ">="]);
            format!("{} {relation} {scale}*({})", combination(rng, &monomials, 3), rng.between(-2, 2))
        };
        let text = format!("exists x, y, z: {} and {} and {} and ({} or {})", atom(), atom(), atom(), atom(), atom());
        let found = eliminated(&text, &QeOptions::default());
        assert_eq!(found.formula.to_string(), eliminated(&text, &general()).formula.to_string(), "{text}");
        truths[usize::from(found.witness.is_some())] += 1;
    }
    assert!(truths.iter().all(|&count| count > 10), "{truths:?}");
}

/// Nine points on the unit sphere, at distances of at least 1, are beyond any decomposition.
#[test]
fn a_model_is_exact_and_the_same_on_any_workers() {
    let norm = |term: &dyn Fn(&str) -> String| ["x", "y", "z"].map(|axis| format!("({})^2", term(axis))).join(" + ");
    let mut parts = Vec::from_iter((0..9).map(|i| format!("{} = 1", norm(&|axis| format!("{axis}{i}")))));
    for (i, j) in (0..9).flat_map(|i| (0..i).map(move |j| (i, j))) {
        parts.push(format!("{} >= 1", norm(&|axis| format!("{axis}{i} - {axis}{j}"))));
    }
    let body: Formula = parts.join(" and ").parse().unwrap();
    let sentence = body.free_variables().into_iter().fold(body.clone(), |formula, name| formula.exists(name));
    let [one, three] =
        [1, 3].map(|workers| qe(&sentence, &Default::default(), &Runtime::threads(workers)).unwrap().witness.unwrap());
    assert_eq!(one, three);
    let at = |name: String| one.iter().find(|known| known.0 == name).unwrap().1.ball(60).mid();
    let length = |term: &dyn Fn(&str) -> Rational| {
        ["x", "y", "z"]
            .map(|axis| term(axis).pow(2))
            .into_iter()
            .fold(Rational::from(-1), |sum, square| sum + square)
            .to_f64()
    };
    for i in 0..9 {
        assert!(length(&|axis| at(format!("{axis}{i}"))).abs() < 1e-55);
        assert!((0..i).all(|j| length(&|axis| at(format!("{axis}{i}")) - at(format!("{axis}{j}"))) > -1e-55));
    }
}

#[test]
fn stability_agrees_with_certified_roots() {
    let (rng, mut stable) = (&mut Rng::new(25), 0);
    for trial in 0..trials(120) {
        let (test, count) = (["hurwitz", "schur"][trial as usize % 2], rng.between(2, 5));
        let coefficient = |power: i64| {
            let fixed = if test == "schur" {
                rng.between(-1, 1) + 3 * i64::from(power >= count - 2)
            } else {
                rng.between(0, 4)
            };
            format!("({fixed} + ({})*k)*s^{power}", rng.between(-1, 1))
        };
        let poly = Vec::from_iter((0..count).map(coefficient)).join(" + ");
        let region = eliminated(&format!("{test}({poly}, s)"), &Default::default()).formula;
        // Among these, leading coefficients vanish and roots lie on the boundary.
        for gain in -4..=4 {
            let system = format!("vars s\nlet k = {gain}\n{poly} = 0").parse().unwrap();
            let roots = solve(&system, &SolveOptions { digits: 40, ..Default::default() }, &runtime()).unwrap();
            let is_inside = |root: &SolutionBox| {
                let (re, im) = (root["s"].re.mid(), root["s"].im.mid());
                (if test == "schur" { re.pow(2) + im.pow(2) - Rational::from(1) } else { re }).to_f64() < -1e-30
            };
            let expected = roots.dimension <= 0 && roots.solutions.iter().all(is_inside);
            assert_eq!(region.holds_at(&[("k", gain.into())]), Some(expected), "{test}({poly}) at {gain}");
            stable += u64::from(expected);
        }
    }
    assert!(stable > trials(120));
}

fn scalar_program(stage: &str, count: usize, terminal: &str) -> String {
    format!("state x\ncontrol u\nminimize\n{}terminal {terminal}", format!("stage {stage}\n").repeat(count))
}

/// At one state all the kiln's controls reach their bound together, so every subset of those bounds is an optimal active set.
#[test]
fn long_horizons_have_the_values_of_the_recursion_on_any_workers() {
    let kiln = scalar_program("u^2 subject to x' = 0.65*x + 0.35*u and 0 <= u <= 3000", 24, "100*(x - 1500)^2");
    let regulator = scalar_program("x^2 + u^2 subject to x' = x + u and -1 <= u <= 1", 9, "x^2");
    for text in [kiln, regulator] {
        let [one, three, slow] = [(false, 1), (false, 3), (true, 2)].map(|(cad, workers)| {
            dp(&text.parse().unwrap(), &DpOptions { cad, ..Default::default() }, &Runtime::threads(workers)).unwrap()
        });
        assert_eq!(one.to_string(), three.to_string());
        assert_equivalent(&one.stages[0].optimum, &slow.stages[0].optimum, &text);
    }
}
