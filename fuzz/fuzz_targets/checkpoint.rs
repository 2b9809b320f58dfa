#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = premas_cluster::checkpoint::read(bytes);
});
