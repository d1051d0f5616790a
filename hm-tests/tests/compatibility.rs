//! The public surface of release 0.1, and files stored with it.
//!
//! Later releases add to this file, and never change what it has.

use std::collections::HashSet;
use std::ops::Range;

use hm::trace::{Assumption, Fault, HeldBack, Rule, Step, StepKind, Trace};
use hm::{
    Analysis, Code, Constraint, Definition, Diagnostic, Env, Error, Label, Limits, Module, NameUse,
    Renderer, Scheme, SchemeBuilder, Severity, Type, TypeHandle, TypeTable, TypeView, textbook,
    tree,
};
use hm_tests::command::{hm as command, run};
use pretty_assertions::assert_eq;

const SOURCE: &str = "hm-tests/tests/stored/0.1.hm";

hm::include_source!("stored/0.1.rs");
hm::assert_scheme!(env = "stored/0.1.hm", size, Opaque -> Int);
hm::assert_instance!("id", "Int -> Int");
hm::assert_ill_typed!(|x| x x);

#[test]
fn macros_give_constants() {
    const ALL: [Scheme; 3] = [hm::hm!(r"\x -> x"), hm::hm! { |x| x }, hm::scheme!(a -> a)];
    assert_eq!(ALL.into_iter().chain([IDENTITY]).collect::<HashSet<_>>().len(), 1);
}

#[test]
fn a_stored_source_keeps_its_schemes() {
    let checked = run(command().args(["check", SOURCE]), "");
    assert_eq!(
        (checked.stdout.as_str(), checked.stderr.as_str()),
        (include_str!("stored/0.1.txt"), "")
    );
}

#[test]
fn a_stored_scheme_opens() {
    let scheme: Scheme = serde_json::from_str(include_str!("stored/0.1.json")).unwrap();
    assert_eq!(
        scheme.to_string(),
        "forall f a. (Show (f a), Eq a, Functor f) => f a -> (String, Prelude.Maybe (), Row)"
    );
}

#[test]
fn flags_and_json_fields_stay() {
    let shared = ["--no-prelude", "--env", "hm-tests/tests/files/rows.hm", "--color", "never"];
    let commands: [&[&str]; 8] = [
        &["infer", "age"],
        &["infer", "--json", "-"],
        &["check", "hm-tests/tests/files/utf16.hm"],
        &["check", "--json", "hm-tests/tests/files/utf16.hm"],
        &["explain", "--format", "text", "age"],
        &["explain", "--format", "html", "age"],
        &["explain", "--format", "latex", "-"],
        &["repl"],
    ];
    for arguments in commands {
        let run = run(command().args(arguments).args(shared), "age");
        assert!(run.status == Some(0) && run.stdout.contains("Int"), "{run:?}");
    }
    let json: serde_json::Value =
        serde_json::from_str(&run(command().args(["infer", "--json", "x = 1; y"]), "").stdout)
            .unwrap();
    let (diagnostic, label) = (
        ["severity", "code", "message", "help"],
        ["primary", "start", "end", "line", "column", "message"],
    );
    let fields = ["/file", "/scheme", "/bindings/0/name", "/bindings/0/scheme"]
        .map(str::to_owned)
        .into_iter();
    for field in fields
        .chain(diagnostic.map(|it| format!("/diagnostics/0/{it}")))
        .chain(label.map(|it| format!("/diagnostics/0/labels/0/{it}")))
    {
        assert!(json.pointer(&field).is_some(), "{field}");
    }
}

#[test]
fn codes_keep_their_names() {
    use Code::*;
    let codes = [
        Syntax,
        Unbound,
        Duplicate,
        Arity,
        Mismatch,
        InfiniteType,
        TooGeneral,
        Kind,
        Cycle,
        NoInstance,
        Ambiguous,
        Hole,
        Limit,
        Encoding,
        NonExhaustive,
        Redundant,
        MissingMethod,
    ];
    let names = "syntax unbound duplicate arity mismatch infinite-type too-general kind cycle no-instance ambiguous hole limit \
                 encoding non-exhaustive redundant missing-method";
    assert_eq!(codes.map(Code::as_str).join(" "), names);
    assert_eq!([Severity::Error, Severity::Warning].map(|it| it.to_string()), ["error", "warning"]);
}

#[test]
fn environments_and_their_results() -> Result<(), Error> {
    fn shareable<T: Clone + Send + Sync + std::fmt::Debug + 'static>() {}
    let _ = [
        shareable::<Env>,
        shareable::<Scheme>,
        shareable::<Error>,
        shareable::<Analysis>,
        shareable::<Module>,
        shareable::<Trace>,
    ];

    let limits: Limits = Limits::default()
        .with_source_bytes(999)
        .with_nesting(99)
        .with_type_nodes(999)
        .with_printed_bytes(99)
        .with_coverage_steps(999);
    let mut env: Env = Env::default().with_limits(limits);
    assert_eq!((env.limits(), Env::empty().lookup("id")), (limits, None));
    env.declare("limit", hm::infer("1")?)?;
    let module: Module = env.load(&hm::decode("f True = limit")?)?;
    let definition: &Definition = &module.definitions()[0];
    assert_eq!(
        (definition.name(), definition.range(), definition.scheme()),
        ("f", 0..1, &env.infer("f")?)
    );
    assert_eq!((module.warnings().len(), env.names().last()), (1, Some("f")));
    assert!(env.types_in_file("x = 1")?.at(0).is_some() && env.is_instance(&IDENTITY, &IDENTITY));

    let analysis: Analysis =
        env.check("show 1", &Env::prelude().analyze("\"\"")?.scheme().clone())?;
    let types: &TypeTable = analysis.types();
    let used: NameUse<'_> = types.uses().next().unwrap();
    let constraint: Constraint<'_> = used.constraints().next().unwrap();
    let (ty, argument): (Type<'_>, Type<'_>) = (used.ty(), constraint.argument());
    assert_eq!(
        format!("{} {:?} {ty} {} {argument}", used.name(), used.range(), constraint.class()),
        "show 0..4 Int -> String Show Int"
    );
    assert_eq!(
        (types.iter().len(), analysis.definitions().len(), analysis.warnings().len()),
        (3, 0, 0)
    );
    Ok(())
}

