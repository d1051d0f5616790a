const A: hm::Scheme = hm::hm! { 1u8 };
const B: hm::Scheme = hm::hm! { b"bytes" };
const C: hm::Scheme = hm::hm! { 1 -- one };

const D: hm::Scheme = hm::hm!(concat!("i", "d"));

fn main() {}
