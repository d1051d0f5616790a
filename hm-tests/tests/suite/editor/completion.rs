use hm::editor::Symbol;

use super::{assert_answers, inspect};

fn offered(marked: &str) -> Vec<Symbol> {
    let (inspection, offset) = inspect(marked);
    inspection.completions(offset).1
}

fn typed(symbols: &[Symbol]) -> String {
    let entry =
        |it: &Symbol| it.ty().map_or(it.name().to_owned(), |ty| format!("{} :: {ty}", it.name()));
    symbols.iter().map(entry).collect::<Vec<_>>().join(", ")
}

/// Those that come before the alphabetical list, which starts with a constructor.
fn locals(marked: &str) -> String {
    let symbols = offered(marked);
    typed(&symbols[..symbols.iter().position(|it| it.name() == "Box").expect(marked)])
}

fn which_of(names: &'static str) -> impl Fn(&str) -> String {
    move |marked| {
        let symbols = offered(marked);
        let is_offered = |name: &&str| symbols.iter().any(|it| it.name() == *name);
        names.split(' ').filter(is_offered).collect::<Vec<_>>().join(" ")
    }
}

const ORDER: &str = "total :: Int, buyer :: Person";

#[test]
fn after_a_dot_come_the_fields_of_the_record_s_type() {
    assert_answers(
        |it| typed(&offered(it)),
        &[
            ("f :: Order -> Int\nf o = o.▮", ORDER),
            ("f :: Order -> Int\nf o = o.▮\ng = 1", ORDER),
            ("f :: Order -> Int\nf o = o.to▮tal", ORDER),
            ("f :: Order -> Int\nf o = negate (o.▮) + 1", ORDER),
            ("f :: Order -> Int\nf o = o.max▮", ORDER),
            ("f :: Order -> Int\nf o = if o.▮", ORDER),
            ("f :: Order -> Int\nf o | o.▮", ORDER),
            ("f :: Order -> Int\nf o = case o.▮", ORDER),
            ("f :: Order -> Int\nf o = let t = [(1, o.▮", ORDER),
            ("f :: Order -> IO ()\nf o = do\n  print o.▮\n  print 1", ORDER),
            ("f o = (o.▮, total o)", ORDER),
            ("f orders = [o.▮ | o <- orders, total o > 1]", ORDER),
            ("map (.▮) ([] :: [Order])", ORDER),
            ("f :: [Order] -> [Int]\nf = map (.▮\ng = 1", ORDER),
            ("instance Show Order where\n  show o = show o.▮", ORDER),
            ("f :: Order -> Int\nf o = o.buyer.▮", "name :: String, age :: Int"),
            ("(Box 'a').▮", "content :: Char, reason :: String"),
            ("f :: (a.size :: Int) => a -> Int\nf r = r.▮", "size :: Int"),
            ("f x = (x + 1, x.▮)", ""),
            ("\\r -> r.paid && r.▮", "paid :: Bool"),
            (
                "\\r -> r.▮",
                "content :: a, reason :: String, name :: String, age :: Int, total :: Int, buyer :: Person",
            ),
            ("\\r -> r.total > 1 && r.▮", ORDER),
            ("\\r -> if r.buyer.▮", "name :: String, age :: Int"),
            ("data Day = Day { orders :: [Order] }\n\\day -> map (.▮) day.orders", ORDER),
            (
                "data Cart = Cart { total :: Int, size :: Int }\n\\r -> r.total > r.▮",
                "total :: b, size :: Int, buyer :: Person",
            ),
            ("f :: Order -> In\nf o = o.▮", ORDER),
        ],
    );
}

#[test]
fn between_braces_come_the_fields_that_are_not_given() {
    assert_answers(
        |it| typed(&offered(it)),
        &[
            ("x = Order { ▮ }", ORDER),
            ("x = Order { total = 1, ▮\ny = 2", "buyer :: Person"),
            ("x = Empty { r▮ = \"\" }", "reason :: String"),
            ("f Order { t▮ } = 1", ORDER),
            ("f :: Order -> Order\nf o = o { ▮", ORDER),
        ],
    );
}

#[test]
fn local_names_come_first_and_only_where_they_are_in_scope() {
    assert_answers(
        locals,
        &[
            ("f x y = not x && ▮", "y :: a, x :: Bool"),
            ("f x = (\\y -> y, ▮)", "x :: a"),
            ("f x = \\x -> not x && ▮", "x :: Bool"),
            ("f = let { a = 'a'; b = ▮; c = 1 } in b", "a :: Char"),
            (
                "f = ▮ where { a = 'a'; twice g = g . g }",
                "twice :: forall b. (b -> b) -> b -> b, a :: Char",
            ),
            ("f = [▮ | c <- \"ab\"]", "c :: Char"),
            ("main = do\n  line <- getLine\n  ▮", "line :: String"),
            ("main = do\n  ▮\n  line <- getLine\n  print line", ""),
            ("f m = case m of\n  Just n -> n + 1\n  Nothing -> ▮", "m :: Maybe Int"),
            ("f index = not index && in▮", "index :: Bool"),
            ("f x = x\n▮", ""),
        ],
    );
}

