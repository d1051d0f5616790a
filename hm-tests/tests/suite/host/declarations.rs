//! What an engine declares, what it refuses, and the file that says so.

use hm::tree::{Builder, Literal};
use hm::{Env, Limits};
use pretty_assertions::assert_eq;

use super::*;

mod other {
    #[derive(hm::run::Data)]
    pub struct Order(pub bool);
}

fn shop() -> Engine {
    let mut engine = Engine::new();
    engine.register_type::<Order>().unwrap();
    engine.register("vat", |_: String| 0.2).unwrap();
    engine.load("large o = o.total > 100\ndata Size = Size { width :: Int }").unwrap();
    engine
        .load(
            "data Sorted = Sorted Ordering\ninstance Show Size where show s = show (succ s.width)",
        )
        .unwrap();
    engine
}

#[test]
fn a_snippet_is_held_to_its_rust_type() {
    let engine = shop();
    for (snippet, code, blamed) in [
        (r"\o -> if o.totl > 1 then Accept else Accept", Code::NoField, "totl"),
        (r"\o -> o.total", Code::Mismatch, "o.total"),
        (r"\o -> Reject {}", Code::MissingField, "Reject {}"),
        ("data Verdict = Accept\n\\o -> Accept", Code::Mismatch, "Accept"),
        ("extern secret :: Verdict\nconst secret", Code::Limit, "extern"),
        ("extern data Fake = Fake Int\nconst Accept", Code::Limit, "extern"),
    ] {
        let (found, _, place) = fault(engine.compile::<fn(Order) -> Verdict>(snippet));
        assert_eq!((found, &*place), (code, blamed), "{snippet}");
    }
    assert_eq!(fault(engine.eval::<()>("putStrLn \"hi\"")).0, Code::Mismatch);
    let partial = engine.compile::<fn(Verdict) -> bool>(r"\Accept -> True").unwrap();
    assert_eq!(
        Vec::from_iter(partial.warnings().iter().map(|it| it.code())),
        [Code::NonExhaustive]
    );
    assert_eq!(fault(partial.call(Verdict::Review(String::new()))).0, Code::Failed);
}

