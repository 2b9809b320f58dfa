//! Buchberger's algorithm, with all the S-polynomials of one degree reduced together, as in F4.

use premas_groebner::{Basis, Terms};
use premas_modular::monomials::{Monomials, Multiple, Order, Pairs, PolyId, Selection};

use super::matrix::{Matrix, Polynomial};
use crate::arithmetic::Arithmetic;
use crate::failure::Outcome;
use crate::field::{Entry, Field};

/// A monic Gröbner basis of the generators' ideal. In lex they must be homogeneous.
pub(super) fn complete<A: Arithmetic>(
    field: &mut Field<A>,
    nvars: usize,
    order: Order,
    generators: Vec<Terms<Entry<A::Number>>>,
) -> Outcome<Vec<Terms<Entry<A::Number>>>> {
    let mut monomials = Monomials::new(nvars, order);
    let mut polynomials: Vec<_> = generators.into_iter().map(|terms| Polynomial::new(terms, &mut monomials)).collect();
    let degrees = polynomials.iter().map(|input| monomials.degree(input.head()));
    let mut pairs = Pairs::new(degrees.zip(0..).collect());
    while let Some(Selection { degree, pivots, sources }) = pairs.select(usize::MAX, &mut monomials) {
        let mut with_head =
            |(factor, poly): Multiple| (monomials.product(factor, polynomials[poly as usize].head()), poly as usize);
        let [reducers, rows] =
            [pivots, sources].map(|multiples| multiples.into_iter().map(&mut with_head).collect::<Vec<_>>());
        let basis: Vec<_> =
            pairs.basis().into_iter().map(|poly| (poly as usize, polynomials[poly as usize].head())).collect();
        let matrix = Matrix::new(&polynomials, &basis, &reducers, &rows, &mut monomials, field.cancel)?;
        let found = matrix.eliminate(field, &monomials)?;
        tracing::trace!(degree, rows = rows.len(), found = found.len(), "eliminated");
        field.decisions.note_step(&[degree, found.len() as u32]);
        for polynomial in found {
            if monomials.degree(polynomial.head()) == 0 {
                return Ok(vec![polynomial.terms(&monomials)]);
            }
            field.cancel.check()?;
            pairs.insert(polynomials.len() as PolyId, polynomial.head(), &mut monomials);
            polynomials.push(polynomial);
        }
    }
    Ok(pairs.basis().into_iter().map(|poly| polynomials[poly as usize].terms(&monomials)).collect())
}

/// The reduced basis, from any monic Gröbner basis.
pub(super) fn reduce<A: Arithmetic>(
    field: &mut Field<A>,
    nvars: usize,
    order: Order,
    basis: Vec<Terms<Entry<A::Number>>>,
) -> Outcome<Basis<Entry<A::Number>>> {
    let mut monomials = Monomials::new(nvars, order);
    let mut polynomials: Vec<_> = basis.into_iter().map(|terms| Polynomial::new(terms, &mut monomials)).collect();
    polynomials.sort_by(|a, b| monomials.compare(a.head(), b.head()));
    // Rising heads let each polynomial be reduced by finished ones alone.
    let mut finished = Vec::new();
    for member in 0..polynomials.len() {
        let head = polynomials[member].head();
        if finished.iter().any(|&(_, lower)| monomials.divides(lower, head)) {
            continue;
        }
        let matrix = Matrix::new(&polynomials, &finished, &[], &[(head, member)], &mut monomials, field.cancel)?;
        if let Some(reduced) = matrix.reduced_row(field)? {
            polynomials[member] = reduced;
        }
        finished.push((member, head));
    }
    Ok(Basis::new(order, finished.iter().map(|&(member, _)| polynomials[member].terms(&monomials)).collect()))
}
