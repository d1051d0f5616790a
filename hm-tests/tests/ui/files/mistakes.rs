const SELF_APPLIED: hm::Scheme = hm!< \x -> x x >;
const GREATER: hm::Scheme = hm!< \x -> x > >;
const UNCLOSED: hm::Scheme = hm!< \x -> x;
const FINE: hm::Scheme = hm!< \x -> x >;
assert_scheme!< \x -> x, Int -> Int >;
assert_ill_typed!< \x -> x >;
