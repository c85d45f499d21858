//! Fuzzes `lf` and `coc`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tapl_fuzz::dependent(bytes));
