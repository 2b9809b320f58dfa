//! Buchberger's algorithm, with all the S-polynomials of one degree reduced together, as in F4.

use std::collections::BTreeSet;

use premas_groebner::{Basis, Order, Terms};

use super::matrix::{Matrix, Polynomial};
use super::monomials::Monomials;
use super::pairs::Pairs;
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
    // A generator waits for its degree, like a pair.
    let mut waiting: Vec<_> = polynomials.iter().map(|input| monomials.degree(input.head())).enumerate().collect();
    let mut pairs = Pairs::default();
    while let Some(degree) = waiting.iter().map(|&(_, degree)| degree).chain(pairs.lowest_degree(&monomials)).min() {
        let halves = pairs.take(degree, &monomials).into_iter().flat_map(|pair| pair.members.map(|g| (pair.lcm, g)));
        let (mut reducers, mut rows) = (Vec::new(), Vec::new());
        for (lcm, member) in halves.collect::<BTreeSet<_>>() {
            let is_first = reducers.last().is_none_or(|&(last, _)| last != lcm);
            if is_first { &mut reducers } else { &mut rows }.push((lcm, member));
        }
        let due = waiting.extract_if(.., |&mut (_, own)| own == degree);
        rows.extend(due.map(|(input, _)| (polynomials[input].head(), input)));

        let matrix = Matrix::new(&polynomials, &pairs.active, &reducers, &rows, &mut monomials, field.cancel)?;
        let found = matrix.eliminate(field, &monomials)?;
        tracing::trace!(degree, rows = rows.len(), found = found.len(), "eliminated");
        field.decisions.note_step(&[degree, found.len() as u32]);
        for polynomial in found {
            if monomials.degree(polynomial.head()) == 0 {
                return Ok(vec![polynomial.terms(&monomials)]);
            }
            field.cancel.check()?;
            polynomials.push(polynomial);
            pairs.add(polynomials.len() - 1, |member| polynomials[member].head(), &mut monomials);
        }
    }
    Ok(pairs.active.iter().map(|&(member, _)| polynomials[member].terms(&monomials)).collect())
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
