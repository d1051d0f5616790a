//! The main job: a snippet goes in, and its type scheme comes out as a constant.

use hm::{Scheme, assert_ill_typed, assert_scheme, function, hm};

// Both are inferred while this file is compiled.
const TWICE: Scheme = hm!(r"\f x -> f (f x)");
const LARGER: Scheme = hm! { |x, y| if x < y then y else x };

// Change either of these, and the example no longer compiles.
assert_scheme!(r"let pair x = (x, x) in (pair 1, pair True)", ((Int, Int), (Bool, Bool)));
assert_ill_typed!(r"\x -> x x");

// With the feature `native`, a snippet becomes a Rust function. This one has the signature
// `fn twice<A>(f: impl Fn(A) -> A, x: A) -> A`.
function!(fn twice = r"\f x -> f (f x)");

fn main() {
    println!("twice  :: {TWICE}");
    println!("larger :: {LARGER}");
    println!("twice(|x| x + 3, 1) = {}", twice(|x| x + 3, 1));

    // The same engine runs on text that only arrives at run time.
    match hm::infer("map [1, 2] even") {
        Ok(scheme) => println!("{scheme}"),
        Err(error) => println!("\nA mistake is explained like this:\n\n{error}"),
    }
}
