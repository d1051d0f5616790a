use hm::{Scheme, assert_same_scheme, hm};

const TWICE: Scheme = hm!(r"\f x -> f (f x)");

pub fn never_instantiated<T>() {
    assert_same_scheme!(hm!(r"\f x -> f x"), TWICE);
}

fn main() {}
