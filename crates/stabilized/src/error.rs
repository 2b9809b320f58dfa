//! Why there is no answer.

use premas_algebra::ConstantError;
use premas_modular::identity_hint;
use premas_numeric::LadderError;

/// The largest normal set that dense linear algebra is tried on.
pub(crate) const MOST_SOLUTIONS: usize = 20_000;
/// The lowest fixed precision.
pub(crate) const LEAST_BITS: u32 = 8;

#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Cluster(#[from] premas_cluster::Error),
    #[error(transparent)]
    Ladder(#[from] LadderError),
    #[error("--bits must be from {LEAST_BITS} to {most}, not {bits}; --max-digits sets the upper end")]
    Bits { bits: u32, most: u32 },
    #[error("a coefficient cannot be evaluated: {0}")]
    Constant(#[from] ConstantError),
    #[error("the precision limit of {digits} digits was reached: {cause}; raise --max-digits{}", identity_hint(constants.as_deref()))]
    Precision { digits: u32, cause: &'static str, constants: Option<String> },
    #[error(
        "the precision of the input is used up: over the ranges of {constants}, a coefficient that decides the answer \
         cannot be told from zero; narrow the ranges, or give fewer of them"
    )]
    RangesTooWide { constants: String },
    #[error(
        "the history of a coefficient outgrew the limit of {0} terms; raise --history-limit, or leave out --history, \
         which suits small systems only"
    )]
    HistoryLimit(usize),
    #[error("the limit of {MOST_SOLUTIONS} solutions for the eigenvalue method on approximate numbers was passed")]
    TooManySolutions,
}

impl Error {
    /// The program's exit status: 2 for bad input or usage, 3 for a limit, 1 for anything else.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Cluster(error) => error.exit_status(),
            Self::Ladder(_) | Self::Bits { .. } | Self::Constant(_) => 2,
            Self::Precision { .. } | Self::RangesTooWide { .. } | Self::HistoryLimit(_) | Self::TooManySolutions => 3,
        }
    }
}
