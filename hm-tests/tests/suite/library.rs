//! `Env`, and what it gives back, as a host uses them.

use hm::{Code, Env, Renderer, Scheme, scheme};
use pretty_assertions::assert_eq;

fn printed(env: &Env, snippet: &str) -> String {
    env.infer(snippet).unwrap().to_string()
}

#[test]
fn a_failed_load_or_declaration_changes_nothing() {
    let mut env = Env::prelude();
    env.load("data Row\nextern age :: Row -> Int").unwrap();
    let before: Vec<String> = env.names().map(str::to_owned).collect();
    assert_eq!(
        env.load("data Row = Row\ninstance Eq (a -> b)\nage = 1\nbad = not 1").unwrap_err().code(),
        Code::Mismatch
    );
    assert_eq!(env.declare("age", "Column".parse().unwrap()).unwrap_err().code(), Code::Unbound);
    assert_eq!(env.declare("age", "Maybe".parse().unwrap()).unwrap_err().code(), Code::Kind);
    assert_eq!(env.declare("", scheme!(Int)).unwrap_err().code(), Code::Syntax);
    assert_eq!(env.names().collect::<Vec<_>>(), before);
    assert_eq!(printed(&env, "age"), "Row -> Int");
    assert_eq!(env.infer("id == id").unwrap_err().code(), Code::NoInstance);
}

#[test]
fn snippets_and_clones_leave_an_environment_alone() {
    let env = Env::prelude();
    env.infer("data T = T; instance Num Bool; x = T; x").unwrap();
    env.clone().declare("y", scheme!(Int)).unwrap();
    for snippet in ["T", "x", "y", "True + True"] {
        assert!(env.infer(snippet).is_err() && hm::infer(snippet).is_err(), "{snippet}");
    }
}

#[test]
fn threads_share_an_environment() {
    let mut env = Env::prelude();
    env.declare("<+>", scheme!(Num a => a -> a -> [a])).unwrap();
    std::thread::scope(|scope| {
        let workers =
            ["1 <+> 2", "1.0 <+> 2.0"].map(|snippet| scope.spawn(|| printed(&env, snippet)));
        assert_eq!(workers.map(|worker| worker.join().unwrap()), ["[Int]", "[Double]"]);
    });
}

#[test]
fn later_loads_see_everything_that_earlier_ones_declared() {
    let mut env = Env::prelude();
    env.load("infixr 5 +++\n(+++) = (:)\ntype Pair a = (a, a)\nnewtype Fix f = In (f (Fix f))\nclass Size a where size :: a -> Int").unwrap();
    env.load("size = 'x'").unwrap();
    env.load("instance Size Bool where size _ = 1\ndata Wrap g = Wrap (g Maybe)").unwrap();
    assert_eq!(
        printed(&env, "(1 +++ 2 +++ [], (1, 1) :: Pair Int, Wrap (In Nothing), size)"),
        "([Int], (Int, Int), Wrap Fix, Char)"
    );
    assert_eq!(env.load("instance Size Bool").unwrap_err().code(), Code::Duplicate);
}

#[test]
fn a_redefined_type_is_a_different_type_with_a_name_of_its_own() {
    let mut env = Env::prelude();
    env.load("data T = A\nold = A").unwrap();
    env.load("data T = B").unwrap();
    assert_eq!(printed(&env, "(old, B)"), "(Old1.T, T)");
    assert!(
        env.infer("[old, B]").unwrap_err().to_string().contains("expected `Old1.T`, found `T`")
    );
    env.declare("again", env.lookup("old").unwrap()).unwrap();
    assert_eq!(printed(&env, "[old, again]"), "[Old1.T]");
}

