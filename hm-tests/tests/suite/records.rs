//! Records as a host meets them: in environments, schemes, trees, type tables and traces.

use std::collections::HashSet;

use hm::trace::{Fault, FieldSource, StepKind};
use hm::tree::{Builder, Expr, Literal};
use hm::{Code, Env, Scheme, SchemeBuilder, Severity, scheme};
use pretty_assertions::assert_eq;
use serde_json::json;

fn parse(text: &str) -> Scheme {
    text.parse().unwrap()
}

fn loaded(files: &[&str]) -> Env {
    let mut env = Env::prelude();
    for file in files {
        env.load(file).unwrap();
    }
    env
}

fn answer(env: &Env, snippet: &str) -> Result<String, Code> {
    env.infer(snippet).map(|it| it.to_string()).map_err(|error| error.code())
}

#[test]
fn a_later_files_field_shadows_but_the_dot_reads_both() {
    let env = loaded(&["data A = A { x :: Int, y :: Int }", "data B = B { x :: Bool }"]);
    assert_eq!(
        answer(&env, r"(x, \r -> r { x = True }, \r -> r { x = 1, y = 2 }, (A 1 2).x)"),
        Ok("(B -> Bool, B -> B, A -> A, Int)".into())
    );
    assert_eq!(answer(&env, r"\r -> (r :: A) { x = 1 }"), Ok("A -> A".into()));
    assert_eq!(answer(&env, "x = 'x'; (x, (B True).x)"), Ok("(Char, Bool)".into()));
}

#[test]
fn a_shared_selector_stays_ambiguous_and_is_not_listed() {
    let env = loaded(&["data A = A { x, y :: Int }\ndata B = B { x :: Bool }"]);
    assert_eq!(answer(&env, "x"), Err(Code::Ambiguous));
    assert_eq!(answer(&env, r"\r -> x (r :: A)"), Ok("A -> Int".into()));
    assert_eq!((env.lookup("x"), env.lookup("y")), (None, Some(parse("A -> Int"))));
    let error = env.infer("data C = C { x :: Int }; data D = D { x :: Int }; x").unwrap_err();
    assert_eq!(error.diagnostics()[0].message(), "`x` could be the selector of `C` or `D`");
    assert!(env.names().all(|name| env.lookup(name).is_some()));
}

#[test]
fn only_what_is_loaded_or_expected_changes_a_dot() {
    let (mut env, snippet) = (Env::prelude(), r"\f -> f.length");
    let composed = env.infer(snippet).unwrap();
    env.load("data T = T { length :: Int }\nbad = not 1").unwrap_err();
    env.infer("data T = T { length :: Int }; 1").unwrap();
    assert_eq!(env.infer(snippet).unwrap(), composed);

    let read = scheme!((a.length :: b) => a -> b);
    assert!(env.check(snippet, &read).is_ok());
    env.declare("size", read.clone()).unwrap();
    assert_eq!(env.infer(snippet).unwrap(), read);
}

#[test]
fn a_read_in_an_earlier_file_is_blamed_at_its_use() {
    let env = loaded(&["data Pet = Pet { legs :: Int }\ncount p = p.lges"]);
    let error = env.infer("1 + count (Pet 4)").unwrap_err();
    let diagnostic = &error.diagnostics()[0];
    assert_eq!((diagnostic.code(), diagnostic.primary_label().range()), (Code::NoField, 4..9));
    assert!(error.to_string().contains("did you mean `legs`?"), "{error}");
}

#[test]
fn a_field_left_out_is_a_warning_or_an_error() {
    let env = loaded(&["data Lazy = Lazy { x :: Int }\nextern data Host = Host { x :: Int }"]);
    let warning = env.analyze("Lazy {}").unwrap().warnings()[0].clone();
    let error = env.infer("Host {}").unwrap_err().diagnostics()[0].clone();
    assert_eq!(
        [warning, error].map(|it| (it.code(), it.severity())),
        [(Code::MissingField, Severity::Warning), (Code::MissingField, Severity::Error)]
    );
}

