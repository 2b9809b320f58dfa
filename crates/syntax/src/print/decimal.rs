//! Balls in decimal, rounded outwards.

use premas_algebra::{Ball, Integer, Rational};

/// Digits printed beyond those asked for, so that rounding costs none of them.
const GUARD_DIGITS: usize = 2;
/// The digits of a printed radius, which is rounded up.
const RADIUS_DIGITS: usize = 3;

const POWERS_OF_TEN: [i128; 39] = {
    let (mut powers, mut k) = ([1; 39], 1);
    while k < powers.len() {
        powers[k] = 10 * powers[k - 1];
        k += 1;
    }
    powers
};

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
        if let Some((mid, rad, exponent)) = ball.to_short_decimal((digits + RADIUS_DIGITS) as u32) {
            return Self::of_words(mid, rad, exponent, digits as u32);
        }
        let (mid, mut rad, exponent) = ball.to_decimal((digits + RADIUS_DIGITS) as u32);
        let exponent = exponent.to_i64().expect("a ball's exponent fits a word");
        let length = |value: &Integer| value.abs().to_string().len();
        let unit = |places: usize| Integer::from(10).pow(places as u64);

        let dropped = length(&mid).saturating_sub(digits).max(length(&rad).saturating_sub(RADIUS_DIGITS));
        let step = unit(dropped);
        let rounded = (&mid + (&step >> 1)).div_floor(&step);
        let (shown, shift) = (spell(&rounded.to_string(), exponent + dropped as i64), exponent + dropped as i64);
        if ball.is_exact()
            && shift.abs() < 10_000
            && Rational::from(rounded.clone()) * Rational::from(10).pow(shift) == ball.mid()
        {
            return Self { mid: shown, rad: "0".into() };
        }
        rad = rad + (mid - rounded * step).abs();
        let dropped = length(&rad).saturating_sub(RADIUS_DIGITS);
        let rad = -(-rad).div_floor(&unit(dropped));
        Self { mid: shown, rad: spell(&rad.to_string(), exponent + dropped as i64) }
    }

    /// The same rounding of `(mid ± rad)·10^exponent` in machine words, for a radius that is not 0.
    fn of_words(mid: i128, rad: i128, exponent: i64, digits: u32) -> Self {
        let excess = |value: i128, kept: u32| {
            POWERS_OF_TEN[kept as usize..].iter().take_while(|&&power| power <= value.abs()).count()
        };
        let dropped = excess(mid, digits).max(excess(rad, RADIUS_DIGITS as u32));
        let step = POWERS_OF_TEN[dropped];
        let rounded = (mid + step / 2).div_euclid(step);
        let rad = rad + (mid - rounded * step).abs();
        let (lost, mut buffer) = (excess(rad, RADIUS_DIGITS as u32), itoa::Buffer::new());
        let rad = rad.unsigned_abs().div_ceil(POWERS_OF_TEN[lost].unsigned_abs()) as u32;
        let mid = match i64::try_from(rounded) {
            Ok(word) => spell(buffer.format(word), exponent + dropped as i64),
            Err(_) => spell(buffer.format(rounded), exponent + dropped as i64),
        };
        Self { mid, rad: spell(buffer.format(rad), exponent + lost as i64) }
    }

    pub fn is_exact(&self) -> bool {
        self.rad == "0"
    }
}

/// `mantissa·10^exponent`, with an exponent only where plain digits would be hard to count.
fn spell(mantissa: &str, exponent: i64) -> String {
    const ZEROS: &str = "0000000000000000";
    let all = mantissa.trim_start_matches('-');
    let (sign, digits) = (&mantissa[..mantissa.len() - all.len()], all.trim_end_matches('0'));
    // The number of digits before the point.
    let (point, mut buffer) = (all.len() as i64 + exponent, itoa::Buffer::new());
    match point {
        _ if digits.is_empty() => "0".into(),
        -3..=0 => [sign, "0.", &ZEROS[..-point as usize], digits].concat(),
        1..=16 if digits.len() as i64 <= point => [sign, digits, &ZEROS[digits.len()..point as usize]].concat(),
        1..=16 => [sign, &digits[..point as usize], ".", &digits[point as usize..]].concat(),
        _ if digits.len() == 1 => [sign, digits, "e", buffer.format(point - 1)].concat(),
        _ => [sign, &digits[..1], ".", &digits[1..], "e", buffer.format(point - 1)].concat(),
    }
}
