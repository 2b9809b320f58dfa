//! The functions that a file defines with `let`.

use premas_algebra::Relation;

use super::Parser;
use super::names::{Macro, Meaning};
use crate::error::{Reading, fault, quoted};
use crate::expand::Value;
use crate::lex::{Kind, Token};

/// What one byte of a function's body costs at each call, in the budget's bytes.
const BODY_BYTE: f64 = 32.0;

impl<'a> Parser<'a> {
    /// `(a, b) = BODY`, after the function's name. The body ends with the statement, or at a comma outside brackets.
    pub fn define_macro(&mut self, name: Token) -> Reading<()> {
        let (open, mut parameters) = (self.advance()?, Vec::new());
        while parameters.is_empty() || self.eat(Kind::Comma)? {
            let parameter = self.expect(Kind::Name, "a name")?;
            if parameters.contains(&self.spelling(parameter)) {
                return fault(parameter.start, "this argument is named twice");
            }
            self.expander.budget.spend(parameters.len() as f64, parameter.start)?;
            parameters.push(self.spelling(parameter));
        }
        self.close(open)?;
        if !self.eat(Kind::Assign)? {
            self.expect(Kind::Compare(Relation::Equal), "`=`")?;
        }
        let (start, mut depth) = (self.token.start, 0);
        while self.token.kind != Kind::End
            && (depth > 0 || !self.token.kind.ends_statement() && self.token.kind != Kind::Comma)
        {
            match self.advance()?.kind {
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth -= 1,
                _ => {}
            }
        }
        self.give_meaning(
            name,
            Meaning::Macro(Macro { parameters, body: start..self.token.start, is_being_called: false }),
        )
    }

    pub(super) fn call_macro(&mut self, index: usize, name: Token) -> Reading<Value> {
        let spelling = quoted(self.spelling(name));
        if !matches!(self.token.kind, Kind::Open(_)) {
            return self.unexpected(&format!("`(` after {spelling}"));
        }
        let arguments = self.nested(|parser| parser.argument_list(false))?;
        let Macro { parameters, body, is_being_called } = self.mark_called(index, true);
        if is_being_called {
            return fault(name.start, format!("{spelling} calls itself"));
        } else if parameters.len() != arguments.len() {
            return fault(
                name.start,
                format!("{spelling} takes {} argument(s), and has {}", parameters.len(), arguments.len()),
            );
        }
        self.expander.budget.spend(BODY_BYTE * (body.len() + 16) as f64 * parameters.len() as f64, name.start)?;
        let outer = std::mem::replace(&mut self.arguments, parameters.into_iter().zip(arguments).collect());
        let place = (self.lexer, self.token, self.previous, self.earlier);
        self.restart(self.text, body.start)?;
        let value = self.nested(|parser| parser.in_row(false, Self::sum))?;
        if self.token.start != body.end {
            return self.unexpected("an operator or the statement's end");
        }
        ((self.lexer, self.token, self.previous, self.earlier), self.arguments) = (place, outer);
        self.mark_called(index, false);
        Ok(value)
    }

    /// Gives the function as it was.
    fn mark_called(&mut self, index: usize, is_being_called: bool) -> Macro<'a> {
        let Meaning::Macro(function) = &mut self.names.entries[index].meaning else {
            unreachable!("the entry is a function")
        };
        let before = function.clone();
        function.is_being_called = is_being_called;
        before
    }
}
