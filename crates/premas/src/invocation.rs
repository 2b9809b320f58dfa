//! A solver with its flags, from the command line or from a list of words.

use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, value_parser};
use premas_cluster::Executor;
use premas_syntax::Source;
use serde_json::Value;

use crate::answer::Forms;
use crate::commands::{SOLVERS, Solver};
use crate::{Answer, Error, Request};

pub(crate) const DEFAULT_SEED: u64 = 1;

impl Solver {
    pub fn named(name: &str) -> Option<&'static Solver> {
        SOLVERS.iter().find(|solver| solver.name == name)
    }

    /// The command with its flags, `--seed` and an optional FILE.
    pub fn command(&self) -> Command {
        let file = Arg::new("file").value_name("FILE").value_parser(value_parser!(PathBuf));
        let seed = Arg::new("seed").long("seed").value_name("N").value_parser(value_parser!(u64));
        (self.add_flags)(Command::new(self.name))
            .about(self.about)
            .long_about(None)
            .after_help(format!("Example:\n  premas {} {}", self.name, self.example))
            .next_help_heading(None)
            .arg(file.help("The problem, or - for standard input"))
            .arg(seed.help(format!("The seed of primes and sample points [default: {DEFAULT_SEED}]")))
    }
}

#[derive(Clone)]
pub(crate) struct Invocation {
    pub solver: &'static Solver,
    flags: ArgMatches,
}

impl Invocation {
    pub fn new(solver: &'static Solver, flags: ArgMatches) -> Self {
        Self { solver, flags }
    }

    /// Reads words such as `wu arm.poly --mode prec`. The runtime's flags and the output's are not among them.
    pub fn parse(words: &[String]) -> Result<Self, Error> {
        let name = words.first().map_or("", String::as_str);
        let Some(solver) = Solver::named(name) else {
            let names: Vec<_> = SOLVERS.iter().map(|solver| solver.name).collect();
            return Err(Error::input(format!("`{name}` is not one of the commands {}", names.join(", "))));
        };
        let flags = solver.command().disable_help_flag(true).try_get_matches_from(words).map_err(|error| {
            let message = error.to_string();
            let cause = message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            Error::input(format!("{name}: {}", cause.split_whitespace().collect::<Vec<_>>().join(" ")))
        })?;
        Ok(Self { solver, flags })
    }

    pub fn file(&self) -> Option<&PathBuf> {
        self.flags.get_one("file")
    }

    /// The file of the problem or of any flag, if one is named.
    pub fn any_path(&self) -> Option<&PathBuf> {
        self.flags.ids().find_map(|id| self.flags.try_get_one(id.as_str()).ok().flatten())
    }

    /// The files that the solver's own flags write.
    pub fn outputs(&self) -> Vec<PathBuf> {
        let command = self.solver.command();
        let flags = command.get_arguments().filter(|flag| flag.get_long().is_some());
        flags.filter_map(|flag| self.flags.try_get_one(flag.get_id().as_str()).ok().flatten().cloned()).collect()
    }

    pub fn has_seed(&self) -> bool {
        self.flags.contains_id("seed")
    }

    pub fn open(&self) -> Result<Source, Error> {
        Ok(Source::open(self.file().ok_or_else(|| Error::input("no problem file is given"))?)?)
    }

    /// What a checkpoint is bound to: the command, the flags that were given, and the problem. It holds no default, so
    /// a release that adds a flag keeps it.
    pub fn identity(&self, problem: &str) -> Vec<u8> {
        let command = self.solver.command();
        let mut given = Vec::new();
        for flag in command.get_arguments() {
            let (id, Some(long)) = (flag.get_id().as_str(), flag.get_long()) else { continue };
            // `--full` changes only how the answer is printed.
            if id != "full" && self.flags.value_source(id) == Some(ValueSource::CommandLine) {
                let values: Vec<_> =
                    self.flags.get_raw(id).into_iter().flatten().map(|v| v.to_string_lossy()).collect();
                given.push(format!("--{long}={}", values.join(",")));
            }
        }
        given.sort();
        format!("{} {}\n{}", self.solver.name, given.join(" "), problem).into_bytes()
    }

    pub fn solve(&self, source: Source, forms: Forms, executor: &mut Executor) -> Result<Answer, Error> {
        let seed = self.flags.get_one("seed").copied().unwrap_or(DEFAULT_SEED);
        let request = Request { source, seed, forms };
        (self.solver.run)(&self.flags, &request, executor).map_err(|error| match executor.stop_reason() {
            Some(reason) => reason.into(),
            None => error.in_file(request.source.name()),
        })
    }
}

/// Solves the problem that words such as `wu arm.poly --mode prec` name, and gives the JSON `result`.
pub(crate) fn solve_arguments(words: &[String], executor: &mut Executor) -> Result<Value, Error> {
    let invocation = Invocation::parse(words)?;
    Ok(invocation.solve(invocation.open()?, Forms::Json, executor)?.result)
}
