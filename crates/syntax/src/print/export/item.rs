//! A JSON `result`, with its balls, polynomials and formulas recognised.

use premas_algebra::{Formula, Integer, Poly, Relation};
use serde_json::Value;

use crate::{Error, Source, read_formula, read_number};

pub(super) struct Number {
    pub mid: String,
    pub rad: String,
}

pub(super) type Term = (Vec<u32>, Number);

pub(super) enum Item {
    /// A string, a count, a truth value or null.
    Plain(Value),
    Number(Number),
    Complex(Number, Number),
    Polynomial(Vec<Term>),
    /// With each of its variables' places among all names.
    Formula(Formula, Vec<usize>),
    List(Vec<Item>),
    Record(Vec<(String, Item)>),
}

/// The answer's variables, then the other names that its formulas use.
pub(super) struct Names {
    pub all: Vec<String>,
    variables: usize,
}

impl Names {
    pub fn new(variables: &[String]) -> Self {
        Self { all: variables.to_vec(), variables: variables.len() }
    }

    /// A polynomial of `optimize` or `dp` has one exponent more than there are variables: that of `value`.
    fn place_value(&mut self, (exponents, _): &mut Term) {
        if let Some(&of_value) = exponents.get(self.variables).filter(|&&exponent| exponent > 0) {
            let place = self.place("value");
            exponents.truncate(self.variables);
            exponents.resize(exponents.len().max(place + 1), 0);
            exponents[place] += of_value;
        }
    }

    fn place(&mut self, name: &str) -> usize {
        self.all.iter().position(|known| known == name).unwrap_or_else(|| {
            self.all.push(name.into());
            self.all.len() - 1
        })
    }
}

impl Number {
    pub fn zero() -> Self {
        Self { mid: "0".into(), rad: "0".into() }
    }

    fn read(value: &Value) -> Option<Self> {
        Some(Self { mid: value.get("mid")?.as_str()?.into(), rad: value.get("rad")?.as_str()?.into() })
    }

    pub fn is_exact(&self) -> bool {
        self.rad == "0"
    }

    pub fn is_zero(&self) -> bool {
        self.is_exact() && self.mid == "0"
    }

    pub fn is_one(&self) -> bool {
        self.is_exact() && self.mid == "1"
    }

    pub fn split_sign(&self) -> (bool, Self) {
        (self.mid.starts_with('-'), Self { mid: self.mid.trim_start_matches('-').into(), rad: self.rad.clone() })
    }

    pub fn log_radius(&self) -> f64 {
        let (mantissa, exponent) = self.rad.split_once('e').unwrap_or((&self.rad, "0"));
        mantissa.parse().map_or(f64::INFINITY, f64::log10) + exponent.parse().unwrap_or(0.0)
    }

    /// The significant digits of the midpoint.
    pub fn digits(&self) -> usize {
        self.mid.split('e').next().unwrap_or_default().bytes().filter(u8::is_ascii_digit).count()
    }

    /// An exact number as an integer or a fraction, since other systems take a decimal for a float.
    pub fn fraction(&self) -> String {
        let decimal = self.mid.contains(['.', 'e']).then(|| read_number(&self.mid).ok()).flatten();
        decimal.map_or_else(|| self.mid.clone(), |value| value.to_string())
    }
}

impl Item {
    pub fn read(value: &Value, names: &mut Names) -> Result<Self, Error> {
        let part = |key| value.get(key).and_then(Number::read);
        if let Some(number) = Number::read(value).filter(|_| value.as_object().is_some_and(|fields| fields.len() == 2))
        {
            return Ok(Self::Number(number));
        }
        if let (Some(re), Some(im)) = (part("re"), part("im")) {
            return Ok(Self::Complex(re, im));
        }
        if let Some(mut terms) =
            value.get("terms").and_then(|terms| terms.as_array()?.iter().map(term).collect::<Option<Vec<_>>>())
        {
            terms.iter_mut().for_each(|term| names.place_value(term));
            return Ok(Self::Polynomial(terms));
        }
        if let Some(term) = value.get("smtlib").and_then(Value::as_str) {
            return formula(term, names);
        }
        Ok(match value {
            Value::Array(items) => {
                let items: Vec<Item> = items.iter().map(|item| Self::read(item, names)).collect::<Result<_, _>>()?;
                Self::List(items)
            }
            Value::Object(fields) => {
                let field = |(key, value): (&String, _)| Ok((key.clone(), Self::read(value, names)?));
                Self::Record(fields.iter().map(field).collect::<Result<_, Error>>()?)
            }
            plain => Self::Plain(plain.clone()),
        })
    }

