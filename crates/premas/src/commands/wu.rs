//! `premas wu`: a characteristic set.

mod print;

use clap::ValueEnum;
use premas_algebra::{Ladder, Stability};
use premas_cluster::Executor;
use premas_wu::{Mode, Options, Strategy};

use super::chains::Style;
use super::reorder::in_best_order;
use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// Arithmetic [default: exact where every coefficient is rational and no ball option is given, else ball]
    #[arg(long, value_enum)]
    arith: Option<Arith>,
    /// What goes to the workers
    #[arg(long, value_enum, default_value = "prem")]
    mode: ModeFlag,
    /// How the next chain is found
    #[arg(long, value_enum, default_value = "fast")]
    strategy: StrategyFlag,
    /// Decimal precisions to climb [default: 19,28,38,48,57,67,77,86,96,105,115, then doubling]
    #[arg(long, value_delimiter = ',', value_name = "DIGITS,...")]
    ladder: Option<Vec<u32>>,
    /// Double the last rung up to this precision [default: 10000, or the last rung of --ladder]
    #[arg(long, value_name = "N")]
    max_digits: Option<u32>,
    /// Run every listed rung, even after a stable one
    #[arg(long)]
    all_rungs: bool,
    /// How a rung is judged stable [default: checked where every coefficient is rational]
    #[arg(long, value_enum)]
    stability: Option<StabilityFlag>,
    /// Correct digits wanted in each ball, as far as the input's own radii allow
    #[arg(long, default_value_t = 16, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    digits: u32,
    /// Give chains that together hold every solution
    #[arg(long, conflicts_with_all = ["ladder", "all_rungs", "stability"])]
    decompose: bool,
    /// Try a good variable order beside the file's, and take the faster
    #[arg(long)]
    reorder: bool,
    /// Print every digit, radius and term, one polynomial a line
    #[arg(long)]
    full: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Arith {
    /// Integers of any size
    Exact,
    /// Intervals with zero rewriting, climbing in precision
    Ball,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum ModeFlag {
    /// Nothing: one core does it all
    Seq,
    /// Single pseudo-remainders
    Prem,
    /// Whole runs, one precision each; implies --arith ball
    Prec,
    /// The pseudo-remainders of several precisions, in one queue; implies --arith ball
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum StrategyFlag {
    /// Take the route that does not swell
    Fast,
    /// Keep every remainder, as the papers do
    Textbook,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum StabilityFlag {
    /// Confirm every zero modulo a random prime
    Checked,
    /// Two precisions give the same shape; can be fooled
    Agree,
}

impl Args {
    /// The first option given that only ball arithmetic has.
    fn ball_option(&self) -> Option<&'static str> {
        let given = [
            (self.mode == ModeFlag::Prec, "--mode prec"),
            (self.mode == ModeFlag::Both, "--mode both"),
            (self.ladder.is_some(), "--ladder"),
            (self.max_digits.is_some(), "--max-digits"),
            (self.all_rungs, "--all-rungs"),
            (self.stability.is_some(), "--stability"),
        ];
        given.into_iter().find_map(|(given, name)| given.then_some(name))
    }

    fn check_for_decomposition(&self, is_rational: bool, on_balls: bool) -> Result<(), Error> {
        let option = match self.arith {
            _ if self.strategy == StrategyFlag::Textbook => "--strategy textbook",
            _ if is_rational && on_balls => self.ball_option().unwrap_or("--arith ball"),
            Some(Arith::Exact) if !is_rational => return Err(premas_wu::Error::NotRational.into()),
            _ => return Ok(()),
        };
        Err(Error::input(format!("--decompose has its own exact method, so it cannot go with {option}")))
    }

    fn options(&self, seed: u64) -> Result<Options, Error> {
        let mut options = Options::default();
        options.strategy = match self.strategy {
            StrategyFlag::Fast => Strategy::Fast,
            StrategyFlag::Textbook => Strategy::Textbook,
        };
        options.mode = match self.mode {
            ModeFlag::Seq => Mode::Seq,
            ModeFlag::Prem => Mode::Prem,
            ModeFlag::Prec => Mode::Prec,
            ModeFlag::Both => Mode::Both,
        };
        options.stability = self.stability.map(|test| match test {
            StabilityFlag::Checked => Stability::Checked,
            StabilityFlag::Agree => Stability::Agree,
        });
        // The default limit leaves room for the digits wanted.
        let roomy = (self.ladder.is_none() && 2 * self.digits > Ladder::DEFAULT_MAX_DIGITS).then_some(4 * self.digits);
        options.ladder = Ladder::new(self.ladder.as_deref(), self.max_digits.or(roomy))?;
        (options.seed, options.all_rungs, options.digits) = (seed, self.all_rungs, self.digits);
        Ok(options)
    }
}

pub fn run(args: &Args, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    if let (Some(Arith::Exact), Some(option)) = (args.arith, args.ball_option()) {
        return Err(Error::input(format!("{option} needs ball arithmetic, so it cannot go with --arith exact")));
    }
    let written = premas_syntax::read_system(&request.source)?;
    let on_balls = args.arith == Some(Arith::Ball) || args.ball_option().is_some();
    if args.decompose {
        args.check_for_decomposition(written.is_rational(), on_balls)?;
    }
    let mut options = args.options(request.seed)?;
    in_best_order(&written, args.reorder, |order, most_work| {
        options.most_work = most_work;
        let system = written.reordered(order);
        let style = Style::new(&system.variables, args.digits, args.full, request);
        if args.decompose {
            let decompose =
                |executor: &mut Executor| super::decompose::run(&system, &options, style, request, executor);
            if args.mode == ModeFlag::Seq { executor.on_master(decompose) } else { decompose(executor) }
        } else if on_balls || args.arith.is_none() && !system.is_rational() {
            Ok(print::stabilized(&system, &premas_wu::stabilized(&system, &options, executor)?, style, request))
        } else {
            Ok(print::exact(&system, &premas_wu::exact(&system, &options, executor)?, style, request))
        }
    })
}

impl From<premas_wu::Error> for Error {
    fn from(error: premas_wu::Error) -> Self {
        use premas_wu::Error::{
            Breakdown, CannotCheck, Cluster, Decompose, InputTooWide, LadderExhausted, NotRational,
        };
        match error {
            Cluster(error) => error.into(),
            Decompose(error) => error.into(),
            NotRational | CannotCheck => Self::input(error),
            LadderExhausted { .. } | InputTooWide { .. } | Breakdown(premas_algebra::Breakdown::DegreeTooHigh) => {
                Self::limit(error)
            }
            _ => Self::other(error),
        }
    }
}
