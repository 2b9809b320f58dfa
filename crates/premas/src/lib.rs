//! Polynomial problems solved with answers one can trust, on a laptop or an MPI cluster.
//!
//! A [`Command`] solves a [`Problem`] and gives an [`Answer`]. The commands, their options, the problem files and the
//! JSON are those of the `premas` program.
//!
//! ```
//! use premas::{Command, Problem};
//!
//! let problem = Problem::new("x^2 + y^2 = 25; 3*x = 4*y");
//! let answer = Command::solve().flag("real").option("digits", 30).run(&problem)?;
//!
//! assert_eq!(answer.variables(), ["x", "y"]);
//! let mut xs: Vec<f64> = answer.solutions().iter().map(|solution| solution.point[0].0).collect();
//! xs.sort_by(f64::total_cmp);
//! assert_eq!(xs, [-4.0, 4.0]);
//! println!("{answer}");
//! # Ok::<(), premas::Error>(())
//! ```
#![warn(missing_docs)]

mod answer;
mod cli;
mod commands;
mod error;
mod files;
mod invocation;
mod launch;
mod library;
mod long_list;
mod output;

pub(crate) use answer::Request;
pub use answer::{Answer, Solution};
#[doc(hidden)]
pub use cli::command_line;
pub use error::{Error, ErrorKind};
pub use library::{Command, Problem};
pub use premas_syntax::Format;

/// The manual's example is a doc test.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;
