//! `hm infer`, `hm check` and `hm repl`, run as a user runs them.

use std::process::Stdio;

use hm_tests::command::{Run, hm, run};
use hm_tests::workload::{Language, Shape};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

const ROWS: &str = "hm-tests/tests/files/rows.hm";
const BROKEN: &str = "hm-tests/tests/ui/files/broken.hm";

fn call(arguments: &[&str]) -> Run {
    run(hm().args(arguments), "")
}

fn objects(run: &Run) -> Vec<Value> {
    assert_eq!(run.stderr, "");
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn repl(input: impl AsRef<[u8]>) -> (String, Vec<String>) {
    let Run { status, stdout, stderr } = run(hm().arg("repl"), input);
    assert_eq!(status, Some(0));
    (
        stdout,
        stderr
            .lines()
            .filter(|line| line.starts_with("error"))
            .map(|line| line.split(':').next().unwrap().to_owned())
            .collect(),
    )
}

#[test]
fn results_go_to_standard_output_and_diagnostics_to_standard_error() {
    let warned = call(&["infer", r"\(Just x) -> x"]);
    assert_eq!((warned.status, warned.stdout.as_str()), (Some(0), "forall a. Maybe a -> a\n"));
    assert!(warned.stderr.starts_with("warning[non-exhaustive]"));

    let rejected = call(&["check", BROKEN]);
    assert_eq!((rejected.status, rejected.stdout.as_str()), (Some(1), ""));
    assert!(rejected.stderr.contains("broken.hm:4:9"));

    assert_eq!(call(&["infer", "-1"]).stdout, "Int\n");
    assert_eq!(
        run(hm().args(["check", "-"]), "b = a\nx <+> _ = x\na = 1").stdout,
        "b :: Int\n(<+>) :: forall a b. a -> b -> a\na :: Int\n"
    );
}

#[test]
fn bad_usage_and_unreadable_files_end_with_status_2() {
    let misuses: [&[&str]; 8] = [
        &[],
        &["infer"],
        &["infer", "--jsno"],
        &["check"],
        &["check", "missing.hm"],
        &["check", "docs"],
        &["infer", "--env", "missing.hm", "1"],
        &["check", "missing.hm", BROKEN, ROWS],
    ];
    for arguments in misuses {
        let run = call(arguments);
        assert_eq!(run.status, Some(2), "{arguments:?}");
        assert!(run.stderr.starts_with("error") && !run.stderr.contains("panicked"), "{run:?}");
    }
}

#[test]
fn a_mistyped_option_is_blamed_wherever_it_stands() {
    for (arguments, blamed) in [
        (&["infer", "--jsn", "1"][..], "'--jsn'"),
        (&["infer", "1", "--jsn"], "'--jsn'"),
        (&["infer", "-1", "--jsn"], "'--jsn'"),
        (&["eval", "--ful", "10", "1"], "'--ful'"),
        (&["explain", "-f", "html", "1"], "'-f'"),
        (&["infer", "not", "True"], "'True'"),
    ] {
        let Run { status, stderr, .. } = call(arguments);
        assert!(
            status == Some(2) && stderr.contains(&format!("unexpected argument {blamed}")),
            "{stderr}"
        );
    }
    assert!(call(&["infer", "--jsn", "1"]).stderr.contains("'--json'"));
}

#[test]
fn without_the_prelude_no_advice_names_it() {
    for (snippet, name) in [
        ("len []", "`length`"),
        ("mempty", "`concat`"),
        ("f x | x = 1; f", "`otherwise`"),
        ("do { x <- 1 }", "`return"),
        ("f a !b = 1; f", "`seq"),
    ] {
        assert!(call(&["infer", snippet]).stderr.contains(name), "{snippet}");
        let advice = call(&["infer", "--no-prelude", snippet]).stderr;
        assert!(!advice.is_empty() && !advice.contains(name), "{advice}");
    }
    assert!(!call(&["infer", "--no-prelude", r"\x -> x x"]).stderr.contains("`fix`"));
}

#[test]
fn environments_stack_in_order() {
    let utf16 = "hm-tests/tests/files/utf16.hm";
    assert_eq!(call(&["--env", ROWS, "infer", "(age, größe)"]).status, Some(1));
    assert_eq!(
        call(&["infer", "--env", ROWS, "--env", utf16, "(age, größe)"]).stdout,
        "(Row -> Int, Größe -> Int)\n"
    );
    assert_eq!(
        call(&["--env", ROWS, "infer", "--env", utf16, "(age, größe)"]).stdout,
        "(Row -> Int, Größe -> Int)\n"
    );
    assert_eq!(call(&["infer", "--no-prelude", "--env", ROWS, "age"]).stdout, "Row -> Int\n");
    assert_eq!(call(&["infer", "--no-prelude", "id"]).status, Some(1));
    assert_eq!(call(&["infer", "--env", BROKEN, "1"]).status, Some(1));
}

#[test]
fn json_is_one_object_for_each_input() {
    let checked =
        call(&["check", "--json", ROWS, BROKEN, "missing.hm", "hm-tests/tests/ui/files/latin1.hm"]);
    let summary: Vec<Value> = objects(&checked)
        .iter()
        .map(|it| json!([it["file"].is_string(), it["scheme"], it["diagnostics"][0]["code"]]))
        .collect();
    assert_eq!(
        summary,
        [
            json!([true, null, null]),
            json!([true, null, "mismatch"]),
            json!([true, null, "unreadable"]),
            json!([true, null, "encoding"])
        ]
    );
    assert_eq!(checked.status, Some(2));

    let inferred = run(hm().args(["infer", "--json", "-"]), "é = 1\nb = \"\\\"\" 1\né");
    let [object] = &objects(&inferred)[..] else { panic!("{inferred:?}") };
    assert_eq!(object["bindings"], json!([{"name": "é", "scheme": "Int"}]));
    assert_eq!(
        object["diagnostics"][0]["labels"],
        json!([{"primary": true, "start": 11, "end": 17, "line": 2, "column": 5, "message": "`\"\\\"\"` has type `String` here"}])
    );
}

#[test]
fn colour_is_off_in_a_pipe_unless_it_is_asked_for() {
    let is_coloured = |arguments: &[&str], variables: &[(&str, &str)]| {
        run(hm().args(arguments).args(["infer", "x"]).envs(variables.iter().copied()), "")
            .stderr
            .contains('\x1b')
    };
    assert!(!is_coloured(&[], &[]));
    assert!(is_coloured(&[], &[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[], &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
    assert!(is_coloured(&["--color", "always"], &[("NO_COLOR", "1")]));
    assert!(!is_coloured(&["--color", "never"], &[("CLICOLOR_FORCE", "1")]));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("long.hm");
    std::fs::write(&file, Shape::named("library").unwrap().program(3000, Language::Hm)).unwrap();
    let mut child =
        hm().arg("check").arg(&file).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn the_limits_hold_on_the_command_line() {
    let nested = |depth: usize| {
        run(hm().args(["infer", "-"]), format!("{}1{}", "(".repeat(depth), ")".repeat(depth)))
    };
    assert_eq!(nested(10_000).stdout, "Int\n");
    let past = nested(1_000_000);
    assert!(
        past.status == Some(1)
            && past.stderr.starts_with("error[limit]")
            && past.stderr.len() < 1000,
        "{past:?}"
    );
    assert!(
        run(hm().args(["check", "-"]), vec![b' '; (64 << 20) + 1])
            .stderr
            .starts_with("error[limit]")
    );
}

#[test]
fn the_repl_keeps_definitions_and_survives_errors() {
    let (out, errors) = repl(b"double x = x + x\ndouble = not 1\n(1 +\n:bogus\n\xff\n:load missing.hm\n:t double 2\nlet y = 'y'\ny\n:env\n:q\n1");
    assert_eq!(
        out,
        "double :: forall a. Num a => a -> a\nInt\ny :: Char\nChar\ndouble :: forall a. Num a => a -> a\ny :: Char\n"
    );
    assert_eq!(errors, ["error[mismatch]", "error[syntax]", "error", "error[encoding]", "error"]);
}

#[test]
fn the_repl_joins_the_lines_of_one_entry() {
    let entries = [
        (":{\nf 0 = 1\nf n = n\n:}", "f :: Int -> Int"),
        ("f :: Int -> Int\nf x = x", "f :: Int -> Int"),
        ("f x = y\n  where y = not x", "f :: Bool -> Bool"),
        ("\\m -> case m of\n  Just x -> x\n  Nothing -> 1\n", "Maybe Int -> Int"),
        ("let x = 1 in\r\n(x,\r\nx)\r", "(Int, Int)"),
        ("let x = 1\nin x", "Int"),
        ("do\nJust 1", "Maybe Int"),
    ];
    for (entry, answer) in entries {
        assert_eq!(
            repl(format!("{entry}\n'c'")),
            (format!("{answer}\nChar\n"), Vec::new()),
            "{entry}"
        );
    }
    let clauses = repl("len [] = 0\nlen (_ : xs) = 1 + len xs\nlen = 'c'\n{- a\nb -} len");
    assert_eq!(clauses.0, format!("{0}{0}len :: Char\nChar\n", "len :: forall a. [a] -> Int\n"));
    assert_eq!(
        repl("f 0 = 'a'\nf n = undefined\nf").0,
        "f :: Int -> Char\nf :: Int -> Char\nInt -> Char\n"
    );
    assert_eq!(repl("1 +\nnot True"), ("Bool\n".to_owned(), vec!["error[syntax]".to_owned()]));
}

#[test]
fn a_signature_waits_for_its_definition() {
    let sessions: [(&str, &str, &[&str]); 8] = [
        (
            "f :: Int -> Int\nf x = not x\nf\nf x = x",
            "f :: Int -> Int\n",
            &["mismatch", "mismatch", "unbound"],
        ),
        ("f :: Int -> Int\n\n'c'\ng = 1\nlet f x = x", "Char\ng :: Int\nf :: Int -> Int\n", &[]),
        ("f, (%) :: Int\n  -> Int\n(%) = id\nf = id", "(%) :: Int -> Int\nf :: Int -> Int\n", &[]),
        (
            "id :: Int -> Int\nid x = x\nid :: Char\nid = 'c'",
            "Int -> Int\nid :: Int -> Int\nid :: Char\n",
            &[],
        ),
        ("id :: Int -> Int\n1\nid _ = ()", "Int -> Int\nInt\nid :: forall a. a -> ()\n", &[]),
        ("not :: Int\n1", "Int\n", &["mismatch"]),
        ("f :: Itn\nf = 1", "f :: Int\n", &["unbound"]),
        ("f :: Int", "", &["unbound"]),
    ];
    for (input, out, codes) in sessions {
        let errors = codes.iter().map(|code| format!("error[{code}]")).collect();
        assert_eq!(repl(input), (out.to_owned(), errors), "{input}");
    }
}

#[test]
fn a_wrong_clause_leaves_its_function_as_it_was() {
    let (int, char) = ("g :: Int -> Int\n", "g :: Int -> Char\n");
    assert_eq!(
        repl("g 0 = 1\ng n = 'x'\n:t g\ng n = 2\ng"),
        (format!("{int}Int -> Int\n{int}Int -> Int\n"), vec!["error[mismatch]".to_owned()])
    );
    assert_eq!(repl("g 0 = 1\ng m n = 1").1, ["error[arity]"]);
    // These start again.
    assert_eq!(repl("g 0 = 1\ng 0 = 'x'"), (format!("{int}{char}"), Vec::new()));
    assert_eq!(repl("g 0 = 1\ng :: Int -> Char\ng n = 'x'"), (format!("{int}{char}"), Vec::new()));
    assert_eq!(repl("g n = case n of 0 -> 1\ng 1 = 'x'"), (format!("{int}{char}"), Vec::new()));
}

#[test]
fn a_further_clause_is_checked_with_all_of_the_entry_before_it() {
    let twice = |line: &str| (line.repeat(2), Vec::new());
    assert_eq!(repl("a = 'a'; not 0 = a\nnot n = 'b'"), twice("a :: Char\nnot :: Int -> Char\n"));
    assert_eq!(
        repl("class C a where { c :: a }; instance C Int where { c = 1 }; g 0 = c + 1\ng n = n"),
        twice("g :: Int -> Int\n")
    );
}

#[test]
fn a_long_function_takes_clauses_as_a_short_one_does() {
    let clauses = |numbers: std::ops::Range<usize>| {
        String::from_iter(numbers.map(|n| format!("f {n} x = x\n")))
    };
    let (general, narrowed) = ("f :: forall a. Int -> a -> a\n", "f :: Int -> Char -> Char\n");
    let input = [
        &clauses(0..300),
        "f 300 = 1\n:t f 1\nnot 1\nf 300 _ = 'n'\n",
        &clauses(301..400),
        "(f 300 'a', f 399 'b')\n",
        &clauses(0..200),
        "f 150 x = x\nf 0 'c'\n",
    ];
    let Run { stdout, stderr, .. } = run(hm().args(["repl", "--run"]), input.concat());
    let expected = [
        &general.repeat(300),
        "forall a. a -> a\n",
        &narrowed.repeat(100),
        "('n','b') :: (Char, Char)\n",
        &general.repeat(201),
    ];
    assert_eq!(stdout, expected.concat());
    let errors = stderr.lines().filter_map(|line| line.strip_prefix("error[")?.split(']').next());
    assert_eq!(Vec::from_iter(errors), ["arity", "mismatch", "failed"]);
}

#[test]
fn a_long_entry_ends_where_a_short_one_does() {
    for (first, line, last) in [
        ("[0", ", 1", "]"),
        ("[", "1,", "2]"),
        ("{-", "a ( {- b -} c", "-} [1]"),
        ("let x = 1 in", "let y = x in", "[y]"),
    ] {
        let entry = format!("{first}\n{}{last}\n'c'", format!("{line}\n").repeat(300));
        assert_eq!(repl(entry), ("[Int]\nChar\n".to_owned(), Vec::new()), "{first}");
    }
}

#[test]
fn an_entry_of_several_lines_is_kept_only_if_it_is_accepted() {
    let (out, errors) = repl("x =\n'x'\nx =\nnot 1\nx :: Int\n\nx :: Char\n[x]");
    assert_eq!(out, "x :: Char\nChar\nString\n");
    assert_eq!(errors, ["error[mismatch]"; 2]);
}

#[test]
fn the_repl_keeps_records_and_joins_a_pragma_to_the_next_entry() {
    let input = "data P = P {\nx :: Int\n}\n(P 1).x\nsize :: (a.length :: Int) => a -> Int\n\
                 {-# LANGUAGE OverloadedRecordDot #-}\nsize r = const r.length r.length\n\
                 {-# LANGUAGE OverloadedRecordDot #-}\n(.map)";
    let out = "Int\nsize :: forall a. (a.length :: Int) => a -> Int\nforall a b. (a.map :: b) => a -> b\n";
    assert_eq!(repl(input), (out.to_owned(), Vec::new()));
}

#[test]
fn the_repl_loads_explains_and_helps() {
    let (out, errors) =
        repl(format!(":load {ROWS}\n:load {BROKEN}\nage\n:explain \\f x -> f x\n:help\n:env all"));
    assert_eq!(errors, ["error[mismatch]"]);
    assert!(
        out.starts_with("Row -> Int\n")
            && out.contains("u1 := u2 -> u3")
            && out.contains(":quit")
            && out.contains("\n(++) :: "),
        "{out}"
    );
}
