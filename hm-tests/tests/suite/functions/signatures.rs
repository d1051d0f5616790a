//! The table of types, and the rule for bounds.

use std::cmp::Ordering;

use hm::function;

use super::signature;

/// A type that is not `Clone`.
#[derive(Debug, PartialEq, PartialOrd)]
struct Token(u8);

#[test]
fn a_signature_is_the_scheme() {
    for (snippet, expected) in [
        (r"\f x -> f (f x)", "fn f<A>(f: impl Fn(A) -> A, x: A) -> A"),
        (r"\xs -> map (\x -> x * x) (filter even xs)", "fn f(xs: &[i64]) -> Vec<i64>"),
        ("words \"a b\"", "fn f() -> Vec<String>"),
        (r"\x -> (x, x)", "fn f<A: Clone>(x: A) -> (A, A)"),
        (r"\x y -> x == y", "fn f<A: PartialEq>(x: A, y: A) -> bool"),
        (r"\xs -> maximum xs", "fn f<A: PartialOrd + Clone>(xs: &[A]) -> A"),
        (r"\x -> x + x", "fn f<A: Num>(x: A) -> A"),
        (r"\e -> either Just (const Nothing) e", "fn f<A, B>(e: Result<B, A>) -> Option<A>"),
        (
            r"\k s -> k (s ++ 'a' : []) not :: Double",
            "fn f(k: impl Fn(&str, &dyn Fn(bool) -> bool) -> f64, s: &str) -> f64",
        ),
        (
            "extern later :: (Int -> Int) -> Int\n\\g x y -> (g x, later (\\n -> if y == y then n else 0))",
            "fn f<A, B, C: PartialEq + Clone + 'static>(g: impl Fn(A) -> B, x: A, y: C) -> (B, i64)",
        ),
        (
            "extern log :: a -> ()\n\\x y -> (log x, y)",
            "fn f<A: Clone + 'static, B>(x: A, y: B) -> ((), B)",
        ),
        (
            "extern later :: (Int -> Int) -> Int\n\\g -> later g",
            "fn f(g: impl Fn(i64) -> i64 + Clone + 'static) -> i64",
        ),
    ] {
        assert_eq!(signature(snippet), expected);
    }
}

#[test]
fn values_that_are_passed_along_once_need_not_be_clone() {
    function!(fn twice = r"\f x -> f (f x)");
    function!(fn compose = (.));
    function!(fn flipped = flip);
    function!(fn swap = r"\p -> let (a, b) = p in (b, a)");
    function!(fn uncurried = uncurry);
    function!(fn choose = r"\c x y -> if c then x else y");
    function!(fn mapped = r"\f m -> case m of { Nothing -> Nothing; Just x -> Just (f x) }");
    function!(fn merged = either);
    function!(fn or_else = r"import Data.Maybe; fromMaybe");
    function!(fn repeated = r"go f n x = if n <= 0 then x else go f (n - 1) (f x); go");
    function!(fn up_to = until);
    function!(fn both = r"\f g x -> foldr (.) id [f, g] x");
    function!(fn wrapped = r"data Box a = Box a; open (Box x) = x; \x -> open (Box x)");
    function!(fn on_two_paths = r"\f n x -> let y = f x in if n == 0 then Just y else if n == 1 then Nothing else Just y");
    function!(fn size = length);
    function!(fn less = (<));

    let step = 3;
    let next = |token: Token| Token(token.0 + step);
    assert_eq!(twice(next, Token(1)), Token(7));
    assert_eq!(compose(next, Token, 1), Token(4));
    assert_eq!(flipped(|a: Token, b: Token| a.0 - b.0, Token(1), Token(5)), 4);
    assert_eq!(swap((Token(1), Token(2))), (Token(2), Token(1)));
    assert_eq!(uncurried(|a: Token, b: Token| a.0 + b.0, (Token(1), Token(2))), 3);
    assert_eq!(choose(false, Token(1), Token(2)), Token(2));
    assert_eq!(mapped(next, Some(Token(1))), Some(Token(4)));
    assert_eq!(merged(next, Token, Err(Token(1))), Token(4));
    assert_eq!(or_else(Token(1), None), Token(1));
    assert_eq!(repeated(next, 3, Token(0)), Token(9));
    assert_eq!(up_to(|n| n > 100, |n| n * 2, 1), 128);
    assert_eq!(both(next, |token| Token(token.0 * 2), Token(1)), Token(5));
    assert_eq!(wrapped(Token(1)), Token(1));
    assert_eq!((on_two_paths(next, 2, Token(1)), size(&[Token(1)])), (Some(Token(4)), 1));
    assert!(less(Token(1), Token(2)));
}

