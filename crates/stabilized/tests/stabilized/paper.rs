//! Suzuki's three experiments on two nearly tangent ellipses.

use premas_modular::monomials::Order;
use premas_numeric::{Stability, Status};
use premas_stabilized::{Error, Numbers, Options, Remedy, SignificantZero, StableBasis};

use crate::{assert_encloses_basis, basis, options, solutions, system, try_basis};

pub const ELLIPSES: &str = "vars x < y
    1.027748*y^2 - 0.467871*x*y + 2.972252*x^2 + 0.662026*y + 0.0785252*x - 3.888889
    3.958378*y^2 + 0.701807*x*y + 1.041622*x^2 - 0.0785252*y + 0.662026*x - 3.888889";
const ROOTS: [f64; 4] = [-1.2044155225, -0.7603909671, 1.0497260102, 1.0497261757];
const HISTORY: Numbers = Numbers::History { limit: Options::DEFAULT_HISTORY_LIMIT };

fn at(bits: u32, numbers: Numbers) -> Options {
    let mut options = options(numbers, Order::Lex);
    options.bits = Some(bits);
    options
}

/// The fewest remaining bits in each polynomial.
fn remaining(found: &StableBasis) -> Vec<u32> {
    let fewest = |terms: &Vec<(_, premas_stabilized::Coefficient)>| {
        terms.iter().filter_map(|(_, coefficient)| coefficient.significance.unwrap().remaining).min().unwrap()
    };
    found.basis.polynomials.iter().map(fewest).collect()
}

#[test]
fn at_64_bits_the_basis_survives_a_heavy_cancellation() {
    let ellipses = system(ELLIPSES);
    let found = basis(&ellipses, &at(64, Numbers::Significant));
    assert_eq!((found.report.bits, found.report.status), (64, Status::Checked));
    assert_eq!(found.basis.leading_monomials(), [[4, 0], [0, 1]]);
    assert_encloses_basis(&found, &ellipses);
    assert!(remaining(&found).iter().all(|bits| (23..45).contains(bits)), "{:?}", remaining(&found));
    let linear = &found.basis.polynomials[1];
    assert!(linear[1..].iter().all(|(_, coefficient)| coefficient.significance.unwrap().lost >= 19));
}

#[test]
fn at_64_bits_the_close_roots_get_disjoint_boxes() {
    let mut options = at(64, Numbers::Significant);
    options.order = Order::Grevlex;
    let found = solutions(&system(ELLIPSES), &options);
    assert_eq!(found.report.bits, 64);
    let xs: Vec<_> = found.solutions.solutions.iter().map(|solution| &solution.point[0]).collect();
    assert_eq!(xs.len(), 4);
    assert!(xs.iter().zip(ROOTS).all(|(x, root)| (x.re.to_f64() - root).abs() < 1e-10 && x.im.is_zero()));
    assert!(!xs[2].overlaps(xs[3]));
}

#[test]
fn at_32_bits_the_head_of_y_is_critical_and_climbing_cures_it() {
    let ellipses = system(ELLIPSES);
    let found = basis(&ellipses, &at(32, Numbers::Significant));
    let [head] = &found.report.climbed[..] else { panic!("{:?}", found.report) };
    assert_eq!((&head.monomial[..], head.bits, found.report.bits), (&[0, 1][..], 32, 64));
    assert!(head.coefficient.significance.unwrap().remaining.unwrap() < 8);
    assert_encloses_basis(&found, &ellipses);
}

