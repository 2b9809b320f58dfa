//! The file formats. Each reads a text into a [`Document`].

mod msolve;
mod phcpack;
pub(crate) mod poly;
mod qepcad;
mod smtlib;

use crate::Source;
use crate::error::{Reading, file_fault};
use crate::expand::{Expander, Logic, Sum, Symbol};
use crate::lex::is_blank;

/// A kind of problem. It decides the statements that a file may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wanted {
    System,
    Theorem,
    Formula,
    Optimization,
    Dp,
}

/// A part of a file, and where it starts.
pub(crate) type Placed<T> = (T, usize);

/// What a file says. A kind of problem leaves empty the parts that it has not.
#[derive(Default)]
pub(crate) struct Document {
    /// Every variable, lowest first.
    pub order: Vec<Symbol>,
    pub parameters: usize,
    pub states: usize,
    pub controls: usize,
    pub equations: Vec<Placed<Sum>>,
    pub conclusions: Vec<Placed<Sum>>,
    /// The parts of the formula, or the constraints.
    pub formulas: Vec<Logic>,
    pub maximize: Option<bool>,
    /// The objective, or the terminal cost.
    pub objective: Option<Placed<Sum>>,
    pub stages: Vec<(Placed<Sum>, Vec<Logic>)>,
}

type Reader = fn(&Source) -> Reading<(Document, Expander)>;

/// The format's name, what it holds and its reader, unless the format is `.poly`.
pub(crate) fn foreign(text: &str) -> Option<(&'static str, Wanted, Reader)> {
    if smtlib::recognises(text) {
        Some(("an SMT-LIB", Wanted::Formula, smtlib::read))
    } else if qepcad::recognises(text) {
        Some(("a QEPCAD", Wanted::Formula, qepcad::read))
    } else if msolve::recognises(text) {
        Some(("an msolve", Wanted::System, msolve::read))
    } else {
        phcpack::recognises(text).then_some(("a PHCpack", Wanted::System, phcpack::read))
    }
}

/// Recognises the format by content, and reads it.
pub(crate) fn read(source: &Source, wanted: Wanted) -> Reading<(Document, Expander)> {
    let text = source.text();
    let Some((name, holds, reader)) = foreign(text) else { return poly::read(source, wanted) };
    if holds != wanted {
        let users = if holds == Wanted::Formula { "qe" } else { "wu, groebner, solve and gcd" };
        return file_fault(format!("this is {name} file, which is for {users}"));
    }
    if !source.constants().is_empty() {
        return file_fault(format!("this is {name} file, which has no `let` or `params` to give values to"));
    }
    reader(source)
}

/// The lines that hold more than blanks and a `#` comment, trimmed, each with the offset of its end.
fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let with_end = |end: &mut usize, line: &'_ str| {
        *end += line.len();
        *end
    };
    text.split_inclusive('\n')
        .scan(0, move |end, line| Some((line, with_end(end, line))))
        .map(|(line, end)| (line.split('#').next().unwrap_or_default().trim_matches(is_blank), end))
        .filter(|(line, _)| !line.is_empty())
}

fn is_count(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl Document {
    /// The expressions that stand outside formulas.
    pub fn sums(&self) -> impl Iterator<Item = &Sum> {
        let costs = self.stages.iter().map(|stage| &stage.0);
        self.equations.iter().chain(&self.conclusions).chain(&self.objective).chain(costs).map(|placed| &placed.0)
    }

    pub fn logic(&self) -> impl Iterator<Item = &Logic> {
        self.formulas.iter().chain(self.stages.iter().flat_map(|stage| &stage.1))
    }
}
