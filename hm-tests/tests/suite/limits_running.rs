//! Programs that go deep, never end, or are built to blow up the compiler.
//!
//! Nothing is timed: where a budget is missing, the work is exponential and the test does not end.

use hm::{Code, Env};
use hm_run::{Budget, Session, Transcript, Tuning};
use hm_tests::evaluate::{Evaluation, evaluate};
use hm_tests::stack::on_stack;
use pretty_assertions::assert_eq;

use crate::limits::{nest, numbered};

/// The shown value, or the code of the failure.
type Answer = Result<String, Code>;

/// A recursion of this depth would overflow the small stack with frames of 16 bytes.
const DEEP: usize = 20_000;

/// What the optimiser cannot know, and so cannot fold away.
const NO: &str = r#"read "False""#;

fn answer_of(run: Evaluation) -> Answer {
    run.code().map_or(Ok(run.value.unwrap_or_default()), Err)
}

/// Checks, compiles, runs and drops it on a thread with 256 KiB of stack.
fn answer_within(budget: Budget, snippet: &str) -> Answer {
    answer_of(on_stack(256 << 10, || evaluate(snippet, budget, Tuning::default())))
}

fn answer(snippet: &str) -> Answer {
    answer_within(Budget::default(), snippet)
}

/// The checker takes more stack than a run does, if the source is nested.
fn answer_to_large(snippet: &str) -> Answer {
    answer_of(on_stack(2 << 20, || evaluate(snippet, Budget::default(), Tuning::default())))
}

fn value(shown: impl ToString) -> Answer {
    Ok(shown.to_string())
}

fn fuel(steps: u64) -> Budget {
    Budget::default().with_fuel(steps)
}

fn memory(bytes: usize) -> Budget {
    Budget::default().with_memory(bytes)
}

#[test]
fn deep_thunks_and_calls_are_forced_on_a_small_stack() {
    let counts = [
        "foldr (const (+ 1)) 0 [1 .. n]",
        "iterate (+ 1) 0 !! n",
        "foldr (.) id (replicate n (+ 1)) 0",
        "fst (foldl (\\(a, b) _ -> (b + 1, a + 1)) (0, 0) [1 .. n])",
        "head (iterate (map (+ 1)) [0] !! n)",
        "fst (iterate (\\ ~(a, b) -> (a, b)) (n, ()) !! n)",
        "foldl (>>=) (return 0) (replicate n (return . (+ 1))) :: IO Int",
        "fmap length (mapM return [1 .. n]) :: IO Int",
    ];
    for count in counts {
        assert_eq!(answer(&format!("n = {DEEP}; {count}")), value(DEEP), "{count}");
    }
}

#[test]
fn deep_values_are_compared_and_shown_on_a_small_stack() {
    let deep =
        format!("data T = L | T :< () deriving (Eq, Ord, Show); t = iterate (:< ()) L !! {DEEP}");
    assert_eq!(
        answer(&format!("{deep}; (t == t, compare t (t :< ()), t < t)")),
        value("(True,LT,False)")
    );
    assert!(answer(&format!("{deep}; t")) == value(nest("(", "L :< ()", ") :< ()", DEEP - 1)));
}

/// Each is kept while much more is allocated, so the collector has to copy all of it.
#[test]
fn deep_values_closures_and_frames_are_collected_on_a_small_stack() {
    let shared = format!(
        "data T = L | N T Int; size t = case t of {{ L -> 0; N rest k -> k + size rest }}
churn k = length (reverse (map (+ k) [1 .. 50000])) - 50000; n = {DEEP}"
    );
    let kept = [
        "let t = iterate (`N` 1) L !! n in size t `seq` churn 1 + size t",
        "let f = iterate ((+ 1) .) id !! n in f 0 `seq` churn 1 + f 0",
        "let rec down k = if k == 0 then churn k else 1 + down (k - 1) in down n",
    ];
    for snippet in kept {
        assert_eq!(answer(&format!("{shared}\n{snippet}")), value(DEEP), "{snippet}");
    }
}

#[test]
fn a_failure_is_reported_from_any_depth() {
    let at_the_bottom = |bottom| answer(&format!("foldr (+) ({bottom}) [1 .. {DEEP}]"));
    assert_eq!(at_the_bottom("head []"), Err(Code::Failed));
    assert_eq!(at_the_bottom("div 1 0"), Err(Code::Arithmetic));
    assert_eq!(answer(&format!("length (iterate error \"\" !! {DEEP})")), Err(Code::Failed));

    let endless = evaluate("error (cycle \"no \") + 1", Budget::default(), Tuning::default());
    let message = endless.failure.as_ref().unwrap().message();
    assert!(message.ends_with('…') && message.chars().count() == 1001, "{message}");
}

