//! Faugère's F4 modulo one prime, which leaves a trace that other primes replay.

mod hilbert;
mod matrix;
mod monomials;
mod pairs;
mod profile;
mod replay;
mod trace;

use premas_cluster::Cancel;

use crate::Order;
use crate::error::Halt;
use crate::lanes::{Field, LANES, Lanes};
use hilbert::Numerator;
use matrix::Matrix;
use monomials::{Monomial, Monomials};
use pairs::Pairs;
use trace::Step;
pub(crate) use trace::Trace;

/// A polynomial's number, the same in a run and in its trace.
pub(crate) type PolyId = u32;

/// The leading term comes first, except in an input.
struct Sparse {
    monomials: Vec<Monomial>,
    coefficients: Vec<u32>,
}

/// Computes modulo one prime and records how each polynomial was made.
pub(crate) struct Learner<'a> {
    /// The one prime in every lane: here the lanes hold different rows.
    field: Field,
    monomials: Monomials,
    polys: Vec<Sparse>,
    steps: Vec<Step>,
    cancel: &'a Cancel,
}

impl<'a> Learner<'a> {
    /// Starts in the grevlex order.
    pub fn new(nvars: usize, prime: u32, cancel: &'a Cancel) -> Self {
        let monomials = Monomials::new(nvars, Order::Grevlex);
        Self { field: Field::new([prime; LANES]), monomials, polys: Vec::new(), steps: Vec::new(), cancel }
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    /// Adds a polynomial with at least one term, whose coefficients a replay will be given in this order.
    pub fn input(&mut self, terms: impl Iterator<Item = (Vec<u32>, Lanes)>) -> PolyId {
        let (monomials, coefficients) = terms.map(|(term, value)| (self.monomials.intern(&term), value.0[0])).unzip();
        self.add(Sparse { monomials, coefficients })
    }

    fn add(&mut self, poly: Sparse) -> PolyId {
        self.polys.push(poly);
        self.polys.len() as PolyId - 1
    }

    fn lead(&self, poly: PolyId) -> Monomial {
        self.polys[poly as usize].monomials[0]
    }

    /// The exponent vectors of a polynomial's terms.
    pub fn support(&self, poly: PolyId) -> impl Iterator<Item = &[u32]> {
        self.polys[poly as usize].monomials.iter().map(|&monomial| self.monomials.exponents(monomial))
    }

    pub fn leading_monomials(&self, basis: &[PolyId]) -> Vec<Vec<u32>> {
        basis.iter().map(|&poly| self.monomials.exponents(self.lead(poly)).to_vec()).collect()
    }

    /// A minimal Gröbner basis, by increasing leading monomial. Each round reduces all pairs of the lowest degree.
    pub fn groebner(&mut self, generators: &[PolyId]) -> Result<Vec<PolyId>, Halt> {
        self.complete(generators, None)
    }

    /// The same. For homogeneous generators, their Hilbert series spares the rounds that would find nothing.
    fn complete(&mut self, generators: &[PolyId], series: Option<&Numerator>) -> Result<Vec<PolyId>, Halt> {
        let mut lacking_degree = 0;
        let degree = |poly: PolyId| self.polys[poly as usize].monomials.iter().map(|&m| self.monomials.degree(m)).max();
        let mut pairs = Pairs::new(generators.iter().map(|&poly| (degree(poly).unwrap_or(0), poly)).collect());
        while let Some(selection) = pairs.select(&mut self.monomials) {
            if u64::from(selection.degree) < lacking_degree {
                continue;
            }
            let basis = pairs.basis();
            let mut matrix = Matrix::new(self, &basis, &selection.pivots, &selection.sources)?;
            let found = matrix.echelon_form()?;
            matrix.finish();
            for poly in found {
                self.cancel.spend((basis.len() * self.monomials.nvars()) as u64 * 4)?;
                if self.monomials.degree(self.lead(poly)) == 0 {
                    return Ok(vec![poly]);
                }
                pairs.insert(poly, self.lead(poly), &mut self.monomials);
            }
            if let Some(series) = series {
                let so_far = Numerator::of(self.leading_monomials(&pairs.basis()), self.cancel)?;
                let Some(degree) = so_far.first_difference(series) else { break };
                lacking_degree = degree;
            }
        }
        Ok(self.minimal(pairs.basis()))
    }

    fn minimal(&self, mut basis: Vec<PolyId>) -> Vec<PolyId> {
        basis.sort_by(|&a, &b| self.monomials.compare(self.lead(a), self.lead(b)));
        let mut kept: Vec<PolyId> = Vec::new();
        for poly in basis {
            if !kept.iter().any(|&other| self.monomials.divides(self.lead(other), self.lead(poly))) {
                kept.push(poly);
            }
        }
        kept
    }

    /// The reduced basis, from a minimal one.
    pub fn interreduce(&mut self, basis: &[PolyId]) -> Result<Vec<PolyId>, Halt> {
        let rows: Vec<_> = basis.iter().map(|&poly| (Monomials::ONE, poly)).collect();
        let mut matrix = Matrix::new(self, basis, &rows, &[])?;
        let reduced = matrix.reduce_tails((0..rows.len() as u32).collect())?;
        matrix.finish();
        Ok(reduced)
    }

    /// The remainder by `basis` of each product of a monomial and a polynomial.
    pub fn normal_forms(&mut self, products: &[(Vec<u32>, PolyId)], basis: &[PolyId]) -> Result<Vec<PolyId>, Halt> {
        let rows: Vec<_> = products.iter().map(|(factor, poly)| (self.monomials.intern(factor), *poly)).collect();
        let mut matrix = Matrix::new(self, basis, &[], &rows)?;
        let remainders = matrix.remainders()?;
        matrix.finish();
        Ok(remainders)
    }

    /// A minimal lex basis from a grevlex one, in any dimension. Later work is in the lex order.
    ///
    /// A homogenized grevlex basis generates the homogenized ideal. There F4 goes degree by degree in lex too, which
    /// keeps out the huge intermediate degrees that lex has otherwise.
    pub fn change_to_lex(&mut self, basis: &[PolyId]) -> Result<Vec<PolyId>, Halt> {
        let nvars = self.monomials.nvars();
        let series = Numerator::of(self.leading_monomials(basis), self.cancel)?;
        self.move_to(Monomials::new(nvars + 1, Order::Lex), basis, |term, missing| [&[missing], term].concat());
        let homogeneous = self.complete(basis, Some(&series))?;
        self.move_to(Monomials::new(nvars, Order::Lex), &homogeneous, |term, _| term[1..].to_vec());
        Ok(self.minimal(homogeneous))
    }

    /// Rewrites polynomials' monomials, each given with what it lacks of the leading degree, into another table.
    fn move_to(&mut self, table: Monomials, polys: &[PolyId], rewrite: impl Fn(&[u32], u32) -> Vec<u32>) {
        let old = std::mem::replace(&mut self.monomials, table);
        for &poly in polys {
            let top = old.degree(self.lead(poly));
            for monomial in &mut self.polys[poly as usize].monomials {
                *monomial = self.monomials.intern(&rewrite(old.exponents(*monomial), top - old.degree(*monomial)));
            }
        }
    }

    /// The part of the work so far that the `outputs` depend on.
    pub fn trace(&self, outputs: &[PolyId]) -> Trace {
        Trace::pruned(&self.steps, self.polys.len(), outputs)
    }
}
