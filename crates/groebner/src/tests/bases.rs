use premas_algebra::{Integer, Modulus, Poly, Rational, RationalPoly, Rng, trials};
use premas_cluster::{Cancel, Executor};
use premas_modular::Primes;
use premas_modular::monomials::{Order, divides};

use super::{LOW, constant, cyclic, random_poly, thresholds, variables};
use crate::exact::parametrize_with;
use crate::modular::ReplayPlan;
use crate::thresholds::Thresholds;
use crate::{Basis, CompactBasis, Error, Limit, basis};

fn basis_with(
    equations: &[Poly],
    order: Order,
    seed: u64,
    thresholds: Thresholds,
    executor: &mut Executor,
) -> Basis<Rational> {
    let primes = Primes::for_equations(seed, equations);
    CompactBasis::modulo(equations[0].nvars(), equations, order, primes, thresholds, executor).unwrap().expanded()
}

fn lead(poly: &RationalPoly, order: Order) -> (Vec<u32>, Rational) {
    poly.terms().max_by(|a, b| order.compare(&a.0, &b.0)).unwrap()
}

/// The multiple of `poly` with this leading term.
fn raised(poly: &RationalPoly, term: &(Vec<u32>, Rational), order: Order) -> RationalPoly {
    let (exponents, value) = lead(poly, order);
    let factor: Vec<u32> = term.0.iter().zip(exponents).map(|(a, b)| a - b).collect();
    poly * &RationalPoly::from_terms(poly.nvars(), [(factor, &term.1 / &value)])
}

fn remainder(mut poly: RationalPoly, divisors: &[RationalPoly], order: Order) -> RationalPoly {
    let leads: Vec<_> = divisors.iter().map(|divisor| lead(divisor, order).0).collect();
    loop {
        let reducible =
            poly.terms().filter_map(|term| Some((leads.iter().position(|lead| divides(lead, &term.0))?, term)));
        let Some((index, term)) = reducible.max_by(|a, b| order.compare(&a.1.0, &b.1.0)) else { return poly };
        poly = &poly - &raised(&divisors[index], &term, order);
    }
}

/// Buchberger's algorithm, with no criteria. It gives `None` once its numbers swell beyond reach.
fn reference(equations: &[Poly], order: Order) -> Option<Basis<Rational>> {
    const MOST_BITS: u64 = 30_000;
    let (mut waiting, mut found): (Vec<RationalPoly>, Vec<RationalPoly>) =
        (equations.iter().cloned().map(RationalPoly::from).collect(), Vec::new());
    while let Some(lowest) = (0..waiting.len()).min_by_key(|&index| waiting[index].primitive().total_degree()) {
        let poly = remainder(waiting.swap_remove(lowest), &found, order);
        if poly.is_zero() {
            continue;
        }
        if poly.primitive().max_bits() > MOST_BITS {
            return None;
        }
        let head = lead(&poly, order).0;
        waiting.extend(found.extract_if(.., |other| divides(&head, &lead(other, order).0)));
        for other in &found {
            let lcm = (head.iter().zip(lead(other, order).0).map(|(a, b)| b.max(*a)).collect(), Rational::one());
            waiting.push(&raised(&poly, &lcm, order) - &raised(other, &lcm, order));
        }
        found.push(poly);
    }
    let reduced = |index: usize| {
        let poly = remainder(found[index].clone(), &[&found[..index], &found[index + 1..]].concat(), order);
        poly.scale(&lead(&poly, order).1.inverse()).terms().collect()
    };
    Some(Basis::new(order, (0..found.len()).map(reduced).collect()))
}

#[test]
fn random_systems_of_every_dimension_agree_with_buchberger() {
    let mut rng = Rng::new(11);
    let mut dimensions = std::collections::BTreeSet::new();
    let mut swollen = 0;
    for seed in 0..trials(150) {
        let nvars = 2 + rng.below(2) as usize;
        let count = 1 + rng.below(nvars as u64 + 1);
        let equations: Vec<_> = (0..count).map(|_| random_poly(nvars, 3, 5 - nvars as u64, &mut rng)).collect();
        for order in [Order::Grevlex, Order::Lex] {
            let found = basis_with(&equations, order, seed, thresholds(seed), &mut Executor::inline());
            match reference(&equations, order) {
                Some(expected) => assert_eq!(found, expected, "{equations:?}"),
                None => swollen += 1,
            }
            dimensions.insert(premas_modular::monomials::dimension(nvars, &found.leading_monomials()));
        }
    }
    assert!(dimensions.len() >= 4, "{dimensions:?}");
    assert!(swollen * 200 <= trials(150), "{swollen} bases were not compared");
}

