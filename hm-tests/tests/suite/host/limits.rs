//! Budgets, depth and threads.

use std::sync::mpsc;

use hm::run::{Budget, Function, Interrupt};
use hm_tests::stack::on_stack;

use super::*;

fn on_a_small_stack(test: impl FnOnce() + Send) {
    on_stack(256 << 10, test);
}

fn strict() -> Engine {
    Engine::new().with_budget(Budget::default().with_fuel(200_000).with_memory(1 << 20))
}

#[test]
fn an_endless_or_vast_value_meets_a_limit() {
    let mut engine = strict();
    engine.register("count", |items: Vec<i64>| items.len()).unwrap();
    engine.register("zeros", |n: usize| vec![0_u8; n]).unwrap();
    engine.register("units", |n: usize| vec![(); n]).unwrap();
    engine.register("spaces", |n: usize| " ".repeat(n)).unwrap();
    let limit = |result: Result<(), Error>| fault(result).0;
    for (snippet, code) in [
        ("[1 ..]", Code::OutOfMemory),
        ("[minBound .. maxBound]", Code::OutOfMemory),
        ("repeat 1", Code::OutOfFuel),
        ("iterate negate 1", Code::OutOfMemory),
        ("[count [1 ..]]", Code::OutOfMemory),
        ("[count (cycle [1])]", Code::OutOfFuel),
        ("[head (zeros 1000000)]", Code::OutOfMemory),
        ("[length (units maxBound)]", Code::OutOfMemory),
        ("[length (spaces 2000000)]", Code::OutOfMemory),
        ("[length (spaces 1000000)]", Code::OutOfFuel),
        ("[sum [head (zeros n) | n <- [30000 .. 30009]]]", Code::OutOfFuel),
    ] {
        assert_eq!(limit(engine.eval::<Vec<i64>>(snippet).map(drop)), code, "{snippet}");
    }
    for snippet in ["let rec t = Node t 1 t in t", r"iterate (\t -> Node t 1 t) Leaf !! 60"] {
        assert!(matches!(
            limit(engine.eval::<Tree<i64>>(snippet).map(drop)),
            Code::OutOfFuel | Code::OutOfMemory
        ));
    }
    let copies = engine.compile::<fn(String) -> Vec<String>>("replicate 1000").unwrap();
    assert!(matches!(
        limit(copies.call("x".repeat(10_000)).map(drop)),
        Code::OutOfFuel | Code::OutOfMemory
    ));
    assert_eq!(engine.eval("count (zeros 3)"), Ok(3));
}

#[test]
fn depth_takes_no_native_stack() {
    #[derive(Data)]
    struct Chain(Vec<Chain>);

    impl Drop for Chain {
        fn drop(&mut self) {
            while let Some(mut next) = self.0.pop() {
                self.0.append(&mut next.0);
            }
        }
    }

    on_a_small_stack(|| {
        let chain = |depth: usize| (0..depth).fold(Chain(vec![]), |inner, _| Chain(vec![inner]));
        let mut engine = Engine::new();
        engine.register("chain", chain).unwrap();
        engine.register("next", |n: i64| n + 1).unwrap();
        engine.load("depth (Chain inner) = sum [1 + depth c | c <- inner]").unwrap();
        assert_eq!(engine.eval("depth (chain 20000)"), Ok(20_000));
        assert_eq!(
            engine.compile::<fn(Chain) -> i64>("depth").unwrap().call(chain(20_000)),
            Ok(20_000)
        );
        assert_eq!(engine.eval("foldr (const next) 0 [1 .. 20000]"), Ok(20_000));
        assert_eq!(engine.eval::<Vec<i64>>("map next [1 .. 50000]").map(|it| it.len()), Ok(50_000));

        let tree = engine
            .compile::<fn(i64) -> Tree<i64>>(r"\n -> foldr (Node Leaf) Leaf [2 .. n]")
            .unwrap();
        assert!(tree.call(1536).is_ok());
        assert!(complaint(tree.call(1537)).starts_with("a value nests too deeply"));
        assert!(complaint(engine.eval::<Chain>("chain 20000")).starts_with("a value nests"));
    });
}

#[test]
fn whatever_is_built_can_be_dropped_on_a_small_stack() {
    #[derive(Data)]
    struct Linked(Option<Box<Linked>>);
    #[derive(Data)]
    struct Rose(Vec<Rose>);
    #[derive(Data)]
    struct Json(Vec<(String, Vec<Option<Box<Json>>>)>);

    fn nests<T: Data>(leaf: &str, wrap: &str, deepest: usize) {
        let value = |depth| format!("iterate (\\x -> {wrap}) ({leaf}) !! ({depth} - 1)");
        assert!(Engine::new().eval::<T>(&value(deepest)).is_ok(), "{wrap}");
        assert!(complaint(Engine::new().eval::<T>(&value(deepest + 1))).contains("too deeply"));
        // Here it is the engine that has to drop it.
        assert!(
            complaint(Engine::new().eval::<(T, u8)>(&format!("({}, 256)", value(deepest - 1))))
                .starts_with("256")
        );
    }
    on_a_small_stack(|| {
        nests::<Linked>("Linked Nothing", "Linked (Just x)", 1024);
        nests::<Rose>("Rose []", "Rose [x]", 512);
        nests::<Json>("Json []", "Json [([], [Just x])]", 256);
    });
}