#[test]
fn errors_and_their_parts() {
    let error: Error = hm::infer("nto").unwrap_err();
    let diagnostic: &Diagnostic = &error.diagnostics()[0];
    let label: &Label = diagnostic.primary_label();
    let place: (bool, Range<usize>, Option<usize>, Option<usize>) =
        (label.is_primary(), label.range(), label.line(), label.column());
    assert_eq!(
        (error.code(), diagnostic.code(), diagnostic.severity()),
        (Code::Unbound, Code::Unbound, Severity::Error)
    );
    assert_eq!((place, diagnostic.labels().len()), ((true, 0..3, Some(1), Some(1)), 1));
    let drawn: String =
        Renderer::new().with_color(false).with_file_name("f.hm").render(diagnostic, "nto");
    assert!(
        [diagnostic.message(), label.message(), &diagnostic.help()[0]]
            .iter()
            .all(|text| drawn.contains(text))
    );
    assert!(Box::<dyn std::error::Error>::from(error).to_string().contains("nto"));
}

#[test]
fn schemes_are_built_and_walked() -> Result<(), Error> {
    let mut builder = SchemeBuilder::new();
    let (f, a): (TypeHandle, TypeHandle) = (builder.variable(), builder.variable());
    let parts = [
        builder.apply(f, a),
        builder.list(a),
        builder.constructor("Maybe", &[a]),
        builder.function(a, a),
    ];
    let tuple = builder.tuple(&parts);
    builder.constrain("Eq", a);
    let scheme: Scheme = builder.finish(tuple)?;
    assert!(scheme.is_instance_of(&"a".parse()?));
    assert_eq!(
        (scheme.variables().collect::<Vec<&str>>(), scheme.constraints().len()),
        (vec!["f", "a"], 1)
    );
    let TypeView::Tuple(parts) = scheme.ty().view() else { panic!("{scheme}") };
    let views: Vec<TypeView<'_>> = parts.iter().map(|part| part.view()).collect();
    assert!(
        matches!(views[..], [TypeView::Variable("f", _), TypeView::List(a), TypeView::Constructor("Maybe", _), TypeView::Function(b, _)] if a.id() == b.id())
    );
    Ok(())
}

#[test]
fn trees_are_built() -> Result<(), Error> {
    use tree::{Builder, Expr, Literal, Pattern};
    let mut tree = Builder::new();
    let literals = [
        Literal::Int(1),
        Literal::Double(1.0),
        Literal::Char('c'),
        Literal::String("s"),
        Literal::Bool(true),
    ];
    let [int, double, c, string, bool]: [Expr; 5] = literals.map(|it| tree.literal(it, 0..1));
    let [x, y, z]: [Pattern; 3] = ["x", "y", "z"].map(|name| tree.variable_pattern(name, 0..1));
    let parts = [
        tree.wildcard_pattern(0..1),
        tree.literal_pattern(Literal::Int(1), 0..1),
        tree.list_pattern(&[], 0..1),
        tree.constructor_pattern("Just", &[z], 0..1),
    ];
    let (pattern, scrutinee, id) = (
        tree.tuple_pattern(&parts, 0..1),
        tree.variable("undefined", 0..1),
        tree.variable("id", 0..1),
    );
    let (case, list) = (tree.case(scrutinee, &[(pattern, string)], 0..1), tree.list(&[c], 0..1));
    let (choice, annotated) =
        (tree.if_else(bool, case, list, 0..1), tree.annotate(id, &IDENTITY, 0..1));
    let (call, unit) = (tree.apply(annotated, &[choice], 0..1), tree.tuple(&[int], 0..1));
    let inner = tree.let_rec(&[(y, double)], call, 0..1);
    let (body, parameter) = (tree.let_in(x, unit, inner, 0..1), tree.wildcard_pattern(0..1));
    let root = tree.lambda(&[parameter], body, 0..1);
    assert_eq!(Env::prelude().analyze_tree(&tree, root)?.scheme(), &hm::scheme!(a -> String));
    let checked = Env::prelude().check_tree(&tree, root, &hm::scheme!(Int -> String))?;
    assert_eq!(
        [checked.types().of_pattern(parameter), checked.types().of_expr(unit)]
            .map(|it| it.unwrap().to_string()),
        ["Int", "Int"]
    );
    Ok(())
}

#[test]
fn traces_are_data() {
    let trace: Trace = Env::prelude()
        .explain("f :: Ord a => a -> Bool; f x = let g _ = x in g 1 == x && 1 < 2; f not");
    let mut seen = HashSet::new();
    for Step { depth: _, range: _, kind, .. } in trace.steps() {
        seen.extend(match kind {
            StepKind::Enter { rule: Rule::Let, environment: _, is_partial: _, .. } => Some("enter"),
            StepKind::Leave { ty: _, final_ty: _, .. } => Some("leave"),
            StepKind::Fresh { unknowns: _, .. } => Some("fresh"),
            StepKind::Assume(Assumption { name: _, ty: _, final_ty: _, .. }) => Some("assume"),
            StepKind::Instantiate { scheme: _, ty: _, .. } => Some("instantiate"),
            StepKind::Skolemize { ty: _, given: _, .. } => Some("skolemize"),
            StepKind::Unify { found: _, expected: _, .. } => Some("unify"),
            StepKind::Solve { unknown: _, ty: _, .. } => Some("solve"),
            StepKind::Want { constraint: _, .. } => Some("want"),
            StepKind::Reduce { constraint: _, remaining: _, .. } => Some("reduce"),
            StepKind::Entail { constraint: _, .. } => Some("entail"),
            StepKind::Generalize { name: _, ty: _, scheme: _, held_back, .. } => {
                held_back.first().map(|HeldBack { variable: _, occurs_in: _, .. }| "held back")
            }
            StepKind::Fail(
                Fault::Clash(..) | Fault::Occurs(..) | Fault::Escape(_) | Fault::NoInstance(_),
            ) => Some("fail"),
            StepKind::Fail(Fault::Ambiguous(_) | Fault::Hole(_) | Fault::Unbound) => None,
            _ => None,
        });
    }
    assert_eq!(
        (seen.len(), trace.is_truncated(), trace.result().is_err(), trace.diagnostics().len()),
        (13, false, true, 1)
    );
}

