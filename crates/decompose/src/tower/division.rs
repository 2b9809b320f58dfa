//! Division, GCDs and inverses over a tower.

use super::{LONG, SHORT, Tower, is_zero, reversed_dot, trimmed};

/// A failed inversion: it found this proper monic factor of the polynomial at `level`.
#[derive(Debug)]
pub(crate) struct ZeroDivisor {
    pub(crate) level: usize,
    pub(crate) factor: Vec<u32>,
}

impl Tower {
    /// The two towers that a zero divisor separates.
    pub(crate) fn split(&self, ZeroDivisor { level, factor }: ZeroDivisor) -> [Self; 2] {
        let (cofactor, _) = self.divide(level, self.levels[level].clone(), &factor);
        [factor, cofactor].map(|part| self.with_factor(level, part))
    }

    /// Quotient and remainder by a monic polynomial at `depth`. The remainder keeps its leading zeros.
    pub(super) fn divide(&self, depth: usize, mut rest: Vec<u32>, monic: &[u32]) -> (Vec<u32>, Vec<u32>) {
        let size = self.sizes[depth];
        let tail = &monic[..monic.len() - size];
        if rest.len() <= tail.len() {
            rest.resize(tail.len(), 0);
            return (Vec::new(), rest);
        }
        if size == 1 && tail.len().min(rest.len() - tail.len()) >= LONG {
            return self.modulus.polynomial_division(&rest, monic);
        }
        // The quotient takes the place of the high coefficients.
        if size == 1 && (rest.len() - tail.len() > SHORT || tail.len() < 16) {
            for k in (0..rest.len()).rev() {
                let (low, high) = ((k + 1).max(tail.len()), rest.len().min(k + tail.len() + 1));
                let sum = reversed_dot(&rest[low..high], &tail[k + tail.len() + 1 - high..k + tail.len() + 1 - low]);
                rest[k] = self.modulus.sub(rest[k].into(), self.residue(sum).into()) as u32;
            }
        } else {
            for top in (tail.len()..rest.len()).step_by(size).rev() {
                let (lower, upper) = rest.split_at_mut(top);
                if !is_zero(&upper[..size]) {
                    self.subtract(&mut lower[top - tail.len()..], &self.scale(tail, &upper[..size]));
                }
            }
        }
        (rest.split_off(tail.len()), rest)
    }

    /// The inverse of an element that is not 0.
    pub(crate) fn inverse(&self, element: &[u32]) -> Result<Vec<u32>, ZeroDivisor> {
        if let [scalar] = *element {
            return Ok(vec![self.modulus.inverse(scalar.into()).expect("the element is not 0") as u32]);
        }
        let level = self.sizes.partition_point(|&size| size < element.len()) - 1;
        let size = self.sizes[level];
        // Euclid's algorithm, with `remainder ≡ cofactor·element` in both pairs.
        let (mut previous, mut previous_cofactor) = (self.levels[level].clone(), Vec::new());
        let (mut current, mut cofactor) = (trimmed(element, size).to_vec(), self.one(level));
        while !current.is_empty() {
            let unit = self.inverse(&current[current.len() - size..])?;
            cofactor = self.scale(&cofactor, &unit);
            if current.len() == size {
                cofactor.resize(element.len(), 0);
                return Ok(cofactor);
            }
            current = self.scale(&current, &unit);
            let (quotient, remainder) = self.divide(level, previous, &current);
            let product = self.product(level, &quotient, &cofactor);
            previous_cofactor.resize(product.len(), 0);
            self.subtract(&mut previous_cofactor, &product);
            std::mem::swap(&mut previous_cofactor, &mut cofactor);
            previous = std::mem::replace(&mut current, trimmed(&remainder, size).to_vec());
        }
        Err(ZeroDivisor { level, factor: previous })
    }

    /// A polynomial at `depth`, whose leading coefficient is not 0, divided by that.
    pub(crate) fn monic(&self, depth: usize, polynomial: Vec<u32>) -> Result<Vec<u32>, ZeroDivisor> {
        let leading = &polynomial[polynomial.len() - self.sizes[depth]..];
        if trimmed(leading, 1) == [1] { Ok(polynomial) } else { Ok(self.scale(&polynomial, &self.inverse(leading)?)) }
    }

    /// A monic polynomial at `depth` without its repeated factors. The tower below is square-free.
    pub(crate) fn squarefree_part(&self, depth: usize, monic: Vec<u32>) -> Result<Vec<u32>, ZeroDivisor> {
        let size = self.sizes[depth];
        if monic.len() == 2 * size {
            return Ok(monic);
        }
        let (mut gcd, mut remainder) = (monic.clone(), self.derivative(depth, &monic));
        while !remainder.is_empty() {
            let divisor = self.monic(depth, remainder)?;
            remainder = trimmed(&self.divide(depth, gcd, &divisor).1, size).to_vec();
            gcd = divisor;
        }
        Ok(if gcd.len() == size { monic } else { self.divide(depth, monic, &gcd).0 })
    }
}
