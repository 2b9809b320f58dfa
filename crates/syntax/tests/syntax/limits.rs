//! Past a limit comes a refusal, on a test thread's small stack too. Large real input is below the limits.

use premas_syntax::limits::{FILE_BYTES, NESTING, VARIABLES};
use premas_syntax::{Source, read_formula, read_system};

use crate::{formula, refuses, system};

fn joined(count: usize, part: impl Fn(usize) -> String, separator: &str) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn blow_ups_are_refused() {
    let squarings = joined(60, |i| format!("let a{} = a{i}*a{i}", i + 1), "\n");
    refuses(
        read_system,
        &[
            ("(x+y+z)^100000", "too large to expand"),
            ("(x+1)^1000000", "too large to expand"),
            ("((10^1000000)^1000000)*x", "too large to expand"),
            ("x - 1e999999999", "limit of 100000"),
            ("x - 1e-99999999999999999999", "limit of 100000"),
            ("x^99999999999999999999", "limit of 1000000"),
            ("(x^1000000)^1000000", "limit of 1000000"),
            ("x^1000000*x", "limit of 1000000"),
            (&"(".repeat(1_000_000), "nested deeper"),
            (&"-".repeat(1_000_000), "nested deeper"),
            (&"√".repeat(1_000_000), "nested deeper"),
            (&format!("x - {}2{}", "sin(".repeat(200), ")".repeat(200)), "nested deeper"),
            (&joined(VARIABLES + 1, |i| format!("x{i}"), "+"), "limit of 10000"),
            (&format!("let a0 = 3\n{squarings}\nx - a60"), "too large to expand"),
            (&joined(50_000, |i| format!("x^{i}/{}", i + 1), "+"), "too large to expand"),
        ],
    );
    let doubling = joined(60, |i| format!("(let ((p{} (and p{i} p{i})))", i + 1), "");
    refuses(
        read_formula,
        &[
            (&"not ".repeat(100_000), "nested deeper"),
            (&"exists x: ".repeat(100_000), "nested deeper"),
            (&"x > 0 iff ".repeat(100_000), "nested deeper"),
            (&format!("(assert {}", "(not ".repeat(100_000)), "nested deeper"),
            (&format!("(assert (let ((p0 true)) {doubling} p60{}))", ")".repeat(60)), "too large to expand"),
        ],
    );
}

#[test]
fn an_oversized_file_is_not_read() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("oversized.poly");
    std::fs::File::create(&path).unwrap().set_len(FILE_BYTES + 1).unwrap();
    let error = Source::open(&path).unwrap_err();
    std::fs::remove_file(path).unwrap();
    assert!(error.cause().contains("128 MiB"));
}

#[test]
fn large_real_input_is_read() {
    let terms = |text: &str| system(text).equations[0].primitive().term_count();
    let depth = NESTING as usize;
    assert_eq!(terms(&format!("{}x{}", "(".repeat(depth), ")".repeat(depth))), 1);
    assert_eq!(terms(&format!("{}1{}", "(".repeat(1000), ")*x + 1.5".repeat(1000))), 1001);
    assert_eq!(terms("(x + y + z + w + 1)^20"), 10626);
    assert_eq!(terms("(x + 1.1)^2000"), 2001);
    assert_eq!(terms(&joined(500, |i| format!("(x - 0.{i}1)"), "*")), 501);
    assert_eq!(terms(&joined(20_000, |i| format!("{i}.5*x^{}*y^{}", i % 200, i / 200), " + ")), 20_000);
    assert_eq!(system(&joined(1000, |i| format!("x{i}^2 - x{}", i + 1), "\n")).variables.len(), 1001);
    assert_eq!(formula(&joined(5000, |i| format!("x > {i}"), " or ")).matches(" or ").count(), 4999);
}
