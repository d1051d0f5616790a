#![deny(deprecated)]

const TYPED: hm::Scheme = hm::hm!(|x: i64| x + 1);
const BANG: hm::Scheme = hm::hm!(f !x = x; 1);
const COMPOSED: hm::Scheme = hm::hm!(import Prelude as P; [not P.. even]);

macro_rules! after_l {
    ($function:ident) => {
        hm::hm!(import Data.List as L; data L a = L a; L.$function)
    };
}
const FORWARDED: hm::Scheme = after_l!(sort);

fn main() {}