#[test]
fn the_textbook_has_the_papers_operations() -> Result<(), textbook::TypeError> {
    use textbook::{
        Environment, Substitution, Supply, Term, Type, TypeError, Variable, generalize, infer,
        instantiate, unify,
    };
    let (environment, mut supply) = (Environment::new(), Supply::default());
    let term = Term::let_in(
        "i",
        Term::lambda("x", Term::variable("x")),
        Term::apply(Term::variable("i"), Term::Bool(true)),
    );
    let (substitution, ty): (Substitution, Type) = infer(&environment, &term, &mut supply)?;
    let scheme: textbook::Scheme =
        generalize(&environment, &Type::function(Type::Variable(Variable(99)), ty));
    let copy = instantiate(&scheme, &mut supply);
    let solved = unify(&copy, &Type::function(Type::Int, supply.fresh()))?
        .compose(&substitution)
        .apply(&copy);
    assert_eq!((solved.to_string().as_str(), scheme.quantified.len()), ("Int -> Bool", 1));
    assert_eq!(unify(&Type::Int, &Type::Bool), Err(TypeError::Mismatch(Type::Int, Type::Bool)));
    Ok(())
}

#[test]
fn hosts_refuse_declarations_and_list_what_is_used() -> Result<(), Error> {
    let env = Env::prelude().with_limits(Limits::default().without_declarations());
    assert_eq!(env.infer("x = 1; x").unwrap_err().code(), Code::Limit);
    let analysis = env.analyze("not")?;
    let used: NameUse<'_> = analysis.types().env_uses().next().unwrap();
    assert!(used.name() == "not" && used.ty() == analysis.scheme().ty());
    assert_eq!(Code::PrimitiveName.as_str(), "primitive-name");
    let stacked = hm::hm!(
        env = "files/rows.hm",
        env = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/0.1.hm"),
        (age, size)
    );
    assert_eq!(stacked.to_string(), "(Row -> Int, Opaque -> Int)");
    Ok(())
}

#[test]
fn stored_records_keep_their_schemes() {
    let checked = run(command().args(["check", "hm-tests/tests/stored/records.hm"]), "");
    assert_eq!(
        (checked.stdout.as_str(), checked.stderr.as_str()),
        (include_str!("stored/records.txt"), "")
    );
}

#[test]
fn schemes_of_both_versions_open_and_are_written_as_before() {
    let (first, second) =
        (include_str!("stored/version-1.json"), include_str!("stored/version-2.json"));
    let printed = [first, second].map(|stored| {
        let scheme: Scheme = serde_json::from_str(stored).unwrap();
        assert_eq!(serde_json::to_string(&scheme).unwrap(), stored.trim_end());
        scheme.to_string()
    });
    assert_eq!(
        printed,
        [
            "forall f a. (Show (f Bool), Eq a, Functor f) => f a -> [a]",
            "forall f a b. (Num b, Functor f, (f Bool).size :: a, a.width :: b) => f Bool -> Int"
        ]
    );
}

#[test]
fn the_surface_of_records() -> Result<(), Error> {
    assert_eq!(
        [Code::NoField, Code::MissingField].map(Code::as_str),
        ["no-field", "missing-field"]
    );
    let mut builder = SchemeBuilder::new();
    let record = builder.variable();
    builder.constrain_field(record, "next", record);
    let scheme = builder.finish(record)?;
    let field: hm::FieldConstraint<'_> = scheme.field_constraints().next().unwrap();
    assert_eq!(
        (field.name(), field.record(), field.to_string()),
        ("next", field.ty(), "a.next :: a".into())
    );

    let mut env = Env::prelude();
    env.load("data P = P { x :: Int }\nget r = r.x")?;
    assert_eq!(env.analyze("get")?.types().uses().next().unwrap().field_constraints().len(), 1);
    let mut tree = tree::Builder::new();
    let [name, read]: [tree::FieldName; 2] = [0; 2].map(|_| tree.field_name("x", 0..1));
    let (empty, one) = (tree.construct("P", &[], 0..1), tree.literal(tree::Literal::Int(1), 0..1));
    let (updated, pattern) =
        (tree.update(empty, &[(name, one)], 0..1), tree.record_pattern("P", &[], 0..1));
    let body = tree.field(updated, read, 0..1);
    let root = tree.lambda(&[pattern], body, 0..1);
    assert_eq!(env.analyze_tree(&tree, root)?.scheme().to_string(), "P -> Int");

    let trace = env.explain("P { x = 1 } { x = 2 }.x.y");
    let is_new = |step: &&Step| {
        matches!(
            step.kind,
            StepKind::Enter { rule: Rule::Field | Rule::Construction | Rule::Update, .. }
                | StepKind::SolveField {
                    constraint: _,
                    ty: _,
                    source: hm::trace::FieldSource::Declaration,
                    ..
                }
                | StepKind::Fail(Fault::NoField(..))
        )
    };
    assert_eq!(trace.steps().iter().filter(is_new).count(), 6);
    Ok(())
}

#[test]
fn the_commands_that_run() {
    use Code::{Arithmetic, Failed, Host, Interrupted, Loop, OutOfFuel, OutOfMemory, Overflow};
    assert_eq!(
        [Overflow, Failed, Arithmetic, Loop, OutOfFuel, OutOfMemory, Interrupted, Host]
            .map(Code::as_str),
        [
            "overflow",
            "failed",
            "arithmetic",
            "loop",
            "out-of-fuel",
            "out-of-memory",
            "interrupted",
            "host"
        ]
    );
    let limits = ["--fuel", "1000", "--memory", "100000"];
    let evaluated =
        run(command().args(["eval", "--json", "print 1 >> return 'x'"]).args(limits), "");
    let report: serde_json::Value = serde_json::from_str(&evaluated.stdout).unwrap();
    assert_eq!((report["value"].as_str(), report["output"].as_str()), (Some("'x'"), Some("1\n")));

    let failed = run(command().args(["run", "-"]).args(limits), "main = print 1 >> undefined");
    assert_eq!((failed.status, failed.stdout.as_str()), (Some(3), "1\n"));
    assert_eq!(run(command().args(["repl", "--run"]), "1 + 1\n").stdout, "2 :: Int\n");
    assert_eq!(run(command().args(["eval", "--core", "1"]), "").status, Some(0));
}

