//! A rational parametrization by Wiedemann's method.
//!
//! For a linear form `t` and a random functional `ℓ`, the series `Σ ℓ(v·tⁱ)/zⁱ⁺¹` is a fraction `Nᵥ/m`, where `m` is the
//! minimal polynomial of `t`. If `t` is generic enough, `v = Nᵥ/N₁` at every root of `m`.

use std::collections::VecDeque;

use premas_algebra::Rng;
use premas_cluster::{Cancel, Cancelled};

use super::NormalForms;
use crate::error::Halt;
use crate::lanes::{Echelon, Lanes};

/// The minimal polynomial of a linear form, and the variables as polynomials in the form.
///
/// The normal forms are those of the form times each monomial of the normal set, and then of each variable.
pub(crate) struct Krylov<'a> {
    forms: NormalForms<'a>,
    pub minimal: Vec<Lanes>,
    /// `ℓ(v·tⁱ)` for each variable `v`, and last for 1.
    sequences: Vec<Vec<Lanes>>,
}

/// A monic polynomial `Pₖ` on which the first `k` moment functionals vanish.
struct Orthogonal {
    poly: Vec<Lanes>,
    /// Minus the inverse of the next functional's value on it.
    scale: Lanes,
}

impl<'a> Krylov<'a> {
    /// Finds `m` as the last of a sequence of multiple orthogonal polynomials.
    ///
    /// For `w` random elements `bⱼ`, functional number `i·w + j` is `P ↦ ℓ(bⱼ·tⁱ·P(t))`. The first `k + 1` of them
    /// vanish on `Pₖ` just when it is `m`. That takes `(1 + 1/w)·deg m` products by the matrix, where one sequence would
    /// take `2·deg m`; and `Pₖ₊₁` is `z·Pₖ` less a combination of only the last `w + 1` polynomials.
    pub fn new(forms: NormalForms<'a>, cancel: &Cancel) -> Result<Self, Cancelled> {
        let (field, degree) = (forms.field, forms.pattern.degree);
        let entries: usize = forms.values[..degree].iter().map(Vec::len).sum();
        let width = (entries / (3 * degree)).isqrt().max(1);
        let mut rng = Rng::new(field.primes()[0].into());
        let mut random = || (0..degree).map(|_| field.random(&mut rng)).collect::<Vec<_>>();
        let mut functional = random();
        let elements: Vec<_> = (0..width).map(|_| random()).collect();
        let mut moments = vec![Vec::new(); width];
        let mut sequences = vec![Vec::new(); forms.values.len() - degree + 1];
        // The value of a functional on a polynomial, from as many moments as that needs.
        let mut value = |index: usize, poly: &[Lanes]| {
            while moments[0].len() < index / width + poly.len() {
                if !moments[0].is_empty() {
                    functional = times_form(forms, &functional);
                }
                moments.iter_mut().zip(&elements).for_each(|(moments, b)| moments.push(field.dot(b, &functional)));
                let variables = (degree..forms.values.len()).map(|row| forms.apply(row, &functional));
                sequences.iter_mut().zip(variables.chain([functional[0]])).for_each(|(all, next)| all.push(next));
            }
            field.dot(poly, &moments[index % width][index / width..])
        };
        let (mut current, mut recent) = (vec![field.one()], VecDeque::new());
        for k in 0..degree {
            cancel.check()?;
            let norm = value(k, &current);
            if field.is_zero(norm) {
                break;
            }
            let mut next = [&[Lanes::ZERO], &current[..]].concat();
            recent.push_back(Orthogonal { poly: current, scale: field.neg(field.inverse(norm)) });
            for Orthogonal { poly, scale } in &recent {
                let factor = field.mul(value(poly.len() - 1, &next), *scale);
                field.add_multiple(&mut next, factor, poly);
            }
            if recent.len() > width {
                recent.pop_front();
            }
            current = next;
        }
        Ok(Self { forms, minimal: current, sequences })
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
    pub fn coordinates(&self, factor: &[Lanes], weight: &[Lanes], cancel: &Cancel) -> Result<Vec<Vec<Lanes>>, Halt> {
        let field = self.forms.field;
        let numerator = |sequence: &Vec<Lanes>| -> Vec<Lanes> {
            (1..self.minimal.len()).map(|power| field.dot(&self.minimal[power..], sequence)).collect()
        };
        let (of_one, of_variables) = self.sequences.split_last().ok_or(Halt::Unlucky)?;
        let inverse = field.inverse_modulo(&numerator(of_one), factor).ok_or(Halt::Unlucky)?;
        let multiplier = field.product_modulo(&inverse, weight, factor);
        let coordinate = |sequence| {
            cancel.check()?;
            Ok(field.product_modulo(&numerator(sequence), &multiplier, factor))
        };
        of_variables.iter().map(coordinate).collect()
    }
}

/// The functional `v ↦ ℓ(t·v)`.
fn times_form(forms: NormalForms, functional: &[Lanes]) -> Vec<Lanes> {
    (0..forms.pattern.degree).map(|row| forms.apply(row, functional)).collect()
}
