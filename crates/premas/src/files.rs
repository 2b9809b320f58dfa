//! The files of a run: that no two are one, and how one is replaced.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::os::fd::AsRawFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat};

use crate::Error;
use crate::launch::RuntimeArgs;
use crate::output::OutputArgs;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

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

/// Devices, pipes and open descriptors are written to, never replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name))
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The absolute path with its links followed, even to a file that does not exist yet.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let mut path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or(path)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new("."))
}

/// A file in the same folder. It has no name, so a run that is killed leaves nothing behind.
pub(crate) fn draft_beside(path: &Path) -> io::Result<File> {
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    let linkable = rustix::fs::open(folder_of(path), flags, Mode::from_raw_mode(0o666));
    linkable.map(File::from).or_else(|_| tempfile::tempfile_in(folder_of(path)))
}

/// Gives the file its new content in one step, or leaves it as it was.
pub(crate) fn replace(path: &Path, content: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let mut draft = draft_beside(path)?;
    content(&mut draft)?;
    draft.sync_all()?;
    let name_draft = |name: &Path| {
        if linkat(CWD, format!("/proc/self/fd/{}", draft.as_raw_fd()), CWD, name, AtFlags::SYMLINK_FOLLOW).is_ok() {
            return Ok(());
        }
        // NFS cannot name a file that has no name.
        let mut copy = File::options().write(true).create_new(true).open(name)?;
        let copied = draft.rewind().and_then(|()| io::copy(&mut draft, &mut copy)).and_then(|_| copy.sync_all());
        copied.inspect_err(|_| drop(fs::remove_file(name)))
    };
    let named = tempfile::Builder::new().prefix(".premas-").make_in(folder_of(path), name_draft)?;
    if let Ok(old) = fs::metadata(path) {
        fs::set_permissions(named.path(), old.permissions())?;
    }
    named.persist(path).map_err(|error| error.error)
}