#[test]
fn an_empty_environment_has_only_what_the_syntax_needs() {
    let mut env = Env::empty();
    assert_eq!(env.names().collect::<Vec<_>>(), [":", "False", "True"]);
    assert_eq!(
        printed(&env, r#"\(x : _) -> if true then [(x, -1, "s", 1.0)] else []"#),
        "forall a. [a] -> [(a, Int, String, Double)]"
    );
    for snippet in ["1 + 1", r"\x -> -x", "[1 .. 2]", "do { x <- [1]; [x] }"] {
        assert_eq!(env.infer(snippet).unwrap_err().code(), Code::Unbound, "{snippet}");
    }
    env.load("class Monad m where unit :: m ()\ninstance Monad [] where unit = [()]").unwrap();
    assert_eq!(printed(&env, "do { x <- [1]; [x] }"), "[Int]");
}

#[test]
fn a_snippet_is_checked_against_what_the_host_means() {
    let env = Env::prelude();
    let code = |snippet: &str, expected: Scheme| {
        env.check(snippet, &expected).err().map(|error| error.code())
    };
    assert_eq!(code("id", scheme!(Int -> Int)), None);
    assert_eq!(code("read \"1\"", scheme!(Int)), None);
    assert_eq!(code("not", scheme!(a -> a)), Some(Code::TooGeneral));
    assert_eq!(code("(<)", scheme!(Eq a => a -> a -> Bool)), Some(Code::NoInstance));
    assert_eq!(code("data Bool = Yes; Yes", scheme!(Bool)), Some(Code::Mismatch));
    assert_eq!(code("type Bool = Int; 1", scheme!(Bool)), Some(Code::Mismatch));
    assert_eq!(code("1", "Row".parse().unwrap()), Some(Code::Unbound));
}

#[test]
fn warnings_and_definitions_come_with_success() {
    let analysis =
        Env::prelude().analyze("x <+> _ = x\n(a, Just b) = (1, Just 'b')\na <+> b").unwrap();
    let definitions: Vec<String> = analysis.definitions().iter().map(ToString::to_string).collect();
    assert_eq!(definitions, ["(<+>) :: forall a b. a -> b -> a", "a :: Int", "b :: Char"]);
    assert_eq!(
        analysis.warnings().iter().map(hm::Diagnostic::code).collect::<Vec<_>>(),
        [Code::NonExhaustive]
    );
}

#[test]
fn every_part_has_its_final_type() {
    let source = r"\f (x : _) -> let k y = [y] in (k (f x), k 'c' == [])";
    let analysis = Env::prelude().analyze(source).unwrap();
    let at = |text: &str| {
        let (range, ty) = analysis.types().at(source.find(text).unwrap()).unwrap();
        format!("{} :: {ty}", &source[range])
    };
    assert_eq!(analysis.scheme().to_string(), "forall a b. (a -> b) -> [a] -> ([b], Bool)");
    assert_eq!(
        ["f (", "(x :", "k y", "(f x)", "x),", "[])", "=="].map(at),
        [
            "f :: a -> b",
            "(x : _) :: [a]",
            "k :: c -> [c]",
            "(f x) :: b",
            "x :: a",
            "[] :: String",
            "== :: String -> String -> Bool"
        ]
    );
    assert!(analysis.types().at(source.len()).is_none());

    let describe = |it: hm::NameUse<'_>| {
        format!(
            "{} :: {} {:?}",
            it.name(),
            it.ty(),
            it.constraints().map(|it| it.to_string()).collect::<Vec<_>>()
        )
    };
    let uses: Vec<String> = analysis.types().uses().map(describe).collect();
    assert_eq!(
        uses,
        [
            "k :: b -> [b] []",
            "k :: Char -> String []",
            "== :: String -> String -> Bool [\"Eq String\"]"
        ]
    );
}

#[test]
fn a_files_types_use_the_names_in_its_signatures() {
    let source = "first :: [item] -> item\nfirst xs = head xs";
    let types = Env::prelude().types_in_file(source).unwrap();
    assert_eq!(types.at(source.find("head").unwrap()).unwrap().1.to_string(), "[item] -> item");
}

#[test]
fn positions_count_lines_and_characters_however_the_text_was_saved() {
    for (source, line, column) in
        [("\u{feff}not 1", 1, 5), ("x = 'é'\r\nnot\t1", 2, 5), ("x = 1\r(\"λ\", not 1)", 2, 11)]
    {
        let error = hm::infer(source).unwrap_err();
        let label = error.diagnostics()[0].primary_label();
        assert_eq!(
            (&source[label.range()], label.line(), label.column()),
            ("1", Some(line), Some(column))
        );
    }
}

