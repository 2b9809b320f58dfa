//! Sign-definite conditions: that one polynomial is positive on an interval, without a decomposition (Anai and Hara, 1999;
//! Iwane, Higuchi and Anai, 2013).
//!
//! 1. A Möbius map takes the interval to the positive half-line. There `g > 0` if it is positive at both ends and has no root.
//! 2. The principal coefficients of the Sturm–Habicht sequences of `(g, g′)` and `(g, x·g′)` count the real roots, and
//!    the positive less the negative ones. They are the leading minors of Bézout's matrices.
//! 3. Their sign patterns that mean no positive root are covered by few conjunctions, with impossible patterns left free.
//!
//! `g ≥ 0` is `g + ε·(1 + xⁿ) > 0` for an infinitesimal `ε`.

use premas_algebra::{Formula, Integer, Minors, Poly, Relation};

use super::signs::Signs;
use super::simplify::{all, any, atom, negated};
use super::walk::{conjuncts, mentions};

/// Lower degrees are left to virtual substitution. The patterns grow as `9ⁿ`.
const DEGREES: std::ops::RangeInclusive<u32> = 3..=6;
const MOST_PRODUCTS: usize = 400_000;

/// An end of the interval, `numerator/denominator`, with a positive denominator.
struct End {
    numerator: Poly,
    denominator: Poly,
    is_closed: bool,
}

/// `exists x: body` without the quantifier, if `x` occurs in one polynomial and in at most one bound on each side.
pub(super) fn eliminate(body: &Formula, x: usize) -> Option<Formula> {
    let (mut ends, mut main, mut outside) = ([None, None], None, Vec::new());
    for part in conjuncts(body) {
        let is_repeated = match part {
            _ if !mentions(part, x) => {
                outside.push(part.clone());
                false
            }
            Formula::Atom(poly, relation) if DEGREES.contains(&poly.degree(x)) => {
                main.replace((poly, *relation)).is_some()
            }
            Formula::Atom(poly, relation) if poly.degree(x) == 1 && relation.holds(1) != relation.holds(-1) => {
                let sign = poly.coefficient(x, 1).as_constant()?.sign();
                let [numerator, denominator] =
                    [(0, -sign), (1, sign)].map(|(power, sign)| poly.coefficient(x, power).scale(&sign.into()));
                ends[usize::from(!relation.holds(sign))]
                    .replace(End { numerator, denominator, is_closed: relation.holds(0) })
                    .is_some()
            }
            _ => true,
        };
        (!is_repeated).then_some(())?;
    }
    let (poly, relation) = main?;
    let everywhere = |sign: i32, is_strict| on_interval(&poly.scale(&sign.into()), x, &ends, is_strict);
    let never = match relation {
        Relation::Equal => any([everywhere(1, true)?, everywhere(-1, true)?]),
        Relation::NotEqual => return None,
        _ => everywhere(if relation.holds(1) { -1 } else { 1 }, relation.holds(0))?,
    };
    Some(all(outside.into_iter().chain([negated(&never)])))
}

fn on_interval(f: &Poly, x: usize, ends: &[Option<End>; 2], is_strict: bool) -> Option<Formula> {
    let (y, degree) = (Poly::variable(f.nvars(), x), f.degree(x) as usize);
    let moved = |numerator: Poly, denominator: Poly| {
        let mut g = f.substitute_fraction(x, &numerator, &denominator).coefficients_in(x);
        g.resize(degree + 1, Poly::zero(f.nvars()));
        g
    };
    let on_half_line = |g: &[Poly], closed| if is_strict { positive(g, closed) } else { non_negative(g, true) };
    match ends {
        [None, None] if is_strict => positive_on_line(&f.coefficients_in(x)),
        [None, None] => non_negative(&f.coefficients_in(x), false),
        [Some(end), None] => {
            on_half_line(&moved(&end.numerator + &end.denominator * y, end.denominator.clone()), [end.is_closed, false])
        }
        [None, Some(end)] => {
            on_half_line(&moved(&end.numerator - &end.denominator * y, end.denominator.clone()), [end.is_closed, false])
        }
        [Some(low), Some(high)] => {
            let g = moved(&low.numerator + &high.numerator * &y, &low.denominator + &high.denominator * y);
            let width = &high.numerator * &low.denominator - &low.numerator * &high.denominator;
            let at_point = match low.is_closed && high.is_closed {
                true => atom(&g[0], if is_strict { Signs::POSITIVE } else { Signs::NONNEGATIVE }),
                false => Formula::Bool(true),
            };
            let inside = all([atom(&width, Signs::POSITIVE), on_half_line(&g, [low.is_closed, high.is_closed])?]);
            Some(any([atom(&width, Signs::NEGATIVE), all([atom(&width, Signs::ZERO), at_point]), inside]))
        }
    }
}

