//! A fix, once applied, removes its error and causes no other.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;
use hm::{Diagnostic, Env, Error, Fix, Severity};
use hm_tests::cases;
use hm_tests::generate::Program;
use pretty_assertions::assert_eq;

fn apply(fix: &Fix, source: &str) -> String {
    assert!(fix.edits().windows(2).all(|it| it[0].range().end < it[1].range().start), "{fix:?}");
    let mut fixed = source.to_owned();
    for edit in fix.edits().iter().rev() {
        fixed.replace_range(edit.range(), edit.replacement());
    }
    fixed
}

fn errors<T>(result: Result<T, Error>) -> Vec<Diagnostic> {
    let all = result.err().map(|error| error.diagnostics().to_vec()).unwrap_or_default();
    all.into_iter().filter(|it| it.severity() == Severity::Error).collect()
}

/// Where the blamed code and the edits are, once those are made.
fn place(error: &Diagnostic, fix: &Fix) -> Range<usize> {
    let ranges = fix.edits().iter().map(|it| it.range()).chain([error.primary_label().range()]);
    let (start, end) =
        ranges.fold((usize::MAX, 0), |all, it| (all.0.min(it.start), all.1.max(it.end)));
    let added: usize = fix.edits().iter().map(|it| it.replacement().len()).sum();
    start..end + added - fix.edits().iter().map(|it| it.range().len()).sum::<usize>()
}

/// The source with `undefined` for the blamed code and for what the fix changes. An import is kept.
fn blanked(source: &str, error: &Diagnostic, fix: &Fix) -> String {
    let blamed = error.primary_label().range();
    let edits = fix.edits().iter().filter(|_| !fix.message().starts_with("import"));
    let whole =
        edits.map(|it| it.range()).fold(blamed, |a, b| a.start.min(b.start)..a.end.max(b.end));
    [&source[..whole.start], " undefined ", &source[whole.end..]].concat()
}

/// A fix drops no name and no number of the user's, and brings in nothing that rounds.
fn assert_keeps_words(source: &str, fixed: &str) {
    let count = |text: &str, word: &str| {
        text.split(|c: char| !c.is_alphanumeric()).filter(|it| *it == word).count()
    };
    let replaceable = ["Just", "return", "pure", "and", "or", "let"];
    for word in source.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()) {
        assert!(
            replaceable.contains(&word) || count(fixed, word) >= count(source, word),
            "{word}: {fixed}"
        );
    }
    for word in ["round", "floor", "ceiling", "truncate", "div"] {
        assert_eq!(count(fixed, word), count(source, word), "{fixed}");
    }
}

/// Applies each fix by itself, and gives their messages.
fn try_fixes(source: &str, check: impl Fn(&str) -> Vec<Diagnostic>) -> Vec<String> {
    let before = check(source);
    let mut messages = Vec::new();
    for error in &before {
        for fix in error.fixes() {
            assert!(error.help().iter().any(|help| help == fix.message()), "{error:?}");
            let fixed = apply(fix, source);
            let after = check(&fixed);
            let is_there = |it: &Diagnostic| {
                it.message() == error.message()
                    && place(error, fix).contains(&it.primary_label().range().start)
            };
            let report = format!("{source}\n-- became\n{fixed}\n{after:?}");
            assert!(!after.iter().any(is_there), "{report}");
            // One mistake can hide another, but a fix brings none of its own: each error that is left
            // was there before, or is there too with `undefined` in place of the code that was changed.
            let unfixed = check(&blanked(source, error, fix));
            let is_old = |it: &Diagnostic| {
                before.iter().chain(&unfixed).any(|old| old.code() == it.code() && old != error)
            };
            assert!(after.iter().all(is_old), "{report}");
            assert!(after.len() < before.len() || after.len() <= unfixed.len(), "{report}");
            assert_keeps_words(source, &fixed);
            messages.push(fix.message().to_owned());
        }
    }
    messages
}

#[test]
fn each_fix_of_a_generated_near_miss_mends_it() {
    let mut fixes = 0;
    let programs = std::env::var("HM_PROGRAMS").map_or(500, |it| it.parse().unwrap());
    for seed in 0..programs {
        let mut rng = Rng::with_seed(seed);
        let program = Program::generate(&mut rng);
        for _ in 0..3 {
            let source = program.near_miss(&mut rng).source();
            fixes += try_fixes(&source, |it| errors(Env::prelude().load(it))).len();
        }
    }
    assert!(fixes > 25, "only {fixes} fixes were tried");
}

