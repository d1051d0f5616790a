//! What rustc prints for each macro, spelling and kind of error.
//!
//! `TRYBUILD=overwrite` writes new snapshots. Read each as its user would before keeping it.

#[test]
fn mistakes_give_one_readable_error_each() {
    trybuild::TestCases::new().compile_fail("tests/ui/fail/*.rs");
}
