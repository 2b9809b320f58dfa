//! `1.4 +/- 1e-6` and `[1.39, 1.41]`.
//!
//! The whole of `CENTER +/- RADIUS` is one number. Where a reader could take more or less of a product for the center
//! or the radius, brackets are asked for.

use premas_algebra::Rational;

use super::Parser;
use crate::error::{Reading, fault};
use crate::expand::Sum;
use crate::lex::{Dialect, Kind, Token};

const UNCLEAR_CENTER: &str = "it is unclear what `+/-` belongs to: write it after a number, as in (1.4 +/- 1e-6)*x";

impl Parser<'_> {
    /// The center, with the radius that follows it if one does.
    pub(super) fn with_radius(&mut self, center: Sum, at: usize, is_clear: bool) -> Reading<Sum> {
        if self.token.kind != Kind::PlusMinus {
            return Ok(center);
        }
        let sign = self.advance()?;
        if !is_clear || self.expander.symbols.variable_in(&center).is_some() {
            return fault(sign.start, UNCLEAR_CENTER);
        }
        let radius = self.exactly(Self::radius)?;
        self.expander.uncertain(center, radius, at)
    }

    /// `1/3 +/- r`, whose center is the fraction, or `x*1.4 +/- r`, whose center is the last number.
    pub(super) fn product_with_radius(&mut self, left: Sum, operator: Token, last: Sum, start: usize) -> Reading<Sum> {
        let is_literal = self.previous.kind == Kind::Number && self.earlier == operator.kind;
        if operator.kind == Kind::Over {
            let numerator = self.text[start..operator.start].trim_start_matches(['-', '−']);
            let is_fraction = is_literal && numerator.trim().chars().all(char::is_alphanumeric);
            let center = self.expander.quotient(left, last, operator.start)?;
            return self.with_radius(center, start, is_fraction);
        }
        let is_clear = is_literal && self.expander.symbols.variable_in(&left).is_some();
        let factor = self.with_radius(last, self.previous.start, is_clear)?;
        left.times(factor, &mut self.expander.budget, operator.start)
    }

    fn radius(&mut self) -> Reading<Rational> {
        let first = self.token;
        let mut radius = self.signed()?.into_sum(first.start)?;
        let is_integer = self.previous.start == first.start && self.spelling(first).bytes().all(|b| b.is_ascii_digit());
        if is_integer && self.eat(Kind::Over)? {
            let at = self.token.start;
            let divisor = self.signed()?.into_sum(at)?;
            radius = self.expander.quotient(radius, divisor, at)?;
        }
        if matches!(self.token.kind, Kind::Times | Kind::Over) && self.peek()?.kind == Kind::Number {
            return fault(
                self.token.start,
                "it is unclear whether this scales the radius or the whole: write brackets",
            );
        }
        let radius = self.exact(radius, first.start, "a radius")?;
        if radius.sign() < 0 { fault(first.start, "a radius cannot be negative") } else { Ok(radius) }
    }

    /// Whether the current token is the `[` of `[low, high]`.
    pub(super) fn opens_interval(&self) -> Reading<bool> {
        let (mut ahead, mut depth) = (self.lexer, u32::from(self.token.kind == Kind::Open(b'[')));
        while depth > 0 {
            match ahead.next()?.kind {
                Kind::Comma => return Ok(depth == 1),
                Kind::Open(b'[') | Kind::Name | Kind::End => break,
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth -= 1,
                _ => {}
            }
        }
        Ok(false)
    }

    /// The rest of `[low, high]`, from its comma up to its closing bracket.
    pub(super) fn interval(&mut self, low: Sum, open: Token) -> Reading<Sum> {
        let decimal_comma = self.refuse_decimal_comma();
        self.advance()?;
        let at = self.token.start;
        let high = self.expression()?;
        if self.token.kind == Kind::Comma {
            decimal_comma?;
            self.refuse_decimal_comma()?;
            return fault(open.start, "an interval has two ends, and a list must stand alone as a statement");
        }
        let end = "an interval's end";
        let (low, high) = (self.exact(low, open.end, end)?, self.exact(high, at, end)?);
        if low > high {
            return fault(open.start, "the interval's lower end is above its upper end; a vector is written [a; b]");
        }
        self.expander.uncertain(Sum::number((&low + &high).mul_2exp(-1)), (high - low).mul_2exp(-1), open.start)
    }

    /// Programs write `x+-3`; people write `1.4 +- 0.1` and mean something else. The current token is the `-`.
    pub(super) fn refuse_plus_minus(&mut self, plus: Token) -> Reading<()> {
        let mut ahead = self.lexer;
        let (number, after) = (ahead.next()?, ahead.next()?);
        let is_lone_number = number.kind == Kind::Number && !matches!(after.kind, Kind::Times | Kind::Name);
        let follows_number = self.earlier == Kind::Number;
        let before = self.text[..plus.start].trim_end().trim_end_matches(|c: char| c.is_ascii_digit());
        let follows_exponent = before.ends_with('^') || before.ends_with("**");
        if self.dialect == Dialect::Poly && is_lone_number && follows_number && !follows_exponent {
            return fault(plus.start, "`+-` between numbers is ambiguous: write `+/-` for a radius, or `-`");
        }
        Ok(())
    }
}
