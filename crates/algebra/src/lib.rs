//! Numbers and polynomials for premas: safe types over FLINT.
//!
//! All FFI lives in this crate. Variables are numbered from 0, the lowest in the order.

#[macro_use]
mod ffi;

mod arithmetic;
mod ball_poly;
mod complex;
mod dense;
mod elimination;
mod finite_field;
mod ladder;
mod lattice;
mod memory;
mod number;
mod poly;
mod problem;
pub mod real_algebraic;
mod rng;
mod significant;
mod version;

pub use arithmetic::{Arithmetic, Exact, Polynomial};
pub use ball_poly::{BallArithmetic, BallPoly, Breakdown, Rewrites, Tracked, ZeroRule};
pub use complex::ComplexBall;
pub use dense::Float;
pub use finite_field::Remaindering;
pub use ladder::{Ladder, LadderError, Stability, Status, bits_for_digits};
pub use lattice::reduced_lattice;
pub use memory::{ExitingAllocator, exit_when_out_of_memory, release_thread_caches};
pub use number::{Ball, Integer, Modulus, Rational};
pub use poly::{Factored, Poly, RationalPoly, UniPoly};
pub use problem::{Constant, ConstantError, Formula, Quantifier, Relation, System};
pub use rng::Rng;
pub use significant::{Significant, SignificantSum, SignificantZero};
pub use version::flint_version;
