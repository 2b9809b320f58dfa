//! The library's front door: a [`Problem`], and a [`Command`] that solves it.

use std::fmt::Display;
use std::path::Path;
use std::time::Duration;

use premas_cluster::{Executor, Settings};
use premas_syntax::Source;

use crate::answer::Forms;
use crate::commands::registry;
use crate::invocation::Invocation;
use crate::{Answer, Error};

/// A problem in any format that the program reads. The command that solves it reads it, and reports its faults.
#[derive(Clone, Debug)]
pub struct Problem {
    source: Source,
    constants: Vec<(String, String)>,
}

impl Problem {
    /// A problem given as text.
    pub fn new(text: impl AsRef<str>) -> Self {
        Self { source: Source::new("<text>", text), constants: Vec::new() }
    }

    /// The problem in a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self { source: Source::open(path)?, constants: Vec::new() })
    }

    /// The same problem with a value for a `let` constant or a parameter: a number, or text such as `1.2 +/- 1e-9`.
    ///
    /// ```
    /// use premas::{Command, Problem};
    ///
    /// let square = Problem::new("params area\nside^2 = area");
    /// let answer = Command::solve().run(&square.with("area", 6.25))?;
    /// assert!(answer.solutions().iter().all(|solution| solution.point[0].0.abs() == 2.5));
    /// # Ok::<(), premas::Error>(())
    /// ```
    pub fn with(&self, name: &str, value: impl Display) -> Self {
        let others = self.constants.iter().filter(|(other, _)| other != name).cloned();
        Self { source: self.source.clone(), constants: others.chain([(name.into(), value.to_string())]).collect() }
    }
}

/// One of the program's solvers, with its options. It runs in this process and never starts MPI.
///
/// ```
/// use premas::{Command, Problem};
///
/// let basis = Command::groebner().option("order", "lex").run(&Problem::new("vars x < y; x*y = 1; y = 2*x"))?;
/// assert_eq!(basis.result()["basis"].as_array().map(Vec::len), Some(2));
/// # Ok::<(), premas::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Command {
    words: Vec<String>,
    workers: usize,
    timeout: Option<Duration>,
}

macro_rules! constructors {
    ($($name:ident: $about:literal,)*) => {$(
        #[doc = concat!("`premas ", stringify!($name), "`: ", $about, ".")]
        pub fn $name() -> Self {
            Self { words: vec![stringify!($name).into()], workers: 1, timeout: None }
        }
    )*};
}

impl Command {
    constructors! {
        wu: "a characteristic set, or with the flag `decompose` all of them",
        prove: "whether a conclusion follows from hypotheses",
        groebner: "the reduced Gröbner basis",
        solve: "every solution, in a verified box",
        gcd: "an approximate GCD",
        qe: "an equivalent formula with no quantifier",
        optimize: "the exact optimum as a function of parameters",
        dp: "the value functions and policies of a multi-stage problem",
    }

    /// Sets a flag of the command line that takes no value, such as `real`.
    pub fn flag(mut self, name: &str) -> Self {
        self.words.push(format!("--{}", name.trim_start_matches('-')));
        self
    }

    /// Sets an option of the command line, such as `digits` or `seed`.
    pub fn option(self, name: &str, value: impl Display) -> Self {
        self.flag(&format!("{name}={value}"))
    }

    /// Uses this many threads. The default is 1, the calling thread. The answer does not depend on it.
    pub fn workers(self, workers: usize) -> Self {
        Self { workers: workers.max(1), ..self }
    }

    /// Fails with [`ErrorKind::Limit`](crate::ErrorKind::Limit) at the solver's first check after this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Solves a problem. A flag or an option that the command does not have is an error.
    ///
    /// ```
    /// use premas::{Command, ErrorKind, Problem};
    ///
    /// let error = Command::solve().run(&Problem::new("x - 1\n1/y - 2")).unwrap_err();
    /// assert_eq!((error.kind(), error.position()), (ErrorKind::Input, Some((2, 3))));
    /// ```
    pub fn run(&self, problem: &Problem) -> Result<Answer, Error> {
        let invocation = Invocation::parse(&self.words)?;
        let mut settings = Settings::default();
        (settings.workers, settings.timeout) = (Some(self.workers), self.timeout);
        let source = problem.source.with_constants(problem.constants.clone());
        invocation.solve(source, Forms::Both, &mut Executor::local(&settings, registry())?)
    }
}
