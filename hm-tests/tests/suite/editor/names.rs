use hm::editor::Inspection;
use hm::{Code, Env, Limits};

use super::{assert_answers, env, inspect};

fn type_of_name(marked: &str) -> String {
    let (inspection, offset) = inspect(marked);
    let Some((_, symbol)) = inspection.name_at(offset) else { return "nothing".to_owned() };
    format!("{} :: {}", symbol.name(), symbol.ty().unwrap_or("?"))
}

fn type_of_part(marked: &str) -> String {
    let (inspection, offset) = inspect(marked);
    let part = inspection.types_around(offset).and_then(|it| it.at(offset));
    part.map_or("nothing".to_owned(), |(range, ty)| {
        format!("{} :: {ty}", &inspection.source()[range])
    })
}

/// The text's name, and the line of the definition from the name on.
fn definition(marked: &str) -> String {
    let (inspection, offset) = inspect(marked);
    let Some(place) = inspection.name_at(offset).and_then(|(_, it)| it.place().cloned()) else {
        return "nowhere".to_owned();
    };
    let (name, text) = place.source().unwrap_or(("here", inspection.source()));
    format!("{name}: {}", text[place.range().start..].lines().next().unwrap())
}

#[test]
fn a_name_has_its_scheme() {
    assert_answers(
        type_of_name,
        &[
            ("▮map not", "map :: forall a b. (a -> b) -> [a] -> [b]"),
            ("1 ▮+ 2", "+ :: forall a. Num a => a -> a -> a"),
            ("7 `d▮iv` 2", "div :: Int -> Int -> Int"),
            ("f ▮x = not x", "x :: Bool"),
            ("f 0 = 1\n▮f n = n", "f :: Int -> Int"),
            ("a <+> 0 = a\na ▮<+> b = b", "<+> :: Int -> Int -> Int"),
            ("▮f :: x -> x\nf y = y", "f :: forall a. a -> a"),
            ("f :: x -> x\nf y = ▮y", "y :: x"),
            ("f x = let pair y = (x, y + y) in ▮pair 1", "pair :: forall b. Num b => b -> (a, b)"),
            ("f x = g x where\n  ▮g :: Int -> Int\n  g = id", "g :: Int -> Int"),
            ("f ▮all@(x : _) = not x", "all :: [Bool]"),
            ("f (▮Just x) = x", "Just :: forall a. a -> Maybe a"),
            ("[▮c | c <- \"ab\"]", "c :: Char"),
            ("f :: ▮Maybe Int\nf = Nothing", "Maybe :: * -> *"),
            ("f :: ▮a -> a\nf = id\na = 1", "nothing"),
            ("instance Show Order where ▮show _ = \"\"", "show :: forall a. Show a => a -> String"),
            ("import qualified Tax as T\nT.▮gross", "gross :: Double -> Double"),
            ("import Tax (▮gross)", "gross :: Double -> Double"),
            ("module M (▮f) where\nf = 'a'", "f :: Char"),
            ("1 -- ▮map", "nothing"),
            ("\"▮map\"", "nothing"),
        ],
    );
}

#[test]
fn a_field_has_its_declared_type_and_one_at_each_use() {
    assert_answers(
        type_of_name,
        &[
            ("f o = (o :: Order).▮total", "total :: Int"),
            ("f p = Order { ▮total = 1, buyer = p }", "total :: Int"),
            ("f o = o { ▮total = 1 }", "total :: Int"),
            ("f Person { ▮age = a } = a", "age :: Int"),
            ("data P a = P { ▮x :: [a] }", "x :: [a]"),
            ("f o = o.▮total", "total :: Int"),
            ("f o = o.▮other", "other :: ?"),
        ],
    );
    assert_answers(
        type_of_part,
        &[
            ("(Box 'a').▮content", "content :: Char"),
            ("map (.buyer.▮age) ([] :: [Order])", "age :: Int"),
        ],
    );
}

#[test]
fn types_are_known_beside_type_errors() {
    assert_answers(
        type_of_part,
        &[
            ("bad = not 1\ngood = ▮map not", "map :: (Bool -> Bool) -> [Bool] -> [Bool]"),
            ("bad ▮x = (not x, not 1)", "x :: Bool"),
            // The search for the blame erases this.
            ("bad = not (▮length \"ab\" + 1)", "length :: String -> Int"),
            ("f ▮x = unknown (x + 1)", "x :: Int"),
            ("f x = not ▮_", "_ :: Bool"),
            ("data T = T Unknown\nf ▮x = not x", "x :: Bool"),
        ],
    );
    assert_answers(
        type_of_name,
        &[
            ("bad = not 1\nf = ▮bad", "bad :: ?"),
            ("bad :: Int\nbad = True\nf = ▮bad", "bad :: Int"),
        ],
    );
}

