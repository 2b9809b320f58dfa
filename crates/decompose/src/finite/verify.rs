//! The proof that the zeros of a lifted chain solve the system.

use std::collections::BTreeMap;
use std::ops::Range;

use premas_algebra::{Integer, Modulus, Poly, Rng, UniPoly};
use premas_cluster::{Cancel, Cancelled, Job};
use serde::{Deserialize, Serialize};

use crate::specialization::Specialization;
use crate::tower::{PRIME_BITS, is_zero};
use crate::triangular::{Triangular, main_degree, main_variable};

/// The predicted bits of a pseudo-remainder beyond which it is computed modulo primes instead.
const LARGEST_REMAINDER: f64 = 2e9;

/// How many primes then vouch for it.
const WITNESSES: usize = 8;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Claim {
    pub(super) equations: Vec<Poly>,
    /// Each has one reduced polynomial a variable.
    pub(super) chains: Vec<Vec<Poly>>,
    pub(super) seed: u64,
}

/// Whether some of the equations vanish on one of the chains.
pub(crate) struct Verify;

impl Job for Verify {
    const KIND: &'static str = "decompose.verify";
    type Context = Claim;
    type Input = (usize, Range<usize>);
    type Output = bool;

    fn run(claim: &Claim, (chain, equations): Self::Input, cancel: &Cancel) -> Result<bool, Cancelled> {
        let chain = &claim.chains[chain];
        let (fractions, triangular) = (Fractions::of(chain), Triangular::new(chain.len(), chain, cancel));
        for equation in &claim.equations[equations] {
            let holds = if remainder_bits(equation, chain) < LARGEST_REMAINDER {
                reduces_to_zero(equation, chain, &fractions, cancel)?
            } else {
                vanishes_modulo_primes(equation, &triangular, claim.seed)
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The values of the variables whose linear polynomials have one initial, up to constants.
struct Fractions {
    numerators: Vec<(usize, Poly)>,
    denominator: Poly,
}

impl Fractions {
    fn of(chain: &[Poly]) -> Vec<Self> {
        let mut groups = BTreeMap::<Poly, Vec<(&Poly, Integer)>>::new();
        for poly in chain.iter().filter(|poly| main_degree(poly) == 1) {
            let initial = poly.initial();
            let content = initial.content();
            groups.entry(initial.div_exact(&content)).or_default().push((poly, content));
        }
        let group = |(initial, members): (Poly, Vec<(&Poly, Integer)>)| {
            let common = members.iter().fold(Integer::one(), |common, (_, content)| common.lcm(content));
            let numerator = |(poly, content): &(&Poly, Integer)| {
                let variable = main_variable(poly);
                (variable, poly.coefficient(variable, 0).scale(&-common.div_exact(content)))
            };
            Self { numerators: members.iter().map(numerator).collect(), denominator: initial.scale(&common) }
        };
        groups.into_iter().map(group).collect()
    }

    /// The value of `poly` times a power of the denominator, and that power, for the first `count` variables.
    fn substitute(&self, poly: Poly, count: usize, cancel: &Cancel) -> Result<(Poly, u32), Cancelled> {
        let degrees = poly.degrees();
        let Some(index) = self.numerators[..count].iter().rposition(|&(variable, _)| degrees[variable] > 0) else {
            return Ok((poly, 0));
        };
        let (variable, numerator) = &self.numerators[index];
        let (mut sum, mut power) = (Poly::zero(poly.nvars()), 0);
        for coefficient in poly.coefficients_in(*variable).into_iter().rev() {
            cancel.check()?;
            let (value, own) = self.substitute(coefficient, index, cancel)?;
            if sum.is_zero() {
                (sum, power) = (value, own);
                continue;
            }
            let common = own.max(power + 1);
            sum = self.raised(sum * numerator, common - power - 1) + self.raised(value, common - own);
            power = common;
        }
        Ok((sum, power))
    }

    fn raised(&self, value: Poly, power: u32) -> Poly {
        if power == 0 || value.is_zero() { value } else { value * self.denominator.pow(power) }
    }
}

fn reduces_to_zero(equation: &Poly, chain: &[Poly], groups: &[Fractions], cancel: &Cancel) -> Result<bool, Cancelled> {
    let mut rest = equation.clone();
    for group in groups {
        rest = group.substitute(rest, group.numerators.len(), cancel)?.0;
    }
    let mut nonlinear = chain.iter().filter(|poly| main_degree(poly) > 1);
    let Some(head) = nonlinear.next() else { return Ok(rest.is_zero()) };
    for poly in nonlinear.rev() {
        cancel.check()?;
        rest = rest.scaled_remainder(poly, main_variable(poly)).1;
    }
    let variable = main_variable(head);
    let univariate = UniPoly::from_poly(&rest, variable).zip(UniPoly::from_poly(head, variable));
    Ok(match univariate {
        Some((rest, head)) => rest.divide(&head).is_some(),
        None => rest.divide(head).is_some(),
    })
}

/// An estimate of the size of the last dividend in [`reduces_to_zero`], from the number of scalings by an initial.
fn remainder_bits(equation: &Poly, chain: &[Poly]) -> f64 {
    let mut degrees: Vec<f64> = equation.degrees().into_iter().map(f64::from).collect();
    let (linear, nonlinear): (Vec<&Poly>, Vec<&Poly>) = chain.iter().partition(|poly| main_degree(poly) == 1);
    let steps = f64::from(equation.total_degree());
    let mut bits = steps * linear.iter().map(|poly| poly.max_bits()).max().unwrap_or(0) as f64;
    for (variable, degree) in degrees.iter_mut().enumerate() {
        *degree += steps * f64::from(linear.iter().map(|poly| poly.degree(variable)).max().unwrap_or(0));
    }
    let mut terms = 1.0;
    for (index, poly) in nonlinear.iter().enumerate().rev() {
        let (variable, degree) = (main_variable(poly), f64::from(main_degree(poly)));
        if index == 0 {
            terms *= degrees[variable] + 1.0;
            break;
        }
        let steps = (degrees[variable] - degree + 1.0).max(0.0);
        (terms, bits) = (terms * degree, bits + steps * poly.max_bits() as f64);
        degrees.iter_mut().zip(poly.degrees()).for_each(|(sum, own)| *sum += steps * f64::from(own));
    }
    terms * bits
}

fn vanishes_modulo_primes(equation: &Poly, chain: &Triangular, seed: u64) -> bool {
    let (mut rng, all) = (Rng::stream(seed, 1), vec![true; equation.nvars()]);
    let primes = std::iter::repeat_with(|| Modulus::random(PRIME_BITS, &mut rng)).take(2 * WITNESSES);
    let images = primes.filter_map(|prime| Specialization::modulo(prime, chain, &all, usize::MAX)).take(WITNESSES);
    images.filter(|image| is_zero(&image.image(equation))).count() == WITNESSES
}
