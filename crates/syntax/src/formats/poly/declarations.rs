//! `vars`, `params`, `state`, `control` and `let`, and the order of the variables.

use std::collections::HashSet;

use premas_algebra::Relation;

use super::{Reader, Wanted, constant};
use crate::error::{Reading, fault, file_fault, quoted};
use crate::expand::{Sum, Symbol};
use crate::lex::{Kind, Token, canonical_name};
use crate::parse::Role;

impl<'a> Reader<'a> {
    pub(super) fn take_given(&mut self, constants: &'a [(String, String)]) -> Reading<()> {
        for (name, text) in constants {
            let value = constant(&mut self.parser, text.trim()).or_else(|fault| {
                file_fault(format!("the value {} of {} cannot be used: {}", quoted(text), quoted(name), fault.cause))
            })?;
            self.given.push((canonical_name(name.trim()).into(), value));
        }
        self.parser.forget_places();
        Ok(())
    }

    fn given_for(&mut self, name: Token) -> Option<Sum> {
        let name = canonical_name(self.parser.spelling(name));
        let index = self.given.iter().position(|(given, _)| *given == name)?;
        Some(self.given.remove(index).1)
    }

    /// Names between `<`, commas or spaces, lowest first, perhaps after `=` and in brackets.
    pub(super) fn declaration(&mut self, role: Role) -> Reading<()> {
        use Wanted::*;
        let is_dp = matches!(role, Role::State | Role::Control);
        self.keyword(if is_dp { &[Dp] } else { &[Optimization, System, Theorem, Formula] })?;
        self.has_vars |= role == Role::Variable;
        if matches!(self.parser.token.kind, Kind::Colon | Kind::Assign | Kind::Compare(Relation::Equal)) {
            self.parser.advance()?;
        }
        let open = matches!(self.parser.token.kind, Kind::Open(_)).then(|| self.parser.advance()).transpose()?;
        loop {
            let name = self.parser.expect(Kind::Name, "a name")?;
            match (role == Role::Parameter).then(|| self.given_for(name)).flatten() {
                Some(value) => self.parser.define(name, value)?,
                None => drop(self.parser.declare(name, role)?),
            }
            match self.parser.token.kind {
                Kind::Comma => {
                    self.parser.advance()?;
                    self.skip_newlines()?;
                }
                Kind::Compare(Relation::Less) => drop(self.parser.advance()?),
                Kind::Compare(Relation::Greater) => {
                    return fault(self.parser.token.start, "variables are listed lowest first, with `<` or commas");
                }
                Kind::Name => {}
                _ => return open.map_or(Ok(()), |open| self.parser.close(open)),
            }
        }
    }

    pub(super) fn skip_newlines(&mut self) -> Reading<()> {
        while self.parser.eat(Kind::Newline)? {}
        Ok(())
    }

    /// `NAME = EXPRESSION` after `let`, or `NAME := EXPRESSION`; several may stand between commas.
    pub(super) fn definition(&mut self) -> Reading<()> {
        loop {
            let name = self.parser.expect(Kind::Name, "a name")?;
            if !self.parser.eat(Kind::Assign)? {
                self.parser.expect(Kind::Compare(Relation::Equal), "`=`")?;
            }
            let value = self.parser.expression()?;
            let value = self.given_for(name).unwrap_or(value);
            self.parser.define(name, value)?;
            self.parser.refuse_decimal_comma()?;
            if !self.parser.eat(Kind::Comma)? {
                return Ok(());
            }
            self.skip_newlines()?;
        }
    }

    fn name(&self, symbol: Symbol) -> &str {
        self.parser.expander.symbols.name(symbol).unwrap_or_default()
    }

    fn refuse<T>(&self, symbol: Symbol, cause: &str) -> Reading<T> {
        fault(self.parser.expander.symbols.first_seen(symbol), format!("{} {cause}", quoted(self.name(symbol))))
    }

    pub(super) fn check_declarations(&self) -> Reading<()> {
        if let Some((name, _)) = self.given.first() {
            return file_fault(format!(
                "a value is given for {}, and no `let` or `params` has that name",
                quoted(name)
            ));
        }
        let symbols = &self.parser.expander.symbols;
        if let Some((name, at)) = self.parser.names.idle_definition(|value| symbols.variable_in(value).is_some()) {
            return fault(
                at,
                format!("{} is defined and never used: an equation is written with no name", quoted(name)),
            );
        }
        let is_system = matches!(self.wanted, Wanted::System | Wanted::Theorem);
        let has_value = matches!(self.wanted, Wanted::Optimization | Wanted::Dp);
        for (symbol, role, _) in self.parser.names.variables() {
            match self.name(symbol) {
                "value" if has_value => {
                    return self.refuse(symbol, "names the optimum in the answer: choose another name");
                }
                "I" if is_system && role == Role::Undeclared => {
                    return self.refuse(
                        symbol,
                        "may be the imaginary unit, and coefficients are real: declare it with `vars`",
                    );
                }
                "nan" | "NaN" | "inf" | "Inf" | "infinity" | "Infinity" | "oo" if role == Role::Undeclared => {
                    return self.refuse(symbol, "is not a finite number: if it is a variable, declare it with `vars`");
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn order_variables(&mut self) -> Reading<()> {
        let with_role = |role| self.parser.names.with_role(role);
        let (states, controls) = (with_role(Role::State), with_role(Role::Control));
        let parameters = with_role(Role::Parameter);
        (self.document.parameters, self.document.states) = (parameters.len(), states.len());
        self.document.controls = controls.len();
        let mut order = [parameters, with_role(Role::Variable), states.clone(), controls].concat();
        for state in states {
            let next = format!("{}'", self.name(state));
            let found = self.parser.expander.symbols.variables().find(|&(_, name)| name == next);
            order.push(match found {
                Some((symbol, _)) if order.contains(&symbol) => return self.refuse(symbol, "is a next state"),
                Some((symbol, _)) => symbol,
                None => self.parser.expander.symbols.add_variable(next, 0)?,
            });
        }
        let declared: HashSet<Symbol> = order.iter().copied().collect();
        if self.has_vars || self.wanted == Wanted::Dp {
            let symbols = &self.parser.expander.symbols;
            let is_stray = |symbol| symbols.name(symbol).is_some() && !declared.contains(&symbol);
            let stray = self.document.sums().flat_map(Sum::symbols).find(|&symbol| is_stray(symbol));
            if let Some(stray) = stray.or_else(|| self.document.logic().find_map(|logic| logic.free_symbol(&is_stray)))
            {
                let cause = match self.wanted {
                    Wanted::Dp => "is not a `state`, a next state or a `control`",
                    _ => "is not declared: add it to `vars` or `params`, or define it with `let`",
                };
                return self.refuse(stray, cause);
            }
        }
        order.extend(self.parser.names.variables().map(|entry| entry.0).filter(|symbol| !declared.contains(symbol)));
        self.document.order = order;
        Ok(())
    }
}
