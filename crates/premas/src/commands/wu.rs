//! `premas wu`: a characteristic set.

mod print;

use clap::ValueEnum;
use premas_algebra::{Ladder, Stability};
use premas_cluster::Executor;
use premas_wu::{Mode, Options, Strategy};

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
    /// Give chains that together hold every solution, in exact arithmetic
    #[arg(long, conflicts_with_all = ["ladder", "max_digits", "all_rungs", "stability"])]
    decompose: bool,
    /// Choose a good variable order instead of the file's
    #[arg(long)]
    reorder: bool,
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
    /// Go on with the shortest remainders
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
    let on_balls = args.arith == Some(Arith::Ball) || args.ball_option().is_some();
    if args.decompose && (on_balls || args.strategy == StrategyFlag::Textbook) {
        let option = args.ball_option().unwrap_or(if on_balls { "--arith ball" } else { "--strategy textbook" });
        return Err(Error::input(format!("--decompose has its own exact method, so it cannot go with {option}")));
    }
    let mut system = premas_syntax::read_system(&request.source)?;
    if args.reorder {
        system = system.reordered(&premas_decompose::good_order(&system));
    }
    if args.decompose {
        let decompose = |executor: &mut Executor| super::decompose::run(&system, request, executor);
        return if args.mode == ModeFlag::Seq { executor.on_master(decompose) } else { decompose(executor) };
    }
    let options = args.options(request.seed)?;
    if on_balls || args.arith.is_none() && !system.is_rational() {
        let answer = premas_wu::stabilized(&system, &options, executor)?;
        Ok(print::stabilized(&system, &answer, args.digits, request))
    } else {
        Ok(print::exact(&system, &premas_wu::exact(&system, &options, executor)?, request))
    }
}

impl From<premas_wu::Error> for Error {
    fn from(error: premas_wu::Error) -> Self {
        use premas_wu::Error::{Breakdown, CannotCheck, Cluster, InputTooWide, LadderExhausted, NotRational};
        match error {
            Cluster(error) => error.into(),
            NotRational | CannotCheck => Self::input(error),
            LadderExhausted { .. } | InputTooWide | Breakdown(premas_algebra::Breakdown::DegreeTooHigh) => {
                Self::limit(error)
            }
            _ => Self::other(error),
        }
    }
}