#[test]
fn equality_ignores_the_names_and_order_of_field_constraints() {
    let mut rng = fastrand::Rng::with_seed(12);
    let mut context = [
        "r.b :: s",
        "r.a :: m t",
        "s.z :: u",
        "(m u).k :: v",
        "(m t).k :: w",
        "w.q :: r",
        "Eq v",
        "Show (m w)",
        "r.b :: s",
    ];
    let shuffled = (0..50).map(|_| {
        rng.shuffle(&mut context);
        parse(&format!("({}) => r -> Int", context.join(", ")))
    });
    let all: HashSet<Scheme> = shuffled.collect();
    assert_eq!(
        all.iter().map(Scheme::to_string).collect::<Vec<_>>(),
        [
            "forall a f b c d e g. (Show (f d), Eq g, a.a :: f b, a.b :: c, (f b).k :: d, (f e).k :: g, \
          c.z :: e, d.q :: a) => a -> Int"
        ]
    );
    let different =
        ["a -> b", "(a.x :: b) => a -> b", "(a.y :: b) => a -> b", "(b.x :: a) => a -> b"];
    assert_eq!(different.map(parse).into_iter().collect::<HashSet<_>>().len(), different.len());
}

#[test]
fn malformed_field_constraints_are_refused() {
    for (text, code) in [
        ("a.x :: b => a", Code::Syntax),
        ("(a.X :: b) => a", Code::Syntax),
        ("(a.x) => a", Code::Syntax),
        ("(Int.x :: b) => b", Code::Kind),
        ("(b.x :: a) => a", Code::Ambiguous),
        ("(b.x :: c, c.y :: b) => a", Code::Ambiguous),
        ("(a.x :: Int, a.x :: b) => a", Code::Duplicate),
    ] {
        assert_eq!(text.parse::<Scheme>().unwrap_err().code(), code, "{text}");
    }
    let mut builder = SchemeBuilder::new();
    let variable = builder.variable();
    builder.constrain_field(variable, "", variable);
    assert_eq!(builder.finish(variable).unwrap_err().code(), Code::Syntax);
}

#[test]
fn an_instance_gets_its_fields_from_constraints_and_declarations() {
    let env = loaded(&["data Box a = Box { item :: a, tags :: [a] }"]);
    let instances = [
        ("(a.x :: Int) => a -> Int", "(a.x :: b) => a -> b"),
        ("(a.x :: Row, a.y :: b) => a -> b", "(a.y :: b) => a -> b"),
        ("(Ord b, a.x :: b) => a -> ()", "(Eq b, a.x :: b) => a -> ()"),
        ("(a.next :: a) => a", "(a.next :: b, b.next :: c) => a"),
        ("Box Int -> [Int]", "(a.tags :: b) => a -> b"),
        ("Box (Box Char) -> ()", "(Show c, a.item :: b, b.tags :: c) => a -> ()"),
        ("Box Int", "((f Bool).item :: Bool) => f a"),
    ];
    for (specific, general) in instances.map(|(left, right)| (parse(left), parse(right))) {
        assert!(env.is_instance(&specific, &general), "{specific}");
        assert!(!env.is_instance(&general, &specific), "{general}");
    }
    for (specific, general) in [
        ("Box Int -> Bool", "(a.item :: b) => a -> b"),
        ("Box Int", "(a.size :: b) => a"),
        ("Box (Int -> Int)", "(Eq b, a.item :: b) => a"),
        ("Box Int Int", "(a.item :: b) => a"),
        ("Row", "(a.item :: b) => a"),
    ] {
        assert!(!env.is_instance(&parse(specific), &parse(general)), "{specific}");
    }
}

#[test]
fn the_version_follows_the_field_constraints_with_keys_and_without() {
    let stored = |version: u32, fields| json!({"version": version, "nodes": ["variable", "variable"], "root": 0, "constraints": [], "fields": fields});
    let field =
        |record: u32, name: &str, ty: u32| json!({"record": record, "name": name, "type": ty});
    let open = |data: serde_json::Value| serde_json::from_value::<Scheme>(data).ok();
    let read = parse("(a.x :: b) => a");
    assert_eq!(json!(read), stored(2, json!([field(0, "x", 1)])));
    assert_eq!(open(json!([2, ["variable", "variable"], 0, [], [[0, "x", 1]]])), Some(read));
    assert_eq!(open(json!([1, ["variable"], 0, []])), Some(parse("a")));
    for malformed in [
        stored(1, json!([field(0, "x", 1)])),
        stored(3, json!([field(0, "x", 1)])),
        stored(2, json!([field(0, "X", 1)])),
        stored(2, json!([field(0, "x", 2)])),
        stored(2, json!([field(1, "x", 0)])),
        stored(2, json!([field(0, "x", 0), field(0, "x", 1)])),
        json!([2, ["variable"], 0, []]),
    ] {
        assert_eq!(open(malformed.clone()), None, "{malformed}");
    }
}

