//! Where FLINT comes from. What is fetched or compiled is kept for later builds, outside any target folder.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::installation::Installation;
use crate::tools::{Failure, output_of, setting};

const CONDA_PACKAGE: &str = "libflint=3.5";
/// A package whose dependencies compile GMP, MPFR and FLINT from the sources that they carry.
const COMPILING_PACKAGE: &str = r#"
[package]
name = "flint-from-source"
edition = "2021"
[dependencies]
flint3-sys = { version = "=3.6.1", features = ["gmp-mpfr-sys"] }
gmp-mpfr-sys = { version = "=1.7.1", features = ["c-no-tests"] }
[workspace]
"#;

#[derive(Clone, Copy, PartialEq)]
pub enum Processor {
    Any,
    This,
}

pub fn system() -> Result<Installation, Failure> {
    setting("PKG_CONFIG_PATH");
    let folder = |name| output_of(Command::new("pkg-config").args(["--variable", name, "flint"])).map(PathBuf::from);
    Installation::new(&folder("includedir")?, &folder("libdir")?)
}

pub fn conda_forge() -> Result<Installation, Failure> {
    kept("conda-forge-3.5", |work, prefix| {
        let is_installed = |client: &&str| Command::new(client).arg("--version").output().is_ok();
        let client = ["micromamba", "mamba", "conda"].into_iter().find(is_installed);
        let mut create = Command::new(client.ok_or("none of micromamba, mamba and conda is installed")?);
        create.args(["create", "--yes", "--quiet", "--override-channels", "--channel", "conda-forge", CONDA_PACKAGE]);
        output_of(create.arg("--prefix").arg(work.join("environment")))?;
        // The libraries find each other in their own folder.
        copy_headers(&work.join("environment/include"), prefix)?;
        for stem in ["libflint.so", "libmpfr.so", "libgmp.so"] {
            for file in entries(&work.join("environment/lib"), stem) {
                output_of(Command::new("cp").arg("-P").arg(file).arg(prefix.join("lib")))?;
            }
        }
        // Four fifths of the file are for debuggers. Without `strip` it only stays larger.
        let _ =
            Command::new("strip").arg("--strip-debug").arg(fs::canonicalize(prefix.join("lib/libflint.so"))?).output();
        Ok(())
    })
}

pub fn compiled(processor: Processor) -> Result<Installation, Failure> {
    let own_flags = setting("CFLAGS").unwrap_or_default();
    let flags_hash = own_flags.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    // A home folder may be shared by nodes with different processors.
    let name = match processor {
        Processor::Any => format!("compiled-3.6-{flags_hash:x}"),
        Processor::This => format!("native-3.6-{}-{flags_hash:x}", this_processor()?),
    };
    kept(&name, |work, prefix| {
        fs::create_dir_all(work.join("src"))?;
        fs::write(work.join("Cargo.toml"), COMPILING_PACKAGE)?;
        fs::write(work.join("src/lib.rs"), "")?;
        let mut cargo = Command::new(env::var("CARGO")?);
        cargo.args(["check", "--target-dir", "target"]).current_dir(work);
        for inherited in ["RUSTC_WORKSPACE_WRAPPER", "CARGO_ENCODED_RUSTFLAGS", "CFLAGS"] {
            cargo.env_remove(inherited);
        }
        // FLINT drops its own -O3 and processor flags if CFLAGS is set, so the user's flags go with the compiler's name.
        cargo.env("CC", format!("{} -fPIC {own_flags}", env::var("CC").unwrap_or("cc".into())).trim());
        if processor == Processor::Any {
            cargo.env("build_alias", format!("{}-unknown-linux-gnu", env::var("CARGO_CFG_TARGET_ARCH")?));
        }
        output_of(&mut cargo)?;
        let builds = work.join("target/debug/build");
        for build in [entries(&builds, "flint3-sys"), entries(&builds, "gmp-mpfr-sys")].concat() {
            for library in entries(&build.join("out/lib"), "lib") {
                output_of(Command::new("cp").arg(library).arg(prefix.join("lib")))?;
            }
            if build.join("out/include").exists() {
                copy_headers(&build.join("out/include"), prefix)?;
            }
        }
        Ok(())
    })
}

fn this_processor() -> Result<String, Failure> {
    let options = output_of(Command::new("cc").args(["-march=native", "-Q", "--help=target"])).unwrap_or_default();
    let named = options.lines().find_map(|line| line.trim().strip_prefix("-march=")).map(|name| name.trim().into());
    named.map_or_else(|| output_of(Command::new("uname").arg("-n")), Ok)
}

/// The installation of this name, which `make` first fills from a scratch folder if it is not there.
fn kept(name: &str, make: impl FnOnce(&Path, &Path) -> Result<(), Failure>) -> Result<Installation, Failure> {
    let data = setting("XDG_DATA_HOME").or_else(|| Some(env::var("HOME").ok()? + "/.local/share"));
    let store = PathBuf::from(data.ok_or("neither HOME nor XDG_DATA_HOME is set")?).join("premas");
    let folder = store.join(format!("flint-{name}"));
    if !folder.exists() {
        let work = store.join(format!("unfinished-{}", std::process::id()));
        let prefix = work.join("prefix");
        ["lib", "include"].iter().try_for_each(|part| fs::create_dir_all(prefix.join(part)))?;
        // The rename is atomic, and fails only if another build came first.
        let made = make(&work, &prefix).map(|()| drop(fs::rename(&prefix, &folder)));
        fs::remove_dir_all(&work)?;
        made?;
    }
    Installation::under(&folder)
}

fn copy_headers(headers: &Path, prefix: &Path) -> Result<(), Failure> {
    output_of(Command::new("cp").arg("-R").arg(headers.join(".")).arg(prefix.join("include"))).map(drop)
}

/// What a folder has under names that start with `stem`.
fn entries(folder: &Path, stem: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    all.filter(|entry| entry.file_name().to_string_lossy().starts_with(stem)).map(|entry| entry.path()).collect()
}
