//! Any text as the name of a value, a type, a constructor or a field.

use hm::run::Engine;
use hm::tree::Literal;
use hm::{Code, Detail, Env, Scheme, SchemeBuilder, scheme};
use hm_tests::schemes::{function, named};
use pretty_assertions::assert_eq;
use serde_json::json;

use super::{answer, call, rejected};

const NAMES: [&str; 24] = [
    "SUM",
    "zero?",
    "String.length",
    "::",
    "type",
    "int",
    "a",
    "f",
    "b1",
    "two words",
    "x#0",
    "#REF!",
    "Old1.x",
    "Prelude.Int",
    "Map.t",
    "A b",
    "é",
    "\n",
    "`",
    "…",
    "_",
    "true",
    "String",
    "Int",
];

#[test]
fn every_name_works_in_every_role() {
    for (mut env, name) in
        [Env::empty(), Env::prelude()].iter().flat_map(|env| NAMES.map(|name| (env.clone(), name)))
    {
        env.declare_type(name, 0).unwrap();
        env.declare_constructors(name, &[(name, function("Bool", name))]).unwrap();
        env.declare_fields(name, &[(name, function(name, "Bool"))]).unwrap();
        assert_eq!(env.lookup(name), Some(function("Bool", name)), "{name}");
        let read = answer(&env, |tree| {
            let (given, read, yes) = (
                tree.field_name(name, 0..1),
                tree.field_name(name, 0..1),
                tree.variable("True", 0..1),
            );
            let record = tree.construct(name, &[(given, yes)], 0..1);
            let (field, wildcard) = (tree.field(record, read, 0..1), tree.wildcard_pattern(0..1));
            let pattern = tree.constructor_pattern(name, &[wildcard], 0..1);
            tree.lambda(&[pattern], field, 0..1)
        });
        assert_eq!(read, Ok(format!("{name} -> Bool")));

        // The shadowed type gets a name that still refers to it.
        env.declare_type(name, 0).unwrap();
        let old = env.lookup(name).unwrap();
        assert_ne!(old, function("Bool", name));
        env.declare(name, old.clone()).unwrap();
        assert_eq!((env.lookup(name), env.names().last()), (Some(old), Some(name)));
    }
}

#[test]
fn no_spelling_reaches_an_undeclared_name() {
    let mut env = Env::prelude();
    env.load("data P = P { x :: Int }; p = P 1").unwrap();
    for name in ["x#0", "#5", "String.length"] {
        assert_eq!(answer(&env, |tree| tree.variable(name, 0..1)), Err(Code::Unbound), "{name}");
        assert_eq!(env.declare("y", named(name)).unwrap_err().code(), Code::Unbound, "{name}");
    }
    for name in ["x#0", "Old1.x"] {
        let read = answer(&env, |tree| {
            let (record, field) = (tree.variable("p", 0..1), tree.field_name(name, 0..1));
            tree.field(record, field, 0..1)
        });
        assert_eq!(read, Err(Code::NoField), "{name}");
    }
}

#[test]
fn only_the_built_in_types_and_the_empty_name_are_reserved() {
    let mut env = Env::empty();
    for name in ["", "->", "[]", "()", "(,)", "(,,,)"] {
        assert_eq!(env.declare_type(name, 0).unwrap_err().code(), Code::Syntax, "{name}");
    }
    for name in ["->", "[]", "()", ":"] {
        env.declare(name, scheme!(Int)).unwrap();
        assert_eq!(env.names().last(), Some(name));
    }
}