#[test]
fn carets_stay_under_tabs_and_wide_characters() {
    let drawn = hm::infer("\t(\"漢字\",\tfoo)").unwrap_err().to_string();
    assert!(
        drawn.contains("1 |     (\"漢字\",    foo)\n  |                 ^^^ not in scope"),
        "{drawn}"
    );
}

#[test]
fn a_huge_line_is_trimmed_and_its_column_stays_true() {
    let source = format!("[{0}not 1{0}]", " ".repeat(100_000));
    let error = hm::infer(&source).unwrap_err();
    let drawn = Renderer::new().with_file_name("wide.hm").render(&error.diagnostics()[0], &source);
    assert!(
        drawn.len() < 1000 && drawn.contains("wide.hm:1:100006") && drawn.contains("not 1"),
        "{drawn}"
    );
}

#[test]
fn control_characters_never_reach_the_terminal() {
    for source in
        ["not \"\x1b[2J\u{9b}\u{202e}\x07\"", "1 \x1b", "map \"\x1b]0;\" succ -- \x00\u{200e}"]
    {
        let error = hm::infer(source).unwrap_err();
        let drawn =
            Renderer::new().with_file_name("\x1b.hm").render(&error.diagnostics()[0], source);
        assert!(
            !drawn.contains(
                |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{202e}' | '\u{200e}')
            ),
            "{drawn:?}"
        );
    }
}

#[test]
fn any_unicode_encoding_decodes_and_others_are_named() {
    let text = "größe = '𝑥'";
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        let encodings: [Vec<u8>; 4] = [
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        ];
        for bytes in encodings {
            assert_eq!(hm::decode(bytes.clone()).unwrap(), "größe = '𝑥'");
            assert_eq!(hm::decode(&bytes[..bytes.len() - 1]).unwrap_err().code(), Code::Encoding);
        }
    }
    assert_eq!(
        hm::decode("λx -> x".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>())
            .unwrap(),
        "λx -> x"
    );
    let latin1 = hm::decode(*b"x = 1\ny = \"caf\xe9\"").unwrap_err();
    assert_eq!(
        (latin1.code(), latin1.diagnostics()[0].primary_label().line()),
        (Code::Encoding, Some(2))
    );
    assert!(latin1.to_string().contains("Latin-1"));
}

#[test]
fn layout_is_the_same_however_the_lines_were_saved() {
    let clean = "f x = a\n  where a = b\n        b = x\nf";
    let variants = [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace("        ", "\t"),
        clean.replace(' ', "\u{a0}"),
        format!("\u{feff}{clean}\n"),
    ];
    for variant in variants {
        assert_eq!(hm::infer(&variant).unwrap(), hm::infer(clean).unwrap(), "{variant:?}");
    }
}

/// The lexer hands over a long file in batches, which must never part an item.
#[test]
fn every_layout_works_at_every_place_in_a_long_file() {
    let items = [
        "a# = let {\nb = 1;\nc = 2\n} in b",
        "a# = let\nb = 1\nc = 2\nin b",
        "a# = let rec\nb = 1\nc = b\nin c",
        "a# = 1 +\nsquare 2",
        "a# = case 1 of\nx | False -> 1\ny -> 2",
        "a# :: Int\na# = 1",
        "a# = b where\n b = 1",
    ];
    for item in items {
        let source: String = (0..1500)
            .map(|n| {
                format!(
                    "{}{}\n",
                    item.replace('#', &n.to_string()),
                    ";".repeat(n % 2 * usize::from(item.contains('+')))
                )
            })
            .collect();
        let module = Env::prelude()
            .load(&source)
            .unwrap_or_else(|error| panic!("{item}\n{}", error.diagnostics()[0]));
        assert_eq!(module.definitions().len(), 1500, "{item}");
    }
}

