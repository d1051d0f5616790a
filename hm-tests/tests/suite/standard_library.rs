//! The built-in modules: their reference, their invariants and their costs. `differential --library`
//! compares their results with GHC's.
//!
//! `HM_BLESS=1` writes the reference into `docs/standard-library.md`.

use std::collections::HashSet;
use std::fs;

use hm::{Code, Env};
use hm_run::{Budget, Session, Transcript, Tuning};
use hm_tests::command::workspace;
use hm_tests::evaluate::{Evaluation, evaluate};
use hm_tests::generate::library::{Catalogue, Export, Module};
use pretty_assertions::assert_eq;

const IMPORTS: &str = "import Data.List
import Data.Ord
import Control.Monad
import qualified Data.Map as Map
import qualified Data.Set as Set
randoms n = take n (tail (iterate (\\seed -> seed * 48271 `mod` 2147483647) 1))
";

fn run(snippet: &str, budget: Budget) -> Evaluation {
    evaluate(&format!("{IMPORTS}{snippet}"), budget, Tuning::default())
}

#[track_caller]
fn value_within(snippet: &str, budget: Budget) -> String {
    let Evaluation { value, failure, .. } = run(snippet, budget);
    value.unwrap_or_else(|| panic!("{snippet}\n{failure:?}"))
}

#[track_caller]
fn value(snippet: &str) -> String {
    value_within(snippet, fuel(100_000_000))
}

fn fuel(steps: u64) -> Budget {
    Budget::default().with_fuel(steps)
}

#[test]
fn each_module_checks_without_warnings() {
    let modules = Catalogue::read().modules;
    assert_eq!(modules.len(), 12);
    for Module { name, source, .. } in modules {
        let loaded = Env::prelude().load(&source).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(loaded.warnings(), [], "{name}");
    }
}

#[test]
fn each_function_compiles_and_runs() {
    let catalogue = Catalogue::read();
    let functions = catalogue.functions();
    assert!(functions.len() > 550);
    for function in functions {
        let action = function.call(0).action;
        let snippet = catalogue.preamble(&action) + &action;
        let code = evaluate(&snippet, fuel(20_000), Tuning::default()).code();
        let endings = [Code::Failed, Code::Arithmetic, Code::Loop, Code::OutOfFuel];
        assert!(code.is_none_or(|it| endings.contains(&it)), "{code:?} from {action}");
    }
}

#[test]
fn each_exported_function_has_its_type_pinned() {
    let mut pinned = HashSet::new();
    for paragraph in include_str!("../stored/library.txt").split("\n\n") {
        let (modules, lines) = paragraph.split_once('\n').unwrap();
        for (names, _) in lines.lines().filter_map(|line| line.split_once(" :: ")) {
            for module in modules.split(' ') {
                pinned.extend(names.split(' ').map(|name| (module, name)));
            }
        }
    }
    let (catalogue, mut missing) = (Catalogue::read(), Vec::new());
    for module in &catalogue.modules {
        let exports = catalogue.exports(module).into_iter();
        let functions = exports.filter(|export| export.declaration.head().is_none());
        let names = functions.map(|export| (&*module.name, export.entry.trim_matches(['(', ')'])));
        missing.extend(names.filter(|name| !pinned.contains(name)));
    }
    assert_eq!(missing, [], "add these to tests/stored/library.txt");
}

#[test]
fn sort_is_stable() {
    let snippet = "pairs = zip (map (`mod` 20) (randoms 500)) [0 ..]
falling = zip (map (`div` 3) [90, 89 .. 0]) [0 ..]
byKey xs = [pair | key <- [0 .. 30], pair <- xs, fst pair == key]
[sorter xs == byKey xs | sorter <- [sortBy (comparing fst), sortOn fst], xs <- [pairs, falling]]";
    assert_eq!(value(snippet), "[True,True,True,True]");
}

