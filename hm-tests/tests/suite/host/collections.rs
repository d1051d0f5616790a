//! Maps and sets: their order, their names, and what they cost.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasherDefault, DefaultHasher};

use fastrand::Rng;
use hm::Env;
use hm::run::{Budget, Interrupt};
use hm_tests::stack::on_stack;

use super::*;

const IMPORTS: &str = "import qualified Data.Map as M; import qualified Data.Set as S; ";

#[derive(Data, Clone, Debug, PartialEq)]
struct Shop {
    open: bool,
    prices: HashMap<String, i64>,
    tags: BTreeSet<char>,
}

/// Rust orders it by its bits, and so tells the two zeros apart.
#[derive(Data, Clone, Copy, Debug)]
struct Real(f64);

impl Ord for Real {
    fn cmp(&self, other: &Real) -> Ordering {
        self.0.to_bits().cmp(&other.0.to_bits())
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Real) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Real) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Real {}

/// It has every kind of part that a key can have.
#[derive(Data, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Number(i64),
    Blank,
    Text(String, bool),
    Fraction(Real),
    Outcome(Result<char, Option<i8>>),
    Many(Vec<Key>, ()),
    Bag(BTreeSet<Key>, u8),
    Table(BTreeMap<Key, (Key, u8)>),
}

fn key(rng: &mut Rng, depth: u32) -> Key {
    let letter = |rng: &mut Rng| ['\0', 'a', 'b', 'é', '\u{FFFF}', '🦀'][rng.usize(..6)];
    let inner = |rng: &mut Rng| Vec::from_iter((0..rng.usize(..4)).map(|_| key(rng, depth - 1)));
    match rng.u8(..if depth == 0 { 5 } else { 8 }) {
        0 => Key::Number([i64::MIN, -256, -1, 0, 1, 255, 256, i64::MAX][rng.usize(..8)]),
        1 => Key::Blank,
        2 => Key::Text((0..rng.usize(..3)).map(|_| letter(rng)).collect(), rng.bool()),
        3 => Key::Fraction(Real([-f64::INFINITY, -2.5, -1e-300, -0.0, 0.5, 1e300][rng.usize(..6)])),
        4 if rng.bool() => Key::Outcome(Ok(letter(rng))),
        4 => Key::Outcome(Err(rng.bool().then(|| rng.i8(-2..2)))),
        5 => Key::Many(inner(rng), ()),
        6 => Key::Bag(inner(rng).into_iter().collect(), rng.u8(..2)),
        _ => {
            Key::Table(inner(rng).into_iter().map(|it| (it, (key(rng, 0), rng.u8(..2)))).collect())
        }
    }
}

fn shop(size: i64) -> Shop {
    let prices = (0..size).map(|it| (format!("item {it}"), it)).collect();
    Shop { open: true, prices, tags: ['b', 'a'].into() }
}

fn imported(snippet: &str) -> String {
    [IMPORTS, snippet].concat()
}

fn with_fuel(fuel: u64) -> Engine {
    Engine::new().with_budget(Budget::default().with_fuel(fuel))
}

