//! The fields of a case over independent variables, and the primes that they contract to.

use premas_algebra::Poly;
use premas_cluster::Executor;
use premas_groebner::GradedBasis;

use super::slice::{Orbit, Slice};
use super::splitting::Unsplit;
use crate::Error;
use crate::generic::{Extension, extension, fields};
use crate::triangular::distinct_factors;

/// Saturation by a polynomial of at most this degree is cheap.
pub(super) const LOW_DEGREE: u32 = 2;

/// The components of a case on which the symbols are independent.
pub(super) struct Fields {
    pub symbols: Vec<usize>,
    pub orbits: Vec<Orbit>,
    /// Each field, with the factors of its basis's leading coefficients by rising degree.
    pub fields: Vec<(Extension, Vec<Poly>)>,
    /// Whether the case itself is a field over the symbols.
    is_whole: bool,
}

impl Fields {
    pub fn new(
        case: &Unsplit,
        symbols: Vec<usize>,
        orbits: Vec<Orbit>,
        seed: u64,
        executor: &mut Executor,
    ) -> Result<Self, Error> {
        let nvars = case.basis.nvars();
        let mut found = Vec::new();
        if let [Orbit { degree, multiplicity: 1 }] = orbits[..] {
            let whole = extension(nvars, &case.generators, &symbols, seed, executor)?;
            found.extend(Slice::new(nvars, &symbols, seed).specializes(&whole, degree).then_some(whole));
        }
        let is_whole = !found.is_empty();
        if !is_whole {
            found = fields(nvars, &case.generators, &symbols, seed, executor)?;
        }
        let with_factors = |field: Extension| {
            let mut factors = distinct_factors(&Vec::from_iter(field.leading.iter().map(|lead| lead.0.clone())));
            factors.sort_by_key(Poly::total_degree);
            (field, factors)
        };
        Ok(Self { symbols, orbits, fields: found.into_iter().map(with_factors).collect(), is_whole })
    }

    /// The highest degree of a factor to saturate by, which decides the cost of contraction.
    pub fn highest_degree(&self) -> u32 {
        self.fields.iter().flat_map(|own| &own.1).map(Poly::total_degree).max().unwrap_or(0)
    }

    /// The polynomials over ℚ in each field's ideal: its basis, saturated by the leading coefficients.
    pub fn primes(&self, case: &Unsplit, seed: u64, executor: &mut Executor) -> Result<Vec<GradedBasis>, Error> {
        let cancel = &executor.cancel_token();
        let mut primes = Vec::new();
        for (field, factors) in &self.fields {
            tracing::debug!(degrees = ?Vec::from_iter(factors.iter().map(Poly::total_degree)), "contracting a field");
            let mut done = 0;
            let mut prime = if self.is_whole {
                // The low factors mostly take out all else, and the field's long polynomials then add nothing.
                done = factors.partition_point(|factor| factor.total_degree() <= LOW_DEGREE);
                let near = case.basis.clone().saturated(&factors[..done], seed, executor)?;
                let mut missing = near.remainders(&field.polynomials, cancel)?;
                missing.retain(|poly| !poly.is_zero());
                done *= usize::from(missing.is_empty());
                near.with(&missing, seed, executor)?
            } else {
                GradedBasis::new(
                    case.basis.nvars(),
                    &[&case.generators[..], &field.polynomials].concat(),
                    seed,
                    executor,
                )?
            };
            prime = prime.saturated(&factors[done..], seed, executor)?;
            primes.push(prime);
        }
        Ok(primes)
    }
}