#[test]
fn sort_takes_n_log_n_steps_and_its_first_elements_take_linear_ones() {
    for (n, log) in [(1 << 10, 10), (1 << 15, 15)] {
        for sort in ["sort", "sortBy compare"] {
            let whole = format!("length ({sort} (randoms {n}))");
            assert_eq!(value_within(&whole, fuel(4 * n * log)), n.to_string());
        }
    }
    let n = 1 << 15;
    let linear = fuel(15 * n);
    let whole = format!("length (sortBy compare (randoms {n}))");
    assert_eq!(run(&whole, linear).code(), Some(Code::OutOfFuel));
    for sort in ["sort", "sortBy compare"] {
        assert_eq!(value_within(&format!("length (take 10 ({sort} (randoms {n})))"), linear), "10");
    }
    for ordered in [format!("[1 .. {n}]"), format!("(reverse [1 .. {n}])")] {
        for sort in ["sort", "sortBy compare"] {
            assert_eq!(value_within(&format!("last ({sort} {ordered})"), linear), n.to_string());
        }
    }
}

#[test]
fn strict_folds_and_monadic_loops_take_constant_space() {
    let small = fuel(100_000_000).with_memory(100_000);
    for (snippet, expected) in [
        ("foldl' (flip const) 0 (scanl' (+) 0 [1 .. 100000])", "5000050000"),
        ("foldM (\\a x -> Just $! a + x) 0 [1 .. 100000]", "Just 5000050000"),
        ("replicateM_ 100000 (putStr \"\") >> return 1", "1"),
        ("forM_ [1 .. 100000] (\\n -> when (n < 0) (print n)) >> return 1", "1"),
    ] {
        assert_eq!(value_within(snippet, small), expected);
    }
    let endless = run("forever (putStr \"\") >> return 1", small.with_fuel(1_000_000));
    assert_eq!(endless.code(), Some(Code::OutOfFuel));
}

#[test]
fn input_is_read_only_as_far_as_it_is_needed() {
    let dialogue = |snippet: &str, input: &str| {
        let runnable = Session::new(Env::prelude()).evaluate(snippet).unwrap();
        let mut world = Transcript { input: input.to_owned(), ..Transcript::default() };
        let small = fuel(1_000_000).with_memory(20_000);
        runnable.compile(Tuning::default()).unwrap().run(small, &mut world).unwrap();
        [world.output, world.input]
    };
    assert_eq!(dialogue("interact (unlines . take 2 . lines)", "a\nb\nc\n"), ["a\nb\n", "c\n"]);
    assert_eq!(dialogue("interact (show . length)", &"line\n".repeat(5000)), ["25000", ""]);
    let mixed =
        "do { a <- getChar; b <- getLine; c <- getChar; d <- getContents; print (a, b, c, d) }";
    assert_eq!(dialogue(mixed, "λb\ncd\ne\n"), ["('\\955',\"b\",'c',\"d\\ne\\n\")\n", ""]);
}

/// `T` is the module, and `add` and `build` hide whether it has values.
const CHANGES: &str = "
orders = [[1 .. 200], [200, 199 .. 1], concat [[n, 201 - n] | n <- [1 .. 100]], map (`mod` 200) (randoms 200)]
grown = [tree | order <- orders, tree <- scanl (flip add) T.empty order]
shrunk = [tree | order <- orders, tree <- scanl (flip T.delete) (build [1 .. 200]) order]
trimmed = [tree | trim <- [T.deleteMin, T.deleteMax], tree <- take 100 (iterate trim (build (randoms 100)))]
samples = [build (map ((+ start) . (`mod` 500)) (randoms n)) | n <- [0, 1, 2, 5, 30, 300], start <- [0, 250, 600]]
combined = [f a b | f <- [T.union, T.intersection, T.difference], a <- samples, b <- samples]
cut = [part | a <- samples, n <- [0, 37 .. 500], (l, r) <- [T.split n a, T.splitAt (div n 2) a], part <- [l, r]]
built = [T.fromDistinctAscList (T.toList (build [1 .. n])) | n <- [0 .. 40]]
map (all T.valid) [grown, shrunk, trimmed, combined, cut, built]";

