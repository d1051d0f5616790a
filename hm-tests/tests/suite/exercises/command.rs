//! The options and commands for exercises, as a teacher's script calls them.

use hm_tests::command::{Run, hm, run};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

fn command(arguments: &[&str]) -> Run {
    run(hm().args(arguments), "")
}

fn json_of(arguments: &[&str]) -> Value {
    let Run { stdout, stderr, .. } = command(arguments);
    assert_eq!((stdout.lines().count(), &*stderr), (1, ""));
    serde_json::from_str(&stdout).unwrap()
}

fn assuming<'a>(assumptions: &[&'a str], rest: &[&'a str]) -> Vec<&'a str> {
    let options = assumptions.iter().flat_map(|&assumption| ["--assume", assumption]);
    rest.iter().copied().chain(options).collect()
}

#[test]
fn unify_ends_in_the_unifier() {
    for (types, unifier) in [
        (&["a -> a", "Int -> c"][..], "a := Int\nc := Int"),
        (&["b", "a"], "b := a"),
        (&["a", "b", "c", "a"], "a := b\nc := b"),
        (&["(long, x')", "([x'], Tree Nat)"], "long := [Tree Nat]\nx' := Tree Nat"),
        (&["a", "[Char] -> (b -> b) -> Integer"], "a := String -> (b -> b) -> Int"),
        (&["[a]", "String"], "a := Char"),
        (&["f a", "Either Int Bool"], "f := Either Int\na := Bool"),
        (&["[a]", "[a]"], "The types are equal, so the unifier is empty."),
    ] {
        let Run { status, stdout, stderr } = command(&[&["unify"], types].concat());
        assert!(stdout.starts_with("unify "), "{stdout}");
        let last = stdout.trim_end().rsplit("\n\n").next();
        assert_eq!((status, last, &*stderr), (Some(0), Some(unifier), ""));
    }
}

#[test]
fn unify_fails_with_a_code_at_the_pair() {
    for (types, code, line) in [
        (&["a -> a", "Int -> Bool"][..], "mismatch", 1),
        (&["T a", "T a b"], "mismatch", 1),
        (&["(a, b)", "(a, b, c)"], "mismatch", 1),
        (&["a", "[b]", "b", "Tree a"], "infinite-type", 2),
        (&["a", "b", "c", "(é,"], "syntax", 2),
        (&["forall a. a", "b"], "syntax", 1),
        (&["Eq a => a", "b"], "syntax", 1),
        (&["", ""], "syntax", 1),
    ] {
        let arguments = [&["unify", "--json"], types].concat();
        let (report, status) = (json_of(&arguments), command(&arguments).status);
        let diagnostic = &report["diagnostics"][0];
        assert_eq!((status, report.get("substitution")), (Some(1), Some(&Value::Null)));
        assert_eq!(
            (&diagnostic["code"], &diagnostic["labels"][0]["line"]),
            (&json!(code), &json!(line))
        );
    }
    assert_eq!(command(&["unify", "a"]).status, Some(2));
    assert_eq!(command(&["unify", "a", "b", "c"]).status, Some(2));
}

#[test]
fn the_repl_unifies_with_its_own_synonyms() {
    let input = "type P a = (a, a)\n:unify P x with (Int, y); z ~ [y]\n:u a\n";
    let Run { stdout, stderr, .. } = run(hm().arg("repl"), input);
    assert!(stdout.ends_with("\n\nx := Int\ny := Int\nz := [Int]\n"), "{stdout}");
    assert!(stderr.contains("`:unify` needs two types"), "{stderr}");
}

#[test]
fn only_the_principal_scheme_is_the_expected_one() {
    let first = r"\x y -> x";
    for (assumptions, snippet, answer, complaint) in [
        (&[][..], first, "p -> q -> p", ""),
        (&[], first, "forall b a. a -> b -> a", ""),
        (&[], first, "u1 -> u2 -> u1", ""),
        (&[], first, "a -> a -> a", "too specific"),
        (&[], first, "Eq a => a -> b -> a", "too specific"),
        (&[], first, "a -> b -> c", "too general"),
        (&[], first, "a -> b -> b", "neither"),
        (&[], first, "a ->", "error[syntax]"),
        (&[], first, "Nat", "error[unbound]"),
        (&[], "(<)", "(Eq a, Ord a) => a -> a -> Bool", ""),
        (&[], "(<)", "Eq a => a -> a -> Bool", "too general"),
        (&[], "data T = T; [T]", "[T]", ""),
        (&[], "not 1", "Bool", "expected `Bool`, found `Int`"),
        (&["x :: u2"], r"\y -> x", "a -> u2", ""),
        (&["x :: u2"], r"\y -> x", "forall u9. u9 -> u2", ""),
        (&["x :: u2"], r"\y -> x", "a -> b", "too general"),
        (&["x :: u2"], r"\y -> x", "u2 -> u2", "too specific"),
        (&["x :: u2", "z :: u3"], "x", "u3", "neither"),
        (&["x :: t"], "x == x", "Eq t => Bool", ""),
        (&["f :: u1"], "f 1", "u8", ""),
        (&["f :: u1"], "(show (fst f), snd f < snd f)", "(Show u4, Ord u2) => (String, Bool)", ""),
        (&["f :: u1"], "(show (fst f), snd f < snd f)", "(Show u2, Ord u4) => (String, Bool)", ""),
        (&["f : u1, g : u2"], "[g, f]", "[u1]", ""),
        (&["f : u1, g : u2"], "[g, f]", "[u2]", ""),
    ] {
        let Run { status, stdout, stderr } =
            command(&assuming(assumptions, &["infer", "--expect", answer, snippet]));
        let is_right = complaint.is_empty();
        let outcome = (status == Some(0), status == Some(1), stdout.is_empty(), stderr.is_empty());
        assert_eq!(outcome, (is_right, !is_right, !is_right, is_right), "{answer}: {stderr}");
        assert!(stderr.contains(complaint), "{answer}: {stderr}");
    }
}

#[test]
fn assumed_unknowns_are_shared_and_never_generalised() {
    for (assumptions, snippet, scheme) in [
        (&["x :: u2"][..], r"\y -> x", "forall a. a -> u2"),
        (&["x :: a"], r"\y -> (y, x)", "forall b. b -> (b, a)"),
        (&["x :: u2"], "id x", "u2"),
        (&["x :: u1", "y :: [u1]"], "(not x, y)", "(Bool, [Bool])"),
        (&["x, y :: u1; z :: u1"], "(x + 1, y, z)", "(Int, Int, Int)"),
        (&["k :: forall a. a -> u1"], "(k 1, k True)", "(u1, u1)"),
        (&["f :: u1", "x :: u2"], "f x", "u3"),
        (&["f :: u1", "x :: u3"], r"\y -> f y x", "u2 -> u5"),
        (&["x :: u1"], "g y = x; n = g () + 1; x", "Int"),
        (&["x :: u1"], r"\x -> x", "forall a. a -> a"),
        (&["x :: u1"], "x = True; x", "Bool"),
        (&["x :: u1"], "import Data.List; sort [x]", "Ord u1 => [u1]"),
        (&["x :: u1"], "x.name", "(u1.name :: u2) => u2"),
        (&["m :: f Int"], "fmap even m", "Functor f => f Bool"),
        (&["not :: Int"], "not", "Int"),
    ] {
        for rest in [&["infer"][..], &["explain"], &["explain", "--textbook"]] {
            let Run { stdout, stderr, .. } =
                command(&assuming(assumptions, &[rest, &[snippet]].concat()));
            assert_eq!((stdout.lines().last(), &*stderr), (Some(scheme), ""), "{rest:?} {snippet}");
        }
    }
    for (assumption, snippet, code, file) in [
        ("f :: a -> a", "(f 1, f True)", "mismatch", Value::Null),
        ("x :: u1", "let y = x in (y 1, y True)", "mismatch", Value::Null),
        ("x :: u1", "a = not x; b = x + 1; 1", "mismatch", Value::Null),
        ("x :: u1", "x :: a", "too-general", Value::Null),
        ("x :: u1", "x == x && x 1", "no-instance", Value::Null),
        ("x", "1", "syntax", json!("--assume")),
        ("data T", "1", "syntax", json!("--assume")),
        ("x :: Nat", "1", "unbound", json!("--assume")),
        ("x :: f a; y :: f", "1", "kind", json!("--assume")),
        ("x :: a; x :: b", "1", "duplicate", json!("--assume")),
        ("x :: forall a. Eq a => u1", "1", "ambiguous", json!("--assume")),
    ] {
        let report = json_of(&assuming(&[assumption], &["infer", "--json", snippet]));
        assert!(file.is_null() || report["diagnostics"][1].is_null(), "{report}");
        let found = (&report["diagnostics"][0]["code"], &report["file"]);
        assert_eq!(found, (&json!(code), &file), "{assumption}: {snippet}");
    }
}

#[test]
fn a_type_in_lower_case_gets_a_warning() {
    for arguments in
        [&["unify", "u8 -> a", "b -> int"][..], &["infer", "--assume", "x :: u8 -> int", "x"]]
    {
        let Run { status, stderr, .. } = command(arguments);
        assert_eq!((status, stderr.matches("warning[").count()), (Some(0), 1), "{stderr}");
        assert!(stderr.contains("write `Int` for `int`"), "{stderr}");
    }
}

#[test]
fn the_steps_start_from_the_assumptions() {
    let stdout = command(&assuming(&["x :: u1"], &["explain", "let y = x in not y"])).stdout;
    assert!(stdout.lines().next().unwrap().ends_with("Γ = x : u1"), "{stdout}");
    assert!(stdout.contains("`u1` is held back: it occurs in the environment, in `x : u1`."));
    assert!(
        command(&assuming(&["x :: u7"], &["infer", "x x"]))
            .stderr
            .contains("`u7` would have to be")
    );
}

#[test]
fn the_textbooks_table_is_in_every_format() {
    let explain =
        |format| command(&["explain", "--textbook", "--format", format, r"\f x -> f (f x)"]);
    for (format, parts) in [
        (
            "text",
            ["unify u2 -> u3  with  u3 -> u4", "table { u1 := u4 -> u4; u2 := u4; u3 := u4 }"],
        ),
        ("html", ["u3 -> u4", r#""table":["u1 := u4 -> u4","u2 := u4","u3 := u4"]"#]),
        ("latex", ["Unifications", "The table is now"]),
        ("json", [r#""right":"u3 -> u4""#, r#""table":{"u1":"u4 -> u4","u2":"u4","u3":"u4"}"#]),
    ] {
        let Run { status, stdout, .. } = explain(format);
        assert!(status == Some(0) && parts.iter().all(|part| stdout.contains(part)), "{stdout}");
    }
}

#[test]
fn latex_lists_a_first_unification_that_fails() {
    let Run { stdout, .. } = command(&["explain", "--textbook", "--format", "latex", r"\x -> x x"]);
    assert!(stdout.contains(r"Unify \texttt{u1} with"), "{stdout}");
}

#[test]
fn the_steps_of_a_rejected_snippet_are_json_too() {
    let report = json_of(&["explain", "--format", "json", r"\x -> x x"]);
    let failure = json!({
        "kind": "fail", "depth": 2, "start": 6, "end": 7, "reason": "occurs", "about": ["u1", "u1 -> u2"],
    });
    assert_eq!(report["steps"].as_array().unwrap().last(), Some(&failure));
    assert_eq!(report["diagnostics"][0]["code"], "infinite-type");
}
