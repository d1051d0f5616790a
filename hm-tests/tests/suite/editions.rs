//! Choosing an edition, and programs that mix the two. `numbers.cases` has the rules of edition 2.

use hm::run::Engine;
use hm::tree::{Builder, Literal};
use hm::{Code, Diagnostic, Edition, Env, scheme};
use hm_run::{Budget, Session, Transcript, Tuning};
use pretty_assertions::assert_eq;

const FIRST: &str = "{-# EDITION 1 #-}
module First where
class Size a where size :: a -> Int
instance Size Int where size n = n
newtype Cents = Cents Int deriving (Eq, Ord, Show)
instance Num Cents where
  Cents a + Cents b = Cents (a + b)
  Cents a * Cents b = Cents (a * b)
  negate (Cents a) = Cents (negate a)
  abs = id
  signum = id
  fromInteger n = Cents (100 * n)
double x = x + x
increment x = x + 1";

const SECOND: &str = "{-# EDITION 2 #-}
module Second where
class Scaled a where
  scaled :: Fractional b => a -> b
  unit :: Num b => a -> b
  unit _ = 1
instance Scaled Bool where scaled flag = if flag then 0.5 else 0
newtype Total = Total Int deriving Show
instance Semigroup Total where Total a <> Total b = Total (a + b)
instance Monoid Total where mempty = Total 0
mean xs = sum xs / fromIntegral (length xs)
half n = n `div` 2
twice x = x <> x
ten = 10";

fn engine(edition: Edition) -> Engine {
    let mut engine = Engine::new().with_edition(edition);
    engine.add_module("First", FIRST).unwrap();
    engine.add_module("Second", SECOND).unwrap();
    engine
}

fn shown(edition: Edition, declarations: &str, expression: &str) -> String {
    let text = format!("import First\nimport Second\n{declarations}\nshow {expression}");
    engine(edition).eval(&text).unwrap()
}

fn answer(env: &Env, snippet: &str) -> Result<String, Code> {
    env.infer(snippet).map(|it| it.to_string()).map_err(|error| error.code())
}

#[test]
fn the_second_edition_uses_classes_instances_and_functions_of_the_first() {
    let instance = "instance Size Double where size = round";
    let uses = "(size 3, size 2.6, 2 + Cents 5, sum [1, 2 :: Cents], double 1.5, increment 1)";
    assert_eq!(shown(Edition::Two, instance, uses), "(3,3,Cents 205,Cents 300,3.0,2)");
}

#[test]
fn the_first_edition_uses_classes_instances_and_functions_of_the_second() {
    let instance = "instance Scaled Int where scaled n = fromInteger n";
    let uses = "(mean [1.0, 2.0], half 7, scaled True + 0.0, scaled 2 + 0.0, unit 5 + Cents 1, \
                (ten + 1, ten + 0.5), (twice (Total 2), twice \"a\"))";
    let expected = "(1.5,3,0.5,2.0,Cents 101,(11,10.5),(Total 4,\"aa\"))";
    assert_eq!(shown(Edition::One, instance, uses), expected);
}

#[test]
fn the_first_edition_does_not_default_or_see_the_new_names() {
    let mut env = Env::prelude();
    env.add_module("Second", SECOND).unwrap();
    assert_eq!(answer(&env, "import Second; show ten"), Err(Code::Ambiguous));
    assert_eq!(answer(&env, "import Second; mempty"), Err(Code::Unbound));
    assert_eq!(answer(&env, "import Second; mean [1, 2]"), Err(Code::NoInstance));
    assert_eq!(answer(&env, "import Second; (/)"), Ok("Double -> Double -> Double".to_owned()));
}

#[test]
fn a_module_without_a_pragma_takes_the_edition_of_the_environment() {
    for (edition, expected) in [(Edition::One, "Int"), (Edition::Two, "forall a. Num a => a")] {
        let mut env = Env::prelude().with_edition(edition);
        env.add_module("Plain", "one = 1").unwrap();
        for pragma in ["{-# EDITION 1 #-}", "{-# EDITION 2 #-}"] {
            let found = answer(&env, &format!("{pragma} import Plain; one"));
            assert_eq!(found.as_deref(), Ok(expected));
        }
    }
}

#[test]
fn a_loaded_files_pragma_does_not_reach_later_snippets() {
    let mut env = Env::prelude();
    env.load("{-# EDITION 2 #-}\ndefault (Double)\nsize = Map.size\none = 1").unwrap();
    assert_eq!(answer(&env, "(1, one + 0.5)"), Ok("(Int, Double)".to_owned()));
    assert_eq!(answer(&env, "Map.size"), Err(Code::Unbound));
}

#[test]
fn an_unknown_edition_lists_the_known_ones() {
    let error = hm::infer("{-# EDITION 3 #-} 1").unwrap_err();
    assert_eq!(error.code(), Code::Syntax);
    assert!(error.to_string().contains("`1` and `2`"), "{error}");
}

#[test]
fn help_names_the_second_edition_only_if_that_accepts_the_text() {
    let mentions = |text| hm::infer(text).unwrap_err().to_string().contains("edition 2");
    assert!(["10 / 4", "sqrt 2", "Just 1 ?? 0", "let f = f in f"].into_iter().all(mentions));
    assert!(!["not 1", "{-# EDITION 1 #-} 10 / 4"].into_iter().any(mentions));
}

#[test]
fn a_users_module_wins_over_an_implicit_qualifier() {
    let mut env = Env::prelude().with_edition(Edition::Two);
    assert_eq!(answer(&env, "Char.ord"), Ok("Char -> Int".to_owned()));
    env.add_module("Char", "ord = True").unwrap();
    assert_eq!(answer(&env, "Char.ord"), Ok("Bool".to_owned()));
}

