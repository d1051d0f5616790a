//! The second edition's overloaded literals and numeric classes.

use hm::native::{Floating, Fractional, Integral, Num, Real, RealFloat, RealFrac};
use hm::{Code, function};

use super::{machine, panic_message, signature, translate};

const INTS: [i64; 7] = [-7, -1, 0, 1, 2, 5, 12];
const DOUBLES: [f64; 10] = [-7.0, -2.5, -1.0, -0.0, 0.0, 0.25, 1.0, 2.0, 2.5, 12.0];
const EXTREMES: [f64; 6] =
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 5e-324, 9007199254740992.0, 1e300];

/// Checks a generic function that gives a `String` against the machine, for arguments of each type.
/// The snippet has to end in brackets, so that an argument can follow it.
macro_rules! agrees_on {
    ($($ty:ident: $values:expr,)* $snippet:literal) => {{
        function!(edition = 2, fn subject = $snippet);
        $(for value in $values {
            let written = format!("{value:?}").replace("inf", "1 / 0").replace("NaN", "0 / 0");
            let call = format!("{} (({written}) :: {})", $snippet, stringify!($ty));
            assert_eq!(format!("{:?}", subject(value)), machine(&in_edition_2(&call)), "{call}");
        })*
    }};
}

/// Checks a snippet of the type `String` against the machine.
macro_rules! agrees {
    ($snippet:literal) => {{
        function!(edition = 2, fn subject = $snippet);
        assert_eq!(format!("{:?}", subject()), machine(&in_edition_2($snippet)));
    }};
}

fn in_edition_2(snippet: &str) -> String {
    format!("{{-# EDITION 2 #-}}\n{snippet}")
}

#[test]
fn a_numeric_class_becomes_a_bound() {
    for (snippet, expected) in [
        ("6 * 7", "fn f<A: Num>() -> A"),
        ("6 * 7 :: Int", "fn f() -> i64"),
        (r"\x -> x > 100", "fn f<A: Num + PartialOrd>(x: A) -> bool"),
        (r"\x -> x / 2", "fn f<A: Fractional>(x: A) -> A"),
        (r"\x -> x ^ 2", "fn f<A: Num>(x: A) -> A"),
        (r"\x n -> x ^ n", "fn f<A: Num, B: Integral>(x: A, n: B) -> A"),
        (r"\x -> realToFrac x", "fn f<A: Real, B: Fractional>(x: A) -> B"),
        (r"\x -> round (sqrt x)", "fn f<A: Floating + RealFrac, B: Integral>(x: A) -> B"),
        (r"\x -> isNaN x", "fn f<A: RealFloat>(x: A) -> bool"),
        (r"\xs -> sum xs / fromIntegral (length xs)", "fn f<A: Fractional>(xs: &[A]) -> A"),
        (r"\n -> [1 .. n]", "fn f<A: Num>(n: A) -> Vec<A>"),
        (r"\n -> show (n + 1)", "fn f<A: Num>(n: A) -> String"),
        (r"\n -> div maxBound n", "fn f<A: Integral>(n: A) -> A"),
    ] {
        assert_eq!(signature(&in_edition_2(snippet)), expected);
    }
}

#[test]
fn rusts_literals_choose_the_types() {
    function!(edition = 2, fn answer = 6 * 7);
    function!(edition = 2, fn mean = r"\xs -> sum xs / fromIntegral (length xs)");
    function!(edition = 2, fn factorial = r"\n -> product [1 .. n]");
    function!(edition = 2, fn power = "(^)");
    function!(edition = 2, fn cents = r"\x -> round (x * 100) :: Int");

    assert_eq!((answer::<i64>(), answer::<f64>()), (42, 42.0));
    assert_eq!(mean(&[1.0, 2.0, 4.5]), 2.5);
    assert_eq!((factorial(20), factorial(4.0)), (2_432_902_008_176_640_000, 24.0));
    assert_eq!((power(2, 40), power(0.5, 2)), (1 << 40, 0.25));
    assert_eq!(cents(1.25), 125);
}

