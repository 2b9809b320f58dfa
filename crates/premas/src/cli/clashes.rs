//! That no two files of a run are one.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::launch::RuntimeArgs;
use super::output::OutputArgs;
use crate::Error;
use crate::files::resolved;

/// The same for every spelling of a file's path, and for every link to it.
#[derive(PartialEq)]
enum Identity {
    Inode(u64, u64),
    Future(PathBuf),
}

/// `None` for a device or a pipe, which nothing replaces. `-` stands for `standard`.
fn identity(path: &Path, standard: &str) -> Option<Identity> {
    match fs::metadata(if path == Path::new("-") { Path::new(standard) } else { path }) {
        Ok(found) => found.is_file().then(|| Identity::Inode(found.dev(), found.ino())),
        Err(_) => (path != Path::new("-")).then(|| Identity::Future(resolved(path))),
    }
}

/// Fails if one of the `outputs`, or of the files of the common flags, is an input or another output.
pub(crate) fn check<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    outputs: &[PathBuf],
    runtime: &RuntimeArgs,
    answer: &OutputArgs,
) -> Result<(), Error> {
    let mut used: Vec<Identity> = inputs.into_iter().filter_map(|path| identity(path, "/dev/stdin")).collect();
    used.extend(identity(Path::new("-"), "/dev/stdout").filter(|_| answer.output.is_none()));
    for path in outputs.iter().chain(&runtime.checkpoint).chain(&runtime.trace).chain(&answer.output) {
        let Some(own) = identity(path, "/dev/stdout") else { continue };
        if used.contains(&own) {
            let path = path.display();
            return Err(Error::input(format!("{path}: cannot be written: this run also uses it for something else")));
        }
        used.push(own);
    }
    Ok(())
}
