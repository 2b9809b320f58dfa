use premas_algebra::{ComplexBall, Integer, Rational, Rng, UniPoly, trials};
use premas_cluster::Executor;

use super::complex_roots;

/// Checks that the polynomial with these roots, and their conjugates, has each in a sharp ball of its own.
fn check(known: &[(Rational, Rational)]) {
    let mut poly = UniPoly::new(&[Integer::one()]);
    let mut exact = Vec::new();
    for (re, im) in known {
        let factor = match im.is_zero() {
            true => vec![-re, Rational::one()],
            false => vec![re * re + im * im, -(re + re), Rational::one()],
        };
        let scale = Rational::from(factor.iter().fold(Integer::one(), |lcm, value| lcm.lcm(value.denominator())));
        poly *= &UniPoly::new(&factor.iter().map(|value| (value * &scale).floor()).collect::<Vec<_>>());
        exact.push((re.clone(), im.clone()));
        exact.extend((!im.is_zero()).then(|| (re.clone(), -im)));
    }
    let balls = complex_roots(&poly, 100, &mut Executor::inline()).unwrap();
    assert_eq!(balls.len(), exact.len());
    for (re, im) in &exact {
        let holds = |ball: &&ComplexBall| ball.re.contains_rational(re) && ball.im.contains_rational(im);
        let [ball] = balls.iter().filter(holds).collect::<Vec<_>>()[..] else { panic!("{re} + {im}i: {balls:?}") };
        assert!(ball.accuracy_bits() >= 100 && ball.im.is_zero() == im.is_zero(), "{ball:?}");
    }
}

fn real(value: Rational) -> (Rational, Rational) {
    (value, Rational::zero())
}

fn ten_to(exponent: i64) -> Rational {
    Rational::from(10).pow(exponent)
}

#[test]
fn random_roots_are_found() {
    let mut rng = Rng::new(6);
    for count in (1..30).cycle().take(trials(29) as usize) {
        let mut part = |bound| Rational::new(rng.between(0, bound).into(), rng.between(1, 1000).into());
        let roots: Vec<_> = (0..count).map(|index| (part(1_000_000) - part(9999), part(index % 2 * 9999))).collect();
        check(&roots);
    }
}

#[test]
fn wilkinsons_polynomial_with_a_root_at_zero() {
    check(&(0..60).map(|root| real(root.into())).collect::<Vec<_>>());
}

#[test]
fn clusters_far_below_double_precision_come_apart() {
    let third = Rational::new(1.into(), 3.into());
    check(&[real(Rational::one()), real(Rational::one() + ten_to(-60)), real(5.into())]);
    check(&[(third.clone(), ten_to(-200)), real(third.clone()), real(&third + ten_to(-90)), (7.into(), 1.into())]);
    check(&(0..12).map(|index| (&third + ten_to(-30) * Rational::from(index), third.clone())).collect::<Vec<_>>());
}

#[test]
fn roots_beyond_the_range_of_doubles() {
    check(&[real(ten_to(400))]);
    check(&[real(ten_to(400)), real(-ten_to(-500)), real(0.into()), (1.into(), ten_to(350)), real(2.into())]);
    check(&(-12..12).map(|exponent| real(ten_to(3 * exponent))).collect::<Vec<_>>());
}
