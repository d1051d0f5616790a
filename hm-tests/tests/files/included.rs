//! Snippets in angle brackets.
/*! A second comment. */
// hm!< not a snippet >
const MENTION: &str = "hm!< not a snippet >";

const TWICE: hm::Scheme = hm!< \f x -> f (f x) >;
static COMPARED: hm::Scheme = hm::hm!<\x y -> (x > y, x >= y, '>', ">")>;
const ALIGNED: hm::Scheme = hm!< let a = 1  -- it's a comment (
                                     b = 'b'
                                 in (a, b) >;
const AGES: hm::Scheme = hm!< env = "rows.hm", map age >;
const WRITTEN: hm::Scheme = scheme!< Eq a => a -> a >;
const BRACKETED_AREA: hm::Scheme = hm!< \p -> p.x * p.y >;
assert_scheme!< {-# LANGUAGE OverloadedRecordDot #-} (.length), (a.length :: b) => a -> b >;
assert_scheme!< \x -> -- holds when (x >);
                  x >= 1, Int -> Bool -- so it ends here >;

assert_scheme!< \x y -> (x, y), a -> b -> (a, b) >;
assert_instance!< env = "rows.hm", id, Row -> Row >;
const OPERATORS: [hm::Scheme; 5] = [
    hm!< \x -> x > 0 >,
    hm!< (+) <$> Just 1 <*> Just 2 >,
    hm!< getLine >>= putStrLn >> return () >,
    hm!< \as -> not <$> as >,
    hm!< let a !< b = a + b; x = 1 in x!<2 >,
];
assert_scheme!< \m -> m >>
    m, Monad m => m a -> m a >;
assert_ill_typed!< code = "mismatch", 1 > 'a' >;
assert_scheme!< edition = 2, \o -> o.a?."b>" == Just r"\", (a.a :: Maybe b, b."b>" :: String) => a -> Bool >;
assert_scheme!< {-# EDITION 2 #-} (r"\", r" >;"), (String, String) >;
assert_scheme!< \r -> r"\" >;", (String -> a) -> a >;
hm::assert_scheme!(edition = 2, |o| Just . Left . Char.ord $ o.a?.b ?? 'a', (a.a :: Maybe b, b.b :: Char) => a -> Maybe (Either Int c));
hm::assert_scheme!(edition = 2, Just . Char.ord, Char -> Maybe Int);
#[cfg(false)]
assert_ill_typed!< 1 >;

fn longer<'a>(a: &'a str, b: &'a str) -> String {
    assert_ill_typed!< \x -> x x >;
    let longer = if a.len() > b.len() { a } else { b };
    format!("{longer}: {} and {}", hm!< 'x' >.to_string(), hm::hm!(1))
}