#[test]
fn a_table_has_each_link_of_a_chain_under_the_schemes_names() {
    let source = r"\r -> r.zone.open && r.area.wide";
    let analysis = Env::prelude().analyze(source).unwrap();
    let at = |text: &str| {
        let (range, ty) = analysis.types().at(source.find(text).unwrap()).unwrap();
        format!("{} :: {ty}", &source[range])
    };
    assert!(analysis.scheme().to_string().contains("a.area :: b, a.zone :: c"));
    assert_eq!(
        ["zone", "area", "wide"].map(at),
        ["r.zone :: c", "r.area :: b", "r.area.wide :: Bool"]
    );
}

#[test]
fn uses_show_the_fields_and_constructors_that_a_snippet_needs() {
    let env = loaded(&["data P a = P { x :: a }\nget r = r.x"]);
    let analysis = env.analyze(r"\P { x = n } -> get P { x = not n }").unwrap();
    let uses = analysis.types().env_uses().map(|it| {
        let fields: String = it.field_constraints().map(|it| format!(", {it}")).collect();
        format!("{} :: {}{fields}", it.name(), it.ty())
    });
    assert_eq!(
        uses.collect::<Vec<_>>(),
        [
            "P :: P Bool",
            "get :: P Bool -> Bool, (P Bool).x :: Bool",
            "P :: P Bool",
            "not :: Bool -> Bool"
        ]
    );
}

#[test]
fn a_tree_has_every_form_of_record() {
    // let P { x = old } = P { x = 1 } in (P { x = old }) { x = True }.x
    let (mut tree, env) = (Builder::new(), loaded(&["data P a = P { x :: a }"]));
    let [matched, first, second, updated, read] = [0; 5].map(|_| tree.field_name("x", 0..1));
    let (one, yes) = (tree.literal(Literal::Int(1), 0..1), tree.literal(Literal::Bool(true), 0..1));
    let (binder, old) = (tree.variable_pattern("old", 0..1), tree.variable("old", 0..1));
    let pattern = tree.record_pattern("P", &[(matched, binder)], 0..1);
    let (value, again) =
        (tree.construct("P", &[(first, one)], 0..1), tree.construct("P", &[(second, old)], 0..1));
    let update = tree.update(again, &[(updated, yes)], 0..1);
    let body = tree.field(update, read, 0..1);
    let root = tree.let_in(pattern, value, body, 0..1);
    let analysis = env.analyze_tree(&tree, root).unwrap();
    assert_eq!(
        [again, update, root].map(|it| analysis.types().of_expr(it).unwrap().to_string()),
        ["P Int", "P Bool", "Bool"]
    );

    let (misspelt, record) = (tree.field_name("y", 70..71), tree.construct("P", &[], 60..64));
    let root = tree.field(record, misspelt, 60..71);
    let error = env.analyze_tree(&tree, root).unwrap_err();
    let places: Vec<_> =
        error.diagnostics().iter().map(|it| (it.code(), it.primary_label().range())).collect();
    assert!(
        places.contains(&(Code::NoField, 70..71)) && places.contains(&(Code::MissingField, 60..64)),
        "{places:?}"
    );
}

#[test]
fn a_misused_field_name_is_an_error_not_a_panic() {
    let misuses: [fn(&mut Builder, Expr) -> Expr; 5] = [
        |tree, own| tree.update(own, &[], 0..1),
        |tree, own| tree.field(own, Builder::new().field_name("x", 0..1), 0..1),
        |tree, own| tree.construct("P", &[(Builder::new().field_name("x", 0..1), own)], 0..1),
        |tree, own| {
            let part = tree.wildcard_pattern(0..1);
            let foreign = Builder::new().field_name("x", 0..1);
            let pattern = tree.record_pattern("P", &[(foreign, part)], 0..1);
            tree.lambda(&[pattern], own, 0..1)
        },
        |tree, own| {
            let name = tree.field_name("", 0..1);
            tree.field(own, name, 0..1)
        },
    ];
    for misuse in misuses {
        let mut tree = Builder::new();
        let own = tree.variable("undefined", 0..1);
        let root = misuse(&mut tree, own);
        assert_eq!(Env::prelude().analyze_tree(&tree, root).unwrap_err().code(), Code::Syntax);
    }
}

