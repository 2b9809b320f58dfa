//! Newton's method and Krawczyk's test on as many equations as variables.

use premas_algebra::{Ball, ComplexBall, Poly};

/// Newton steps that share one inverse of the Jacobian matrix.
const STEPS_AN_INVERSE: usize = 4;
const MOST_STEPS: usize = 80;
/// Boxes tried around one point.
const INFLATIONS: usize = 4;

type Matrix = Vec<Vec<ComplexBall>>;

pub(super) struct SquareSystem {
    equations: Vec<Poly>,
    /// By columns: the derivatives of all equations by one variable.
    derivatives: Vec<Vec<Poly>>,
}

impl SquareSystem {
    pub fn new(equations: &[Poly]) -> Self {
        let column = |variable| equations.iter().map(|equation| equation.derivative(variable)).collect();
        Self { equations: equations.to_vec(), derivatives: (0..equations.len()).map(column).collect() }
    }

    fn jacobian_columns(&self, point: &[ComplexBall], bits: u32) -> Matrix {
        self.derivatives.iter().map(|column| values(column, point, bits)).collect()
    }

    /// A box that is proved to hold exactly one solution, found from a point near it. A real box has a real solution.
    ///
    /// If `K = −Y·f(x) + (I − Y·f′(x + E))·E` lies inside `E`, then `x + E` holds exactly one solution, and it is in `x + K`.
    pub fn enclose(&self, mut point: Vec<ComplexBall>, real: bool, bits: u32) -> Option<Vec<ComplexBall>> {
        let (mut inverse, mut step, mut last_size) = (Matrix::new(), Vec::new(), i64::MAX);
        for count in 0..MOST_STEPS {
            point = point
                .iter()
                .zip(step.iter().chain(std::iter::repeat(&ComplexBall::zero())))
                .map(|(x, step)| x.add(step, bits).mid_ball())
                .collect();
            if count % STEPS_AN_INVERSE == 0 {
                inverse = transposed_inverse(self.jacobian_columns(&point, bits), bits)?;
            }
            let residuals = values(&self.equations, &point, bits);
            step = inverse.iter().map(|row| ComplexBall::dot(row, &residuals, bits).neg()).collect();
            let size = step.iter().map(ComplexBall::log2_above).max()?;
            let is_noise = |(step, x): (&ComplexBall, &ComplexBall)| {
                step.contains_zero() || step.log2_above() < x.log2_above() + 16 - i64::from(bits)
            };
            if size >= last_size || step.iter().zip(&point).all(is_noise) {
                break;
            }
            last_size = size;
        }
        let mut image = step.clone();
        for _ in 0..INFLATIONS {
            let errors: Vec<_> =
                image.iter().map(|value| inflated(value, last_size.min(0) - 4 * i64::from(bits), real)).collect();
            let region: Vec<_> = point.iter().zip(&errors).map(|(x, error)| x.add(error, bits)).collect();
            let columns = self.jacobian_columns(&region, bits);
            let contract = |(index, row): (usize, &Vec<ComplexBall>)| {
                let mut defect: Vec<_> = columns.iter().map(|column| ComplexBall::dot(row, column, bits)).collect();
                defect[index] = defect[index].sub(&ComplexBall::one(), bits);
                step[index].sub(&ComplexBall::dot(&defect, &errors, bits), bits)
            };
            image = inverse.iter().enumerate().map(contract).collect();
            let is_inside = |(error, value): (&ComplexBall, &ComplexBall)| {
                value.is_finite()
                    && if real { error.re.contains_in_interior(&value.re) } else { error.contains_in_interior(value) }
            };
            if errors.iter().zip(&image).all(is_inside) {
                return Some(point.iter().zip(&image).map(|(x, value)| x.add(value, bits)).collect());
            }
        }
        None
    }
}

fn values(polys: &[Poly], point: &[ComplexBall], bits: u32) -> Vec<ComplexBall> {
    polys.iter().map(|poly| poly.evaluate_complex(point, bits)).collect()
}

/// A box around 0 that holds `value` with room to spare, and whose radius is at least `2^least`.
fn inflated(value: &ComplexBall, least: i64, real: bool) -> ComplexBall {
    let side = Ball::zero().widened(&Ball::one().mul_2exp((value.log2_above() + 3).max(least)));
    if real { side.into() } else { ComplexBall::new(side.clone(), side) }
}

/// An approximate inverse, by rows, of a matrix given by columns: Gauss–Jordan elimination on midpoints.
fn transposed_inverse(columns: Matrix, bits: u32) -> Option<Matrix> {
    let size = columns.len();
    let augmented = |row: usize| {
        let unit = (0..size).map(|column| if column == row { ComplexBall::one() } else { ComplexBall::zero() });
        columns.iter().map(|column| column[row].mid_ball()).chain(unit).collect()
    };
    let mut rows: Matrix = (0..size).map(augmented).collect();
    for column in 0..size {
        let best = (column..size).max_by_key(|&row| rows[row][column].log2_above())?;
        rows.swap(column, best);
        let scale = Some(rows[column][column].inverse(bits)).filter(ComplexBall::is_finite)?;
        let pivot: Vec<_> = rows[column].iter().map(|value| value.mul(&scale, bits).mid_ball()).collect();
        for row in &mut rows {
            let factor = row[column].mid_ball();
            for (entry, value) in row.iter_mut().zip(&pivot).skip(column + 1) {
                if !factor.is_zero() && !value.is_zero() {
                    entry.sub_mul(&factor, value, bits);
                }
            }
        }
        rows[column] = pivot;
    }
    Some(rows.iter().map(|row| row[size..].iter().map(ComplexBall::mid_ball).collect()).collect())
}
