//! Decimal literals, read exactly.

use premas_algebra::{Integer, Rational};

use super::Budget;
use crate::error::{Reading, fault, quoted};
use crate::lex::fold;
use crate::limits::DECIMAL_EXPONENT;

/// The value of plain digits, with at most one point, that fit a word.
fn short_decimal(spelling: &str) -> Option<Rational> {
    if !(1..=18).contains(&spelling.len()) {
        return None;
    }
    let (mut digits, mut scale) = (0i64, None::<i64>);
    for byte in spelling.bytes() {
        match byte {
            b'0'..=b'9' => (digits, scale) = (10 * digits + i64::from(byte - b'0'), scale.map(|scale| 10 * scale)),
            b'.' if scale.is_none() => scale = Some(1),
            _ => return None,
        }
    }
    Some(scale.map_or_else(|| digits.into(), |scale| Rational::new(digits.into(), scale.into())))
}

impl Budget {
    /// The value of `12`, `1.5`, `.5`, `2e-3` or `2*^-3`.
    pub fn decimal(&mut self, spelling: &str, at: usize) -> Reading<Rational> {
        if let Some(short) = short_decimal(spelling) {
            return Ok(short);
        }
        self.spend(Budget::number(spelling.len() as f64 * std::f64::consts::LOG2_10) * 4.0, at)?;
        let text: String = spelling.chars().map(fold).collect();
        let (mantissa, exponent) = text.split_once(['e', 'E', '*']).unwrap_or((&text, "0"));
        let exponent = exponent.trim_start_matches('^').parse::<i32>().ok();
        let Some(exponent) = exponent.filter(|exponent| exponent.unsigned_abs() <= DECIMAL_EXPONENT) else {
            let cause = format!("the exponent of {} is beyond the limit of {DECIMAL_EXPONENT}", quoted(spelling));
            return fault(at, cause);
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let shift = i64::from(exponent) - fraction.len() as i64;
        let bits = shift.abs() as f64 * std::f64::consts::LOG2_10;
        self.spend(Budget::number(bits) + Budget::reduction(bits.min(4.0 * mantissa.len() as f64)), at)?;
        let Some(digits) = Integer::parse(&[whole, fraction].concat()) else {
            return fault(at, format!("{} is not a number", quoted(spelling)));
        };
        let scale = Integer::from(10).pow(shift.unsigned_abs());
        Ok(if shift < 0 { Rational::new(digits, scale) } else { (digits * scale).into() })
    }
}