#[test]
fn a_wide_type_takes_no_more_stack() {
    macro_rules! wide {
        ($($variant:ident)*) => { wide!([$($variant)*] String, String, String, String, String, String, String, String); };
        ([$($variant:ident)*] $($field:ty),*) => { wide!(@[$($variant)*] ($($field,)* $($field,)* $($field,)* $($field),*)); };
        (@[$($variant:ident)*] $fields:tt) => {
            #[derive(Data)]
            enum Wide { End, Next(Box<Wide>), $($variant $fields),* }
        };
    }
    wide!(A B C D E F G H I J K L M N O P Q R S T U V W X Y Z);
    on_a_small_stack(|| {
        assert!(matches!(Engine::new().eval("iterate Next End !! 100"), Ok(Wide::Next(_))))
    });
}

#[test]
fn building_a_result_can_be_interrupted() {
    #[derive(Data)]
    #[hm(opaque)]
    struct Trigger(Interrupt);

    impl Clone for Trigger {
        fn clone(&self) -> Trigger {
            self.0.raise();
            Trigger(self.0.clone())
        }
    }

    let interrupt = Interrupt::new();
    let rule = Engine::new()
        .compile::<fn(Trigger) -> (Trigger, Vec<u16>)>(r"\t -> (t, [0 .. 65536])")
        .unwrap();
    assert_eq!(fault(rule.call(Trigger(interrupt.clone()))).0, Code::Host);
    interrupt.clear();
    assert_eq!(
        fault(rule.with_interrupt(&interrupt).call(Trigger(interrupt.clone()))).0,
        Code::Interrupted
    );
}

#[test]
fn each_call_gets_the_whole_budget() {
    let rule = strict().compile::<fn(i64) -> i64>(r"\n -> length (show [1 .. n])").unwrap();
    let fits = |n: &i64| rule.call(n).is_ok();
    let most = Vec::from_iter((1..400).map(|it| it * 500)).partition_point(fits) as i64 * 500;
    assert!((500..199_500).contains(&most));
    for _ in 0..3 {
        assert_eq!(fault(rule.call(most + 500)).0, Code::OutOfFuel);
        assert!(fits(&most));
    }
}

#[test]
fn a_long_argument_is_walked_in_little_memory() {
    let engine = Engine::new().with_budget(Budget::default().with_memory(1 << 14));
    let rule = engine.compile::<fn(Vec<Order>) -> usize>(r"\os -> sum [length o.items | o <- os]");
    assert_eq!(rule.unwrap().call(vec![order(); 20_000]), Ok(40_000));
}

#[test]
fn a_run_is_stopped_from_another_thread() {
    let (interrupt, (started, has_started)) = (Interrupt::new(), mpsc::channel());
    let mut engine = Engine::new().with_budget(Budget::default().with_fuel(u64::MAX));
    engine.register("start", move |n: i64| started.send(()).map_or(0, |()| n)).unwrap();
    let rule = engine.compile::<fn(i64) -> i64>(r"\n -> until (== 0) id (start n)").unwrap();
    let stoppable = rule.with_interrupt(&interrupt);
    std::thread::scope(|scope| {
        let run = scope.spawn(|| stoppable.call(1));
        has_started.recv().unwrap();
        interrupt.raise();
        assert_eq!(fault(run.join().unwrap()).0, Code::Interrupted);
    });
    assert_eq!((fault(stoppable.call(0)).0, rule.call(0)), (Code::Interrupted, Ok(0)));
    interrupt.clear();
    assert_eq!(stoppable.call(0), Ok(0));
}

#[test]
fn threads_share_an_engine_and_a_function() {
    #[derive(Data)]
    struct Local(#[hm(skip)] std::rc::Rc<()>, i64);
    fn shared<T: Clone + Send + Sync + 'static>(it: T) -> T {
        it
    }

    let engine = shared(Engine::new());
    let rule: Function<fn(Local) -> i64> =
        shared(engine.compile(r"\(Local n) -> sum (reverse [1 .. n])").unwrap());
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                for n in (0..5000).step_by(500) {
                    assert_eq!(rule.call(Local(Default::default(), n)), Ok(n * (n + 1) / 2));
                    assert_eq!(engine.eval(&format!("{n} + 1")), Ok(n + 1));
                }
            });
        }
    });
}
