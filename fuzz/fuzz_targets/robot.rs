#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| premas_fuzz::robot(bytes));
