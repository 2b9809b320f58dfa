//! The Hilbert series of a monomial ideal, by Bigatti's pivots.
//!
//! A homogeneous ideal has the same series in every order. So where one basis is known, another shows in which degree
//! it still lacks a polynomial, and all pairs below that degree reduce to zero (Traverso).

use std::collections::BTreeMap;

use premas_algebra::Integer;
use premas_cluster::{Cancel, Cancelled};

use super::staircase::divides;

/// The series times `(1 − t)^nvars`, as the coefficient of each degree. They are exact modulo 2^64.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Numerator(BTreeMap<u64, i64>);

impl Numerator {
    /// For a minimal set of generators.
    pub fn of(generators: Vec<Vec<u32>>, cancel: &Cancel) -> Result<Self, Cancelled> {
        let mut total = Self::default();
        split_into_coprime(generators, cancel, |shift, generators| {
            // Each generator gives a factor `1 − t^degree`.
            let mut product = Self([(shift, 1)].into());
            for monomial in generators {
                product.add(&product.clone(), total_degree(monomial), -1);
            }
            total.add(&product, 0, 1);
        })?;
        Ok(total)
    }

    /// `self += sign·t^shift·other`.
    fn add(&mut self, other: &Self, shift: u64, sign: i64) {
        for (degree, value) in &other.0 {
            let sum = self.0.entry(degree + shift).or_default();
            *sum = sum.wrapping_add(value.wrapping_mul(sign));
        }
    }

    /// The lowest degree in which the two ideals differ in dimension, and by how much the other's is the greater there.
    pub fn first_difference(&self, other: &Self) -> Option<(u64, i64)> {
        let mut difference = self.clone();
        difference.add(other, 0, -1);
        difference.0.into_iter().find(|&(_, value)| value != 0)
    }
}

/// The degree of a proper ideal with these minimal leading monomials, in a graded order.
pub fn degree(leading: Vec<Vec<u32>>, cancel: &Cancel) -> Result<Integer, Cancelled> {
    let mut by_codimension = BTreeMap::<usize, Integer>::new();
    split_into_coprime(leading, cancel, |_, generators| {
        let product = generators.iter().fold(Integer::one(), |all, own| all * Integer::from(total_degree(own)));
        *by_codimension.entry(generators.len()).or_insert_with(Integer::zero) += &product;
    })?;
    Ok(by_codimension.into_values().next().unwrap_or_else(Integer::zero))
}

fn total_degree(monomial: &[u32]) -> u64 {
    monomial.iter().map(|&power| u64::from(power)).sum()
}

/// Visits ideals with coprime generators. Their series, each times `t^shift`, add up to that of the given ideal.
fn split_into_coprime(
    generators: Vec<Vec<u32>>,
    cancel: &Cancel,
    mut visit: impl FnMut(u64, &[Vec<u32>]),
) -> Result<(), Cancelled> {
    let mut open = vec![(0, generators)];
    while let Some((shift, generators)) = open.pop() {
        let nvars = generators.first().map_or(0, Vec::len);
        cancel.spend((generators.len() * (generators.len() + 20 * nvars)) as u64)?;
        let users = |variable: usize| generators.iter().filter(|monomial| monomial[variable] > 0).count();
        let Some(x) = (0..nvars).max_by_key(|&variable| users(variable)).filter(|&x| users(x) > 1) else {
            visit(shift, &generators);
            continue;
        };
        // The series of `I` is that of `I + (p)` plus `t^deg p` times that of `I : p`. The lower median of the
        // powers of `x` is below a pure power among the generators, so `p` is not in `I`.
        let mut powers: Vec<u32> = generators.iter().map(|monomial| monomial[x]).filter(|&power| power > 0).collect();
        powers.sort_unstable();
        let power = powers[(powers.len() - 1) / 2];
        let pivot = (0..nvars).map(|variable| if variable == x { power } else { 0 }).collect();
        open.push((shift, generators.iter().filter(|monomial| monomial[x] < power).cloned().chain([pivot]).collect()));
        open.push((shift + u64::from(power), quotient(generators, x, power)));
    }
    Ok(())
}

/// Minimal generators of the ideal quotient by `x^power`. Only those that lose `x` can divide another.
fn quotient(mut generators: Vec<Vec<u32>>, x: usize, power: u32) -> Vec<Vec<u32>> {
    generators.iter_mut().for_each(|monomial| monomial[x] = monomial[x].saturating_sub(power));
    generators.sort_by_cached_key(|monomial| total_degree(monomial));
    let mut minimal: Vec<Vec<u32>> = Vec::new();
    for monomial in generators {
        if !minimal.iter().any(|lower| lower[x] == 0 && divides(lower, &monomial)) {
            minimal.push(monomial);
        }
    }
    minimal
}

#[cfg(test)]
mod tests {
    use premas_algebra::Rng;
    use premas_algebra::trials;

    use super::*;

    #[test]
    fn two_ideals_first_differ_where_a_count_says_so() {
        let mut rng = Rng::new(1);
        let minimal = |all: &[Vec<u32>]| {
            let is_needed = |(i, m): &(usize, &Vec<u32>)| {
                !all.iter().enumerate().any(|(j, other)| divides(other, m) && (other != *m || j < *i))
            };
            all.iter().enumerate().filter(is_needed).map(|(_, m)| m.clone()).collect::<Vec<_>>()
        };
        let count = |ideal: &[Vec<u32>], degree: u32| {
            let all = (0..=degree).flat_map(|a| (0..=degree - a).map(move |b| [a, b, degree - a - b]));
            all.filter(|monomial| ideal.iter().any(|generator| divides(generator, monomial))).count()
        };
        for _ in 0..trials(500) {
            let mut ideal = || minimal(&[0; 6].map(|_| (0..3).map(|_| rng.below(4) as u32).collect()));
            let (a, b) = (ideal(), ideal());
            let [own, other] = [&a, &b].map(|ideal| Numerator::of(ideal.clone(), &Cancel::never()).unwrap());
            let expected = (0..12).find(|&degree| count(&a, degree) != count(&b, degree));
            let with_excess = |degree| (u64::from(degree), count(&b, degree) as i64 - count(&a, degree) as i64);
            assert_eq!(own.first_difference(&other), expected.map(with_excess), "{a:?} {b:?}");
        }
    }
}
