//! Laws as functions of doubles, in Python or C.
//!
//! Each function tests its regions as they stand, and then with a slack that closes the gaps which rounding leaves.

use std::fmt::Write;

use premas_algebra::{Formula, Integer, Poly, Rational, Relation};
use premas_syntax::Format;

use crate::{Extremum, Law, Range, RootFunction, Sense};

/// Keywords of the two languages, and the names that the functions use.
const RESERVED: &str = "False None True and as assert async auto await break case char class const continue def default del do double \
    elif else enum except extern finally float for from global goto if import in inline int is lambda long nonlocal not or pass raise \
    register restrict return short signed sizeof static struct switch try typedef union unsigned void volatile while with yield \
    bool true false abs fabs math slack out real_root NAN INFINITY";

const PYTHON_ROOTS: &str = r#"
def real_roots(c):
    """The distinct real roots of c[0] + c[1]*x + ..., by bisection between those of its derivative."""
    while len(c) > 1 and c[-1] == 0:
        c = c[:-1]
    if len(c) < 2:
        return []

    def sign(x, noise):
        terms = [a * x**k for k, a in enumerate(c)]
        return 0 if abs(sum(terms)) <= noise * sum(map(abs, terms)) else math.copysign(1, sum(terms))

    bound = 1 + 2 * max(abs(a / c[-1]) ** (1 / (len(c) - 1 - k)) for k, a in enumerate(c[:-1]))
    points = [-bound, *real_roots([k * a for k, a in enumerate(c)][1:]), bound]
    roots = []
    for low, high in zip(points, points[1:]):
        below, above = sign(low, 1e-14), sign(high, 1e-14)
        while below * above < 0 and low < (middle := (low + high) / 2) < high:
            low, high = (middle, high) if sign(middle, 0) == below else (low, middle)
        if above == 0 or below * above < 0:
            roots.append(high)
    return roots


def real_root(index, c):
    roots = real_roots(c)
    return roots[min(index, len(roots) - 1)] if roots else math.nan
"#;

const C_ROOTS: &str = r#"
static int sign_at(int n, const double *c, double x, double noise) {
    double sum = 0, size = 0;
    for (int k = n; k >= 0; k--) sum = sum * x + c[k], size = size * fabs(x) + fabs(c[k]);
    return fabs(sum) <= noise * size ? 0 : sum > 0 ? 1 : -1;
}

/* The distinct real roots of c[0] + ... + c[n]*x^n, by bisection between those of its derivative. */
static int real_roots(int n, const double *c, double *roots) {
    while (n > 0 && c[n] == 0) n--;
    if (n == 0) return 0;
    double slope[n], points[n + 1], bound = 1;
    for (int k = 0; k < n; k++) {
        slope[k] = (k + 1) * c[k + 1];
        bound = fmax(bound, 1 + 2 * pow(fabs(c[k] / c[n]), 1.0 / (n - k)));
    }
    int count = 0, last = 1 + real_roots(n - 1, slope, points + 1);
    points[0] = -bound, points[last] = bound;
    for (int k = 0; k < last; k++) {
        double low = points[k], high = points[k + 1], middle;
        int below = sign_at(n, c, low, 1e-14), above = sign_at(n, c, high, 1e-14);
        while (below * above < 0 && low < (middle = (low + high) / 2) && middle < high)
            *(sign_at(n, c, middle, 0) == below ? &low : &high) = middle;
        if (above == 0 || below * above < 0) roots[count++] = high;
    }
    return count;
}

static double real_root(int index, int n, const double *c) {
    double roots[n];
    int count = real_roots(n, c, roots);
    return count == 0 ? NAN : roots[index < count ? index : count - 1];
}
"#;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    Python,
    C,
}

impl Language {
    pub fn of(format: Format) -> Option<Self> {
        [(Format::Python, Self::Python), (Format::C, Self::C)]
            .into_iter()
            .find(|pair| pair.0 == format)
            .map(|pair| pair.1)
    }

    fn pick<T>(self, python: T, c: T) -> T {
        if self == Self::Python { python } else { c }
    }
}

pub(super) struct Program {
    language: Language,
    names: Vec<String>,
    parameters: usize,
    functions: String,
}

impl Program {
    pub fn new(language: Language, names: &[String], parameters: usize) -> Self {
        let name = |(place, name): (usize, &String)| {
            let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            if is_plain && RESERVED.split_whitespace().all(|word| word != name) {
                name.clone()
            } else {
                format!("_x{place}")
            }
        };
        Self { language, names: names.iter().enumerate().map(name).collect(), parameters, functions: String::new() }
    }