    pub fn parts(&self) -> Vec<&Item> {
        match self {
            Self::List(items) => items.iter().collect(),
            Self::Record(fields) => fields.iter().map(|field| &field.1).collect(),
            _ => Vec::new(),
        }
    }

    pub fn any(&self, test: &impl Fn(&Item) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    pub fn highest_exponent(&self) -> u32 {
        match self {
            Self::Polynomial(terms) => terms.iter().flat_map(|term| &term.0).copied().max().unwrap_or(0),
            _ => self.parts().into_iter().map(Self::highest_exponent).max().unwrap_or(0),
        }
    }

    pub fn numbers(&self) -> Vec<&Number> {
        match self {
            Self::Number(number) => vec![number],
            Self::Complex(re, im) => vec![re, im],
            Self::Polynomial(terms) => terms.iter().map(|term| &term.1).collect(),
            _ => self.parts().into_iter().flat_map(Self::numbers).collect(),
        }
    }

    /// The items that `is_whole`, and the others that have no parts, each with the keys and indices that lead to it.
    pub fn flattened(&self, is_whole: &impl Fn(&Item) -> bool) -> Vec<(Vec<String>, &Item)> {
        let keys: Vec<String> = match self {
            _ if is_whole(self) => Vec::new(),
            Self::List(items) => (1..=items.len()).map(|index| index.to_string()).collect(),
            Self::Record(fields) => fields.iter().map(|field| field.0.clone()).collect(),
            _ => Vec::new(),
        };
        if keys.is_empty() {
            return vec![(Vec::new(), self)];
        }
        let under = |(key, part): (String, _)| {
            Self::flattened(part, is_whole)
                .into_iter()
                .map(move |(path, item)| ([vec![key.clone()], path].concat(), item))
        };
        keys.into_iter().zip(self.parts()).flat_map(under).collect()
    }
}

fn term(value: &Value) -> Option<Term> {
    let exponents = value.get("exp")?.as_array()?.iter().map(|exponent| exponent.as_u64()?.try_into().ok());
    Some((exponents.collect::<Option<_>>()?, Number::read(value)?))
}

/// Reads a quantifier-free SMT-LIB term back, declaring the names in it.
fn formula(term: &str, names: &mut Names) -> Result<Item, Error> {
    let mut used = std::collections::BTreeSet::new();
    for (index, piece) in term.split('|').enumerate() {
        let is_name = |word: &&str| !word.starts_with(|c: char| c == '(' || c.is_ascii_digit());
        let words = piece.split([' ', ')']).filter(is_name).filter(|word| !matches!(*word, "" | "true" | "false"));
        let found: Vec<&str> = if index % 2 == 1 { vec![piece] } else { words.collect() };
        used.extend(found.into_iter().map(|name| names.place(name)));
    }
    let declarations: String =
        used.iter().map(|&place| format!("(declare-const |{}| Real)", names.all[place])).collect();
    let query = read_formula(&Source::new("the answer", format!("{declarations}(assert {term})")))?;
    Ok(Item::Formula(with_inequations(query.formula), query.variables.iter().map(|name| names.place(name)).collect()))
}

/// SMT-LIB's `(not (= p 0))` as one atom again.
fn with_inequations(formula: Formula) -> Formula {
    let all = |parts: Vec<Formula>| parts.into_iter().map(with_inequations).collect();
    match formula {
        Formula::Not(inner) => match with_inequations(*inner) {
            Formula::Atom(poly, relation) => Formula::Atom(poly, relation.negated()),
            inner => Formula::Not(Box::new(inner)),
        },
        Formula::And(parts) => Formula::And(all(parts)),
        Formula::Or(parts) => Formula::Or(all(parts)),
        other => other,
    }
}

/// An atom's two sides, in the variables at `places` among all names.
pub(super) fn sides(poly: &Poly, relation: Relation, places: &[usize]) -> (Vec<Term>, Relation, Vec<Term>) {
    let (left, relation, right) = crate::print::logic::sides(poly, relation);
    let exact = |mid: String| Number { mid, rad: "0".into() };
    let placed = |(exponents, value): (Vec<u32>, &Integer)| {
        let mut all = vec![0; places.iter().max().map_or(0, |last| last + 1)];
        places.iter().zip(exponents).for_each(|(&place, exponent)| all[place] = exponent);
        (all, exact(value.to_string()))
    };
    (left.terms().map(placed).collect(), relation, vec![(Vec::new(), exact(right.to_string()))])
}
