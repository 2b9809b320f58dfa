//! Balls in decimal, rounded outwards.

use premas_algebra::{Ball, Integer, Rational};

/// Digits printed beyond those asked for, so that rounding costs none of them.
const GUARD_DIGITS: usize = 2;
/// The digits of a printed radius, which is rounded up.
const RADIUS_DIGITS: usize = 3;

/// A midpoint and a radius whose interval contains a ball.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Decimal {
    pub mid: String,
    pub rad: String,
}

impl Decimal {
    pub fn exact(value: &Rational) -> Self {
        Self { mid: value.to_string(), rad: "0".into() }
    }

    pub fn of(ball: &Ball, digits: u32) -> Self {
        if !ball.is_finite() {
            return Self { mid: "0".into(), rad: "inf".into() };
        }
        let digits = digits as usize + GUARD_DIGITS;
        let (mid, mut rad, exponent) = ball.to_decimal((digits + RADIUS_DIGITS) as u32);
        let exponent = exponent.to_i64().expect("a ball's exponent fits a word");
        let length = |value: &Integer| value.abs().to_string().len();
        let unit = |places: usize| Integer::from(10).pow(places as u64);

        let dropped = length(&mid).saturating_sub(digits).max(length(&rad).saturating_sub(RADIUS_DIGITS));
        let step = unit(dropped);
        let rounded = (&mid + (&step >> 1)).div_floor(&step);
        let (shown, shift) = (spell(&rounded, exponent + dropped as i64), exponent + dropped as i64);
        if ball.is_exact()
            && shift.abs() < 10_000
            && Rational::from(rounded.clone()) * Rational::from(10).pow(shift) == ball.mid()
        {
            return Self { mid: shown, rad: "0".into() };
        }
        rad = rad + (mid - rounded * step).abs();
        let dropped = length(&rad).saturating_sub(RADIUS_DIGITS);
        let rad = -(-rad).div_floor(&unit(dropped));
        Self { mid: shown, rad: spell(&rad, exponent + dropped as i64) }
    }

    pub fn is_exact(&self) -> bool {
        self.rad == "0"
    }
}

/// `mantissa·10^exponent`, with an exponent only where plain digits would be hard to count.
fn spell(mantissa: &Integer, exponent: i64) -> String {
    if mantissa.is_zero() {
        return "0".into();
    }
    let sign = if mantissa.sign() < 0 { "-" } else { "" };
    let all = mantissa.abs().to_string();
    let digits = all.trim_end_matches('0');
    // The number of digits before the point.
    let point = all.len() as i64 + exponent;
    match point {
        -3..=0 => format!("{sign}0.{}{digits}", "0".repeat(-point as usize)),
        1..=16 if digits.len() as i64 <= point => format!("{sign}{digits:0<width$}", width = point as usize),
        1..=16 => format!("{sign}{}.{}", &digits[..point as usize], &digits[point as usize..]),
        _ if digits.len() == 1 => format!("{sign}{digits}e{}", point - 1),
        _ => format!("{sign}{}.{}e{}", &digits[..1], &digits[1..], point - 1),
    }
}
