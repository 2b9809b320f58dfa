//! SMT-LIB 2 scripts over the reals (`QF_NRA`, `NRA`, and their linear fragments).
//!
//! Read as one formula, it is the conjunction of the assertions. With `(check-sat)` the declared constants are existentially
//! quantified, so that the answer is `true` for sat; without it they are free. `(get-qe F)` adds `F`, and leaves them free.

mod operators;
mod script;
mod terms;
mod tree;

use std::collections::HashMap;

use premas_algebra::{Quantifier, Rational, Relation};

use self::script::{Binding, Script, Sort, Term};
use self::tree::{Node, Scanner};
use super::document::{Document, Request, Standing, Valued};
use crate::Source;
use crate::error::{Reading, fault, file_fault, quoted};
use crate::expand::{Expander, Helpers, Logic, Sum, Symbol};

const COMMANDS: [&str; 8] = ["echo", "get-", "set-", "declare-", "define-", "assert", "check-sat", "push"];

/// The commands that ask for what is not kept.
const REPORTS: [&str; 7] = [
    "get-info",
    "get-option",
    "get-assignment",
    "get-assertions",
    "get-proof",
    "get-unsat-core",
    "get-unsat-assumptions",
];

pub(crate) fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(|line| line.trim_start_matches(crate::lex::is_blank));
    let Some(first) = lines.find(|line| !line.is_empty() && !line.starts_with(';')) else { return false };
    let rest = &text[first.as_ptr() as usize - text.as_ptr() as usize..];
    let head = rest.strip_prefix('(').unwrap_or_default().trim_start();
    COMMANDS.iter().any(|command| head.get(..command.len()).is_some_and(|start| start.eq_ignore_ascii_case(command)))
}

fn run(source: &Source) -> Reading<Script<'_>> {
    let text = source.text();
    let mut script = Script {
        expander: Expander { helpers: Helpers::Bound, ..Expander::new(text.len()) },
        scope: HashMap::new(),
        taken: HashMap::new(),
        constants: Vec::new(),
        formulas: Vec::new(),
        standing: Standing::default(),
        levels: Vec::new(),
        globals: Vec::new(),
        requests: Vec::new(),
        value: None,
        sorts: HashMap::new(),
        is_asked: false,
        depth: 0,
    };
    let mut scanner = Scanner::new(text);
    while let Some(command) = scanner.next()? {
        if !script.command(&command)? {
            break;
        }
    }
    Ok(script)
}

/// The script as one formula.
pub(super) fn read(source: &Source) -> Reading<(Document, Expander)> {
    run(source)?.into_formula()
}

/// The script with all its requests.
pub(crate) fn read_requests(source: &Source) -> Reading<(Document, Expander)> {
    let script = run(source)?;
    let constants =
        script.constants.iter().map(|(symbol, sort, name)| (*symbol, name.clone(), *sort == Sort::Bool)).collect();
    let (order, Script { formulas, requests, value, expander, .. }) = (script.order(), script);
    Ok((Document { order, formulas, requests, constants, value, ..Document::default() }, expander))
}

