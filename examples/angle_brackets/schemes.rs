// rustc never reads this file itself, so it may hold a backslash.

use hm::Scheme;

const TWICE: Scheme = hm!< \f x -> f (f x) >;

// A bare `>` would end the snippet, so the comparison is in parentheses.
const POSITIVE: Scheme = hm!< filter (\n -> n > 0) >;

assert_scheme!< \f g x -> f (g x), (b -> c) -> (a -> b) -> a -> c >;
assert_ill_typed!< \x -> x x >;

fn length() -> Scheme {
    hm!<
        go [] = 0
        go (_ : rest) = 1 + go rest
        go
    >
}
