//! What names stand for, and the checks that no name is a misreading.

use rustc_hash::FxHashMap as HashMap;

use super::Parser;
use crate::error::{Reading, fault, quoted};
use crate::expand::{Function, Sum, Symbol};
use crate::lex::{Dialect, Kind, Token, canonical_name, skeleton};

/// How a variable was introduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// By being used.
    Undeclared,
    Bound,
    Parameter,
    Variable,
    State,
    Control,
}

enum Meaning {
    Variable(Symbol, Role),
    Definition(Sum),
    Function(Function),
}

struct Entry<'a> {
    spelling: &'a str,
    meaning: Meaning,
    at: usize,
    uses: usize,
}

#[derive(Default)]
pub(crate) struct Names<'a> {
    entries: Vec<Entry<'a>>,
    by_spelling: HashMap<&'a str, usize>,
    by_skeleton: HashMap<String, usize>,
    /// The declared variables, in the order of their declarations.
    declared: Vec<(Symbol, Role)>,
    /// The numbers like `2e-3` or `2e1` that might hold a variable: its name, and the first such number.
    exponent_names: HashMap<&'a str, (&'a str, usize)>,
    pub has_implicit_product: bool,
    pub has_superscript: bool,
}

/// Words that start a statement in every kind of problem, and so name nothing.
fn is_reserved(word: &str) -> bool {
    let words =
        ["vars", "variables", "params", "parameters", "let", "prove", "minimize", "minimise", "maximize", "maximise"];
    words.iter().chain(&["subject"]).any(|known| known.eq_ignore_ascii_case(word))
}

fn builtin(name: &str) -> Option<Function> {
    use Function::*;
    let all = [("pi", Pi), ("π", Pi), ("sqrt", Sqrt), ("sin", Sin), ("cos", Cos)];
    all.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, function)| function)
}

impl<'a> Names<'a> {
    pub fn with_role(&self, wanted: Role) -> Vec<Symbol> {
        self.declared.iter().filter(|entry| entry.1 == wanted).map(|entry| entry.0).collect()
    }

    /// Each variable's role and number of uses, in the order of first appearance.
    pub fn variables(&self) -> impl Iterator<Item = (Symbol, Role, usize)> {
        self.entries.iter().filter_map(|entry| match entry.meaning {
            Meaning::Variable(symbol, role) => Some((symbol, role, entry.uses)),
            _ => None,
        })
    }

    /// A definition that nothing uses and that `matters`, with its place.
    pub fn idle_definition(&self, matters: impl Fn(&Sum) -> bool) -> Option<(&'a str, usize)> {
        let is_idle =
            |entry: &&Entry| matches!(&entry.meaning, Meaning::Definition(sum) if entry.uses == 0 && matters(sum));
        self.entries.iter().find(is_idle).map(|entry| (entry.spelling, entry.at))
    }

    pub(super) fn note_number(&mut self, spelling: &'a str, at: usize) {
        let Some(letter) = spelling.bytes().position(|byte| byte.eq_ignore_ascii_case(&b'e')) else { return };
        let name = spelling[letter..].split(['+', '-']).next().unwrap_or_default();
        if !spelling.contains('.') {
            self.exponent_names.entry(name).or_insert((spelling, at));
        }
    }

    /// The entry of a name, if it has one.
    fn find(&mut self, spelling: &'a str, at: usize) -> Reading<Option<usize>> {
        if let Some(&known) = self.by_spelling.get(spelling) {
            return Ok(Some(known));
        }
        let name = canonical_name(spelling);
        let Some(&known) = self.by_skeleton.get(&skeleton(&name)) else { return Ok(None) };
        let other = self.entries[known].spelling;
        let (this, that) = (quoted(spelling), quoted(other));
        if canonical_name(other) != name {
            return fault(at, format!("{this} looks like {that} but has a letter of another alphabet"));
        }
        if spelling.contains('[') != other.contains('[') {
            return fault(
                at,
                format!("{this} and {that} would both be named {}: spell them alike or apart", quoted(&name)),
            );
        }
        self.by_spelling.insert(spelling, known);
        Ok(Some(known))
    }

