//! Sums, products, powers and their operands.

use premas_algebra::{Integer, Rational};

use super::{Parser, Value};
use crate::error::{Reading, fault, quoted};
use crate::expand::{Function, Logic, Sum};
use crate::lex::{Dialect, Kind, Token, fold, superscript};
use crate::limits::DEGREE;

impl Parser<'_> {
    pub fn expression(&mut self) -> Reading<Sum> {
        let start = self.token.start;
        self.sum()?.into_sum(start)
    }

    pub(super) fn sum(&mut self) -> Reading<Value> {
        let start = self.token.start;
        let first = self.product()?;
        if !matches!(self.token.kind, Kind::Plus | Kind::Minus) {
            return Ok(first);
        }
        let mut total = first.into_sum(start)?;
        while matches!(self.token.kind, Kind::Plus | Kind::Minus) {
            let sign = self.advance()?;
            if sign.kind == Kind::Plus && self.token.kind == Kind::Minus && self.token.glued {
                self.refuse_plus_minus(sign)?;
            }
            let start = self.token.start;
            let term = self.product()?.into_sum(start)?;
            total.add(if sign.kind == Kind::Plus { term } else { term.negated(&mut self.expander.budget, start)? });
        }
        Ok(Value::Sum(total))
    }

    fn product(&mut self) -> Reading<Value> {
        let start = self.token.start;
        let first = self.signed()?;
        let Value::Sum(first) = first else { return Ok(first) };
        let mut total = self.with_radius(first, start, true)?;
        let (mut has_divided, mut held) = (false, Vec::new());
        loop {
            let operator = self.token;
            match operator.kind {
                Kind::Times | Kind::Over => drop(self.advance()?),
                Kind::Name if self.dialect == Dialect::Poly && self.is_word("subject") => break,
                Kind::Name | Kind::Open(_) | Kind::Root | Kind::Number => self.allow_juxtaposition()?,
                _ => break,
            }
            let at = self.token.start;
            let factor = self.signed()?.into_sum(at)?;
            let is_implicit = !matches!(operator.kind, Kind::Times | Kind::Over);
            let is_constant = |sum| self.expander.symbols.variable_in(sum).is_none();
            // Mathematica and QEPCAD print `1/2 x`, which has only one reading that is a polynomial.
            if is_implicit && has_divided && self.dialect != Dialect::Qepcad && (operator.glued || is_constant(&factor))
            {
                return fault(at, "it is unclear whether this multiplies or divides: write `*`, or brackets");
            }
            has_divided = operator.kind == Kind::Over;
            total = if self.token.kind == Kind::PlusMinus {
                self.product_with_radius(total, operator, factor, start)?
            } else if has_divided {
                self.expander.quotient(total, factor, at)?
            } else {
                total.times_holding(factor, &mut held, &mut self.expander.budget, operator.start)?
            };
        }
        let budget = &mut self.expander.budget;
        held.into_iter().try_rfold(total, |total, factor| total.times(factor, budget, start)).map(Value::Sum)
    }

    /// Decides whether the current token may multiply the previous one with no `*` between them.
    fn allow_juxtaposition(&mut self) -> Reading<()> {
        let (before, token) = (self.previous, self.token);
        let (left, right) = (self.spelling(before), self.spelling(token));
        let missing = || format!("an operator is missing between {} and {}", quoted(left), quoted(right));
        let cause = match (before.kind, token.kind) {
            (_, Kind::Number) if self.dialect == Dialect::Qepcad && before.kind != Kind::Number => return Ok(()),
            (_, Kind::Name | Kind::Open(b'(')) if self.dialect == Dialect::Qepcad => return Ok(()),
            _ if self.dialect != Dialect::Poly => missing(),
            _ if self.text[before.end..token.start].contains('\n') => {
                format!("{}: a comma or a closing bracket may be missing on the line above", missing())
            }
            (Kind::Name, Kind::Name | Kind::Number) if !self.may_be_factor(before) || !self.may_be_factor(token) => {
                format!(
                    "{} looks like words: a title needs `#`, and a product needs `*`",
                    quoted(&format!("{left} {right}"))
                )
            }
            (Kind::Name, Kind::Open(_)) if token.glued || !self.may_be_factor(before) => format!(
                "{} is not a function (there are sqrt, sin and cos): write `*` for a product, or x[1] for an index",
                quoted(left)
            ),
            (_, Kind::Number | Kind::Open(b'[' | b'{')) => missing(),
            (Kind::Number, Kind::Name) if token.glued => match self.number_suffix(left, token) {
                Some(kind) => format!("{} looks like {kind}: a product needs `*`", quoted(&[left, right].concat())),
                None => String::new(),
            },
            (_, Kind::Name) if !token.glued && !self.may_be_factor(token) && before.kind == Kind::Number => {
                format!("{} looks like a word or a unit: a comment needs `#`, and a product needs `*`", quoted(right))
            }
            _ => String::new(),
        };
        self.names.has_implicit_product = true;
        if cause.is_empty() { Ok(()) } else { fault(token.start, cause) }
    }

    /// What else than a product a number may be that runs into a name.
    fn number_suffix(&self, number: &str, name: Token) -> Option<&'static str> {
        if self.is_declared(name) {
            return None;
        }
        let digit_next = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let signed_digit_next = self.text[name.end..].strip_prefix(['+', '-']).is_some_and(digit_next);
        match self.spelling(name).split_at_checked(1)? {
            ("_", _) => Some("a number with its digits in groups"),
            ("x" | "X" | "b" | "o", rest) if number == "0" && !rest.is_empty() => Some("a number in another base"),
            ("i" | "j", "") => Some("an imaginary number, and coefficients are real"),
            ("d" | "D", rest) if number.contains('.') && (digit_next(rest) || rest.is_empty() && signed_digit_next) => {
                Some("a Fortran number, whose exponent is written with `e` here")
            }
            ("e" | "E", "") if number.contains('.') => Some("a number with its exponent cut off"),
            _ => None,
        }
    }

    /// A factor with any signs. `-x^2` is `-(x^2)`.
    pub(super) fn signed(&mut self) -> Reading<Value> {
        if !matches!(self.token.kind, Kind::Plus | Kind::Minus) {
            return self.power();
        }
        let sign = self.advance()?;
        let at = self.token.start;
        let operand = self.nested(Self::signed)?.into_sum(at)?;
        Ok(Value::Sum(if sign.kind == Kind::Plus {
            operand
        } else {
            operand.negated(&mut self.expander.budget, at)?
        }))
    }

    fn power(&mut self) -> Reading<Value> {
        let start = self.token.start;
        let base = self.primary()?;
        if !matches!(self.token.kind, Kind::Power | Kind::Superscript) {
            return Ok(base);
        }
        let base = base.into_sum(start)?;
        let operator = self.advance()?;
        let (at, exponent) = if operator.kind == Kind::Superscript {
            let digits: String = self.spelling(operator).chars().filter_map(superscript).collect();
            self.names.has_superscript = true;
            let Some(exponent) = Integer::parse(&digits) else { return fault(operator.start, "expected an exponent") };
            (operator.start, exponent.into())
        } else {
            (self.token.start, self.exponent()?)
        };
        if matches!(self.token.kind, Kind::Power | Kind::Superscript) {
            return fault(self.token.start, "a power of a power is ambiguous: write brackets");
        }
        self.raised(base, &exponent, at).map(Value::Sum)
    }

    fn exponent(&mut self) -> Reading<Rational> {
        let at = self.token.start;
        if self.token.kind == Kind::Number {
            let number = self.advance()?;
            return self.expander.budget.decimal(self.spelling(number), at);
        }
        let negative = self.eat(Kind::Minus)?;
        if !negative {
            self.eat(Kind::Plus)?;
        }
        let exponent = self.exactly(Self::primary)?.into_sum(at)?;
        let exponent = self.exact(exponent, at, "an exponent")?;
        Ok(if negative { -exponent } else { exponent })
    }

    /// The value of a sum that must be a rational number.
    pub fn exact(&mut self, mut sum: Sum, at: usize, what: &str) -> Reading<Rational> {
        sum.collect(&mut self.expander.budget, at)?;
        sum.as_number().map_or_else(|| fault(at, format!("{what} must be an exact number")), Ok)
    }

    fn raised(&mut self, mut base: Sum, exponent: &Rational, at: usize) -> Reading<Sum> {
        let whole = exponent.numerator().to_i64().map(i64::unsigned_abs).filter(|&size| size <= DEGREE.into());
        if !exponent.is_integer() || exponent.sign() < 0 {
            if self.expander.symbols.variable_in(&base).is_some() {
                return fault(at, "a variable's exponent must be a whole number, 0 or more");
            }
            if *exponent.denominator() == Integer::from(2) {
                base = self.expander.apply(Function::Sqrt, base, at)?;
            } else if !exponent.is_integer() {
                return fault(at, "a constant's exponent must be a whole number or a half");
            }
            if exponent.sign() < 0 {
                base = self.expander.apply(Function::Inverse, base, at)?;
            }
        }
        let Some(whole) = whole else { return fault(at, format!("the exponent is above the limit of {DEGREE}")) };
        base.power(whole as u32, &mut self.expander.budget, at)
    }

    fn primary(&mut self) -> Reading<Value> {
        let token = self.token;
        match token.kind {
            Kind::Number => self.number().map(Value::Sum),
            Kind::Name => self.named().map(Value::Sum),
            Kind::Truth(truth) => self.advance().map(|_| Value::Logic(Logic::Bool(truth))),
            Kind::Open(_) => self.nested(Self::bracket),
            Kind::Root => {
                self.advance()?;
                let radicand = self.nested(Self::primary)?.into_sum(token.end)?;
                self.expander.apply(Function::Sqrt, radicand, token.start).map(Value::Sum)
            }
            Kind::Times | Kind::Over | Kind::Power | Kind::And | Kind::Or | Kind::Implies | Kind::Compare(_)
                if self.previous.kind == Kind::Newline =>
            {
                let operator = quoted(self.spelling(token));
                fault(token.start, format!("a line cannot start with {operator}: to go on, end the line above with it"))
            }
            _ => self.unexpected("a number, a name or a bracket"),
        }
    }

    fn number(&mut self) -> Reading<Sum> {
        let is_divisor = self.previous.kind == Kind::Over;
        let token = self.advance()?;
        let spelling = self.spelling(token);
        self.names.note_number(spelling, token.start);
        let value = Sum::number(self.expander.budget.decimal(spelling, token.start)?);
        // In QEPCAD a fraction is one number, so `2/3^2` is `(2/3)^2`.
        if self.dialect == Dialect::Qepcad
            && !is_divisor
            && self.token.kind == Kind::Over
            && self.peek()?.kind == Kind::Number
        {
            let at = self.advance()?.end;
            let divisor = self.number()?;
            return self.expander.quotient(value, divisor, at);
        }
        let has_point = || spelling.chars().any(|c| fold(c) == '.');
        match self.tolerance.clone().filter(|_| has_point() && self.token.kind != Kind::PlusMinus) {
            Some(radius) => self.expander.uncertain(value, radius, token.start),
            None => Ok(value),
        }
    }

    fn bracket(&mut self) -> Reading<Value> {
        if self.tolerance.is_some() && self.opens_interval()? {
            return self.exactly(Self::bracket);
        }
        let open = self.advance()?;
        let start = self.token.start;
        let mut inner = self.value()?;
        if open.kind == Kind::Open(b'[') && self.token.kind == Kind::Comma && self.dialect == Dialect::Poly {
            inner = Value::Sum(self.interval(inner.into_sum(start)?, open)?);
        }
        self.close(open)?;
        Ok(inner)
    }

    /// The argument of a function whose name was just taken.
    pub(super) fn call(&mut self, function: Function, name: Token) -> Reading<Sum> {
        if !matches!(self.token.kind, Kind::Open(_)) {
            return self.unexpected(&format!("`(` after {}", quoted(self.spelling(name))));
        }
        let argument = self.nested(Self::bracket)?.into_sum(name.end)?;
        self.expander.apply(function, argument, name.start)
    }
}
