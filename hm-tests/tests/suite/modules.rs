//! Modules in the library and in folders. `programs.rs` has the rules of the language.

use std::fs;
use std::path::Path;

use hm::run::Engine;
use hm::{Code, Env, Limits, Scheme, scheme};
use hm_tests::command::{Run, hm, run};
use hm_tests::stack::on_stack;
use hm_tests::workload::Imports;
use pretty_assertions::assert_eq;

fn env_with(modules: &[(&str, &str)]) -> Env {
    let mut env = Env::prelude();
    modules.iter().for_each(|(name, text)| env.add_module(name, text).unwrap());
    env
}

fn answer(env: &Env, snippet: &str) -> Result<String, Code> {
    env.infer(snippet).map(|it| it.to_string()).map_err(|error| error.code())
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn hm_in(folder: &Path, arguments: &[&str], input: &str) -> Run {
    run(hm().current_dir(folder).args(arguments), input)
}

hm::assert_scheme!(import Data.List (sort); sort, forall a. Ord a => [a] -> [a]);
hm::assert_scheme!(import qualified Data.Map as M; M.singleton 1 (M.empty M.! 1 + 1), M.Map Int Int);
hm::assert_scheme!("import Data.Set (empty); import Data.Set (Set); empty", "Set a");
hm::assert_scheme!(import Data.Maybe as M; (Just . Left, M.Just . not, [LT ..]), (a -> Maybe (Either a b), Bool -> Maybe Bool, [Ordering]));
hm::assert_ill_typed!(import Data.Char (ord); ord 1);

#[test]
fn one_snippets_imports_do_not_reach_the_next() {
    let orphan = "module Orphan where\ninstance Show (a -> b) where show _ = \"f\"";
    let env = env_with(&[("Orphan", orphan), ("Relay", "import Orphan ()"), ("Other", "x = 1")]);
    assert_eq!(answer(&env, "import Data.List; sort \"a\""), Ok("String".to_owned()));
    assert_eq!(answer(&env, "import Relay; show not"), Ok("String".to_owned()));
    assert_eq!(answer(&env, "import Other; show not"), Err(Code::NoInstance));
    assert_eq!(answer(&env, "import Other; sort"), Err(Code::Unbound));
    assert_eq!(answer(&env, "show not"), Err(Code::NoInstance));
}

#[test]
fn a_loaded_files_imports_stay_unless_it_fails() {
    let mut env = Env::prelude();
    env.load("import qualified Data.Map as M\nbad = not 1").unwrap_err();
    assert_eq!(answer(&env, "M.empty"), Err(Code::Unbound));
    env.load("import qualified Data.Map as M\nimport Data.List (sort)\nnone = M.empty").unwrap();
    assert_eq!(answer(&env, "M.size none + head (sort [])"), Ok("Int".to_owned()));
    assert_eq!(env.lookup("M.empty"), env.lookup("none"));
    assert_eq!(env.names().last(), Some("none"));
    env.load("sort = 'a'").unwrap();
    assert_eq!(env.lookup("sort"), Some(scheme!(Char)));
}

#[test]
fn a_module_sees_only_what_was_declared_before_it_was_added() {
    let mut env = Env::prelude();
    env.load("early = 1").unwrap();
    env.add_module("Early", "x = early").unwrap();
    env.add_module("Late", "x = late").unwrap();
    env.load("early = True; late = 2; map = 3").unwrap();
    assert_eq!(answer(&env, "import Early; x"), Ok("Int".to_owned()));
    assert_eq!(answer(&env, "import Late; x"), Err(Code::Unbound));
    assert_eq!(answer(&env, "import Data.List (sortOn); sortOn not []"), Ok("[Bool]".to_owned()));
}

#[test]
fn a_module_that_is_added_again_is_checked_again_with_those_that_import_it() {
    let mut env = env_with(&[("A", "x = 1"), ("B", "import A; y = [x]")]);
    env.load("import B; z = y").unwrap();
    let before = env.clone();
    env.add_module("A", "x = True").unwrap();
    assert_eq!(answer(&env, "import B; (y, z)"), Ok("([Bool], [Int])".to_owned()));
    assert_eq!(answer(&before, "import B; y"), Ok("[Int]".to_owned()));
}

#[test]
fn a_printed_type_of_a_module_can_be_asked_of_a_snippet() {
    let env = env_with(&[("A", "data T = T"), ("B", "data T = T; other = T")]);
    let printed = env.infer("import A (T(..)); import B (other); (T, other)").unwrap();
    assert_eq!(printed.to_string(), "(T, B.T)");
    let expected: Scheme = "B.T".parse().unwrap();
    assert!(env.check("import B (other); other", &expected).is_ok());
    assert_eq!(
        env.check("import A; import B (); T", &expected).unwrap_err().code(),
        Code::Mismatch
    );

    let set = hm::infer("import Data.Set (singleton); singleton 'a'").unwrap();
    assert_eq!(set.to_string(), "Data.Set.Set Char");
    assert_eq!(set.to_string().parse::<Scheme>().unwrap(), set);
    assert_eq!(serde_json::from_value::<Scheme>(serde_json::to_value(&set).unwrap()).unwrap(), set);
}

#[test]
fn an_error_in_a_module_is_given_once_and_in_its_own_text() {
    let env = env_with(&[
        ("Bad", "\nx = not 1"),
        ("A", "import Bad"),
        ("B", "import Bad"),
        ("C", "y = z"),
    ]);
    let error = env.infer("import A; import B; import C; unknown").unwrap_err();
    let places: Vec<_> =
        error.diagnostics().iter().map(|it| (it.module(), it.primary_label().line())).collect();
    assert_eq!(places, [(Some("Bad"), Some(2)), (Some("C"), Some(1))]);
    assert_eq!(error.text(), Some("\nx = not 1"));
    let drawn = error.to_string();
    assert!(drawn.contains("Bad:2:9") && drawn.contains("1 | y = z"), "{drawn}");
}

#[test]
fn only_a_modules_name_can_be_added() {
    for name in ["", "a", "A.", ".A", "A..B", "A.b", "../A", "A/B", "A B", "Prelude"] {
        assert!(Env::prelude().add_module(name, "").is_err(), "{name}");
    }
    assert_eq!(
        answer(&env_with(&[("Été.B2'", "x = 1")]), "import Été.B2'; Été.B2'.x"),
        Ok("Int".to_owned())
    );
}

#[test]
fn a_hosts_module_comes_before_a_built_in_one_but_not_for_the_built_in_ones() {
    let env = env_with(&[("Data.Set", "mine = 1")]);
    let snippet = "import Data.Set; import qualified Data.Map as M; mine + M.size M.empty";
    assert_eq!(answer(&env, snippet), Ok("Int".to_owned()));
}

#[test]
fn limits_hold_for_imports_and_modules() {
    let env = env_with(&[("Long", &format!("x = {}1", "1 + ".repeat(100)))]);
    assert_eq!(answer(&env, "import Long; x"), Ok("Int".to_owned()));
    let strict = env.clone().with_limits(Limits::default().with_source_bytes(100));
    assert_eq!(answer(&strict, "import Long; x"), Err(Code::Limit));
    assert_eq!(answer(&strict, "import Data.List; sort \"a\""), Ok("String".to_owned()));

    let closed = env.with_limits(Limits::default().without_declarations());
    assert_eq!(answer(&closed, "import Long; x"), Err(Code::Limit));
    assert_eq!(closed.infer("sort").unwrap_err().diagnostics()[0].fixes(), []);
}

#[test]
fn imports_and_exports_that_stand_for_too_many_names_are_one_error() {
    let constructors = Vec::from_iter((0..300).map(|it| format!("C{it}"))).join(" | ");
    let env = env_with(&[("A", &format!("data T = {constructors}"))]);
    let env = env.with_limits(Limits::default().with_type_nodes(100_000));
    let repeated = |text: &str| text.repeat(200);
    for source in [
        repeated("import qualified A as B\n"),
        format!("import A ({})\n", repeated("T(C1), ")),
        format!("module M ({}) where\nimport A\n", repeated("T(C1), ")),
        format!("module M ({}) where\nimport qualified A\n", repeated("module A, ")),
    ] {
        let error = env.infer(&format!("{source}()")).unwrap_err();
        assert_eq!((error.code(), error.diagnostics().len()), (Code::Limit, 1), "{error}");
    }
}

#[test]
fn many_modules_take_little_stack_and_each_is_checked_once() {
    for (shape, value) in [(Imports::Chain, 2000), (Imports::Diamonds, 1000), (Imports::Fan, 3)] {
        let mut engine = Engine::new();
        shape.modules(2000).iter().for_each(|(name, text)| engine.add_module(name, text).unwrap());
        assert_eq!(on_stack(2 << 20, || engine.eval::<i64>("import M1999; value")), Ok(value));
    }
}

#[test]
fn a_long_cycle_is_one_short_error() {
    let mut env = Env::prelude();
    (0..3000).for_each(|it| {
        env.add_module(&format!("M{it}"), &format!("import M{}", (it + 1) % 3000)).unwrap()
    });
    let error = on_stack(2 << 20, || env.infer("import M0; 1").unwrap_err());
    assert_eq!((error.code(), error.diagnostics().len()), (Code::Cycle, 1));
    let message = error.diagnostics()[0].message();
    assert!(message.contains("`M0` → `M1` → `M2`") && message.len() < 400, "{message}");
}

#[test]
fn the_import_that_a_name_lacks_is_a_fix_that_keeps_the_layout() {
    let pairs = [
        ("sort [1]", "import Data.List (sort)\nsort [1]"),
        (
            "\n  -- Sorts.\n  f = sort [1]\n  f",
            "\n  import Data.List (sort)\n  -- Sorts.\n  f = sort [1]\n  f",
        ),
        (
            "module M where\r\nx = Down 1\r\nx",
            "module M where\r\nimport Data.Ord (Down(..))\r\nx = Down 1\r\nx",
        ),
        (
            "module M where { x = ord 'a'; x }",
            "module M where { import Data.Char (ord); x = ord 'a'; x }",
        ),
        (
            "\u{feff}Just 1 <|> Nothing",
            "\u{feff}import Control.Applicative (Alternative(..))\nJust 1 <|> Nothing",
        ),
        (
            "#!/bin/hm\nSet.size Set.empty",
            "#!/bin/hm\nimport qualified Data.Set as Set\nSet.size Set.empty",
        ),
        ("undefined :: Map Int Int", "import Data.Map (Map)\nundefined :: Map Int Int"),
    ];
    for (source, fixed) in pairs {
        let error = hm::infer(source).unwrap_err();
        let [edit] = error.diagnostics()[0].fixes()[0].edits() else { panic!("{error}") };
        let mut found = source.to_owned();
        found.replace_range(edit.range(), edit.replacement());
        assert_eq!(found, fixed);
        hm::infer(fixed).unwrap();
    }
}

#[test]
fn files_are_found_from_the_first_files_folder() {
    let folder = folder_with(&[
        ("app/Main.hs", "module Main where\nimport A.B\nmain = print b"),
        ("app/A/B.hm", "module A.B where\nimport C\nb = c + 1"),
        ("app/A/B.hs", "this is not read"),
        ("app/C.hs", "c = 1"),
        ("app/A/C.hm", "c = 100"),
        ("C.hm", "c = 'c'"),
    ]);
    let stdout = |arguments: &[&str]| hm_in(folder.path(), arguments, "").stdout;
    assert_eq!(stdout(&["run", "app/Main.hs"]), "2\n");
    assert_eq!(stdout(&["check", "app/Main.hs", "app/A/B.hm"]), "main :: IO ()\nb :: Int\n");
    assert_eq!(stdout(&["eval", "--env", "app/Main.hs", "import C; b + c"]), "3\n");
    assert_eq!(stdout(&["eval", "import C; c"]), "'c'\n");
    assert!(stdout(&["explain", "import C; c"]).ends_with("\nChar\n"));
}

#[test]
fn a_missing_module_says_where_it_was_looked_for_and_case_counts() {
    let folder = folder_with(&[
        ("Shop/Tax.hm", ""),
        ("Named.hm", "module Other where"),
        ("Folder.hm/x", ""),
    ]);
    fs::write(folder.path().join("Bytes.hm"), b"x = 1\ny = \"\xff\"").unwrap();
    for (module, words) in [
        ("Shop.Tx", "`Shop/Tx.hm` or `Shop/Tx.hs`"),
        ("Shop.TAX", "did you mean `Shop.Tax`"),
        ("SHOP.Tax", "did you mean `Shop.Tax`"),
        ("Char", "did you mean `Data.Char`"),
        ("Named", "`module Other`"),
        ("Folder", "no file `Folder.hm`"),
        ("Bytes", "line 2"),
    ] {
        let Run { status, stderr, .. } =
            hm_in(folder.path(), &["infer", &format!("import {module}; 1")], "");
        assert!(status == Some(1) && stderr.replace('\\', "/").contains(words), "{stderr}");
    }
    for path in ["..Shop.Tax", "Shop/Tax", "\"Shop/Tax\"", "Shop...Named", "/Named"] {
        let stderr = hm_in(folder.path(), &["infer", &format!("import {path}; 1")], "").stderr;
        assert!(
            stderr.starts_with("error[syntax]") || stderr.contains("the module `Shop`"),
            "{stderr}"
        );
    }
}

#[test]
fn an_error_in_a_file_is_drawn_there_once() {
    let folder = folder_with(&[
        ("A.hm", "import Bad"),
        ("B.hm", "import A; import Bad"),
        ("Bad.hm", "\nx = not 1"),
    ]);
    let Run { status, stderr, .. } =
        hm_in(folder.path(), &["check", "A.hm", "B.hm", "./Bad.hm"], "");
    assert_eq!((status, stderr.matches("error[").count()), (Some(1), 1), "{stderr}");
    assert!(stderr.contains("--> Bad.hm:2:9"), "{stderr}");
    let json: serde_json::Value =
        serde_json::from_str(&hm_in(folder.path(), &["check", "--json", "B.hm"], "").stdout)
            .unwrap();
    assert_eq!(
        (&json["file"], &json["diagnostics"][0]["file"]),
        (&"B.hm".into(), &"Bad.hm".into())
    );
}

#[test]
fn a_failure_is_drawn_in_a_users_module_but_not_in_a_built_in_one() {
    let folder = folder_with(&[(
        "A.hm",
        "import Data.Maybe\nfirst :: Int -> Int\nfirst n = fromJust (lookup n [])",
    )]);
    let Run { status, stderr, .. } = hm_in(folder.path(), &["eval", "import A; first 1"], "");
    assert!(status == Some(3) && stderr.contains("--> A.hm:3:11"), "{stderr}");
}

#[test]
fn the_repl_keeps_imports_and_a_failed_one_changes_nothing() {
    let folder = folder_with(&[
        ("lib/Main.hm", "import A\nbad = not a"),
        ("lib/A.hm", "a = 1"),
        ("A.hm", "a = 'a'"),
    ]);
    let entries = "import qualified Data.Map as M\nimport Data.List (sort, nope)\nsort\n:load lib/Main.hm\n\
                   import A\nf :: Maybe a -> M.Map Char a\nf = maybe M.empty (M.singleton a)\nf (Just 1) M.! 'a'\n";
    let Run { stdout, stderr, .. } = hm_in(folder.path(), &["repl", "--run"], entries);
    assert_eq!(stdout, "f :: forall a. Maybe a -> M.Map Char a\n1 :: Int\n");
    assert_eq!(stderr.matches("error[").count(), 3, "{stderr}");
}

#[test]
fn different_types_and_classes_have_different_names_in_a_scheme() {
    let declarations = "data T = T\ndata Maybe a = M\nclass C a where c :: a";
    let mut env = Env::prelude();
    env.load("data T = First\nfirst = First").unwrap();
    env.load("data T = Second").unwrap();
    for name in ["A", "B", "B'1", "Old1", "Data.Set"] {
        env.add_module(name, declarations).unwrap();
    }
    let relay = "import qualified B; import qualified B'1; import qualified Old1; import qualified Data.Set\n\
                 b = B.T; bc = B.c; primed = B'1.T; old = Old1.T";
    env.add_module("H", relay).unwrap();
    for (snippet, printed) in [
        ("import H; b", "B.T"),
        ("import qualified A as B; import H; (B.T, b, primed)", "(B.T, B'2.T, B'1.T)"),
        ("import qualified A as B; import H; [B.c, bc]", "forall a. (B'2.C a, B.C a) => [a]"),
        ("import H; (first, old)", "(Old1.T, Old1'1.T)"),
        ("import qualified Old1; (first, Old1.T)", "(Old1'1.T, Old1.T)"),
        (
            "import qualified A as Prelude; data Maybe = N; (Prelude.M, Just)",
            "forall a b. (Prelude.Maybe a, b -> Prelude'1.Maybe b)",
        ),
    ] {
        assert_eq!(answer(&env, snippet).as_deref(), Ok(printed), "{snippet}");
        // Once the imports are in scope, each name leads back to its own type.
        let (declarations, expression) = snippet.rsplit_once("; ").unwrap();
        let mut loaded = env.clone();
        loaded.load(declarations).unwrap();
        assert!(loaded.check(expression, &printed.parse().unwrap()).is_ok(), "{snippet}");
    }
}

#[test]
fn two_modules_of_one_name_keep_their_types_apart() {
    let mut env = env_with(&[("Data.Set", "data Set a = Own"), ("M", "data T = T")]);
    let both = answer(
        &env,
        "import Data.Set (); import qualified Data.Set as S; import Data.Map (keysSet, empty); (S.Own, keysSet empty)",
    );
    let scheme: Scheme = both.unwrap().parse().unwrap();
    assert!(!scheme.is_instance_of(&scheme!((f a, f b))), "{scheme}");

    env.load("import qualified M as Before\nbefore = Before.T").unwrap();
    env.add_module("M", "data T = T | Added").unwrap();
    env.add_module("H", "import M\nafter = T").unwrap();
    env.load("import qualified Data.Set as Before").unwrap();
    assert_eq!(answer(&env, "import H; (before, after)").as_deref(), Ok("(Before.T, M.T)"));
}

#[test]
fn a_programs_own_string_and_the_preludes_print_differently() {
    let both = answer(&Env::prelude(), r#"data String = S; (S, "a")"#);
    assert_eq!(both.as_deref(), Ok("(String, [Char])"));
}
