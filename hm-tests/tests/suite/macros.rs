//! What the macros' constants hold.

use hm::{Scheme, TypeView, hm, scheme};
use pretty_assertions::assert_eq;

hm::include_source!("../files/included.rs");
hm::include_source!("../files/bom_crlf.rs");

#[test]
fn a_constant_is_a_structure() {
    const TWICE: Scheme = hm!(r"\f x -> f (f x)");
    let scheme = TWICE;
    let TypeView::Function(parameter, result) = scheme.ty().view() else { panic!("{scheme}") };
    assert_eq!(parameter.id(), result.id());
    assert_eq!(scheme.variables().collect::<Vec<_>>(), ["a"]);
    assert_eq!(scheme.to_string(), "forall a. (a -> a) -> a -> a");
}

#[test]
fn text_tokens_and_library_agree() {
    macro_rules! agree {
        ($($text:literal = { $($tokens:tt)* })*) => {$(
            assert_eq!(hm!($text), hm! { $($tokens)* });
            assert_eq!(hm!($text), hm::infer($text).unwrap());
        )*};
    }
    agree! {
        r"\f x -> f (f x)" = { |f, x| f (f x) }
        r"\f x -> f (f x)" = { λf x -> f (f x) }
        r"\x. \y. x" = { λx.λy.x }
        r"\x -> -x" = { |x|-x }
        r"\(a, b) _ -> [a, b]" = { |(a, b), _| [a, b] }
        r#"(1000, 0x1f, 2.0, 1e3, '\n', "\"\1\&2", (), true)"# = { (1_000, 0x1f, 2., 1e3, '\n', "\"\u{1}2", (), true) }
        "let a = 1\n    b = (a, a)\nin b" = { let a = 1; b = (a, a) in b }
        "let rec f x = g x\n        g x = f x in f" = { let rec { f x = g x; g x = f x } in f }
        "f [] = 0\nf (_ : r) = 1 + f r\nf" = { f [] = 0; f (_ : r) = 1 + f r; f }
        "f x | x > 0 = y | otherwise = 0\n where y = x\nf" = { f x | x > 0 = y | otherwise = 0 where y = x; f }
        "\\m -> case m of\n Just x -> x\n Nothing -> 'a'" = { |m| case m of { Just x -> x; Nothing -> 'a' } }
        r"\f x y -> f <$> x <*> y >>= \z -> return $ [z] ++ [] !! 0" = { |f, x, y| f <$> x <*> y >>= |z| return $ [z] ++ [] !! 0 }
        "([1 .. 10], ['a' ..], [x | x <- [1], x /= 2], (+ 1), (,))" = { ([1..10], ['a'..], [x | x <- [1], x /= 2], (+ 1), (,)) }
        "do x <- getLine\n   print (read x :: Int)" = { do { x <- getLine; print (read x :: Int) } }
        r"\p -> p.x * p.y" = { |p| p.x * p . y }
        r"(\p.p.x, (.a.b), (. not), not . even, \f -> (f 1).x)" = { (λp.p.x, (.a.b), (.not), not.even, |f| (f 1).x) }
        "data P a = P { x :: a, y :: !Int }\n\\P { x } y -> (P { x, y }) { x = 'c' }.x" =
            { data P a = P { x :: a, y :: !Int }; |P { x }, y| P { x, y } { x = 'c' }.x }
        "extern data O = O { id :: Int }\n\\o -> id (o :: O).id" = { extern data O = O { id :: Int }; |o| id (o :: O).id }
        "data P = P { n :: Int }\neven . n" = { data P = P { n :: Int }; even . (n) }
        "{-# LANGUAGE OverloadedRecordDot #-} (.length)" = { {-# LANGUAGE OverloadedRecordDot #-} (.length) }
        "import qualified Data.List as L\ndata L a = L a\n(L . length, L.length, (L . Just))" =
            { import qualified Data.List as L; data L a = L a; (L . length, L.length, (L . Just)) }
        "import qualified Data.Map as M\ndata M = M\na .! b = (a, b)\n(M .! 1, M.empty M.! 1, (M.!))" =
            { import qualified Data.Map as M; data M = M; a .! b = (a, b); (M .! 1, M.empty M.! 1, (M.!)) }
        "import Prelude as P\n((P..), not P.. even, (P.. even), [(P..)], [LT ..])" =
            { import Prelude as P; ((P..), not P.. even, (P.. even), [(P..)], [LT..]) }
        "class C a where c :: a -> Int\ndata T a = T a deriving Eq\n\\x -> (c x, T x == T x)" =
            { class C a where { c :: a -> Int }; data T a = T a deriving Eq; |x| (c x, T x == T x) }
    }
}

#[test]
fn forwarded_fragments_keep_their_meaning() {
    macro_rules! applied {
        ($function:ident, $argument:expr) => {
            hm!($function $argument)
        };
    }
    macro_rules! whole {
        ($snippet:expr) => {
            hm!($snippet)
        };
    }
    macro_rules! items {
        ($item:ty) => {
            scheme!([$item] -> $item)
        };
    }
    assert_eq!(applied!(even, 1 + 2).to_string(), "Bool");
    assert_eq!(applied!(length, "text").to_string(), "Int");
    assert_eq!(whole!(r"\x -> x"), whole!(|x| x));
    assert_eq!(items!((Int, Bool)).to_string(), "[(Int, Bool)] -> (Int, Bool)");
}

#[test]
fn doc_comments_among_tokens_are_comments() {
    let documented = hm! {
        //! About the whole.
        /// Doubles.
        double x = x + x;
        [ /** One. */ double 1 ]
    };
    assert_eq!(documented, scheme!([Int]));
}

#[test]
fn environments_stack_in_order() {
    let both = hm!(env = "../files/rows.hm", env = "../files/utf16.hm", (age, größe));
    assert_eq!(both.to_string(), "(Row -> Int, Größe -> Int)");
}

#[test]
fn constraints_travel_with_the_constant() {
    const MIXED: Scheme = hm!(|x, y| (show y, x + x, x < x, x == x));
    assert_eq!(MIXED, scheme!((Show b, Ord a, Eq a, Num a) => a -> b -> (String, a, Bool, Bool)));
    assert_eq!(
        MIXED.constraints().map(|it| it.to_string()).collect::<Vec<_>>(),
        ["Num a", "Ord a", "Show b"]
    );
}

#[test]
fn field_constraints_travel_with_the_constant() {
    const AREA: Scheme = hm! { |p| p.x * p.y };
    assert_eq!(AREA.to_string(), "forall a b. (Num b, a.x :: b, a.y :: b) => a -> b");
    assert_eq!(AREA, scheme!((r.y :: n, Num n, r.x :: n) => r -> n));
    assert_eq!(AREA, BRACKETED_AREA);
    assert_eq!((AREA.constraints().len(), AREA.field_constraints().len()), (1, 2));
    hm::assert_scheme!(|m| (fmap not m).size, (Functor f, (f Bool).size :: a) => f Bool -> a);
    hm::assert_instance!(data P = P { x, y :: Int }; |p| p.x * p.y, P -> Int);
    hm::assert_ill_typed!(code = "no-field", data P = P { x :: Int }; (P 1).y);
}

#[test]
fn an_included_file_is_rust_with_snippets() {
    let printed = [&TWICE, &COMPARED, &ALIGNED, &AGES, &WRITTEN].map(Scheme::to_string);
    let expected = [
        "forall a. (a -> a) -> a -> a",
        "forall a. Ord a => a -> a -> (Bool, Bool, Char, String)",
        "(Int, Char)",
        "[Row] -> [Int]",
        "forall a. Eq a => a -> a",
    ];
    assert_eq!(printed, expected);
    assert_eq!(MENTION, "hm!< not a snippet >");
    assert_eq!(longer("ab", "c"), "ab: Char and Int");
}

#[test]
fn files_may_be_saved_in_any_unicode_encoding() {
    assert_eq!(hm!(env = "../files/utf16.hm", both).to_string(), "Größe -> (Int, Größe)");
    assert_eq!(SAVED_ON_WINDOWS.to_string(), "(Int, String)");
    assert_eq!(TWO_LINES, "a\nb");
}

#[test]
fn an_expansion_follows_the_graph_of_a_type() {
    const HUGE: Scheme =
        hm!("let { a x = (x, x); b = a . a . a . a; c = b . b . b . b } in c . c . c . c");
    assert!(HUGE.ty().id() < 200);
    assert!(HUGE.to_string().ends_with('…'));
}

#[test]
fn tokens_keep_the_readings_that_text_does_not_have() {
    assert_eq!(hm! { import qualified Data.List as L; L . sort }, scheme!(Ord a => [a] -> [a]));
    hm::assert_scheme!(import Data.Char as A; data T = A | B deriving Enum; [A..B], [T]);
}

#[test]
fn an_assertion_names_the_error_that_it_expects() {
    hm::assert_ill_typed!(code = "infinite-type", |x| x x);
    hm::assert_ill_typed!(code = "duplicate", env = "../files/rows.hm", |x, x| age x);
    hm::assert_ill_typed!(env = "../files/rows.hm", code = "unbound", "aeg");
    hm::assert_ill_typed!(code = "mismatch", (not 1, |x| x x));
    hm::assert_ill_typed!(code = 1; not code);
    hm::assert_ill_typed!(show.read);
}

#[test]
fn angle_brackets_hold_operators() {
    let printed = OPERATORS.map(|scheme| scheme.to_string());
    let mapped = "forall f. Functor f => f Bool -> f Bool";
    assert_eq!(printed, ["Int -> Bool", "Maybe Int", "IO ()", mapped, "Int"]);
}

#[test]
fn an_included_file_can_be_an_expression() {
    const ALONE: Scheme = hm::include_source!("../files/snippet.rs");
    let count = 2;
    let (scheme, more) = hm::include_source!("../files/expression.rs");
    assert_eq!((ALONE, scheme, more), (scheme!(a -> a), scheme!(Int -> Bool), 3));
    assert_eq!(hm::include_source!("../files/snippet.rs").variables().count(), 1);
}

#[test]
fn constants_and_statics_can_be_asserted_to_be_the_same() {
    const TWICE: Scheme = hm!(r"\f x -> f (f x)");
    static ALL: [Scheme; 2] = [scheme!((t -> t) -> t -> t), scheme!((Show b, Eq a) => a -> b)];
    const fn identity() -> Scheme {
        hm!(id)
    }
    hm::assert_same_scheme!(hm! { |f, x| f (f x) }, TWICE);
    hm::assert_same_scheme!(TWICE, ALL[0],);
    hm::assert_same_scheme!(ALL[1], scheme!((Eq x, Show y) => x -> y));
    hm::assert_same_scheme!(identity(), scheme!(a -> a));
}

#[test]
fn the_comparison_of_constants_agrees_with_equality() {
    let constants = [
        scheme!(a -> a),
        scheme!(a -> b),
        scheme!(Int),
        scheme!(Eq a => a),
        scheme!(Ord a => a),
        scheme!(Num a => a),
        scheme!(Eq a => a -> b),
        scheme!(Eq b => a -> b),
        scheme!((a.x :: b) => a -> b),
        scheme!((a.y :: b) => a -> b),
    ];
    let parsed = constants.clone().map(|scheme| scheme.to_string().parse::<Scheme>().unwrap());
    for left in &constants {
        for right in constants.iter().chain(&parsed) {
            assert_eq!(left.__equals(right), left == right, "{left} and {right}");
        }
    }
}

#[test]
fn the_comparison_of_constants_reads_every_byte() {
    const LENGTH: usize = 300;
    let named = |name: &str| format!("T{name}").parse::<Scheme>().unwrap();
    let name = "x".repeat(LENGTH);
    assert!(named(&name).__equals(&named(&name)));
    for index in 0..LENGTH {
        let other = format!("{}y{}", &name[..index], &name[index + 1..]);
        assert!(!named(&name).__equals(&named(&other)), "{index}");
    }
}

#[test]
fn text_tokens_and_library_agree_in_edition_2() {
    let env = hm::Env::prelude().with_edition(hm::Edition::Two);
    macro_rules! agree {
        ($($text:literal = { $($tokens:tt)* })*) => {$(
            assert_eq!(hm!(edition = 2, $text), hm! { edition = 2, $($tokens)* });
            assert_eq!(hm!(edition = 2, $text), env.infer($text).unwrap());
        )*};
    }
    agree! {
        r"\o -> o.coupon?.note?" = { |o| o.coupon?.note? }
        r"\f x -> ((f x)?.a?.b, x.a?==x.a)" = { |f, x| ((f x)?.a?.b, x.a?==x.a) }
        r#"(.a?."b c".type)"# = { (.a?."b c".type) }
        "a ? b = [a, b]\n\\x -> x ? x" = { a ? b = [a, b]; |x| x ? x }
        r"\o -> (o.type, o.in, o.let, o.match)" = { |o| (o.type, o.in, o.let, o.r#match) }
        r#"\h -> h."content-type"?.do"# = { |h| h."content-type"?.do }
        r#"data E = E { type :: Int, "a-b" :: Char }; \E { type = t } -> E { "a-b" = 'a', type = t }"# =
            { data E = E { type :: Int, "a-b" :: Char }; |E { type = t }| E { "a-b" = 'a', type = t } }
        r#"(r"\d+", 10_000, 1.5, 1_0.0_1e1_0)"# = { (r"\d+", 10_000, 1.5, 1_0.0_1e1_0) }
        r#"\x. "a""# = { λx."a" }
        "Just . Left" = { Just . Left }
        "Just . Left . Right" = { Just . Left . Right }
        "Just . Left . not $ True" = { Just . Left . not $ True }
        "Just . Map.lookup 'a' . Map.fromList" = { Just . Map.lookup 'a' . Map.fromList }
        r"\xs -> List.sort xs" = { |xs| List.sort xs }
        "data Tier = Gold\n(Tier.Gold, Just . const Tier.Gold)" = { data Tier = Gold; (Tier.Gold, Just . const Tier.Gold) }
        "data Set a = Set a\n(Set . length, Set.empty :: Set.Set ())" = { data Set a = Set a; (Set . length, Set.empty :: Set.Set ()) }
        r"\o -> (o.coupon?.rate ?? 0, o.a??'a', o.b?.c???'a')" = { |o| (o.coupon?.rate ?? 0, o.a??'a', o.b?.c???'a') }
    }
}

#[test]
fn a_pragma_wins_over_the_option_among_tokens_too() {
    hm::assert_scheme!({-# EDITION 2 #-} |o| o."a b"?, (a."a b" :: Maybe b) => a -> Maybe b);
    hm::assert_scheme!(edition = 2, {-# EDITION 1 #-} a ?. b = a + b; |x| x?.1, Int -> Int);
    assert_eq!(scheme!(edition = 2, (a.type :: b) => a -> b), hm!(edition = 2, (.type)));
}

#[test]
fn an_environment_file_takes_the_edition_of_each_call() {
    hm::assert_scheme!(env = "../files/editions.hm", escaped, (String -> a) -> a);
    hm::assert_scheme!(env = "../files/editions.hm", edition = 2, escaped, a -> String);
    hm::assert_scheme!(edition = 1, env = "../files/editions.hm", escaped, (String -> a) -> a);
}
