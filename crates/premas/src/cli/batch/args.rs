//! The flags of `premas batch`.

use std::path::PathBuf;
use std::time::Duration;

use crate::cli::launch::parse_seconds;

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// Problems of any kinds; a first-lines comment such as `# premas wu --decompose` chooses a file's command
    #[arg(value_name = "FILE", required = true)]
    pub(super) files: Vec<PathBuf>,
    /// A command with flags, such as "solve --real", for the files of its kind; may be repeated
    /// [default: solve, prove, qe, optimize or dp, by content]
    #[arg(long = "command", visible_alias = "run", value_name = "WORDS")]
    pub(super) commands: Vec<String>,
    /// Solve each file once for each row of this CSV file, whose header names `let` constants or parameters
    #[arg(long, value_name = "CSV")]
    pub(super) sweep: Option<PathBuf>,
    /// A column of the CSV file that is only copied to the output; may be repeated
    #[arg(long = "label", value_name = "COLUMN", requires = "sweep")]
    pub(super) labels: Vec<String>,
    /// Give up on one problem after this long, and go on with the others
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = parse_seconds)]
    pub(super) problem_timeout: Option<Duration>,
    /// The seed of every problem whose command has none [default: 1]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
}

impl Args {
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().chain(&self.sweep)
    }
}
