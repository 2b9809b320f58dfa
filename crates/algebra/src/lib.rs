//! Numbers and polynomials for premas: safe types over FLINT.
//!
//! All FFI lives in this crate. Variables are numbered from 0, the lowest in the order.

#[macro_use]
mod ffi;
mod breakdown;
mod flint;
mod matrix;

mod arithmetic;
mod ball_poly;
mod complex;
pub mod elimination;
mod memory;
mod number;
mod poly;
mod problem;
mod rng;
mod version;

pub use arithmetic::{Arithmetic, Exact, Polynomial, Product};
pub use ball_poly::{BallArithmetic, BallPoly, Tracked, ZeroRule};
pub use breakdown::{Breakdown, Rewrites};
pub use complex::ComplexBall;
pub use matrix::{approximate_solution, characteristic_polynomial, integer_inverse, reduced_lattice};
pub use memory::{
    ExitingAllocator, exit_for_lack_of_memory, exit_when_out_of_memory, on_out_of_memory, release_thread_caches,
};
pub use number::{Ball, Float, Integer, Modulus, Rational, Remaindering, bits_for_digits, dyadic, packed};
pub use poly::{Factored, Poly, RationalPoly, UniPoly};
pub use problem::{Constant, ConstantError, Formula, Quantifier, Relation, System};
pub use rng::{DEFAULT_SEED, Rng, trials};
pub use version::flint_version;
