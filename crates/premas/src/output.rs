//! Where an answer goes, and in which form.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use premas_cluster::Statistics;
use premas_syntax::Format;
use serde_json::json;

use crate::answer::Forms;
use crate::files::{draft_beside, is_stream, replace, resolved};
use crate::{Answer, Error};

/// The version of the JSON output. Fields may be added without changing it.
pub(crate) const SCHEMA: u32 = 1;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Print JSON, and nothing else, on standard output
    #[arg(long, global = true)]
    pub json: bool,
    /// Print the answer in another system's language
    #[arg(long, global = true, value_name = "LANGUAGE", conflicts_with = "json", ignore_case = true, value_parser = format_parser())]
    pub format: Option<Format>,
    /// Write the answer to this file, whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let named =
        |name: String| Format::ALL.iter().find(|entry| entry.0.eq_ignore_ascii_case(&name)).map(|entry| entry.1);
    PossibleValuesParser::new(Format::ALL.iter().map(|entry| entry.0)).try_map(move |name| named(name).ok_or("unknown"))
}

impl OutputArgs {
    pub fn forms(&self) -> Forms {
        match (self.json, self.format) {
            (true, _) => Forms::Stream,
            (false, Some(_)) => Forms::Json,
            (false, None)
                if self.output.as_deref().is_none_or(|path| path == Path::new("-")) && shows_on_terminal() =>
            {
                Forms::Terminal
            }
            (false, None) => Forms::Text,
        }
    }

    /// Fails now, not after the work, if the command's answer has no such form.
    pub fn check(&self, command: &str) -> Result<(), Error> {
        match self.format {
            Some(_) if self.json => Err(Error::input("--format and --json cannot be used together")),
            Some(Format::Singular) if matches!(command, "qe" | "optimize" | "dp") => {
                Err(Error::input("Singular has no formulas over the reals: choose another --format"))
            }
            _ => Ok(()),
        }
    }

    pub fn write(&self, out: &mut dyn Write, command: &str, answer: &Answer, run: Statistics) -> io::Result<()> {
        let threads = run.workers.len().min(std::thread::available_parallelism().map_or(1, usize::from));
        if !self.json {
            writeln!(out, "{answer}")?;
            return answer.tail.iter().try_for_each(|list| list.write(out, false, threads));
        }
        write!(out, r#"{{"schema":{SCHEMA},"command":"{command}","variables":{},"result":"#, json!(answer.variables))?;
        match &answer.tail {
            None => serde_json::to_writer(&mut *out, &answer.result)?,
            Some(list) => {
                let head = answer.result.to_string();
                write!(out, r#"{},"{}":"#, &head[..head.len() - 1], list.key)?;
                list.write(out, true, threads)?;
                write!(out, "}}")?;
            }
        }
        writeln!(out, r#","run":{}}}"#, json!(run))
    }
}

/// Open MPI gives each rank a terminal wherever the output goes, so there the launcher's own output decides.
fn shows_on_terminal() -> bool {
    let launcher = || fs::read_link(format!("/proc/{}/fd/1", std::os::unix::process::parent_id()));
    let is_terminal = |path: PathBuf| path.starts_with("/dev/pts") || path.to_string_lossy().starts_with("/dev/tty");
    io::stdout().is_terminal()
        && (std::env::var_os("OMPI_COMM_WORLD_SIZE").is_none() || launcher().is_ok_and(is_terminal))
}

/// Standard output, or a file.
pub(crate) struct Destination(Option<PathBuf>);

impl Destination {
    /// Fails now, not after the work, if the file cannot be written.
    pub fn new(path: Option<&Path>) -> Result<Self, Error> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else { return Ok(Self(None)) };
        let refuse =
            |cause: &dyn std::fmt::Display| Error::input(format!("{}: cannot be written: {cause}", path.display()));
        if is_stream(path) {
            return Ok(Self(Some(path.into())));
        }
        let target = resolved(path);
        if target.is_dir() || path.to_string_lossy().ends_with('/') {
            return Err(refuse(&"it is a folder"));
        }
        draft_beside(&target).map_err(|error| refuse(&error.kind()))?;
        Ok(Self(Some(target)))
    }

    /// A reader that has closed its pipe has all that it wants, which is no error.
    pub fn write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let buffered = |sink: &mut dyn Write| {
            let mut out = BufWriter::new(sink);
            content(&mut out).and_then(|()| out.flush())
        };
        let written = match &self.0 {
            None => buffered(&mut io::stdout().lock()),
            Some(path) if is_stream(path) => File::options().append(true).open(path).and_then(|mut f| buffered(&mut f)),
            Some(path) => replace(path, |file| buffered(file)),
        };
        let name = self.0.as_deref().unwrap_or(Path::new("standard output")).display();
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::other(format!("{name}: cannot be written: {error}")))
            }
            _ => Ok(()),
        }
    }
}
