//! An experiment's TOML file.

use std::path::PathBuf;

use premas_cluster::simulate::{MasterCore, Network};
use premas_cluster::{Policy, Schedule};
use serde::{Deserialize, Serialize};

use crate::simulation::{BANDWIDTHS, LATENCIES, MOST_SIMULATED_WORKERS};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Config {
    pub title: Option<String>,
    pub description: Option<String>,
    pub output: Option<PathBuf>,
    #[serde(default = "three")]
    pub repeats: Count,
    /// `None` is 1, 2, 4 and so on up to all the workers.
    pub workers: Option<List<Count>>,
    #[serde(default = "default_modes")]
    pub modes: List<Mode>,
    #[serde(default = "default_schedules")]
    pub schedules: List<Schedule>,
    #[serde(default = "default_shares")]
    pub static_shares: List<Share>,
    pub simulate: Option<Simulate>,
    pub problems: List<Entry>,
}

fn three() -> Count {
    Count(3)
}

fn default_modes() -> List<Mode> {
    List(vec![Mode::Prem])
}

fn default_schedules() -> List<Schedule> {
    List(vec![Schedule::DynamicLpt])
}

fn default_shares() -> List<Share> {
    List(vec![Share(Policy::DEFAULT_STATIC_SHARE)])
}

fn wu() -> String {
    "wu".into()
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    pub file: PathBuf,
    pub name: Option<String>,
    #[serde(default = "wu")]
    pub command: String,
    #[serde(default)]
    pub args: Vec<String>,
    /// In place of the config's.
    pub repeats: Option<Count>,
    pub published: Option<Published>,
}