    fn polynomial(&self, poly: &Poly, divisor: &Integer) -> String {
        let term = |(exponents, value): (Vec<u32>, &Integer)| {
            let powers = self
                .names
                .iter()
                .zip(exponents)
                .flat_map(|(name, power)| std::iter::repeat_n(format!("*{name}"), power as usize));
            let coefficient =
                premas_algebra::Ball::from_rational(&Rational::new(value.clone(), divisor.clone()), 64).to_f64();
            format!("{coefficient:?}{}", String::from_iter(powers))
        };
        if poly.is_zero() {
            "0.0".into()
        } else {
            Vec::from_iter(poly.terms().map(term)).join(" + ").replace("+ -", "- ")
        }
    }

    fn root(&self, root: &RootFunction) -> String {
        let (poly, scale) = (&root.inner.polynomial, largest_coefficient(&root.inner.polynomial));
        match &poly.coefficients_in(root.inner.variable)[..] {
            [rest, head] if head.is_constant() => self.polynomial(&-rest, &head.as_constant().unwrap_or(scale)),
            all => {
                let (index, list) =
                    (root.index(), Vec::from_iter(all.iter().map(|each| self.polynomial(each, &scale))).join(", "));
                self.language.pick(
                    format!("real_root({index}, [{list}])"),
                    format!("real_root({index}, {}, (double[]){{{list}}})", all.len() - 1),
                )
            }
        }
    }

    fn comparison(&self, difference: &str, relation: Relation) -> String {
        let size = self.language.pick("abs", "fabs");
        match relation {
            Relation::Less => format!("{difference} < slack"),
            Relation::LessEqual => format!("{difference} <= slack"),
            Relation::Equal => format!("{size}({difference}) <= slack"),
            Relation::NotEqual => format!("{size}({difference}) > -slack"),
            Relation::GreaterEqual => format!("{difference} >= -slack"),
            Relation::Greater => format!("{difference} > -slack"),
        }
    }

    fn joined(&self, is_or: bool, parts: impl Iterator<Item = String>) -> String {
        let ([and, or], truths) = (
            self.language.pick([" and ", " or "], [" && ", " || "]),
            self.language.pick(["True", "False"], ["1", "0"]),
        );
        match &Vec::from_iter(parts)[..] {
            [] => truths[usize::from(is_or)].into(),
            [only] => only.clone(),
            parts => format!("({})", parts.join(if is_or { or } else { and })),
        }
    }

    fn formula(&self, formula: &Formula) -> String {
        match formula {
            Formula::Atom(poly, relation) => {
                self.comparison(&self.polynomial(poly, &largest_coefficient(poly)), *relation)
            }
            Formula::And(parts) | Formula::Or(parts) => {
                self.joined(matches!(formula, Formula::Or(_)), parts.iter().map(|part| self.formula(part)))
            }
            Formula::Bool(truth) => self.joined(!truth, std::iter::empty()),
            _ => unreachable!("a region has only `and` and `or`"),
        }
    }

    fn region<T>(&self, law: &Law<T>) -> String {
        let tests = |range: &Range| {
            let ends = [
                (&range.lower, Relation::GreaterEqual, Relation::Greater),
                (&range.upper, Relation::LessEqual, Relation::Less),
            ];
            ends.map(|(end, closed, open)| {
                let difference =
                    format!("{} - ({})", self.names[end.as_ref()?.at.inner.variable], self.root(&end.as_ref()?.at));
                Some(self.comparison(&difference, if end.as_ref()?.included { closed } else { open }))
            })
        };
        let cells = law.cells.iter().map(|cell| self.joined(false, cell.iter().flat_map(tests).flatten()));
        law.condition.as_ref().map_or_else(|| self.joined(true, cells), |condition| self.formula(&condition.tree))
    }

    /// One value within a range.
    fn choice(&self, range: Option<&Range>) -> String {
        let ends = range.map_or([None; 2], |range| [&range.lower, &range.upper].map(Option::as_ref));
        match (ends.into_iter().flatten().find(|end| end.included), ends.map(|end| end.map(|end| self.root(&end.at)))) {
            (Some(end), _) => self.root(&end.at),
            (_, [Some(low), Some(high)]) => format!("(({low}) + ({high}))/2"),
            (_, [Some(low), None]) => format!("{low} + 1"),
            (_, [None, Some(high)]) => format!("{high} - 1"),
            (_, [None, None]) => "0.0".into(),
        }
    }

