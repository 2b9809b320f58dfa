#![no_main]

const HEAD: &str = "(declare-const a Real)";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| premas_fuzz::with_source(HEAD, bytes, premas_fuzz::formula));