    fn add(&mut self, spelling: &'a str, meaning: Meaning, at: usize) -> usize {
        let index = self.entries.len();
        self.by_spelling.insert(spelling, index);
        self.by_skeleton.insert(skeleton(&canonical_name(spelling)), index);
        self.entries.push(Entry { spelling, meaning, at, uses: 0 });
        index
    }
}

impl<'a> Parser<'a> {
    fn new_variable(&mut self, token: Token, role: Role) -> Reading<usize> {
        let spelling = self.spelling(token);
        if self.dialect == Dialect::Poly && is_reserved(spelling) {
            return fault(token.start, format!("{} starts a statement, on a line of its own", quoted(spelling)));
        }
        let symbol = self.expander.symbols.add_variable(canonical_name(spelling).into(), token.start)?;
        Ok(self.names.add(spelling, Meaning::Variable(symbol, role), token.start))
    }

    /// Declares a variable, or binds it. A declaration hides `pi`, `sqrt`, `sin` or `cos`.
    pub fn declare(&mut self, token: Token, role: Role) -> Reading<Symbol> {
        let name = self.spelling(token);
        let index = match self.names.find(name, token.start)? {
            Some(known) => known,
            None => self.new_variable(token, Role::Undeclared)?,
        };
        match &mut self.names.entries[index].meaning {
            Meaning::Variable(symbol, old @ (Role::Undeclared | Role::Bound)) => {
                *old = role;
                if role != Role::Bound {
                    self.names.declared.push((*symbol, role));
                }
                Ok(*symbol)
            }
            Meaning::Variable(symbol, _) if role == Role::Bound => Ok(*symbol),
            Meaning::Variable(..) => fault(token.start, format!("{} is declared twice", quoted(name))),
            _ => fault(token.start, format!("{} is already in use, and is not a variable", quoted(name))),
        }
    }

    pub fn define(&mut self, token: Token, mut value: Sum) -> Reading<()> {
        let name = self.spelling(token);
        if let Some(known) = self.names.find(name, token.start)? {
            let cause = match self.names.entries[known].meaning {
                Meaning::Variable(_, Role::Undeclared) => "is used above as a variable: define it before its first use",
                Meaning::Definition(_) => "is defined twice",
                _ => "is already in use",
            };
            return fault(token.start, format!("{} {cause}", quoted(name)));
        }
        if is_reserved(name) {
            return fault(token.start, format!("{} is a keyword", quoted(name)));
        }
        value.collect(&mut self.expander.budget, token.start)?;
        self.names.add(name, Meaning::Definition(value), token.start);
        Ok(())
    }

    /// The value of the name that is the current token.
    pub(super) fn named(&mut self) -> Reading<Sum> {
        let token = self.advance()?;
        let spelling = self.spelling(token);
        let index = match (self.names.find(spelling, token.start)?, self.dialect) {
            (Some(known), _) => known,
            (None, Dialect::Poly) => match builtin(&canonical_name(spelling)) {
                Some(function) => self.names.add(spelling, Meaning::Function(function), token.start),
                None => self.new_variable(token, Role::Undeclared)?,
            },
            (None, Dialect::Phcpack) if matches!(spelling, "i" | "I") => {
                return fault(token.start, "this is PHCpack's imaginary unit, and coefficients must be real");
            }
            (None, Dialect::Phcpack) => self.new_variable(token, Role::Undeclared)?,
            (None, _) => return fault(token.start, format!("{} is not in the list of variables", quoted(spelling))),
        };
        let entry = &mut self.names.entries[index];
        entry.uses += 1;
        match &entry.meaning {
            Meaning::Variable(symbol, _) => Ok(Sum::symbol(*symbol)),
            Meaning::Definition(value) => value.copy(&mut self.expander.budget, token.start),
            Meaning::Function(Function::Pi) => self.expander.apply(Function::Pi, Sum::default(), token.start),
            &Meaning::Function(function) => self.call(function, token),
        }
    }