#[test]
fn the_place_decides_what_kind_of_name_is_offered() {
    assert_answers(
        which_of("map mine Just Maybe Show Order T gross secret Low Rate Tax"),
        &[
            ("mine = 1\nx = ma▮", "map mine Just Order"),
            ("x = not.▮", "map Just Order"),
            ("module M where\nf o = (o :: Order).▮", "map Just Order"),
            ("x :: ▮", "Maybe Show Order"),
            ("f :: Int -> Ma▮\nf = f", "Maybe Show Order"),
            ("data D = D [▮", "Maybe Order"),
            ("data D = D deriving (Eq, S▮)", "Show"),
            ("instance ▮", "Show"),
            ("x = -- the class\n  ▮", "map Just Order"),
            ("-- no import\n▮", "map Just Order"),
            ("f :: S▮ a => a\nf = f", "Show"),
            ("f (Ju▮ x) = x", "Just Order"),
            ("import Tax as T\nx = ▮", "map Just Order T gross Low"),
            ("import qualified Tax as T\nx = ▮", "map Just Order T"),
            ("import qualified Tax as T\nx = T.▮", "gross Low"),
            ("import qualified Tax as T\nx :: T.▮\nx = x", "Rate"),
            ("import Tax (▮)", "gross Low Rate"),
            ("import Tax (gross, ▮", "gross Low Rate"),
            ("import T▮", "Tax"),
            ("import ▮", "Tax"),
            ("x = 1 -- ma▮", ""),
            ("x = {- ma▮ -} 1", ""),
            ("x = \"ma▮\"", ""),
            ("x = \"ma▮", ""),
            ("x = 12▮", ""),
        ],
    );
    assert_answers(
        which_of("List Map Map.Strict insert map"),
        &[
            ("import Data.▮", "List Map Map.Strict"),
            ("import qualified Data.Map\nx = Data.▮", "Map"),
            ("import qualified Data.Map\nx = Data.Map.in▮", "insert map"),
        ],
    );
}

#[test]
fn a_completion_replaces_the_word_before_the_cursor() {
    for (marked, word) in [("x = fölé▮d", "fölé"), ("x = ▮", ""), ("import Tax as T\nT.gr▮", "gr")]
    {
        let (inspection, offset) = inspect(marked);
        assert_eq!(&inspection.source()[inspection.completions(offset).0], word);
    }
}

#[test]
fn a_dot_still_reads_a_field_while_a_header_has_no_name() {
    let marked = "module where\ndata P = P { size :: Int }\ng = (P 1).si▮";
    assert_eq!(typed(&offered(marked)), "size :: Int");
}

#[test]
fn edition_2_has_fields_after_a_question_mark_and_quotes_odd_names() {
    const EVENT: &str = "{-# EDITION 2 #-}\n\
        data Event = Event { type :: Int, \"a-b\" :: Maybe Order }\n\
        f :: Event -> a\nf e = ";
    const FIELDS: &str = "type :: Int, \"a-b\" :: Maybe Order";
    assert_answers(
        |it| typed(&offered(&format!("{EVENT}{it}"))),
        &[
            ("e.▮", FIELDS),
            ("e.type▮", FIELDS),
            ("e.\"a▮\"", FIELDS),
            ("Event { ▮ }", FIELDS),
            ("e { type = 1, ▮ }", "\"a-b\" :: Maybe Order"),
            ("e.\"a-b\"?.▮", ORDER),
            ("e.\"a-b\"?.max▮", ORDER),
            ("(.\"a-b\"?.▮) e", ORDER),
            ("e.\"a-b\"?.buyer.▮", "name :: String, age :: Int"),
            ("r\"\\\" ++ \"▮\"", ""),
        ],
    );
    let (inspection, offset) = inspect(&format!("{EVENT}e.\"a▮-\" + 1"));
    assert_eq!(&inspection.source()[inspection.completions(offset).0], "\"a-\"");
}

#[test]
fn edition_2_has_hovers_along_an_optional_chain() {
    const EVENT: &str = "{-# EDITION 2 #-}\n\
        data Event = Event { type :: Int, \"a\\n\" :: Maybe Order }\n\
        f e = (e :: Event)";
    let hover = |marked: &str| {
        let (inspection, offset) = inspect(&format!("{EVENT}{marked}"));
        let code = hm_core::ide::hover::hover(&inspection, offset).map(|hover| hover.code);
        code.unwrap_or_default().lines().next().unwrap_or_default().to_owned()
    };
    assert_answers(
        hover,
        &[
            (".ty▮pe", "type :: Int"),
            (".\"▮a\\n\"?.total", "\"a\\n\" :: Maybe Order"),
            (".\"a\\n\"?.to▮tal", "total :: Int"),
            (".\"a\\n\"▮?", ":: Order"),
        ],
    );
}
