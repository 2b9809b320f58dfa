//! Gröbner bases over a [`Field`] of approximate numbers.

mod f4;
mod fglm;
mod matrix;
mod quotient;

use premas_algebra::System;
use premas_groebner::{Basis, Terms};
use premas_modular::monomials::{Order, dimension};

use crate::arithmetic::Arithmetic;
use crate::failure::{Failure, Outcome};
use crate::field::{Entry, Field};

pub(crate) use self::quotient::Quotient;

/// The reduced basis. Elimination in lex loses far more bits than in grevlex, so a lex basis is derived from that one.
pub(crate) fn reduced_basis<A: Arithmetic>(
    field: &mut Field<A>,
    system: &System,
    order: Order,
) -> Outcome<Basis<Entry<A::Number>>> {
    let graded = graded_basis(field, system)?;
    if order == Order::Grevlex { Ok(graded) } else { lex_from_graded(field, system.variables.len(), graded) }
}

pub(crate) fn graded_basis<A: Arithmetic>(field: &mut Field<A>, system: &System) -> Outcome<Basis<Entry<A::Number>>> {
    let nvars = system.variables.len();
    let equations = field.equations(system)?;
    let graded = f4::complete(field, nvars, Order::Grevlex, equations)?;
    f4::reduce(field, nvars, Order::Grevlex, graded)
}

pub(crate) fn lex_from_graded<A: Arithmetic>(
    field: &mut Field<A>,
    nvars: usize,
    graded: Basis<Entry<A::Number>>,
) -> Outcome<Basis<Entry<A::Number>>> {
    let order = Order::Lex;
    let same_heads = |terms: &Terms<_>| terms.iter().all(|term| order.compare(&term.0, &terms[0].0).is_le());
    if graded.polynomials.iter().all(same_heads) {
        return Ok(Basis::new(order, graded.polynomials));
    }
    if dimension(nvars, &graded.leading_monomials()) == 0 {
        let quotient = Quotient::new(field, nvars, &graded)?;
        return fglm::to_lex(field, &quotient);
    }
    // A graded basis, made homogeneous, generates the homogenized ideal, whose lex basis comes degree by degree.
    let homogeneous = graded.polynomials.into_iter().map(homogenized).collect();
    let mut lex = f4::complete(field, nvars + 1, order, homogeneous);
    // The heads that are reported lose the new variable too.
    let failed =
        lex.as_mut().err().and_then(|failure| if let Failure::Critical(head) = failure { Some(head) } else { None });
    let reported =
        field.decisions.dropped.iter_mut().chain(failed.map(|head| &mut **head)).map(|head| &mut head.monomial);
    for monomial in reported.chain(field.weakest_head.as_mut().map(|head| &mut head.0)) {
        monomial.drain(..monomial.len() - nvars);
    }
    let mut lex = lex?;
    for (monomial, _) in lex.iter_mut().flatten() {
        monomial.remove(0);
    }
    f4::reduce(field, nvars, order, lex)
}

/// The polynomial made homogeneous by a new lowest variable.
fn homogenized<C>(mut terms: Terms<C>) -> Terms<C> {
    let degree: u32 = terms[0].0.iter().sum();
    for (monomial, _) in &mut terms {
        monomial.insert(0, degree - monomial.iter().sum::<u32>());
    }
    terms
}
