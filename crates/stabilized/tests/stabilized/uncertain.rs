//! Measured coefficients: what is claimed for the ranges holds at their corners and inside them.

use premas_algebra::{Poly, Rational, Rng, System, trials};
use premas_modular::monomials::Order;
use premas_stabilized::{Error, Numbers, Options, StableSolutions};

use crate::{assert_encloses_basis, assert_encloses_solutions, basis, counts, options, solutions, system, try_basis};

const TWO_LINKS: &str = "vars s1 < c1 < s2 < c2
    let a = 1.0 ~; let b = 1.2 ~; let px = 1.5 ~; let py = 0.7 ~
    a*c1 + b*(c1*c2 - s1*s2) - px; a*s1 + b*(c1*s2 + c2*s1) - py; c1^2 + s1^2 - 1; c2^2 + s2^2 - 1";
const THREE_LINKS: &str = "vars s1 < c1 < s2 < c2 < s3 < c3
    let a = 1.0 ~; let b = 1.2 ~; let c = 1.4 ~
    c*(c1*c2*c3 - c1*s2*s3 - s1*c2*s3 - s1*s2*c3) + b*(c1*c2 - s1*s2) + a*c1 - 3.0
    c*(c1*c2*s3 + c1*s2*c3 + s1*c2*c3 - s1*s2*s3) + b*(c1*s2 + c2*s1) + a*s1 - 1.3
    c1^2 + s1^2 - 1; c2^2 + s2^2 - 1; c3^2 + s3^2 - 1";

/// The system with a range of this radius at each `~`.
fn ranges(text: &str, radius: &str) -> System {
    system(&text.replace('~', &format!("+/- {radius}")))
}

/// Rational systems with a value from each range, mostly from its ends.
fn samples(text: &str, radius: &str) -> Vec<System> {
    let mut rng = Rng::new(7);
    let mut value = |part: &str| {
        let share = if rng.below(3) == 0 { rng.between(1, 99) } else { 100 } * [1, -1][rng.below(2) as usize];
        part.replace('~', &format!("+ ({share})/100*{radius}"))
    };
    (0..8).map(|_| system(&text.split_inclusive('~').map(&mut value).collect::<String>())).collect()
}

#[track_caller]
fn verified(text: &str, radius: &str) -> StableSolutions {
    let found = solutions(&ranges(text, radius), &Options::default());
    assert!(found.verified.iter().all(|&verified| verified) && !found.report.approximate, "{found:?}");
    samples(text, radius).iter().for_each(|sample| assert_encloses_solutions(&found, sample));
    found
}

fn widest(found: &StableSolutions) -> f64 {
    let coordinates = found.solutions.solutions.iter().flat_map(|solution| &solution.point);
    coordinates.flat_map(|x| [&x.re, &x.im]).map(|part| part.rad().to_f64()).fold(0.0, f64::max)
}

#[test]
fn the_boxes_of_a_measured_arm_hold_for_all_lengths_and_are_tight() {
    for radius in ["1e-30", "1e-9", "1e-3", "0.03"] {
        let found = verified(TWO_LINKS, radius);
        assert_eq!(counts(&found), [2, 2, 2]);
        assert!(widest(&found) < 12.0 * radius.parse::<f64>().unwrap(), "{radius}: {}", widest(&found));
    }
}

#[test]
fn the_basis_of_a_measured_arm_holds_for_all_lengths() {
    let cases = [(TWO_LINKS, Order::Lex, "1e-3"), (THREE_LINKS, Order::Grevlex, "1e-6")];
    for (text, order, radius) in cases {
        for numbers in [Numbers::Ball, Numbers::Significant] {
            let found = basis(&ranges(text, radius), &options(numbers, order));
            assert!(found.report.ranges.as_ref().unwrap().uniform && !found.report.approximate);
            samples(text, radius).iter().for_each(|sample| assert_encloses_basis(&found, sample));
        }
    }
}

#[test]
fn a_tangency_that_may_part_is_one_box_of_undecided_reality() {
    let found = verified("x^2 + y^2 - 1; x + y*3/4 - (1.25 ~)", "1e-8");
    assert_eq!(counts(&found), [1, 0, 2]);
    assert!(widest(&found) < 2e-3, "{}", widest(&found));
}

#[test]
fn a_root_that_stays_double_stays_real_and_tight() {
    let found = verified("let a = 1.5 ~; (x - a)^2*(x + 1); y - a*x", "1e-8");
    assert_eq!(counts(&found), [2, 2, 3]);
    assert!(widest(&found) < 1e-5, "{}", widest(&found));
}

#[test]
fn a_surplus_equation_that_always_holds_is_verified() {
    let found = verified("let r = 2 ~; x^2 + y^2 - r; x - y; 2*x*y - r", "1e-4");
    assert_eq!(counts(&found), [2, 2, 2]);
}