#[test]
fn a_batch_never_parts_a_type_or_hides_what_follows_braces() {
    assert_eq!(
        format!("T{}", "\na".repeat(3000)).parse::<Scheme>().unwrap().variables().count(),
        1
    );
    let empty_let = format!("x = [{}1] where ;\ny = 1", "1, ".repeat(3000));
    assert_eq!(Env::prelude().load(&empty_let).unwrap().definitions().len(), 2);
    let braced = format!("{{ x = [{}1] }}\ny = 1", "1, ".repeat(3000));
    assert_eq!(Env::prelude().load(&braced).unwrap_err().code(), Code::Syntax);
}

#[test]
fn the_example_program_needs_no_signatures() {
    let source = include_str!("../../../examples/spreadsheet.hm");
    let mut env = Env::prelude();
    assert!(!source.contains("::"));
    assert_eq!(env.load(source).unwrap().warnings(), []);
    assert_eq!(printed(&env, "recalculate"), "Map Cell String -> Map Cell (Either Fault Double)");
    assert_eq!(printed(&env, "insert"), "forall a b. Ord a => a -> b -> Map a b -> Map a b");
}

#[test]
fn a_legacy_byte_matters_only_outside_comments() {
    let bytes = b"--\xe9t\xe9\nx = 1 {- caf\xe9 -} -- \xff\ny = not x";
    let text = hm::decode(*bytes).unwrap();
    let error = Env::prelude().load(&text).unwrap_err();
    assert_eq!(&bytes[error.diagnostics()[0].primary_label().range()], b"x");
    for bytes in [&b"-- \xe9\nx = \"-- \xe8\""[..], b"{- \xe9 -} caf\xe8 = 1", b"x = '\xe8'"] {
        assert!(hm::decode(bytes).unwrap_err().to_string().contains("0xE8"));
    }
}

#[test]
fn a_host_can_refuse_declarations() {
    let mut env = Env::prelude().with_limits(hm::Limits::default().without_declarations());
    env.load("data Secret\nextern secret :: Secret").unwrap();
    let text = "String".parse().unwrap();
    for snippet in [
        "extern leak :: Secret -> String; leak secret",
        "instance Show Secret; show secret",
        "{ data T = T; \"\" }",
        "infixl 5 `seq`; \"\"",
        "s = \"\"; s",
    ] {
        let error = env.check(snippet, &text).unwrap_err();
        assert_eq!((error.code(), error.diagnostics().len()), (Code::Limit, 1), "{snippet}");
    }
    assert!(env.check("let { s :: String; s = \"\" } in s :: String", &text).is_ok());
}

#[test]
fn the_names_used_from_the_environment_are_listed() {
    let mut env = Env::prelude();
    env.load("data Row = Row Int\nextern age :: Row -> Int\nlimit = 18").unwrap();
    let source = "data T = T; extern own :: T; f r@(Row _) = age r < limit && true; \\age -> (f, T, own, age)";
    let analysis = env.analyze(source).unwrap();
    let uses =
        analysis.types().env_uses().map(|it| format!("{} {}", it.name(), &source[it.range()]));
    assert_eq!(
        uses.collect::<Vec<_>>(),
        ["Row Row", "age age", "< <", "limit limit", "&& &&", "True true"]
    );
    assert_eq!(analysis.types().uses().map(|it| it.name()).collect::<Vec<_>>(), ["<"]);
}

#[test]
fn types_compare_by_their_graphs() {
    let doubled = |leaf: &str| {
        hm::infer(&format!(
            "let {{ a x = (x, x); b = a . a . a . a; c = b . b . b . b }} in (c . c . c) {leaf}"
        ))
        .unwrap()
    };
    assert!(doubled("1").ty() == doubled("2").ty() && doubled("1").ty() != doubled("'c'").ty());
    let [same, other] = ["a -> a", "a -> b"].map(|text| text.parse::<hm::Scheme>().unwrap());
    assert!(same.ty() == hm::infer("id").unwrap().ty() && same.ty() != other.ty());
}