#[test]
fn a_map_is_reached_with_any_import_or_none() {
    let it = shop(3);
    gives(r#"import qualified Data.Map as M; \o -> M.lookup "item 2" o.prices"#, &it, Some(2));
    gives(r#"import qualified Data.Map.Strict as M; \o -> o.prices M.! "item 1""#, &it, 1);
    gives(r"import Data.Map (Map); \o -> o.prices :: Map String Int", &it, it.prices.clone());
    gives(r"\m -> m", &it.prices, BTreeMap::from_iter(it.prices.clone()));
    gives(r"\o -> o.tags", &it, HashSet::from(['a', 'b']));
    gives(r"\o -> o", &it, it.clone());
    gives(r"\o -> o { open = False }", &it, Shop { open: false, ..it.clone() });
    let shown = r#"Shop {open = True, prices = fromList [("item 0",0)], tags = fromList "ab"}"#;
    gives("show", &shop(1), shown.to_owned());
    gives(r"\(a, b) -> (a == a, a == b, a < b)", &(shop(2), shop(3)), (true, false, true));

    // The engine's own import gives no values.
    let bare = Engine::new().compile::<fn(Shop) -> usize>(r"\o -> Data.Map.size o.prices");
    assert_eq!(fault(bare).0, Code::Unbound);
    assert_eq!(fault(Engine::new().eval::<BTreeSet<u8>>("Data.Set.Tip")).0, Code::Unbound);
}

#[test]
fn random_maps_are_valid_and_come_back() {
    type Table = BTreeMap<Key, u8>;
    let snippet = imported(
        r"\m -> let all = [m, echo m]; s = M.keysSet m in
          ( all == [m, m] && and (map M.valid all) && S.valid (same s) && same s == s
          , m, echo m, M.fromList (M.toDescList m))",
    );
    let mut engine = Engine::new();
    engine.register("echo", |it: Table| it).unwrap();
    engine.register("same", |it: BTreeSet<Key>| it).unwrap();
    for (engine, most) in tunings(&engine).iter().zip([120, 60, 8, 8]) {
        let rule = engine.compile::<fn(Table) -> (bool, Table, Table, Table)>(&snippet).unwrap();
        for size in 0..most {
            let rng = &mut Rng::with_seed(size);
            let map = Table::from_iter((0..size).map(|_| (key(rng, 2), rng.u8(..))));
            assert_eq!(rule.call(&map), Ok((true, map.clone(), map.clone(), map)), "seed {size}");
        }
    }
}

#[test]
fn keys_are_in_the_order_of_hm() {
    let outcomes = BTreeSet::from([Ok(1), Err(2), Ok(0)]);
    gives(&imported("S.toList"), &outcomes, vec![Err(2), Ok(0), Ok(1)]);
    let reals = BTreeSet::from([1.0, -1.0, -2.0].map(Real));
    gives(&imported("S.toList"), &reals, [-2.0, -1.0, 1.0].map(Real).to_vec());
    let words = ["b", "", "ab", "a"];
    let hashed = HashSet::<_, BuildHasherDefault<DefaultHasher>>::from_iter(words);
    gives(&imported("unwords . S.toList"), &hashed, " a ab b".to_owned());
}

#[test]
fn collections_nest_and_are_generic_and_recursive() {
    #[derive(Data, Clone, Debug, PartialEq)]
    enum Json {
        Null,
        Object(HashMap<String, Json>),
    }
    #[derive(Data, Clone, Debug)]
    struct Index<K, V> {
        rows: Vec<HashMap<K, BTreeSet<(V, u8)>>>,
    }
    #[derive(Data)]
    struct Request<'a> {
        headers: &'a HashMap<&'a str, &'a str>,
    }

    let object = |name: &str, it| Json::Object([(name.to_owned(), it)].into());
    let json = object("a", object("b", Json::Null));
    gives(&imported(r#"\(Object m) -> m M.! "a""#), &json, object("b", Json::Null));
    gives(&imported(r#"Object . M.singleton "c""#), &json, object("c", json.clone()));

    let index = Index { rows: vec![[('k', [(true, 1), (false, 2)].into())].into()] };
    let shown = "Index {rows = [fromList [('k',fromList [(False,2),(True,1)])]]}";
    gives("show", &index, shown.to_owned());
    gives(r"\i -> i.rows", &index, index.rows.clone());

    let host = imported(r#"\r -> r.headers M.! "host""#);
    let host = Engine::new().compile::<fn(Request<'static>) -> String>(&host).unwrap();
    let name = String::from("localhost");
    let headers = HashMap::from([("host", &*name), ("accept", "*")]);
    assert_eq!(host.call(Request { headers: &headers }), Ok(name.clone()));
}

#[test]
fn keys_that_only_one_side_tells_apart_are_refused() {
    #[derive(Data, Debug, PartialEq, Eq, Hash)]
    struct Tagged(i64, #[hm(skip)] u8);
    #[derive(Data)]
    struct Holder {
        inside: HashSet<Tagged>,
    }
    #[derive(Data, Debug, Eq)]
    struct Anything(i64);
    impl PartialEq for Anything {
        fn eq(&self, _: &Anything) -> bool {
            true
        }
    }
    impl std::hash::Hash for Anything {
        fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
    }

    let twins = || HashSet::from([Tagged(1, 0), Tagged(2, 0), Tagged(1, 1)]);
    let mut engine = Engine::new();
    engine.register("twins", twins).unwrap();
    let size = engine.compile::<fn(Holder) -> usize>(&imported(r"\h -> S.size h.inside")).unwrap();
    assert_eq!(
        complaint(size.call(Holder { inside: twins() })),
        "two keys are equal in hm, in the field `inside` of `Holder`"
    );
    assert_eq!(
        complaint(engine.eval::<usize>(&imported("S.size twins"))),
        "two keys are equal in hm, in the result of `twins`"
    );
    assert_eq!(
        complaint(engine.eval::<HashSet<Anything>>(&imported("S.fromList (map Anything [1, 2])"))),
        "two keys are equal in Rust, in the result of the snippet"
    );
    let size = engine.compile::<fn(BTreeSet<Real>) -> usize>(&imported("S.size")).unwrap();
    let refusal = |reals: [f64; 2]| complaint(size.call(BTreeSet::from(reals.map(Real))));
    assert!(refusal([0.0, -0.0]).starts_with("two keys are equal in hm"));
    assert!(refusal([1.0, f64::NAN]).starts_with("a key has a NaN"));
}

#[test]
fn a_number_that_does_not_fit_fails_when_it_is_needed() {
    type Counts = HashMap<u64, u64>;
    let run = |snippet, map: &Counts| {
        Engine::new().compile::<fn(Counts) -> i64>(&imported(snippet)).unwrap().call(map)
    };
    let message = "18446744073709551614 does not fit an `Int`, in argument 1 of the snippet";
    let in_keys = Counts::from([(1, 1), (u64::MAX, 2), (u64::MAX - 1, 3)]);
    assert_eq!(run("const 0", &in_keys), Ok(0));
    assert_eq!(complaint(run("M.size", &in_keys)), message);
    let in_values = Counts::from([(1, 1), (2, u64::MAX - 1)]);
    assert_eq!(run("(M.! 1)", &in_values), Ok(1));
    assert_eq!(complaint(run("(M.! 2)", &in_values)), message);
    let narrow = Engine::new().eval::<HashSet<u8>>(&imported("S.singleton 256"));
    assert!(complaint(narrow).starts_with("256 does not fit Rust's `u8`"));
}

#[test]
fn an_opaque_type_can_be_a_value_and_no_key() {
    #[derive(Data, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
    #[hm(opaque)]
    struct Token(u8);
    #[derive(Data)]
    struct Inner<K, V>(BTreeMap<Option<K>, V>);
    #[derive(Data)]
    struct Outer<V, K: Ord>(Vec<Inner<K, V>>);

    let tokens = BTreeMap::from([(1, Token(7))]);
    gives(&imported("M.mapKeys (subtract 1)"), &tokens, BTreeMap::from([(0, Token(7))]));

    let mut engine = Engine::new();
    let message = "`Token` cannot be in a set or a map's key: hm derives no `Ord` for it";
    assert_eq!(complaint(engine.compile::<fn(BTreeSet<Token>) -> ()>("const ()")), message);
    assert_eq!(complaint(engine.register("none", BTreeMap::<Token, u8>::new)), message);
    assert_eq!(engine.register_type::<Outer<Token, u8>>(), Ok(()));
    assert_eq!(complaint(engine.register_type::<Outer<u8, Token>>()), message);
}

#[test]
fn a_map_costs_nothing_until_it_is_needed_and_is_sorted_once() {
    let (large, engine) = (shop(10_000), with_fuel(1000));
    let rule =
        |engine: &Engine, snippet| engine.compile::<fn(Shop) -> i64>(&imported(snippet)).unwrap();
    assert_eq!(rule(&engine, r"\o -> if o.open then 1 else M.size o.prices").call(&large), Ok(1));
    assert_eq!(rule(&engine, r"\(Shop _ _ tags) -> S.size tags").call(&large), Ok(2));
    let least = rule(&engine, r"\o -> snd (M.findMin o.prices)");
    assert_eq!(fault(least.call(&large)).0, Code::OutOfFuel);

    let often = r#"\o -> sum [o.prices M.! ("item " ++ show n) | n <- [1 .. 1000]]"#;
    assert_eq!(rule(&with_fuel(2_000_000), often).call(&large), Ok(500_500));
    let often = r"\o -> sum [snd (M.elemAt n o.prices) | n <- [0 .. 999]]";
    assert!(rule(&with_fuel(2_000_000), often).call(&large).is_ok());
}

#[test]
fn a_lookup_asks_the_table_itself() {
    let (large, engine) = (shop(100_000), with_fuel(200));
    for (snippet, expected) in [
        (r"\o -> M.size o.prices", 100_000),
        (r"\o -> fromEnum (M.null o.prices)", 0),
        (r#"\o -> o.prices M.! "item 77""#, 77),
        (r#"\o -> M.findWithDefault (-1) "item" o.prices"#, -1),
        (r#"\o -> M.findWithDefault (-1) "" o.prices"#, -1),
        (r#"\o -> fromEnum (M.member ('i' : "tem 5") o.prices)"#, 1),
        (r"\o -> fromEnum (M.member [toEnum 55296] o.prices)", 0),
    ] {
        let rule = engine.compile::<fn(Shop) -> i64>(&imported(snippet)).unwrap();
        assert_eq!(rule.call(&large), Ok(expected), "{snippet}");
    }

    fn has<K: Data + Eq + std::hash::Hash>(keys: impl Iterator<Item = K>, key: &str) -> bool {
        let rule =
            with_fuel(200).compile::<fn(HashSet<K>) -> bool>(&imported(&format!("S.member {key}")));
        rule.unwrap().call(HashSet::<K>::from_iter(keys)).unwrap()
    }
    assert!(has(0..10_000_u64, "9999") && !has(0..10_000_u64, "(-1)"));
    assert!(has(0..=u8::MAX, "255") && !has(0..=u8::MAX, "256"));
    assert!(has('a'..'\u{3000}', "'é'") && !has('a'..'\u{3000}', "'A'"));
    assert!(has(["tea", "cake"].into_iter(), "\"tea\""));
}

#[test]
fn a_lookup_evaluates_as_much_of_its_key_as_a_search_of_the_tree() {
    let member = |key: &str| {
        let snippet = imported(&format!("S.member ({key})"));
        let rule = Engine::new().compile::<fn(HashSet<&'static str>) -> bool>(&snippet).unwrap();
        rule.call(HashSet::from(["ab", "abc", "x"])).map_err(|error| error.code())
    };
    assert_eq!(member(r#""b" ++ undefined"#), Ok(false));
    assert_eq!(member(r#""abc" ++ [undefined]"#), Ok(false));
    assert_eq!(member(r#"cycle "ab""#), Ok(false));
    assert_eq!(member(r#""ab" ++ [undefined]"#), Err(Code::Failed));
    assert_eq!(member(r#""abc" ++ undefined"#), Err(Code::Failed));
}

#[test]
fn what_a_map_costs_does_not_depend_on_its_seed() {
    // Each of 100 keys takes 7 steps to sort, one to spell and one for its node.
    let fits = |fuel: &u64| {
        let rule = with_fuel(*fuel)
            .compile::<fn(Shop) -> bool>(&imported(r"\o -> seq (M.findMin o.prices) True"))
            .unwrap();
        let outcomes = HashSet::<bool>::from_iter((0..20).map(|_| rule.call(shop(100)).is_ok()));
        assert_eq!(outcomes.len(), 1, "with {fuel} steps");
        outcomes.contains(&true)
    };
    let least = 900 + Vec::from_iter(900..1100).partition_point(|it| !fits(it));
    assert!((901..1100).contains(&least), "{least}");
}

#[test]
fn maps_meet_the_limits() {
    type Numbers = BTreeSet<i64>;
    let mut engine = Engine::new().with_budget(Budget::default().with_memory(1 << 18));
    engine.register("upTo", |n: i64| Numbers::from_iter(0..n)).unwrap();
    let count = imported("length . S.toList");
    let size = engine.compile::<fn(Numbers) -> usize>(&count).unwrap();
    assert_eq!(size.call(Numbers::from_iter(0..1000)), Ok(1000));
    assert_eq!(fault(size.call(Numbers::from_iter(0..20_000))).0, Code::OutOfMemory);
    assert_eq!(fault(engine.eval::<usize>(&imported("S.size (upTo 20000)"))).0, Code::OutOfMemory);
    let shared = engine.eval::<Vec<Numbers>>("replicate 1000 (upTo 1000)");
    assert_eq!(fault(shared).0, Code::OutOfMemory);
    let long = engine.compile::<fn(HashSet<String>) -> usize>(&count).unwrap();
    assert_eq!(fault(long.call(HashSet::from(["x".repeat(1 << 19)]))).0, Code::OutOfMemory);

    // The trees of those that it has passed give way.
    let walk = engine
        .compile::<fn(Vec<Numbers>) -> usize>(&imported("sum . map (length . S.toList)"))
        .unwrap();
    assert_eq!(walk.call(vec![Numbers::from_iter(0..100); 1000]), Ok(100_000));

    let interrupt = Interrupt::new();
    let mut engine = Engine::new().with_interrupt(&interrupt);
    let raising = move || {
        interrupt.raise();
        BTreeSet::from_iter((0..5000).chain([u64::MAX]))
    };
    engine.register("raising", raising).unwrap();
    assert_eq!(fault(engine.eval::<usize>(&imported("S.size raising"))).0, Code::Interrupted);
}

#[test]
fn depth_through_collections_takes_no_native_stack() {
    #[derive(Data, PartialEq, Eq, PartialOrd, Ord)]
    struct Nest(BTreeSet<Nest>);
    #[derive(Data)]
    struct Folder(HashMap<u8, Folder>);
    #[derive(Data)]
    struct Sorted(BTreeMap<u8, Sorted>);
    #[derive(Data, PartialEq, Eq, PartialOrd, Ord)]
    enum Chain {
        End(u8),
        Link(Box<Chain>),
    }

    fn nests<T: Data>(leaf: &str, wrap: &str) {
        let value = |depth| imported(&format!("iterate (\\x -> {wrap}) ({leaf}) !! ({depth} - 1)"));
        assert!(Engine::new().eval::<T>(&value(128)).is_ok(), "{wrap}");
        assert!(complaint(Engine::new().eval::<T>(&value(129))).contains("too deeply"));
    }
    on_stack(256 << 10, || {
        nests::<Nest>("Nest S.empty", "Nest (S.singleton x)");
        nests::<Folder>("Folder M.empty", "Folder (M.singleton 0 x)");
        nests::<Sorted>("Sorted M.empty", "Sorted (M.singleton 0 x)");
        let deep = imported("S.fromList [iterate Link (End n) !! 1500 | n <- [0, 1]]");
        assert_eq!(Engine::new().eval::<BTreeSet<Chain>>(&deep).map(|it| it.len()), Ok(2));

        let mut nest = (0..5000).fold(Nest([].into()), |it, _| Nest([it].into()));
        let size = Engine::new().compile::<fn(Nest) -> usize>(&imported(r"\(Nest s) -> S.size s"));
        assert_eq!(size.unwrap().call(&nest), Ok(1));
        while let Some(inner) = nest.0.pop_first() {
            nest = inner;
        }
    });
}

#[test]
fn the_interface_names_them_by_their_modules() -> Result<(), Error> {
    #[derive(Data, Debug, PartialEq)]
    struct Map {
        places: BTreeMap<String, Set>,
    }
    #[derive(Data, Debug, PartialEq)]
    struct Set(BTreeSet<u8>);

    let mut engine = Engine::new();
    engine.register_type::<Order>()?;
    assert!(!engine.interface().contains("import"));
    assert!(engine.env().check("undefined", &"Data.Map.Map Int Int".parse()?).is_err());

    engine.register("count", |it: HashSet<char>| it.len())?;
    engine.register_type::<Map>()?;
    let interface = engine.interface();
    let imports = "import qualified Data.Map (Map)\nimport qualified Data.Set (Set)\n\nextern data";
    assert!(interface.starts_with(imports), "{interface}");
    assert!(interface.contains("places :: Data.Map.Map String Set"), "{interface}");

    engine.load("import qualified Data.Map as M\nnames m = M.keys (m :: Map).places")?;
    let mut env = Env::prelude();
    env.load(&engine.interface())?;
    for snippet in ["count", "names", "Map", r"\m -> show (Map m)", &imported("count . S.fromList")]
    {
        assert_eq!(env.infer(snippet)?, engine.env().infer(snippet)?, "{snippet}");
    }
    let own =
        engine.eval(r#"import Data.Set (singleton); Map (M.singleton "a" (Set (singleton 1)))"#);
    assert_eq!(own, Ok(Map { places: [("a".to_owned(), Set([1].into()))].into() }));
    // Here `Map` is the module's, and the signature still means the host's.
    let size = engine.compile::<fn(Map) -> usize>(r"import Data.Map (Map); length . names")?;
    assert_eq!(size.call(own?), Ok(1));
    Ok(())
}
