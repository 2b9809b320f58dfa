//! Links FLINT, and with it the one GMP that FLINT itself uses.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::installation::Installation;
use crate::tools::{Failure, output_of};

const DECLARATIONS: &str = "src/flint.rs";

pub fn link(flint: &Installation) -> Result<(), Failure> {
    println!("cargo::rustc-env=PREMAS_FLINT_VERSION={}", flint.version);
    let shared = flint.libraries.join("libflint.so");
    if shared.exists() {
        println!("cargo::rerun-if-changed={}", shared.display());
        return link_by_path(&shared);
    }
    println!("cargo::rerun-if-changed={}", flint.libraries.join("libflint.a").display());
    println!("cargo::rustc-link-search=native={}", flint.libraries.display());
    for name in ["flint", "mpfr", "gmp"] {
        let kind = if flint.libraries.join(format!("lib{name}.a")).exists() { "static:-bundle" } else { "dylib" };
        println!("cargo::rustc-link-lib={kind}={name}");
    }
    Ok(())
}

/// Makes every program that depends on this crate load the library by its full path.
///
/// Cargo passes no run path on to dependents. So they link to an import library: one with the same symbols, whose
/// soname is that path.
fn link_by_path(shared: &Path) -> Result<(), Failure> {
    println!("cargo::rerun-if-changed={DECLARATIONS}");
    let declarations = fs::read_to_string(DECLARATIONS)?;
    let functions = declarations.lines().filter_map(|line| line.trim().strip_prefix("pub fn ")?.split('(').next());
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(
        folder.join("import.c"),
        functions.fold(String::new(), |text, name| text + "void " + name + "(void) {}\n"),
    )?;
    // `libflint.so` points to the name with the version of the interface, which an update of the same release keeps.
    let real = fs::canonicalize(shared)?;
    let interface =
        real.file_name().unwrap_or_default().to_string_lossy().split('.').take(3).collect::<Vec<_>>().join(".");
    let path = Some(real.with_file_name(interface)).filter(|path| path.exists()).unwrap_or(real);
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "import.c", "-o", "libflint_import.so", "-Xlinker", "-soname", "-Xlinker"]);
    output_of(compiler.arg(path).current_dir(&folder))?;
    println!("cargo::rustc-link-search=native={}", folder.display());
    println!("cargo::rustc-link-lib=dylib=flint_import");
    Ok(())
}
