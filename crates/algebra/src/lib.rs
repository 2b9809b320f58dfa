//! The numbers and polynomials that every other crate of premas computes with, as safe types over FLINT.
//!
//! | subject | types |
//! | --- | --- |
//! | exact numbers | [`Integer`], [`Rational`], and residues by a [`Modulus`] |
//! | inexact numbers | [`Ball`] and [`ComplexBall`], which carry an error bound, and [`Float`], which does not |
//! | polynomials | [`Poly`] and [`UniPoly`] over the integers, [`RationalPoly`], [`BallPoly`] |
//! | problems | a [`System`] of equations with its [`Constant`]s, and a [`Formula`] with quantifiers |
//! | algorithms | pseudo-division and subresultants in [`elimination`], and the [`Echelon`] form of vectors |
//!
//! Code that works on several kinds of number is generic over the traits in [`coefficient`].
//!
//! All calls into FLINT are in this crate. Variables are numbered from 0, which is the lowest in the order.

#[macro_use]
mod ffi;
mod breakdown;
mod flint;
mod matrix;

mod arithmetic;
mod ball_poly;
pub mod coefficient;
mod complex;
pub mod elimination;
mod memory;
mod number;
mod poly;
mod problem;
mod rng;
mod version;

pub use arithmetic::{Arithmetic, Exact, Polynomial, Product};
pub use ball_poly::{BallArithmetic, BallPoly, Tracked, TrackedBalls, ZeroRule};
pub use breakdown::{Breakdown, Rewrites};
pub use complex::ComplexBall;
pub use matrix::{Echelon, Minors, approximate_solution, characteristic_polynomial, integer_inverse, reduced_lattice};
pub use memory::{
    ExitingAllocator, exit_for_lack_of_memory, exit_when_out_of_memory, on_out_of_memory, release_thread_caches,
};
pub use number::{Ball, Float, Integer, Modulus, Rational, Remaindering, bits_for_digits, dyadic, packed};
pub use poly::{Factored, Poly, RationalPoly, UniPoly, gcd_modulo};
pub use problem::{Constant, ConstantError, Formula, Quantifier, Relation, System};
pub use rng::{DEFAULT_SEED, Rng, trials};
pub use version::flint_version;