#[test]
fn a_bound_implies_those_of_its_superclasses() {
    function!(edition = 2, fn next = r"\x -> if x > 0 then x + 1 else x");
    function!(edition = 2, fn widened = r"\x -> realToFrac x :: Double");
    function!(edition = 2, fn half = r"\x -> x / 2");
    function!(edition = 2, fn root = "sqrt");
    function!(edition = 2, fn floored = r"\x -> floor x :: Int");

    fn of_num<N: Num + PartialOrd>(n: N) -> N {
        next(n)
    }
    fn of_real<N: Real>(n: N) -> f64 {
        widened(of_num(n))
    }
    fn of_integral<N: Integral>(n: N) -> f64 {
        of_real(n)
    }
    fn of_fractional<N: Fractional>(x: N) -> N {
        half(x)
    }
    fn of_floating<N: Floating>(x: N) -> N {
        of_fractional(root(x))
    }
    fn of_real_frac<N: RealFrac>(x: N) -> (i64, f64) {
        (floored(of_fractional(x)), of_real(x))
    }
    fn of_real_float<N: RealFloat>(x: N) -> (i64, f64) {
        of_real_frac(of_floating(x))
    }
    assert_eq!((of_integral(1), of_real_float(36.0)), (2.0, (1, 4.0)));
}

