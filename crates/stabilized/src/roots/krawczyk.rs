//! Newton's method and Krawczyk's test on the input equations, whose constants may be wide balls.

use premas_algebra::{Ball, ComplexBall, RationalPoly, System};
use premas_cluster::Cancel;
use premas_groebner::Solution;

use super::boxes::hull;

type Vector = Vec<ComplexBall>;
type Matrix = Vec<Vector>;

const MOST_NEWTON_STEPS: usize = 60;
const MOST_INFLATIONS: usize = 16;
/// The most parts of the ranges that are tested for one solution, and the most halvings that lead to one part.
const MOST_PARTS: usize = 500;
const MOST_HALVINGS: usize = 12;

/// `F(x, c)` with its derivatives. With more equations than unknowns, its zeros are meant in the least-squares sense.
pub(crate) struct Equations<'a> {
    nvars: usize,
    values: Vec<RationalPoly>,
    /// One column for each unknown, then one for each constant.
    derivatives: Vec<Vec<RationalPoly>>,
    pub bits: u32,
    cancel: &'a Cancel,
}

/// An approximate zero for the constants' midpoints, with an approximate left inverse of the Jacobian there.
pub(crate) struct Center {
    pub point: Vector,
    inverse: Matrix,
}

impl<'a> Equations<'a> {
    pub fn new(system: &System, bits: u32, cancel: &'a Cancel) -> Self {
        let values: Vec<_> = system.equations.iter().filter(|equation| !equation.is_zero()).cloned().collect();
        let column = |v| values.iter().map(|f| RationalPoly::new(f.content(), f.primitive().derivative(v))).collect();
        let nvars = system.variables.len();
        Self { nvars, derivatives: (0..nvars + system.constants.len()).map(column).collect(), values, bits, cancel }
    }

    fn evaluate(&self, polynomials: &[RationalPoly], point: &[ComplexBall], constants: &[Ball]) -> Vector {
        let all: Vector = point.iter().cloned().chain(constants.iter().cloned().map(Into::into)).collect();
        let value = |f: &RationalPoly| {
            let scale = Ball::from_rational(f.content(), self.bits);
            f.primitive().evaluate_complex(&all, self.bits).mul_real(&scale, self.bits)
        };
        polynomials.iter().map(value).collect()
    }

    /// Whether the box may hold a zero.
    pub fn may_vanish(&self, point: &[ComplexBall], constants: &[Ball]) -> bool {
        self.evaluate(&self.values, point, constants).iter().all(ComplexBall::contains_zero)
    }

    /// The Jacobian, by columns.
    fn jacobian(&self, point: &[ComplexBall], constants: &[Ball]) -> Matrix {
        self.derivatives[..self.nvars].iter().map(|column| self.evaluate(column, point, constants)).collect()
    }

    fn times(&self, rows: &Matrix, vector: &[ComplexBall]) -> Vector {
        rows.iter().map(|row| ComplexBall::dot(row, vector, self.bits)).collect()
    }

    /// The rows of an approximate `J⁻¹`, or of `(JᴴJ)⁻¹Jᴴ`, by Gauss–Jordan elimination.
    fn left_inverse(&self, columns: &Matrix) -> Option<Matrix> {
        let (n, m) = (self.nvars, self.values.len());
        let augmented = |i: usize| -> Vector {
            if m == n {
                let unit = (0..n).map(|j| if i == j { ComplexBall::one() } else { ComplexBall::zero() });
                return columns.iter().map(|column| column[i].clone()).chain(unit).collect();
            }
            let adjoint: Vector = columns[i].iter().map(ComplexBall::conjugate).collect();
            [self.times(columns, &adjoint), adjoint].concat()
        };
        let mut rows: Matrix = (0..n).map(augmented).collect();
        for k in 0..n {
            let best = (k..n).max_by_key(|&i| rows[i][k].mid_ball().log2_above())?;
            rows.swap(k, best);
            let scale = Some(rows[k][k].mid_ball().inverse(self.bits)).filter(ComplexBall::is_finite)?;
            let pivot: Vector = rows[k][k..].iter().map(|x| x.mul(&scale, self.bits).mid_ball()).collect();
            for row in &mut rows {
                let factor = row[k].mid_ball();
                if !factor.is_zero() {
                    row[k..].iter_mut().zip(&pivot).for_each(|(x, y)| x.sub_mul(&factor, y, self.bits));
                }
            }
            rows[k].splice(k.., pivot);
        }
        Some(rows.iter().map(|row| row[n..].iter().map(ComplexBall::mid_ball).collect()).collect())
    }

    /// Newton's method. A real start stays real.
    pub fn converge(&self, start: &[ComplexBall], constants: &[Ball]) -> Option<Center> {
        let constants: Vec<Ball> = constants.iter().map(Ball::mid_ball).collect();
        let mut point: Vector = start.iter().map(|x| x.round(self.bits).mid_ball()).collect();
        let size = |vector: &Vector| vector.iter().map(ComplexBall::log2_above).max().unwrap_or(0);
        let (mut last_size, mut setbacks) = (i64::MAX, 0);
        for _ in 0..MOST_NEWTON_STEPS {
            self.cancel.check().ok()?;
            let inverse = self.left_inverse(&self.jacobian(&point, &constants))?;
            let step = self.times(&inverse, &self.evaluate(&self.values, &point, &constants));
            let is_lost = |(step, x): (&ComplexBall, &ComplexBall)| {
                step.contains_zero()
                    || step.log2_above() < x.log2_above().max(-i64::from(self.bits)) - i64::from(self.bits) + 8
            };
            setbacks += usize::from(size(&step) >= last_size);
            if step.iter().zip(&point).all(is_lost) || setbacks > 3 {
                return Some(Center { point, inverse });
            }
            last_size = size(&step);
            point = point.iter().zip(&step).map(|(x, step)| x.sub(&step.mid_ball(), self.bits).mid_ball()).collect();
        }
        None
    }