    /// Forgets where things stood in a text that was not the file.
    pub fn forget_places(&mut self) {
        self.names.exponent_names.clear();
        self.names.entries.iter_mut().for_each(|entry| entry.at = 0);
        self.expander.symbols.forget_places();
    }

    pub fn is_known(&self, token: Token) -> bool {
        self.names.by_spelling.contains_key(self.spelling(token))
    }

    pub fn is_declared(&self, token: Token) -> bool {
        let entry = self.names.by_spelling.get(self.spelling(token)).map(|&index| &self.names.entries[index]);
        entry.is_some_and(|entry| !matches!(entry.meaning, Meaning::Variable(_, Role::Undeclared)))
    }

    /// Whether a name stands for a constant or a function.
    pub fn is_constant_name(&self, token: Token) -> bool {
        let spelling = self.spelling(token);
        match self.names.by_spelling.get(spelling).map(|&index| &self.names.entries[index].meaning) {
            Some(Meaning::Definition(value)) => self.expander.symbols.variable_in(value).is_none(),
            Some(meaning) => matches!(meaning, Meaning::Function(_)),
            None => builtin(spelling).is_some(),
        }
    }

    /// Whether a token is a factor rather than a word: declared, used before, or one letter with an index.
    pub(super) fn may_be_factor(&self, token: Token) -> bool {
        let spelling = self.spelling(token);
        let uses = self.names.by_spelling.get(spelling).map_or(0, |&index| self.names.entries[index].uses);
        token.kind != Kind::Name
            || self.is_declared(token)
            || uses > usize::from(token.start < self.token.start)
            || builtin(spelling).is_some()
            || !spelling.chars().skip(1).any(char::is_alphabetic)
            || spelling.contains(|c: char| c.is_ascii_digit() || c == '_')
    }

    /// Refuses the names that were likely meant as something else, now that the whole file is known.
    pub fn check_names(&self) -> Reading<()> {
        let names = &self.names;
        let omits_times = names.has_implicit_product || names.has_superscript;
        let has_times = self
            .text
            .lines()
            .any(|line| line.split('#').next().unwrap_or_default().replace("**", "").contains(['*', '·', '×', '⋅']));
        let is_known = |name: &str| names.by_skeleton.contains_key(&skeleton(name));
        for entry in &names.entries {
            let name = canonical_name(entry.spelling);
            if let Some(&(number, at)) = names.exponent_names.get(&*name).filter(|_| names.has_implicit_product) {
                let (number, name) = (quoted(number), quoted(&name));
                return fault(
                    at,
                    format!("{number} may be a number or a multiple of {name}: write `*`, or a decimal point"),
                );
            }
            if !matches!(entry.meaning, Meaning::Variable(_, Role::Undeclared)) || name.len() > 64 {
                continue;
            }
            // A factor is a letter with its index.
            let starts = name.char_indices().filter(|(_, c)| c.is_alphabetic()).map(|(i, _)| i).chain([name.len()]);
            let starts: Vec<usize> = starts.collect();
            let factors: Vec<&str> = starts.windows(2).map(|pair| &name[pair[0]..pair[1]]).collect();
            if factors.len() < 2 || name.contains('_') {
                continue;
            }
            let known = factors.iter().filter(|factor| is_known(factor)).count();
            let may_be_product = if known == factors.len() {
                omits_times || !has_times
            } else {
                omits_times && !has_times && known > 0 && factors.len() <= 3
            };
            if may_be_product {
                let (name, product) = (quoted(&name), quoted(&factors.join("*")));
                return fault(entry.at, format!("{name} may mean {product}: write that, or declare it with `vars`"));
            }
        }
        Ok(())
    }
}