#[test]
fn surplus_measurements_that_may_fit_give_a_box_for_whatever_fits() {
    let beacons = "x^2 + y^2 - (25.0003 ~); (x - 6)^2 + y^2 - (24.9998 ~); x^2 + (y - 9)^2 - (34.0001 ~)";
    let found = solutions(&ranges(beacons, "1e-3"), &Options::default());
    assert!(found.report.ranges.as_ref().unwrap().is_overdetermined && found.verified == [false]);
    let point = &found.solutions.solutions[0].point;
    assert!(point.iter().zip([3, 4]).all(|(x, value)| x.re.contains_rational(&value.into())) && widest(&found) < 1e-3);
    assert!(basis(&ranges(beacons, "1e-3"), &Options::default()).report.approximate);

    let refuted = solutions(&ranges(beacons, "1e-6"), &Options::default());
    assert!(refuted.solutions.dimension == -1 && refuted.report.ranges.unwrap().uniform);
}

#[test]
fn a_planted_solution_of_surplus_measurements_is_in_a_box() {
    let trials = trials(150);
    let mut undecided = 0;
    for seed in 0..trials {
        let mut rng = Rng::new(seed);
        let names = &["x", "y", "z"].map(String::from)[..1 + seed as usize % 3];
        let scale = Rational::from(10).pow(rng.between(-3, 3));
        let point: Vec<Rational> =
            names.iter().map(|_| Rational::new(rng.between(-999, 999).into(), 317.into()) * &scale).collect();
        let (radius, count) =
            (Rational::from(10).pow(-rng.between(4, 12)) * &scale * &scale, names.len() as u64 + 1 + rng.below(3));
        let mut equation = || {
            let mut term = |_| {
                let mut exponents = vec![0; names.len()];
                (0..=rng.below(2)).for_each(|_| exponents[rng.below(names.len() as u64) as usize] += 1);
                (exponents, rng.between(-9, 9).into())
            };
            let poly = Poly::from_terms(names.len(), (0..6).map(&mut term).collect::<Vec<_>>());
            let center = poly.evaluate(&point) + Rational::new(rng.between(-4, 4).into(), 4.into()) * &radius;
            format!("{} = ({center}) +/- ({radius})", premas_syntax::text::poly(&poly, names))
        };
        let text =
            format!("vars {}\n{}", names.join(" < "), (0..count).map(|_| equation()).collect::<Vec<_>>().join("\n"));
        match premas_stabilized::solve(&system(&text), &Options::default(), &mut premas_cluster::Executor::inline()) {
            Ok(found) if found.report.approximate || found.solutions.dimension > 0 => undecided += 1,
            Ok(found) => {
                let holds = |solution: &premas_numeric::Solution| {
                    solution.point.iter().zip(&point).all(|(z, x)| z.re.contains_rational(x) && z.im.contains_zero())
                };
                assert!(found.solutions.solutions.iter().any(holds), "{text}");
            }
            Err(error) => {
                assert_eq!(error.exit_status(), 3, "{text}");
                undecided += 1;
            }
        }
    }
    println!("{undecided} of {trials} are undecided");
    assert!(50 * undecided <= trials);
}

#[test]
fn a_wide_range_needs_a_higher_order() {
    let found = basis(&system("let a = 0.002 +/- 0.001; 2*a*x - a; a*x - 2*a^3"), &Options::default());
    assert!(found.basis.leading_monomials() == [[0]] && found.report.ranges.unwrap().uniform);
}

#[test]
fn a_head_that_may_vanish_is_reported() {
    let text = "(0 ~)*x^2 + x - 1";
    let found = solutions(&ranges(text, "1e-6"), &Options::default());
    let known = found.report.ranges.as_ref().unwrap();
    assert!(found.verified == [true] && !known.uniform && known.generic_count == Some(2));
    let found = basis(&ranges(text, "1e-6"), &Options::default());
    assert!(found.report.approximate && found.basis.leading_monomials() == [[1]]);
    assert!(matches!(try_basis(&ranges(text, "1"), &Options::default()), Err(Error::RangesTooWide { .. })));
}

#[test]
fn a_solution_that_may_escape_is_not_verified() {
    let found = solutions(&ranges("(0.1 ~)*x - 1", "0.2"), &Options::default());
    assert!(found.verified == [false] && found.solutions.solutions[0].point[0].re.contains_rational(&10.into()));
}

#[test]
fn random_boxes_hold_wherever_they_are_called_verified() {
    let mut rng = Rng::new(11);
    let mut checked = 0;
    for round in 0..trials(24) as usize {
        let mut conic =
            || ["x^2", "x*y", "y^2", "x", "1"].map(|m| format!("({} ~)*{m}", rng.between(1, 19) - 9)).join(" + ");
        let (text, radius) = (format!("vars x < y; {}; {} + y", conic(), conic()), ["1e-7", "1e-2"][round % 2]);
        let found = solutions(&ranges(&text, radius), &Options::default());
        let known = found.report.ranges.as_ref().unwrap();
        if found.verified.iter().all(|&verified| verified) && known.generic_count == Some(counts(&found)[2]) {
            samples(&text, radius).iter().take(3).for_each(|sample| assert_encloses_solutions(&found, sample));
            checked += 1;
        }
    }
    assert!(checked >= 18, "{checked}");
}
