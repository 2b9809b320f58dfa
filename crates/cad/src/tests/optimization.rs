use crate::{DynamicProgram, Method, Optimization, Sense, Stage, eliminate, optimize, solve_dynamic_program};
use premas_algebra::{Formula, Poly, Quantifier, Rational, RationalPoly, Relation, Rng, trials};
use premas_cluster::Executor;

use super::oracle;
use super::random::{Shape, points};

fn renamed(formula: &Formula, nvars: usize, targets: &[Option<usize>]) -> Formula {
    let all = |parts: &[Formula]| parts.iter().map(|part| renamed(part, nvars, targets)).collect();
    match formula {
        Formula::Atom(poly, relation) => Formula::Atom(poly.renamed(nvars, &targets[..poly.nvars()]), *relation),
        Formula::And(parts) => Formula::And(all(parts)),
        Formula::Or(parts) => Formula::Or(all(parts)),
        Formula::Bool(_) => formula.clone(),
        _ => unreachable!("answers and these constraints have no other connective"),
    }
}

fn exists(variable: usize, parts: Vec<Formula>) -> Formula {
    Formula::Quantified(Quantifier::Exists, vec![variable], Formula::And(parts).into())
}

fn sense(seed: u64) -> (Sense, Relation) {
    if seed.is_multiple_of(2) { (Sense::Minimize, Relation::Less) } else { (Sense::Maximize, Relation::Greater) }
}

#[test]
fn the_optimum_is_reached_and_never_beaten() {
    for seed in 0..trials(60) {
        let (rng, shape, (sense, better)) = (&mut Rng::new(seed), Shape { nvars: 2, degree: 3 }, sense(seed));
        let (objective, constraint) = (shape.poly(rng, 2), Formula::And(vec![shape.atom(rng, 2), shape.atom(rng, 2)]));
        let problem = Optimization::new(1, sense, objective.clone().into(), constraint.clone());
        // The oracle's variables are the parameter, the value or a decision, and a rival decision.
        let rival = [Some(0), Some(2)];
        let some_rival = |than: Poly, relation| {
            exists(
                2,
                vec![renamed(&constraint, 3, &rival), Formula::Atom(objective.renamed(3, &rival) - than, relation)],
            )
        };
        let unbeaten = |than| Formula::Not(some_rival(than, better).into());
        let value = Poly::variable(3, 1);
        let optimum = Formula::And(vec![some_rival(value.clone(), Relation::Equal), unbeaten(value)]);
        let optimizer = Formula::And(vec![constraint.clone(), unbeaten(objective.resized(3))]);
        let feasible = exists(1, vec![constraint.clone()]);
        for method in [Method::Auto, Method::Specialised, Method::Plain] {
            let found = optimize(&problem, method, &mut Executor::inline()).unwrap();
            let found_optimum = renamed(&found.optimum, 2, &[Some(0), None, Some(1)]);
            for (expected, found) in [(&optimum, &found_optimum), (&optimizer, &found.optimizer)] {
                for mut point in points(rng, &oracle::polynomials(found), 2, 12) {
                    assert_eq!(oracle::holds(expected, &mut point), oracle::holds(found, &mut point), "seed {seed}");
                }
            }
            let has = |graph: &Formula| exists(1, vec![renamed(graph, 2, &[Some(0), None, Some(1)])]);
            let cases = [found.infeasible, found.unbounded, has(&found.optimum), has(&found.not_attained)];
            for mut point in points(rng, &oracle::polynomials(&found_optimum), 1, 8) {
                let truths = cases.each_ref().map(|case| oracle::holds(case, &mut point));
                assert_eq!(truths.iter().filter(|&&truth| truth).count(), 1, "seed {seed}");
                assert_eq!(truths[0], !oracle::holds(&feasible, &mut point), "seed {seed}");
            }
        }
    }
}

#[test]
fn two_stages_agree_with_one_optimization() {
    for seed in 0..trials(20) {
        let (rng, (sense, _)) = (&mut Rng::new(seed), sense(seed));
        let shape = Shape { nvars: 3, degree: 2 };
        let [x, u, next] = [0, 1, 2].map(|variable| Poly::variable(3, variable));
        let mut stage = || {
            let motion = Formula::Atom(&next - &x - u.scale(&rng.between(1, 2).into()), Relation::Equal);
            let limit = if rng.below(3) == 0 { Relation::Less } else { Relation::LessEqual };
            let bounds = [Formula::Atom(&u - Poly::one(3), limit), Formula::Atom(u.clone(), Relation::GreaterEqual)];
            Stage::new(shape.poly(rng, 2).into(), Formula::And([vec![motion], bounds.to_vec()].concat()))
        };
        let (stages, terminal) = (vec![stage(), stage()], RationalPoly::from(shape.poly(rng, 1)));
        let program = DynamicProgram::new(1, 1, sense, stages.clone(), terminal.clone());
        let plan = solve_dynamic_program(&program, Method::Auto, &mut Executor::inline()).unwrap();

        let [first, second] = [[0, 1, 2], [2, 3, 4]].map(|targets| targets.map(Some));
        let total =
            stages[0].cost.renamed(5, &first) + stages[1].cost.renamed(5, &second) + terminal.renamed(5, &[Some(4); 3]);
        let both =
            Formula::And(vec![renamed(&stages[0].constraint, 5, &first), renamed(&stages[1].constraint, 5, &second)]);
        let whole = optimize(
            &Optimization::new(1, sense, total.clone(), both.clone()),
            Method::Specialised,
            &mut Executor::inline(),
        );
        let by_stages = renamed(&plan.stages[0].optimum, 6, &[Some(0), None, None, Some(5)]);
        let same = Formula::Iff(by_stages.into(), whole.unwrap().optimum.into());
        let everywhere = Formula::Quantified(Quantifier::ForAll, vec![0, 5], same.into());
        assert_eq!(
            eliminate(&everywhere, &mut Executor::inline()).unwrap().formula,
            Formula::Bool(true),
            "seed {seed}"
        );

        let start = Rational::new(rng.between(-5, 5).into(), 2.into());
        if let Some(path) = plan.trajectory(&[start], &mut Executor::inline()).unwrap() {
            let (steps, mut point) = (&path.steps, premas_numeric::real_algebraic::Point::default());
            let values = [&steps[0].state, &steps[0].control, &steps[1].state, &steps[1].control, &path.final_state];
            values.into_iter().flatten().chain([&steps[0].value]).for_each(|value| point.push_number(value));
            let excess = RationalPoly::variable(6, 5) - total.renamed(6, &[0, 1, 2, 3, 4].map(Some));
            let exact = Formula::And(vec![both, Formula::Atom(excess.cleared(), Relation::Equal)]);
            assert!(oracle::holds(&exact, &mut point), "seed {seed}");
        }
    }
}
