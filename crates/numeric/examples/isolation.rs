//! Times root isolation beside Arb's `acb_poly_find_roots`, on seeded random polynomials of the given degrees.

use std::time::Instant;

use premas_algebra::{ComplexBall, Integer, Rng, UniPoly};
use premas_cluster::Executor;
use premas_numeric::roots::complex_roots;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("degree,premas_s,arb_s");
    for argument in std::env::args().skip(1) {
        let (degree, mut rng): (usize, _) = (argument.parse()?, Rng::new(1));
        let coefficients: Vec<Integer> = (0..=degree).map(|_| rng.between(-1 << 40, 1 << 40).into()).collect();
        let started = Instant::now();
        let roots = complex_roots(&UniPoly::new(&coefficients), 53, &mut Executor::inline())?;
        let own = started.elapsed();
        let balls: Vec<ComplexBall> = coefficients.iter().map(ComplexBall::from_integer).collect();
        let by_arb = (6..).find_map(|level| ComplexBall::isolated_roots(&balls, 1 << level)).unwrap_or_default();
        assert_eq!(roots.len(), by_arb.len());
        println!("{degree},{:.4},{:.4}", own.as_secs_f64(), (started.elapsed() - own).as_secs_f64());
    }
    Ok(())
}
