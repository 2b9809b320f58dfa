//! `wu`, `groebner` and `solve` on systems with planted solutions, built from square roots, sines, cosines, π and
//! ranges, with hard scales and hidden identities.
//!
//! Each system is solved in every mode.

mod numbers;
mod systems;

use std::time::Duration;

use premas::{Command, ErrorKind, Problem};
use premas_algebra::{Ball, trials};
use serde_json::Value;

use self::numbers::{BITS, decimal};
use self::systems::Planted;

/// A run that is cut off counts as undecided.
const TIME_LIMIT: Duration = Duration::from_secs(20);

type Check = fn(&Planted, &Value) -> Result<(), &'static str>;

fn modes() -> Vec<(&'static str, Command, Check)> {
    vec![
        ("wu", Command::wu(), check_chain),
        ("wu --mode seq", Command::wu().option("mode", "seq"), check_chain),
        ("wu --mode prec", Command::wu().option("mode", "prec").workers(2), check_chain),
        ("wu --mode both", Command::wu().option("mode", "both").workers(2), check_chain),
        ("wu --strategy textbook", Command::wu().option("strategy", "textbook"), check_chain),
        ("wu --decompose", Command::wu().flag("decompose"), check_decomposition),
        ("groebner", Command::groebner(), check_basis),
        ("solve", Command::solve(), check_solutions),
    ]
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn ball(value: &Value) -> Ball {
    decimal(value["mid"].as_str().unwrap()).widened(&decimal(value["rad"].as_str().unwrap()))
}

fn exponents(term: &Value) -> impl DoubleEndedIterator<Item = u64> {
    list(&term["exp"]).iter().map(|exponent| exponent.as_u64().unwrap())
}

fn may_vanish(poly: &Value, point: &[Ball]) -> bool {
    let term = |term: &Value| exponents(term).zip(point).fold(ball(term), |all, (e, x)| all.mul(&x.pow(e, BITS), BITS));
    list(&poly["terms"]).iter().fold(Ball::zero(), |sum, next| sum.add(&term(next), BITS)).contains_zero()
}

fn is_on(chain: &Value, point: &[Ball]) -> bool {
    list(&chain["polynomials"]).iter().all(|poly| may_vanish(poly, point))
}

fn is_excluded(chain: &Value, point: &[Ball]) -> bool {
    list(&chain["nonzero"]).iter().any(|poly| may_vanish(poly, point))
}

fn degree(chain: &Value) -> usize {
    let main_degree = |poly: &Value| exponents(&poly["terms"][0]).rfind(|&exponent| exponent > 0).unwrap() as usize;
    list(&chain["polynomials"]).iter().map(main_degree).product()
}

fn require(condition: bool, fault: &'static str) -> Result<(), &'static str> {
    if condition { Ok(()) } else { Err(fault) }
}

/// Other measured values than the true ones may have other solutions, so with ranges only a loss is a fault.
fn check_emptiness(planted: &Planted, is_empty: bool) -> Result<(), &'static str> {
    require(!is_empty || planted.solutions.is_empty(), "no solution is found")?;
    require(is_empty || planted.is_measured || !planted.solutions.is_empty(), "a solution is invented")
}

fn check_chain(planted: &Planted, result: &Value) -> Result<(), &'static str> {
    check_emptiness(planted, list(&result["chains"]).is_empty())?;
    let Some(chain) = list(&result["chains"]).first() else { return Ok(()) };
    let points = || planted.solutions.iter();
    require(points().all(|point| is_on(chain, point) || is_excluded(chain, point)), "a solution is lost")?;
    if !planted.is_sharp {
        return Ok(());
    }
    let held = points().filter(|point| is_on(chain, point)).count();
    require(points().any(|point| is_on(chain, point) && !is_excluded(chain, point)), "the chain holds no solution")?;
    require(
        points().all(|point| !is_on(chain, point) || !is_excluded(chain, point)),
        "a factor vanishes on the chain",
    )?;
    require(result["route"] != "basis" || held == degree(chain), "the chain has other zeros")
}

fn check_decomposition(planted: &Planted, result: &Value) -> Result<(), &'static str> {
    let chains = list(&result["chains"]);
    check_emptiness(planted, chains.is_empty())?;
    let holds = |chain, point: &[Ball]| is_on(chain, point) && (!planted.is_sharp || !is_excluded(chain, point));
    require(
        planted.solutions.iter().all(|point| chains.iter().any(|chain| holds(chain, point))),
        "a solution is lost",
    )?;
    let is_counted = planted.is_finite && !planted.is_measured;
    require(!is_counted || chains.iter().map(degree).sum::<usize>() == planted.solutions.len(), "the count is wrong")
}

fn check_basis(planted: &Planted, result: &Value) -> Result<(), &'static str> {
    let basis = list(&result["basis"]);
    check_emptiness(planted, basis.iter().any(|poly| exponents(&poly["terms"][0]).all(|exponent| exponent == 0)))?;
    require(
        planted.solutions.iter().all(|point| basis.iter().all(|poly| may_vanish(poly, point))),
        "a solution is lost",
    )
}

fn check_solutions(planted: &Planted, result: &Value) -> Result<(), &'static str> {
    check_emptiness(planted, result["dimension"] == -1)?;
    if planted.solutions.is_empty() {
        return Ok(());
    }
    require(result["dimension"] == i32::from(!planted.is_finite), "the dimension is wrong")?;
    let found = list(&result["solutions"]);
    let holds = |solution: &Value, point: &[Ball]| {
        let mut coordinates = list(&solution["point"]).iter().zip(point);
        coordinates.all(|(z, x)| ball(&z["re"]).overlaps(x) && ball(&z["im"]).contains_zero())
    };
    let is_found = |point: &Vec<Ball>| found.iter().any(|solution| holds(solution, point));
    require(!planted.is_finite || planted.solutions.iter().all(is_found), "a solution is lost")?;
    require(!planted.is_finite || planted.is_measured || found.len() == planted.solutions.len(), "the count is wrong")
}

#[test]
fn no_answer_is_wrong_and_few_are_undecided() {
    let (mut runs, mut undecided, mut faults) = (0, 0, Vec::new());
    for seed in 0..trials(150) {
        let planted = Planted::new(seed);
        for (name, command, check) in modes() {
            let command = command.option("digits", if planted.is_sharp { 400 } else { 16 }).timeout(TIME_LIMIT);
            runs += 1;
            match command.run(&Problem::new(&planted.text)) {
                Ok(answer) => {
                    faults.extend(check(&planted, answer.result()).err().map(|fault| (seed, name, fault.into())))
                }
                Err(error) if error.kind() == ErrorKind::Limit => {
                    undecided += 1;
                    println!("seed {seed}, {name}: {error}");
                }
                Err(error) => faults.push((seed, name, error.to_string())),
            }
        }
    }
    println!("{runs} runs: {} wrong or failed, {undecided} undecided", faults.len());
    for (seed, name, fault) in &faults {
        println!("seed {seed}, {name}: {fault}\n{}\n", Planted::new(*seed).text);
    }
    assert!(faults.is_empty() && 100 * undecided < runs);
}
