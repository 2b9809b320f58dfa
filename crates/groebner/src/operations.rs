//! Operations on ideals over the rationals: saturation, intersection, membership and normal forms.

use premas_algebra::{Integer, Poly, RationalPoly};
use premas_cluster::{Cancel, Cancelled, Executor};
use premas_modular::monomials::{self, Order, divides};
use serde::{Deserialize, Serialize};

use crate::certify::{Division, Divisors};
use crate::exact::primitive_basis;
use crate::modular::Goal;
use crate::{CompactBasis, Error, eliminate};

/// An ideal as its reduced grevlex basis. Two are equal just if their ideals are.
///
/// ```
/// use premas_algebra::Poly;
/// use premas_cluster::Executor;
/// use premas_groebner::GradedBasis;
///
/// let [x, y] = [0, 1].map(|variable| Poly::variable(2, variable));
/// let line = GradedBasis::of_saturation(2, &[&x * &y], &[x], 1, &mut Executor::inline())?;
/// assert_eq!((line.polynomials(), line.dimension()), (&[y][..], 1));
/// # Ok::<(), premas_groebner::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct GradedBasis {
    nvars: usize,
    dimension: i32,
    leading: Vec<Vec<u32>>,
    polynomials: Vec<Poly>,
}

impl GradedBasis {
    /// The ideal of some polynomials. Like all that follows, it is right with high probability.
    pub fn new(nvars: usize, generators: &[Poly], seed: u64, executor: &mut Executor) -> Result<Self, Error> {
        let basis = CompactBasis::new(nvars, generators, Order::Grevlex, seed, executor)?;
        let poly = |index| basis.cleared(index).into_primitive();
        Ok(Self::of_reduced(nvars, (0..basis.leading_monomials().len()).map(poly).collect()))
    }

    /// The ideal's polynomials in the lowest `kept` variables.
    pub fn of_elimination(
        nvars: usize,
        generators: &[Poly],
        kept: usize,
        seed: u64,
        executor: &mut Executor,
    ) -> Result<Self, Error> {
        match kept == nvars {
            true => Self::new(nvars, generators, seed, executor),
            false => Ok(Self::of_reduced(kept, eliminate(nvars, generators, kept, seed, executor)?)),
        }
    }

    /// The polynomials that some power of the product of the `factors` multiplies into the ideal.
    pub fn of_saturation(
        nvars: usize,
        generators: &[Poly],
        factors: &[Poly],
        seed: u64,
        executor: &mut Executor,
    ) -> Result<Self, Error> {
        Self::of_elimination(nvars + factors.len(), &with_inverses(nvars, generators, factors), nvars, seed, executor)
    }

    /// The saturation by one polynomial `h` of degree `e`, with no elimination. That is fast where it changes little.
    ///
    /// The homogenized ideal gets `y^e = h`, with a new lowest variable. The polynomials of its basis, each without its
    /// power of `y`, generate its saturation by `y` (Bayer).
    pub fn saturation(&self, factor: &Poly, seed: u64, executor: &mut Executor) -> Result<Self, Error> {
        let nvars = self.nvars;
        let factor = self.remainders(std::slice::from_ref(factor), &executor.cancel_token())?.remove(0);
        if factor.is_constant() {
            return Ok(if factor.is_zero() { Self::of_reduced(nvars, vec![Poly::one(nvars)]) } else { self.clone() });
        }
        let homogenized = |poly: &Poly| {
            let degree = poly.total_degree();
            let widened = |term: &[u32]| [&[0, degree - term.iter().sum::<u32>()], term].concat();
            Poly::from_terms(nvars + 2, poly.terms().map(|(term, value)| (widened(&term), value.clone())))
        };
        let degree = factor.total_degree();
        let relation = homogenized(&factor) - Poly::variable(nvars + 2, 0).pow(degree);
        let generators = Vec::from_iter(self.polynomials.iter().map(homogenized).chain([relation]));
        let multiples = primitive_basis(nvars + 2, &generators, Goal::MultiplesOfLowest, seed, executor)?;
        if multiples.is_empty() {
            return Ok(self.clone());
        }
        let quotient = |poly: &Poly| {
            let least = poly.terms().map(|term| term.0[0]).min().unwrap_or(0);
            let narrowed = |term: &[u32]| [&term[2..], &[(term[0] - least) / degree]].concat();
            let in_factor =
                Poly::from_terms(nvars + 1, poly.terms().map(|(term, value)| (narrowed(&term), value.clone())));
            in_factor.substitute_fraction(nvars, &factor.resized(nvars + 1), &Poly::one(nvars + 1)).resized(nvars)
        };
        self.with(&Vec::from_iter(multiples.iter().map(quotient)), seed, executor)
    }

    /// The [saturation](Self::saturation) by each of some polynomials.
    pub fn saturated(self, factors: &[Poly], seed: u64, executor: &mut Executor) -> Result<Self, Error> {
        factors.iter().try_fold(self, |ideal, factor| {
            // If no leading monomial has a variable of the factor, the quotient ring is a free module over those.
            let degrees = factor.degrees();
            let is_free = ideal.leading.iter().all(|lead| lead.iter().zip(&degrees).all(|(&a, &b)| a == 0 || b == 0));
            if is_free { Ok(ideal) } else { ideal.saturation(factor, seed, executor) }
        })
    }

