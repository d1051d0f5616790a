#![deny(warnings)]

pub const A: hm::Scheme = hm::hm! { |m| case m of { Just x -> x } };
hm::assert_scheme!("f _ = 1; f [] = 0; f", [a] -> Int);
hm::assert_scheme!(data T = T; instance Show T; T, T);

fn main() {}
