//! Whether a polynomial vanishes on some component of a chain, decided modulo a prime.
//!
//! With random values for its free variables, a regular chain defines a finite algebra over the prime field. A unit
//! there has a non-zero iterated resultant with the chain, which proves that it vanishes on no component.

use premas_algebra::{Arithmetic, Modulus, Polynomial, Rng};

/// Above this dimension a remainder may well cost less than a look at its value.
const CHEAP_DIMENSION: usize = 256;

/// Coefficients in the monomial basis, the lowest level's variable varying fastest.
type Element = Vec<u64>;

/// A variable of degree above 1 and the lower coefficients of its monic polynomial.
struct Level {
    variable: usize,
    tail: Vec<Element>,
}

pub(crate) struct Tower {
    modulus: Modulus,
    rng: Rng,
    levels: Vec<Level>,
    /// Each variable's value, in the algebra of the levels up to it.
    values: Vec<Element>,
}

/// Where a polynomial vanishes on a chain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    /// On no component. This is proved.
    Unit,
    /// It reduces to 0. This and the next are wrong with a probability of about the degrees' product over the prime.
    Zero,
    ZeroDivisor,
}

pub(crate) fn is_unit<A: Arithmetic>(on: &A, h: &A::Poly, chain: &[A::Poly]) -> bool {
    classify(on, h, &chain.iter().collect::<Vec<_>>()) == Class::Unit
}

/// The class of `h`, which is not 0, modulo a chain whose initials are units.
pub(crate) fn classify<A: Arithmetic>(on: &A, h: &A::Poly, chain: &[&A::Poly]) -> Class {
    let needed = reached_by(h, chain);
    if needed.is_empty() {
        return Class::Unit;
    }
    let Some(mut tower) = Tower::of(on, &needed) else { return Class::ZeroDivisor };
    let value = tower.evaluate(&on.residues(h));
    match tower.inverse(tower.levels.len(), &value) {
        Some(_) => Class::Unit,
        None if is_zero(&value) => Class::Zero,
        None => Class::ZeroDivisor,
    }
}

/// The polynomials of the chain that the value of `h` depends on. Leaving out the others keeps the algebra small.
fn reached_by<'a, P: Polynomial>(h: &P, chain: &[&'a P]) -> Vec<&'a P> {
    let mut reached: Vec<bool> = h.degrees().iter().map(|&degree| degree > 0).collect();
    let mut needed = Vec::new();
    for &poly in chain.iter().rev() {
        if poly.leader().is_some_and(|(x, _)| reached[x]) {
            reached.iter_mut().zip(poly.degrees()).for_each(|(reached, degree)| *reached |= degree > 0);
            needed.push(poly);
        }
    }
    needed.reverse();
    needed
}

impl Tower {
    /// The algebra of a whole regular chain, if it is small.
    pub(crate) fn if_cheap<A: Arithmetic>(on: &A, chain: &[A::Poly]) -> Option<Self> {
        let dimension =
            chain.iter().try_fold(1usize, |product, poly| product.checked_mul(poly.leader()?.1 as usize))?;
        if chain.is_empty() || dimension > CHEAP_DIMENSION {
            None
        } else {
            Self::of(on, &chain.iter().collect::<Vec<_>>())
        }
    }

    /// Whether `f` is of the class [`Class::Zero`].
    pub(crate) fn annihilates<A: Arithmetic>(&self, on: &A, f: &A::Poly) -> bool {
        is_zero(&self.evaluate(&on.residues(f)))
    }

    /// `None` if an initial is no unit.
    fn of<A: Arithmetic>(on: &A, chain: &[&A::Poly]) -> Option<Self> {
        let modulus = on.modulus();
        let mut rng = Rng::new(modulus.prime());
        let values = (0..chain[0].nvars()).map(|_| vec![rng.below(modulus.prime())]).collect();
        let mut tower = Self { modulus, rng, levels: Vec::new(), values };
        for poly in chain {
            let (x, _) = poly.leader()?;
            let coefficients = poly.coefficients_in(x).iter().map(|c| tower.evaluate(&on.residues(c))).collect();
            tower.extend(x, coefficients)?;
        }
        Some(tower)
    }

    fn dimension(&self, height: usize) -> usize {
        self.levels[..height].iter().map(|level| level.tail.len()).product()
    }

    /// Makes `variable` a root of the polynomial with these coefficients; `None` if the highest is no unit.
    fn extend(&mut self, variable: usize, mut coefficients: Vec<Element>) -> Option<()> {
        let height = self.levels.len();
        let inverse = self.inverse(height, &coefficients.pop()?)?;
        let tail: Vec<_> = coefficients.iter().map(|c| self.mul(height, c, &inverse)).collect();
        if let [constant] = &tail[..] {
            self.values[variable] = constant.iter().map(|&c| self.modulus.neg(c)).collect();
        } else {
            self.values[variable] = vec![0; inverse.len() * tail.len()];
            self.values[variable][inverse.len()] = 1;
            self.levels.push(Level { variable, tail });
        }
        Some(())
    }

