//! Rough complex roots in double precision, by Aberth's iteration. They are only ever a starting point.

use nalgebra::Complex;
use premas_cluster::{Cancel, Cancelled};

use crate::polygon::{polygon, root_sizes};

pub(super) type Root = Complex<f64>;

const MOST_SWEEPS: usize = 200;

/// All roots, with multiplicity, of a polynomial whose leading coefficient is not zero.
pub(super) fn roots(coefficients: &[f64], cancel: &Cancel) -> Result<Vec<Root>, Cancelled> {
    let at_zero = coefficients.iter().take_while(|&&value| value == 0.0).count();
    let poly = &coefficients[at_zero..];
    let heights = polygon(&poly.iter().map(|value| value.abs().log2()).collect::<Vec<_>>());
    // Turning by the golden angle spreads the points of each circle, and keeps them off the real line.
    let place = |(size, index): (f64, u32)| Root::from_polar(size.exp2(), 2.399_963 * f64::from(index));
    let mut roots: Vec<Root> = root_sizes(&heights).zip(1..).map(place).collect();
    let mut moving: Vec<usize> = (0..roots.len()).collect();
    for _ in 0..MOST_SWEEPS {
        cancel.check()?;
        moving.retain(|&index| {
            let z = roots[index];
            let Some(pull) = logarithmic_derivative(poly, z) else { return false };
            let push: Root = roots.iter().filter(|&&other| other != z).map(|other| (z - other).finv()).sum();
            let next = z - (pull - push).finv();
            if next.is_finite() {
                roots[index] = next;
            }
            next.is_finite()
        });
    }
    roots.resize(roots.len() + at_zero, Root::new(0.0, 0.0));
    Ok(roots)
}

/// `f'(z)/f(z)`, unless `f(z)` is no more than its rounding error.
fn logarithmic_derivative(poly: &[f64], z: Root) -> Option<Root> {
    let horner = |highest_first: &mut dyn Iterator<Item = &f64>, z: Root| {
        let (mut value, mut slope, mut size) = (Root::new(0.0, 0.0), Root::new(0.0, 0.0), 0.0);
        let modulus = z.norm();
        for coefficient in highest_first {
            (value, slope, size) = (value * z + coefficient, slope * z + value, size * modulus + coefficient.abs());
        }
        (value.norm() > 4.0 * f64::EPSILON * size).then(|| slope.fdiv(value))
    };
    if z.norm() <= 1.0 {
        return horner(&mut poly.iter().rev(), z);
    }
    // Outside the unit circle the reversed polynomial at 1/z cannot overflow.
    let w = z.finv();
    horner(&mut poly.iter(), w).map(|reversed| w * ((poly.len() - 1) as f64 - w * reversed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_of_very_different_sizes_are_all_accurate() {
        // x·(x² + 1)·(1e-20·x − 1)
        let found = roots(&[0.0, -1.0, 1e-20, -1.0, 1e-20], &Cancel::never()).unwrap();
        assert_eq!(found.len(), 4);
        for expected in [Root::new(0.0, 0.0), Root::new(0.0, 1.0), Root::new(0.0, -1.0), Root::new(1e20, 0.0)] {
            assert!(found.iter().any(|root| (root - expected).norm() <= 1e-13 * expected.norm()), "{found:?}");
        }
    }
}
