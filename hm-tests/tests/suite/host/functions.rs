//! The host's functions, and the opaque values that pass through them.

use std::panic::catch_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hm::run::Budget;

use super::*;

#[derive(Data, Clone, Debug)]
#[hm(opaque)]
struct Handle(Arc<()>, i64);

#[test]
fn functions_of_every_arity_get_their_schemes() -> Result<(), Error> {
    let mut engine = Engine::new();
    engine.register("limit", || 10)?;
    engine.register("<+>", |a: String, b: char| format!("{a}{b}"))?;
    engine.register("six", |a: u8, b: f64, c: bool, d: (), e: Vec<Item>, f: Option<i8>| {
        format!("{:?}", (a, b, c, d, e.len(), f))
    })?;
    assert_eq!(
        engine.env().lookup("six").unwrap().to_string(),
        "Int -> Double -> Bool -> () -> [Item] -> Maybe Int -> String"
    );
    for engine in tunings(&engine) {
        let snippet =
            "foldl (<+>) (six limit 0.5 True () [Item 1.0 n | n <- [1 .. 3]] (Just 1)) \"!?\"";
        assert_eq!(engine.eval::<String>(snippet)?, "(10, 0.5, true, (), 3, Some(1))!?");
    }
    Ok(())
}

#[test]
fn a_function_is_called_when_needed_and_its_result_is_shared() -> Result<(), Error> {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    fn counted(n: i64) -> i64 {
        CALLS.fetch_add(1, Relaxed);
        n
    }
    let mut engine = Engine::new();
    engine.register("next", |n: i64| counted(n + 1))?;
    engine.register("constant", || counted(0))?;
    for engine in tunings(&engine) {
        CALLS.store(0, Relaxed);
        let snippet = "let {x = next 1; y = next 2} in sum [x + constant | _ <- [y, y, next 3]]";
        assert_eq!((engine.eval(snippet)?, CALLS.load(Relaxed)), (6, 2));
    }
    Ok(())
}

