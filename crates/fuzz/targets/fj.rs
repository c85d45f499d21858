//! Fuzzes Featherweight Java.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tapl_fuzz::fj(bytes));
