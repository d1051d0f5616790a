#![deny(warnings)]

use hm::{Scheme, assert_ill_typed, assert_instance, assert_same_scheme, assert_scheme, hm, scheme};

const TEXT: Scheme = hm!(r"\f x -> f (f x)");
static TOKENS: Scheme = hm! { |f, x| f (f x) };

assert_scheme!(r"\x -> x", "t -> t");
assert_instance!(|x| x, Int -> Int);
assert_ill_typed!(|x| x x);

const ONLY_ASSERTED: Scheme = scheme!(a -> a);
assert_same_scheme!(hm!(id), ONLY_ASSERTED);

fn main() {
    assert_same_scheme!(TEXT, TOKENS,);
    assert_scheme!(|x, y| x == y, Eq a => a -> a -> Bool,);
    assert_instance!("(==)", "Ord a => [a] -> [a] -> Bool");
    assert_ill_typed!("not 1");
    assert_eq!(TEXT, TOKENS);
    assert_eq!(scheme!("(t -> t) -> t -> t"), scheme!((a -> a) -> a -> a));
}