#[test]
fn a_refusal_leaves_the_engine_as_it_was() {
    #[derive(Data)]
    struct Fresh(i64);
    #[derive(Data)]
    struct Char;
    #[derive(Data)]
    enum Kind {
        Item,
    }
    #[derive(Data)]
    enum Again {
        Fresh,
    }
    #[derive(Data)]
    enum Mixed {
        Counted { amount: i64 },
        Weighed { amount: f64 },
    }

    type Attempt = fn(&mut Engine) -> Result<(), Error>;
    let attempts: [(Attempt, Code, &str); 16] = [
        (
            |it| it.register_type::<(Fresh, other::Order)>(),
            Code::Duplicate,
            "two Rust types are called `Order` in hm: `suite::host::Order` and `suite::host::declarations::other::Order`",
        ),
        (|it| it.register("f", |_: Fresh| other::Order(true)), Code::Duplicate, "two Rust types"),
        (
            |it| it.compile::<fn(other::Order)>("const ()").map(drop),
            Code::Duplicate,
            "two Rust types",
        ),
        (|it| it.register_type::<(Fresh, Char)>(), Code::Duplicate, "the prelude's `Char`"),
        (
            |it| it.register_type::<Kind>(),
            Code::Duplicate,
            "already has a constructor called `Item`",
        ),
        (|it| it.register_type::<Mixed>(), Code::Mismatch, "`amount`"),
        (|it| it.register("Vat", |_: Fresh| 1), Code::Syntax, "`Vat`"),
        (|it| it.register("let", || 1), Code::Syntax, "`let`"),
        (|it| it.register("a :: Int\nextern b", || 1), Code::Syntax, "extern b"),
        (|it| it.register("width", |_: Fresh| 1), Code::Duplicate, "a selector called `width`"),
        (
            |it| it.register_type::<(Fresh, Again)>(),
            Code::Duplicate,
            "both have a constructor called `Fresh`",
        ),
        (
            |it| it.load("data Ordering = Later").map(drop),
            Code::Duplicate,
            "the prelude's `Ordering`",
        ),
        (|it| it.load("fine = 1\nbad = not 1").map(drop), Code::Mismatch, "expected `Bool`"),
        (
            |it| it.load("fine = 1\nextern x :: Int").map(drop),
            Code::Limit,
            "`extern` is not allowed",
        ),
        (
            |it| it.load("fine = 1\ndata Order = Forged").map(drop),
            Code::Duplicate,
            "a type called `Order`",
        ),
        (
            |it| it.load("data Maybe a = Always a").map(drop),
            Code::Duplicate,
            "the prelude's `Maybe`",
        ),
    ];
    let mut engine = shop();
    let state = |it: &Engine| (it.interface(), Vec::from_iter(it.env().names().map(str::to_owned)));
    let before = state(&engine);
    for (attempt, code, words) in attempts {
        let (found, message, _) = fault(attempt(&mut engine));
        assert!(found == code && message.contains(words), "{found:?}: {message}");
        assert_eq!(state(&engine), before);
    }
    engine.register_type::<(Fresh, Order)>().unwrap();
    assert_eq!(engine.eval(r#"large (Order 101 "" [] Nothing)"#), Ok(true));
}

#[test]
fn clones_and_functions_do_not_see_later_changes() -> Result<(), Error> {
    let mut engine = shop();
    let (mut clone, rule) = (engine.clone(), engine.compile::<fn() -> f64>(r#"vat """#)?);
    engine.load(r#"old = vat """#)?;
    engine.register("vat", |_: String| 0.3)?;
    clone.register("other", || 'x')?;
    assert_eq!((rule.call()?, engine.eval(r#"(old, vat "")"#)?), (0.2, (0.2, 0.3)));
    assert_eq!(clone.eval(r#"(vat "", other)"#), Ok((0.2, 'x')));
    assert_eq!(fault(engine.eval::<char>("other")).0, Code::Unbound);
    Ok(())
}

#[test]
fn the_interface_declares_what_the_engine_has() -> Result<(), Error> {
    #[derive(Data, Clone)]
    #[hm(opaque)]
    struct Socket;
    #[derive(Data)]
    struct Link(Socket, Tree<Verdict>);
    #[derive(Data)]
    struct Keyed {
        id: i64,
        total: i64,
    }
    #[derive(Data)]
    enum Never {}

    let mut engine = shop();
    engine.register("dial", |_: Option<Never>| Link(Socket, Tree::Leaf))?;
    engine.load(
        "
        infixr 5 +++, `plus`
        a +++ b = a ++ b; plus = 1; class Sized a where size :: a -> Int
                                                        size _ = plus
        class (Show a,\r
        \t Eq a) => Pretty a where
          \t(<|>), pretty :: a -- a comment
          \t  -> a
                infixl 3 <|>
                pretty = id.id
        type Orders = [Order]
        instance Sized Order where
        -- a comment
          size o = length o.items
        ",
    )?;
    engine.load("plus a b = a + b :: Int\ndata IO = Later\nsame = print")?;

    // This changes what a dot means in any code that is read afterwards.
    engine.register_type::<Keyed>()?;

    let mut env = Env::prelude();
    assert!(env.load(&engine.interface())?.warnings().is_empty());
    let schemes = |env: &Env| {
        let all = env.names().map(|it| (it.to_owned(), env.lookup(it).unwrap().to_string()));
        std::collections::BTreeMap::from_iter(all)
    };
    assert_eq!(schemes(&env), schemes(engine.env()));
    for snippet in [
        r"\os -> map size (os :: Orders)",
        "1 : [] +++ 2 : []",
        "1 `plus` 2 : []",
        r"\t -> show (Node t Accept t)",
        "show (dial Nothing)",
        r"\o -> o { total = 1 }",
        r"\o -> (o :: Order) { total = 1 }",
    ] {
        assert_eq!(env.infer(snippet), engine.env().infer(snippet), "{snippet}");
    }
    Ok(())
}

#[test]
fn limits_are_on_snippets_and_not_on_the_hosts_types() {
    let mut engine =
        Engine::new().with_limits(Limits::default().with_source_bytes(20).without_declarations());
    engine.register_type::<Order>().unwrap();
    assert_eq!(engine.eval("Accept"), Ok(Verdict::Accept));
    assert_eq!(fault(engine.eval::<i64>(&"1 + ".repeat(9))).0, Code::Limit);
    assert_eq!(fault(engine.eval::<i64>("x = 1\nx")).0, Code::Limit);
    assert_eq!(fault(engine.load(&"x = 1\n".repeat(9))).0, Code::Limit);
}

#[test]
fn a_tree_is_compiled_and_blamed_in_the_hosts_spans() -> Result<(), Error> {
    let mut tree = Builder::new();
    let (parameter, order) = (tree.variable_pattern("o", 100..101), tree.variable("o", 110..111));
    let name = tree.field_name("total", 112..117);
    let total = tree.field(order, name, 110..117);
    let (div, thousand) =
        (tree.variable("div", 108..109), tree.literal(Literal::Int(1000), 103..107));
    let body = tree.apply(div, &[thousand, total], 103..117);
    let root = tree.lambda(&[parameter], body, 100..117);

    let blamed = |error: Error| {
        (error.code(), error.diagnostics()[0].primary_label().range(), error.text().is_none())
    };
    let share = Engine::new().compile_tree::<fn(Order) -> i64>(&tree, root)?;
    assert_eq!(share.call(super::order())?, 8);
    assert_eq!(
        share.call(Order { total: 0, ..super::order() }).map_err(blamed),
        Err((Code::Arithmetic, 103..117, true))
    );
    let misfit = Engine::new().compile_tree::<fn(Item) -> i64>(&tree, root);
    assert_eq!(misfit.map(drop).map_err(blamed), Err((Code::NoField, 112..117, true)));
    assert!(Engine::new().compile_tree::<fn(Order) -> i64>(&Builder::new(), root).is_err());
    Ok(())
}

/// If each copied all that is in scope, this would take many minutes.
#[test]
fn each_load_and_each_registration_takes_time_by_its_own_size() -> Result<(), Error> {
    let mut engine = Engine::new();
    for n in 0..8_000 {
        engine.register(&format!("r{n}"), move || n)?;
        let import = if n % 2 == 0 { "import Data.Char (ord)\n" } else { "" };
        engine.load(&format!("{import}data T{n} = C{n}\nv{n} = r{n}"))?;
    }
    assert_eq!(engine.eval::<i64>("v1 + v7999")?, 8_000);
    Ok(())
}
