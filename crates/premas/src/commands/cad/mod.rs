//! What `qe`, `optimize` and `dp` share: closed forms, tables of pieces, and plots.

mod forms;
mod pieces;
mod plot;

pub(super) use forms::{number_json, number_text};
pub(super) use pieces::{cells_json, cells_table, pieces_json, pieces_table};
pub(super) use plot::{Panel, PlotFlags};

use crate::Error;

impl From<premas_cad::Error> for Error {
    fn from(error: premas_cad::Error) -> Self {
        match error {
            premas_cad::Error::Cluster(error) => error.into(),
            other => Error::input(other),
        }
    }
}

pub(super) fn sense(maximize: bool) -> premas_cad::Sense {
    if maximize { premas_cad::Sense::Maximize } else { premas_cad::Sense::Minimize }
}

/// The names of an optimization's variables, and then the value's.
pub(super) fn with_value(names: &[String]) -> Vec<String> {
    names.iter().cloned().chain(["value".to_owned()]).collect()
}