#[test]
fn the_methods_of_a_type_parameter_are_the_machines() {
    agrees_on!(Int: INTS, Double: DOUBLES, r"
(\x -> show (x * 2 - 1, [-0, 0 * (-3), 3 - 3, 2 * 1000, x ^ 2, x ^ 3, x ^ 5, succ x, pred x, toEnum 4, x], fromEnum x,
             Just (negate x), realToFrac x :: Double, map (+ x) (read (show [x, 3])), max x 1))");
    agrees_on!(Int: INTS, r"
(\n -> show ([div n 2, mod n 4, div n (-3), mod n 3, quot n 2, rem n 2, gcd n 18, lcm n 4, minBound],
             divMod n 3, quotRem n 3, even n, odd n, toInteger n, (fromIntegral n / 2, 2 ^ abs n, 2 ^^ n, round 2.5 + n)))");
    agrees_on!(Double: DOUBLES, r"
(\x -> show ([x / 4, recip x, 0.1 + x, -1.5, pi, x ** 2, x ^^ (-2), logBase 2 x, fromDouble 1e3, realToFrac x],
             map ($ x) [exp, log, sqrt, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh],
             map ($ x) [truncate, round, ceiling, floor], properFraction x))");
    agrees_on!(Double: DOUBLES, Double: EXTREMES, r"
(\x -> show (map ($ x) [isNaN, isInfinite, isDenormalized, isNegativeZero, isIEEE], map ($ x) [floatRadix, floatDigits],
             floatRange x, [atan2 x 2, scaleFloat 3 x, encodeFloat 3 (-1)],
             [(decodeFloat x, exponent x, significand x) | not (isNaN x)]))");
}

#[test]
fn the_ranges_of_a_type_parameter_are_the_machines() {
    agrees_on!(Int: INTS, Double: DOUBLES, r"
(\x -> show ([1 .. x], [x .. 3], reverse [x .. 4], [x, x + 2 .. 9], [9, 6 .. x],
             zip [x ..] [(), ()], zip [x, x - 3 ..] [(), (), ()]))");
    agrees_on!(Int: [i64::MAX - 1], Double: EXTREMES, r"
(\x -> show (take 4 [x .. x], take 2 [0 .. x], zip [x ..] [(), (), ()], zip [0, x ..] [(), (), ()]))");
    agrees_on!(Double: [1e16, 1e17, 0.49999999999999994, 0.1], r"
(\x -> show (length [x .. x + 40], length [0 .. min x 9], take 3 (reverse [x .. x + 3.4])))");
}

#[test]
fn a_literal_pattern_compares_at_its_type() {
    agrees_on!(Int: INTS, Int: [i64::MIN, i64::MAX, 9007199254740993], Double: DOUBLES, Double: EXTREMES,
        r"
(\x -> case x of { 0 -> ['z']; -1 -> ['m']; 2 -> ['t']; 9007199254740993 -> ['l']; -9223372036854775808 -> ['s']; _ -> [] })");
    agrees_on!(Int: INTS, Int: [i64::MAX], r"
(\n -> case (mod n 3, n) of { (0, _) -> ['a']; (_, -1) -> ['b']; (_, 9223372036854775807) -> ['c']; _ -> [] })");
    agrees_on!(Double: DOUBLES, r"
(\x -> case x of { 0 -> ['z']; -2.5 -> ['m']; 2 -> ['t']; _ -> [] })");
}

#[test]
fn a_users_number_is_built_by_its_methods() {
    agrees!(
        r#"
data E = Whole Int | Digits [Char] Double | Negated E | Sum E E | Quotient E E deriving (Eq, Show)
instance Num E where { (+) = Sum; (*) = Sum; negate = Negated; abs = id; signum = id; fromInteger = Whole }
instance Fractional E where { (/) = Quotient; fromDouble = Digits []; fromDigits = Digits }
name 0 = 'z'
name (-3) = 'm'
name 1.50 = 'f'
name _ = '_'
show ([1 + 2.50, -3, -1_0.5e2, recip 4, -9223372036854775808, realToFrac 0.5, fromIntegral 7] :: [E],
      map name [Whole 0, Whole (-3), Negated (Whole 3), 1.5, 1.50])"#
    );
    agrees!(
        r"
newtype N = N Int deriving (Eq, Ord, Show)
instance Num N where
  { N a + N b = N (a + b); N a * N b = N (a * b); N a - N b = N (a - b); abs (N a) = N (abs a); signum (N a) = N (signum a)
  ; fromInteger = N }
instance Real N where realToFrac (N a) = realToFrac a
instance Enum N where { toEnum = N; fromEnum (N a) = a }
instance Integral N where { quotRem (N a) (N b) = (N (quot a b), N (rem a b)); toInteger (N a) = a }
show ([div (-7) 2, gcd 12 18, round 2.5, sum [1 .. 4]] :: [N], even (N 3), 2 ^ N 5)"
    );
}

#[test]
fn a_literal_that_is_too_large_for_int_is_only_a_double() {
    function!(edition = 2, fn large = r"\x -> x - 25000000000000000000");
    function!(edition = 2, fn whole = r"\n -> div 25000000000000000000 n");
    function!(edition = 2, fn own = r"
newtype N = N Double
instance Num N where { (+) = const; (*) = const; negate = id; abs = id; signum = id; fromInteger = N . fromInteger }
case 25000000000000000000 of N x -> x");

    assert_eq!(large(0.0), -2.5e19);
    let message = "the literal is out of the range of `Int`";
    assert_eq!(panic_message(|| large(0)), message);
    assert_eq!(panic_message(|| whole(1)), message);
    assert_eq!(panic_message(own), message);
}

#[test]
fn generic_arithmetic_fails_as_the_machines_does() {
    function!(edition = 2, fn next = r"\x -> x + 1");
    function!(edition = 2, fn share = r"\n -> 12 `div` n");
    function!(edition = 2, fn rounded = "round");

    assert_eq!(panic_message(|| next(i64::MAX)), "arithmetic overflow");
    assert_eq!(panic_message(|| share(0)), "division by zero");
    assert_eq!(panic_message(|| rounded::<_, i64>(1e300)), "arithmetic overflow");
}

#[test]
fn a_binding_is_computed_at_each_type_that_it_is_used_at() {
    agrees!(
        r"
limit = 2 ^ 62 + 1
show (limit :: Int, limit / 1, let { w = 9; s = w * w + 1 } in (s `div` 4, s / 4), show 1 ++ show 2.0, 10 / 4)"
    );
    agrees!(
        r"
default (Double)
show (1 + 2, length [1, 2])"
    );
    agrees!(
        r"
(a, b) = (1, 2.5)
show (a, b, a + b, let (c, (d, _)) = (3, (4, 5)) in (c / 2, d `mod` 3))"
    );
    agrees!(
        r"
outer n = if n == (0 :: Int) then [] else inner 1 (n - 1)
inner x n = show x ++ outer n
outer 2 ++ inner 0.5 2 ++ inner 7 1"
    );

    function!(edition = 2, fn lazy = r"
\f n -> let y = fromIntegral (f () :: Int) in if n == (0 :: Int) then (0, 0) else (y + y :: Int, y * y :: Double)");
    let calls = std::cell::Cell::new(0);
    let counted = |()| {
        calls.set(calls.get() + 1);
        3
    };
    assert_eq!((lazy(counted, 0), calls.get()), ((0, 0.0), 0));
    assert_eq!((lazy(counted, 1), calls.get()), ((6, 9.0), 2));
}

#[test]
fn an_extern_may_have_a_numeric_bound() {
    mod host {
        pub fn smaller<N: hm::native::Real>(x: N, y: N) -> N {
            if y < x { y } else { x }
        }
    }
    function!(edition = 2, externs = host, fn capped = r"
extern smaller :: Real a => a -> a -> a
\n -> (smaller (n `div` 2) 10, smaller 1.5 2 :: Double)");
    assert_eq!((capped(8), capped(80)), ((4, 1.5), (10, 1.5)));
}

#[test]
fn a_known_type_gives_the_code_of_edition_1() {
    for snippet in [
        "(\\xs -> sum (map (\\x -> x ^ 2) (filter even xs))) :: [Int] -> Int",
        "(\\n -> sum [i `div` 2 + i `mod` 7 | i <- [1 .. n], odd i]) :: Int -> Int",
        "(\\n -> sqrt (fromIntegral n) / 2.0 + 0.5 ** 2.0) :: Int -> Double",
        "fib 0 = 0\nfib 1 = 1\nfib n = fib (n - 1) + fib (n - 2)\nfib :: Int -> Int\nfib",
        "go 0 total = total\ngo n total = go (n - 1) (total + n)\n\\s -> go (length s) 0",
        "\\s -> length [c | (i, c) <- zip [0 ..] s, i `rem` 3 == 0]",
    ] {
        assert_eq!(translate(&in_edition_2(snippet)).unwrap(), translate(snippet).unwrap());
    }
}

#[test]
fn a_type_parameter_keeps_the_fast_forms() {
    for (snippet, present, absent) in [
        ("f 0 = 1\nf 1 = 1\nf n = n * f (n - 2)\nf", "match ", "=="),
        (r"\n -> sum [i ^ 2 | i <- [1 .. n], even i]", " & 1", "collect"),
        (r"\n -> n `div` 4", " >> 2", "int_div"),
        (r"\n -> foldr (-) 0 [1 .. n]", ".rev()", "collect"),
        ("k = 2 * 1000\n\\x -> if x > 0 then k else x", "(2000)", "multiply"),
        (r"\xs n -> let w = 1 / fromIntegral n in map (* w) xs", "let w = ", "lazy"),
    ] {
        let rust = translate(&in_edition_2(snippet)).unwrap();
        assert!(rust.contains(present) && !rust.contains(absent), "{rust}");
    }
}

#[test]
fn a_constraint_without_a_trait_is_refused() {
    for (snippet, words) in [
        (r"\x -> div x 2 / 3", "both `Integral` and `Fractional`"),
        (r"\x -> x + maxBound", "`(…) :: Int -> Int`"),
        (r"\x y -> x <> y", "`(…) :: String -> String -> String`"),
        (r"\xs -> mconcat xs", "`(…) :: [String] -> String`"),
        ("class C a where c :: a -> a\ninstance C Double\n\\x -> c x + 1", "Double -> Double"),
        ("extern f :: Monoid a => a -> a\nf \"\"", "the numeric classes become bounds"),
        (r"\n -> take 3 [n + 1 ..]", "give it an end"),
    ] {
        let error = translate(&in_edition_2(snippet)).unwrap_err();
        assert_eq!(error.code(), Code::Native, "{snippet}");
        assert!(error.help()[0].contains(words), "{snippet}\n{:?}", error.help());
    }
    // Edition 1 was released with this error.
    assert_eq!(translate(r"\x -> show (x + x)").unwrap_err().code(), Code::Native);
}
