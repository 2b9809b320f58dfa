//! A formula as input for QEPCAD B, which wants all quantifiers in front.

use std::collections::BTreeSet;

use premas_algebra::{Formula, Quantifier, Relation};
use premas_syntax::text;

/// No peer takes every name that premas does, so variables are `v0`, `v1`, ….
pub(super) fn plain_name(index: usize) -> String {
    format!("v{index}")
}

/// The text, and the formula's variable that each of the text's stands for.
pub(super) fn convert(formula: &Formula, variables: usize) -> (String, Vec<usize>) {
    let mut writer = Prenex {
        origins: (0..variables).collect(),
        scope: (0..variables).collect(),
        prefix: Vec::new(),
        free: BTreeSet::new(),
    };
    let matrix = writer.matrix(formula, true);
    let Prenex { origins, prefix, mut free, .. } = writer;
    if free.is_empty() && prefix.is_empty() {
        // The list of variables may not be empty.
        free.insert(0);
    }
    let listed: Vec<String> =
        free.iter().chain(prefix.iter().map(|(_, index)| index)).copied().map(plain_name).collect();
    let quantify = |&(quantifier, index): &(Quantifier, usize)| {
        format!("({} {})", if quantifier == Quantifier::Exists { 'E' } else { 'A' }, plain_name(index))
    };
    let prefix: String = prefix.iter().map(quantify).collect();
    let text = format!("[from premas]\n({})\n{}\n{prefix}[{matrix}].\nfinish\n", listed.join(","), free.len());
    (text, origins)
}

/// Gives each quantifier a variable of its own, so that it can be moved to the front.
struct Prenex {
    /// The old variable of each new one. The first are the old ones themselves, where they are free.
    origins: Vec<usize>,
    /// The new variable that each old one means at this point of the formula.
    scope: Vec<usize>,
    prefix: Vec<(Quantifier, usize)>,
    free: BTreeSet<usize>,
}

impl Prenex {
    /// The quantifier-free part of the statement that `formula` has this truth value.
    fn matrix(&mut self, formula: &Formula, truth: bool) -> String {
        match formula {
            Formula::Bool(value) => joined(Vec::new(), *value == truth),
            Formula::Atom(poly, relation) => {
                let is_free = |&old: &usize| self.scope[old] == old && poly.degree(old) > 0;
                self.free.extend((0..self.scope.len()).filter(is_free));
                let names: Vec<String> = self.scope.iter().copied().map(plain_name).collect();
                let relation = if truth { *relation } else { relation.negated() };
                format!("{} {} 0", text::poly(poly, &names).replace('*', " "), symbol(relation))
            }
            Formula::Not(inner) => self.matrix(inner, !truth),
            Formula::And(parts) => joined(parts.iter().map(|part| self.matrix(part, truth)).collect(), truth),
            Formula::Or(parts) => joined(parts.iter().map(|part| self.matrix(part, truth)).collect(), !truth),
            Formula::Iff(left, right) => {
                let quantifiers = self.prefix.len();
                let sides = [self.matrix(left, true), self.matrix(right, truth)];
                if self.prefix.len() == quantifiers {
                    return format!("[[{}] <==> [{}]]", sides[0], sides[1]);
                }
                let opposites = vec![self.matrix(left, false), self.matrix(right, !truth)];
                joined(vec![joined(sides.to_vec(), true), joined(opposites, true)], false)
            }
            Formula::Quantified(quantifier, variables, inner) => {
                let is_existential = (*quantifier == Quantifier::Exists) == truth;
                let outer = self.scope.clone();
                for &old in variables {
                    self.scope[old] = self.origins.len();
                    self.origins.push(old);
                    self.prefix
                        .push((if is_existential { Quantifier::Exists } else { Quantifier::ForAll }, self.scope[old]));
                }
                let matrix = self.matrix(inner, truth);
                self.scope = outer;
                matrix
            }
        }
    }
}

fn joined(parts: Vec<String>, is_conjunction: bool) -> String {
    match (parts.is_empty(), is_conjunction) {
        (true, true) => "0 = 0".into(),
        (true, false) => "0 = 1".into(),
        (false, true) => format!("[{}]", parts.join(" /\\ ")),
        (false, false) => format!("[{}]", parts.join(" \\/ ")),
    }
}

fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => "<",
        Relation::LessEqual => "<=",
        Relation::Equal => "=",
        Relation::NotEqual => "/=",
        Relation::GreaterEqual => ">=",
        Relation::Greater => ">",
    }
}
