//! Terms: names, binders and defined functions.

use std::collections::HashMap;
use std::rc::Rc;

use premas_algebra::{Quantifier, Relation};

use super::script::{Binding, Function, Script, Sort, Term};
use super::tree::{Node, Shape};
use crate::error::{Reading, fault, quoted};
use crate::expand::{Logic, Sum, Symbol, deeper};
use crate::lex::fold;
use crate::limits::NESTING;

impl<'a> Script<'a> {
    pub(super) fn sort(&self, node: &Node<'a>) -> Reading<Sort> {
        let name = node.symbol().unwrap_or_default();
        match (self.sorts.get(name), name.to_ascii_lowercase().as_str()) {
            (Some(&sort), _) => Ok(sort),
            (_, "real") => Ok(Sort::Real),
            (_, "bool") => Ok(Sort::Bool),
            _ => fault(node.at, "only the sorts Real and Bool are read"),
        }
    }

    pub(super) fn bind(&mut self, name: &'a str, binding: Binding<'a>) {
        self.scope.entry(name).or_default().push(binding);
    }

    pub(super) fn unbind(&mut self, name: &str) {
        self.scope.get_mut(name).and_then(Vec::pop);
    }

    /// A new variable, renamed if its name is taken, so that no `let` is captured. A Bool `p` is a real with `p > 0`.
    pub(super) fn variable(&mut self, name: &Node<'a>, sort: Sort) -> Reading<(Symbol, Term)> {
        let mut fresh = name.symbol()?.to_owned();
        while let Some(count) = self.taken.get_mut(&fresh) {
            *count += 1;
            fresh = format!("{fresh}_{count}");
        }
        self.expander.budget.spend(2.0 * fresh.len() as f64, name.at)?;
        self.taken.insert(fresh.clone(), 1);
        let symbol = self.expander.symbols.add_variable(fresh, name.at)?;
        let value = Sum::symbol(symbol);
        Ok(match sort {
            Sort::Real => (symbol, Term::plain(value)),
            Sort::Bool => (symbol, Term::Bool(Logic::Atom(value, Relation::Greater, name.at))),
        })
    }

    pub(super) fn function(&self, parameters: &[Node<'a>], body: &Node<'a>) -> Reading<Binding<'a>> {
        let name = |parameter: &Node<'a>| parameter.pair().and_then(|(name, sort)| self.sort(sort).and(name.symbol()));
        let parameters = parameters.iter().map(name).collect::<Reading<_>>()?;
        Ok(Binding::Function(Rc::new(Function { parameters, body: body.clone(), visible: self.globals.len() })))
    }

    pub(super) fn formula(&mut self, node: &Node<'a>) -> Reading<Logic> {
        match self.term(node)? {
            Term::Bool(logic) => Ok(logic),
            Term::Real(_) => fault(node.at, "expected a formula, not a real term"),
        }
    }

    pub(super) fn term(&mut self, node: &Node<'a>) -> Reading<Term> {
        if self.depth == NESTING {
            return fault(node.at, format!("this is nested deeper than the limit of {NESTING}"));
        }
        // A defined function's body is read once for each call.
        self.expander.budget.spend(32.0, node.at)?;
        self.depth += 1;
        let term = deeper(|| match node.shape {
            Shape::List(_) => self.application(node),
            _ => self.leaf(node),
        });
        self.depth -= 1;
        term
    }

    fn leaf(&mut self, node: &Node<'a>) -> Reading<Term> {
        let (word, budget) = (node.symbol()?, &mut self.expander.budget);
        // `1` is a number even where `|1|` is a name.
        let is_numeral = matches!(node.shape, Shape::Word(_)) && word.starts_with(|c: char| c.is_ascii_digit());
        if !is_numeral && let Some(Binding::Value(value)) = self.scope.get(word).and_then(|bindings| bindings.last()) {
            return value.copy(budget, node.at);
        }
        // Solvers accept `-3`, which the standard does not.
        let digits = word.strip_prefix(|c| fold(c) == '-').unwrap_or(word);
        if matches!(node.shape, Shape::Word(_)) && digits.starts_with(|c: char| c.is_ascii_digit()) {
            if !digits.bytes().all(|byte| byte.is_ascii_digit() || b".eE+-".contains(&byte)) {
                return fault(node.at, format!("{} is not a number", quoted(word)));
            }
            let value = budget.decimal(digits, node.at)?;
            return Ok(Term::plain(Sum::number(if digits.len() < word.len() { -value } else { value })));
        }
        match word.to_ascii_lowercase().parse() {
            Ok(truth) => Ok(Term::Bool(Logic::Bool(truth))),
            Err(_) => fault(node.at, format!("{} is not a declared constant", quoted(word))),
        }
    }

