//! What the second edition adds beside its numbers, and snippets that mix the editions.

use hm::function;

use super::{panic_message, translate};

#[test]
fn monoids_work_inside_a_snippet() {
    function!(edition = 2, fn combined = r#"
newtype Total = Total Double
instance Semigroup Total where Total a <> Total b = Total (a + b)
instance Monoid Total where mempty = Total 0
\names -> ( mconcat names <> "!", foldMap (\name -> (Just [length name], compare name "b")) names
          , case foldMap (Total . fromIntegral . length) names of Total sum -> sum
          , (reverse <> take 1 <> mempty) "ab", Map.toList (foldMap (\name -> Map.singleton (length name) name) names) )"#);

    let (text, pair, total, applied, first) = combined(&["b".into(), "ac".into(), "d".into()]);
    assert_eq!((&*text, total, &*applied), ("bacd!", 4.0, "baa"));
    assert_eq!(pair, (Some(vec![1, 2, 1]), std::cmp::Ordering::Less));
    assert_eq!(first, [(1, "b".into()), (2, "ac".into())]);
}

#[test]
fn a_default_is_evaluated_only_if_it_is_needed() {
    function!(edition = 2, fn or_fail = |a, b| a ?? b ?? error "neither");
    function!(edition = 2, fn all_or_fail = r#"\all -> map (?? error "absent") all"#);

    assert_eq!((or_fail(Some(1), None), or_fail(None, Some(2))), (1, 2));
    assert_eq!(panic_message(|| or_fail(None::<u8>, None)), "neither");
    assert_eq!(all_or_fail(&[Some(1), Some(2)]), [1, 2]);
    assert_eq!(panic_message(|| all_or_fail(&[None::<u8>])), "absent");
}

#[test]
fn applicative_functions_keep_the_order_of_effects() {
    function!(edition = 2, fn checked = r"\n -> traverse (\i -> if i `mod` 200 == 0 then Left i else Right i) [1 .. n]");
    function!(edition = 2, fn choices = r#"(sequenceA ["ab", "cd"], "ab" <* "cd", "ab" *> "cd", 'x' <$ "ab")"#);

    assert_eq!(checked(199), Ok(Vec::from_iter(1..200)));
    assert_eq!(checked(1000), Err(200));
    let pairs = ["ac", "ad", "bc", "bd"].map(String::from).to_vec();
    assert_eq!(choices(), (pairs, "aabb".into(), "cdcd".into(), "xx".into()));
}

#[test]
fn a_million_items_need_no_deep_recursion() {
    function!(edition = 2, fn sizes = r"
\n -> let xs = [1 .. n] :: [Int] in
  [ maybe 0 length (traverse Just xs), maybe 0 length (sequenceA (map Just xs)), length (foldMap (: []) xs)
  , maybe 0 length (mconcat (map (Just . (: [])) xs)), length (xs <* [()]), length ([()] *> xs), length (xs <> xs) - n ]");

    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(|| sizes(1_000_000));
    assert_eq!(thread.unwrap().join().unwrap(), [1_000_000; 7]);
}

#[test]
fn qualifiers_need_no_import() {
    #[derive(Debug, PartialEq)]
    enum Tier {
        Gold,
        Unknown,
    }
    #[derive(Debug, PartialEq)]
    enum Region {
        Unknown,
        Named(String),
    }
    function!(edition = 2, fn shouted = |s| map Char.toUpper (List.sort (Set.toList (Set.fromList s))));
    function!(edition = 2, fn classified = r"
extern data Tier = Gold | Unknown
extern data Region = Unknown | Named String
\tier -> case tier of { Tier.Gold -> (Tier.Unknown, Named ['a']); Tier.Unknown -> (Gold, Region.Unknown) }");

    assert_eq!(shouted("banana"), "ABN");
    assert_eq!(classified(&Tier::Gold), (Tier::Unknown, Region::Named("a".into())));
    assert_eq!(classified(&Tier::Unknown), (Tier::Gold, Region::Unknown));
}

#[test]
fn a_strict_map_is_the_same_code_as_a_lazy_one() {
    function!(edition = 2, fn counts = r"
import qualified Data.Map.Strict as Strict
\s -> Strict.toList (Strict.map (* 2) (foldr (\c -> Strict.insertWith (+) c (1 :: Int)) Map.empty s))");
    assert_eq!(counts(&['a', 'b', 'a']), [('a', 4), ('b', 2)]);

    let with = |module: &str| {
        let uses = r"\s -> M.toList (M.unionWith max (M.fromListWith (+) s) (M.singleton 'a' 1))";
        translate(&format!("{{-# EDITION 2 #-}}\nimport qualified {module} as M\n{uses}")).unwrap()
    };
    assert_eq!(with("Data.Map.Strict"), with("Data.Map"));
}

#[test]
fn each_edition_uses_the_others_files() {
    function!(edition = 2, env = "../../files/first_edition.hm", fn newer = r"\x -> (cube x / 2, scaled (halve 9), show (scaled 1))");
    function!(env = "../../files/second_edition.hm", fn older = r#"\x y -> (average x x, next y, next 1, next 0.5, joined ["b", "a"])"#);

    assert_eq!(newer(3.0), (13.5, 40, "10".into()));
    assert_eq!(older(3.0, 4), (3.0, 5, 2, 1.5, "a.b.".into()));
}
