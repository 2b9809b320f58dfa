#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| premas_fuzz::with_source("2", bytes, premas_fuzz::system));