#[test]
fn a_program_takes_the_same_fuel_every_time() {
    let snippet =
        "mapM_ (print . sum . map square . enumFromTo 1) [1 .. 20] >> return (words \"a b\")";
    let ends = |steps: &u64| evaluate(snippet, fuel(*steps), Tuning::default()).failure.is_none();
    let enough = Vec::from_iter(0..1 << 14).partition_point(|it| !ends(it)) as u64;
    assert!((200..1 << 14).contains(&enough), "{enough}");

    let run = |steps| evaluate(snippet, fuel(steps), Tuning::default());
    for steps in [enough / 2, enough - 1, enough] {
        assert_eq!(run(steps), on_stack(1 << 20, || run(steps)));
    }
    assert_eq!(answer_of(run(enough)), value(r#"["a","b"]"#));
    assert_eq!(answer_of(run(enough - 1)), Err(Code::OutOfFuel));
    assert!(run(enough).output.starts_with(&run(enough / 2).output));
}

#[test]
fn a_run_that_fails_leaves_nothing_for_the_next() {
    let session = Session::new(Env::prelude());
    let runnable =
        session.evaluate("xs = reverse (map square [1 .. 5000]); f k = xs !! k; (f 0, f 4999)");
    let program = runnable.unwrap().compile(Tuning::default()).unwrap();
    let run = |budget| {
        let mut world = Transcript::default();
        program
            .run(budget, &mut world)
            .map(|()| world.result.unwrap())
            .map_err(|it| it.error.code())
    };
    for _ in 0..2 {
        assert_eq!(run(fuel(1_000)), Err(Code::OutOfFuel));
        assert_eq!(run(memory(10_000)), Err(Code::OutOfMemory));
        assert_eq!(run(Budget::default()), value("(25000000,1)"));
    }
}

#[test]
fn no_loop_gets_past_its_fuel() {
    let endless = [
        "f x = f x; f () + 1",
        "f x = g x; g x = f x; f () + 1",
        "newtype T = T (T -> Int); w t@(T f) = f t; w (T w)",
        "until (const False) id 1",
        "length (replicate maxBound ())",
        "last [1 ..]",
        "sum [0, 0 ..]",
        "length [1.0 ..]",
        "[1 ..] !! (maxBound - 1)",
        "drop maxBound (cycle \"ab\")",
        "null [() | x <- [1 ..], x < 0]",
        "null (concat (repeat \"\"))",
        "compare (repeat 1) (repeat 1)",
        "show (repeat 1)",
        "read (repeat ' ') + 1",
        "putStr (repeat 'x')",
        "mapM_ putStr (repeat \"\")",
        "fix (return () >>) :: IO ()",
        "fix (\\again () -> error (again ())) () ++ \"\"",
    ];
    for snippet in endless {
        assert_eq!(answer_within(fuel(20_000), snippet), Err(Code::OutOfFuel), "{snippet}");
    }
    assert_eq!(answer_within(fuel(0), "1"), Err(Code::OutOfFuel));
}

#[test]
fn nothing_that_grows_gets_past_its_memory() {
    let growing = [
        "reverse (replicate maxBound ())",
        "let xs = map (+ 1) [1 ..] in length xs + sum xs",
        "foldr (+) 0 [1 ..]",
        "f n = 1 + f (n + 1); f 0",
        "g k n = if n < 0 then k n else g (k . (+ n)) (n + 1); g id 0",
        "fst (until snd (\\(xs, done) -> (reverse xs, done)) (\"\", False))",
        "length (iterate (\\s -> s ++ s) \"x\" !! 60)",
        "data U = U U Int deriving Eq; u = U u 1; u == u",
        "data U = U U Int deriving Show; fix (`U` 1)",
        "replicate maxBound 'x'",
        "putStr (repeat 'x')",
        "mapM return [1 ..] :: IO [Int]",
        "f :: Show a => a -> Int -> String; f x n = if n < 0 then show x else f [x] n; f () 0",
    ];
    for snippet in growing {
        assert_eq!(
            answer_within(memory(50_000).with_fuel(1 << 20), snippet),
            Err(Code::OutOfMemory),
            "{snippet}"
        );
    }
    assert_eq!(answer_within(memory(0), "[1 .. 100]"), Err(Code::OutOfMemory));
}

#[test]
fn a_sum_of_ten_million_runs_in_constant_memory() {
    assert_eq!(
        answer_within(memory(16 << 10), "sum [1 .. 10000000]"),
        value(50_000_005_000_000_u64)
    );
}

/// A byte for each round would be too much.
#[test]
fn loops_and_streams_run_in_constant_memory() {
    let counts = [
        "go k total = if k == 0 then total else go (k - 1) (total + 1); go n 0",
        "a k = if k == n then k else b (k + 1); b k = a k; a 0",
        "go k | k < n = go $ k + 1 | otherwise = k; go 0",
        "until (== n) (+ 1) 0",
        "foldl (\\k _ -> k + 1) 0 [1 .. n]",
        "length (filter even (map (* 2) [1 .. n]))",
        "length [() | _ <- [1 .. div n 100], _ <- [1 .. 100]]",
        "last (take n (cycle [n]))",
        "length (lines (concat (replicate n \"a\\n\")))",
        "let (line, rest) = break (== '.') (replicate n 'x') in length line + length rest",
        "mapM_ (\\_ -> putStr \"\") [1 .. n] >> return n",
        "go k = if k == n then return k else putStr \"\" >> go (k + 1); go 0",
    ];
    for count in counts {
        assert_eq!(
            answer_within(memory(16 << 10), &format!("n = 20000; {count}")),
            value(20_000),
            "{count}"
        );
    }
}

#[test]
fn polymorphic_recursion_goes_past_the_depth_that_is_specialised() {
    let wrap = "wrap :: Show a => Int -> a -> String; wrap n x = if n == 0 then show x else wrap (n - 1) [x]";
    for depth in [1, 7, 8, 9, 10, 5_000] {
        let shown = format!("{:?}", nest("[", "()", "]", depth));
        assert!(answer(&format!("{wrap}; wrap {depth} ()")) == Ok(shown.clone()), "{depth}");
        assert!(
            answer(&format!("let rec {{ {wrap} }} in wrap {depth} ()")) == Ok(shown),
            "{depth}"
        );
    }
    let nested = "data Nest a = Flat a | Deep (Nest (a, a))
instance Eq a => Eq (Nest a) where { Flat x == Flat y = x == y; Deep x == Deep y = x == y; _ == _ = False }
grow :: Int -> a -> Nest a; grow n x = if n == 0 then Flat x else Deep (grow (n - 1) (x, x))
(grow 12 'a' == grow 12 'a', grow 12 'a' == grow 12 'b', grow 99 'a' == grow 100 'a')";
    assert_eq!(answer(nested), value("(True,False,False)"));
}

/// Each has a branch that is never taken, which would be 2^60 times as large if all of it were inlined.
#[test]
fn inlining_stops_at_its_budget() {
    let global = numbered(60, |n| format!("f{} x = f{n} (f{n} x)\n", n + 1));
    let local = numbered(60, |n| format!("let f{} = f{n} . f{n} in ", n + 1));
    let explosive = [
        format!("f0 x = x + 1\n{global}if {NO} then f60 0 else f3 0"),
        format!("let f0 = (+ 1) in {local}if {NO} then f60 0 else f3 0"),
        format!("twice f = f . f; if {NO} then {}(+ 1) 0 else 8", "twice ".repeat(8)),
        format!("newtype T = T (T -> Int); w t@(T f) = f t + f t; if {NO} then w (T w) else 8"),
        format!(
            r"data T = T (T -> Int); if {NO} then (\t@(T f) -> f t) (T (\t@(T f) -> f t + f t)) else 8"
        ),
        format!(
            "f x = {}; if f (read \"3\") then 8 else 0",
            nest("(if ", "x > 0", " then x > 1 else x < 5)", 60)
        ),
    ];
    for snippet in explosive {
        assert_eq!(answer_to_large(&snippet), value(8), "{snippet}");
    }
}

#[test]
fn specialising_stops_at_its_budget() {
    let signature = |name: &str| format!("{name} :: Show a => a -> Int\n{name} x =");
    let chain = numbered(60, |n| {
        format!("{} f{n} [x] + f{n} (Just x) + f{n} (x, x)\n", signature(&format!("f{}", n + 1)))
    });
    let chain = format!("{} length (show x)\n{chain}if {NO} then f60 1 else f1 0", signature("f0"));
    assert_eq!(answer(&chain), value("[0]Just 0(0,0)".len()));

    let branching = "f :: Show a => Int -> a -> Int; f 0 x = length (show x)
f n x = f (n - 1) [x] + f (n - 1) (Just x) + f (n - 1) (x, x) + f (n - 1) (x, 1) + f (n - 1) (1, x)
f 1 0";
    assert_eq!(answer(branching), value("[0]Just 0(0,0)(0,1)(1,0)".len()));

    // Each local function is used at two types, inside one that is too.
    let local =
        nest("let f x = x + (", "fromIntegral 1", ") in seq (f 1, f 1.0) (f (fromIntegral 1))", 60);
    assert_eq!(answer_to_large(&format!("{local} :: Int")), value(61));
}

#[test]
fn clauses_that_share_no_tests_are_not_copied_into_each_branch() {
    let row = |n| numbered(80, |column| if column % 40 == n { "True " } else { "_ " }.into());
    let clauses = numbered(40, |n| format!("f {}= {n}\n", row(n)));
    let arguments = format!("no {}", "(not no) ".repeat(79));
    assert_eq!(answer(&format!("no = {NO}\n{clauses}f {arguments}")), value(1));
}

/// Written out, each of these dictionaries would have 2⁶⁰ parts.
#[test]
fn equal_dictionaries_are_shared() {
    let pairs = |inside| nest("pair (", inside, ")", 60);
    let start = format!("{:?}", "(".repeat(60) + "1,1),(1");
    let closed = format!("pair x = (x, x); take 67 (show ({}))", pairs("1"));
    assert_eq!(answer_to_large(&closed), value(&start));
    let open = format!("pair x = (x, x); f x = take 67 (show ({})); f 1", pairs("x"));
    assert_eq!(answer_to_large(&open), value(&start));
    let ordered =
        format!("pair x = (x, x); f x y = {} < {}; (f 1 2, f 'b' 'a')", pairs("x"), pairs("y"));
    assert_eq!(answer_to_large(&ordered), value("(True,False)"));
}

#[test]
fn a_program_that_is_too_large_to_compile_is_a_limit_error() {
    let lazy_patterns = format!("f {} = x + 1; f Nothing", nest("~(Just ", "x", ")", 5_000));
    assert_eq!(answer_to_large(&lazy_patterns), Err(Code::Limit));
}

#[test]
fn every_kind_of_nesting_runs_to_the_limit() {
    let kinds = [
        ("", "(0 + ", "1", ")", ""),
        ("", r"id (\() -> ", "1", ") ()", ""),
        ("", "let rec x = ", "1", " in x", ""),
        ("", "case 1 of x | x > 0 -> ", "x", "", ""),
        ("length ", "[", "", "]", ""),
        ("signum $ length $ show ", "(Just ", "1", ")", ""),
        ("data R = R { r :: R, n :: Int }; ", "R { n = 1, r = ", "undefined", " }", ".n"),
        ("data R = R R; f ", "(R ", "_", ")", " = 1; f (fix R)"),
        ("f = x where { ", "x = x where { ", "x = 1", " }", " }; f"),
    ];
    for (before, open, inside, close, after) in kinds {
        let snippet = format!("{before}{}{after}", nest(open, inside, close, 9_998));
        assert_eq!(answer_to_large(&snippet), value(1), "{open}");
    }
}

#[test]
fn long_chains_run() {
    const N: usize = 5_000;
    let unknown = format!("(read \"{N}\")");
    let chains = [
        format!("length [{}1]", "1, ".repeat(N - 1)),
        format!("f x = {}x; f (div {unknown} {N})", "x + ".repeat(N - 1)),
        format!("length ({}[])", "\"a\" ++ ".repeat(N)),
        format!("({}id) 0", "succ . ".repeat(N)),
        format!("let x = 0 in {}x", "let x = x + 1 in ".repeat(N)),
        format!("f x = {}x; f {unknown}", numbered(N, |n| format!("if x == {n} then 0 else "))),
        format!("{}f n = n\nf {unknown}", numbered(N, |n| format!("f {n} = 0\n"))),
        format!("f x\n{} | True = x\nf {unknown}", numbered(N, |n| format!(" | x == {n} = 0\n"))),
        format!("{}x{N} = 0\nx0", numbered(N, |n| format!("x{n} = x{} + 1\n", n + 1))),
        format!("{}f{N} x = x\nf0 0", numbered(N, |n| format!("f{n} x = f{} (x + 1)\n", n + 1))),
        format!("f ({}x : _) = x; f [0 ..]", "_ : ".repeat(N)),
        format!("do {{ x <- return 0; {}return x }}", "x <- return (x + 1); ".repeat(N)),
        format!("f {}x = x; f {}{N}", "_ ".repeat(N), "1 ".repeat(N)),
        format!("data T = {}Z deriving Enum; fromEnum Z", numbered(N, |n| format!("C{n} | "))),
        format!("data R = R {{ r :: R, n :: Int }}; x = R x {N}; x{}.n", ".r".repeat(N)),
    ];
    for chain in chains {
        assert_eq!(answer_to_large(&chain), value(N), "{}", &chain[..40]);
    }
}