#[test]
fn cyclic_systems_have_their_known_bases() {
    for order in [Order::Grevlex, Order::Lex] {
        let found = basis(4, &cyclic(4), order, 0, &mut Executor::inline()).unwrap();
        assert_eq!(Some(found), reference(&cyclic(4), order));
    }
    let sizes = [Order::Grevlex, Order::Lex].map(|order| {
        let found = basis_with(&cyclic(5), order, 0, LOW, &mut Executor::inline());
        let polys: Vec<_> = found.polynomials.into_iter().map(|terms| RationalPoly::from_terms(5, terms)).collect();
        assert!(cyclic(5).into_iter().all(|input| remainder(input.into(), &polys, order).is_zero()));
        polys.len()
    });
    assert_eq!(sizes, [20, 11]);
}

#[test]
fn unlucky_primes_change_nothing_wherever_they_come() {
    let mut supply = Primes::new(77);
    let (bad, good): (u32, Vec<u32>) = (supply.single(), (0..20).map(|_| supply.single()).collect());
    let [x, y] = variables();
    let one = constant(2, 1);
    let prime = constant(2, bad.into());
    let systems = [
        // The prime hides a leading term, a trailing term, a whole new element, and an inconsistency.
        vec![&prime * &x * &y + &y - &one, &x * &x - &y],
        vec![&y * &y + &prime * &x - &one, &x * &x - &y],
        vec![&x * &y - &one, &x * &y + &prime * &x * &x - &prime * &y - &one],
        vec![&x - &one, &x - &one - &prime, &y * &y - &x],
    ];
    for (equations, order) in systems.iter().flat_map(|system| [(system, Order::Lex), (system, Order::Grevlex)]) {
        for place in [0, 1, 2, 3, 9, 10, 19] {
            let primes = Primes::planted(&[&good[..place], &[bad], &good[place..]].concat());
            let found =
                CompactBasis::modulo(2, equations, order, primes, LOW, &mut Executor::inline()).unwrap().expanded();
            assert_eq!(Some(found), reference(equations, order), "{equations:?} with the prime at {place}");
        }
    }
}

#[test]
fn images_are_the_basis_modulo_their_primes() {
    let equations = cyclic(5);
    let cancel = Cancel::never();
    let plan = ReplayPlan::learn(5, &equations, Order::Lex, 0, &cancel).unwrap();
    assert_eq!((plan.dimension(), plan.degree()), (0, Some(70)));
    let exact = basis(5, &equations, Order::Lex, 0, &mut Executor::inline()).unwrap();
    let images = plan.images(Primes::new(1).batch(), &cancel).unwrap();
    assert_eq!(images.len(), 8);
    for image in images {
        let residue = |value| Modulus::new(image.prime.into()).of_rational(value).unwrap() as u32;
        let terms = exact.polynomials.iter().flatten().map(|(exponents, value)| (exponents.clone(), residue(value)));
        assert_eq!(image.basis.concat(), terms.collect::<Vec<_>>());
    }
}

#[test]
fn sizes_out_of_reach_are_errors() {
    let power = |exponents: [u32; 2]| Poly::from_terms(2, [(exponents, Integer::one()), ([0, 0], Integer::one())]);
    let huge = [power([1 << 30, 1]), power([1, 1 << 30])];
    assert_eq!(basis(2, &huge, Order::Grevlex, 0, &mut Executor::inline()), Err(Limit::Degree.into()));
    let many = crate::parametrize(2, &[power([1000, 0]), power([0, 1000])], 0, &mut Executor::inline());
    assert_eq!(many, Err(Error::Limit(Limit::Solutions)));
}

/// At the low thresholds every matrix goes to the workers.
#[test]
fn workers_lift_the_basis_that_the_master_does() {
    let mut registry = premas_cluster::Registry::new();
    let mut rng = Rng::new(9);
    crate::register(&mut registry);
    let mut workers = Executor::threads(3, Default::default(), registry);
    for seed in 0..trials(60) {
        let mut long = || {
            let scale = &Integer::from(rng.next_u64() | 1) << rng.below(400);
            random_poly(3, 3, 2, &mut rng).scale(&scale) + random_poly(3, 5, 2, &mut rng)
        };
        let equations = [long(), long(), long()];
        let order = [Order::Lex, Order::Grevlex][seed as usize % 2];
        let alone = basis(3, &equations, order, seed, &mut Executor::inline()).unwrap();
        assert_eq!(basis_with(&equations, order, seed, LOW, &mut workers), alone);
        // The separating form is drawn from the primes, and other thresholds may use other primes.
        let alone = parametrize_with(3, &equations, seed, LOW, &mut Executor::inline());
        assert_eq!(parametrize_with(3, &equations, seed, LOW, &mut workers), alone);
    }
}
