#![deny(deprecated)]

hm::assert_ill_typed!(data P = P { name :: Int }; (P 1).nmae);
hm::assert_ill_typed!(|x, x| x);
hm::assert_ill_typed!(import Data.Map; filter);

fn main() {}