    /// The ideal with more generators.
    pub fn with(&self, more: &[Poly], seed: u64, executor: &mut Executor) -> Result<Self, Error> {
        match more.is_empty() {
            true => Ok(self.clone()),
            false => Self::new(self.nvars, &[&self.polynomials, more].concat(), seed, executor),
        }
    }

    /// From the primitive polynomials of a reduced basis.
    pub fn of_reduced(nvars: usize, polynomials: Vec<Poly>) -> Self {
        let lead = |poly: &Poly| poly.terms().map(|term| term.0).max_by(|a, b| Order::Grevlex.compare(a, b));
        let mut members = Vec::from_iter(polynomials.into_iter().filter_map(|poly| Some((lead(&poly)?, poly))));
        members.sort_by(|a, b| Order::Grevlex.compare(&a.0, &b.0));
        let (leading, polynomials): (Vec<_>, _) = members.into_iter().unzip();
        Self { nvars, dimension: monomials::dimension(nvars, &leading), leading, polynomials }
    }

    /// `t·self + (1 − t)·other`, with `t` eliminated.
    pub fn intersection(&self, other: &Self, seed: u64, executor: &mut Executor) -> Result<Self, Error> {
        let wider = self.nvars + 1;
        let times_t = |poly: &Poly| poly.resized(wider).shifted(self.nvars, 1);
        let others = other.polynomials.iter().map(|poly| poly.resized(wider) - times_t(poly));
        let generators = Vec::from_iter(self.polynomials.iter().map(times_t).chain(others));
        Self::of_elimination(wider, &generators, self.nvars, seed, executor)
    }

    pub fn nvars(&self) -> usize {
        self.nvars
    }

    /// Primitive, by increasing leading monomial.
    pub fn polynomials(&self) -> &[Poly] {
        &self.polynomials
    }

    pub fn leading_monomials(&self) -> &[Vec<u32>] {
        &self.leading
    }

    /// Of the solution set; -1 if it is empty.
    pub fn dimension(&self) -> i32 {
        self.dimension
    }

    /// The points, with multiplicity, in which a generic linear space meets the components of the highest dimension.
    pub fn degree(&self, cancel: &Cancel) -> Result<Integer, Cancelled> {
        monomials::degree(self.leading.clone(), cancel)
    }

    /// The size of the coefficients in words.
    pub fn words(&self) -> u64 {
        self.polynomials.iter().map(Poly::words).sum()
    }

    /// Whether a polynomial of the ideal has this leading monomial.
    pub fn leads(&self, monomial: &[u32]) -> bool {
        self.leading.iter().any(|lead| divides(lead, monomial))
    }

    /// The primitive part of each polynomial's normal form.
    pub fn remainders(&self, polys: &[Poly], cancel: &Cancel) -> Result<Vec<Poly>, Error> {
        let polys = Vec::from_iter(polys.iter().cloned().map(RationalPoly::from));
        let forms = normal_forms(self.nvars, Order::Grevlex, &self.polynomials, &polys, cancel)?;
        Ok(forms.iter().map(|form| form.primitive().clone()).collect())
    }

    /// Whether some of the polynomials is in the ideal.
    pub fn holds_any(&self, polys: &[Poly], cancel: &Cancel) -> Result<bool, Error> {
        let may_be_member = |poly: &&Poly| {
            poly.terms()
                .map(|term| term.0)
                .max_by(|a, b| Order::Grevlex.compare(a, b))
                .is_none_or(|own| self.leads(&own))
        };
        let candidates = Vec::from_iter(polys.iter().filter(may_be_member).cloned());
        Ok(!candidates.is_empty() && self.remainders(&candidates, cancel)?.iter().any(Poly::is_zero))
    }

    /// Whether the other ideal is within this one, so that its zeros hold these.
    pub fn includes(&self, other: &Self, cancel: &Cancel) -> Result<bool, Error> {
        if self.dimension > other.dimension || !other.leading.iter().all(|lead| self.leads(lead)) {
            return Ok(false);
        }
        let divisors = Divisors::minimal(self.nvars, Order::Grevlex, &self.polynomials);
        let mut division = Division::new(&divisors, cancel);
        for poly in other.polynomials.iter().filter(|poly| !self.polynomials.contains(poly)) {
            if !division.normal_form(&poly.clone().into())?.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The generators in more variables, with `t·h = 1` for each of the `factors` `h` (Rabinowitsch).
pub fn with_inverses(nvars: usize, generators: &[Poly], factors: &[Poly]) -> Vec<Poly> {
    let wider = nvars + factors.len();
    let inverses = (nvars..).zip(factors).map(|(t, poly)| poly.resized(wider).shifted(t, 1) - Poly::one(wider));
    generators.iter().map(|poly| poly.resized(wider)).chain(inverses).collect()
}

/// The remainder of each polynomial by a Gröbner basis for this order, in exact arithmetic.
pub fn normal_forms(
    nvars: usize,
    order: Order,
    basis: &[Poly],
    polys: &[RationalPoly],
    cancel: &Cancel,
) -> Result<Vec<RationalPoly>, Error> {
    let divisors = Divisors::minimal(nvars, order, basis);
    let mut division = Division::new(&divisors, cancel);
    polys.iter().map(|poly| Ok(division.normal_form(poly)?)).collect()
}
