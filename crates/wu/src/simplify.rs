//! Keeping remainders small: dividing out contents, repeated factors and factors known not to vanish.

use premas_algebra::{Arithmetic, Breakdown, Polynomial};
use serde::{Deserialize, Serialize};

/// A polynomial that vanishes wherever the original does, unless one of `dropped` does.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Simplified<P> {
    pub(crate) kept: P,
    pub(crate) dropped: Vec<P>,
}

/// The square-free primitive part of `r`, which is not 0, without the factors that it shares with `nonzero`.
pub(crate) fn simplify<A: Arithmetic>(
    on: &mut A,
    r: A::Poly,
    nonzero: &[A::Poly],
) -> Result<Simplified<A::Poly>, Breakdown> {
    let nvars = r.nvars();
    let mut factors = Vec::new();
    for factor in factors_by_class(on, r)? {
        let factor = without_shared(on, factor, nonzero)?;
        if !factor.is_constant() {
            factors.push(factor);
        }
    }
    let kept = if factors.is_empty() { A::Poly::constant_one(nvars) } else { factors.remove(0) };
    Ok(Simplified { kept, dropped: factors })
}

/// Square-free polynomials with the same zeros as `f` in all, each primitive in its own main variable; highest first.
pub(crate) fn factors_by_class<A: Arithmetic>(on: &mut A, f: A::Poly) -> Result<Vec<A::Poly>, Breakdown> {
    let mut factors = Vec::new();
    let mut rest = on.normalized(f)?;
    while let Some((x, _)) = rest.leader() {
        let (content, primitive) = on.split_content(rest, x)?;
        let squarefree = if primitive.degree(x) > 1 { on.squarefree_part(primitive, x)? } else { primitive };
        factors.push(on.normalized(squarefree)?);
        rest = content;
    }
    Ok(factors)
}

/// A factor from [`factors_by_class`] over its GCD with each of `others`, which are such factors too.
pub(crate) fn without_shared<A: Arithmetic>(
    on: &mut A,
    mut f: A::Poly,
    others: &[A::Poly],
) -> Result<A::Poly, Breakdown> {
    let class = |poly: &A::Poly| poly.leader().map(|(x, _)| x);
    for other in others {
        if class(other) == class(&f) {
            let shared = on.gcd(&f, other)?;
            if shared.leader() == f.leader() {
                return Ok(A::Poly::constant_one(f.nvars()));
            }
            if !shared.is_constant() {
                let quotient = on.quotient(&f, &shared)?;
                f = on.normalized(quotient)?;
            }
        }
    }
    Ok(f)
}
