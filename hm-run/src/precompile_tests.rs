//! Tests that the cache of units is bounded, and that it never changes the code of a program.

use hm_core::Env;

use crate::compile::compile;
use crate::language::CompileLimits;
use crate::optimise::optimise;
use crate::precompile::UnitCache;
use crate::{Engine, Session, Tuning};

const SNIPPETS: [&str; 7] = [
    "sum [n * n | n <- [1 .. 10], even n] > length \"text\"",
    "import Data.List; import Data.Char; sort (nub (map toLower \"Banana\"))",
    "import qualified Data.Map as Map; Map.lookup \"a\" (Map.fromList [(\"a\", 1.5)])",
    "import qualified Data.Set as Set; Set.toList (Set.map fst (Set.fromList [(1, 'x')]))",
    "import Data.List; data T = A | B [T] deriving (Eq, Ord, Show); sort [B [A], A]",
    "mapM_ print (read \"[(1, True)]\" :: [(Int, Bool)])",
    "maximum (words (head []))",
];

const LARGE_CAPACITY: usize = 1_000_000;
const SMALL_CAPACITY: usize = 1_000;
/// With this node limit, most of the snippets run out of their budget for units.
const LOW_NODE_LIMIT: usize = 4_000;

/// Compiles a snippet, and prints all of the code that decides its result, fuel and failure sites.
fn code(session: &Session, snippet: &str, cache: &UnitCache, max_nodes: usize) -> Option<String> {
    let runnable = session.evaluate(snippet).unwrap();
    let limits = &CompileLimits::new(max_nodes, None);
    let mut linked = runnable.link(Tuning::default(), cache, limits).ok()?;
    let strictness = optimise(&mut linked, limits).ok()?;
    let code = compile(&linked, &strictness, false, limits).ok()?;
    Some(format!("{:?}", (code.instructions, code.lists, code.text, code.sites)))
}

#[test]
fn a_program_has_the_same_code_whatever_was_compiled_before() {
    for max_nodes in [usize::MAX, LOW_NODE_LIMIT] {
        let cold = SNIPPETS.map(|snippet| {
            code(&Session::new(Env::prelude()), snippet, &UnitCache::new(0), max_nodes)
        });
        assert!(cold.iter().flatten().count() > SNIPPETS.len() / 2);
        for capacity in [LARGE_CAPACITY, SMALL_CAPACITY] {
            let (session, cache) = (Session::new(Env::prelude()), UnitCache::new(capacity));
            let pairs = || SNIPPETS.iter().zip(&cold);
            for (snippet, cold) in pairs().rev().chain(pairs()) {
                assert!(code(&session, snippet, &cache, max_nodes) == *cold, "{snippet}");
                assert!(cache.kept().1 <= capacity);
            }
        }
    }
}

#[test]
fn sessions_share_units_whatever_order_they_load_modules_in() {
    let cache = UnitCache::new(LARGE_CAPACITY);
    let compile_all = |snippets: &mut dyn Iterator<Item = &&str>| {
        let session = Session::new(Env::prelude());
        snippets.for_each(|snippet| _ = code(&session, snippet, &cache, usize::MAX).unwrap());
        cache.kept()
    };
    let kept = compile_all(&mut SNIPPETS.iter());
    assert!(kept.0 > SNIPPETS.len());
    assert_eq!(compile_all(&mut SNIPPETS.iter().rev()), kept);
}

#[test]
fn an_instance_for_a_type_of_the_library_is_not_shared() {
    for answer in [true, false] {
        let shown = if answer { "True" } else { "False" };
        let instance = format!("instance Eq (a -> b) where {{ _ == _ = {shown} }}");
        let mut engine = Engine::new();
        assert_eq!(engine.eval::<bool>(&format!("{instance}; elem not [id]")).unwrap(), answer);
        engine.load(&instance).unwrap();
        assert_eq!(engine.eval::<bool>("elem not [id]").unwrap(), answer);
    }
}

#[test]
fn a_module_with_the_name_of_a_built_in_one_is_not_shared() {
    let snippet = "import Data.List; sort [2, 1]";
    let mut engine = Engine::new();
    assert_eq!(engine.eval::<Vec<i64>>(snippet).unwrap(), [1, 2]);
    engine.add_module("Data.List", "sort :: Ord a => [a] -> [a]\nsort xs = xs").unwrap();
    assert_eq!(engine.eval::<Vec<i64>>(snippet).unwrap(), [2, 1]);
}
