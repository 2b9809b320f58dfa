//! The weighting of the benchmark: the singular values of a Sylvester matrix, in nalgebra.
//!
//! Reads two lines of coefficients, and prints the time taken and how many values are below the argument.

use std::error::Error;
use std::time::Instant;

use nalgebra::{DMatrix, DVector};

fn main() -> Result<(), Box<dyn Error>> {
    let threshold: f64 = std::env::args().nth(1).ok_or("usage: sylvester_svd THRESHOLD < COEFFICIENTS")?.parse()?;
    let mut polynomials = Vec::new();
    for line in std::io::stdin().lines() {
        let coefficients: Vec<f64> = line?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        polynomials.push(DVector::from_vec(coefficients).normalize());
    }
    let [p, q] = &polynomials[..] else { return Err("expected two lines of coefficients".into()) };
    let size = (p.len() + q.len()).saturating_sub(2);
    let sylvester = DMatrix::from_fn(size, size, |row, column| {
        let (poly, shift) = if column + 1 < q.len() { (p, column) } else { (q, column + 1 - q.len()) };
        row.checked_sub(shift).and_then(|power| poly.get(power)).copied().unwrap_or(0.0)
    });
    let start = Instant::now();
    let values = sylvester.svd_unordered(false, false).singular_values;
    let seconds = start.elapsed().as_secs_f64();
    println!(r#"{{"seconds": {seconds}, "degree": {}}}"#, values.iter().filter(|&&value| value < threshold).count());
    Ok(())
}