/// Times from elsewhere, to show beside ours.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Published {
    pub source: String,
    pub sequential_s: f64,
    pub runs: Vec<PublishedRun>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PublishedRun {
    pub mode: Option<Mode>,
    pub workers: Count,
    pub seconds: f64,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Simulate {
    pub workers: List<Count>,
    latency_us: Option<Latency>,
    bandwidth_mb_s: Option<Bandwidth>,
    #[serde(default)]
    master_core: MasterCore,
}

impl Simulate {
    pub fn network(&self) -> Network {
        crate::simulation::network(self.latency_us.map(|l| l.0), self.bandwidth_mb_s.map(|b| b.0), self.master_core)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Mode {
    Seq,
    Prem,
    Prec,
    Both,
}

impl Mode {
    pub fn name(self) -> &'static str {
        match self {
            Mode::Seq => "seq",
            Mode::Prem => "prem",
            Mode::Prec => "prec",
            Mode::Both => "both",
        }
    }
}

/// A list with at least one item, and none twice.
#[derive(Debug, Deserialize)]
#[serde(try_from = "Vec<T>", bound = "T: Deserialize<'de> + PartialEq")]
pub(super) struct List<T>(pub Vec<T>);

impl<T: PartialEq> TryFrom<Vec<T>> for List<T> {
    type Error = String;

    fn try_from(items: Vec<T>) -> Result<List<T>, String> {
        match (1..items.len()).find(|&index| items[..index].contains(&items[index])) {
            Some(index) => Err(format!("item {} of the list repeats an earlier one", index + 1)),
            None if items.is_empty() => Err("the list needs at least one item".into()),
            None => Ok(List(items)),
        }
    }
}

/// Declares a number that is checked as it is read, so that the error has a line and a column.
macro_rules! bounded {
    ($name:ident, $number:ty, $written:literal, $range:expr) => {
        #[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
        #[serde(try_from = $written)]
        pub(super) struct $name(pub $number);

        impl TryFrom<$number> for $name {
            type Error = String;

            fn try_from(number: $number) -> Result<$name, String> {
                let fault = || format!("{number} is not from {} to {}", $range.start(), $range.end());
                $range.contains(&number).then_some($name(number)).ok_or_else(fault)
            }
        }
    };
}

bounded!(Count, usize, "usize", 1..=MOST_SIMULATED_WORKERS);
bounded!(Share, f64, "f64", 0.0..=1.0);
bounded!(Latency, f64, "f64", LATENCIES);
bounded!(Bandwidth, f64, "f64", BANDWIDTHS);

impl Config {
    /// An error is `LINE:COLUMN: cause`.
    pub fn parse(text: &str) -> Result<Config, String> {
        let located = |offset: usize, cause: &str| {
            let before = text.get(..offset).unwrap_or_default();
            let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
            format!("{}:{column}: {cause}", before.matches('\n').count() + 1)
        };
        let explain = |error: toml::de::Error| {
            let cause = error.message().trim().replace("unknown field", "unknown key");
            located(error.span().map_or(0, |span| span.start), &cause.replace("missing field", "missing key"))
        };
        // Bytes of a legacy encoding do no harm in a comment, but would garble a name.
        let values = toml::from_str::<toml::Table>(text).map_err(explain)?.to_string();
        match text.rfind(char::REPLACEMENT_CHARACTER).filter(|_| values.contains(char::REPLACEMENT_CHARACTER)) {
            Some(offset) => Err(located(offset, "this character is in an unknown encoding: save the file as UTF-8")),
            None => toml::from_str(text).map_err(explain),
        }
    }

    /// Each schedule, and the hybrid one once for each share.
    pub fn policies(&self, workers: usize) -> Vec<Policy> {
        let variants = |&schedule: &Schedule| {
            let policy = Policy::new(workers, schedule);
            let shares = self.static_shares.0.iter().map(|share| policy.with_static_share(share.0));
            if schedule == Schedule::Hybrid { shares.collect() } else { vec![policy] }
        };
        self.schedules.0.iter().flat_map(variants).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROBLEM: &str = "[[problems]]\nfile = \"a.poly\"\n";

    #[test]
    fn a_fault_is_named_with_its_place() {
        let cases = [
            (format!("repeats = 2\nworkres = [1]\n{PROBLEM}"), "2:1: unknown key `workres`"),
            (format!("{PROBLEM}  flie = 1\n"), "3:3: unknown key `flie`"),
            (format!("{PROBLEM}[simulate]\nworkers = [4]\nlatency = 1\n"), "5:1: unknown key `latency`"),
            (format!("{PROBLEM}[simulate]\nworkers = [4]\nmaster_core = 'one'\n"), "5:15: unknown variant `one`"),
            (format!("{PROBLEM}repeats = 0\n"), "3:11: 0 is not from 1 to"),
            (format!("repeats = 0\n{PROBLEM}"), "1:11: 0 is not from 1 to"),
            (format!("workers = []\n{PROBLEM}"), "1:11: the list needs at least one item"),
            (format!("workers = [2, 2]\n{PROBLEM}"), "1:11: item 2 of the list repeats"),
            (format!("static_shares = [1.5]\n{PROBLEM}"), "1.5 is not from 0 to 1"),
            (format!("schedules = [\"lpt\"]\n{PROBLEM}"), "1:14: unknown variant `lpt`"),
            (format!("title = \"Gr\u{fffd}bner\"\n{PROBLEM}"), "1:12: this character is in an unknown encoding"),
            (String::new(), "1:1: missing key `problems`"),
        ];
        for (text, expected) in cases {
            let error = Config::parse(&text).unwrap_err();
            assert!(error.contains(expected), "{error}");
        }
    }

    #[test]
    fn only_the_hybrid_schedule_is_run_for_each_share() {
        let text = format!("schedules = [\"static\", \"hybrid\"]\nstatic_shares = [0, 0.25, 1]\n{PROBLEM}");
        let policies = Config::parse(&text).unwrap().policies(2);
        assert_eq!(policies.len(), 4);
        assert_eq!(policies[1..].iter().map(|policy| policy.static_share).collect::<Vec<_>>(), [0.0, 0.25, 1.0]);
    }
}
