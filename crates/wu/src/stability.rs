//! Judging the rungs of the ladder. The answer is the lowest stable rung, in whatever order the rungs end.

use premas_algebra::{BallPoly, Breakdown, bits_for_digits};
use premas_numeric::{Stability, Status};

use crate::rung::Climb;
use crate::rung::{Ended, WuProblem};
use crate::{Answer, Error, Options, Outcome, Polynomials, RungReport, Verdict};

/// Past the input's own accuracy, this many more digits cover what rounding adds to an uncertain input's error.
const HEADROOM_DIGITS: u32 = 230;

pub(crate) struct StabilityTest {
    rungs: Vec<u32>,
    /// How many of the lowest rungs run whatever happens.
    compulsory: usize,
    test: Stability,
    wanted_bits: i64,
    uncertain: bool,
    /// Whether rungs were left out since they could not help an uncertain input.
    shortened: bool,
    doubtful_constants: Option<String>,
    ended: Vec<Option<Ended<BallPoly>>>,
    verdicts: Vec<Option<Verdict>>,
}

impl StabilityTest {
    pub(crate) fn new(problem: &WuProblem, options: &Options) -> Self {
        let rational = problem.system.is_rational();
        let test = match options.stability {
            Some(Stability::Checked) | None if rational => Stability::Checked,
            _ => Stability::Agree,
        };
        let mut rungs = options.ladder.rungs().to_vec();
        let listed = options.ladder.listed().len();
        let input_bits = problem.input_bits(bits_for_digits(options.ladder.max_digits().min(1000)));
        if let Some(bits) = input_bits {
            let enough = HEADROOM_DIGITS + (bits.max(0) as u32).div_ceil(3);
            rungs.truncate(listed.max(rungs.iter().take_while(|&&digits| digits < enough).count() + 1));
        }
        Self {
            compulsory: if options.all_rungs { listed } else { 0 },
            test,
            // Two more bits leave room for rounding to decimal.
            wanted_bits: i64::from(bits_for_digits(options.digits)) + 2,
            uncertain: input_bits.is_some(),
            shortened: rungs.len() < options.ladder.rungs().len(),
            doubtful_constants: problem.field.doubtful_constants(),
            ended: vec![None; rungs.len()],
            verdicts: vec![None; rungs.len()],
            rungs,
        }
    }

    /// `None` while it depends on a rung that has not ended.
    fn verdict(&self, rung: usize) -> Option<Verdict> {
        let Ok(outcome) = self.ended[rung].as_ref()? else { return Some(Verdict::Abandoned) };
        let mut wanted_bits = self.wanted_bits;
        if self.test == Stability::Agree {
            let Some(below) = rung.checked_sub(1) else { return Some(Verdict::Unconfirmed) };
            match self.ended[below].as_ref()? {
                // Where a rung gains nothing on the one below, the input's own radii are the limit.
                Ok(lower) if agree(lower, outcome) && self.uncertain && accuracy(outcome) <= accuracy(lower) + 1 => {
                    wanted_bits = i64::MIN
                }
                Ok(lower) if agree(lower, outcome) => {}
                _ => return Some(Verdict::Unconfirmed),
            }
        }
        Some(if accuracy(outcome) >= wanted_bits { Verdict::Stable } else { Verdict::TooWide })
    }

    /// The lowest rung known to end the climb.
    fn last_needed(&self) -> Option<usize> {
        let hopeless =
            |rung: usize| matches!(self.ended[rung], Some(Err(breakdown)) if breakdown != Breakdown::PrecisionLost);
        (0..self.rungs.len()).find(|&rung| self.verdicts[rung] == Some(Verdict::Stable) || hopeless(rung))
    }

    pub(crate) fn into_answer(mut self) -> Result<Answer, Error> {
        let Some(last_needed) = self.last_needed() else {
            let last = self.verdicts.last().copied().flatten().unwrap_or(Verdict::Abandoned);
            let max_digits = self.rungs.last().copied().unwrap_or(0);
            return Err(match self.doubtful_constants {
                Some(constants) if self.shortened => Error::InputTooWide { constants },
                constants => Error::LadderExhausted { max_digits, last, constants },
            });
        };
        let reported = self.rungs.iter().zip(&self.verdicts).take(self.needed());
        let rungs = reported.filter_map(|(&digits, &verdict)| Some(RungReport { digits, verdict: verdict? })).collect();
        let outcome = self.ended.swap_remove(last_needed).expect("that rung has ended").map_err(Error::Breakdown)?;
        let digits = self.rungs[last_needed];
        let correct_digits = correct_digits(&outcome).min(digits);
        let status = if self.test == Stability::Checked { Status::Checked } else { Status::Agreed };
        Ok(Answer { outcome, status, digits, correct_digits, rungs })
    }
}

impl Climb<BallPoly> for StabilityTest {
    fn rungs(&self) -> &[u32] {
        &self.rungs
    }

    fn compulsory(&self) -> usize {
        self.compulsory
    }

    fn needed(&self) -> usize {
        self.last_needed().map_or(self.rungs.len(), |last_needed| last_needed + 1).max(self.compulsory)
    }

    fn record(&mut self, rung: usize, ended: Ended<BallPoly>) {
        match &ended {
            Ok(outcome) => tracing::info!(
                "{} digits: {} rounds, {} bits correct",
                self.rungs[rung],
                outcome.rounds,
                accuracy(outcome)
            ),
            Err(breakdown) => tracing::info!("{} digits: {breakdown}", self.rungs[rung]),
        }
        self.ended[rung] = Some(ended);
        for affected in rung..self.rungs.len().min(rung + 2) {
            self.verdicts[affected] = self.verdict(affected);
        }
    }
}

pub(crate) fn correct_digits(outcome: &Outcome<BallPoly>) -> u32 {
    (accuracy(outcome).max(0) as f64 * std::f64::consts::LOG10_2) as u32
}

fn accuracy(outcome: &Outcome<BallPoly>) -> i64 {
    outcome.polynomials().map(BallPoly::accuracy_bits).fold(i64::from(u32::MAX), i64::min)
}

/// The same shape with overlapping coefficients, reached by rewriting the same coefficients to zero.
fn agree(a: &Outcome<BallPoly>, b: &Outcome<BallPoly>) -> bool {
    let shape = |outcome: &Outcome<BallPoly>| match &outcome.found {
        Polynomials::Chain(chain) => (Some(chain.polynomials.len()), chain.nonzero.len()),
        Polynomials::Chains(chains) => (Some(chains.len()), 0),
        Polynomials::NoSolution { nonzero } => (None, nonzero.len()),
    };
    shape(a) == shape(b)
        && a.rewrites.same_zeros_as(&b.rewrites)
        && a.polynomials().zip(b.polynomials()).all(|(p, q)| p.overlaps(q))
}