    /// For each constant, the most that its range moves the zero, to first order.
    fn effects(&self, center: &Center, constants: &[Ball]) -> Matrix {
        let effect = |(column, constant): (&Vec<RationalPoly>, &Ball)| {
            let deviation = Ball::zero().widened(&constant.rad_ball());
            let slope = self.times(&center.inverse, &self.evaluate(column, &center.point, constants));
            slope.iter().map(|slope| slope.mul_real(&deviation, self.bits)).collect()
        };
        self.derivatives[self.nvars..].iter().zip(constants).map(effect).collect()
    }

    /// A box with exactly one zero of `Y·F` for each value of the constants; any zero in `known` is that one.
    ///
    /// That is so if `−Y·F(x) + (I − Y·J(x + X))·X` lies inside `X`. Around a real centre the box is real.
    pub fn test(&self, center: &Center, constants: &[Ball], known: &[ComplexBall]) -> Option<Vector> {
        let (bits, x) = (self.bits, &center.point);
        let is_real = x.iter().all(|x| x.im.is_zero());
        let midpoints: Vec<Ball> = constants.iter().map(Ball::mid_ball).collect();
        let mut step = self.times(&center.inverse, &self.evaluate(&self.values, x, &midpoints));
        for effect in self.effects(center, constants) {
            step = step.iter().zip(&effect).map(|(sum, effect)| sum.add(effect, bits)).collect();
        }
        let step: Vector = step.iter().map(ComplexBall::neg).collect();
        let shifted = |offsets: &Vector| -> Vector { x.iter().zip(offsets).map(|(x, d)| x.add(d, bits)).collect() };
        let growth = Ball::from_f64(1.125);
        let mut image = step.clone();
        for _ in 0..MOST_INFLATIONS {
            self.cancel.check().ok()?;
            let inflate = |(i, offset): (usize, &ComplexBall)| {
                let least = Ball::one().mul_2exp(x[i].log2_above().max(-i64::from(bits)) - i64::from(bits));
                let reach = known.get(i).map_or(ComplexBall::zero(), |known| known.sub(&x[i], bits));
                let side =
                    |part: &Ball, reach| Ball::zero().widened(&part.mul(&growth, 30)).widened(reach).widened(&least);
                ComplexBall::new(
                    side(&offset.re, &reach.re),
                    if is_real { Ball::zero() } else { side(&offset.im, &reach.im) },
                )
            };
            let trial: Vector = image.iter().enumerate().map(inflate).collect();
            image.clone_from(&step);
            for (j, column) in self.jacobian(&shifted(&trial), constants).iter().enumerate() {
                let mut excess = self.times(&center.inverse, column);
                excess[j] = excess[j].sub(&ComplexBall::one(), bits);
                image.iter_mut().zip(&excess).for_each(|(sum, excess)| sum.sub_mul(excess, &trial[j], bits));
            }
            let is_inside = |(outer, inner): (&ComplexBall, &ComplexBall)| match is_real {
                true => outer.re.contains_in_interior(&inner.re) && inner.im.is_zero(),
                false => outer.contains_in_interior(inner),
            };
            if !image.iter().all(ComplexBall::is_finite) {
                return None;
            }
            if trial.iter().zip(&image).all(is_inside) {
                return Some(shifted(&image));
            }
        }
        None
    }

    /// The simple zero that Newton's method finds from `start`, proved real or proved not to be.
    pub fn enclose(&self, start: &[ComplexBall], constants: &[Ball]) -> Option<Solution> {
        let mut point = self.test(&self.converge(start, constants)?, constants, &[])?;
        let real = point.iter().all(|x| x.im.contains_zero());
        if real {
            let on_axis: Vector = point.iter().map(|x| x.re.clone().into()).collect();
            point = self.test(&self.converge(&on_axis, constants)?, constants, &[])?;
        }
        let mut solution = Solution::new(point, real, 1);
        solution.certified = self.values.len() == self.nvars;
        Some(solution)
    }

    /// A box with a zero for each value of the constants. Ranges too wide for one test are halved.
    pub fn enclose_in_parts(&self, start: &[ComplexBall], constants: &[Ball]) -> Option<Vector> {
        let mut parts = vec![(start.to_vec(), constants.to_vec(), 0)];
        let mut whole: Option<Vector> = None;
        for _ in 0..MOST_PARTS {
            let Some((start, constants, halvings)) = parts.pop() else { return whole };
            let center = self.converge(&start, &constants)?;
            if let Some(found) = self.test(&center, &constants, &[]) {
                whole = Some(whole.map_or_else(|| found.clone(), |whole| hull(&whole, &found, self.bits)));
                continue;
            }
            let effects = self.effects(&center, &constants);
            let widest = (0..constants.len()).max_by_key(|&k| effects[k].iter().map(ComplexBall::log2_above).max());
            let widest = widest.filter(|_| halvings < MOST_HALVINGS)?;
            let half = constants[widest].rad_ball().mul_2exp(-1);
            for shift in [half.neg(), half.clone()] {
                let mut narrower = constants.clone();
                narrower[widest] = constants[widest].mid_ball().add(&shift, self.bits).widened(&half);
                parts.push((center.point.clone(), narrower, halvings + 1));
            }
        }
        None
    }
}