impl<'a> Script<'a> {
    /// Carries out a command, and tells whether to go on.
    fn command(&mut self, command: &Node<'a>) -> Reading<bool> {
        let (name, arguments) = command.application()?;
        let mut request = None;
        match (name.to_ascii_lowercase().as_str(), arguments) {
            ("exit", _) => return Ok(false),
            ("set-option", [key, value]) if key.spelling() == ":opt.priority" && value.spelling() != "lex" => {
                return fault(value.at, "several objectives are optimized in their order, which is `lex`");
            }
            ("set-logic" | "set-info" | "set-option", _) => {}
            ("echo", words) => request = Some(Request::Echo(String::from_iter(words.iter().map(Node::spelling)))),
            ("get-model", _) => request = Some(Request::GetModel),
            ("get-objectives", _) => request = Some(Request::GetObjectives),
            // A term that cannot be read spoils no answer to `check-sat`.
            ("get-value", _) => request = Some(self.terms(arguments).map_or(Request::Unsupported, Request::GetValue)),
            (query, _) if REPORTS.contains(&query) => request = Some(Request::Unsupported),
            ("pop" | "reset", _) if self.is_asked => {}
            _ if self.is_asked => return fault(command.at, "one query is answered, and this follows `(get-qe)`"),
            ("get-qe", _) if self.requests.iter().any(|request| matches!(request.0, Request::CheckSat(_))) => {
                return fault(command.at, "`(get-qe)` must be the one query of its script");
            }
            ("get-qe", [formula]) => {
                self.assert(formula)?;
                self.is_asked = true;
            }
            ("define-sort", [name, parameters, sort]) if parameters.list()?.is_empty() => {
                self.sorts.insert(name.symbol()?, self.sort(sort)?);
            }
            ("check-sat" | "check-sat-using", _) => request = Some(Request::CheckSat(self.copy_standing(command.at)?)),
            ("check-sat-assuming", [assumptions]) => {
                let before = self.standing.assertions.len();
                assumptions.list()?.iter().try_for_each(|assumption| self.assert(assumption))?;
                request = Some(Request::CheckSat(self.copy_standing(command.at)?));
                self.standing.assertions.truncate(before);
            }
            ("assert", [formula]) => self.assert(formula)?,
            (sense @ ("minimize" | "maximize"), [term, ..]) => match self.valued(term)? {
                Valued { is_bool: true, .. } => return fault(term.at, "expected a real term, not a formula"),
                term => self.standing.objectives.push((term, sense == "maximize")),
            },
            ("declare-const", [name, sort]) => self.declare(name, sort)?,
            ("declare-fun", [name, parameters, sort]) if parameters.list()?.is_empty() => self.declare(name, sort)?,
            ("declare-fun", [name, _, _]) => return fault(name.at, "an uninterpreted function is not a polynomial"),
            ("define-const", [name, sort, body]) => self.define(name, &[], sort, body)?,
            ("define-fun", [name, parameters, sort, body]) => self.define(name, parameters.list()?, sort, body)?,
            ("push", [] | [_]) => {
                for _ in 0..Self::level_count(arguments)? {
                    let level = (self.copy_standing(command.at)?, self.globals.len());
                    self.levels.push(level);
                }
            }
            ("pop", [] | [_]) => {
                let kept = self.levels.len().checked_sub(Self::level_count(arguments)?);
                let Some(kept) = kept else { return fault(command.at, "this `pop` has no `push`") };
                self.levels.split_off(kept).into_iter().take(1).for_each(|level| self.restore(level));
            }
            ("reset" | "reset-assertions", []) => {
                self.levels.clear();
                self.restore(Default::default());
            }
            _ => return fault(command.at, format!("the command {} is not read in this form", quoted(name))),
        }
        self.requests.extend(request.map(|request| (request, command.at)));
        Ok(true)
    }

    fn copy_standing(&mut self, at: usize) -> Reading<Standing> {
        let Standing { constants, assertions, objectives } = &self.standing;
        let texts: usize = objectives.iter().map(|objective| 64 + objective.0.text.len()).sum();
        self.expander.budget.spend((128 + 8 * (constants.len() + assertions.len()) + texts) as f64, at)?;
        Ok(self.standing.clone())
    }

    fn assert(&mut self, formula: &Node<'a>) -> Reading<()> {
        let formula = self.formula(formula)?;
        self.standing.assertions.push(self.formulas.len());
        self.formulas.push(formula);
        Ok(())
    }

