//! An installed FLINT, and the versions that are accepted.

use std::fs;
use std::path::{Path, PathBuf};

use crate::tools::Failure;

/// The releases for which `src/flint.rs` is right. `scripts/test-flint.sh` shows that, and runs the tests on each.
pub const ACCEPTED: [&str; 2] = ["3.5", "3.6"];

pub struct Installation {
    pub version: String,
    /// The folder with `libflint.so` or `libflint.a`.
    pub libraries: PathBuf,
}

impl Installation {
    pub fn new(headers: &Path, libraries: &Path) -> Result<Self, Failure> {
        let header = headers.join("flint/flint.h");
        let text = fs::read_to_string(&header).map_err(|error| format!("{}: {error}", header.display()))?;
        let version = text.lines().find_map(|line| line.strip_prefix("#define FLINT_VERSION "));
        let version = version.unwrap_or("of an unknown version").trim().trim_matches('"');
        if !ACCEPTED.iter().any(|release| version.starts_with(&format!("{release}."))) {
            return Err(format!("{} is FLINT {version}, not {}", header.display(), ACCEPTED.join(" or ")).into());
        }
        Ok(Self { version: version.into(), libraries: libraries.into() })
    }

    pub fn under(prefix: &Path) -> Result<Self, Failure> {
        let has_flint = |folder: &PathBuf| ["libflint.so", "libflint.a"].iter().any(|name| folder.join(name).exists());
        let libraries = ["lib", "lib64"].map(|name| prefix.join(name)).into_iter().find(has_flint);
        Self::new(&prefix.join("include"), &libraries.ok_or(format!("{} has no lib/libflint", prefix.display()))?)
    }
}
