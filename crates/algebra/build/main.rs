//! Finds FLINT and links it: the system's if its version is accepted, else conda-forge's, else one compiled here.
//!
//! `PREMAS_FLINT` chooses one source: `system`, `conda-forge`, `compiled`, `native`, or the folder of an installation.

mod installation;
mod link;
mod sources;
mod tools;

use std::path::Path;

use installation::Installation;
use sources::Processor;
use tools::{Failure, setting};

fn choose() -> Result<Installation, Failure> {
    match setting("PREMAS_FLINT").as_deref() {
        None | Some("auto") => sources::system().or_else(|_| sources::conda_forge()).or_else(|failure| {
            println!("cargo::warning=FLINT is compiled, since conda-forge's cannot be had: {failure}");
            sources::compiled(Processor::Any)
        }),
        Some("system") => sources::system(),
        Some("conda-forge") => sources::conda_forge(),
        Some("compiled") => sources::compiled(Processor::Any),
        Some("native") => sources::compiled(Processor::This),
        Some(folder) if Path::new(folder).is_absolute() => Installation::under(Path::new(folder)),
        Some(other) => {
            Err(format!("PREMAS_FLINT={other}: expected system, conda-forge, compiled, native or an absolute path")
                .into())
        }
    }
}

fn main() {
    if let Err(failure) = choose().and_then(|flint| link::link(&flint)) {
        eprintln!("premas cannot get FLINT: {failure}");
        std::process::exit(1);
    }
}