#[test]
fn the_surface_of_a_host() -> Result<(), Error> {
    use hm::run::{Argument, Budget, Data, Engine, Function, HostFunction, Interrupt, Signature};

    #[derive(Data, Debug, PartialEq)]
    #[hm(rename = "Entry", crate = "hm")]
    struct Row<T> {
        #[hm(rename = "kind")]
        r#type: Kind,
        #[hm(skip)]
        hidden: u8,
        values: Vec<(T, Option<char>, Result<f32, String>)>,
    }
    #[derive(Data, Debug, PartialEq)]
    enum Kind {
        #[hm(rename = "Plain")]
        None,
        Sized(Box<u64>, ()),
    }
    #[derive(Data, Clone)]
    #[hm(opaque)]
    struct Handle;

    fn register<A>(
        engine: &mut Engine,
        it: impl HostFunction<A, Output = Handle>,
    ) -> Result<(), Error> {
        engine.register("open", it)
    }
    fn compile<F: Signature>(engine: &Engine, snippet: &str) -> Result<Function<F>, Error> {
        engine.compile(snippet)
    }
    fn call<A: Data>(
        function: &Function<fn(A) -> A>,
        argument: impl Argument<A>,
    ) -> Result<A, Error> {
        function.call(argument)
    }

    let (mut engine, interrupt) = (Engine::default(), Interrupt::new());
    engine.register_type::<Row<bool>>()?;
    register(&mut engine, |_: i64| Handle)?;
    engine.try_register("number", |text: String| text.parse::<i64>())?;
    let _: Module = engine.load("count row = length row.values")?;
    let engine = engine
        .with_budget(Budget::default().with_fuel(10_000).with_memory(1 << 20))
        .with_limits(Limits::default())
        .with_interrupt(&interrupt);

    let row = Row { r#type: Kind::None, hidden: 0, values: vec![(true, Some('x'), Ok(0.5))] };
    let same = compile::<fn(Row<bool>) -> Row<bool>>(&engine, "id")?.with_interrupt(&interrupt);
    assert_eq!((&call(&same, &row)?, same.warnings().len()), (&row, 0));
    assert_eq!(engine.eval::<i64>("number \"x\"").unwrap_err().text(), Some("number \"x\""));
    let mut tree = tree::Builder::new();
    let root = tree.variable("number", 0..1);
    let number = engine.compile_tree::<fn(String) -> u8>(&tree, root)?;
    interrupt.raise();
    assert_eq!(number.call("7").unwrap_err().code(), Code::Interrupted);
    interrupt.clear();
    assert_eq!(number.call("7")?, 7);

    // A host's stored interface still opens, and still says what its engine has.
    let mut stored = Env::prelude();
    stored.load(include_str!("stored/host.hm"))?;
    for name in ["Entry", "Plain", "Sized", "open", "number", "count"] {
        assert_eq!(stored.lookup(name).unwrap(), engine.env().lookup(name).unwrap());
    }
    assert_eq!(engine.interface(), include_str!("stored/host.hm"));
    Ok(())
}

#[test]
fn modules_are_added_imported_and_named_in_errors() -> Result<(), hm::Error> {
    let mut env = Env::prelude();
    env.add_module("Shop.Tax", include_str!("stored/module.hm"))?;
    let scheme =
        env.infer("import qualified Shop.Tax as T; import Data.Map (empty); (T.totals, empty)")?;
    assert_eq!(
        scheme.to_string(),
        "forall a b. ([T.Item] -> Data.Map.Map String Double, Data.Map.Map a b)"
    );
    env.add_module("Bad", "x = y")?;
    let error = env.infer("import Bad; x").unwrap_err();
    let module: Option<&str> = error.diagnostics()[0].module();
    assert_eq!(module, Some("Bad"));

    let mut engine = hm::run::Engine::new();
    engine.add_module("Shop.Tax", include_str!("stored/module.hm"))?;
    assert_eq!(engine.eval::<f64>("import Shop.Tax; gross (Item \"tea\" 2.0)")?, 2.5);
    Ok(())
}

#[test]
fn fixes_are_data_in_the_library_and_in_json() {
    let error = hm::infer("map [1] even").unwrap_err();
    let fix: &hm::Fix = &error.diagnostics()[0].fixes()[0];
    let edits: &[hm::Edit] = fix.edits();
    let parts: Vec<_> = edits.iter().map(|it| (it.range(), it.replacement())).collect();
    assert_eq!(parts, [(4..7, "even"), (8..12, "[1]")]);

    let output = run(command().args(["infer", "--json", "map [1] even"]), "").stdout;
    let json: serde_json::Value = serde_json::from_str(&output).unwrap();
    let edit = serde_json::json!({"start": 4, "end": 7, "replacement": "even"});
    assert_eq!(json["diagnostics"][0]["fixes"][0]["edits"][0], edit);
    assert_eq!(json["diagnostics"][0]["fixes"][0]["message"], fix.message());
}

#[test]
fn maps_and_sets_are_data_and_an_engine_has_modules() -> Result<(), Error> {
    use std::collections::{BTreeMap, BTreeSet, HashMap};

    #[derive(hm::run::Data)]
    struct Stock<K> {
        counts: HashMap<K, u32>,
        sold: BTreeSet<K>,
    }

    let mut engine = hm::run::Engine::new();
    engine.register("sizes", |all: HashSet<char>| BTreeMap::from([((), all.len())]))?;
    let interface = "import qualified Data.Map (Map)\nimport qualified Data.Set (Set)\n\n\
                     extern sizes :: Data.Set.Set Char -> Data.Map.Map () Int\n";
    assert_eq!(engine.interface(), interface);
    Env::prelude().load(interface)?;

    engine.add_module("Left", "import qualified Data.Map as M\nleft = M.withoutKeys")?;
    let left = r"import Left; \stock -> left stock.counts stock.sold";
    let left = engine.compile::<fn(Stock<char>) -> BTreeMap<char, u32>>(left)?;
    let stock = Stock { counts: [('a', 1), ('b', 2)].into(), sold: ['a'].into() };
    assert_eq!(left.call(stock)?, [('b', 2)].into());
    Ok(())
}

#[test]
fn an_inspection_answers_an_editor() {
    use hm::editor::{Inspection, Item, Place, Symbol, SymbolKind};
    use std::ops::Range;

    fn is_shared<T: Send + Sync + std::fmt::Debug>(_: &T) {}
    fn survives_a_panic<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}

    let (mut env, host) = (Env::prelude(), "extern data Row = Row { age :: Int }");
    let loaded: Inspection = env.load_for_editing("host.hm", host);
    is_shared(&loaded);
    survives_a_panic(&env);
    let outline: Vec<Item> = loaded.outline();
    let (row, members): (&Symbol, &[Item]) = (outline[0].symbol(), outline[0].members());
    assert_eq!((row.kind(), outline[0].range(), members.len()), (SymbolKind::Type, 0..36, 2));

    let rule = env.inspect_against(r"\r -> r.age", &"Row -> Int".parse().unwrap());
    let (range, age): (Range<usize>, Symbol) = rule.name_at(8).unwrap();
    assert_eq!((&rule.source()[range], age.name()), ("age", "age"));
    assert_eq!((age.ty(), age.owner(), age.is_doubtful()), (Some("Int"), Some("Row"), false));
    let place: &Place = age.place().unwrap();
    assert_eq!((place.source(), place.range()), (Some(("host.hm", host)), 24..27));
    assert_eq!(rule.completions(9), (8..9, vec![age]));
    let (types, (range, scheme)): (&hm::TypeTable, (_, &Scheme)) =
        (rule.types_around(6).unwrap(), rule.result().unwrap());
    assert_eq!(
        (types.at(6).unwrap().1.to_string(), range, scheme.to_string()),
        ("Row".into(), 0..11, "Row -> Int".into())
    );

    env.add_module("Bad", "x = not 1").unwrap();
    let file = env.inspect("import Bad\ny = 'y'");
    let (import, place): (Range<usize>, Place) =
        file.import_behind(&file.diagnostics()[0]).unwrap();
    assert_eq!((import, place.range()), (7..10, 8..9));
    assert_eq!(file.outline()[0].inferred(), Some(&"Char".parse().unwrap()));

    use SymbolKind::*;
    let _ = [Variable, Function, Constructor, Field, Method, Type, Class, Instance, Module];
}

