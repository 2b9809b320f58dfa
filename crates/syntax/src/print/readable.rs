//! Polynomials for people: about ten digits a coefficient, small factors kept apart, long lines wrapped.

use premas_algebra::{Ball, Integer, Poly, Rational};

use super::decimal::Decimal;
use super::text::{self, Term};
use crate::read_number;

/// The digits asked of [`Decimal::of`], which adds two.
const DIGITS: u32 = 8;
/// An exact polynomial with a longer coefficient is rounded.
const MOST_EXACT_BITS: u64 = 40;
/// Factors are sought up to this size.
const MOST_FACTORED_TERMS: usize = 200;
const MOST_FACTORED_DEGREE: u32 = 40;
/// A coefficient whose radius is over this share of it shows the radius.
const WIDEST_SHARE: f64 = 0.01;

const WIDTH: usize = 110;

/// Writes polynomials, and keeps one bound for all that it rounded.
#[derive(Default)]
pub struct Readable {
    /// The largest error of a printed coefficient, over the coefficient.
    error: f64,
}

impl Readable {
    /// A polynomial with long coefficients is made monic and rounded.
    pub fn exact(&mut self, poly: &Poly, names: &[String]) -> String {
        if poly.max_bits() <= MOST_EXACT_BITS {
            return factored(poly, names);
        }
        let highest = Ball::from_integer(&poly.coefficients()[0]);
        let term = |(exponents, value): (_, &Integer)| (exponents, Ball::from_integer(value).div(&highest, 64));
        self.rounded(poly.terms().map(term), names)
    }

    pub fn rounded(&mut self, terms: impl IntoIterator<Item = (Vec<u32>, Ball)>, names: &[String]) -> String {
        let terms: Vec<Term> = terms.into_iter().map(|(exponents, ball)| (exponents, self.number(&ball))).collect();
        text::sum(&terms, names)
    }

    fn number(&mut self, ball: &Ball) -> Decimal {
        let decimal = Decimal::of(ball, DIGITS);
        let [mid, rad] = [&decimal.mid, &decimal.rad].map(|text| read_number(text).ok());
        let share = |(mid, rad): (Rational, Rational)| (!mid.is_zero()).then(|| (rad / mid).abs().to_f64());
        match mid.zip(rad).and_then(share).filter(|&share| share <= WIDEST_SHARE) {
            Some(share) => {
                self.error = self.error.max(share).max(if decimal.is_exact() { 0.0 } else { 1e-99 });
                Decimal { rad: "0".into(), ..decimal }
            }
            None => decimal,
        }
    }

    /// `5e-10`: a bound on the relative error of every coefficient that was written without a radius, unless it is 0.
    pub fn error_bound(&self) -> Option<String> {
        (self.error > 0.0).then(|| {
            let exponent = self.error.log10().floor();
            match (self.error / 10f64.powf(exponent) * (1.0 + 1e-9)).ceil() {
                10.0.. => format!("1e{}", exponent + 1.0),
                digit => format!("{digit}e{exponent}"),
            }
        })
    }
}

/// The distinct irreducible factors of a small polynomial, or else the polynomial.
pub fn small_factors(poly: &Poly) -> Vec<Poly> {
    if is_small(poly) {
        poly.factor().factors.into_iter().map(|(factor, _)| factor).collect()
    } else {
        vec![poly.clone()]
    }
}

fn is_small(poly: &Poly) -> bool {
    poly.term_count() <= MOST_FACTORED_TERMS
        && poly.total_degree() <= MOST_FACTORED_DEGREE
        && poly.max_bits() <= MOST_EXACT_BITS
}

/// The shortest of the expanded form, the product of the factors, and the powers of the main variable with their
/// coefficients as such products.
fn factored(poly: &Poly, names: &[String]) -> String {
    let expanded = text::poly(poly, names);
    let Some(x) = poly.main_variable().filter(|_| is_small(poly)) else { return expanded };
    let coefficients = poly.coefficients_in(x).into_iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
    let parts: Vec<String> = coefficients.map(|(power, c)| product(&c.shifted(x, power as u32), names)).collect();
    let forms = [expanded, product(poly, names), parts.join(" + ").replace("+ -", "- ")];
    forms.into_iter().min_by_key(String::len).expect("there are three")
}

