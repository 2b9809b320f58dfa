//! A reduced Gröbner basis, whichever arithmetic found it.

use std::sync::Arc;

use premas_algebra::{Modulus, Poly, Rational, RationalPoly};
use premas_cluster::Cancel;
use premas_groebner::{CompactBasis, Conditions, ResidueBasis, normal_forms};
use premas_modular::monomials::{Order, dimension};

use super::precision::ApproximateRun;
use crate::value::{Names, Terms};
use crate::{Error, Polynomial, Trust};

/// The answer of [`groebner`](crate::groebner): polynomials by increasing leading monomial, monic unless the basis is generic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Basis {
    /// Lowest first.
    pub variables: Vec<String>,
    /// The monomial order.
    pub order: Order,
    /// Of the solution set; -1 if it is empty.
    pub dimension: i32,
    /// The exponents of each polynomial's leading term.
    pub leading_monomials: Vec<Vec<u32>>,
    /// For a [generic](crate::GroebnerOptions::generic) basis, the polynomials in the parameters that must not vanish.
    pub generic: Vec<Polynomial>,
    /// The remainder by the basis of the polynomial to [reduce](crate::IdealOperations::reduce), if one was given.
    pub normal_form: Option<Polynomial>,
    /// What it rests on.
    pub trust: Trust,
    pub(crate) members: Members,
    names: Names,
}

#[derive(Clone, Debug)]
pub(crate) enum Members {
    Exact(Arc<CompactBasis>),
    Modular { basis: ResidueBasis, prime: u32 },
    Generic { basis: premas_groebner::Basis<Poly>, parameters: usize, is_complete: bool },
    Approximate { basis: premas_groebner::Basis<premas_stabilized::Coefficient>, digits: u32, run: Box<ApproximateRun> },
}

impl Basis {
    pub(super) fn new(
        names: &[String],
        order: Order,
        leading_monomials: Vec<Vec<u32>>,
        trust: Trust,
        members: Members,
    ) -> Self {
        let dimension = dimension(names.len(), &leading_monomials);
        let variables = names.to_vec();
        Self {
            variables,
            order,
            dimension,
            leading_monomials,
            generic: vec![],
            normal_form: None,
            trust,
            members,
            names: names.into(),
        }
    }

    /// A generic basis. Its field of coefficients has the lowest `parameters` variables.
    pub(super) fn over_parameters(
        names: &[String],
        parameters: usize,
        basis: premas_groebner::Basis<Poly>,
        conditions: Conditions,
        trust: Trust,
    ) -> Self {
        let order = basis.order;
        let leading = basis.leading_monomials();
        let dimension = dimension(names.len() - parameters, &leading);
        let leading = leading.iter().map(|monomial| [&vec![0; parameters], &monomial[..]].concat()).collect();
        let members = Members::Generic { basis, parameters, is_complete: conditions.are_complete };
        let own = Self::new(names, order, leading, trust, members);
        let generic = conditions.factors.iter().map(|poly| Polynomial::integer(&own.names, &poly.resized(names.len())));
        Self { dimension, generic: generic.collect(), ..own }
    }

    /// How many of the variables belong to the field of coefficients.
    pub(crate) fn parameters(&self) -> usize {
        if let Members::Generic { parameters, .. } = self.members { parameters } else { 0 }
    }

    /// False if [`Basis::generic`] may lack conditions, which were too long to find.
    pub fn generic_is_complete(&self) -> bool {
        !matches!(self.members, Members::Generic { is_complete: false, .. })
    }

    /// The terms in all variables, of a polynomial whose coefficients are in the parameters.
    pub(crate) fn expanded(terms: &[(Vec<u32>, Poly)]) -> Vec<(Vec<u32>, Rational)> {
        let expanded = terms.iter().flat_map(|(upper, coefficient)| {
            coefficient.terms().map(move |(lower, value)| ([&lower, &upper[..]].concat(), value.clone().into()))
        });
        expanded.collect()
    }

    /// The prime of the coefficients' field, or 0.
    pub fn characteristic(&self) -> u32 {
        if let Members::Modular { prime, .. } = self.members { prime } else { 0 }
    }

    /// How many polynomials there are.
    pub fn len(&self) -> usize {
        self.leading_monomials.len()
    }

    /// Whether the ideal is zero.
    pub fn is_empty(&self) -> bool {
        self.leading_monomials.is_empty()
    }

    /// One polynomial. An exact basis is stored compactly, so each call makes it anew.
    ///
    /// # Panics
    /// If there are not that many.
    pub fn polynomial(&self, index: usize) -> Polynomial {
        let terms = match &self.members {
            Members::Exact(basis) => Terms::Rational(basis.polynomial(index).terms(basis.monomials())),
            Members::Modular { basis, .. } => Terms::Rational(Self::of_residues(&basis.polynomial(index))),
            Members::Generic { basis, .. } => Terms::Rational(Self::expanded(&basis.polynomials[index])),
            Members::Approximate { basis, digits, .. } => {
                let terms =
                    basis.polynomials[index].iter().map(|(monomial, value)| (monomial.clone(), value.ball.clone()));
                Terms::Balls(terms.collect(), *digits)
            }
        };
        Polynomial::new(&self.names, terms)
    }

    /// The terms of a polynomial modulo a prime, with its residues as numbers.
    pub(crate) fn of_residues<C: From<u64>>(terms: &[(Vec<u32>, u32)]) -> Vec<(Vec<u32>, C)> {
        terms.iter().map(|(monomial, value)| (monomial.clone(), u64::from(*value).into())).collect()
    }

    /// The normal form of a polynomial, by a basis over the rationals or a prime field.
    pub(super) fn remainder(&self, poly: &RationalPoly, cancel: &Cancel) -> Result<Polynomial, Error> {
        let nvars = self.variables.len();
        let member = |index: usize| match &self.members {
            Members::Exact(basis) => basis.cleared(index),
            Members::Modular { basis, .. } => Poly::from_terms(nvars, Self::of_residues(&basis.polynomial(index))),
            Members::Generic { .. } | Members::Approximate { .. } => unreachable!("these are refused beforehand"),
        };
        let members = Vec::from_iter((0..self.len()).map(member));
        let remainder = normal_forms(nvars, self.order, &members, std::slice::from_ref(poly), cancel)?.remove(0);
        let mut terms = Vec::from_iter(remainder.terms());
        // The residues are monic, so division over the integers commutes with reduction modulo the prime.
        if let Members::Modular { prime, .. } = self.members {
            for (_, value) in &mut terms {
                let residue = Modulus::new(prime.into()).of_rational(value);
                *value = residue.ok_or(Error::input(format!("--reduce: a denominator is 0 modulo {prime}")))?.into();
            }
            terms.retain(|term| !term.1.is_zero());
        }
        terms.sort_by(|a, b| self.order.compare(&b.0, &a.0));
        Ok(Polynomial::new(&self.names, Terms::Rational(terms)))
    }

    /// All polynomials, one at a time.
    pub fn polynomials(&self) -> impl ExactSizeIterator<Item = Polynomial> {
        (0..self.len()).map(|index| self.polynomial(index))
    }
}
