//! Connectives, quantifiers and relations.

use premas_algebra::{Quantifier, Relation};

use super::{Parser, Role};
use crate::error::{Reading, fault};
use crate::expand::{Logic, Value};
use crate::lex::{Dialect, Kind};

type Rule<'a> = fn(&mut Parser<'a>) -> Reading<Value>;

impl<'a> Parser<'a> {
    /// An expression or a formula.
    pub fn value(&mut self) -> Reading<Value> {
        let start = self.token.start;
        let left = self.implication()?;
        if !self.eat(Kind::Iff)? {
            return Ok(left);
        }
        let left = left.into_logic(start)?;
        Ok(Value::Logic(left.iff(self.nested(Self::formula)?)))
    }

    pub fn formula(&mut self) -> Reading<Logic> {
        self.operand(Self::value)
    }

    fn operand(&mut self, rule: Rule<'a>) -> Reading<Logic> {
        let start = self.token.start;
        rule(self)?.into_logic(start)
    }

    /// `a implies b implies c` is `a implies (b implies c)`.
    fn implication(&mut self) -> Reading<Value> {
        let start = self.token.start;
        let left = self.disjunction()?;
        if !matches!(self.token.kind, Kind::Implies | Kind::ImpliedBy) {
            return Ok(left);
        }
        let arrow = self.advance()?;
        if self.spelling(arrow) == "=>" && matches!(left, Value::Sum(_)) {
            return fault(arrow.start, "`=>` means `implies`: write `>=` for at least");
        }
        let left = left.into_logic(start)?;
        let right = self.nested(|parser| parser.operand(Self::implication))?;
        Ok(Value::Logic(if arrow.kind == Kind::Implies { left.implies(right) } else { right.implies(left) }))
    }

    fn disjunction(&mut self) -> Reading<Value> {
        self.joined(Kind::Or, Self::conjunction, Logic::Or)
    }

    fn conjunction(&mut self) -> Reading<Value> {
        self.joined(Kind::And, Self::negation, Logic::And)
    }

    fn joined(&mut self, connective: Kind, rule: Rule<'a>, join: fn(Vec<Logic>) -> Logic) -> Reading<Value> {
        let start = self.token.start;
        let first = rule(self)?;
        if self.token.kind != connective {
            return Ok(first);
        }
        let mut parts = vec![first.into_logic(start)?];
        while self.eat(connective)? {
            parts.push(self.operand(rule)?);
        }
        Ok(Value::Logic(join(parts)))
    }

    fn negation(&mut self) -> Reading<Value> {
        match self.token.kind {
            Kind::Not => {
                self.advance()?;
                Ok(Value::Logic(self.nested(|parser| parser.operand(Self::negation))?.negated()))
            }
            Kind::Exists => self.nested(|parser| parser.quantified(Quantifier::Exists)),
            Kind::ForAll => self.nested(|parser| parser.quantified(Quantifier::ForAll)),
            _ => self.relations(),
        }
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Reading<Value> {
        self.advance()?;
        let mut symbols = Vec::new();
        loop {
            let name = self.expect(Kind::Name, "a variable")?;
            let symbol = self.declare(name, Role::Bound)?;
            if !symbols.contains(&symbol) {
                symbols.push(symbol);
            }
            if !self.eat(Kind::Comma)? && self.token.kind != Kind::Name {
                break;
            }
        }
        if !matches!(self.token.kind, Kind::Exists | Kind::ForAll) && !self.eat(Kind::Dot)? {
            self.expect(Kind::Colon, "`:` after the quantifier's variables")?;
        }
        Ok(Value::Logic(Logic::Quantified(quantifier, symbols, Box::new(self.formula()?))))
    }

    /// Matrices are compared entry by entry, and differ if any entry does.
    pub(super) fn compared(&mut self, left: Value, relation: Relation, right: Value, at: usize) -> Reading<Logic> {
        let difference = match (left, right.map(at, |sum| sum.negated(&mut self.expander.budget, at))?) {
            (Value::Sum(mut left), Value::Sum(right)) => {
                left.add(right);
                return self.expander.atom(left, relation, at);
            }
            (left, right) => self.matrix_sum(left.into_matrix(at)?, right.into_matrix(at)?, at)?,
        };
        let atoms =
            difference.entries.into_iter().map(|sum| self.expander.atom(sum, relation, at)).collect::<Reading<_>>()?;
        Ok(if relation == Relation::NotEqual { Logic::any(atoms) } else { Logic::all(atoms) })
    }

    /// `a < b <= c` is `a < b and b <= c`.
    fn relations(&mut self) -> Reading<Value> {
        let start = self.token.start;
        let first = self.sum()?;
        if !matches!(self.token.kind, Kind::Compare(_)) {
            return Ok(first);
        }
        let mut left = first;
        let mut atoms = Vec::new();
        let mut has_inequation = false;
        while let Kind::Compare(relation) = self.token.kind {
            let at = self.advance()?.start;
            has_inequation |= relation == Relation::NotEqual;
            if has_inequation && !atoms.is_empty() && self.dialect == Dialect::Poly {
                return fault(at, "a chain with `!=` is ambiguous: join its parts with `and`");
            }
            if self.starts_indexed_root() && atoms.is_empty() {
                return self.indexed_root(left.into_sum(start)?, relation, start).map(Value::Logic);
            }
            let right_at = self.token.start;
            let right = self.sum()?;
            if let Some((_, at)) =
                [(&left, start), (&right, right_at)].into_iter().find(|side| matches!(side.0, Value::Logic(_)))
            {
                return fault(at, "expected an expression, not a relation or a formula");
            }
            let goes_on = matches!(self.token.kind, Kind::Compare(_));
            let next =
                if goes_on { right.copy(&mut self.expander.budget, at)? } else { Value::Sum(Default::default()) };
            atoms.push(self.compared(std::mem::replace(&mut left, next), relation, right, at)?);
        }
        Ok(Value::Logic(Logic::all(atoms)))
    }
}
