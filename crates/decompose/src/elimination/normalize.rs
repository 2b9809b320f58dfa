//! Clearing square roots from an initial.
//!
//! Modulo `c² + s² − 1` a slot often has a factor that no factorization shows, because reduction has mixed it in.
//! Multiplying by the conjugates of the initial turns that factor into content.

use premas_algebra::Poly;
use premas_cluster::Cancelled;

use super::branch::{Branch, Stage, size};
use super::steps::Eliminator;
use crate::triangular::{Triangular, main_degree};

impl Eliminator<'_> {
    /// Replaces a reduced irreducible slot by its normal form, if that is smaller.
    pub(super) fn normalize_slot(&mut self, mut branch: Branch, variable: usize) -> Result<(), Cancelled> {
        let slot = branch.levels[variable].slot.as_ref().expect("the level has a slot");
        match normalized(slot, variable, &branch.chain_below(variable, self.cancel))? {
            Some(smaller) => {
                self.exclude(&mut branch, &smaller.initial(), |_| {});
                branch.replace_slot(smaller, Stage::Raw);
            }
            None => branch.levels[variable].stage = Stage::Reduced,
        }
        self.open.push(branch);
        Ok(())
    }
}

/// The smallest of the multiples whose initials lack ever more of the chain's quadratic variables, if it beats `slot`.
fn normalized(slot: &Poly, variable: usize, chain: &Triangular) -> Result<Option<Poly>, Cancelled> {
    let (mut current, mut best) = (slot.clone(), None);
    while size(&current) <= 4 * size(slot)
        && let Some(conjugate) = conjugate(&current.initial(), chain)
    {
        let product = chain.reduce(&(current * conjugate))?;
        current = product.divide(&product.content_in(variable)).expect("the content divides").primitive();
        if size(&current) < size(best.as_ref().unwrap_or(slot)) {
            best = Some(current.clone());
        }
    }
    Ok(best)
}

/// A multiple of the conjugate of `poly` in its highest algebraic variable, if that is quadratic.
fn conjugate(poly: &Poly, chain: &Triangular) -> Option<Poly> {
    let degrees = poly.degrees();
    let variable = (0..degrees.len()).rfind(|&variable| degrees[variable] > 0 && chain.slot(variable).is_some())?;
    let quadratic = chain.slot(variable).filter(|slot| main_degree(slot) == 2)?;
    // The roots of a·x² + b·x + c add up to −b/a.
    let (a, b) = (quadratic.initial(), quadratic.coefficient(variable, 1));
    Some(poly.substitute_fraction(variable, &-(a.shifted(variable, 1) + b), &a))
}