#[test]
fn each_fix_of_a_case_mends_it() {
    let all = cases::all();
    let messages = all.iter().flat_map(|case| try_fixes(&case.snippet, |it| errors(hm::infer(it))));
    let kinds: BTreeSet<String> = messages.map(|it| it.chars().take(12).collect()).collect();
    assert!(kinds.len() >= 18, "only these were tried: {kinds:?}");
}

#[test]
fn a_question_mark_is_offered_only_where_a_maybe_is_meant() {
    const TYPES: &str = "{-# EDITION 2 #-}\n\
        data T = T { next :: Maybe T, name :: String }\nf :: T -> a\nf t = const undefined ";
    for (code, fixed) in [
        ("(t.next.name ?? [])", Some("(t.next?.name ?? [])")),
        ("t.next?.next.name", Some("t.next?.next?.name")),
        ("t.next.next?.name", Some("t.next?.next?.name")),
        ("(show t.next.name)", None),
        ("(t.next.name ?? ())", None),
    ] {
        let source = format!("{TYPES}{code}\nf");
        let errors = errors(hm::infer(&source));
        let found = errors[0].fixes().first().map(|fix| apply(fix, &source));
        assert_eq!(found, fixed.map(|fixed| format!("{TYPES}{fixed}\nf")), "{code}");
    }
}

#[test]
fn a_fix_keeps_the_layout_comments_and_brackets_around_it() {
    let pairs = [
        ("f xs = map\n  xs   -- the list\n  even\nf", "f xs = map\n  even   -- the list\n  xs\nf"),
        ("(\"é🦀\", take \"ab\" (1+1))", "(\"é🦀\", take (1+1) \"ab\")"),
        ("1/2", "1.0 / 2.0"),
        ("\\x->square -1", "\\x->square (-1)"),
        (
            "main =\n  putStrLn \"a\"\n  putStrLn \"b\"\nmain",
            "main =\n  do putStrLn \"a\"\n     putStrLn \"b\"\nmain",
        ),
        (
            "data P = P { legs :: Int }\nfilter (even.legs) [P 4]",
            "data P = P { legs :: Int }\nfilter (even . legs) [P 4]",
        ),
    ];
    for (source, fixed) in pairs {
        let source = source.replace("f xs =", "f :: [Int] -> [Bool]\nf xs =");
        let error = &errors(hm::infer(&source))[0];
        let found = apply(error.fixes().first().unwrap_or_else(|| panic!("{error:?}")), &source);
        assert_eq!(found.replace("f :: [Int] -> [Bool]\n", ""), fixed);
    }
}

#[test]
fn no_fix_leaves_a_hole_or_breaks_a_caller() {
    assert_eq!(errors(hm::infer("length (take \"abc\")"))[0].fixes(), []);
    // Swapping fixes `f`, but gives it a result that `g` cannot use.
    let alone = "f a b = take (reverse a) (b + 1)\n";
    assert_eq!(errors(Env::prelude().load(alone))[0].fixes().len(), 1);
    let called = format!("{alone}g = f \"ab\" 1 ++ [True]\n");
    assert!(errors(Env::prelude().load(&called)).iter().all(|it| it.fixes().is_empty()));
}

#[test]
fn a_change_that_only_the_user_can_decide_on_is_no_fix() {
    for source in [
        "half :: Int -> Int; half n = n / 2; half",
        "half :: Double -> Double; half x = x `div` 2.0; half",
        "whole :: Double -> Int; whole x = x; whole",
        "small :: Int -> Bool; small n = n > 10 ** (-2); small",
        "not True False",
        "1 ++ 2",
    ] {
        let error = &errors(hm::infer(source))[0];
        assert!(error.help().iter().any(|it| it.starts_with("if ")), "{error:?}");
        assert_eq!(error.fixes(), [], "{source}");
    }
}

#[test]
fn a_word_becomes_an_operator_only_where_that_needs_no_brackets() {
    let fixed = |body: &str| {
        let source = format!("f :: Bool -> Bool -> Bool -> Bool; f a b c = {body}; f");
        let error = &errors(hm::infer(&source))[0];
        assert!(error.help().iter().any(|it| it.contains("`||`")), "{error:?}");
        error.fixes().first().map(|fix| apply(fix, &source)[45..].to_owned())
    };
    assert_eq!(fixed("a or b").as_deref(), Some("a || b; f"));
    assert_eq!(fixed("(a or b) && c").as_deref(), Some("(a || b) && c; f"));
    for body in ["a or b && c", "c && a or b", "(not a) or b == c"] {
        assert_eq!(fixed(body), None, "{body}");
    }
}
