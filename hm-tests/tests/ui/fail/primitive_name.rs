#![deny(warnings)]

pub const A: hm::Scheme = hm::scheme!(i64 -> bool);
hm::assert_scheme!(not, bool -> bool);

fn main() {}
