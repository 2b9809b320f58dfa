//! SMT-LIB 2 scripts over the reals (`QF_NRA`, `NRA`, and their linear fragments).
//!
//! The formula is the conjunction of the assertions. With `(check-sat)` the declared constants are existentially
//! quantified, so that the answer is `true` for sat; without it they are free. `(get-qe F)` adds `F`, and leaves them free.

mod operators;
mod script;
mod terms;
mod tree;

use std::collections::HashMap;

use premas_algebra::Quantifier;

use self::script::{Binding, Script, Sort};
use self::tree::{Node, Scanner};
use super::Document;
use crate::Source;
use crate::error::{Reading, fault, file_fault, quoted};
use crate::expand::{Expander, Logic, Symbol};

const COMMANDS: [&str; 8] = ["echo", "get-", "set-", "declare-", "define-", "assert", "check-sat", "push"];

/// The commands that only ask about an answer.
const REPORTS: [&str; 10] = [
    "get-model",
    "get-value",
    "get-info",
    "get-option",
    "get-assignment",
    "get-assertions",
    "get-proof",
    "get-unsat-core",
    "get-unsat-assumptions",
    "get-objectives",
];

pub(super) fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(|line| line.trim_start_matches(crate::lex::is_blank));
    let Some(first) = lines.find(|line| !line.is_empty() && !line.starts_with(';')) else { return false };
    let rest = &text[first.as_ptr() as usize - text.as_ptr() as usize..];
    let head = rest.strip_prefix('(').unwrap_or_default().trim_start();
    COMMANDS.iter().any(|command| head.get(..command.len()).is_some_and(|start| start.eq_ignore_ascii_case(command)))
}

pub(super) fn read(source: &Source) -> Reading<(Document, Expander)> {
    let text = source.text();
    let mut script = Script {
        expander: Expander::new(text.len()),
        scope: HashMap::new(),
        taken: HashMap::new(),
        constants: Vec::new(),
        assertions: Vec::new(),
        levels: Vec::new(),
        globals: Vec::new(),
        sorts: HashMap::new(),
        is_checked: false,
        is_asked: false,
        depth: 0,
    };
    let mut scanner = Scanner::new(text);
    while let Some(command) = scanner.next()? {
        if !script.command(&command)? {
            break;
        }
    }
    script.finish()
}

impl<'a> Script<'a> {
    /// Carries out a command, and tells whether to go on.
    fn command(&mut self, command: &Node<'a>) -> Reading<bool> {
        let (name, arguments) = command.application()?;
        match (name.to_ascii_lowercase().as_str(), arguments) {
            ("exit", _) => return Ok(false),
            ("set-logic" | "set-info" | "set-option" | "echo", _) => {}
            (query, _) if REPORTS.contains(&query) => {}
            ("pop" | "reset", _) if self.is_asked => {}
            _ if self.is_asked => {
                return fault(command.at, "one query is answered, and this follows `(check-sat)` or `(get-qe)`");
            }
            ("get-qe", [formula]) => {
                self.assert(formula)?;
                self.is_asked = true;
            }
            ("define-sort", [name, parameters, sort]) if parameters.list()?.is_empty() => {
                self.sorts.insert(name.symbol()?, self.sort(sort)?);
            }
            ("check-sat" | "check-sat-using", _) => self.is_checked = true,
            ("check-sat-assuming", [assumptions]) => {
                assumptions.list()?.iter().try_for_each(|assumption| self.assert(assumption))?;
                self.is_checked = true;
            }
            ("assert", [formula]) => self.assert(formula)?,
            ("declare-const", [name, sort]) => self.declare(name, sort)?,
            ("declare-fun", [name, parameters, sort]) if parameters.list()?.is_empty() => self.declare(name, sort)?,
            ("declare-fun", [name, _, _]) => return fault(name.at, "an uninterpreted function is not a polynomial"),
            ("define-const", [name, sort, body]) => self.define(name, &[], sort, body)?,
            ("define-fun", [name, parameters, sort, body]) => self.define(name, parameters.list()?, sort, body)?,
            ("push", [] | [_]) => {
                let level = (self.assertions.len(), self.globals.len());
                self.levels.extend(std::iter::repeat_n(level, Self::level_count(arguments)?));
            }
            ("pop", [] | [_]) => (0..Self::level_count(arguments)?).try_for_each(|_| self.pop(command.at))?,
            _ => return fault(command.at, format!("the command {} is not read in this form", quoted(name))),
        }
        self.is_asked |= self.is_checked;
        Ok(true)
    }

    fn assert(&mut self, formula: &Node<'a>) -> Reading<()> {
        let formula = self.formula(formula)?;
        self.assertions.push(formula);
        Ok(())
    }

    fn level_count(arguments: &[Node]) -> Reading<usize> {
        let Some(count) = arguments.first() else { return Ok(1) };
        count.symbol()?.parse::<u8>().map(usize::from).or_else(|_| fault(count.at, "expected a small number"))
    }

    fn pop(&mut self, at: usize) -> Reading<()> {
        let Some((assertions, globals)) = self.levels.pop() else { return fault(at, "this `pop` has no `push`") };
        self.assertions.truncate(assertions);
        for name in self.globals.split_off(globals) {
            self.unbind(name);
        }
        Ok(())
    }

    fn add_global(&mut self, name: &Node<'a>, binding: Binding<'a>) -> Reading<()> {
        let spelling = name.symbol()?;
        if self.scope.get(spelling).is_some_and(|bindings| !bindings.is_empty()) {
            return fault(name.at, format!("{} is declared twice", quoted(spelling)));
        }
        self.globals.push(spelling);
        self.bind(spelling, binding);
        Ok(())
    }

    fn declare(&mut self, name: &Node<'a>, sort: &Node<'a>) -> Reading<()> {
        let sort = self.sort(sort)?;
        let (symbol, value) = self.variable(name, sort)?;
        self.constants.push((symbol, sort));
        self.add_global(name, Binding::Value(value))
    }

    fn define(&mut self, name: &Node<'a>, parameters: &[Node<'a>], sort: &Node<'a>, body: &Node<'a>) -> Reading<()> {
        self.sort(sort)?;
        let binding =
            if parameters.is_empty() { Binding::Value(self.term(body)?) } else { self.function(parameters, body)? };
        self.add_global(name, binding)
    }

    fn finish(self) -> Reading<(Document, Expander)> {
        if self.assertions.is_empty() && !self.is_checked {
            return file_fault("this SMT-LIB file has no assertion");
        }
        let symbols = &self.expander.symbols;
        let mut formula = Logic::all(self.assertions);
        let mut order: Vec<Symbol> = self.constants.iter().map(|constant| constant.0).collect();
        if !self.is_checked {
            let booleans: Vec<Symbol> = self.constants.iter().filter(|c| c.1 == Sort::Bool).map(|c| c.0).collect();
            if let Some(symbol) = formula.free_symbol(&|symbol| booleans.binary_search(&symbol).is_ok()) {
                return fault(
                    symbols.first_seen(symbol),
                    "a Bool constant cannot stay free: bind it, or add (check-sat)",
                );
            }
        } else if !order.is_empty() {
            formula = Logic::Quantified(Quantifier::Exists, order.clone(), Box::new(formula));
        }
        let bound: Vec<Symbol> = symbols.variables().map(|v| v.0).filter(|s| order.binary_search(s).is_err()).collect();
        order.extend(bound);
        Ok((Document { order, formulas: vec![formula], ..Document::default() }, self.expander))
    }
}
