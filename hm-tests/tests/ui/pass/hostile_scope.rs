#![deny(warnings)]
#![no_implicit_prelude]
#![allow(non_camel_case_types, dead_code)]

mod facade {
    pub use ::hm::{Scheme as Type, assert_same_scheme as same, assert_scheme as expect, hm as infer};
}

// None of these may be mistaken for what an expansion means.
mod hm {}
mod core {}
struct Scheme;
struct u8;

const ROW: facade::Type = facade::infer!(env = "../../files/rows.hm", age);
facade::expect!(id, a -> a);

#[allow(unused_macros)]
macro_rules! assert {
    () => {};
}
#[allow(unused_macros)]
macro_rules! panic {
    () => {};
}
facade::same!(ROW, ROW);

fn main() {}
