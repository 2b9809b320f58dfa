//! Gröbner bases and verified solutions of systems with rational coefficients.
//!
//! | item | gives |
//! | --- | --- |
//! | [`basis()`], [`CompactBasis`], [`eliminate`] | the reduced basis over the rationals |
//! | [`PrimeSystem`], [`basis_modulo`] | the same over a prime field, and the solutions there |
//! | [`generic_basis`] | the same over the field of some parameters |
//! | [`parametrize`], [`solve()`] | finitely many solutions, in terms of the roots of one polynomial or as boxes |
//! | [`Ideal`], [`GenericIdeal`] | a proof of any of these answers in exact arithmetic |
//! | [`DiscriminantVariety`] | the parameters at which the number of real solutions may change |
//! | [`GradedBasis`], [`normal_forms`] | saturation, intersection and membership of ideals |
//! | [`Counter`] | the number of solutions modulo a prime, within a budget of work |
//!
//! F4 runs once modulo a prime and records a trace of the reductions that mattered (`f4`). A second prime confirms
//! each matrix. Other primes replay the trace, one or eight at a time, and go on to a lex basis or a parametrization by linear algebra (`quotient`). The results are lifted to
//! the rationals ([`modular`]). With parameters, the trace is replayed at many points, and the basis is interpolated
//! (`generic`). The sizes at which a step changes its method are in `thresholds`.
#![forbid(unsafe_code)]

mod basis;
mod certify;
mod count;
mod discriminant;
mod eliminant;
mod error;
mod exact;
mod f4;
mod generic;
mod independent;
pub mod modular;
mod operations;
mod prime_field;
mod quotient;
mod solve;
mod substitution;
mod subsystem;
#[cfg(test)]
mod tests;
mod thresholds;

pub use basis::{Basis, Terms};
pub use certify::{GenericIdeal, Ideal, partial_basis};
pub use count::{Count, Counter, CountingTrace};
pub use discriminant::{DiscriminantVariety, Parametric, Wall, independent, is_smooth, normals};
pub use error::{Error, Limit};
pub use exact::{
    CompactBasis, CompactPolynomial, Component, Parametrization, basis, characteristic_set, eliminate, parametrize,
};
pub use f4::ResidueBasis;
pub use generic::{Conditions, GenericBasis, GenericOptions, generic_basis};
pub use operations::{GradedBasis, normal_forms, with_inverses};
pub use prime_field::{PrimeSystem, ResidueSolutions, basis_modulo, free_variables};
pub use solve::{SolveOptions, solve, solve_parametrized};
pub use substitution::solves_exactly;
pub use subsystem::{least_residual, square_subsystem};

/// Adds this crate's kinds of job.
pub fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<modular::Learn>();
    registry.add::<f4::RunPass>();
    registry.add::<modular::Replay>();
    premas_modular::register(registry);
    premas_numeric::register(registry);
    registry.add::<solve::Refine>();
    registry.add::<solve::ZeroFactor>();
    registry.add::<count::CountSolutions>();
    generic::register(registry);
    discriminant::register(registry);
    certify::register(registry);
}