#[test]
fn only_a_constructor_can_stand_before_braces_in_a_tree() {
    for name in ["", "id", "x", "+", "Unknown"] {
        let mut tree = Builder::new();
        let (binder, unit) = (tree.variable_pattern("x", 0..1), tree.tuple(&[], 0..1));
        let (built, matched) =
            (tree.construct(name, &[], 0..1), tree.record_pattern(name, &[], 0..1));
        for root in [tree.lambda(&[binder], built, 0..1), tree.lambda(&[matched], unit, 0..1)] {
            assert!(Env::prelude().analyze_tree(&tree, root).is_err(), "{name}");
        }
    }
}

#[test]
fn a_trace_says_how_each_field_is_solved() {
    let trace = Env::prelude().explain(
        "data P = P { x :: Int }\nf :: (a.x :: b) => a -> b\nf r = r.x\n\
         g r = let y = r.x in [y, r.x]\n((P 1).x, True.x)",
    );
    let mut seen = Vec::new();
    for step in trace.steps() {
        seen.extend(match &step.kind {
            StepKind::SolveField { source, ty, .. } => Some(format!("{source:?} {ty}")),
            StepKind::Generalize { held_back, .. } => {
                held_back.first().and_then(|it| it.determined_by.clone())
            }
            StepKind::Fail(Fault::NoField(ty, name)) => Some(format!("no {ty}.{name}")),
            _ => None,
        });
    }
    let sources =
        [FieldSource::Signature, FieldSource::EarlierConstraint, FieldSource::Declaration];
    let [given, earlier, declared] = sources.map(|it| format!("{it:?}"));
    assert_eq!(
        seen,
        [
            format!("{given} b"),
            "u2.x :: u3".into(),
            format!("{earlier} u3"),
            format!("{declared} Int"),
            "no Bool.x".into()
        ]
    );
}

#[test]
fn fields_of_any_name_cross_modules_and_editions() {
    let mut env = hm::Env::prelude().with_edition(hm::Edition::Two);
    let module = r#"module M (T(..), get) where
data T = T { type :: Int, "A.b" :: Char, "Just" :: Bool }
get r = r."A.b""#;
    env.add_module("M", module).unwrap();
    for (snippet, scheme) in [
        (
            r#"import M; \t -> (t { "A.b" = 'a', type = 1 }."A.b", Just t."Just")"#,
            "T -> (Char, Maybe Bool)",
        ),
        (r#"import qualified M; \M.T { "A.b" = c } -> c"#, "M.T -> Char"),
        ("{-# EDITION 1 #-} import M; get", r#"forall a b. (a."A.b" :: b) => a -> b"#),
    ] {
        assert_eq!(env.infer(snippet).map(|it| it.to_string()), Ok(scheme.to_owned()), "{snippet}");
    }
}

#[test]
fn an_optional_chain_needs_the_preludes_maybe() {
    let error =
        hm::Env::empty().with_edition(hm::Edition::Two).infer(r"\x -> (x?.a, x?)").unwrap_err();
    let [only] = error.diagnostics() else { panic!("{error}") };
    assert_eq!(only.message(), "cannot find the type `Maybe`");
}

#[test]
fn an_optional_chain_reads_a_hosts_options_and_may_be_long() {
    #[derive(hm::run::Data)]
    struct Link {
        next: Option<Box<Link>>,
        size: i64,
    }
    let engine = hm::run::Engine::new().with_edition(hm::Edition::Two);
    let link = Link { next: Some(Box::new(Link { next: None, size: 2 })), size: 1 };
    for (length, size) in [(1, Some(2)), (2, None), (3000, None)] {
        let rule = format!(r"\l -> l{}.size", ".next?".repeat(length));
        let rule = engine.compile::<fn(Link) -> Option<i64>>(&rule).unwrap();
        assert_eq!(rule.call(&link).unwrap(), size);
    }
}