#[test]
fn types_are_known_in_an_item_with_a_syntax_error() {
    assert_answers(
        type_of_name,
        &[
            ("f ▮x = not x &&\ng = 1", "x :: Bool"),
            ("f ▮x = (not x\ng = 1", "x :: Bool"),
            ("f x = (not x\n▮g = 1", "g :: Int"),
            ("f ▮x = if x", "x :: Bool"),
            ("f ▮x = case not x of", "x :: Bool"),
            ("f x = let ▮y = x + 1", "y :: Int"),
            ("f ▮x = [not x, ", "x :: Bool"),
            ("f ▮x = not x && \"open", "x :: Bool"),
            ("f ▮p = Order { total = 1, buyer = p,\ng = 1", "p :: Person"),
            ("main = do\n  ▮line <- getLine", "line :: String"),
            ("main = do\n  print (1 +\n  ▮line <- getLine\n  putStrLn line", "line :: String"),
            ("f x = y where\n  g :: Int ->\n  ▮y = not x", "y :: Bool"),
            ("f :: Order -> Int\nf ▮o = o.", "o :: Order"),
            ("f :: Int -> Int\nf x = (\ng = ▮f 1", "f :: Int -> Int"),
            ("instance Show Order where show ▮o = (", "o :: Order"),
            ("module M (f where\n▮f = 'a'", "f :: Char"),
            ("not ▮True\nx = 1", "True :: Bool"),
            (".x\n▮y = 1", "y :: Int"),
        ],
    );
}

#[test]
fn the_rest_of_an_unfinished_declaration_keeps_its_meaning() {
    assert_answers(
        type_of_name,
        &[
            ("data Q = Q { a :: Int, b :: Str }\nf :: Q -> Int\nf q = q.▮a", "a :: Int"),
            ("data Q = Q { a :: Int, b :: Lis Int }\nf :: Q -> Int\nf q = q.▮b", "b :: Lis Int"),
            ("data Q = Q { a :: Int, b :: }\nf = ▮Q", "Q :: Int -> _ -> Q"),
            ("data Q = Q { a :: Int, b }\nf = ▮a", "a :: Q -> Int"),
            ("data Q = A | B |\nf = ▮A", "A :: Q"),
            ("f :: Order -> In\nf ▮o = 1", "o :: Order"),
            ("f :: Order -> ▮In\nf o = 1", "In :: ?"),
            ("f :: Order ->\nf ▮o = 1", "o :: Order"),
            ("f :: Order -> Int\nf o = 1\nf o x = ▮o", "o :: Order"),
            ("module A\na = 'a'\nb = ▮a where c = 1", "a :: Char"),
            ("module\nimport Tax\nb = ▮gross", "gross :: Double -> Double"),
            ("module A (a,\na = 'a'\nb = ▮a", "a :: Char"),
            ("module A (\na,\nb) where\na = 'a'\nb = (▮a", "a :: Char"),
        ],
    );
}

#[test]
fn a_scheme_says_when_it_is_in_doubt_or_huge() {
    let doubt = |marked| {
        let (inspection, offset) = inspect(marked);
        inspection.name_at(offset).unwrap().1.is_doubtful()
    };
    assert_eq!(
        ["▮f x = nope x", "f :: Int\n▮f = nope", "▮f x = x\ng = nope"].map(doubt),
        [true, false, false]
    );

    let doubling = String::from_iter((1..=18).map(|n| format!("f{n} x = f{0} (f{0} x)\n", n - 1)));
    let (inspection, offset) = inspect(&format!("f0 x = (x, x)\n{doubling}▮g = f18"));
    assert!(inspection.types_around(offset).is_none());
    let outline = inspection.outline();
    assert_eq!((outline[18].symbol().ty(), outline[18].inferred()), (Some("…"), None));
    assert_eq!(outline[1].symbol().ty(), Some("forall a. a -> ((a, a), (a, a))"));
}

#[test]
fn types_are_known_beside_bad_imports() {
    assert_answers(
        type_of_name,
        &[
            ("import Missing\nimport Tax\nx = ▮gross", "gross :: Double -> Double"),
            ("import Broken\nx = ▮later", "later :: String"),
            ("import Broken\nx = ▮bad", "bad :: ?"),
        ],
    );
    let inspection = env().inspect("import Tax\nimport Broken");
    let places = inspection.diagnostics().iter().map(|it| inspection.import_behind(it).unwrap());
    let places: Vec<_> = places.map(|(import, place)| (import, place.range())).collect();
    assert_eq!(places, [(18..24, 21..22), (18..24, 32..32)]);
}