#[test]
fn the_language_server_takes_the_usual_options() {
    let mut arguments = command();
    arguments.args(["lsp", "--stdio", "--no-prelude", "--env", "hm-tests/tests/stored/module.hm"]);
    let offer = hm_tests::lsp::Client::spawn(&mut arguments).initialize(serde_json::json!({}));
    for feature in
        ["hover", "definition", "completion", "codeAction", "inlayHint", "documentSymbol"]
    {
        assert!(!offer[format!("{feature}Provider")].is_null(), "{feature}");
    }
    assert_eq!(offer["executeCommandProvider"]["commands"][0], "hm.writeSignature");
}

/// Each paragraph names its modules, and then has their fixities and their values. `M` is the module.
#[test]
fn the_built_in_modules_keep_their_names_types_and_fixities() -> Result<(), Error> {
    let env = Env::prelude();
    for paragraph in include_str!("stored/library.txt").split("\n\n") {
        let (modules, lines) = paragraph.split_once('\n').unwrap();
        for (module, line) in modules.split(' ').flat_map(|it| lines.lines().map(move |l| (it, l)))
        {
            let Some((names, ty)) = line.split_once(" :: ") else {
                assert_fixities(&env, module, line);
                continue;
            };
            for name in names.split(' ') {
                let found = env.infer(&format!("import qualified {module} as M; (M.{name})"))?;
                assert_eq!(found, ty.parse()?, "{module}.{name}");
            }
        }
    }
    Ok(())
}

/// Two operators clash exactly when they have one precedence but do not associate the same way.
fn assert_fixities(env: &Env, module: &str, line: &str) {
    let [keyword, precedence, operators @ ..] = &line.split(' ').collect::<Vec<_>>()[..] else {
        panic!("{line}");
    };
    for operator in operators {
        for other in ["infixl", "infixr"] {
            let snippet = format!(
                "import {module}; {other} {precedence} %; extern (%), x :: a; x {operator} x % x"
            );
            let clashes = env.infer(&snippet).is_err_and(|it| it.code() == Code::Syntax);
            assert_eq!(clashes, other != *keyword, "{snippet}");
        }
    }
}

#[test]
fn a_stored_folder_of_modules_keeps_its_schemes_and_its_output() {
    for (verb, expected) in [
        ("check", include_str!("stored/shop/schemes.txt")),
        ("run", include_str!("stored/shop/output.txt")),
    ] {
        let done = run(command().args([verb, "hm-tests/tests/stored/shop/Main.hm"]), "");
        assert_eq!((done.stdout.as_str(), done.stderr.as_str()), (expected, ""));
    }
}

#[test]
fn macros_take_imports_records_and_field_constraints() {
    hm::assert_scheme!(env = "stored/shop/Main.hm", "import Shop.Item; tea.net", Double);
    hm::assert_instance!(env = "stored/host.hm", count, Entry Int -> Int);
    hm::assert_scheme!(import Data.Char; ord, Char -> Int);
    assert_eq!(hm::hm! { |p| p.x * p.y }, hm::scheme!((Num b, a.x :: b, a.y :: b) => a -> b));
}

