//! Faugère's F4 with the normal strategy. Until no pair is left:
//!
//! 1. the critical pairs of the lowest degree are selected;
//! 2. symbolic preprocessing adds a reducer for each monomial that a leading monomial divides;
//! 3. the matrix is brought to echelon form, and the rows with new leading monomials join the basis.

use premas_modular::monomials::{Divisors, Monomials, Numerator, Order, Pairs, PolyId, Selection};

use super::learner::{Learner, Shape};
use super::matrix::Matrix;
use crate::error::Halt;

/// The first part of a degree has at least so many least common multiples, and each next part so many times more.
const LEAST_PART: usize = 8;
const PART_GROWTH: usize = 3;

impl Learner<'_> {
    /// A minimal Gröbner basis, by increasing leading monomial. Each round reduces all pairs of the lowest degree.
    pub fn groebner(&mut self, generators: &[PolyId]) -> Result<Vec<PolyId>, Halt> {
        let mut pairs = self.start(generators);
        while let Some(selection) = pairs.select(usize::MAX, &mut self.monomials) {
            let found = self.round(&selection, &mut pairs)?;
            if let Some(&one) = found.last().filter(|&&poly| self.monomials.degree(self.lead(poly)) == 0) {
                return Ok(vec![one]);
            }
        }
        Ok(self.minimal(pairs.basis()))
    }

    /// The same for homogeneous generators with a known Hilbert series, which tells how many polynomials each degree
    /// lacks (Traverso).
    ///
    /// Under an elimination order those mostly come from the lowest pairs, while the others make the largest matrices. So
    /// a degree's pairs are taken from the lowest, in growing parts, until nothing is lacking.
    fn complete_to(&mut self, generators: &[PolyId], series: &Numerator) -> Result<Vec<PolyId>, Halt> {
        let mut pairs = self.start(generators);
        loop {
            let so_far = Numerator::of(self.leading_monomials(&pairs.basis()), self.cancel)?;
            let Some((degree, mut lacking)) = so_far.first_difference(series) else { break };
            pairs.drop_below(degree);
            let mut most = LEAST_PART.max((lacking as usize).saturating_mul(2));
            while lacking != 0 {
                // The pairs run out early only if random combinations have missed a polynomial.
                let selection = pairs.select(most, &mut self.monomials);
                let selection = selection.filter(|own| u64::from(own.degree) == degree).ok_or(Halt::Unlucky)?;
                lacking -= self.round(&selection, &mut pairs)?.len() as i64;
                most = most.saturating_mul(PART_GROWTH);
            }
        }
        Ok(self.minimal(pairs.basis()))
    }

    fn start(&self, generators: &[PolyId]) -> Pairs {
        let degree = |poly: PolyId| self.terms(poly).map(|monomial| self.monomials.degree(monomial)).max();
        Pairs::new(generators.iter().map(|&poly| (degree(poly).unwrap_or(0), poly)).collect())
    }

    /// Reduces the selected rows, and enters the new polynomials. They come by decreasing leading monomial.
    fn round(&mut self, selection: &Selection, pairs: &mut Pairs) -> Result<Vec<PolyId>, Halt> {
        let basis = pairs.basis();
        let found = Matrix::echelon_form(self, &basis, &selection.pivots, &selection.sources)?;
        for &poly in &found {
            self.cancel.spend((basis.len() * self.monomials.nvars()) as u64 * 4)?;
            pairs.insert(poly, self.lead(poly), &mut self.monomials);
        }
        Ok(found)
    }

    fn minimal(&self, mut basis: Vec<PolyId>) -> Vec<PolyId> {
        basis.sort_by(|&a, &b| self.monomials.compare(self.lead(a), self.lead(b)));
        let mut divisors = Divisors::new(basis.iter().map(|&poly| self.lead(poly)).collect(), &self.monomials);
        let is_first =
            |&(place, poly): &(usize, PolyId)| divisors.first(self.lead(poly), &self.monomials) == Some(place);
        basis.into_iter().enumerate().filter(is_first).map(|(_, poly)| poly).collect()
    }

    /// The reduced basis, from a minimal one.
    pub fn interreduce(&mut self, basis: &[PolyId]) -> Result<Vec<PolyId>, Halt> {
        self.with_reduced_tails(basis, basis)
    }

    /// Some polynomials of the reduced basis, from those with the same leading monomials in a minimal one.
    pub fn with_reduced_tails(&mut self, polys: &[PolyId], basis: &[PolyId]) -> Result<Vec<PolyId>, Halt> {
        Matrix::reduce_tails(self, basis, polys.to_vec())
    }

    /// The remainder by `basis` of each product of a monomial and a polynomial.
    pub fn normal_forms(&mut self, products: &[(Vec<u32>, PolyId)], basis: &[PolyId]) -> Result<Vec<PolyId>, Halt> {
        let rows: Vec<_> = products.iter().map(|(factor, poly)| (self.monomials.intern(factor), *poly)).collect();
        Matrix::remainders(self, basis, &rows)
    }

    /// A minimal lex basis from a grevlex one, in any dimension. Later work is in the lex order.
    ///
    /// A homogenized grevlex basis generates the homogenized ideal. There F4 goes degree by degree in lex too, which
    /// keeps out the huge intermediate degrees that lex has otherwise.
    pub fn change_to_lex(&mut self, basis: &[PolyId]) -> Result<Vec<PolyId>, Halt> {
        self.change_order(basis, Order::Lex, 0)
    }

    /// From a grevlex basis, a minimal one of the polynomials without the highest `count` variables.
    pub fn eliminate(&mut self, basis: &[PolyId], order: Order, count: usize) -> Result<Vec<PolyId>, Halt> {
        let mut basis = self.change_order(basis, order, count)?;
        basis.retain(|&poly| {
            self.monomials.exponents(self.lead(poly)).iter().rev().take(count).all(|&power| power == 0)
        });
        Ok(basis)
    }

    fn change_order(&mut self, basis: &[PolyId], order: Order, count: usize) -> Result<Vec<PolyId>, Halt> {
        // Under an elimination order, a monomial that stands there only for padding can draw in thousands of reducers.
        self.pads = false;
        let nvars = self.monomials.nvars();
        let series = Numerator::of(self.leading_monomials(basis), self.cancel)?;
        self.move_to(self.monomials.fresh(nvars + 1, order).eliminating(count), basis, |term, missing| {
            [&[missing], term].concat()
        });
        let homogeneous = self.complete_to(basis, &series)?;
        self.move_to(self.monomials.fresh(nvars, order).eliminating(count), &homogeneous, |term, _| term[1..].to_vec());
        Ok(self.minimal(homogeneous))
    }

    /// Rewrites polynomials' monomials, each given with what it lacks of the leading degree, into another table.
    fn move_to(&mut self, table: Monomials, polys: &[PolyId], rewrite: impl Fn(&[u32], u32) -> Vec<u32>) {
        let old = std::mem::replace(&mut self.monomials, table);
        for &poly in polys {
            let Shape { lead, support, terms } = self.shapes[poly as usize];
            let top = old.degree(self.lead(poly));
            let mut moved = |term| self.monomials.intern(&rewrite(old.exponents(term), top - old.degree(term)));
            let tail = &self.supports[support as usize][..self.tails[poly as usize].len()];
            let tail = tail.iter().map(|&term| moved(term)).collect();
            let lead = lead.map(moved);
            self.shapes[poly as usize] = Shape { lead, support: self.add_support(tail), terms };
        }
    }
}
