//! Why a robot or a pose cannot be used.

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Text(#[from] premas_syntax::Error),
    #[error("{0}")]
    Usage(String),
    #[error("the links have so many different angles that the equations would pass {0} terms")]
    TooManyTerms(usize),
}

impl Error {
    pub fn exit_status(&self) -> u8 {
        if let Self::TooManyTerms(_) = self { 3 } else { 2 }
    }
}

pub(crate) fn usage<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::Usage(message.into()))
}