#[test]
fn these_pragmas_are_accepted() -> Result<(), Error> {
    let pragma = "{-# LANGUAGE DisambiguateRecordFields, DoAndIfThenElse, DuplicateRecordFields, \
        EmptyDataDecls, ExplicitForAll, Haskell2010, Haskell98, ImplicitPrelude, ImportQualifiedPost, \
        NamedFieldPuns, NoMonoLocalBinds, NoMonomorphismRestriction, NoNPlusKPatterns, PatternGuards, \
        RelaxedPolyRec, Safe, TraditionalRecordSyntax, Trustworthy, UnicodeSyntax #-}";
    hm::infer(&format!("{pragma}\nnot"))?;
    let dot = hm::infer("{-# LANGUAGE OverloadedRecordDot #-}\n\\r -> r.even")?;
    assert_eq!(dot.to_string(), "forall a b. (a.even :: b) => a -> b");
    let bare = hm::infer("{-# LANGUAGE NoImplicitPrelude #-}\nnot");
    assert_eq!(bare.unwrap_err().code(), Code::Unbound);
    Ok(())
}

#[test]
fn each_way_to_fail_keeps_its_status_and_its_code() {
    let endings = [
        ("head []", 3, "failed"),
        ("div 1 0", 3, "arithmetic"),
        ("let rec xs = tail xs in length xs", 3, "loop"),
        ("length [1 ..]", 3, "out-of-fuel"),
        ("length (reverse [1 ..])", 3, "out-of-memory"),
        ("extern x :: Int; x", 3, "unbound"),
        ("not", 1, "no-instance"),
        ("import Nowhere; 1", 1, "unbound"),
        ("import Data.Map; filter", 1, "ambiguous"),
    ];
    for (snippet, status, code) in endings {
        let limits = ["--fuel", "1000000", "--memory", "100000"];
        let done = run(command().args(["eval", "--json", snippet]).args(limits), "");
        let report: serde_json::Value = serde_json::from_str(&done.stdout).unwrap();
        assert_eq!(
            (done.status, report["diagnostics"][0]["code"].as_str(), report.get("value")),
            (Some(status), Some(code), Some(&serde_json::Value::Null)),
            "{snippet}"
        );
    }
}

#[test]
fn running_takes_the_usual_options_and_json_names_another_file() {
    let item = "hm-tests/tests/stored/shop/Shop/Item.hs";
    let shared = ["--env", item, "--color", "never", "--fuel", "1000", "--memory", "100000"];
    let commands: [(&[&str], &str); 4] = [
        (&["eval", "-"], "net tea"),
        (&["run", "-"], "main = print (net tea)"),
        (&["run", "--json", "-"], "main = print (net tea)"),
        (&["repl", "--run"], "net tea"),
    ];
    for (arguments, input) in commands {
        let done = run(command().args(arguments).args(shared), input);
        assert!(done.status == Some(0) && done.stdout.contains("2.0"), "{done:?}");
    }
    assert_eq!(run(command().args(["eval", "--no-prelude", "'x'"]), "").stdout, "'x'\n");

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Bad.hm"), "x = y").unwrap();
    let mut infer = command();
    infer.current_dir(&folder).args(["infer", "--json", "import Bad; x"]);
    let report: serde_json::Value = serde_json::from_str(&run(&mut infer, "").stdout).unwrap();
    assert_eq!(report["diagnostics"][0]["file"], "Bad.hm");
}

#[test]
fn the_language_server_ends_well_only_after_a_shutdown() {
    for (is_shut_down, status) in [(true, 0), (false, 1)] {
        let mut client = hm_tests::lsp::Client::spawn(command().arg("lsp"));
        client.initialize(serde_json::json!({}));
        if is_shut_down {
            client.request("shutdown", serde_json::Value::Null);
        }
        client.notify("exit", serde_json::Value::Null);
        assert_eq!(client.status(), Some(status));
    }
}

#[test]
fn a_stored_interface_of_loaded_rules_says_what_its_engine_has() -> Result<(), Error> {
    let (mut engine, mut stored) = (hm::run::Engine::new(), Env::prelude());
    engine.register("rate", || 0.25)?;
    engine.load(include_str!("stored/rules.hm"))?;
    stored.load(include_str!("stored/rules-interface.hm"))?;
    for snippet in ["\\it -> price it (Offer (Code \"\") 1) <+> rate", "(discount, isFree)"] {
        assert_eq!(stored.infer(snippet)?, engine.env().infer(snippet)?);
    }
    Ok(())
}

