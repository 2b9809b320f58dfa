//! Deciding a formula at one point, with every projection factor and every cell. Quantifiers must bind the variables
//! in their order, one at a time.

use std::collections::BTreeSet;

use premas_algebra::{Formula, Poly, Quantifier, Rational};
use premas_numeric::real_algebraic::{Coordinate, Point, Terms};

pub fn polynomials(formula: &Formula) -> Vec<Poly> {
    match formula {
        Formula::Bool(_) => Vec::new(),
        Formula::Atom(poly, _) => vec![poly.clone()],
        Formula::Not(inner) | Formula::Quantified(_, _, inner) => polynomials(inner),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().flat_map(polynomials).collect(),
        Formula::Iff(left, right) => [polynomials(left), polynomials(right)].concat(),
    }
}

/// The factors of the full projection whose main variable is `level`.
pub fn projection(polys: &[Poly], level: usize) -> Vec<Poly> {
    let factors = |poly: &Poly| if poly.is_constant() { Vec::new() } else { poly.factor().factors };
    let mut all: BTreeSet<Poly> = polys.iter().flat_map(factors).map(|(factor, _)| factor).collect();
    let of_level =
        |all: &BTreeSet<Poly>, x| all.iter().filter(|f| f.main_variable() == Some(x)).cloned().collect::<Vec<_>>();
    for x in (level + 1..polys.first().map_or(0, Poly::nvars)).rev() {
        let top = of_level(&all, x);
        for (index, f) in top.iter().enumerate() {
            let resultants = top[..index].iter().map(|g| f.resultant(g, x));
            let projected = resultants.chain([f.discriminant(x)]).chain(f.coefficients_in(x));
            all.extend(projected.flat_map(|poly| factors(&poly)).map(|(factor, _)| factor));
        }
    }
    of_level(&all, level)
}

/// The roots of the polynomials over the point, and a rational in each interval between them.
pub fn stack(polys: &[Poly], point: &mut Point) -> Vec<Coordinate> {
    let mut roots: Vec<_> = polys.iter().flat_map(|poly| point.fibre(&Terms::new(poly)).roots).collect();
    roots.sort_by(|a, b| point.compare(&mut a.clone(), &mut b.clone()));
    roots.dedup_by(|a, b| point.compare(a, b).is_eq());
    let mut between = |index: usize| -> Rational {
        let (mut low, mut high) = (index.checked_sub(1).map(|below| roots[below].clone()), roots.get(index).cloned());
        point.rational_between(low.as_mut(), high.as_mut())
    };
    let sectors: Vec<Coordinate> = (0..=roots.len()).map(|index| between(index).into()).collect();
    sectors.into_iter().chain(roots).collect()
}

pub fn over<T>(point: &Point, mut coordinate: Coordinate, action: impl FnOnce(&mut Point) -> T) -> T {
    let mut extended = point.clone();
    extended.settle(&mut coordinate);
    extended.push(coordinate);
    action(&mut extended)
}

pub fn holds(formula: &Formula, point: &mut Point) -> bool {
    match formula {
        Formula::Bool(truth) => *truth,
        Formula::Atom(poly, relation) => relation.holds(point.sign(&Terms::new(poly))),
        Formula::Not(inner) => !holds(inner, point),
        Formula::And(parts) => parts.iter().all(|part| holds(part, point)),
        Formula::Or(parts) => parts.iter().any(|part| holds(part, point)),
        Formula::Iff(left, right) => holds(left, point) == holds(right, point),
        Formula::Quantified(quantifier, bound, body) => {
            assert_eq!(*bound, [point.dimension()]);
            let decisive = *quantifier == Quantifier::Exists;
            let samples = stack(&projection(&polynomials(body), point.dimension()), point);
            samples.into_iter().any(|sample| over(point, sample, |point| holds(body, point)) == decisive) == decisive
        }
    }
}
