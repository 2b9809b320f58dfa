//! The text that `wu` and `prove` share: chains and conditions, exact or on balls, in full or for reading.

use premas_algebra::{BallPoly, Poly, Polynomial};
use premas_syntax::readable::{Readable, small_factors, wrapped};
use premas_syntax::{json, text};
use serde_json::Value;

use crate::Request;

/// On a terminal, a polynomial of more lines than this is shortened.
const MOST_LINES: usize = 6;

pub(super) trait Printed: Polynomial {
    fn json(&self, names: &[String], digits: u32) -> Value;
    fn full(&self, names: &[String], digits: u32) -> String;
    fn readable(&self, names: &[String], readable: &mut Readable) -> String;
    /// Polynomials with the same zeros in all.
    fn factors(&self) -> Vec<Self>;
}

impl Printed for Poly {
    fn json(&self, names: &[String], _: u32) -> Value {
        json::poly(self, names)
    }

    fn full(&self, names: &[String], _: u32) -> String {
        text::poly(self, names)
    }

    fn readable(&self, names: &[String], readable: &mut Readable) -> String {
        readable.exact(self, names)
    }

    fn factors(&self) -> Vec<Self> {
        small_factors(self)
    }
}

impl Printed for BallPoly {
    fn json(&self, names: &[String], digits: u32) -> Value {
        json::ball_poly(self.terms(), names, digits)
    }

    fn full(&self, names: &[String], digits: u32) -> String {
        text::ball_poly(self.terms(), names, digits)
    }

    fn readable(&self, names: &[String], readable: &mut Readable) -> String {
        readable.rounded(self.terms(), names)
    }

    fn factors(&self) -> Vec<Self> {
        vec![self.clone()]
    }
}

/// How polynomials are printed.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    pub names: &'a [String],
    /// The correct digits of a ball, in JSON and in the full form.
    pub digits: u32,
    pub is_full: bool,
    pub is_for_terminal: bool,
}

impl<'a> Style<'a> {
    pub fn new(names: &'a [String], digits: u32, is_full: bool, request: &Request) -> Self {
        Self { names, digits, is_full, is_for_terminal: request.is_for_terminal() }
    }

    pub fn json<P: Printed>(&self, polys: &[P]) -> Value {
        polys.iter().map(|poly| poly.json(self.names, self.digits)).collect()
    }

    pub fn page(self) -> Page<'a> {
        Page { style: self, lines: Vec::new(), readable: Readable::default() }
    }
}

pub(super) struct Page<'a> {
    style: Style<'a>,
    lines: Vec<String>,
    readable: Readable,
}

impl Page<'_> {
    pub fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    /// Each polynomial after its main variable.
    pub fn chain<P: Printed>(&mut self, chain: &[P]) {
        let names = self.style.names;
        let leader = |poly: &P| poly.leader().map_or("", |(variable, _)| &names[variable]);
        let Some(width) = chain.iter().map(|poly| leader(poly).chars().count()).max() else {
            return self.line("  empty: every point is a solution");
        };
        chain.iter().for_each(|poly| self.polynomial(&format!("  {:width$} | ", leader(poly)), poly, " = 0"));
    }

    /// Polynomials of which only the zeros matter, each between `lead` and `end`.
    pub fn conditions<P: Printed>(&mut self, lead: &str, polys: &[P], end: &str) {
        let mut seen = std::collections::HashSet::new();
        for poly in polys {
            let factors = if self.style.is_full { vec![poly.clone()] } else { poly.factors() };
            for factor in factors.iter().filter(|factor| seen.insert(format!("{factor:?}"))) {
                self.polynomial(lead, factor, end);
            }
        }
    }

    fn polynomial<P: Printed>(&mut self, lead: &str, poly: &P, end: &str) {
        let Style { names, digits, .. } = self.style;
        if self.style.is_full {
            return self.line(format!("{lead}{}{end}", poly.full(names, digits)));
        }
        let mut lines = wrapped(lead, &(poly.readable(names, &mut self.readable) + end));
        if self.style.is_for_terminal && lines.len() > MOST_LINES {
            lines.truncate(MOST_LINES / 2);
            let indent = " ".repeat(lead.chars().count());
            lines.push(format!("{indent}...{end}    ({} terms in all; --full prints them)", poly.term_count()));
        }
        self.lines.append(&mut lines);
    }

    /// The line that bounds all radii and roundings so far, if there were any.
    pub fn error_bound(&mut self) {
        if let Some(bound) = self.readable.error_bound() {
            self.line(format!(
                "Coefficients are rounded, with a relative error of at most {bound}; --full prints them whole."
            ));
        }
    }

    pub fn into_text(self) -> String {
        self.lines.join("\n")
    }
}

/// `1 point`, `8 points`.
pub(super) fn count_of(count: u128, noun: &str) -> String {
    match count {
        1 => format!("1 {noun}"),
        u128::MAX => format!("over 10^38 {noun}s"),
        _ => format!("{count} {noun}s"),
    }
}
