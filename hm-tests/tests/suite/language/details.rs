//! Errors as data, and the types of a rejected tree.

use hm::tree::Builder;
use hm::{
    Code, Detail, Diagnostic, Env, ExpectedBy, Limits, MissingPattern, Mistake, Namespace,
    PatternView, Type, TypeView,
};
use pretty_assertions::assert_eq;

use super::{built, call, ml, ml_env, rejected};

fn first_diagnostic(snippet: &str) -> Diagnostic {
    match Env::prelude().analyze(snippet) {
        Ok(analysis) => analysis.warnings()[0].clone(),
        Err(error) => error.diagnostics()[0].clone(),
    }
}

#[test]
fn each_kind_of_problem_has_its_parts() {
    for (snippet, detail) in [
        (
            "not 1",
            r#"Mismatch { expected: Type(Bool), found: Type(Int), by: Argument { function: Some("not"), position: 1 }, mistake: None }"#,
        ),
        (r"\x -> x x", "InfiniteType { variable: Type(a), ty: Type(a -> b) }"),
        ("not :: a -> a", "TooGeneral { expected: Type(a -> a), found: Type(Bool -> Bool) }"),
        ("lenght", r#"Unbound { name: "lenght", namespace: Some(Value), near: Some("length") }"#),
        ("1 :: Itn", r#"Unbound { name: "Itn", namespace: Some(Type), near: Some("Int") }"#),
        (
            "import Data.Lits; 1",
            r#"Unbound { name: "Data.Lits", namespace: None, near: Some("Data.List") }"#,
        ),
        (r"\x x -> x", r#"Duplicate { name: "x" }"#),
        (r"\(Just a b) -> a", r#"Arity { name: "Just", takes: 1, given: 2 }"#),
        ("show [not]", r#"NoInstance { class: "Show", ty: Type(Bool -> Bool) }"#),
        (
            "data T a = T; instance Ord (T b) where { compare _ _ = EQ }; 1",
            r#"NoInstance { class: "Eq", ty: Type(T b) }"#,
        ),
        (
            "data P a = P { size :: a }; (P 1).szie",
            r#"NoField { name: "szie", ty: Some(Type(P Int)), near: Some("size") }"#,
        ),
        ("data P = P { x :: Int }; P {}", r#"MissingField { name: "x" }"#),
        (r"\[] -> 1", "NonExhaustive { missing: [MissingPattern(_ : _)] }"),
        ("1 +", "Other"),
    ] {
        assert_eq!(format!("{:?}", first_diagnostic(snippet).detail()), detail);
    }
}

#[test]
fn a_mismatch_says_why_the_type_is_expected() {
    for (snippet, reason) in [
        ("True && 1", r#"Argument { function: Some("&&"), position: 2 }"#),
        ("(take 1) True", r#"Argument { function: Some("take"), position: 2 }"#),
        ("not True False", r#"Call { function: Some("not"), takes: 1, given: 2 }"#),
        ("if 1 then 2 else 3", "Condition"),
        ("if True then 2 else ()", "Branch"),
        ("[1, 2, ()]", "Item"),
        ("if True then () else length []", "Branch"),
        ("[(), 1, 2]", "Item"),
        ("case () of { 1 -> 0; 2 -> 0; _ -> 1 }", "Match"),
        ("case not True of { False -> 0; () -> 1 }", "Match"),
        ("data P = P { x :: Int }; P { x = () }", r#"Field("x")"#),
        ("() :: Int", "Annotation"),
    ] {
        let diagnostic = first_diagnostic(snippet);
        let Detail::Mismatch { by, .. } = diagnostic.detail() else { panic!("{diagnostic}") };
        assert_eq!(format!("{by:?}"), reason);
    }
}

#[test]
fn a_mismatch_names_the_likely_mistake() {
    for (snippet, likely) in [
        ("take [()] 1", Mistake::ArgumentOrder),
        ("and (take [True])", Mistake::MissingArgument(1)),
        ("not () True", Mistake::ExtraArgument(1)),
        ("not (&&)", Mistake::TooFewArguments(2)),
        (r"\f -> (f 1, f ())", Mistake::Monomorphic("f")),
    ] {
        let diagnostic = first_diagnostic(snippet);
        let Detail::Mismatch { mistake, .. } = diagnostic.detail() else { panic!("{diagnostic}") };
        assert_eq!(mistake, Some(likely), "{snippet}");
    }
}

#[test]
fn a_misused_field_keeps_its_declared_type() {
    let mut env = Env::prelude();
    env.load("data Row = Row { size :: Int }; extern rows :: [Row]").unwrap();
    let mut tree = Builder::new();
    let [map, not, row, rows] = ["map", "not", "row", "rows"].map(|name| tree.variable(name, 0..1));
    let (parameter, size) = (tree.variable_pattern("row", 0..1), tree.field_name("size", 0..1));
    let read = tree.field(row, size, 0..1);
    let body = tree.apply(not, &[read], 0..1);
    let function = tree.lambda(&[parameter], body, 0..1);
    let root = tree.apply(map, &[function, rows], 0..1);
    let error = env.analyze_tree(&tree, root).unwrap_err();
    assert_eq!(error.types().unwrap().of_expr(read).unwrap().to_string(), "Int");
}

#[test]
fn a_tree_has_the_hosts_names() {
    let mut env = ml_env();
    env.declare("SUM", ml("Int -> Int -> Int")).unwrap();
    env.declare("Nome", ml("Int")).unwrap();
    let error = rejected(&env, |tree| call(tree, "SUMM", &[]));
    assert!(matches!(
        error.diagnostics()[0].detail(),
        Detail::Unbound { name: "SUMM", namespace: Some(Namespace::Value), near: Some("SUM"), .. }
    ));
    let error = rejected(&env, |tree| {
        let (pattern, body) = (tree.constructor_pattern("Nonne", &[], 0..1), tree.tuple(&[], 0..1));
        tree.lambda(&[pattern], body, 0..1)
    });
    assert!(matches!(
        error.diagnostics()[0].detail(),
        Detail::Unbound { namespace: Some(Namespace::Constructor), near: Some("None"), .. }
    ));
    let error = rejected(&env, |tree| tree.construct("Nomme", &[], 0..1));
    assert!(matches!(
        error.diagnostics()[0].detail(),
        Detail::Unbound { namespace: Some(Namespace::Constructor), .. }
    ));
    let error = rejected(&env, |tree| call(tree, "SUM", &["Nome", "true"]));
    assert!(matches!(
        error.diagnostics()[0].detail(),
        Detail::Mismatch {
            by: ExpectedBy::Argument { function: Some("SUM"), position: 2, .. },
            ..
        }
    ));
    for (ty, arity) in [("List", (1, 0)), ("Option (Int a b)", (0, 2))] {
        let error = env.declare("x", ml(ty)).unwrap_err();
        assert!(
            matches!(error.diagnostics()[0].detail(), Detail::Arity { takes, given, .. } if (takes, given) == arity),
            "{error}"
        );
    }
}

fn size(ty: Type<'_>) -> usize {
    1 + match ty.view() {
        TypeView::List(item) => size(item),
        TypeView::Function(from, to) => size(from) + size(to),
        TypeView::Tuple(parts) | TypeView::Constructor(_, parts) | TypeView::Variable(_, parts) => {
            parts.into_iter().map(size).sum()
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn types_are_whole_where_the_message_abbreviates_but_never_huge() {
    let found_size = |snippet: &str| {
        let diagnostic = first_diagnostic(snippet);
        let Detail::Mismatch { found, .. } = diagnostic.detail() else { panic!("{diagnostic}") };
        assert!(diagnostic.message().contains('…'), "{diagnostic}");
        (size(found), found.to_string().contains('…'))
    };
    assert_eq!(found_size(&format!("not ({}1)", "1, ".repeat(299))), (301, false));
    assert_eq!(found_size(&format!("not {}(){}", "[".repeat(40), "]".repeat(40))), (41, false));
    let (size, is_cut) = found_size(&format!(
        "extern d :: a -> (a, a); not ({}1{})",
        "d (".repeat(40),
        ")".repeat(40)
    ));
    assert!(is_cut && size < 200, "{size}");
}

#[test]
fn variables_are_named_as_in_the_message_and_are_one_node_each() {
    let diagnostic = first_diagnostic(r"\f x -> [(f, x, 1), (f, x, ())]");
    let Detail::Mismatch { expected, found, .. } = diagnostic.detail() else {
        panic!("{diagnostic}")
    };
    assert!(
        diagnostic.message().starts_with(&format!("expected `{expected}`, found `{found}`")),
        "{diagnostic}"
    );

    let diagnostic = first_diagnostic(r"\x -> x : x");
    let Detail::InfiniteType { variable, ty, .. } = diagnostic.detail() else {
        panic!("{diagnostic}")
    };
    assert!(matches!(ty.view(), TypeView::List(item) if item.id() == variable.id()));
}

#[test]
fn missing_patterns_can_be_walked() {
    fn walk(pattern: &MissingPattern) -> String {
        let all = |name: &str, parts: Vec<&MissingPattern>| {
            format!("{name}<{}>", Vec::from_iter(parts.into_iter().map(walk)).join(" "))
        };
        match pattern.view() {
            PatternView::Wildcard => "_".to_owned(),
            PatternView::Literal(text) => text.to_owned(),
            PatternView::Constructor(name, fields) => all(name, fields),
            PatternView::Tuple(components) => all("tuple", components),
            PatternView::Parameters(parameters) => all("parameters", parameters),
            other => panic!("{other:?}"),
        }
    }
    for (snippet, walked) in [
        (r"\(_, 0) -> 1", "tuple<_ 1>"),
        (r"\_ (Just _) -> 1", "parameters<_ Nothing<>>"),
        ("f [] = 0; f (_ : _ : _) = 1; f", ":<_ []<>>"),
        (r"data P = P { a, b :: Bool }; \P { b = True } -> 1", "P<_ False<>>"),
    ] {
        let diagnostic = first_diagnostic(snippet);
        let Detail::NonExhaustive { missing, .. } = diagnostic.detail() else {
            panic!("{diagnostic}")
        };
        assert_eq!(Vec::from_iter(missing.iter().map(walk)), [walked]);
    }
}

#[test]
fn a_rejected_tree_keeps_its_types() {
    let (env, mut tree) = (ml_env(), Builder::new());
    let (parameter, x, one) = (
        tree.variable_pattern("x", 0..1),
        tree.variable("x", 2..3),
        tree.constant(&ml("Int"), 4..5),
    );
    let (wrong, unknown, cyclic) = (
        call(&mut tree, "get", &["true"]),
        call(&mut tree, "typo", &["None"]),
        call(&mut tree, "same", &["ref", "id"]),
    );
    let pair = tree.tuple(&[wrong, unknown, cyclic], 6..7);
    let [first, second] = [pair, one].map(|it| tree.tuple(&[it], 6..7));
    let condition = tree.if_else(x, first, second, 2..9);
    let root = tree.lambda(&[parameter], condition, 0..9);

    let error = env.analyze_tree(&tree, root).unwrap_err();
    let types = error.types().unwrap();
    assert_eq!(
        [x, one, cyclic].map(|it| types.of_expr(it).unwrap().to_string()),
        ["bool", "int", "unit"]
    );
    assert_eq!(types.of_pattern(parameter).unwrap().to_string(), "bool");
    assert_eq!(types.at(4).map(|(range, ty)| (range, ty.to_string())), Some((4..5, "int".into())));
    assert!([wrong, unknown, pair, root].iter().all(|&it| types.of_expr(it).is_some()));
}

#[test]
fn equality_ignores_the_types_and_other_errors_have_none() {
    let env = ml_env();
    let [first, second] = ["true", "None"].map(|name| {
        rejected(&env, |tree| {
            let components = [tree.variable("typo", 0..1), tree.variable(name, 2..3)];
            tree.tuple(&components, 0..3)
        })
    });
    assert_eq!(first, second);
    assert_ne!(format!("{:?}", first.types()), format!("{:?}", second.types()));

    assert!(hm::Env::prelude().analyze("not 1").unwrap_err().types().is_none());
    let (tree, root) = built(|tree| call(tree, "ref", &["ref"]));
    let error = env
        .with_limits(Limits::default().with_type_nodes(2))
        .analyze_tree(&tree, root)
        .unwrap_err();
    assert_eq!((error.code(), error.types().is_none()), (Code::Limit, true));
}