/// `g > 0` on the positive numbers. At an end that is not closed, its coefficient may vanish.
fn positive(g: &[Poly], closed: [bool; 2]) -> Option<Formula> {
    let Some((first, last)) = g.first().zip(g.last()) else { return Some(Formula::Bool(false)) };
    let (end, rest, settled) = match closed {
        [false, other] => (first, &g[1..], [true, other]),
        [true, false] => (last, &g[..g.len() - 1], [true, true]),
        _ if first.is_zero() || last.is_zero() => return Some(Formula::Bool(false)),
        _ => {
            return Some(all([
                atom(first, Signs::POSITIVE),
                atom(last, Signs::POSITIVE),
                has_no_root(g, true, &atom)?,
            ]));
        }
    };
    let vanishing = if end.is_constant() && !end.is_zero() { Formula::Bool(false) } else { positive(rest, closed)? };
    Some(any([positive(g, settled)?, all([atom(end, Signs::ZERO), vanishing])]))
}

fn positive_on_line(g: &[Poly]) -> Option<Formula> {
    let Some((last, rest)) = g.split_last() else { return Some(Formula::Bool(false)) };
    let is_even = rest.len() % 2 == 0 && !last.is_zero();
    let full =
        if is_even { all([atom(last, Signs::POSITIVE), has_no_root(g, false, &atom)?]) } else { Formula::Bool(false) };
    Some(any([full, all([atom(last, Signs::ZERO), positive_on_line(rest)?])]))
}

fn non_negative(g: &[Poly], is_half_line: bool) -> Option<Formula> {
    let nvars = g[0].nvars();
    let mut lifted: Vec<Poly> = g.iter().map(|coefficient| coefficient.resized(nvars + 1)).collect();
    lifted.extend((!is_half_line && g.len().is_multiple_of(2)).then(|| Poly::zero(nvars + 1)));
    let ends = [0, lifted.len() - 1];
    let at_ends = ends.map(|end| atom(&lifted[end].resized(nvars), Signs::NONNEGATIVE));
    ends.into_iter().for_each(|end| lifted[end] = &lifted[end] + Poly::variable(nvars + 1, nvars));
    // The lowest coefficient in ε that does not vanish gives the sign.
    let with_infinitesimal = |poly: &Poly, signs: Signs| {
        poly.coefficients_in(nvars).iter().rev().fold(Formula::Bool(signs.contains(0)), |higher, coefficient| {
            let coefficient = coefficient.resized(nvars);
            any([atom(&coefficient, signs & Signs::NONZERO), all([atom(&coefficient, Signs::ZERO), higher])])
        })
    };
    Some(all(at_ends.into_iter().chain([has_no_root(&lifted, is_half_line, &with_infinitesimal)?])))
}

/// The last coefficient is known to be positive, and for the half-line the first too.
fn has_no_root(g: &[Poly], is_half_line: bool, atom: &dyn Fn(&Poly, Signs) -> Formula) -> Option<Formula> {
    let (degree, zero) = (g.len() - 1, Poly::zero(g[0].nvars()));
    if degree < 2 {
        return Some(Formula::Bool(true));
    }
    let weighted: Vec<Poly> =
        g.iter().zip(0..).map(|(coefficient, power)| coefficient.scale(&Integer::from(power))).collect();
    // The first minor for `g′` is positive, and the last for `x·g′` follows from the last for `g′`.
    let mut minors = bezout_minors(g, &[&weighted[1..], &[zero]].concat(), degree)?.split_off(1);
    if is_half_line {
        minors.extend(bezout_minors(g, &weighted, degree - 1)?);
    }
    for minor in minors.iter_mut().filter(|minor| !minor.is_zero() && !g[degree].is_constant()) {
        while let Some(quotient) = minor.divide(&g[degree]) {
            *minor = quotient;
        }
    }
    let conjunction = |cube: &Vec<Signs>| {
        all(minors
            .iter()
            .zip(cube)
            .filter(|(_, signs)| **signs != Signs::ALL)
            .map(|(minor, &signs)| atom(minor, signs)))
    };
    Some(any(cover(degree, is_half_line).iter().map(conjunction)))
}