#[test]
fn each_type_of_the_table_goes_in_and_comes_out() {
    function!(fn same = id :: (Int, Double, Bool, Char, (), Ordering, Maybe String, Either String [[Int]]) -> (Int, Double, Bool, Char, (), Ordering, Maybe String, Either String [[Int]]));
    function!(fn rows = r"\rows -> [(unwords names, reverse (map (maybe Nothing (Just . length)) cells)) | (names, cells) <- rows]");
    function!(fn ask = r#"\k -> k "ab" [[1], [2, 3]] (\s -> s ++ "!") ++ "?""#);
    function!(fn nothing = []);

    let all =
        (1, 0.5, true, 'é', (), Ordering::Less, Some("ü".to_owned()), Ok(vec![vec![1], vec![]]));
    assert_eq!(same(all.clone()), all);
    let table = [(vec!["a".to_owned(), "b".to_owned()], vec![Some(vec![(); 2]), None])];
    assert_eq!(rows(&table), [("a b".to_owned(), vec![None, Some(2)])]);
    assert_eq!(ask(|text, lists, shout| shout(&format!("{text}{lists:?}"))), "ab[[1], [2, 3]]!?");
    assert!(nothing::<Token>().is_empty());
}

#[test]
fn a_type_parameter_compares_and_counts_as_its_rust_type_does() {
    function!(fn sorted = r"import Data.List; \xs -> nub (sort xs)");
    function!(fn norm = r"\xs -> abs (sum [negate x * signum x | x <- xs]) + fromInteger 1");
    function!(fn tally = r"import qualified Data.Map as Map; \xs -> Map.toList (Map.fromListWith (+) [(x, 1) | x <- xs])");

    assert_eq!(sorted(&["b", "a", "b"]), ["a", "b"]);
    assert_eq!((norm(&[1, -2]), norm(&[1.5, -2.0])), (4, 4.5));
    assert_eq!(tally(&[Some(2_u8), None, Some(2)]), [(None, 1), (Some(2), 2)]);
}

#[test]
fn what_a_signature_cannot_say_works_inside() {
    function!(fn inside = r#"
        import qualified Data.Set as Set
        import Control.Monad

        class Shape a where { area :: a -> Int; describe :: a -> String; describe x = "area " ++ show (area x) }
        data Square = Square { side :: Int } deriving (Show, Read, Eq, Ord)
        data Named a = Named { name :: String, apply :: a -> a }
        instance Shape Square where area s = s.side ^ 2
        newtype State s a = State { run :: s -> (a, s) }
        instance Functor (State s) where fmap = liftM
        instance Applicative (State s) where { pure x = State (\s -> (x, s)); (<*>) = ap }
        instance Monad (State s) where m >>= f = State (\s -> let (x, t) = run m s in run (f x) t)

        label r = show r.name
        tick n = State (\s -> (s, s + n))

        \f n -> let pair x = (x, x) in
          ( pair (describe (read (show (Square n)) :: Square)), pair 'c'
          , [(label g, g.apply n) | g <- [Named "f" f, Named "max" (max 9)]]
          , Set.size (Set.fromList (map Square [n, 1, n])), run (mapM tick [1 .. n]) 0 )
    "#);

    let offset = 10;
    let (texts, chars, applied, size, ticks) = inside(|n| n + offset, 3);
    assert_eq!((&*texts.0, chars, size, ticks), ("area 9", ('c', 'c'), 2, (vec![0, 1, 3], 6)));
    assert_eq!(applied, [("\"f\"".to_owned(), 13), ("\"max\"".to_owned(), 9)]);
}
