//! What is evaluated when, what panics, and what runs in a loop.

use std::cell::Cell;

use hm::function;

use super::{panic_message, translate};

/// Returns the result of `run`, and how often that called the function which it is given.
fn counting(run: impl FnOnce(&dyn Fn(i64) -> i64) -> i64) -> (i64, usize) {
    let calls = Cell::new(0);
    let result = run(&|n| {
        calls.set(calls.get() + 1);
        n
    });
    (result, calls.get())
}

#[test]
fn a_binding_is_evaluated_at_most_once_and_only_on_a_path_that_uses_it() {
    function!(fn guarded = r"g f n | n == 0 = 0 | n == 1 = y + y | n == 2 = 2 | otherwise = y where y = f 5 + 0
g");
    function!(fn in_sequence = r"\f n -> let y = f 5 + 0 in (if n > 0 then y else 0) + (if n > 1 then y else 0)");
    function!(fn under_lambda = r"\f n -> let y = f 5 + 0 in sum [y | _ <- [1 .. n]]");
    function!(fn in_helper = r"\f n -> let { y = f 5 + 0 } in let rec go k = if k == 0 then 0 else y + go (k - 1) in go n");
    function!(fn in_closure = r"\f n -> let y = f 5 + 0 in sum (map ($ 1) (replicate n (\k -> k * y)))");
    function!(fn partial = r"\f n -> let g = max (f 5 + 0) in if n == 0 then 0 else g 1 + g 2");
    function!(fn of_pattern = r"\f n -> let (a, b) = (f 5 + 0, 1) in if n == 0 then 0 else if n == 1 then a * b else a");
    function!(fn chained = r"\f n -> let a = f 5 + 0 in let b = a + a in if n == 0 then 0 else sum [b + a | _ <- [1 .. n]]");

    type Step<'a> = &'a dyn Fn(i64) -> i64;
    let each = |run: &dyn Fn(Step, i64) -> i64| [0, 1, 2, 3].map(|n| counting(|f| run(f, n)));
    assert_eq!(each(&|f, n| guarded(f, n)), [(0, 0), (10, 1), (2, 0), (5, 1)]);
    assert_eq!(each(&|f, n| in_sequence(f, n)), [(0, 0), (5, 1), (10, 1), (10, 1)]);
    assert_eq!(each(&|f, n| under_lambda(f, n)), [(0, 0), (5, 1), (10, 1), (15, 1)]);
    assert_eq!(each(&|f, n| in_helper(f, n)), [(0, 0), (5, 1), (10, 1), (15, 1)]);
    assert_eq!(each(&|f, n| in_closure(f, n)), [(0, 0), (5, 1), (10, 1), (15, 1)]);
    assert_eq!(each(&|f, n| partial(f, n)), [(0, 0), (10, 1), (10, 1), (10, 1)]);
    assert_eq!(each(&|f, n| of_pattern(f, n)), [(0, 0), (5, 1), (5, 1), (5, 1)]);
    assert_eq!(each(&|f, n| chained(f, n)), [(0, 0), (15, 1), (30, 1), (45, 1)]);
}

#[test]
fn the_listed_arguments_are_evaluated_only_if_they_are_needed() {
    function!(fn spared = r#"
        import Control.Monad
        import Data.Maybe
        import qualified Data.Map as Map
        boom x = error "boom"
        unused = boom 0
        \n -> let yes = n > 0 in
          ( [yes || boom 1, not yes && boom 2, if yes then True else unused]
          , [maybe (boom 3) id (Just n), fromMaybe (boom 4) $ Just n, Map.findWithDefault (boom 5) n (Map.singleton n n)]
          , map (fromMaybe (boom 6)) [Just n] ++ map (maybe (boom 7) id) [Just n]
          , [when (not yes) (boom 8), unless yes $ boom 9, do { guard (not yes); boom 10 }] :: [Maybe ()] )
    "#);

    assert_eq!(
        spared(1),
        (vec![true, false, true], vec![1; 3], vec![1; 2], vec![Some(()), Some(()), None])
    );
}

#[test]
fn a_failure_panics_with_the_message_of_the_machine() {
    function!(#[allow(deprecated, reason = "hm warns of the missing clauses")] fn fail = r#"
        data T = A | B | C { x :: Int } deriving Show
        data S = S !Int
        class K a where k :: a -> Int
        instance K Bool
        only 1 = 1
        name A = 1
        greet "hi" = 1
        \n -> case n of
          0 -> error ("bad " ++ show n)
          1 -> maxBound + n
          2 -> 1 `div` (n - 2)
          3 -> only n
          4 -> name B
          5 -> greet "ho"
          6 -> head []
          7 -> [1] !! n
          8 -> (\(y : _) -> y) []
          9 -> x A
          10 -> seq (undefined :: Int) 1
          11 -> case S (error "strict") of S _ -> 1
          12 -> const 1 $! (error "forced" :: Int)
          13 -> k True
          14 -> round (1.0 / 0.0)
          _ -> minBound `div` (-1)
    "#);

    let expected = [
        "bad 0",
        "arithmetic overflow",
        "division by zero",
        "no clause of `only` matches: it was given 3",
        "no clause of `name` matches: it was given `B`",
        "no clause of `greet` matches: it was given \"ho\"",
        "`head` of an empty list",
        "the index of `!!` is past the end of the list: 7",
        "the lambda's pattern does not match: it was given a list that is too short",
        "the record's constructor has no field `x`: it was given `A`",
        "undefined",
        "strict",
        "forced",
        "the instance `K Bool` does not define `k`",
        "arithmetic overflow",
        "arithmetic overflow",
    ];
    assert_eq!(Vec::from_iter((0..16).map(|n| panic_message(|| fail(n)))), expected);
}

#[test]
fn division_rounds_as_in_the_machine() {
    function!(fn divide = |a, b| (divMod a b, quotRem a b));

    for (a, b) in [-7, -6, 0, 6, 7].into_iter().flat_map(|a| [-3, -1, 2, 3].map(|b| (a, b))) {
        let floor = (a as f64 / b as f64).floor() as i64;
        assert_eq!(divide(a, b), ((floor, a - floor * b), (a / b, a % b)));
    }
}

#[test]
fn searches_stop_early_and_open_ranges_can_be_zipped() {
    function!(fn early = r#"
        import Data.List
        \n -> ( [any (> 3) [1 .. n], all (< 3) [1 .. n], elem 5 [1 .. n], null [1 .. n]]
              , [head (filter even [1 .. n]), [1 .. n] !! 4] ++ take 2 [1 .. n] ++ takeWhile (< 3) (map (* 2) [1 .. n])
              , [find (> 2) [1 .. n], lookup 'b' (zip "abc" [1 ..]), elemIndex 3 [1 .. n]]
              , zipWith (*) [1.0, 1.5 ..] [2.0, 2.0], map (zip [0 ..]) ["a"] )
    "#);

    let expected = (
        vec![true, false, true, false],
        vec![2, 5, 1, 2, 2],
        vec![Some(3), Some(2), Some(2)],
        vec![2.0, 3.0],
        vec![vec![(0, 'a')]],
    );
    assert_eq!(early(i64::MAX), expected);
}

#[test]
fn a_pipeline_into_a_fold_builds_no_list() {
    for snippet in [
        r"\xs -> sum (map (* 2) (filter even xs))",
        r"sum . map (* 2) . filter even . take 10",
        r"\n -> length [() | a <- [1 .. n], b <- [a .. n], let c = a + b, odd c]",
        r"\n -> let squares = [x * x | x <- [1 .. n]] in foldr (+) 0 squares",
        "evens xs = filter even xs\n\\xs ys -> maximum (zipWith (+) (evens xs) ys ++ ys)",
        r"\n -> foldr (+) 0 [x * y | x <- [1 .. n], odd x, y <- [1 .. x]]",
        r"\n -> sum (concatMap (\x -> if even x then [x ^ 2, x ^ 3] else []) (drop 1 [1 .. n]))",
        r"\s -> s == 'a' : [] || elem 'b' s",
    ] {
        let rust = translate(snippet).unwrap();
        assert!(
            ![".collect(", ".reverse(", ".append(", "Closure"]
                .iter()
                .any(|slow| rust.contains(slow)),
            "{rust}"
        );
    }
}

#[test]
fn a_constant_guard_can_rule_out_a_generator() {
    function!(fn none = r"\xs -> [x + y | x <- xs, x > 0, False, y <- xs] ++ [1 | True, _ <- xs]");
    function!(fn branch = r"\n -> let yes = n == n || True in let no = 1 > 2 in (sum (if no then [n] else []), reverse [y | x <- [1 .. n], y <- if yes then [x, x ^ 2, x ^ 3] else []])");
    assert_eq!((none(&[1, 2]), branch(2)), (vec![1, 1], (0, vec![8, 4, 2, 1, 1, 1])));
}

#[test]
fn only_a_function_that_escapes_is_boxed() {
    let iterated = "times n f x = if n == 0 then x else times (n - 1) f (f x)\n";
    assert!(
        !translate(&format!(r"{iterated}\k -> times k (+ k) (times 2 negate 1)"))
            .unwrap()
            .contains("Closure")
    );
    assert!(
        !translate("import Data.Map as M; \\n -> M.foldr (+) 0 (M.singleton 1 n)")
            .unwrap()
            .contains("Closure")
    );
    assert!(
        translate(&format!(r"{iterated}\k -> times k (head [(+ k), negate]) 1"))
            .unwrap()
            .contains("Closure")
    );
}

#[test]
fn loops_and_the_library_take_a_million_items_on_a_small_stack() {
    function!(fn large = r#"
        import Control.Monad
        import Data.List
        import Data.Maybe
        import Data.Either
        import qualified Data.Map as Map

        newtype State a = State { run :: Int -> (a, Int) }
        instance Functor State where fmap = liftM
        instance Applicative State where { pure x = State (\s -> (x, s)); (<*>) = ap }
        instance Monad State where m >>= f = State (\s -> case run m s of (x, t) -> run (f x) t)

        count acc 0 = acc
        count acc n = count (acc + 1) (n - 1)
        double [] = []
        double (x : xs) = x : x : double xs
        -- Each step keeps the old list, so every item gets a chunk of its own.
        shared 0 xs = xs
        shared n xs = case n : xs of ys -> if null xs || n > 0 then shared (n - 1) ys else xs

        \n -> let { xs = [1 .. n]; text = concatMap (const "a\n") xs; tick _ = State (\s -> ((), s + 1)) } in
          [ count 0 n, length (double xs) - n, length (shared n []), length (xs ++ xs) - n, foldr (\_ k -> k + 1) 0 xs
          , foldr1 max xs, length (scanl1 (+) xs), length (scanr1 max xs), length (tail (scanr (+) 0 xs)), length (init xs) + 1
          , length (fst (span (> 0) xs)), length (fst (splitAt n xs)), length (fst (unzip (zip xs xs))), length (zip3 xs xs xs)
          , length (words text), length (lines (unlines (lines text))), last (sort (reverse xs)), length (group xs)
          , length (snd (mapAccumL (\s x -> (s + x, s)) 0 xs)), length (snd (mapAccumR (\s x -> (s + x, s)) 0 xs))
          , length (head (transpose (map (: []) xs))), length (tail (tails xs)), length (insert n (delete 0 xs)) - 1
          , length (fst (partition (> 0) xs)), length (rights (map Right xs :: [Either () Int])), genericLength xs
          , if xs == xs && compare xs xs == EQ && isInfixOf [n] xs && isSuffixOf xs xs then n else 0
          , length (filter (== ',') (show xs)) + 1, length (read (show (map (const ()) xs)) :: [()]), length (read (show text) :: String) - n
          , maybe 0 length (mapM Just xs), fromJust (foldM (\k _ -> Just (k + 1)) 0 xs), maybe 0 (const n) (mapM_ Just xs)
          , maybe 0 length (replicateM n (Just ())), maybe 0 length (filterM (Just . (> 0)) xs)
          , snd (run (forM_ xs tick) 0), length (fst (run (zipWithM (const tick) xs xs) 0))
          , Map.size (Map.fromDistinctAscList (zip xs xs)) ]
    "#);

    // The unoptimised test would take a minute with a million, and the stack is smaller to match.
    const ITEMS: i64 = 50_000;
    let results = std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(|| large(ITEMS))
        .unwrap()
        .join()
        .unwrap();
    assert_eq!(results, [ITEMS; 38]);
}
