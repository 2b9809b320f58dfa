//! What the route through a Gröbner basis costs.

use premas_algebra::System;
use premas_groebner::Count;

/// Up to this many solutions that route is kept, since it also gives their exact forms.
pub(super) const FEW_SOLUTIONS: usize = 32;

/// About its products of words, from a run of F4 modulo one prime. `None` for a few solutions with short coefficients.
pub(super) fn groebner_work(system: &System, count: Count) -> Option<u64> {
    let height = |equation: &premas_algebra::RationalPoly| {
        equation.primitive().coefficients().iter().map(|value| value.bits()).max()
    };
    let bits: u64 = system.equations.iter().filter_map(height).map(|bits| bits + 2).sum();
    let (degree, nvars) = (count.degree as f64, system.variables.len() as f64);
    // The parametrization has coefficients of about the degree times the equations' bits, and two primes go to each word.
    let primes = 8.0 + degree * bits as f64 / 30.0;
    let work =
        2.0 * count.work as f64 + primes * (count.work as f64 / 100.0 + degree.powi(3) / 20.0 + 300.0 * degree * nvars);
    (count.degree > FEW_SOLUTIONS).then_some((work + 1000.0 * degree * degree) as u64)
}
