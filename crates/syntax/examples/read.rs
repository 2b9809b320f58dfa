//! Reads a problem and prints it back, or with `--time` prints only how long that took.
//!
//!     cargo run --release -p premas-syntax --example read -- system|theorem|formula|optimization|dp FILE [--time]

use std::process::ExitCode;
use std::time::Instant;

use premas_algebra::{RationalPoly, System};
use premas_syntax::{Error, Source, text};

fn show_system(system: &System, conclusions: &[RationalPoly]) -> String {
    let constants = (0..system.constants.len()).map(|i| format!("constant{i}"));
    let names: Vec<String> = system.variables.iter().cloned().chain(constants).collect();
    let lines = system.equations.iter().chain(conclusions).map(|poly| text::rational_poly(poly, &names) + "\n");
    format!("vars {}\n{}{:?}", system.variables.join(" < "), lines.collect::<String>(), system.constants)
}

/// Reads the problem, and gives a function that prints it.
fn read(kind: &str, source: &Source) -> Result<Box<dyn FnOnce() -> String>, Error> {
    Ok(match kind {
        "theorem" => {
            let theorem = premas_syntax::read_theorem(source)?;
            Box::new(move || show_system(&theorem.hypotheses, &theorem.conclusions))
        }
        "formula" => {
            let query = premas_syntax::read_formula(source)?;
            Box::new(move || text::formula(&query.formula, &query.variables))
        }
        "optimization" => {
            let problem = premas_syntax::read_optimization(source)?;
            Box::new(move || format!("{problem:?}"))
        }
        "dp" => {
            let problem = premas_syntax::read_dp(source)?;
            Box::new(move || format!("{problem:?}"))
        }
        _ => {
            let system = premas_syntax::read_system(source)?;
            Box::new(move || show_system(&system, &[]))
        }
    })
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, file, flags @ ..] = arguments.as_slice() else {
        eprintln!("usage: read KIND FILE [--time]");
        return ExitCode::from(2);
    };
    let start = Instant::now();
    match Source::open(file).and_then(|source| read(kind, &source)) {
        Ok(show) if flags.is_empty() => println!("{}", show()),
        Ok(_) => println!("{:.4}", start.elapsed().as_secs_f64()),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
