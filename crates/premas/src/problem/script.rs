//! SMT-LIB scripts.

use premas_syntax::{Request, read_script};

use super::text::{Problem, readable};
use crate::Error;

/// An SMT-LIB 2 script over the reals, with any number of `check-sat`s. [`run_script`](crate::run_script) answers it.
#[derive(Clone, Debug)]
pub struct Script(pub(crate) premas_syntax::Script);

readable!(Script, |source| read_script(&source)?.map(Self).ok_or_else(|| Error::input("this is no SMT-LIB script")));

impl Script {
    pub(crate) fn has_check(&self) -> bool {
        self.0.requests.iter().any(|request| matches!(request, Request::CheckSat(_)))
    }
}
