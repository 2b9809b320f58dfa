#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = premas_cluster::trace::Trace::read(text);
});
