//! Triangular sets over a prime field, and arithmetic modulo them.
//!
//! A tower `F_p[x₀, x₁, …] / (t₀, t₁, …)` need not be a field. It is treated as one until a zero divisor turns up,
//! which then shows a factor of some `tᵢ` (dynamic evaluation).

mod division;
mod image;

use premas_algebra::Modulus;
use serde::{Deserialize, Serialize};

pub(crate) use division::ZeroDivisor;
pub(crate) use image::Term;

/// The bit length of the primes. A product of two residues fits a word.
pub(crate) const PRIME_BITS: u32 = 31;

/// Up to this many coefficients, as in a step of Euclid's algorithm, rows are added; beyond it, columns are summed.
const SHORT: usize = 3;

/// From this many coefficients on, FLINT's fast products win.
const LONG: usize = 200;

/// Monic polynomials `tᵢ(x₀, …, xᵢ)`, each reduced by those below it.
///
/// An element *at depth* `k` is a reduced polynomial in the variables below `k`, stored densely with `x₀` varying
/// fastest. A *polynomial at depth* `k` is a run of such elements: its coefficients in `xₖ`, lowest first.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tower {
    modulus: Modulus,
    /// Each `tᵢ`, with its leading 1.
    levels: Vec<Vec<u32>>,
    /// The length of an element at each depth.
    sizes: Vec<usize>,
}

impl Tower {
    pub(crate) fn new(modulus: Modulus) -> Self {
        Self { modulus, levels: Vec::new(), sizes: vec![1] }
    }

    pub(crate) fn modulus(&self) -> Modulus {
        self.modulus
    }

    pub(crate) fn height(&self) -> usize {
        self.levels.len()
    }

    pub(crate) fn size(&self, depth: usize) -> usize {
        self.sizes[depth]
    }

    pub(crate) fn level(&self, level: usize) -> &[u32] {
        &self.levels[level]
    }

    pub(crate) fn degree(&self, level: usize) -> usize {
        self.sizes[level + 1] / self.sizes[level]
    }

    pub(crate) fn degrees(&self) -> Vec<usize> {
        (0..self.height()).map(|level| self.degree(level)).collect()
    }

    /// Adds a monic polynomial of positive degree on top.
    pub(crate) fn push(&mut self, monic: Vec<u32>) {
        self.sizes.push(monic.len() - self.sizes[self.height()]);
        self.levels.push(monic);
    }

    /// The tower of some levels alone, listed lowest first. Those skipped must be linear: no other level uses them.
    pub(crate) fn restricted(&self, levels: impl IntoIterator<Item = usize>) -> Self {
        let mut tower = Self::new(self.modulus);
        levels.into_iter().for_each(|level| tower.push(self.levels[level].clone()));
        tower
    }

    /// The tower with a monic factor of `t_level` in its place.
    pub(crate) fn with_factor(&self, level: usize, factor: Vec<u32>) -> Self {
        let mut tower = self.restricted(0..level);
        tower.push(factor);
        let project = |tower: &Self, block: &[u32]| tower.reduce(level, block.to_vec());
        for upper in &self.levels[level + 1..] {
            let blocks = upper.chunks(self.sizes[level + 1]);
            tower.push(blocks.flat_map(|block| project(&tower, block)).collect());
        }
        tower
    }

    pub(crate) fn one(&self, depth: usize) -> Vec<u32> {
        let mut one = vec![0; self.sizes[depth]];
        one[0] = 1;
        one
    }

    /// The product of two elements.
    pub(crate) fn mul(&self, a: &[u32], b: &[u32]) -> Vec<u32> {
        let (a_used, b_used) = (trimmed(a, 1), trimmed(b, 1));
        let (short, long) = if a_used.len() <= b_used.len() { (a_used, b) } else { (b_used, a) };
        match *short {
            [] => return vec![0; a.len()],
            [scalar] => return self.scale(long, &[scalar]),
            _ => {}
        }
        let level = self.sizes.partition_point(|&size| size < a.len()) - 1;
        let size = self.sizes[level];
        self.reduce(level, self.product(level, trimmed(a, size), trimmed(b, size)))
    }

    /// A polynomial at `depth` times an element there.
    pub(crate) fn scale(&self, polynomial: &[u32], factor: &[u32]) -> Vec<u32> {
        if let [scalar] = *trimmed(factor, 1) {
            // Shoup's product: the quotient by the prime is estimated from a precomputed ratio, at most 1 too low.
            let prime = self.modulus.prime() as u32;
            let ratio = (u64::from(scalar) << 32) / u64::from(prime);
            let times = |&x: &u32| {
                let quotient = ((u64::from(x) * ratio) >> 32) as u32;
                let rest = x.wrapping_mul(scalar).wrapping_sub(quotient.wrapping_mul(prime));
                rest.min(rest.wrapping_sub(prime))
            };
            return polynomial.iter().map(times).collect();
        }
        let mut scaled = Vec::with_capacity(polynomial.len());
        polynomial.chunks(factor.len()).for_each(|coefficient| scaled.extend(self.mul(coefficient, factor)));
        scaled
    }