    /// The value of terms sorted from highest to lowest, by Horner's rule in each variable.
    fn evaluate(&self, terms: &[(Vec<u32>, u64)]) -> Element {
        let mut value = self.horner(terms, self.values.len());
        value.resize(self.dimension(self.levels.len()), 0);
        value
    }

    /// The result is as short as the lowest `free` variables allow.
    fn horner(&self, terms: &[(Vec<u32>, u64)], free: usize) -> Element {
        let Some((highest, residue)) = terms.first() else { return vec![0] };
        let Some(x) = highest[..free].iter().rposition(|&exponent| exponent > 0) else { return vec![*residue] };
        let height = self.levels.iter().take_while(|level| level.variable <= x).count();
        let mut base = self.values[x].clone();
        base.resize(self.dimension(height), 0);
        let (mut sum, mut power) = (vec![0; base.len()], highest[x]);
        for run in terms.chunk_by(|a, b| a.0[x] == b.0[x]) {
            (run[0].0[x]..power).for_each(|_| sum = self.mul(height, &sum, &base));
            power = run[0].0[x];
            sum.iter_mut().zip(self.horner(run, x)).for_each(|(sum, term)| *sum = self.modulus.add(*sum, term));
        }
        (0..power).fold(sum, |sum, _| self.mul(height, &sum, &base))
    }

    fn mul(&self, height: usize, a: &[u64], b: &[u64]) -> Element {
        let mut product = vec![0; a.len()];
        self.add_product(height, &mut product, a, b, false);
        product
    }

    /// `sum ± a·b` in the algebra of the lowest `height` levels.
    fn add_product(&self, height: usize, sum: &mut [u64], a: &[u64], b: &[u64], subtract: bool) {
        let m = self.modulus;
        let combine = |sum: &mut u64, term| *sum = if subtract { m.sub(*sum, term) } else { m.add(*sum, term) };
        if b[1..].iter().all(|&c| c == 0) {
            return sum.iter_mut().zip(a).for_each(|(sum, &a)| combine(sum, m.mul(a, b[0])));
        }
        let tail = &self.levels[height - 1].tail;
        let (degree, size) = (tail.len(), a.len() / tail.len());
        let mut full = vec![0; (2 * degree - 1) * size];
        for (i, a) in a.chunks(size).enumerate().filter(|(_, a)| !is_zero(a)) {
            for (j, b) in b.chunks(size).enumerate().filter(|(_, b)| !is_zero(b)) {
                self.add_product(height - 1, &mut full[(i + j) * size..][..size], a, b, false);
            }
        }
        for power in (degree..2 * degree - 1).rev() {
            let (lower, top) = full[..(power + 1) * size].split_at_mut(power * size);
            if !is_zero(top) {
                for (target, coefficient) in lower[(power - degree) * size..].chunks_mut(size).zip(tail) {
                    self.add_product(height - 1, target, top, coefficient, true);
                }
            }
        }
        sum.iter_mut().zip(full).for_each(|(sum, term)| combine(sum, term));
    }

    /// Euclid's algorithm on `a` times a random element: then a leading coefficient fails to be a unit only if `a` does.
    fn inverse(&mut self, height: usize, a: &[u64]) -> Option<Element> {
        if is_zero(&a[1..]) {
            let mut inverse = vec![0; a.len()];
            inverse[0] = self.modulus.inverse(a[0])?;
            return Some(inverse);
        }
        let size = self.dimension(height - 1);
        if is_zero(&a[size..]) {
            return self.inverse(height - 1, &a[..size]).map(|lower| [lower, vec![0; a.len() - size]].concat());
        }
        let blind: Element = (0..a.len()).map(|_| self.rng.below(self.modulus.prime())).collect();
        let mut one = vec![0; size];
        one[0] = 1;
        // Each row is a remainder and its cofactor of `a·blind`.
        let mut above = ([self.levels[height - 1].tail.concat(), one.clone()].concat(), vec![0; a.len()]);
        let mut below = (self.mul(height, a, &blind), [one, vec![0; a.len() - size]].concat());
        loop {
            let head = self.inverse(height - 1, &below.0[below.0.len() - size..])?;
            if below.0.len() == size {
                let scaled: Element = below.1.chunks(size).flat_map(|c| self.mul(height - 1, c, &head)).collect();
                return Some(self.mul(height, &scaled, &blind));
            }
            while above.0.len() >= below.0.len() {
                let shift = above.0.len() - below.0.len();
                let digit = self.mul(height - 1, &above.0[above.0.len() - size..], &head);
                for (target, source) in [(&mut above.0, &below.0), (&mut above.1, &below.1)] {
                    for (target, source) in target[shift..].chunks_mut(size).zip(source.chunks(size)) {
                        self.add_product(height - 1, target, &digit, source, true);
                    }
                }
                above.0.truncate(above.0.len() - size);
            }
            std::mem::swap(&mut above, &mut below);
        }
    }
}

fn is_zero(element: &[u64]) -> bool {
    element.iter().all(|&c| c == 0)
}
