//! The exact GCD of polynomials with complex rational coefficients, from its images modulo primes.
//!
//! Modulo a prime `p ≡ 1 (mod 4)`, −1 has two square roots `±s`. The monic GCDs with `i = s` and with `i = −s` are
//! `re ± s·im`, which gives both parts. A candidate that divides every input is the GCD, since the leading monomial of
//! an image's GCD is never below the true one while the prime spares an input's leading coefficient.

use std::collections::BTreeMap;

use premas_algebra::{Integer, Modulus, Rational, gcd_modulo};
use premas_cluster::{Cancel, Cancelled};
use premas_modular::{Group, Lifted, Lifter, Primes};

use crate::linear::Gaussian;
use crate::polynomial::{ExactPoly, Monomial};

/// The monic GCD of one or more polynomials that are not 0.
pub(crate) fn gaussian_gcd(polys: &[&ExactPoly], cancel: &Cancel) -> Result<ExactPoly, Cancelled> {
    let mut primes = Primes::new(0);
    // The images of an unlucky prime have other monomials, and so another lifter.
    let mut lifters = BTreeMap::<Vec<Monomial>, Lifter>::new();
    loop {
        cancel.check()?;
        let prime = primes.single();
        let Some(image) = image(polys, Modulus::new(prime.into())) else { continue };
        let (monomials, parts): (Vec<_>, Vec<_>) = image.into_iter().unzip();
        if monomials.iter().flatten().all(|&exponent| exponent == 0) {
            return Ok(ExactPoly::one(polys[0].nvars()));
        }
        let group = Group { length: 2 * parts.len(), after: None };
        let lifter = lifters.entry(monomials.clone()).or_insert_with(|| Lifter::new(vec![group]));
        lifter.push(prime, parts.concat().into_iter().collect());
        let Some(lifted) = lifter.attempt(cancel)? else { continue };
        lifters.remove(&monomials);
        let Lifted { numerators, denominator } = &lifted[0];
        let part = |numerator: &Integer| Rational::new(numerator.clone(), denominator.clone());
        let values = numerators.chunks(2).map(|pair| Gaussian { re: part(&pair[0]), im: part(&pair[1]) });
        let candidate = ExactPoly::from_terms(polys[0].nvars(), monomials.into_iter().zip(values));
        if polys.iter().all(|poly| poly.divide(&candidate).is_some()) {
            return Ok(candidate);
        }
    }
}

/// The real and the imaginary part of each coefficient of the GCD modulo a prime. `None` if the prime does not suit.
fn image(polys: &[&ExactPoly], modulus: Modulus) -> Option<BTreeMap<Monomial, [u32; 2]>> {
    let root = modulus.sqrt(modulus.neg(1))?;
    let mut parts = BTreeMap::<Monomial, [u32; 2]>::new();
    let leading = polys[0].leading_coefficient();
    for unit in [root, modulus.neg(root)] {
        let combined = |re: &Rational, im: &Rational| {
            Some([modulus.of_rational(re)?, modulus.mul(unit, modulus.of_rational(im)?)])
        };
        combined(&leading.re, &leading.im).filter(|&[re, im]| modulus.add(re, im) != 0)?;
        let with_unit = |poly: &&ExactPoly| {
            let [re, im] = combined(poly.re.content(), poly.im.content())?.map(Integer::from);
            Some(poly.re.primitive().scale(&re) + poly.im.primitive().scale(&im))
        };
        let weights = [modulus.inverse(2)?, modulus.inverse(modulus.add(unit, unit))?];
        for (monomial, residue) in gcd_modulo(&polys.iter().map(with_unit).collect::<Option<Vec<_>>>()?, modulus) {
            for (sum, weight) in parts.entry(monomial).or_default().iter_mut().zip(weights) {
                *sum = modulus.add((*sum).into(), modulus.mul(weight, residue)) as u32;
            }
        }
    }
    Some(parts)
}
