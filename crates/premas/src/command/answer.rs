//! The answer of a [`Command`](crate::Command).

use std::fmt;

use premas_syntax::{Document, Format};
use serde_json::Value;

use crate::render::{Render, Style};
use crate::{Error, SolutionBox};

/// A solved problem. It prints as the program's text output.
#[derive(Clone, Debug)]
pub struct Answer {
    document: Document,
    result: Value,
    text: String,
    solutions: Vec<Solution>,
}

impl Answer {
    pub(super) fn new(typed: &dyn Render, style: Style) -> Self {
        let rounded = |found: &SolutionBox| Solution {
            point: found.point.iter().map(|z| (z.re.printed_f64(), z.im.printed_f64())).collect(),
            real: found.real,
            multiplicity: found.multiplicity as u64,
        };
        let (document, solutions) = (typed.document(), typed.solutions().iter().map(rounded).collect());
        Self { result: serde_json::json!(document), document, text: typed.text(style), solutions }
    }

    /// The variables, lowest first. Exponents and points list them in this order.
    pub fn variables(&self) -> &[String] {
        &self.document.names[..self.document.listed]
    }

    /// The `result` of the program's JSON output.
    pub fn result(&self) -> &Value {
        &self.result
    }

    /// The solutions that `solve` found, rounded to doubles; none for any other command. The verified boxes are in
    /// [`Answer::result`], as is the dimension, which tells no solution from infinitely many.
    pub fn solutions(&self) -> Vec<Solution> {
        self.solutions.clone()
    }

    /// The answer as `--format` prints it.
    ///
    /// ```
    /// use premas::{Command, Format, Problem};
    ///
    /// let basis = Command::groebner().run(&Problem::new("2*θ^2 = 1"))?;
    /// assert!(basis.export(Format::Latex)?.contains(r"$\theta^{2} - \frac{1}{2}$"));
    /// # Ok::<(), premas::Error>(())
    /// ```
    pub fn export(&self, format: Format) -> Result<String, Error> {
        Ok(self.document.export(format)?)
    }
}

/// One solution of a system, in double precision.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The real and imaginary part of each variable, lowest first.
    pub point: Vec<(f64, f64)>,
    /// Whether every coordinate is proved real.
    pub real: bool,
    /// How many times the solution counts.
    pub multiplicity: u64,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