#[test]
fn at_32_bits_dropping_the_head_gives_three_polynomials_and_approximate_roots() {
    let (ellipses, mut options) = (system(ELLIPSES), at(32, Numbers::Significant));
    options.remedy = Remedy::Drop;
    let found = basis(&ellipses, &options);
    assert_eq!(found.basis.leading_monomials(), [[3, 0], [1, 1], [0, 2]]);
    assert!(found.report.approximate && found.report.bits == 32 && found.report.dropped[0].monomial == [0, 1]);
    let published = [-4878.7460, -4464.4531, 5594.3671, 4690.2734];
    for ((_, coefficient), value) in found.basis.polynomials[0].iter().zip(published) {
        assert!((coefficient.ball.to_f64() - value / published[0]).abs() < 1e-5);
    }

    let roots = solutions(&ellipses, &options);
    assert!(roots.report.approximate && roots.verified == [false; 4]);
    let xs = roots.solutions.solutions.iter().map(|solution| solution.point[0].re.to_f64());
    assert!(xs.zip(ROOTS).all(|(x, root)| (x - root).abs() < 1e-4));
}

#[test]
fn at_32_bits_history_recovers_the_quartic_and_explains_the_head() {
    let ellipses = system(ELLIPSES);
    let found = basis(&ellipses, &at(32, HISTORY));
    assert_eq!((found.report.bits, found.basis.leading_monomials()), (32, vec![vec![4, 0], vec![0, 1]]));
    assert_encloses_basis(&found, &ellipses);
    assert!(remaining(&found)[0] >= 19, "{:?}", remaining(&found));
    let zeros = found.report.zeros;
    assert!(zeros.proved > 0 && zeros.checked + zeros.assumed == 0, "{zeros:?}");

    let head = found.report.weakest.unwrap();
    assert_eq!(head.monomial, [0, 1]);
    let table = head.cancellation.unwrap();
    assert_eq!(table.products.len(), 20);
    let largest = table.products[..3].iter().map(|product| product.value.ball().to_f64().abs());
    assert!(largest.zip([80.7955, 52.7994, 41.12638]).all(|(own, published)| (own - published).abs() < 1e-3));
    assert!((table.total.ball().to_f64().abs() - 1.373e-4).abs() < 2e-5);
    assert!((19..=21).contains(&table.influences[0].bits));
}

#[test]
fn an_input_changed_beyond_its_cancelling_bits_leaves_the_head_alone() {
    let table = |text: &str| basis(&system(text), &at(64, HISTORY)).report.weakest.unwrap().cancellation.unwrap();
    let original = table(ELLIPSES);
    let is_first = |input: usize| original.inputs[input].equation == 0 && original.inputs[input].monomial == [0, 2];
    let influence = original.influences.iter().find(|influence| is_first(influence.input)).unwrap();
    let growth = |bits: u32| {
        let changed = table(&ELLIPSES.replace("1.027748", &format!("1.027748*(1 + 1/2^{bits})")));
        (changed.total.ball().to_f64() / original.total.ball().to_f64() - 1.0).abs()
    };
    assert!(growth(influence.bits + 3) < 0.2 && growth(influence.bits - 3) > 3.0);
}

#[test]
fn history_stops_at_its_limit() {
    let outcome = try_basis(&system(ELLIPSES), &at(32, Numbers::History { limit: 10 }));
    assert!(matches!(outcome, Err(Error::HistoryLimit(10))));
}

#[test]
fn a_number_of_one_bit_is_zero_by_suzukis_rule_alone() {
    // As the gap shrinks, the difference of the equations has two bits, then one, then none.
    let is_zero = |rule, gap: u32| {
        let mut options = at(32, Numbers::Significant);
        (options.zero_rule, options.stability, options.remedy) = (rule, Stability::Agree, Remedy::Drop);
        let found = basis(&system(&format!("x - 1/3; x - 1/3 - {gap}/2^34")), &options);
        found.report.zeros.assumed > 0
    };
    let verdicts: Vec<_> = (1..40)
        .map(|gap| [SignificantZero::Shirayanagi, SignificantZero::Suzuki].map(|rule| is_zero(rule, gap)))
        .collect();
    assert!([[true, true], [false, true], [false, false]].iter().all(|verdict| verdicts.contains(verdict)));
    assert!(!verdicts.contains(&[true, false]));
}