#[test]
fn a_qualifier_needs_no_import_in_an_engine() {
    let engine = Engine::new().with_edition(Edition::Two);
    let rule = engine.compile::<fn(Vec<i64>) -> i64>(r"\xs -> Set.size (Set.fromList xs) * 10");
    assert_eq!(rule.unwrap().call(vec![4, 4, 5]), Ok(20));
}

#[test]
fn a_hosts_tree_has_overloaded_literals() {
    let (env, mut tree) = (Env::prelude().with_edition(Edition::Two), Builder::new());
    let (one, two) = (tree.literal(Literal::Int(1), 0..1), tree.literal(Literal::Int(2), 4..5));
    let [divide, not] = ["/", "not"].map(|name| tree.variable(name, 2..3));
    let quotient = tree.apply(divide, &[one, two], 0..5);
    let analysis = env.analyze_tree(&tree, quotient).unwrap();
    assert_eq!(analysis.scheme(), &scheme!(edition = 2, Fractional a => a));

    let three = tree.literal(Literal::Int(3), 8..9);
    let wrong = tree.apply(not, &[three], 6..9);
    let error = env.analyze_tree(&tree, wrong).unwrap_err();
    let first = &error.diagnostics()[0];
    assert_eq!(first.message(), "expected `Bool`, found a number");
    assert_eq!(first.primary_label().range(), 8..9);
}

#[test]
fn each_function_of_the_strict_map_evaluates_what_it_stores() {
    let calls = r"singleton 1 no
        fromSet (const no) (Set.singleton 1)
        fromList [(1, no), (1, ())]
        fromListWith (\_ _ -> no) twice
        fromListWithKey (\_ _ _ -> no) twice
        fromAscList [(1, no)]
        fromAscListWith (\_ _ -> no) twice
        fromDistinctAscList [(1, no)]
        insert 2 no one
        insertWith (\_ _ -> no) 1 () one
        insertWithKey (\_ _ _ -> no) 1 () one
        insertLookupWithKey (\_ _ _ -> no) 1 () one & snd
        adjust (const no) 1 one
        adjustWithKey (\_ _ -> no) 1 one
        update (const (Just no)) 1 one
        updateWithKey (\_ _ -> Just no) 1 one
        alter (const (Just no)) 2 one
        alterF (const [Just no]) 2 one !! 0
        unionWith (\_ _ -> no) one one
        unionWithKey (\_ _ _ -> no) one one
        unionsWith (\_ _ -> no) [one, one]
        differenceWith (\_ _ -> Just no) one one
        intersectionWith (\_ _ -> no) one one
        intersectionWithKey (\_ _ _ -> no) one one
        mapMaybe (const (Just no)) one
        mapMaybeWithKey (\_ _ -> Just no) one
        mapEither (const (Left no)) one & fst
        map (const no) one
        mapWithKey (\_ _ -> no) one
        traverseWithKey (\_ _ -> [no]) one !! 0
        mapAccum (\a _ -> (a, no)) () one & snd
        mapAccumWithKey (\a _ _ -> (a, no)) () one & snd
        mapKeysWith (\_ _ -> no) (const 1) (M.insert 2 () one)";
    let declarations = "import qualified Data.Map.Strict as M
import qualified Data.Set as Set
import Data.Function
no = error \"stored\"
one = M.singleton 1 ()
twice = [(1, ()), (1, ())]";
    for call in calls.lines().map(str::trim) {
        let size = |edition| {
            let text = format!("{declarations}\nM.size (M.{call})");
            Engine::new().with_edition(edition).eval::<i64>(&text).map_err(|error| error.code())
        };
        assert!(size(Edition::One).is_ok(), "{call}");
        assert_eq!(size(Edition::Two), Err(Code::Failed), "{call}");
    }
}

fn evaluated(snippet: &str) -> Result<Option<String>, Vec<Diagnostic>> {
    let session = Session::new(Env::prelude().with_edition(Edition::Two));
    let runnable = session.evaluate(snippet)?;
    let (budget, mut world) = (Budget::default().with_fuel(1_000_000), Transcript::default());
    runnable.compile(Tuning::default()).unwrap().run(budget, &mut world).unwrap();
    Ok(world.result)
}

#[test]
fn a_result_that_no_number_fits_is_blamed_where_its_two_kinds_meet() {
    let error = evaluated("1 + (2.5 `div` 2)").unwrap_err().remove(0);
    assert_eq!((error.code(), error.primary_label().range()), (Code::Mismatch, 5..8));
}

#[test]
fn an_overloaded_constant_stays_shared_in_a_large_program() {
    let others = 0..7_000;
    let definitions = String::from_iter(others.clone().map(|n| format!("g{n} y = y + 1\n")));
    let uses = Vec::from_iter(others.map(|n| format!("g{n}"))).join(", ");
    let fibs = "fibs :: Num a => [a]\nfibs = 0 : 1 : zipWith (+) fibs (tail fibs)";
    let program = format!("{definitions}{fibs}\nh y = y + fibs !! 60\nfoldr id 0 [{uses}, h]");
    assert_eq!(evaluated(&program), Ok(Some("1548008762920".to_owned())));

    let chain =
        String::from_iter((0..2_000).map(|n| format!("let x{} = max x{n} x{n} in ", n + 1)));
    assert_eq!(evaluated(&format!("let x0 = 1 in {chain}x2000")), Ok(Some("1".to_owned())));
}
