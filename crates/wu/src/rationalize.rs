//! Clearing the chain's variables from an initial, as one rationalizes a denominator.
//!
//! Modulo `s² + c² − 1` a remainder often has a factor such as `c₁c₂ − s₁s₂` that no GCD sees. Multiplying by the
//! initial's conjugate turns it into its norm, which is a plain content.

use premas_algebra::{Arithmetic, Polynomial};

use crate::prem::{Halt, Limit, premas, pseudo_divide};
use crate::simplify::{Simplified, simplify};
use crate::units::is_unit;

/// The shortest multiple of the remainder, modulo the chain, that conjugates over its quadratics give.
pub(crate) fn rationalize<A: Arithmetic>(
    on: &mut A,
    mut best: Simplified<A::Poly>,
    chain: &[A::Poly],
    nonzero: &[A::Poly],
    limit: Limit,
) -> Result<Simplified<A::Poly>, Halt> {
    let mut current = best.clone();
    for quadratic in chain.iter().rev().filter(|poly| matches!(poly.leader(), Some((_, 2)))) {
        let Simplified { kept, dropped } = match lower_initial(on, &current.kept, quadratic, chain, limit) {
            Ok(Some(multiple)) => simplify(on, multiple, nonzero)?,
            Ok(None) => continue,
            Err(Halt::TooLarge) => break,
            Err(halt) => return Err(halt),
        };
        current.kept = kept;
        current.dropped.extend(dropped);
        if current.kept.term_count() < best.kept.term_count() {
            best = current.clone();
        }
    }
    Ok(best)
}

/// `f`, whose initial is a unit modulo the chain, times a unit that makes it as nearly monic as Euclid's steps can.
pub(crate) fn monic<A: Arithmetic>(on: &mut A, f: A::Poly, chain: &[A::Poly], limit: Limit) -> Result<A::Poly, Halt> {
    let (x, _) = f.leader().expect("a polynomial that is not constant");
    let mut f = on.split_content(f, x)?.1;
    for below in chain.iter().rev() {
        while let Some(multiple) =
            lower_initial(on, &f, below, chain, limit)?.filter(|m| is_unit(on, &m.initial(), chain))
        {
            f = on.split_content(multiple, x)?.1;
        }
    }
    Ok(f)
}

/// A reduced multiple of `f`, of the same rank, whose initial has lower degree in the main variable of `below`.
///
/// If `h·below = q·initial + r`, then `q·f` has the initial `−r` modulo the chain.
fn lower_initial<A: Arithmetic>(
    on: &mut A,
    f: &A::Poly,
    below: &A::Poly,
    chain: &[A::Poly],
    limit: Limit,
) -> Result<Option<A::Poly>, Halt> {
    let initial = f.initial();
    let Some((y, _)) = below.leader().filter(|&(y, _)| initial.degree(y) > 0) else { return Ok(None) };
    let [_, conjugate, _] = pseudo_divide(on, below, &initial, y, limit)?;
    if conjugate.term_count() * f.term_count() > limit.products {
        return Err(Halt::TooLarge);
    }
    let product = on.mul(&conjugate, f)?;
    let multiple = premas(on, product, chain, limit)?;
    Ok((multiple.leader() == f.leader() && multiple.initial().degree(y) < initial.degree(y)).then_some(multiple))
}
