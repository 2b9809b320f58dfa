//! A rational parametrization by Wiedemann's method.
//!
//! For a linear form `t` and a random functional `ℓ`, the series `Σ ℓ(v·tⁱ)/zⁱ⁺¹` is a fraction `Nᵥ/m`, where `m` is the
//! minimal polynomial of `t`. If `t` is generic enough, `v = Nᵥ/N₁` at every root of `m`.

use premas_algebra::Rng;
use premas_cluster::{Cancel, Cancelled};

use super::NormalForms;
use crate::lanes::{Echelon, Lanes};

/// The minimal polynomial of a linear form, and the variables as polynomials in the form.
///
/// The normal forms are those of the form times each monomial of the normal set, and then of each variable.
pub(crate) struct Krylov<'a> {
    forms: NormalForms<'a>,
    pub minimal: Vec<Lanes>,
    /// `1/N₁` modulo `m`.
    inverse: Vec<Lanes>,
    /// `ℓ(v·tⁱ)` for each variable `v`.
    sequences: Vec<Vec<Lanes>>,
}

impl<'a> Krylov<'a> {
    /// Builds the polynomials `Pₖ` that are orthogonal under `ℓ`, by their three-term recurrence, until `ℓ(Pₖ²) = 0`.
    pub fn new(forms: NormalForms<'a>, cancel: &Cancel) -> Result<Self, Cancelled> {
        let (field, degree) = (forms.field, forms.pattern.degree);
        let mut rng = Rng::new(field.primes()[0].into());
        let mut functional: Vec<Lanes> = (0..degree).map(|_| field.random(&mut rng)).collect();
        let mut sequences = vec![Vec::new(); forms.values.len() - degree];
        let mut moments = Vec::new();
        let mut next_moment = |moments: &mut Vec<Lanes>| {
            if !moments.is_empty() {
                functional = times_form(forms, &functional);
            }
            if moments.len() < degree {
                for (variable, sequence) in sequences.iter_mut().enumerate() {
                    sequence.push(forms.apply(degree + variable, &functional));
                }
            }
            moments.push(functional[0]);
        };
        // `previous` is `Pₖ₋₁/ℓ(Pₖ₋₁²)`, which in the end is the inverse of `N₁` by the Christoffel–Darboux identity.
        let (mut current, mut previous, mut last_ratio) = (vec![field.one()], Vec::new(), Lanes::ZERO);
        for k in 0..degree {
            cancel.check()?;
            next_moment(&mut moments);
            let norm = field.dot(&current, &moments[k..]);
            if field.is_zero(norm) {
                break;
            }
            next_moment(&mut moments);
            let inverse = field.inverse(norm);
            let ratio = field.mul(field.dot(&current, &moments[k + 1..]), inverse);
            let mut next = [&[Lanes::ZERO], &current[..]].concat();
            field.add_multiple(&mut next, field.sub(last_ratio, ratio), &current);
            field.add_multiple(&mut next, field.neg(norm), &previous);
            field.scale(&mut current, inverse);
            (previous, current, last_ratio) = (current, next, ratio);
        }
        Ok(Self { forms, minimal: current, inverse: previous, sequences })
    }

    /// Whether the form generates the quotient ring.
    pub fn is_cyclic(&self) -> bool {
        self.minimal.len() > self.forms.pattern.degree
    }

    /// The squarefree decomposition of the characteristic polynomial, whose multiplicities are those of the solutions.
    pub fn parts(&self, cancel: &Cancel) -> Result<Vec<(usize, Vec<Lanes>)>, Cancelled> {
        let characteristic = if self.is_cyclic() { self.minimal.clone() } else { self.characteristic(cancel)? };
        Ok(self.forms.field.squarefree_parts(&characteristic))
    }

    /// The product of the relations that end Krylov chains, each chain taken modulo the earlier ones.
    fn characteristic(&self, cancel: &Cancel) -> Result<Vec<Lanes>, Cancelled> {
        let (field, degree) = (self.forms.field, self.forms.pattern.degree);
        let (mut span, mut product) = (Echelon::new(field), vec![field.one()]);
        for start in (0..degree).rev() {
            if span.rank() == degree {
                break;
            }
            let mut vector = vec![Lanes::ZERO; degree];
            vector[start] = field.one();
            span.start_chain();
            product = loop {
                cancel.check()?;
                match span.insert(&vector) {
                    Some(relation) => break field.product(&relation, &product),
                    None => vector = times_form(self.forms, &vector),
                }
            };
        }
        Ok(product)
    }

    /// Each variable times `weight`, as a polynomial in the form modulo a factor of the minimal polynomial.
    pub fn coordinates(
        &self,
        factor: &[Lanes],
        weight: &[Lanes],
        cancel: &Cancel,
    ) -> Result<Vec<Vec<Lanes>>, Cancelled> {
        let field = self.forms.field;
        let multiplier = field.product_modulo(&self.inverse, weight, factor);
        let coordinate = |sequence: &Vec<Lanes>| {
            cancel.check()?;
            let numerator: Vec<_> = (1..self.minimal.len()).map(|k| field.dot(&self.minimal[k..], sequence)).collect();
            Ok(field.product_modulo(&numerator, &multiplier, factor))
        };
        self.sequences.iter().map(coordinate).collect()
    }
}

/// The functional `v ↦ ℓ(t·v)`.
fn times_form(forms: NormalForms, functional: &[Lanes]) -> Vec<Lanes> {
    (0..forms.pattern.degree).map(|row| forms.apply(row, functional)).collect()
}
