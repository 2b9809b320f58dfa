//! Why an experiment or a replay stops.

use std::fmt::{self, Display};
use std::path::Path;

#[derive(Clone, Debug)]
pub struct Error {
    /// 2 for bad input, 3 for a limit, 1 for anything else.
    pub exit_status: u8,
    pub message: String,
}

impl Error {
    pub(crate) fn input(message: impl Display) -> Self {
        Self { exit_status: 2, message: message.to_string() }
    }

    pub(crate) fn other(message: impl Display) -> Self {
        Self { exit_status: 1, message: message.to_string() }
    }

    pub(crate) fn unwritable(path: &Path, error: &std::io::Error) -> Self {
        Self::other(format!("{}: cannot be written: {error}", path.display()))
    }

    /// Says where it happened.
    pub(crate) fn within(self, place: &dyn Display) -> Self {
        Self { message: format!("{place}: {self}"), ..self }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl From<premas_cluster::Error> for Error {
    fn from(error: premas_cluster::Error) -> Self {
        Self { exit_status: error.exit_status(), message: error.to_string() }
    }
}

impl From<premas_syntax::Error> for Error {
    fn from(error: premas_syntax::Error) -> Self {
        Self::input(error)
    }
}
