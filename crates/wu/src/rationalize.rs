//! Clearing quadratic irrationalities from an initial, as one rationalizes a denominator.
//!
//! Modulo `s² + c² − 1` a remainder often has a factor such as `c₁c₂ − s₁s₂` that no GCD sees. Multiplying by the
//! initial's conjugate turns it into its norm, which is a plain content.

use premas_algebra::{Arithmetic, Polynomial};

use crate::prem::{Halt, Limit, premas, pseudo_divide};
use crate::simplify::{Simplified, simplify};

/// The shortest multiple of the remainder, modulo the chain, that conjugates give.
pub(crate) fn rationalize<A: Arithmetic>(
    on: &mut A,
    mut best: Simplified<A::Poly>,
    chain: &[A::Poly],
    nonzero: &[A::Poly],
    limit: Limit,
) -> Result<Simplified<A::Poly>, Halt> {
    let mut current = best.clone();
    for quadratic in chain.iter().rev() {
        let initial = current.kept.initial();
        let Some((y, _)) = quadratic.leader().filter(|&(y, degree)| degree == 2 && initial.degree(y) == 1) else {
            continue;
        };
        let multiple = pseudo_divide(on, quadratic, &initial, y, limit).and_then(|[_, conjugate, _]| {
            if conjugate.term_count() * current.kept.term_count() > limit.products {
                return Err(Halt::TooLarge);
            }
            let product = on.mul(&conjugate, &current.kept)?;
            premas(on, product, chain, limit)
        });
        let Simplified { kept, dropped } = match multiple {
            Ok(multiple) if multiple.leader() == current.kept.leader() => simplify(on, multiple, nonzero)?,
            Ok(_) | Err(Halt::TooLarge) => break,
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