#[test]
fn a_failure_is_blamed_on_the_call() {
    let mut engine = Engine::new();
    engine.try_register("number", |text: String| text.parse::<u64>()).unwrap();
    engine.register("byte", |n: u8| n).unwrap();
    engine.register("checked", |n: i64| u8::try_from(n).map_err(|_| n)).unwrap();
    engine.load(r#"broken = 1 + number "x""#).unwrap();
    let failed = "`number` failed: invalid digit found in string";
    for (snippet, message, blamed) in [
        (r#"1 + number "x""#, failed, r#"number "x""#),
        (r#"sum (map number ["1", "x"])"#, failed, "number"),
        ("broken", failed, r#"number "x""#),
        ("1 + byte 256", "256 does not fit Rust's `u8`, in argument 1 of `byte`", "byte 256"),
        (
            "number (replicate 19 '9')",
            "9999999999999999999 does not fit an `Int`, in the result of `number`",
            "number (replicate 19 '9')",
        ),
    ] {
        assert_eq!(fault(engine.eval::<i64>(snippet)), (Code::Host, message.into(), blamed.into()));
    }
    assert_eq!(fault(engine.eval::<i64>("number ('1' : undefined)")).0, Code::Failed);
    assert_eq!(engine.eval("checked 300"), Ok(Err::<u8, _>(300)));
}

#[test]
fn a_hosts_message_cannot_reach_the_terminal() {
    let mut engine = Engine::new();
    engine.try_register("bad", || Err::<i64, _>("\x1b[2J\u{202e}")).unwrap();
    let drawn = engine.eval::<i64>("bad").unwrap_err().to_string();
    assert!(drawn.contains("`bad` failed") && !drawn.contains(['\x1b', '\u{202e}']), "{drawn:?}");
}

#[test]
fn a_panic_unwinds_to_the_caller_and_the_next_call_works() {
    let (mut engine, alive) = (Engine::new(), Arc::new(()));
    let shared = alive.clone();
    engine.register("open", move |n: i64| Handle(shared.clone(), n)).unwrap();
    engine.register("use", |it: Handle| if it.1 == 0 { panic!("zero") } else { it.1 }).unwrap();
    let rule = engine.compile::<fn(i64) -> i64>(r"\n -> 1 + use (open n)").unwrap();
    let payload = catch_unwind(|| rule.call(0)).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"zero"));
    assert_eq!((rule.call(2), Arc::strong_count(&alive)), (Ok(3), 2));
}

#[test]
fn a_function_may_run_another_snippet() -> Result<(), Error> {
    let mut engine = Engine::new();
    let inner = engine.compile::<fn(i64) -> Vec<i64>>(r"\n -> map (* 2) [1 .. n]")?;
    engine.try_register("evens", move |n: i64| inner.call(n))?;
    assert_eq!(engine.eval::<Vec<i64>>("concatMap evens [1, 2]")?, [2, 2, 4]);
    Ok(())
}

#[test]
fn every_opaque_value_is_dropped() {
    static MOST: AtomicUsize = AtomicUsize::new(0);
    let (mut engine, alive) =
        (Engine::new().with_budget(Budget::default().with_fuel(200_000)), Arc::new(()));
    let shared = alive.clone();
    let open = move |n: i64| {
        MOST.fetch_max(Arc::strong_count(&shared), Relaxed);
        Handle(shared.clone(), n)
    };
    engine.register("open", open).unwrap();
    engine.register("peek", |it: Handle| it.1).unwrap();
    for engine in tunings(&engine) {
        for (snippet, expected) in [
            ("sum [peek (open n) | n <- [1 .. 3000]]", Ok(4_501_500)),
            ("let rec hs = open 1 : open 2 : hs in sum (map peek (take 999 hs))", Ok(1498)),
            ("let h = open 1 in div (peek h) (peek h - 1)", Err(Code::Arithmetic)),
            ("let rec hs = open 1 : hs in length (filter ((< 0) . peek) hs)", Err(Code::OutOfFuel)),
        ] {
            assert_eq!(engine.eval::<i64>(snippet).map_err(|it| it.code()), expected);
            assert_eq!(Arc::strong_count(&alive), 2, "{snippet}");
        }
        let kept: Vec<Handle> = engine.eval("let h = open 7 in [h, h]").unwrap();
        assert_eq!((kept[1].1, Arc::strong_count(&alive)), (7, 4));
    }
    // They are dropped as a run goes on, and not only at its end.
    assert!(MOST.load(Relaxed) < 200, "{MOST:?}");
}

#[test]
fn an_opaque_value_shows_nothing() -> Result<(), Error> {
    #[derive(Data)]
    #[hm(opaque)]
    struct Connection(std::rc::Rc<()>);
    #[derive(Data)]
    struct Context {
        connection: Connection,
        user: i64,
    }
    #[derive(Data, Clone)]
    #[hm(opaque)]
    struct Cell<T>(T);

    let mut engine = Engine::new();
    let user = engine.compile::<fn(Context) -> i64>(r"\c -> c.connection `seq` c.user")?;
    assert_eq!(user.call(Context { connection: Connection(Default::default()), user: 3 })?, 3);
    assert_eq!(fault(engine.compile::<fn(Context) -> String>("show")).0, Code::NoInstance);
    assert!(
        complaint(engine.compile::<fn(Context) -> Context>("id"))
            .ends_with("is opaque, and has no `Clone`")
    );
    assert!(
        complaint(engine.register("connect", || Connection(Default::default())))
            .contains("the result of `connect`")
    );

    engine.register("cell", |n: i64| Cell(n))?;
    assert_eq!(engine.eval::<Cell<i64>>("cell 1")?.0, 1);
    assert!(
        complaint(engine.eval::<Cell<u8>>("cell 1")).starts_with("an opaque value is not Rust's")
    );
    Ok(())
}

#[test]
fn a_hosts_message_is_cut_short() {
    let mut engine = Engine::new();
    engine.try_register("refuse", |text: String| Err::<i64, _>(text)).unwrap();
    let message = complaint(engine.eval::<i64>("refuse (replicate 100000 'é')"));
    assert_eq!(message.chars().count(), 1001);
    assert!(message.starts_with("`refuse` failed: éé") && message.ends_with("é…"), "{message}");
}

#[test]
fn a_function_that_calls_its_own_snippet_fails_before_the_stack_does() {
    type Rule = hm::run::Function<fn(i64) -> i64>;
    static RULE: std::sync::OnceLock<Rule> = std::sync::OnceLock::new();
    let mut engine = Engine::new();
    engine
        .try_register("again", |n: i64| {
            RULE.get().unwrap().call(n).map_err(|it| it.diagnostics()[0].message().to_owned())
        })
        .unwrap();
    let rule = RULE
        .get_or_init(|| engine.compile(r"\n -> if n == 0 then 0 else 1 + again (n - 1)").unwrap());
    hm_tests::stack::on_stack(256 << 10, || {
        assert_eq!(rule.call(10_000), Ok(10_000));
        assert!(complaint(rule.call(10_001)).starts_with("`again` failed: `again` failed"));
        assert_eq!(rule.call(3), Ok(3));
    });
}

#[test]
fn showing_the_cause_of_a_failure_calls_no_function() {
    static CALLS: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);
    let mut engine = Engine::new();
    let count = || CALLS.fetch_add(1, std::sync::atomic::Ordering::Relaxed).to_string();
    engine.register("count", count).unwrap();
    for engine in tunings(&engine) {
        let lookup = r#"import Data.Map; fromList [("tea", 1)] ! ("co" ++ count)"#;
        assert_eq!(fault(engine.eval::<i64>(lookup)).1, "the key of `!` is not in the map: \"co…");
    }
    assert_eq!(CALLS.load(std::sync::atomic::Ordering::Relaxed), 0);
}
