//! Isolates all complex roots of a squarefree integer polynomial.
//!
//! 1. The Newton polygon gives circles of starting points.
//! 2. The Durand–Kerner–Aberth iteration runs in doubles on the secular form, as far as they go (`secular`).
//! 3. It goes on in growing precision on the roots that are left (`aberth`).
//!
//! Arb's own root finder iterates on balls throughout. In the example `isolation` it takes 7 times as long as this one at
//! degree 100, and 5 times at degree 500.

use premas_algebra::{ComplexBall, UniPoly};
use premas_cluster::{Error, Executor};

use super::disc::Root;
use super::{aberth, secular};

/// The real roots, and one of each conjugate pair. The degree is at least 1.
pub fn isolate(poly: &UniPoly, executor: &mut Executor) -> Result<Vec<Root>, Error> {
    let circles = starting_circles(poly);
    let (points, mut roots) = match secular::approximate(poly, &circles, executor)? {
        Some(found) => found,
        None => (aberth::starting_points(&circles), vec![None; poly.degree()]),
    };
    aberth::complete(poly, points, &mut roots, &executor.cancel_token())?;
    Ok(roots.into_iter().flatten().filter(|root| !root.center.im.is_negative()).collect())
}

/// A ball around each root of a squarefree polynomial, with `bits` correct bits. Real roots have real balls.
pub fn complex_roots(poly: &UniPoly, bits: u32, executor: &mut Executor) -> Result<Vec<ComplexBall>, Error> {
    let (derivative, cancel, mut balls) = (poly.derivative(), executor.cancel_token(), Vec::new());
    for mut root in if poly.degree() == 0 { Vec::new() } else { isolate(poly, executor)? } {
        cancel.check()?;
        let ball = root.enclosure(poly, &derivative, bits + 2);
        balls.extend((!root.is_real()).then(|| ball.conjugate()));
        balls.push(ball);
    }
    Ok(balls)
}

/// A first guess at each root, as the binary logarithm of its modulus and its argument.
///
/// Each edge of the Newton polygon gives a circle with as many points as it is long. The root 0 has the logarithm −∞.
fn starting_circles(poly: &UniPoly) -> Vec<(f64, f64)> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for (power, value) in poly.coefficients().iter().enumerate().filter(|(_, value)| !value.is_zero()) {
        let shift = value.bits().saturating_sub(53);
        let (x, y) = (power as f64, (value >> shift).to_f64().abs().log2() + shift as f64);
        while let [.., a, b] = hull[..]
            && (b.1 - a.1) * (x - a.0) <= (y - a.1) * (b.0 - a.0)
        {
            hull.pop();
        }
        hull.push((x, y));
    }
    let mut guesses = vec![(f64::NEG_INFINITY, 0.0); hull[0].0 as usize];
    for edge in hull.windows(2) {
        let count = edge[1].0 - edge[0].0;
        // Turning each circle by the golden angle spreads short edges out, and breaks the symmetry about the real axis.
        let turn = |index: usize| (index as f64 + 0.23 + 0.381966 * edge[0].0) / count * std::f64::consts::TAU;
        guesses.extend((0..count as usize).map(|index| ((edge[0].1 - edge[1].1) / count, turn(index))));
    }
    guesses
}
