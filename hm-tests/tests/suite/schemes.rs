//! `Scheme`: parsing, building, comparing, walking and storing.

use std::collections::HashSet;

use hm::{Code, Env, Scheme, SchemeBuilder, TypeView};
use hm_tests::cases;
use pretty_assertions::assert_eq;
use serde_json::json;

fn parse(text: &str) -> Scheme {
    text.parse().unwrap()
}

#[test]
fn every_cases_scheme_survives_printing_and_storing() {
    for case in cases::all().iter().filter(|case| case.scheme().is_some()) {
        let scheme = hm::infer(&case.snippet).unwrap();
        assert_eq!(parse(&scheme.to_string()), scheme, "{}", case.title);
        assert_eq!(
            serde_json::from_value::<Scheme>(json!(scheme)).unwrap(),
            scheme,
            "{}",
            case.title
        );
    }
}

#[test]
fn equality_and_hashing_ignore_only_names_and_order() {
    let same = [
        "(Show (m x), Ord y, Eq y, Eq (m y)) => m x -> y -> String",
        "forall b unused f a. (Eq (f b), Ord b, Show (f a)) => (f a) -> ((->) b [Char])",
    ];
    assert_eq!(same.map(parse).into_iter().collect::<HashSet<_>>().len(), 1);
    let different = [
        "a -> a",
        "a -> b",
        "Eq a => a -> b",
        "Eq b => a -> b",
        "Ord a => a -> b",
        "(a -> b) -> c",
        "a -> b -> c",
        "Int",
        "Row",
    ];
    assert_eq!(different.map(parse).into_iter().collect::<HashSet<_>>().len(), different.len());
    assert_eq!(parse("(Integer, Float)"), parse("(Int, Double)"));
}

#[test]
fn text_that_is_no_scheme_is_refused() {
    let refused = [
        ("", Code::Syntax),
        ("a ->", Code::Syntax),
        ("Int; Int", Code::Syntax),
        (";", Code::Syntax),
        ("; Int", Code::Syntax),
        ("forall a. b", Code::Unbound),
        ("Eq a => Int", Code::Ambiguous),
        ("Eq [a] => a", Code::Kind),
    ];
    for (text, code) in refused {
        assert_eq!(text.parse::<Scheme>().unwrap_err().code(), code, "{text}");
    }
}

#[test]
fn an_instance_is_found_by_matching_and_entailment() {
    let instances = [
        ("Int -> Int", "a -> a"),
        ("a -> a", "a -> b"),
        ("Row -> Row", "a -> a"),
        ("Ord a => [(a, Int)] -> Bool", "Eq a => a -> Bool"),
        ("(r -> a) -> Int", "Functor f => f a -> Int"),
        ("Monad m => m Int", "Functor f => f a"),
        ("Maybe Int", "Show (f Bool) => f a"),
        ("Size a => [a]", "Size a => f a"),
    ];
    for (specific, general) in instances {
        assert!(parse(specific).is_instance_of(&parse(general)), "{specific}");
        assert!(!parse(general).is_instance_of(&parse(specific)), "{general}");
    }
    for (specific, general) in [
        ("Int -> Bool", "a -> a"),
        ("[Int -> Int]", "Eq a => a"),
        ("[a]", "Eq a => a"),
        ("Row", "Eq a => a"),
        ("IO Int", "Show (f Bool) => f a"),
    ] {
        assert!(!parse(specific).is_instance_of(&parse(general)), "{specific}");
    }
    let mut env = Env::prelude();
    env.load("data Row = Row deriving Eq\nnewtype Fix f = In (f (Fix f))").unwrap();
    assert!(env.is_instance(&parse("[Row]"), &parse("Eq a => a")));
    assert!(!env.is_instance(&parse("Fix Maybe"), &parse("f a")));
}

#[test]
fn a_view_shows_each_form() {
    let scheme = parse("(f a, [a], (), Either a Int, a -> a, P ((->) a))");
    let TypeView::Tuple(components) = scheme.ty().view() else { panic!() };
    let views: Vec<String> = components.iter().map(|ty| format!("{:?}", ty.view())).collect();
    let expected = [
        r#"Variable("f", [Type(a)])"#,
        "List(Type(a))",
        "Tuple([])",
        r#"Constructor("Either", [Type(a), Type(Int)])"#,
        "Function(Type(a), Type(a))",
        r#"Constructor("P", [Type((->) a)])"#,
    ];
    assert_eq!(views, expected);
}

#[test]
fn a_builder_refuses_what_is_no_scheme() {
    let finish = |build: fn(&mut SchemeBuilder) -> hm::TypeHandle| {
        let mut builder = SchemeBuilder::new();
        let ty = build(&mut builder);
        builder.finish(ty).unwrap_err().code()
    };
    assert_eq!(finish(|builder| builder.constructor("", &[])), Code::Syntax);
    assert_eq!(finish(|builder| builder.list(SchemeBuilder::new().variable())), Code::Syntax);
    let ambiguous = |builder: &mut SchemeBuilder| {
        let absent = builder.variable();
        builder.constrain("Eq", absent);
        builder.variable()
    };
    assert_eq!(finish(ambiguous), Code::Ambiguous);
}

#[test]
fn malformed_stored_data_is_refused() {
    let stored = |nodes, root: u32, constraints| json!({"version": 1, "nodes": nodes, "root": root, "constraints": constraints});
    let malformed = [
        json!({"version": 2, "nodes": ["variable"], "root": 0, "constraints": []}),
        json!("a -> a"),
        stored(json!([]), 0, json!([])),
        stored(json!(["variable"]), 1, json!([])),
        stored(json!([{"apply": [0, 0]}]), 0, json!([])),
        stored(json!([{"constructor": "a"}]), 0, json!([])),
        stored(json!([{"constructor": "Int -> Int"}]), 0, json!([])),
        stored(json!(["variable"]), 0, json!([{"class": "Eq", "argument": 1}])),
        stored(json!(["variable"]), 0, json!([{"class": "", "argument": 0}])),
        stored(json!(["variable", "variable"]), 0, json!([{"class": "Eq", "argument": 1}])),
        stored(json!([{"constructor": "Int"}]), 0, json!([{"class": "Eq", "argument": 0}])),
    ];
    for data in malformed {
        assert!(serde_json::from_value::<Scheme>(data.clone()).is_err(), "{data}");
    }
    let untidy = stored(
        json!([{"constructor": "Bool"}, "variable", {"constructor": "[]"}, {"apply": [2, 1]}]),
        3,
        json!([]),
    );
    assert_eq!(serde_json::from_value::<Scheme>(untidy).unwrap(), parse("[a]"));
}

#[test]
fn a_field_of_any_name_is_printed_safely_and_parses_back() {
    for (name, printed) in [
        ("type", "type"),
        ("where", "where"),
        ("größe", "größe"),
        ("_", r#""_""#),
        ("+", r#""+""#),
        ("A.b", r#""A.b""#),
        ("paid?", "paid?"),
        ("paid??", r#""paid??""#),
        ("type?", r#""type?""#),
        ("it's \"so\" \\", r#""it's \"so\" \\""#),
        ("\n\u{1b}1`\u{202e}", r#""\n\27\&1\96\8238""#),
    ] {
        let mut builder = hm::SchemeBuilder::new();
        let record = builder.variable();
        builder.constrain_field(record, name, record);
        let scheme = builder.finish(record).unwrap();
        assert_eq!(scheme.to_string(), format!("forall a. (a.{printed} :: a) => a"));
        assert_eq!(scheme.to_string().parse::<Scheme>().unwrap(), scheme);
    }
}