    /// Each case is a condition and its statements.
    fn function(&mut self, head: String, about: &str, cases: Vec<(String, Vec<String>)>, otherwise: &str) {
        let (language, text) = (self.language, &mut self.functions);
        let _ = match language {
            Language::Python => write!(text, "\n\n{head}:\n    \"\"\"{about}\"\"\"\n    for slack in (0.0, 1e-9):\n"),
            Language::C => write!(
                text,
                "\n/* {about} */\n{head} {{\n    for (double slack = 0; slack < 1.5e-9; slack += 1e-9) {{\n"
            ),
        };
        text.extend((cases.is_empty() && language == Language::Python).then_some("        pass\n"));
        for (condition, statements) in cases {
            let body = String::from_iter(
                statements.iter().map(|statement| format!("            {statement}{}\n", language.pick("", ";"))),
            );
            *text += &language.pick(
                format!("        if {condition}:\n{body}"),
                format!("        if ({condition}) {{\n{body}        }}\n"),
            );
        }
        *text += &language.pick(format!("    return {otherwise}\n"), format!("    }}\n    return {otherwise};\n}}\n"));
    }

    fn arguments(&self) -> Vec<String> {
        self.names[..self.parameters]
            .iter()
            .map(|name| format!("{}{name}", self.language.pick("", "double ")))
            .collect()
    }

    pub fn value(&mut self, name: &str, laws: &[Law<Extremum>], sense: Sense) {
        let infinity = format!(
            "{}{}",
            if sense == Sense::Minimize { "-" } else { "" },
            self.language.pick("math.inf", "INFINITY")
        );
        let case = |law: &Law<Extremum>| {
            let value = match &law.outcome {
                Extremum::Infeasible => return None,
                Extremum::Unbounded => infinity.clone(),
                Extremum::Attained(root) | Extremum::Approached(root) => self.root(root),
            };
            Some((self.region(law), vec![format!("return {value}")]))
        };
        let head = format!("{} {name}({})", self.language.pick("def", "double"), self.arguments().join(", "));
        let about = "The best value, or its bound if no point attains it. Not a number where nothing is feasible.";
        self.function(head, about, laws.iter().filter_map(case).collect(), self.language.pick("math.nan", "NAN"));
    }

    pub fn decisions(&mut self, name: &str, laws: &[Law<Vec<Range>>], variables: std::ops::Range<usize>) {
        let (language, listed) = (self.language, self.names[variables.clone()].join(", "));
        let case = |law: &Law<Vec<Range>>| {
            let range_of = |variable| {
                law.outcome
                    .iter()
                    .find(|range| range.lower.iter().chain(&range.upper).any(|end| end.at.inner.variable == variable))
            };
            let assign = |(place, variable): (usize, usize)| {
                let (name, value) = (&self.names[variable], self.choice(range_of(variable)));
                language.pick(format!("{name} = {value}"), format!("double {name} = {value}; out[{place}] = {name}"))
            };
            let end = language.pick(format!("return [{listed}]"), "return 1".into());
            (self.region(law), variables.clone().enumerate().map(assign).chain([end]).collect())
        };
        let arguments = [self.arguments(), Vec::from_iter(language.pick(None, Some("double *out".into())))].concat();
        let about = language.pick(
            format!("Optimal values of {listed}, or None if there are none."),
            format!("Writes optimal values of {listed} to out and gives 1, or gives 0 if there are none."),
        );
        self.function(
            format!("{} {name}({})", language.pick("def", "int"), arguments.join(", ")),
            &about,
            laws.iter().map(case).collect(),
            language.pick("None", "0"),
        );
    }

    pub fn into_text(self) -> String {
        let head = self.language.pick(
            "\"\"\"Made by premas. The exact law is rounded to doubles.\"\"\"\n\nimport math\n",
            "/* Made by premas. The exact law is rounded to doubles. */\n#include <math.h>\n",
        );
        let roots = if self.functions.contains("real_root(") {
            self.language.pick(format!("\n{PYTHON_ROOTS}"), C_ROOTS.into())
        } else {
            String::new()
        };
        format!("{head}{roots}{}", self.functions.trim_end())
    }
}

fn largest_coefficient(poly: &Poly) -> Integer {
    poly.coefficients().iter().map(Integer::abs).max().unwrap_or(Integer::one())
}
