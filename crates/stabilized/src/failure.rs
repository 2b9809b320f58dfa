//! Why a rung gives no result.

use premas_algebra::ConstantError;
use premas_cluster::Cancelled;
use serde::{Deserialize, Serialize};

use crate::report::Head;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Failure {
    /// A number that is not zero, or may not be, has lost all its bits.
    TooLow,
    /// A head coefficient has too few bits to divide by.
    Critical(Box<Head>),
    /// The shadow's prime divides a number that is not zero.
    Unlucky,
    Constant(ConstantError),
    HistoryLimit,
    /// The normal set is too large for dense linear algebra.
    TooManySolutions,
    Cancelled,
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<ConstantError> for Failure {
    fn from(error: ConstantError) -> Self {
        Self::Constant(error)
    }
}

pub(crate) type Outcome<T> = Result<T, Failure>;
