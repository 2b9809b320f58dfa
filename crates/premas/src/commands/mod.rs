//! The commands, one a file. A solver's file has its flags, `Args`, and `run`, which turns a request into an answer.

pub(crate) mod batch;

mod cad;

mod chains;

mod convert;

mod decompose;

mod dp;

pub(crate) mod experiment;

pub(crate) mod simulate;

mod gcd;

mod groebner;

mod optimize;

mod prove;

mod qe;

mod reorder;

mod solve;

mod solve_wu;

mod stabilized;

mod wu;

use clap::{ArgMatches, Args, Command, FromArgMatches};
use premas_cluster::{Executor, Registry};

use crate::{Answer, Error, Request};

/// A command that solves one problem.
pub(crate) struct Solver {
    pub name: &'static str,
    pub about: &'static str,
    /// The arguments of an example, after the command's name.
    pub example: &'static str,
    pub add_flags: fn(Command) -> Command,
    pub run: fn(&ArgMatches, &Request, &mut Executor) -> Result<Answer, Error>,
}

macro_rules! solver {
    ($module:ident, $about:literal, $example:literal) => {
        Solver {
            name: stringify!($module),
            about: $about,
            example: $example,
            add_flags: $module::Args::augment_args,
            run: |flags, request, executor| {
                $module::run(&$module::Args::from_arg_matches(flags).map_err(Error::input)?, request, executor)
            },
        }
    };
}

#[rustfmt::skip]
pub(crate) static SOLVERS: &[Solver] = &[
    solver!(wu, "Find a characteristic set by Wu's method, or all of them", "examples/ur5.poly --mode prec"),

    solver!(prove, "Prove a theorem by Wu's method", "examples/simson.poly"),

    solver!(groebner, "Find the reduced Gröbner basis", "examples/ellipses.poly --order lex"),

    solver!(solve, "Enclose every solution of a system in a verified box", "examples/ellipses.poly --real"),

    solver!(gcd, "Find an approximate GCD", "examples/small-leading.poly --eps 1e-3"),

    solver!(qe, "Eliminate real quantifiers by CAD", "examples/quadratic.poly"),

    solver!(optimize, "Find an exact optimum as a function of parameters", "examples/quarter-disc.poly"),

    solver!(dp, "Solve a multi-stage problem by exact dynamic programming", "examples/kiln.poly"),

    solver!(convert, "Print a problem in the syntax of msolve or QEPCAD B", "examples/caprasse.poly --to msolve"),
];

/// Every kind of job that a worker may be sent.
pub(crate) fn registry() -> Registry {
    let mut registry = Registry::new();
    registry.at_thread_end = Some(premas_algebra::release_thread_caches);
    registry.add::<batch::Solve>();
    registry.add::<batch::Retry>();
    premas_wu::register(&mut registry);
    premas_decompose::register(&mut registry);
    premas_groebner::register(&mut registry);
    premas_stabilized::register(&mut registry);
    premas_gcd::register(&mut registry);

    premas_cad::register(&mut registry);

    registry
}
