//! Any text as a snippet that is checked and then run: what is accepted compiles, it fails only in a
//! listed way, a second run is the same, and the optimiser changes no result.
//!
//! A snippet that fits one of a few Rust types is run by a host's engine, which first loads what comes
//! before a form feed. It is also run as by `hm eval`, if it needs nothing of the host's.

#![no_main]

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Debug;
use std::sync::LazyLock;

use hm::run::{Budget, Data, Engine};
use hm::{Code, Error, Scheme};
use hm_fuzz::{SEPARATOR, assert_drawable};
use hm_run::{Session, Transcript, Tuning};

const LIMITS: [Code; 3] = [Code::Limit, Code::OutOfFuel, Code::OutOfMemory];
const FAILURES: [Code; 4] = [Code::Failed, Code::Arithmetic, Code::Loop, Code::Host];

/// A snippet that is well typed in the engine.
struct Trial<'a> {
    engine: Engine,
    snippet: &'a str,
    /// Whether it may need something that has no definition.
    may_lack: bool,
}

#[derive(Data, Debug)]
struct Order {
    total: i64,
    /// It is too large for an `Int`.
    serial: u64,
    coupon: Option<String>,
    items: Vec<Item>,
    stock: HashMap<String, u8>,
    token: Token,
}

#[derive(Data, Debug)]
struct Item {
    price: f32,
    quantity: u8,
}

#[derive(Data, Debug)]
enum Verdict {
    Accept,
    Review(String, Box<Verdict>),
    Reject { reason: Result<char, ()> },
}

#[derive(Data, Clone, Debug)]
#[hm(opaque)]
struct Token(u8);

static ORDER: LazyLock<Order> = LazyLock::new(|| Order {
    total: 120,
    serial: u64::MAX,
    coupon: Some("λ10".into()),
    items: vec![Item { price: 2.5, quantity: 4 }, Item { price: f32::NAN, quantity: 0 }],
    stock: HashMap::from([("tea".into(), 3), ("jam".into(), 255)]),
    token: Token(7),
});

static ENGINE: LazyLock<Engine> = LazyLock::new(|| engine().expect("the host is sound"));
static SESSION: LazyLock<Session> = LazyLock::new(|| Session::new(hm_fuzz::env()));

libfuzzer_sys::fuzz_target!(|input: &str| {
    let input = &*hm_fuzz::with_long_names(input);
    let (mut engine, mut snippet) = (ENGINE.clone(), input);
    if let Some((file, rest)) = input.split_once(SEPARATOR) {
        snippet = rest;
        if let Err(error) = engine.load(file) {
            return assert_drawable(&error, |_| file);
        }
    }
    let Ok(scheme) = engine.env().infer(snippet) else { return };
    // Only an `extern`, or a class that hides one that the syntax needs, leaves a name undefined.
    let may_lack = ["extern", "foreign", "class"].iter().any(|it| input.contains(it));
    let trial = Trial { engine, snippet, may_lack };
    trial.in_a_host(&scheme);
    trial.as_a_command();
});

fn budget() -> Budget {
    Budget::default().with_fuel(5_000).with_memory(30_000)
}

fn engine() -> Result<Engine, Error> {
    let mut engine = Engine::new();
    engine.register_type::<Order>()?;
    engine.register("open", Token)?;
    engine.register("peek", |token: Token| token.0)?;
    engine.register("cost", |item: Item| item.price * f32::from(item.quantity))?;
    engine.register("judge", |verdict: Verdict, times: u8| (verdict, vec![(); times.into()]))?;
    engine
        .register("tally", |all: BTreeSet<char>| BTreeMap::from_iter(all.into_iter().zip(0..)))?;
    engine.try_register("number", |text: String| text.parse::<i64>())?;
    Ok(engine.with_budget(budget()).with_limits(hm_fuzz::limits()))
}

impl Trial<'_> {
    /// Runs it at the first of these types that it can have.
    fn in_a_host(&self, scheme: &Scheme) {
        type Run = fn(&Trial<'_>);
        static TYPES: LazyLock<[(Scheme, Run); 10]> = LazyLock::new(|| {
            let at = |ty: &str, run: Run| (ty.parse().expect("it is a type"), run);
            [
                at("Int", |it| it.value::<i32>()),
                at("Bool", |it| it.value::<bool>()),
                at("String", |it| it.value::<String>()),
                at("[Int]", |it| it.value::<Vec<i64>>()),
                at("Order -> Int", |it| it.rule::<u8>()),
                at("Order -> Double", |it| it.rule::<f32>()),
                at("Order -> Bool", |it| it.rule::<bool>()),
                at("Order -> Verdict", |it| it.rule::<Verdict>()),
                at("Order -> ([Item], Token)", |it| it.rule::<(Vec<Item>, Token)>()),
                at("Order -> Data.Map.Map String Int", |it| it.rule::<BTreeMap<String, u8>>()),
            ]
        });
        // Matching is cheap, but goes by names, which the snippet may have declared anew.
        let env = self.engine.env();
        let fits = |ty| env.is_instance(ty, scheme) && env.check(self.snippet, ty).is_ok();
        if let Some((_, run)) = TYPES.iter().find(|it| fits(&it.0)) {
            run(self);
        }
    }

    fn value<T: Data + Debug>(&self) {
        self.assert_sound(|tuning| {
            let function = tuning.applied_to(&self.engine).compile::<fn() -> T>(self.snippet)?;
            Ok(move || function.call().map(|it| format!("{it:?}")))
        });
    }

    fn rule<T: Data + Debug>(&self) {
        self.assert_sound(|tuning| {
            let function =
                tuning.applied_to(&self.engine).compile::<fn(Order) -> T>(self.snippet)?;
            Ok(move || function.call(&*ORDER).map(|it| format!("{it:?}")))
        });
    }

    /// This reaches input and output, and shows values of any type.
    fn as_a_command(&self) {
        let Ok(runnable) = SESSION.evaluate(self.snippet) else { return };
        self.assert_sound(|tuning| {
            let program = runnable.compile(tuning).map_err(|failure| failure.error)?;
            Ok(move || {
                let mut world = Transcript { input: "12\nλx\n".into(), ..Transcript::default() };
                program.run(budget(), &mut world).map_err(|failure| failure.error)?;
                Ok(format!("{:?}", (world.output, world.result)))
            })
        });
    }

    fn assert_sound<Run>(&self, compile: impl Fn(Tuning) -> Result<Run, Error>)
    where
        Run: Fn() -> Result<String, Error>,
    {
        let [usual, plain] = [false, true].map(|skips_optimiser| {
            let outcome =
                compile(Tuning { skips_optimiser, ..Tuning::default() }).and_then(|run| {
                    let first = run();
                    assert_eq!(run(), first);
                    first
                });
            outcome.inspect_err(|error| self.assert_listed(error))
        });
        // Which of two failures comes first is open, and so is how far the budget goes.
        let is_cut_short =
            |it: &Result<String, Error>| it.as_ref().is_err_and(|it| LIMITS.contains(&it.code()));
        if !is_cut_short(&usual) && !is_cut_short(&plain) {
            assert_eq!(usual.ok(), plain.ok());
        }
    }

    fn assert_listed(&self, error: &Error) {
        let code = error.code();
        let is_listed = LIMITS.contains(&code) || FAILURES.contains(&code);
        assert!(is_listed || (code == Code::Unbound && self.may_lack), "{error}");
        assert_drawable(error, |_| error.text().unwrap_or_default());
    }
}
