//! A basis over a prime field, in the compact form in which F4 leaves it.

use std::sync::Arc;

use premas_modular::monomials::{Order, PolyId};

use super::learner::Learner;
use crate::{Basis, Terms};

/// A reduced Gröbner basis over a prime field, whose polynomials share their monomials.
#[derive(Clone, Debug)]
pub struct ResidueBasis {
    order: Order,
    monomials: Vec<Vec<u32>>,
    /// Lists of places among the monomials, from the lowest.
    supports: Vec<Vec<u32>>,
    /// By increasing leading monomial.
    polynomials: Vec<Monic>,
}

#[derive(Clone, Debug)]
struct Monic {
    lead: u32,
    support: usize,
    /// The residues of the first monomials of the support. Some may be 0.
    tail: Arc<[u32]>,
}

impl Learner<'_> {
    /// For a reduced basis by increasing leading monomial, which has only the lowest `kept` variables.
    ///
    /// If the order is not the learner's, only the [expanded](ResidueBasis::expanded) basis is sorted by it.
    pub fn into_basis(mut self, basis: &[PolyId], order: Order, kept: usize) -> ResidueBasis {
        let mut places = vec![u32::MAX; self.monomials.count()];
        let mut monomials = Vec::new();
        let mut place = |monomial: u32| {
            let place = &mut places[monomial as usize];
            if *place == u32::MAX {
                *place = monomials.len() as u32;
                monomials.push(self.monomials.exponents(monomial)[..kept].to_vec());
            }
            *place
        };
        let mut supports = vec![Vec::new(); self.supports.len()];
        let mut polynomials = Vec::new();
        for &poly in basis {
            let lead = place(self.lead(poly));
            let support = self.shapes[poly as usize].support as usize;
            let tail = std::mem::take(&mut self.tails[poly as usize]).into_plain(&self.field);
            let own = &mut supports[support];
            let lacking = self.supports[support].get(own.len()..tail.len()).unwrap_or_default();
            own.extend(lacking.iter().map(|&monomial| place(monomial)));
            polynomials.push(Monic { lead, support, tail });
        }
        ResidueBasis { order, monomials, supports, polynomials }
    }
}

impl ResidueBasis {
    /// From monic polynomials by increasing leading monomial. Each is a place among the monomials, and its tail: the
    /// residues of the first monomials, which rise.
    pub(crate) fn of_dense_tails(order: Order, monomials: Vec<Vec<u32>>, polynomials: Vec<(u32, Vec<u32>)>) -> Self {
        let supports = vec![(0..monomials.len() as u32).collect()];
        let monic = |(lead, tail): (u32, Vec<u32>)| Monic { lead, support: 0, tail: tail.into() };
        Self { order, monomials, supports, polynomials: polynomials.into_iter().map(monic).collect() }
    }

    /// The exponents of the monomials that [`Self::terms`] names.
    pub fn monomials(&self) -> &[Vec<u32>] {
        &self.monomials
    }

    pub fn leading_monomials(&self) -> Vec<Vec<u32>> {
        self.polynomials.iter().map(|poly| self.monomials[poly.lead as usize].clone()).collect()
    }

    /// At least the number of all terms.
    pub fn size(&self) -> usize {
        self.polynomials.iter().map(|poly| poly.tail.len() + 1).sum()
    }

    /// The terms of one polynomial from the leading one, each a place among the monomials and a residue that is not 0.
    pub fn terms(&self, index: usize) -> Vec<(u32, u32)> {
        let Monic { lead, support, tail } = &self.polynomials[index];
        let mut terms = Vec::with_capacity(tail.len() + 1);
        terms.push((*lead, 1));
        let tail = self.supports[*support].iter().copied().zip(tail.iter().copied());
        terms.extend(tail.rev().filter(|&(_, value)| value != 0));
        terms
    }

    pub fn polynomial(&self, index: usize) -> Terms<u32> {
        self.terms(index).into_iter().map(|(place, value)| (self.monomials[place as usize].clone(), value)).collect()
    }

    pub fn expanded(&self) -> Basis<u32> {
        Basis::new(self.order, (0..self.polynomials.len()).map(|index| self.polynomial(index)).collect())
    }
}
