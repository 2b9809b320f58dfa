//! The minimal primes of an ideal over ℚ.
//!
//! 1. A case is split on the factors of its equations, and of its Gröbner basis, until nothing factors (`splitting`).
//! 2. Over the rational functions in a largest set of independent variables, such a case has finitely many zeros. They
//!    fall into fields, and each field contracts to a prime (`contraction`, after Gianni, Trager and Zacharias).
//!    Finitely many zeros need no such variables (`points`).
//! 3. These primes are taken out of the case by saturation, and what is left goes back to step 1 (`extraction`).
//!
//! The cases of the highest dimension go first, and one within a known prime's zeros is dropped (`search`). Each prime
//! has a chain (`chain`), and the primes on which the initials vanish complete a zero decomposition (`strata`).

mod chain;
mod components;
mod contraction;
mod extraction;
mod points;
mod search;
mod slice;
mod splitting;
mod stage;
mod strata;

pub use self::chain::Effort;
pub use self::components::{Component, components, radical};
pub(crate) use self::strata::by_strata;

pub(crate) fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<stage::Limited<splitting::Split>>();
    registry.add::<stage::Limited<extraction::Extract>>();
    registry.add::<stage::Limited<chain::FindChain>>();
    registry.add::<stage::Limited<strata::FindPoints>>();
}
