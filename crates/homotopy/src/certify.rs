//! From an endpoint to a box in the system's own variables: on discs of doubles where those are enough, else on balls.

use premas_algebra::{Ball, ComplexBall};
use premas_cluster::Cancel;
use premas_numeric::boxes::{Projection, is_sharp};
use premas_numeric::fast::{Disc, Polydisc, Wide};
use premas_numeric::{Solution, SortKey};
use serde::{Deserialize, Serialize};

use crate::target::{Number, Target};

/// How often the precision of balls is doubled.
const DOUBLINGS: u32 = 3;
/// A surplus equation is tested with this many more bits than the answer has.
const SURPLUS_BITS: u32 = 200;
/// An endpoint this near to the conjugate of a known zero is taken for it. If that is wrong, two paths get one box,
/// and are tracked again.
const NEARLY_CONJUGATE: f64 = 1e-5;

/// A regular zero of the square system.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Zero {
    #[serde(with = "PackedSolution")]
    pub solution: Solution,
    /// Whether it is proved not to satisfy a surplus equation.
    pub is_spurious: bool,
    /// The zero in the tracked variables.
    pub point: Vec<[f64; 2]>,
    /// The box's image on a line, and its place in a list. With these the master matches and sorts boxes without
    /// reading them.
    pub image: [f64; 2],
    pub key: SortKey,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Solution")]
struct PackedSolution {
    #[serde(with = "premas_algebra::packed")]
    point: Vec<ComplexBall>,
    real: bool,
    multiplicity: usize,
    certified: bool,
}

impl Target {
    /// The line on which the boxes of this target are matched.
    pub(crate) fn projection(&self) -> &Projection {
        let size = |&exponent: &i64| 2f64.powi(exponent.clamp(-900, 900) as i32);
        self.projection.get_or_init(|| Projection::new(&Vec::from_iter(self.exponents.iter().map(size))))
    }

    fn zero(&self, solution: Solution, is_spurious: bool, point: Vec<[f64; 2]>) -> Zero {
        Zero { image: self.projection().image(&solution), key: solution.sort_key(), solution, is_spurious, point }
    }

    /// The conjugate of a known zero of a real system, if the point is near that. It needs no test of its own.
    pub(crate) fn conjugate_near<'a>(
        &self,
        point: &[Number],
        mut known: impl Iterator<Item = &'a Zero>,
    ) -> Option<Zero> {
        let is_near = |(x, [re, im]): (&Number, &[f64; 2])| {
            (x.re.high - re).abs() + (x.im.high + im).abs() < NEARLY_CONJUGATE * im.abs().max(1e-3 * re.abs())
        };
        let is_eligible = self.scaled.is_real && self.unit.is_none() && !self.system.is_uncertain();
        let zero = known
            .find(|zero| is_eligible && point.iter().zip(&zero.point).all(is_near) && !zero.solution.may_be_real())?;
        let solution =
            Solution { point: zero.solution.point.iter().map(ComplexBall::conjugate).collect(), ..zero.solution };
        Some(self.zero(solution, zero.is_spurious, zero.point.iter().map(|&[re, im]| [re, -im]).collect()))
    }

    /// The zero near an endpoint, by Krawczyk's test on discs. `None` if they prove no zero near the point.
    pub(crate) fn certify(&self, point: &[Number], cancel: &Cancel) -> Option<Zero> {
        let found = self.scaled.enclose(point)?;
        let centers: Vec<Number> = found.coordinates.iter().map(|disc| disc.center).collect();
        match self.as_solution(&found) {
            Some(solution) => self.sifted(solution, &centers, cancel),
            None => self.certify_on_balls(&centers, cancel),
        }
    }

    /// The box as a solution, unless it is too wide, or leaves open whether its zero is real.
    fn as_solution(&self, found: &Polydisc) -> Option<Solution> {
        let is_sharp = |disc: &Disc<Wide>| disc.radius < disc.center.size() * 0.5f64.powi(self.bits as i32 + 2);
        let is_off_axis = |disc: &Disc<Wide>| disc.center.im.high.abs() > 2.0 * disc.radius;
        let is_decided = found.is_real || !self.scaled.is_real || found.coordinates.iter().any(is_off_axis);
        if !is_decided || !found.coordinates.iter().all(is_sharp) || self.system.is_uncertain() {
            return None;
        }
        let ball = |disc: &Disc<Wide>| {
            let center = disc.center.to_ball();
            let radius = Ball::from_f64(disc.radius);
            if found.is_real { center.re.widened(&radius).into() } else { center.widened(&radius) }
        };
        let point = self.unscaled(found.coordinates.iter().map(ball));
        Some(Solution { point, real: found.is_real && self.unit.is_none(), multiplicity: 1, certified: true })
    }

    fn on_balls_at(&self, start: &[ComplexBall], bits: u32, cancel: &Cancel) -> Option<(Solution, Vec<Ball>)> {
        let constants =
            self.system.constants.iter().map(|constant| constant.ball(bits).ok()).collect::<Option<Vec<_>>>()?;
        let solution = self.on_balls()[0].at(bits, cancel).enclose(start, &constants)?;
        self.unit.is_none_or(|unit| solution.point[unit].im.sign() == Some(1)).then_some((solution, constants))
    }

    /// The last part of a path that doubles cannot finish is Newton's method on balls, at rising precision.
    pub(crate) fn certify_on_balls(&self, point: &[Number], cancel: &Cancel) -> Option<Zero> {
        let is_finite = point.iter().all(|x| (x.size() + x.re.low + x.im.low).is_finite());
        let mut start = is_finite.then(|| self.unscaled(point.iter().map(|x| x.to_ball())))?;
        let mut best = None;
        for bits in (0..DOUBLINGS).map(|doublings| (2 * self.bits + 64) << doublings) {
            let Some((solution, _)) = self.on_balls_at(&start, bits, cancel) else { continue };
            let is_final = self.system.is_uncertain() || is_sharp(&solution, self.bits);
            start.clone_from(&solution.point);
            best = Some(solution);
            if is_final {
                break;
            }
        }
        self.sifted(best?, point, cancel)
    }

    /// Tests the surplus equations. A zero that passes is not proved to satisfy them.
    fn sifted(&self, mut solution: Solution, point: &[Number], cancel: &Cancel) -> Option<Zero> {
        let mut is_spurious = false;
        if !self.is_square() {
            let bits = self.bits + SURPLUS_BITS;
            let (finer, constants) = self.on_balls_at(&solution.point, bits, cancel)?;
            is_spurious = !self.on_balls()[1].at(bits, cancel).may_vanish(&finer.point, &constants);
            solution = Solution { certified: false, ..finer };
        }
        Some(self.zero(solution, is_spurious, point.iter().map(|x| [x.re.high, x.im.high]).collect()))
    }

    /// A box around an estimate, with no proof. `None` if a surplus equation excludes it.
    pub(crate) fn estimate(&self, point: &[Number], error: f64, cancel: &Cancel) -> Option<Solution> {
        let point = self.unscaled(point.iter().map(|x| x.to_ball().widened(&Ball::from_f64(error))));
        let constants =
            self.system.constants.iter().map(|constant| constant.ball(128).ok()).collect::<Option<Vec<_>>>()?;
        self.on_balls()[1].at(128, cancel).may_vanish(&point, &constants).then(|| Solution::new(point, false, 1))
    }
}
