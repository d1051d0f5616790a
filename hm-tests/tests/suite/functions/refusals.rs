//! What cannot become Rust, and the limits. The trybuild cases show how these errors look.

use hm::Code;

use super::translate;

/// Returns the marked code, the message and the help of a snippet's error.
fn refusal(snippet: &str, code: Code) -> (&str, String) {
    let error = translate(snippet).err().unwrap_or_else(|| panic!("accepted: {snippet}"));
    assert_eq!(error.code(), code, "{}", error.message());
    (
        &snippet[error.primary_label().range()],
        format!("{}; {}", error.message(), error.help().join("; ")),
    )
}

#[test]
fn each_refusal_marks_its_cause_and_names_it() {
    for (snippet, marked, words) in [
        (r"\xs -> take 3 (cycle xs)", "cycle", "`cycle` works only lazily"),
        ("take 3 (repeat 1)", "repeat", "replicate"),
        ("fix (const 1)", "fix", "let rec"),
        ("import Data.List; take 1 (iterate' id 1)", "iterate'", "until"),
        ("take 3 [1 ..]", "[1 ..]", "range without an end"),
        ("zip [1 ..] [2, 4 ..]", "[2, 4 ..]", "range without an end"),
        ("zip (map (+ 1) [1 ..]) \"a\"", "[1 ..]", "range without an end"),
        ("ones = 1 : ones\ntake 1 ones", "ones", "under a lambda"),
        ("f = not . f\nf True", "f", "give it a parameter: `f x"),
        ("ps = 2 : [n | n <- [3 .. 9], all (\\p -> n > p) ps]\nps", "ps", "`ps` is defined"),
        (
            "import Control.Applicative; many (Just 1)",
            "many",
            "`many` is defined from its own value",
        ),
        ("import Control.Monad; forever Nothing :: Maybe ()", "forever", "`forever`"),
        ("import Control.Applicative; getZipList (pure 1)", "pure", "`repeat`"),
        ("const 1 (print 1)", "print", "IO"),
        ("print 1", "print 1", "the type `IO ()`"),
        (
            "f :: Int -> a -> Int\nf n x = if n == 0 then 0 else f (n - 1) (x, x)\nf 2 'a'",
            "f",
            "`f` uses itself at ever larger types",
        ),
        (
            "data Nest a = Nil | Nest a (Nest [a])\ncase Nest 1 Nil of { Nil -> 0; _ -> 1 }",
            "case Nest 1 Nil of { Nil -> 0; _ -> 1 }",
            "`Nest` uses itself",
        ),
        ("[not]", "[not]", "the function `Bool -> Bool`"),
        ("data T = T\n[T]", "[T]", "extern data"),
        ("import Data.Map; fromList [(1, 'a')]", "fromList [(1, 'a')]", "`:: [(Int, Char)]`"),
        ("extern (<+>) :: Int -> Int\n(<+>) 1", "(<+>)", "`(<+>)` has no name in Rust"),
        ("extern next' :: Int\nnext'", "next'", "no name in Rust"),
        (
            "extern data W f = W (f Int)\nlength [W (Just 1)]",
            "length [W (Just 1)]",
            "`W Maybe` of `extern data W`",
        ),
        ("extern self :: Int\nself", "self", "no name in Rust"),
        ("extern data T = T { aB :: Int, a_b :: Int }\nT 1 2", "T 1 2", "both `a_b` in Rust"),
        ("extern f :: Int\nf", "f", "would be this function itself"),
        ("extern shown :: Show a => a -> Int\nshown 1", "shown", "`Show a` of `extern shown`"),
        (
            "extern same :: Eq a => a -> Int\ndata T = T deriving Eq\nsame T",
            "same",
            "would compare `T`",
        ),
        (
            "extern data R = R { g :: Int -> Int }\n\\(R g) -> g 1",
            "\\(R g) -> g 1",
            "of `extern data R`",
        ),
        (
            "\\k -> k (\\g -> head [g, g] 1 + 1) + 1",
            "\\k -> k (\\g -> head [g, g] 1 + 1) + 1",
            "would outlive the call",
        ),
        (
            "extern data P a\nextern letter :: P Char\nextern many :: P a -> P [a]\nextern size :: P String -> Int\nsize (many letter)",
            "size",
            "`fmap id p` converts",
        ),
    ] {
        let (found, text) = refusal(snippet, Code::Native);
        assert!(found == marked && text.contains(words), "{snippet}\n{found}\n{text}");
    }
}

#[test]
fn the_annotation_that_an_error_shows_settles_it() {
    let declarations = "extern data Order = Order { total :: Double }\nclass C a where c :: a -> a\ninstance C Char\n";
    for (expression, part) in [
        ("show", "`Show a`"),
        (r"\x y -> (c x, y)", "`C a`"),
        (r"\o -> o.total", "`a.total :: b`"),
        (r"\o -> show o.total", "a"),
        ("fmap not", "`Functor a`"),
        (r"\m -> m >>= id", "`Monad a`"),
        ("(id :: f a -> f a)", "`a b`"),
    ] {
        let (_, text) = refusal(&format!("{declarations}{expression}"), Code::Native);
        let annotation =
            text.split_once("`(…) ").unwrap_or_else(|| panic!("{text}")).1.trim_end_matches('`');
        assert!(text.contains(part), "{text}");
        assert!(translate(&format!("{declarations}({expression}) {annotation}")).is_ok(), "{text}");
    }
}

#[test]
fn every_well_typed_case_becomes_rust_or_is_refused() {
    let mut accepted = 0;
    for case in hm_tests::cases::all().iter().filter(|case| hm::infer(&case.snippet).is_ok()) {
        match translate(&case.snippet) {
            Ok(_) => accepted += 1,
            Err(error) => {
                assert!(matches!(error.code(), Code::Native | Code::Limit), "{}", case.title)
            }
        }
    }
    assert!(accepted > 200, "{accepted}");
}

#[test]
fn a_program_that_blows_up_is_refused() {
    let lines = |count, line: &dyn Fn(usize) -> String| String::from_iter((1..=count).map(line));
    let copies = lines(40, &|n| format!("f{n} x = f{0} (Just x) + f{0} [x]\n", n - 1));
    let pairs = lines(5, &|n| format!("p{n} x = p{0} (p{0} x)\n", n - 1));
    for (snippet, words) in [
        (format!("f0 x = 1\n{copies}f40 ()"), "parts"),
        (format!("\\x -> {}1", "x + ".repeat(70_000)), "a chain of more than"),
        (format!("p0 x = (x, x)\n{pairs}p5 1"), "a Rust type would have"),
        (format!("length {}1{}", "[".repeat(100), "]".repeat(100)), "a Rust type would be nested"),
        (
            format!("\\c -> {}1{}", "if c then (".repeat(5000), ") else 2".repeat(5000)),
            "nested more than",
        ),
        (
            format!("\\x0 -> {}x9000", lines(9000, &|n| format!("let x{n} = x{} + 1 in ", n - 1))),
            "variables",
        ),
    ] {
        let (_, text) = refusal(&snippet, Code::Limit);
        assert!(text.contains(words), "{text}");
    }
}
