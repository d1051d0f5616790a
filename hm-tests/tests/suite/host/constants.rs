//! Constants that are evaluated while a rule is compiled, and shared by its calls.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use hm::run::Budget;
use hm_run::Tuning;

use super::*;

const IMPORTS: &str =
    "import qualified Data.Map as M\nimport qualified Data.Set as S\nimport Data.List\n";

fn with_tables(source: &str) -> Engine {
    let mut engine = Engine::new();
    engine.load(&format!("{IMPORTS}{source}")).unwrap();
    engine
}

fn outcome(engine: &Engine, rule: &str, argument: i64) -> Result<i64, Code> {
    let rule = engine.compile::<fn(i64) -> i64>(rule).unwrap();
    rule.call(argument).map_err(|error| error.code())
}

/// Each rule does `work` and then looks at a table. Building the table and doing the work would
/// together take more than the budget, though each alone does not.
#[test]
fn a_call_does_not_pay_for_a_table() {
    const TABLE: &str = "M.fromList [(show k, k) | k <- [1 .. 4000]]";
    let engine = with_tables(
        &format!(
            "work n = length (filter even [1 .. n])
         table = {TABLE}
         doubled = M.map (* 2) table
         find' n = table M.! show n
         (small, large) = partition (< 100) (M.elems table)
         rules = [(1, \\k -> {TABLE} M.! show k), (2, id)]
         tests = [(> M.size table), (`elem` M.elems table)]"
        )
        .replace("\n         ", "\n"),
    );
    let engine = engine.with_budget(Budget::default().with_fuel(200_000));
    let most =
        Vec::from_iter(0..300).partition_point(|n| outcome(&engine, "work", n * 1000).is_ok());
    let steps = (most as i64 - 3) * 1000;
    for (lookup, expected) in [
        (r#"table M.! show (mod n 2 + 7)"#.to_owned(), 7),
        ("doubled M.! show (mod n 2 + 7)".to_owned(), 14),
        ("find' (mod n 2 + 7) + find' (mod n 2 + 8)".to_owned(), 15),
        ("length small + mod n 2".to_owned(), 99),
        ("fromEnum (head tests n)".to_owned(), 1),
        ("snd (rules !! mod n 2) 7".to_owned(), 7),
        (r#"fromEnum (mod n 2 + 2 `elem` [k | k <- [2 .. 400], all ((/= 0) . mod k) [2 .. k - 1]])"#.to_owned(), 1),
        (format!("{TABLE} M.! show (mod n 2 + 7)"), 7),
        (format!("let t = {TABLE} in t M.! show (mod n 2 + 7) + M.size (M.filter even t)"), 2007),
    ] {
        let rule = format!(r"\n -> seq (work n) ({lookup})");
        assert_eq!(outcome(&engine, &rule, steps), Ok(expected), "{lookup}");
        assert_eq!(outcome(&engine, &rule, steps + 4000), Err(Code::OutOfFuel), "{lookup}");
    }
}

#[test]
fn a_constant_that_is_endless_large_or_failing_is_evaluated_as_far_as_a_call_needs() {
    let engine = with_tables(
        "naturals = iterate (+ 1) 0\nring = cycle [1, 2]\npartial = [1, error \"second\", 3]\n\
         spinning = length (repeat ())\nknot = knot + 1",
    );
    let small = engine.with_budget(Budget::default().with_memory(1 << 16));
    assert_eq!(outcome(&small, "(naturals !!)", 100), Ok(100));
    assert_eq!(outcome(&small, "(ring !!)", 101), Ok(2));
    assert_eq!(outcome(&small, "(partial !!)", 2), Ok(3));
    assert_eq!(outcome(&small, "(partial !!)", 1), Err(Code::Failed));
    assert_eq!(outcome(&small, r"\n -> if n > 0 then n else knot", 1), Ok(1));
    assert_eq!(outcome(&small, r"\n -> if n > 0 then n else knot", 0), Err(Code::Loop));
    assert_eq!(outcome(&small, r"\n -> if n > 0 then n else div 1 0", 0), Err(Code::Arithmetic));
    // A closed expression that is too large is still freed as it is consumed.
    assert_eq!(
        outcome(&small, r"\n -> head (drop n (map (* 2) [1 .. 3000000]))", 200_000),
        Ok(400_002)
    );
    let brief = engine.with_budget(Budget::default().with_fuel(10_000));
    assert_eq!(outcome(&brief, r"\n -> if n > 0 then n else spinning", 1), Ok(1));
    assert_eq!(outcome(&brief, r"\n -> n + sum [1 .. 20000]", 1), Err(Code::OutOfFuel));
    let kept = r"\n -> S.size (S.insert n (S.fromList [1 .. 10000]))";
    assert_eq!(outcome(&small, kept, 1), Err(Code::OutOfMemory));
}

#[test]
fn a_constant_that_calls_the_host_does_so_in_each_call_and_never_while_compiling() {
    let (mut engine, calls) = (Engine::new(), Arc::new(AtomicUsize::new(0)));
    let counter = calls.clone();
    engine
        .register("tick", move |step: usize| step + counter.fetch_add(1, Ordering::Relaxed))
        .unwrap();
    engine.load("ticks = [tick 10, 0]").unwrap();
    let rule = engine.compile::<fn(i64) -> i64>(r"\n -> n + sum ticks + head ticks").unwrap();
    assert_eq!(calls.load(Ordering::Relaxed), 0);
    assert_eq!([rule.call(0), rule.call(0)], [Ok(20), Ok(22)]);
}

#[test]
fn no_call_changes_a_shared_constant() {
    let engine = with_tables("base = [(\"a\", 1), (\"b\" ++ show 2, 2)]");
    for collects_always in [false, true] {
        let engine = Tuning { collects_always, ..Tuning::default() }.applied_to(&engine);
        let rule = r#"\keys -> M.toList (M.unionWith (+) (foldr (\k -> M.insertWith (+) k 10) (M.fromList base) keys)
            (M.fromListWith (+) (("a", 100) : [(k, 100) | k <- keys])))"#;
        let rule = engine.compile::<fn(Vec<String>) -> Vec<(String, i64)>>(rule).unwrap();
        let keys = vec!["a".to_owned(), "b2".to_owned()];
        let expected = Ok(vec![("a".to_owned(), 211), ("b2".to_owned(), 112)]);
        std::thread::scope(|scope| {
            for _ in 0..2 {
                scope.spawn(|| (0..3).for_each(|_| assert_eq!(rule.call(&keys), expected)));
            }
        });
    }
}

#[test]
fn a_list_that_is_slow_to_compute_is_shared() {
    let engine = with_tables("primes = [k | k <- [2 .. 3000], all ((/= 0) . mod k) [2 .. k - 1]]");
    let engine = engine.with_budget(Budget::default().with_fuel(3_000_000));
    let rule = r"\n -> length (filter even [1 .. n]) + length primes";
    assert_eq!(outcome(&engine, rule, 2_900_000), Ok(1_450_430));
}
