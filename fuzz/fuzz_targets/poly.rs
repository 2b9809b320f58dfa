#![no_main]

use premas_fuzz::{formula, printable, system, with_source};
use premas_syntax::{read_dp, read_optimization, read_theorem};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_source("", bytes, |source| {
    system(source);
    formula(source);
    printable(read_theorem(source));
    printable(read_optimization(source));
    printable(read_dp(source));
}));