/// The first leading minors of the Bézoutian, from the highest powers on, by Laplace's expansion.
fn bezout_minors(g: &[Poly], h: &[Poly], count: usize) -> Option<Vec<Poly>> {
    let (degree, nvars) = (g.len() - 1, g[0].nvars());
    let entry = |i: usize, j: usize| {
        let pairs = (0..=i.min(j)).map(|k| (i + j + 1 - k, k)).filter(|&(high, _)| high <= degree);
        pairs.fold(Poly::zero(nvars), |sum, (high, low)| sum + &g[high] * &h[low] - &g[low] * &h[high])
    };
    let mut minors = Minors::new(nvars);
    let mut leading = Vec::new();
    for row in 0..count {
        let entries = Vec::from_iter((0..count).map(|column| entry(degree - 1 - row, degree - 1 - column)));
        minors = minors.with_row(&entries, &mut |a, b| a.term_count() * b.term_count() <= MOST_PRODUCTS)?;
        leading.push(minors.get(&Vec::from_iter(0..=row)).cloned().unwrap_or_else(|| Poly::zero(nvars)));
    }
    Some(leading)
}

/// The signature and the rank of a Hankel matrix from the signs of its leading minors (Frobenius); `None` if none has them.
fn signature(signs: &[i32]) -> Option<(i32, usize)> {
    let (mut total, mut rank, mut last) = (0, 0, 1);
    for (place, &sign) in (1..).zip(signs).filter(|(_, sign)| **sign != 0) {
        match place - rank {
            2 if sign == last => return None,
            gap if gap % 2 == 1 => total += sign * last * if gap % 4 == 1 { 1 } else { -1 },
            _ => {}
        }
        (rank, last) = (place, sign);
    }
    Some((total, rank))
}

/// The number of distinct roots on the line or the half-line; `None` if no polynomial has this pattern.
fn root_count(pattern: &[i32], degree: usize) -> Option<i32> {
    let (first, second) = pattern.split_at(degree - 1);
    let (real, distinct) = signature(&[&[1], first].concat()).filter(|&(real, _)| real >= 0)?;
    let mut count = real;
    if !second.is_empty() {
        let last = first[degree - 2] * if degree.is_multiple_of(2) { 1 } else { -1 };
        let (excess, rank) = signature(&[second, &[last]].concat())?;
        count =
            (rank == distinct && excess.abs() <= real && (real + excess) % 2 == 0).then_some((real + excess) / 2)?;
    }
    (distinct < degree || count % 2 == 0).then_some(count)
}

/// Sets of signs for the minors, whose products cover the patterns with no root and meet no other possible one.
fn cover(degree: usize, is_half_line: bool) -> Vec<Vec<Signs>> {
    let length = (degree as u32 - 1) << u32::from(is_half_line);
    let pattern =
        |code: u32| Vec::from_iter((0..length).map(|place| [1, -1, 0][(code / 3u32.pow(place) % 3) as usize]));
    let counted =
        (0..3u32.pow(length)).map(pattern).filter_map(|pattern| Some((root_count(&pattern, degree)?, pattern)));
    let (wanted, barred): (Vec<_>, Vec<_>) = counted.partition(|(count, _)| *count == 0);
    let holds = |cube: &[Signs], pattern: &[i32]| cube.iter().zip(pattern).all(|(signs, &sign)| signs.contains(sign));
    let mut cubes: Vec<Vec<Signs>> = Vec::new();
    for (_, pattern) in &wanted {
        if cubes.iter().any(|cube| holds(cube, pattern)) {
            continue;
        }
        let mut cube: Vec<Signs> =
            pattern.iter().map(|sign| [Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE][(sign + 1) as usize]).collect();
        for wider in [Signs::ALL, Signs::NONNEGATIVE, Signs::NONPOSITIVE] {
            for place in (0..cube.len()).rev() {
                let narrow = std::mem::replace(&mut cube[place], wider);
                if narrow & wider != narrow || barred.iter().any(|(_, other)| holds(&cube, other)) {
                    cube[place] = narrow;
                }
            }
        }
        cubes.push(cube);
    }
    for _ in 0..cubes.len() {
        let cube = cubes.remove(0);
        if wanted.iter().any(|(_, pattern)| holds(&cube, pattern) && !cubes.iter().any(|other| holds(other, pattern))) {
            cubes.push(cube);
        }
    }
    cubes
}