    fn application(&mut self, node: &Node<'a>) -> Reading<Term> {
        let (head, arguments) = node.application()?;
        if let Some(Binding::Function(function)) = self.scope.get(head).and_then(|bindings| bindings.last()) {
            return self.call(&function.clone(), arguments, node.at);
        }
        match (head.to_ascii_lowercase().as_str(), arguments) {
            ("let", [lists @ .., body]) if !lists.is_empty() => self.with_lets(lists, body),
            ("exists", [variables, body]) => self.quantified(Quantifier::Exists, variables, body),
            ("forall", [variables, body]) => self.quantified(Quantifier::ForAll, variables, body),
            ("!", [inner, attributes @ ..]) => self.annotated(inner, attributes),
            ("to_real", [inner]) => self.term(inner),
            (operator, _) => self.operator(operator, arguments, node.at),
        }
    }

    /// `lists` are the bindings of a chain of `let`s, which the scanner has joined.
    fn with_lets(&mut self, lists: &[Node<'a>], body: &Node<'a>) -> Reading<Term> {
        let mut names = Vec::new();
        for list in lists {
            let mut values = Vec::new();
            for binding in list.list()? {
                let (name, value) = binding.pair()?;
                let mut term = self.term(value)?;
                if let Term::Real(cases) = &mut term {
                    cases.iter_mut().try_for_each(|(_, sum)| sum.collect(&mut self.expander.budget, value.at))?;
                }
                values.push((name.symbol()?, term));
            }
            for (name, value) in values {
                names.push(name);
                self.bind(name, Binding::Value(value));
            }
        }
        let result = self.term(body);
        names.into_iter().for_each(|name| self.unbind(name));
        result
    }

    /// `:named` makes a name for the term. No other attribute has a meaning here.
    fn annotated(&mut self, inner: &Node<'a>, attributes: &[Node<'a>]) -> Reading<Term> {
        let term = self.term(inner)?;
        for pair in attributes.windows(2).filter(|pair| matches!(pair[0].shape, Shape::Word(":named"))) {
            let copy = term.copy(&mut self.expander.budget, inner.at)?;
            self.add_global(&pair[1], Binding::Value(copy))?;
        }
        Ok(term)
    }

    fn under<T>(&mut self, values: Vec<(&'a str, Term)>, body: impl FnOnce(&mut Self) -> Reading<T>) -> Reading<T> {
        let names: Vec<&str> = values.iter().map(|entry| entry.0).collect();
        values.into_iter().for_each(|(name, value)| self.bind(name, Binding::Value(value)));
        let result = body(self);
        names.into_iter().for_each(|name| self.unbind(name));
        result
    }

    fn quantified(&mut self, quantifier: Quantifier, variables: &Node<'a>, body: &Node<'a>) -> Reading<Term> {
        let (mut symbols, mut values) = (Vec::new(), Vec::new());
        for variable in variables.list()? {
            let (name, sort) = variable.pair()?;
            let (symbol, value) = self.variable(name, self.sort(sort)?)?;
            symbols.push(symbol);
            values.push((name.symbol()?, value));
        }
        let body = self.under(values, |script| script.formula(body))?;
        Ok(Term::Bool(if symbols.is_empty() { body } else { Logic::Quantified(quantifier, symbols, Box::new(body)) }))
    }

    /// Reads the body among the names that stood where the function was defined, not the caller's.
    fn call(&mut self, function: &Function<'a>, arguments: &[Node<'a>], at: usize) -> Reading<Term> {
        if arguments.len() != function.parameters.len() {
            return fault(at, format!("this function takes {} arguments", function.parameters.len()));
        }
        let values =
            function.parameters.iter().zip(arguments).map(|(&name, argument)| Ok((name, self.term(argument)?)));
        let values = values.collect::<Reading<_>>()?;
        self.expander.budget.spend(16.0 * function.visible as f64, at)?;
        // A global is the outermost binding of its name.
        let mut own = HashMap::new();
        for &name in &self.globals[..function.visible] {
            own.extend(self.scope.get_mut(name).map(|bindings| (name, vec![bindings.remove(0)])));
        }
        let callers = std::mem::replace(&mut self.scope, own);
        let result = self.under(values, |script| script.term(&function.body));
        for (name, globals) in std::mem::replace(&mut self.scope, callers) {
            self.scope.entry(name).or_default().splice(..0, globals);
        }
        result
    }
}