    fn terms(&mut self, arguments: &[Node<'a>]) -> Reading<Vec<Valued>> {
        let [list] = arguments else { return file_fault("expected a list of terms") };
        list.list()?.iter().map(|term| self.valued(term)).collect()
    }

    fn valued(&mut self, node: &Node<'a>) -> Reading<Valued> {
        let (term, at) = (self.term(node)?, node.at);
        let symbol = match self.value {
            Some(symbol) => symbol,
            None => *self.value.insert(self.expander.symbols.add_variable(crate::expand::TERM_VALUE.into(), at)?),
        };
        let is_bool = matches!(term, Term::Bool(_));
        let term = match term {
            Term::Bool(holds) => {
                let fails = holds.copy(&mut self.expander.budget, at)?.negated();
                Term::Real(vec![(vec![holds], Sum::number(Rational::one())), (vec![fails], Sum::default())])
            }
            real => real,
        };
        let formula = self.compare(Term::plain(Sum::symbol(symbol)), term, Relation::Equal, at)?;
        self.formulas.push(formula);
        Ok(Valued { text: node.spelling(), formula: self.formulas.len() - 1, is_bool })
    }

    fn level_count(arguments: &[Node]) -> Reading<usize> {
        let Some(count) = arguments.first() else { return Ok(1) };
        count.symbol()?.parse::<u8>().map(usize::from).or_else(|_| fault(count.at, "expected a small number"))
    }

    fn restore(&mut self, (standing, globals): (Standing, usize)) {
        self.standing = standing;
        for name in self.globals.split_off(globals) {
            self.unbind(name);
        }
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
        self.standing.constants.push(self.constants.len());
        self.constants.push((symbol, sort, name.spelling()));
        self.add_global(name, Binding::Value(value))
    }

    fn define(&mut self, name: &Node<'a>, parameters: &[Node<'a>], sort: &Node<'a>, body: &Node<'a>) -> Reading<()> {
        self.sort(sort)?;
        let binding =
            if parameters.is_empty() { Binding::Value(self.term(body)?) } else { self.function(parameters, body)? };
        self.add_global(name, binding)
    }

    /// The constants, then the bound variables, and last the variable of terms' values.
    fn order(&self) -> Vec<Symbol> {
        let constants: Vec<Symbol> = self.constants.iter().map(|constant| constant.0).collect();
        let all = self.expander.symbols.variables().map(|variable| variable.0);
        let bound = all.filter(|symbol| constants.binary_search(symbol).is_err() && Some(*symbol) != self.value);
        constants.iter().copied().chain(bound).chain(self.value).collect()
    }

    fn into_formula(self) -> Reading<(Document, Expander)> {
        let mut checks = self.requests.iter().filter_map(|(request, at)| {
            if let Request::CheckSat(standing) = request { Some((standing, *at)) } else { None }
        });
        let (check, second) = (checks.next(), checks.next());
        if let Some((_, at)) = second.or(check.filter(|check| self.is_asked || !check.0.objectives.is_empty())) {
            return fault(
                at,
                "a script with several queries or an objective is no single formula: `premas qe` runs it",
            );
        }
        let (standing, is_checked, order) =
            (check.map_or(&self.standing, |check| check.0), check.is_some(), self.order());
        if !standing.objectives.is_empty() {
            return file_fault("this SMT-LIB file has an objective and no (check-sat)");
        } else if standing.assertions.is_empty() && !is_checked {
            return file_fault("this SMT-LIB file has no assertion");
        }
        let asserted =
            self.formulas.into_iter().enumerate().filter(|(place, _)| standing.assertions.binary_search(place).is_ok());
        let mut formula = Logic::all(asserted.map(|(_, formula)| formula).collect());
        if !is_checked {
            let booleans: Vec<Symbol> = self.constants.iter().filter(|c| c.1 == Sort::Bool).map(|c| c.0).collect();
            if let Some(symbol) = formula.free_symbol(&|symbol| booleans.binary_search(&symbol).is_ok()) {
                return fault(
                    self.expander.symbols.first_seen(symbol),
                    "a Bool constant cannot stay free: bind it, or add (check-sat)",
                );
            }
        } else if !self.constants.is_empty() {
            formula = Logic::Quantified(Quantifier::Exists, order[..self.constants.len()].to_vec(), Box::new(formula));
        }
        Ok((Document { order, formulas: vec![formula], ..Document::default() }, self.expander))
    }
}