    /// The product of two polynomials at `depth`.
    fn product(&self, depth: usize, a: &[u32], b: &[u32]) -> Vec<u32> {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let size = self.sizes[depth];
        if size == 1 && a.len().min(b.len()) >= LONG {
            return self.modulus.polynomial_product(a, b);
        }
        if size == 1 && a.len() > SHORT {
            let coefficient = |k: usize| {
                let (low, high) = ((k + 1).saturating_sub(b.len()), k.min(a.len() - 1));
                self.residue(reversed_dot(&a[low..=high], &b[k - high..=k - low]))
            };
            return (0..a.len() + b.len() - 1).map(coefficient).collect();
        }
        let mut product = vec![0; a.len() + b.len() - size];
        for (i, x) in a.chunks(size).enumerate().filter(|(_, x)| !is_zero(x)) {
            self.add(&mut product[i * size..], &self.scale(b, x));
        }
        product
    }

    /// A polynomial at depth `level` modulo `t_level`: an element at the next depth.
    fn reduce(&self, level: usize, polynomial: Vec<u32>) -> Vec<u32> {
        self.divide(level, polynomial, &self.levels[level]).1
    }

    /// The derivative of a polynomial at `depth`.
    pub(crate) fn derivative(&self, depth: usize, polynomial: &[u32]) -> Vec<u32> {
        let size = self.sizes[depth];
        let term = |(index, &value): (usize, &u32)| self.modulus.mul((index / size) as u64, value.into()) as u32;
        polynomial.iter().enumerate().skip(size).map(term).collect()
    }

    fn add(&self, target: &mut [u32], other: &[u32]) {
        let prime = self.modulus.prime() as u32;
        target.iter_mut().zip(other).for_each(|(x, &y)| *x = (*x + y).min((*x + y).wrapping_sub(prime)));
    }

    fn subtract(&self, target: &mut [u32], other: &[u32]) {
        let prime = self.modulus.prime() as u32;
        target.iter_mut().zip(other).for_each(|(x, &y)| *x = x.wrapping_sub(y).min(*x + prime - y));
    }

    /// A sum of fewer than 2^32 products of residues, reduced.
    fn residue(&self, sum: u128) -> u32 {
        let prime = self.modulus.prime();
        match u64::try_from(sum) {
            Ok(word) => (word % prime) as u32,
            Err(_) => (((((sum >> 32) as u64 % prime) << 32) | u64::from(sum as u32)) % prime) as u32,
        }
    }
}

pub(crate) fn is_zero(element: &[u32]) -> bool {
    element.iter().all(|&value| value == 0)
}

/// A polynomial without its leading zero coefficients, each of length `size`.
pub(crate) fn trimmed(polynomial: &[u32], size: usize) -> &[u32] {
    let used = polynomial.iter().rposition(|&value| value != 0).map_or(0, |last| last + 1);
    &polynomial[..used.next_multiple_of(size)]
}

/// `Σ a[i]·b[n−1−i]`. The halves of the products are summed apart, which vectorizes.
fn reversed_dot(a: &[u32], b: &[u32]) -> u128 {
    let (mut low, mut high) = (0u64, 0u64);
    for (&x, &y) in a.iter().zip(b.iter().rev()) {
        let product = u64::from(x) * u64::from(y);
        low += product & 0xffff_ffff;
        high += product >> 32;
    }
    u128::from(low) + (u128::from(high) << 32)
}

#[cfg(test)]
mod tests {
    use premas_algebra::{Modulus, Rng};

    use super::{Tower, ZeroDivisor, is_zero};

    fn element(tower: &Tower, length: usize, rng: &mut Rng) -> Vec<u32> {
        (0..length).map(|_| rng.below(tower.modulus.prime()) as u32).collect()
    }

    fn random_tower(prime: u64, rng: &mut Rng) -> Tower {
        let mut tower = Tower::new(Modulus::new(prime));
        for depth in 0..3 {
            let tail = element(&tower, tower.size(depth) * (1 + rng.below(3) as usize), rng);
            tower.push([tail, tower.one(depth)].concat());
        }
        tower
    }

    #[test]
    fn products_are_associative() {
        let mut rng = Rng::new(1);
        for _ in 0..50 {
            let tower = random_tower(2_147_483_647, &mut rng);
            let [a, b, c] = std::array::from_fn(|_| element(&tower, tower.size(3), &mut rng));
            assert_eq!(tower.mul(&tower.mul(&a, &b), &c), tower.mul(&a, &tower.mul(&b, &c)));
        }
    }

    #[test]
    fn long_elements_have_inverses_too() {
        let mut rng = Rng::new(3);
        for degree in [20, 199, 201, 500] {
            let mut tower = Tower::new(Modulus::new(2_147_483_647));
            tower.push([element(&tower, degree, &mut rng), vec![1]].concat());
            let a = element(&tower, degree, &mut rng);
            assert_eq!(tower.mul(&a, &tower.inverse(&a).unwrap()), tower.one(1));
        }
    }

    #[test]
    fn an_element_has_an_inverse_or_shows_a_proper_factor() {
        let (mut rng, mut splits) = (Rng::new(2), 0);
        for _ in 0..300 {
            let tower = random_tower(5, &mut rng);
            let a = element(&tower, tower.size(3), &mut rng);
            if is_zero(&a) {
                continue;
            }
            match tower.inverse(&a) {
                Ok(inverse) => assert_eq!(tower.mul(&a, &inverse), tower.one(3)),
                Err(ZeroDivisor { level, factor }) => {
                    assert!(tower.size(level) < factor.len() && factor.len() < tower.level(level).len());
                    assert!(is_zero(&tower.divide(level, tower.level(level).to_vec(), &factor).1));
                    splits += 1;
                }
            }
        }
        assert!(splits > 20);
    }
}
