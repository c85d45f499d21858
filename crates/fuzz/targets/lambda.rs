//! Fuzzes the λ-calculi.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tapl_fuzz::lambda(bytes));
