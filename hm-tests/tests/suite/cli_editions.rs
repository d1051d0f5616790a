//! `--edition` and the pragma, in each command and in the REPL.

use std::fs;

use hm_tests::command::{Run, hm, run};
use pretty_assertions::assert_eq;

const FRACTION: &str = "forall a. Fractional a => a";

fn call(arguments: &[&str]) -> Run {
    run(hm().args(arguments), "")
}

#[track_caller]
fn output(arguments: &[&str], input: &str) -> String {
    let Run { status, stdout, stderr } = run(hm().args(arguments), input);
    assert!(status == Some(0) && !stderr.contains("error"), "{stderr}");
    stdout.trim_end().to_owned()
}

/// Checks what each entry prints, in a REPL of edition 2 that runs them.
#[track_caller]
fn assert_session(entries: &[(&str, &str)]) {
    let input = String::from_iter(entries.iter().flat_map(|entry| [entry.0, "\n"]));
    let printed = output(&["repl", "--run", "--edition", "2"], &input);
    let expected = entries.iter().flat_map(|entry| entry.1.lines());
    assert_eq!(Vec::from_iter(printed.lines()), Vec::from_iter(expected));
}

#[test]
fn every_command_takes_the_edition_and_a_pragma_wins() {
    for (arguments, input, last_line) in [
        (&["infer", "1.5"][..], "", FRACTION),
        (&["infer", "{-# EDITION 1 #-} 1.5"], "", "Double"),
        (&["check", "-"], "x = 1.5", "x :: forall a. Fractional a => a"),
        (&["eval", "10 / 4"], "", "2.5"),
        (&["run", "-"], "main = print (sqrt 4)", "2.0"),
        (&["explain", "--textbook", "1.5"], "", FRACTION),
        (&["repl"], "1.5", FRACTION),
    ] {
        let flag = ["--edition", "2"];
        for arguments in [[arguments, &flag].concat(), [&flag, arguments].concat()] {
            assert_eq!(output(&arguments, input).lines().last(), Some(last_line));
        }
    }
    assert_eq!(output(&["--edition", "2", "infer", "--edition", "1", "1"], ""), "Int");

    let unknown = call(&["infer", "--edition", "2018", "1"]);
    assert_eq!(unknown.status, Some(2));
    assert!(unknown.stderr.contains("the editions are 1 and 2"), "{}", unknown.stderr);
}

#[test]
fn a_file_without_a_pragma_takes_the_edition_of_the_command() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    };
    write("Plain.hm", "plain = 1");
    write("First.hm", "{-# EDITION 1 #-}\nfirst = 1");
    let host = write("host.hm", "import Plain\nimport First\nown = 1");
    let infer = |edition| {
        let snippet = "{-# EDITION 1 #-} (own, plain, first)";
        output(&["infer", "--edition", edition, "--env", &host, snippet], "")
    };
    assert_eq!(infer("1"), "(Int, Int, Int)");
    assert_eq!(infer("2"), "forall a b. (Num a, Num b) => (a, b, Int)");

    let loaded = write("loaded.hm", "default (Double)\nshown = show 1");
    assert_session(&[
        (&format!(":load {loaded}"), "shown :: String"),
        ("(shown, show 1)", r#"("1.0","1") :: (String, String)"#),
    ]);
    let plain = write("plain.hm", "shown = show 1");
    assert_session(&[
        ("default (Double)", ""),
        (&format!(":load {plain}"), "shown :: String"),
        ("(shown, show 1)", r#"("1","1.0") :: (String, String)"#),
    ]);
}

#[test]
fn the_help_names_the_flag_as_the_command_takes_it() {
    let help = |way: &str| {
        format!("help: edition 2 accepts this: {way}, or start the text with `{{-# EDITION 2 #-}}`")
    };
    assert!(call(&["eval", "10 / 4"]).stderr.contains(&help("pass `--edition 2`")));
    let repl = run(hm().arg("repl"), "10 / 4").stderr;
    assert!(repl.contains(&help("start the REPL with `--edition 2`")), "{repl}");
    assert!(!call(&["eval", "not 1"]).stderr.contains("edition"));
}

#[test]
fn modules_that_edition_2_would_make_a_cycle_are_only_rejected() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in
        [("List.hm", "a = Map.b"), ("Map.hm", "b = List.a"), ("Main.hm", "import List")]
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    assert_eq!(run(hm().arg("check").arg(folder.path().join("Main.hm")), "").status, Some(1));
}

#[test]
fn an_answer_and_an_assumption_can_name_what_the_edition_has() {
    output(&["infer", "--expect", "Fractional b => b", "{-# EDITION 2 #-} 1.5"], "");
    output(&["infer", "--edition", "2", "--expect", "Map.Map k v", "Map.empty"], "");
    output(
        &[
            "infer",
            "--edition",
            "2",
            "--expect",
            "Set.Set Char",
            "Map.keysSet (Map.singleton 'a' ())",
        ],
        "",
    );
    let specific = call(&["infer", "--edition", "2", "--expect", "Map.Map k k", "Map.empty"]);
    assert!(specific.stderr.contains("too specific"), "{}", specific.stderr);

    let assumed = ["infer", "--edition", "2", "--assume", "m :: Map.Map u1 Bool", "Map.elems m"];
    assert_eq!(output(&assumed, ""), "[Bool]");
}

#[test]
fn the_repl_s_definitions_stay_polymorphic() {
    assert_session(&[
        ("x = 5", "x :: forall a. Num a => a"),
        ("(x / 2, div x 2 :: Int)", "(2.5,2) :: forall a. Fractional a => (a, Int)"),
        ("x :: Double", "5.0 :: Double"),
        (":env", "x :: forall a. Num a => a"),
        (":type x / x", FRACTION),
        ("f :: Integral a => a -> a", ""),
        ("f 0 = 1", "f :: forall a. Integral a => a -> a"),
        ("f n = n * f (n - 1)", "f :: forall a. Integral a => a -> a"),
        ("f 5", "120 :: forall a. Integral a => a"),
        ("let ones = 1 : ones", "ones :: forall a. Num a => [a]"),
    ]);
}

#[test]
fn a_default_declaration_holds_for_the_later_entries() {
    assert_session(&[
        ("default (Double)", ""),
        ("3", "3.0 :: forall a. Num a => a"),
        ("List.sort [2, 1] == [] || show 3 == \"3.0\"", "True :: Bool"),
        ("default (Int)", ""),
        ("show 3", "\"3\" :: String"),
    ]);
}

#[test]
fn a_qualifier_needs_no_import_in_any_entry() {
    assert_session(&[
        ("m = Map.singleton 'k' True", "m :: Map.Map Char Bool"),
        ("size :: Map.Map k v -> Int", ""),
        ("size = Map.size", "size :: forall a b. Map.Map a b -> Int"),
        ("(size m, Map.keys m)", "(1,\"k\") :: (Int, String)"),
        ("data Tier = Gold deriving Show", ""),
        ("Tier.Gold", "Gold :: Tier"),
    ]);
}

#[test]
fn a_pragma_holds_for_one_entry_and_its_waiting_signature() {
    let input = "half :: Double -> Double\n{-# EDITION 2 #-} half x = x / 2\n1";
    assert_eq!(output(&["repl"], input), "half :: Double -> Double\nInt");
}