#[test]
fn the_types_that_cross_to_a_host() -> Result<(), Error> {
    use hm::run::{Budget, Data, Engine, Function, Interrupt};
    use std::collections::HashMap;
    use std::hash::{BuildHasherDefault, DefaultHasher};

    #[derive(Data)]
    struct Borrowed<'a> {
        text: &'a str,
        items: &'a [Pair],
        first: &'a Pair,
    }
    #[derive(Data, Debug, PartialEq)]
    struct Pair(i8, f64);
    #[derive(Data, Debug, PartialEq)]
    enum Tree<T> {
        Leaf,
        Node { left: Box<Tree<T>>, value: T },
    }
    type Integers = (i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
    type Hashed = HashMap<char, bool, BuildHasherDefault<DefaultHasher>>;
    type Six = fn(String, Vec<u8>, u8, u8, u8, u8) -> usize;

    fn shareable<T: Clone + Send + Sync + std::fmt::Debug + 'static>() {}
    let _ = [shareable::<Engine>, shareable::<Function<Six>>, shareable::<Interrupt>];
    let usual = Budget::default().with_fuel(100_000_000).with_memory(256 << 20);
    assert_eq!([usual; 2], [Budget::default(); 2]);

    let mut engine = Engine::new().with_interrupt(&Interrupt::default());
    engine.register("add", |a: u8, b: u8, c: u8, d: u8, e: u8, f: u8| a + b + c + d + e + f)?;
    let six = engine.compile::<Six>(r"\text items -> add (length text) (length items)")?;
    let (shared, unique) = (&1, &mut 1);
    assert_eq!(six.call("ab", &[0][..], 1, shared, unique, 1)?, 7);
    let _ =
        (engine.compile::<fn(Integers) -> Integers>("id")?, engine.compile::<fn() -> ()>("()")?);
    assert!(engine.compile::<fn(Hashed) -> Hashed>("id")?.call(Hashed::default())?.is_empty());

    let snippet =
        r"\it -> Node { left = Leaf, value = last (it.first : take (length it.text) it.items) }";
    let last = engine.compile::<fn(Borrowed<'static>) -> Tree<Pair>>(snippet)?;
    let (first, items) = (Pair(0, 0.0), [Pair(1, 0.5)]);
    assert_eq!(
        last.call(Borrowed { text: "a", items: &items, first: &first })?,
        Tree::Node { left: Box::new(Tree::Leaf), value: Pair(1, 0.5) }
    );
    assert_eq!(engine.eval::<u8>("256").unwrap_err().code(), Code::Host);
    Ok(())
}

#[test]
fn a_trace_says_what_settles_a_field() {
    use hm::trace::FieldSource::{EarlierConstraint, Signature};

    let snippet = "f :: (a.x :: b) => a -> b; f r = r.x; \\r -> let z = r.y in (z, r.y)";
    let mut seen = HashSet::new();
    for step in Env::prelude().explain(snippet).steps() {
        seen.extend(match &step.kind {
            StepKind::SolveField { source: Signature, .. } => Some("signature"),
            StepKind::SolveField { source: EarlierConstraint, .. } => Some("earlier"),
            StepKind::Generalize { held_back, .. } => {
                held_back.iter().find_map(|it| it.determined_by.as_ref()).map(|_| "determined")
            }
            _ => None,
        });
    }
    assert_eq!(seen.len(), 3, "{seen:?}");
}

hm::assert_ill_typed!(code = "infinite-type", |x| x x);

#[test]
fn warnings_about_misread_code_keep_their_codes() -> Result<(), Error> {
    let analysis = Env::prelude().analyze("f !x = x; let not b = not b in not")?;
    let codes = Vec::from_iter(analysis.warnings().iter().map(Diagnostic::code));
    assert_eq!(codes, [Code::BangPattern, Code::NotRecursive]);
    assert_eq!(
        codes.iter().map(|it| it.as_str()).collect::<Vec<_>>(),
        ["bang-pattern", "not-recursive"]
    );
    Ok(())
}

#[test]
fn the_language_server_takes_the_client_s_process() {
    let mut arguments = command();
    arguments.args(["lsp", "--clientProcessId", &std::process::id().to_string()]);
    let offer = hm_tests::lsp::Client::spawn(&mut arguments).initialize(serde_json::json!({}));
    assert_eq!(offer["executeCommandProvider"]["commands"][1], "hm.applyEdit");
}

#[test]
fn a_stranger_s_text_has_limits_of_its_own() -> Result<(), Error> {
    let limits: hm::Limits = hm::Limits::untrusted().with_steps(10_000_000);
    let env = Env::prelude().with_limits(limits);
    assert_eq!(env.infer("import Data.List; f = sort; f \"ba\"")?.to_string(), "String");
    assert_eq!(env.infer("extern cast :: a -> b; cast").unwrap_err().code(), Code::Limit);
    Ok(())
}

hm::assert_same_scheme!(hm::hm!(r"\x -> x"), hm::scheme!(a -> a));

/// A later release may drop a bound, but this has to compile with only the bounds that are here.
#[test]
fn generated_functions_keep_their_signatures_and_gain_no_bound() {
    mod host {
        pub struct Order {
            pub unit_price: i64,
        }
        pub fn pass_on<A: Clone + 'static>(value: A) -> A {
            value
        }
    }
    hm::function!(fn twice = r"\f x -> f (f x)");
    hm::function!(fn largest = maximum);
    hm::function!(fn same = (==));
    hm::function!(fn total = sum);
    hm::function!(fn firsts = r"\e -> either (Just . words) (const Nothing) e");
    hm::function!(externs = host, fn price = r"
        extern data Order = Order { unitPrice :: Int }
        extern passOn :: a -> a
        \(Order n) x y -> (n, passOn x, y)
    ");

    fn generic<A, O: PartialOrd + Clone, E: PartialEq, N: hm::native::Num, S: Clone + 'static>() {
        let _: fn(&dyn Fn(A) -> A, A) -> A = |f, x| twice(f, x);
        let _: fn(&[O]) -> O = largest;
        let _: fn(E, E) -> bool = same;
        let _: fn(&[N]) -> N = total;
        let _: fn(Result<A, String>) -> Option<Vec<String>> = firsts;
        let _: fn(&host::Order, S, A) -> (i64, S, A) = price;
    }
    generic::<(), (), (), f64, ()>();
    assert_eq!(price(&host::Order { unit_price: 3 }, 'a', "b"), (3, 'a', "b"));
    assert_eq!(Code::Native.as_str(), "native");
}

#[test]
fn a_scheme_of_version_3_opens_and_is_written_as_before() {
    let stored = include_str!("stored/version-3.json");
    let scheme: Scheme = serde_json::from_str(stored).unwrap();
    assert_eq!(serde_json::to_string(&scheme).unwrap(), stored.trim_end());
    assert_eq!(scheme.to_string(), "forall b. (b.empty? :: a) => b -> hash-table a");
}

