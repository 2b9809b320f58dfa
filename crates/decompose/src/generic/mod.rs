//! Chains for generic values of the parameters, where elimination swells.
//!
//! 1. Free variables count as parameters, and both are called symbols (`symbols`). At a random point of them, modulo a
//!    prime, the solutions are a few towers (`fibre`). These give each variable's degree in each chain, and tell of any
//!    polynomial whether it vanishes on a component.
//! 2. Short remainders of the equations are gathered, with no reduction by the lower variables (`pool`). One that has
//!    the right degree and a regular initial is a member of the chain.
//! 3. The other members are interpolated, in Dahan and Schost's form (`tower_box`).
//! 4. Special values of the symbols may have further solutions. A polynomial that vanishes on those is found
//!    (`isolation`), and without one there is no answer.
//!
//! The same towers also split the solutions into fields over the symbols (`fields`), one for each generic component.

mod attempt;
mod chains;
mod fibre;
mod field_box;
mod fields;
mod isolation;
mod order;
mod pool;
mod race;
mod remainder;
mod solver;
pub(crate) mod span;
mod symbols;
mod tower_box;

pub use self::chains::{GenericChains, conditions};
pub(crate) use self::fields::{Extension, extension, fields};
pub use self::order::tower_order;
pub(crate) use self::race::race;
pub(crate) use self::solver::GenericSolver;
pub(crate) use self::symbols::Free;

pub(crate) fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<remainder::ShortRemainder>();
    premas_modular::interpolation::register::<tower_box::TowerBox>(registry);
    premas_modular::interpolation::register::<field_box::FieldBox>(registry);
}
