//! Exact GCDs and square-free factors. FLINT finds those of real polynomials.

use premas_algebra::{Poly, RationalPoly};
use premas_cluster::{Cancel, Cancelled};

use crate::gaussian_gcd::gaussian_gcd;
use crate::polynomial::ExactPoly;

/// The monic GCD of one or more polynomials that are not 0.
pub(crate) fn gcd(polys: &[&ExactPoly], cancel: &Cancel) -> Result<ExactPoly, Cancelled> {
    if !polys.iter().all(|poly| poly.is_real()) {
        return gaussian_gcd(polys, cancel);
    }
    let gcd = polys.iter().fold(Poly::zero(polys[0].nvars()), |gcd, poly| gcd.gcd(poly.re.primitive()));
    Ok(ExactPoly::from(RationalPoly::from(gcd)).monic())
}

/// Monic, square-free and coprime factors of positive degree, one for each multiplicity, the lowest first.
pub(crate) fn square_free_factors(poly: &ExactPoly, cancel: &Cancel) -> Result<Vec<(ExactPoly, u32)>, Cancelled> {
    let mut factors = Vec::new();
    if poly.is_real() {
        for (factor, multiplicity) in poly.re.primitive().factor_squarefree().factors {
            include(&mut factors, ExactPoly::from(RationalPoly::from(factor)).monic(), multiplicity);
        }
        return Ok(factors);
    }
    // Musser's algorithm: `distinct` has each factor of at least this multiplicity once, and `repeated` the other copies.
    let derivatives = Vec::from_iter((0..poly.nvars()).map(|variable| poly.derivative(variable)));
    let mut repeated =
        gcd(&Vec::from_iter([poly].into_iter().chain(&derivatives).filter(|poly| !poly.is_zero())), cancel)?;
    let quotient = |poly: &ExactPoly, gcd: &ExactPoly| poly.divide(gcd).expect("a GCD divides");
    let mut distinct = quotient(poly, &repeated);
    for multiplicity in 1.. {
        if distinct.degree() == 0 {
            break;
        }
        let higher = gcd(&[&distinct, &repeated], cancel)?;
        include(&mut factors, quotient(&distinct, &higher).monic(), multiplicity);
        repeated = quotient(&repeated, &higher);
        distinct = higher;
    }
    Ok(factors)
}

/// Multiplies the factor of this multiplicity by `factor`, in a list that rises by multiplicity.
pub(crate) fn include(factors: &mut Vec<(ExactPoly, u32)>, factor: ExactPoly, multiplicity: u32) {
    match factors.binary_search_by_key(&multiplicity, |entry| entry.1) {
        _ if factor.degree() == 0 => {}
        Ok(place) => factors[place].0 = factors[place].0.times(&factor),
        Err(place) => factors.insert(place, (factor, multiplicity)),
    }
}

/// A monic divisor of a real `poly` over the rationals that has this total degree, if there is one.
pub(crate) fn divisor_of_degree(poly: &ExactPoly, degree: usize) -> Option<ExactPoly> {
    let factored = poly.is_real().then(|| poly.re.primitive().factor())?;
    let factors: Vec<&Poly> =
        factored.factors.iter().flat_map(|(factor, times)| std::iter::repeat_n(factor, *times as usize)).collect();
    // Subset sum: for each degree that can be reached, the last factor taken to reach it.
    let mut last = vec![None; degree + 1];
    for (index, factor) in factors.iter().enumerate() {
        let own = factor.total_degree() as usize;
        for total in (own..=degree).rev() {
            if last[total].is_none() && (total == own || last[total - own].is_some()) {
                last[total] = Some(index);
            }
        }
    }
    let mut divisor = Poly::one(poly.nvars());
    while (divisor.total_degree() as usize) < degree {
        divisor = &divisor * factors[last[degree - divisor.total_degree() as usize]?];
    }
    Some(ExactPoly::from(RationalPoly::from(divisor)).monic())
}