#[test]
fn the_surface_of_a_hosts_language() -> Result<(), Error> {
    use hm::{Detail, ExpectedBy, MissingPattern, Mistake, Namespace, PatternView};

    let mut builder = SchemeBuilder::new();
    let ty = builder.named("bool", &[]);
    let bool = builder.finish(ty)?;
    let mut env = Env::empty().with_value_restriction().with_condition_type("bool");
    env.declare_type("bool", 0)?;
    env.declare_constructors("bool", &[("#t", bool.clone()), ("#f", bool.clone())])?;
    env.declare_type("Row", 0)?;
    env.declare_fields("Row", &[("paid?", "Row -> Int".parse()?)])?;

    let mut tree = tree::Builder::new();
    let (constant, pattern) = (tree.constant(&bool, 0..1), tree.constant_pattern(&bool, "1", 1..2));
    let (body, pattern) =
        (tree.constrain(constant, &bool, 0..1), tree.constrain_pattern(pattern, &bool, 1..2));
    let root = tree.lambda(&[pattern], body, 0..2);
    let analysis: Analysis = env.define_tree("one?", &tree, root)?;
    let Detail::NonExhaustive { missing, .. } = analysis.warnings()[0].detail() else { panic!() };
    let missing: &MissingPattern = &missing[0];
    assert!(matches!(missing.view(), PatternView::Wildcard));

    let typo = tree.variable("onne?", 2..3);
    let error = env.analyze_tree(&tree, typo).unwrap_err();
    let _: Option<&TypeTable> = error.types();
    let detail = error.diagnostics()[0].detail();
    assert!(matches!(
        detail,
        Detail::Unbound {
            name: "onne?",
            namespace: Some(Namespace::Value),
            near: Some("one?"),
            ..
        }
    ));
    let _: Vec<Type<'_>> = match detail {
        Detail::Mismatch {
            expected,
            found,
            by: ExpectedBy::Argument { function: Some("f"), position: 1, .. },
            mistake: Some(Mistake::ArgumentOrder),
            ..
        }
        | Detail::TooGeneral { expected, found, .. } => vec![expected, found],
        Detail::InfiniteType { variable, ty, .. } => vec![variable, ty],
        Detail::NotAValue { ty, .. }
        | Detail::NoInstance { class: "C", ty, .. }
        | Detail::NoField { name: "x", ty: Some(ty), near: Some("y"), .. } => vec![ty],
        Detail::Duplicate { name: "x", .. }
        | Detail::MissingField { name: "x", .. }
        | Detail::Arity { name: "x", takes: 1, given: 2, .. }
        | Detail::Other => Vec::new(),
        _ => Vec::new(),
    };
    Ok(())
}

#[test]
fn the_detail_in_json() {
    use serde_json::{Value, json};

    let argument = json!({"kind": "argument", "function": "not", "position": 1});
    for (snippet, detail) in [
        (
            "not 1",
            json!({"kind": "mismatch", "expected": "Bool", "found": "Int", "by": argument, "mistake": null}),
        ),
        (r"\x -> x x", json!({"kind": "infinite-type", "variable": "a", "ty": "a -> b"})),
        (
            "lenght",
            json!({"kind": "unbound", "name": "lenght", "namespace": "value", "near": "length"}),
        ),
        ("show not", json!({"kind": "no-instance", "class": "Show", "ty": "Bool -> Bool"})),
        (
            "data P = P { size :: Int }; (P 1).szie",
            json!({"kind": "no-field", "name": "szie", "ty": "P", "near": "size"}),
        ),
        (r"\Nothing -> 1", json!({"kind": "non-exhaustive", "missing": ["Just _"]})),
        ("1 +", json!({"kind": "other"})),
    ] {
        let report: Value =
            serde_json::from_str(&run(command().args(["infer", "--json", snippet]), "").stdout)
                .unwrap();
        assert_eq!(report["diagnostics"][0]["detail"], detail);
    }
}

#[test]
fn exercises_on_the_command_line() {
    use serde_json::{Value, json};

    let json_of = |arguments: &[&str]| -> Value {
        serde_json::from_str(&run(command().args(arguments), "").stdout).unwrap()
    };
    let unified = json_of(&["unify", "--json", "a -> a", "Int -> c"]);
    assert_eq!(unified["substitution"], json!({"a": "Int", "c": "Int"}));
    assert_eq!(unified["diagnostics"], json!([]));

    let judged =
        json_of(&["infer", "--json", "--assume", "x :: u2", "--expect", "a -> u2", r"\y -> x"]);
    assert_eq!(judged["scheme"], "forall a. a -> u2");

    let explained = json_of(&["explain", "--textbook", "--format", "json", r"\f -> f 1"]);
    let f = json!({"name": "f", "type": "u1", "final": "Int -> u2"});
    assert_eq!(
        (&explained["truncated"], &explained["steps"][3]["environment"]),
        (&json!(false), &json!([f]))
    );
    assert_eq!(
        explained["steps"].as_array().unwrap()[8..13],
        [
            json!({"kind": "fresh", "depth": 2, "start": 6, "end": 9, "unknowns": ["u2"]}),
            json!({"kind": "unify", "depth": 2, "start": 6, "end": 7, "left": "u1", "right": "Int -> u2"}),
            json!({"kind": "solve", "depth": 2, "start": 6, "end": 7, "unknown": "u1", "type": "Int -> u2"}),
            json!({"kind": "table", "depth": 2, "start": 6, "end": 7, "table": {"u1": "Int -> u2"}}),
            json!({"kind": "leave", "depth": 1, "start": 6, "end": 9, "type": "u2", "final": "u2"}),
        ]
    );
}

#[test]
fn the_second_edition_and_the_ways_to_choose_it() {
    use hm::Edition;

    let source = "hm-tests/tests/stored/edition-2.hm";
    let stdout = |arguments: &[&str]| run(command().args(arguments), "").stdout;
    assert_eq!(stdout(&["check", source]), include_str!("stored/edition-2.txt"));
    assert_eq!(stdout(&["run", source]), "(1.5,[2,0,2,6],0.25,True,[(7,2),(10000,1)],3)\n");
    assert_eq!(stdout(&["eval", "--edition", "2", "10 / 4"]), "2.5\n");

    let scheme = hm::hm!(edition = 2, "1");
    assert_eq!(scheme.to_string(), "forall a. Num a => a");
    assert_eq!(Env::prelude().with_edition(Edition::Two).infer("1"), Ok(scheme));
    assert_eq!(Env::prelude().with_edition(Edition::One).infer("1"), hm::infer("1"));
    let engine = hm::run::Engine::new().with_edition(Edition::Two);
    assert_eq!(engine.eval::<f64>("10 / 4"), Ok(2.5));
}
