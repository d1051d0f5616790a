//! What packed text costs in fuel and memory. `fast_paths` compares its values with the slow paths.

use hm::run::Budget;

use super::*;

const IMPORTS: &str = "import Data.Char; import Data.List; import qualified Data.Set as S; ";

fn outcome(budget: Budget, rule: &str, text: &str) -> Result<i64, Code> {
    let engine = Engine::new().with_budget(budget);
    let rule = engine.compile::<fn(String) -> i64>(&format!("{IMPORTS}{rule}")).unwrap();
    rule.call(text).map_err(|error| error.code())
}

#[test]
fn each_fast_path_pays_by_size_and_much_less_than_a_step_for_each_character() {
    const LENGTH: i64 = 1 << 20;
    let (text, fuel) =
        ("a".repeat(LENGTH as usize), |steps: i64| Budget::default().with_fuel(steps as u64));
    for (rule, expected) in [
        ("length", LENGTH),
        (r"\s -> fromEnum (s == s ++ [])", 1),
        (r"\s -> fromEnum (compare s (tail s))", 2),
        (r"\s -> fromEnum (tail s `isPrefixOf` s)", 1),
        (r"\s -> fromEnum (tail s `isSuffixOf` s)", 1),
        (r#"\s -> fromEnum ("ab" `isInfixOf` s)"#, 0),
        (r#"\s -> fromEnum ("ab" `isInfixOf` (s ++ map toLower s))"#, 0),
        (r"\s -> fromEnum (S.member s (S.singleton (s ++ [])))", 1),
        (r"\s -> fromEnum (map toLower s == s)", 1),
        ("length . filter isAlpha", LENGTH),
        ("length . dropWhile (== 'a')", 0),
        ("fromEnum . all isLower", 1),
        ("fromEnum . elem 'b'", 0),
        ("length . snd . span isAlpha", 0),
        ("length . fst . break (== ',')", LENGTH),
        ("length . words", 1),
        ("length . lines", 1),
        ("length . drop 1000000", LENGTH - 1_000_000),
        (r"\s -> ord (s !! 1000000)", 97),
    ] {
        assert_eq!(outcome(fuel(LENGTH / 8), rule, &text), Ok(expected), "{rule}");
        assert_eq!(outcome(fuel(LENGTH / 128), rule, &text), Err(Code::OutOfFuel), "{rule}");
    }
}

#[test]
fn a_fast_path_runs_only_a_little_ahead_of_what_is_needed() {
    let (text, budget) = ("a".repeat(1 << 20), Budget::default().with_fuel(500));
    for part in [
        "map toUpper s",
        "filter isAlpha s",
        "head (lines s)",
        "head (words s)",
        "s ++ s",
        "take 1000000 s",
        "take 2000000 s",
        "fst (splitAt 1000000 s)",
        r#"if "aa" `isInfixOf` s then s else []"#,
        r#"if "aa" `isInfixOf` (s ++ undefined) then s else []"#,
    ] {
        assert_eq!(
            outcome(budget, &format!(r"\s -> ord (toLower (head ({part})))"), &text),
            Ok(97),
            "{part}"
        );
    }
}

#[test]
fn a_cyclic_string_runs_out_of_fuel() {
    let budget = Budget::default().with_fuel(100_000);
    for rule in [
        "length (cycle s)",
        "fromEnum (cycle s == cycle s)",
        r#"fromEnum ("b" `isInfixOf` cycle s)"#,
        "length (words (cycle s))",
        "length (sort (cycle s))",
        "fromEnum (S.member (cycle s) (S.singleton (cycle s)))",
        "length (dropWhile isAlpha (cycle s))",
    ] {
        let code = outcome(budget, &format!(r"\s -> {rule}"), "aa").unwrap_err();
        assert!(matches!(code, Code::OutOfFuel | Code::OutOfMemory), "{rule}");
    }
}

#[test]
fn text_counts_as_memory_only_while_it_is_live() {
    let (text, budget) = ("ab cd\n".repeat(200_000), Budget::default().with_memory(1 << 16));
    assert_eq!(outcome(budget, "length . lines . map toUpper", &text), Ok(200_000));
    assert_eq!(outcome(budget, "sum . map length . words . map toUpper", &text), Ok(800_000));
    // One endless line is not kept while the next is waited for.
    let one_line = "sum . map length . lines . map toUpper . filter (/= '\\n')";
    assert_eq!(outcome(budget, one_line, &text), Ok(1_000_000));
    let kept = r"\s -> let t = map toUpper s in length t + ord (last t)";
    assert_eq!(outcome(budget, kept, &text), Err(Code::OutOfMemory));
    assert_eq!(outcome(budget.with_memory(1 << 21), kept, &text), Ok(1_200_010));
}

#[test]
fn slices_of_one_text_stay_shared_when_it_is_compacted() {
    let rule = r"\s -> let ts = tails (map toUpper s) in length ts + length (show [1 .. 100000]) + sum (map length ts)";
    let budget = Budget::default().with_memory(1 << 17);
    let one = |length: i64| length + 1 + 588_896 + length * (length + 1) / 2;
    assert_eq!(outcome(budget, rule, &"a".repeat(1000)), Ok(one(1000)));
}

#[test]
fn a_field_is_equal_to_a_literal_only_if_they_have_the_same_text() {
    let mut engine = Engine::new();
    engine.register_type::<Order>().unwrap();
    let long = "a".repeat(16);
    let texts =
        ["", "N", "NL", "NO", "NL ", "é", "è", &long, &format!("{long}b"), &format!("{long}c")];
    for literal in texts {
        let rule =
            format!(r#"\o -> (o.country == "{literal}", o.country /= "{literal}", o.country)"#);
        let rule = engine.compile::<fn(Order) -> (bool, bool, String)>(&rule).unwrap();
        for country in texts {
            let answer = rule.call(Order { country: country.into(), ..order() }).unwrap();
            assert_eq!(answer, (country == literal, country != literal, country.into()));
        }
    }
}

#[test]
fn comparing_a_field_with_a_long_literal_costs_fuel_by_size() {
    let text = "a".repeat(1 << 16);
    let outcome = |fuel| {
        let mut engine = Engine::new().with_budget(Budget::default().with_fuel(fuel));
        engine.register_type::<Order>().unwrap();
        let rule = engine
            .compile::<fn(Order) -> bool>(&format!(r#"\o -> o.country == "{text}""#))
            .unwrap();
        rule.call(Order { country: text.clone(), ..order() }).map_err(|error| error.code())
    };
    assert_eq!((outcome(1 << 13), outcome(1 << 9)), (Ok(true), Err(Code::OutOfFuel)));
}

#[test]
fn a_number_that_is_shown_in_advance_fails_only_if_it_is_read() {
    let line = r#"\n -> "n=" ++ show (n * n) ++ "," ++ show (n `div` (n - 3))"#;
    let rule = Engine::new()
        .compile::<fn(i64, i64) -> String>(&format!(r"\count -> take count . ({line})"))
        .unwrap();
    let outcome = |count, n| rule.call(count, n).map_err(|error| error.code());
    assert_eq!(outcome(9, 4).as_deref(), Ok("n=16,4"));
    assert_eq!((outcome(4, 3).as_deref(), outcome(2, 1 << 40).as_deref()), (Ok("n=9,"), Ok("n=")));
    assert_eq!(
        (outcome(5, 3), outcome(3, 1 << 40)),
        (Err(Code::Arithmetic), Err(Code::Arithmetic))
    );
}