#[test]
fn trees_stay_balanced() {
    for (module, add) in [("Set", "Set.insert n"), ("Map", "Map.insert n ()")] {
        let changes = CHANGES.replace("T.", &format!("{module}."));
        let helpers = format!("add n = {add}\nbuild ns = foldr add {module}.empty ns");
        assert_eq!(value(&(helpers + &changes)), "[True,True,True,True,True,True]", "{module}");
    }
    let disordered = "(Set.valid (Set.fromDistinctAscList [2, 1]), Map.valid (Map.fromDistinctAscList [(1, 1), (1, 2)]))";
    assert_eq!(value(disordered), "(False,False)");
}

#[test]
fn combining_with_a_small_tree_does_not_walk_the_large_one() {
    // A walk for each of the 200 small trees would take 4 million steps.
    for (module, element) in [("Set", "n"), ("Map", "(n, n)")] {
        let snippet = format!(
            "build ns = {module}.fromDistinctAscList [{element} | n <- ns]
large = build [1 .. 20000]
both f small = {module}.size (f small large) + {module}.size (f large small)
[sum [both f (build [n * 100]) | n <- [1 .. 100]] | f <- [{module}.union, {module}.intersection, {module}.difference]]"
        );
        assert_eq!(value_within(&snippet, fuel(1_500_000)), "[4000000,200,1999900]");
    }
}

#[test]
fn the_reference_is_that_of_the_sources() {
    let (path, catalogue) = (workspace().join("docs/standard-library.md"), Catalogue::read());
    let page = fs::read_to_string(&path).unwrap();
    let introduction = page.split("\n## Control.").next().unwrap().to_owned();
    let fresh =
        catalogue.modules.iter().fold(introduction, |page, it| page + &reference(&catalogue, it));
    if std::env::var_os("HM_BLESS").is_some() {
        fs::write(path, fresh).unwrap();
    } else {
        assert_eq!(page, fresh, "`HM_BLESS=1` renews docs/standard-library.md");
    }
}

fn reference(catalogue: &Catalogue, module: &Module) -> String {
    let summary = module.declarations[0].comment.replace("-- ", "");
    let mut text = format!("\n## {}\n\n{summary}", module.name);
    let (own, borrowed): (Vec<Export<'_>>, Vec<Export<'_>>) =
        catalogue.exports(module).into_iter().partition(|it| it.home.name != "Prelude");
    let starting = |keyword| {
        let all = module.declarations.iter().filter(move |it| it.text.starts_with(keyword));
        all.map(|it| it.text.trim_start_matches("instance ").trim_end_matches(" where")).collect()
    };
    text += &listed("From the prelude", borrowed.iter().map(|it| it.entry).collect());
    text += &listed("Instances", starting("instance "));
    text += &listed("Fixities", starting("infix"));
    for section in own.chunk_by(|a, b| a.section == b.section) {
        if !section[0].section.is_empty() {
            text += &format!("\n### {}\n", section[0].section);
        }
        let mut entries: Vec<String> = Vec::new();
        for entry in section.iter().map(described) {
            // Names that share a signature share an entry.
            if !entries.contains(&entry) {
                entries.push(entry);
            }
        }
        text += &format!("\n```haskell\n{}```\n", entries.concat());
    }
    text
}

fn listed(title: &str, items: Vec<&str>) -> String {
    let code = |it: &&str| if it.contains('`') { format!("`` {it} ``") } else { format!("`{it}`") };
    let lines: Vec<String> =
        items.chunks(12).map(|line| Vec::from_iter(line.iter().map(code)).join(", ")).collect();
    if lines.is_empty() { String::new() } else { format!("\n{title}: {}.\n", lines.join(",\n")) }
}

fn described(Export { entry, declaration, .. }: &Export<'_>) -> String {
    match declaration.head() {
        Some(head) if !entry.ends_with("(..)") => format!("data {head}\n"),
        _ => format!("{}{}\n", declaration.comment, declaration.text),
    }
}