/// `-2*x*(y + 1)^2`.
fn product(poly: &Poly, names: &[String]) -> String {
    let factored = poly.factor();
    let (single, sums): (Vec<_>, Vec<_>) = factored.factors.into_iter().partition(|(f, _)| f.term_count() == 1);
    let unit = Poly::constant(poly.nvars(), &factored.unit);
    let monomial = text::poly(&single.iter().fold(unit, |all, (factor, power)| all * factor.pow(*power)), names);
    let power = |(factor, power): &(Poly, u32)| match power {
        1 => format!("({})", text::poly(factor, names)),
        _ => format!("({})^{power}", text::poly(factor, names)),
    };
    let sums = sums.iter().map(power).collect::<Vec<_>>().join("*");
    match monomial.as_str() {
        _ if sums.is_empty() => monomial,
        "1" => sums,
        "-1" => format!("-{sums}"),
        _ => format!("{monomial}*{sums}"),
    }
}

/// Lines that begin with `lead`, or with as many spaces. Each but the last ends in a sign, as in a problem file.
pub fn wrapped(lead: &str, text: &str) -> Vec<String> {
    let indent = lead.chars().count();
    let (mut lines, mut line, mut width, mut rest) = (Vec::new(), lead.to_owned(), indent, text);
    while !rest.is_empty() {
        let end = rest.as_bytes().windows(3).position(|window| matches!(window, b" + " | b" - "));
        let (piece, later) = rest.split_at(end.map_or(rest.len(), |end| end + 3));
        let length = piece.chars().count();
        if width > indent && width + length > WIDTH {
            lines.push(line.trim_end().to_owned());
            (line, width) = (" ".repeat(indent), indent);
        }
        line += piece;
        (width, rest) = (width + length, later);
    }
    lines.push(line);
    lines
}

#[cfg(test)]
mod tests {
    use premas_algebra::Rng;
    use premas_algebra::trials;

    use super::*;
    use crate::{Source, read_system};

    fn names() -> Vec<String> {
        ["x", "y", "z"].map(String::from).into()
    }

    #[test]
    fn factored_and_wrapped_text_reads_back() {
        let mut rng = Rng::new(1);
        let mut factor = || {
            let term = |_| ([0; 3].map(|_| rng.below(3) as u32), Integer::from(rng.between(-9, 9)));
            Poly::from_terms(3, (0..3).map(term).collect::<Vec<_>>())
        };
        let mut shorter = 0;
        for round in 0..trials(200) as u32 {
            let poly = factor() * factor().pow(1 + round % 2) + if round % 3 == 0 { factor() } else { Poly::zero(3) };
            let written = Readable::default().exact(&poly, &names());
            shorter += usize::from(written != text::poly(&poly, &names()));
            let source = Source::new("test", format!("vars x, y, z\n{}", wrapped("", &written).join("\n")));
            assert_eq!(read_system(&source).unwrap().equations, [poly.into()], "{written}");
        }
        assert!(shorter > 50);
    }

    #[test]
    fn one_bound_covers_rounding_and_radii() {
        let mut rng = Rng::new(2);
        for _ in 0..trials(300) {
            let value = Ball::from_f64(rng.unit() + 0.1).mul_2exp(rng.between(-200, 200));
            let ball = value.clone().widened(&value.mul_2exp(-rng.between(10, 60)));
            let mut readable = Readable::default();
            let shown = read_number(&readable.rounded([(vec![0; 3], ball.clone())], &names())).unwrap();
            let bound = read_number(&readable.error_bound().unwrap()).unwrap();
            assert!((ball.mid() - &shown).abs() + ball.rad() <= bound * shown);
        }
    }
}