#[test]
fn a_name_leads_to_its_definition() {
    assert_answers(
        definition,
        &[
            ("f x = \\x -> ▮x", "here: x -> x"),
            ("f = ▮g\ng :: Int\ng = 1", "here: g = 1"),
            ("▮g :: Int\ng = 1", "here: g = 1"),
            ("f = ▮g\ng = (", "here: g = ("),
            ("data T = ▮A | B", "here: A | B"),
            ("data T = A | B\nf ▮B = 1", "here: B"),
            ("data T = A\ntype U = [▮T]", "here: T = A"),
            ("class C a where m :: a\ninstance ▮C Int where m = 1", "here: C a where m :: a"),
            ("class C a where m :: a\ninstance C Int where ▮m = 1", "here: m :: a"),
            ("infixl 5 ▮<+>\na <+> b = a", "here: <+> b = a"),
            ("extern limit :: Int\n▮limit", "here: limit :: Int"),
            ("f Person {age} = ▮age", "here: age} = age"),
            ("f :: ▮Order\nf = f", "shop.hm: Order = Order { total :: Int, buyer :: Person }"),
            ("f = ▮Order", "shop.hm: Order { total :: Int, buyer :: Person }"),
            ("f o = (o :: Order).buyer.▮age", "shop.hm: age :: Int }"),
            ("f o = o.▮buyer", "shop.hm: buyer :: Person }"),
            ("import Tax; ▮gross", "Tax: gross x = x * 1.2"),
            ("import Tax (Rate(▮High))", "Tax: High"),
            ("import Tax as ▮T", "Tax: module Tax (Rate(..), gross) where"),
            ("import Broken; ▮bad", "Broken: bad = not 1"),
            ("▮map", "nowhere"),
            ("▮unknown", "nowhere"),
        ],
    );
}

fn codes(inspection: Inspection) -> Vec<Code> {
    inspection.diagnostics().iter().map(|it| it.code()).collect()
}

#[test]
fn a_text_is_a_file_or_a_snippet_whichever_it_is() {
    let env = Env::prelude();
    for accepted in
        ["", "-- nothing", "x = 1", "x = 1\nx", "id :: Int -> Int", "f x = x\nf :: Int -> Int"]
    {
        assert_eq!(codes(env.inspect(accepted)), [], "{accepted}");
    }
    // As a snippet, this would be `f` at a narrower type.
    assert_eq!(type_of_name("▮f x = x\nf :: Int -> Int"), "f :: Int -> Int");
    let unfinished = env.inspect("x = 1\ny :: Int");
    assert_eq!(
        unfinished.diagnostics(),
        env.clone().load("x = 1\ny :: Int").unwrap_err().diagnostics()
    );
    assert_eq!(codes(env.inspect("(y) :: Int")), [Code::Unbound]);
    assert_eq!(
        env.inspect("x = 1; [x]").result().map(|(at, it)| (at, it.to_string())),
        Some((7..10, "[Int]".into()))
    );
}

#[test]
fn a_host_s_limits_and_expected_scheme_hold() {
    let strict = Env::prelude().with_limits(Limits::default().without_declarations());
    assert_eq!(codes(strict.inspect("x = 1; x")), [Code::Limit]);

    let inspection = env().inspect_against(r"\o -> o.total", &"Order -> Bool".parse().unwrap());
    assert_eq!(inspection.name_at(1).unwrap().1.ty(), Some("Order"));
    assert_eq!(inspection.name_at(4), None);
    assert_eq!(codes(inspection), [Code::Mismatch]);

    let small = Env::prelude().with_limits(Limits::default().with_type_nodes(200));
    let inspection = small.inspect(&format!("a = not True\nb = ({}a)", "id, ".repeat(500)));
    assert_eq!(inspection.name_at(4).unwrap().1.ty(), Some("Bool -> Bool"));
    assert_eq!(codes(inspection), [Code::Limit]);
}

#[test]
fn a_deep_text_is_answered_on_a_small_stack() {
    for closed in [9000, 0] {
        let source = format!("f x = {}not x{}", "[".repeat(9000), "]".repeat(closed));
        hm_tests::stack::on_stack(2 << 20, || {
            let inspection = Env::prelude().inspect(&source);
            assert_eq!(inspection.name_at(2).unwrap().1.ty(), Some("Bool"));
            assert_eq!(inspection.completions(9010).1[0].name(), "x");
        });
    }
}
