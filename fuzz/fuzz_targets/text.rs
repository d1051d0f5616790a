//! Any bytes, as the choices that generate an expression over text, maps and sorting. It has one
//! result on the machine's fast and slow paths, as a program and as a rule.

#![no_main]

use hm_tests::generate::text::{Example, Judge};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut bytes = input.iter();
    let mut choose = |bound| bytes.next().map_or(0, |&byte| usize::from(byte) % bound);
    if let Err(report) =
        hm_tests::fast_paths::check(&Example::generate(&mut choose, Judge::SlowPaths))
    {
        panic!("{report}");
    }
});