#[test]
fn variables_avoid_the_names_of_types() {
    let mut builder = SchemeBuilder::new();
    let (head, first, second) = (builder.variable(), builder.variable(), builder.variable());
    let parts =
        [builder.apply(head, first), builder.named("a", &[]), builder.named("f", &[]), second];
    let ty = builder.tuple(&parts);
    assert_eq!(builder.finish(ty).unwrap().to_string(), "forall g b c. (g b, a, f, c)");
    assert_ne!(named("a").ty(), scheme!(a).ty());

    let mut env = Env::prelude();
    env.declare_type("a", 0).unwrap();
    env.declare("x", named("a")).unwrap();
    let error = env.infer("x : [id]").unwrap_err();
    assert!(error.to_string().contains("`a`") && error.to_string().contains("b -> b"), "{error}");
    let rigid = env.infer("x :: a").unwrap_err();
    assert_eq!(
        rigid.diagnostics()[0].message(),
        "`a1` stands for any type, but here it would have to be `a`"
    );
    env.declare_fields("a", &[("size", function("a", "Int"))]).unwrap();
    assert!(!env.is_instance(&scheme!(a -> a), &"(a.size :: b) => a -> a".parse().unwrap()));
}

#[test]
fn different_types_print_differently() {
    let mut env = Env::empty();
    env.declare_type("String", 0).unwrap();
    env.declare("length", function("String", "Int")).unwrap();
    let error = rejected(&env, |tree| {
        let (length, text) =
            (tree.variable("length", 0..1), tree.literal(Literal::String("a"), 1..2));
        tree.apply(length, &[text], 0..2)
    });
    assert_eq!(error.diagnostics()[0].message(), "expected `String`, found `[Char]`");
    let Detail::Mismatch { expected, found, .. } = error.diagnostics()[0].detail() else {
        panic!()
    };
    assert_eq!([expected, found].map(|it| it.to_string()), ["String", "[Char]"]);
    let analysis = env.analyze(r#"(length, "a")"#).unwrap();
    for ty in [analysis.scheme().ty(), analysis.types().at(0).unwrap().1] {
        assert_eq!(ty.to_string(), "(String -> Int, [Char])");
    }

    let mut env = super::ml_env();
    for name in ["list int", "cell range"] {
        env.declare_type(name, 0).unwrap();
        env.declare(name, named(name)).unwrap();
    }
    env.declare("sum", super::ml("List Int -> Int")).unwrap();
    let messages = ["list int", "cell range"].map(|name| {
        rejected(&env, |tree| call(tree, "sum", &[name])).diagnostics()[0].message().to_owned()
    });
    assert_eq!(
        messages,
        ["expected `list int`, found `\"list int\"`", "expected `list int`, found `cell range`"]
    );
}

#[test]
fn a_scheme_with_new_names_is_stored_as_version_3() {
    for name in NAMES {
        let mut builder = SchemeBuilder::new();
        let (record, ty) = (builder.variable(), builder.named("Int", &[]));
        builder.constrain_field(record, name, ty);
        let with_field = builder.finish(record).unwrap();
        let is_haskell_type = matches!(name, "SUM" | "Prelude.Int" | "String" | "Int");
        let is_haskell_field = matches!(name, "int" | "a" | "f" | "b1" | "é" | "true");
        for (scheme, version) in [
            (named(name), if is_haskell_type { 1 } else { 3 }),
            (with_field, if is_haskell_field { 2 } else { 3 }),
        ] {
            let stored = json!(scheme);
            assert_eq!(stored["version"], version, "{scheme}");
            assert_eq!(serde_json::from_value::<Scheme>(stored).unwrap(), scheme);
        }
    }
    let without_keys = json!([3, [{"constructor": "int"}], 0, [], []]);
    assert_eq!(serde_json::from_value::<Scheme>(without_keys).unwrap(), named("int"));
    for malformed in [
        json!([3, [{"constructor": ""}], 0, [], []]),
        json!([4, [{"constructor": "int"}], 0, [], []]),
    ] {
        assert!(serde_json::from_value::<Scheme>(malformed).is_err());
    }
}

#[test]
fn an_engine_takes_only_names_that_its_interface_can_write() {
    for name in ["", "SUM", "zero?"] {
        assert_eq!(Engine::new().register(name, |n: i64| n).unwrap_err().code(), Code::Syntax);
    }
}
