//! hm, with the default budget, and the figures that only it has.

use std::time::{Duration, Instant};

use hm::run::Engine;

use super::request::{REQUESTS, Request, allowed_countries, limit};
use super::{Outcome, Repeat, Rule, Task, repeat};
use crate::table::with_unit;

const CALLS: u32 = 1_000_000;
const ROUNDS: usize = 10;

type Predicate = fn(Request) -> bool;

fn source(rule: Rule) -> &'static str {
    match rule {
        Rule::Fields => r#"\r -> r.total > 100 && r.items < 5 && r.country == "NL""#,
        Rule::Text => {
            r#"import Data.Char (toLower); import Data.List (isInfixOf, isPrefixOf)
\r -> ("/api/" `isPrefixOf` r.path || "/admin/" `isPrefixOf` r.path)
  && not ("bot" `isInfixOf` map toLower r.agent)"#
        }
        Rule::Lines => {
            r#"\r -> sum [l.price * l.quantity | l <- r.basket, l.kind == "book"] > 5000"#
        }
        Rule::Header(_) => {
            r#"import qualified Data.Map as Map; \r -> Map.lookup "x-tier" r.headers == Just "gold""#
        }
        Rule::Country => r"\r -> r.country `Set.member` allowed",
        Rule::CallBack => r"\r -> r.total > limit r.country",
    }
}

pub fn prepare(task: Task, rule: Rule) -> Outcome<Repeat> {
    let (mut engine, source) = (Engine::new(), source(rule));
    engine.register_type::<Request>()?;
    engine.register("limit", |country: String| limit(&country))?;
    let countries = Vec::from_iter(allowed_countries());
    engine
        .load(&format!("import qualified Data.Set as Set\nallowed = Set.fromList {countries:?}"))?;
    if task == Task::Compile {
        return Ok(repeat(move |_| Ok(engine.compile::<Predicate>(source).map(|_| true)?)));
    }
    let function = engine.compile::<Predicate>(source)?;
    Ok(repeat(move |request| Ok(function.call(request)?)))
}

pub fn print_own_figures() -> Outcome<()> {
    let mut engine = Engine::new();
    engine.register("next", |n: i64| n + 1)?;
    let rule = engine.compile::<Predicate>(source(Rule::Fields))?;
    let requests = || REQUESTS.iter().cycle().take(CALLS as usize);
    let calls = || requests().try_for_each(|request| rule.call(request).map(drop));
    let on_threads = |count| {
        std::thread::scope(|scope| {
            let threads = Vec::from_iter((0..count).map(|_| scope.spawn(calls)));
            threads.into_iter().try_for_each(|it| it.join().expect("a call does not panic"))
        })
    };
    let host_loop = engine.compile::<fn(u32) -> u32>(r"\n -> until (>= n) next 0")?;

    let callbacks = fastest(|| host_loop.call(CALLS).map(drop))?;
    let (one, two) = (fastest(|| on_threads(1))?, fastest(|| on_threads(2))?);
    println!("\nIn hm:\n");
    println!(
        "- a turn of a loop that calls the host on an `Int` takes {}",
        with_unit(callbacks, CALLS)
    );
    println!(
        "- two threads that share a rule make {:.2} times the calls of one",
        2.0 * one.div_duration_f64(two)
    );
    print_memory()
}

/// Calls that fail, that build cycles and that own opaque values, with the memory that they leave.
fn print_memory() -> Outcome<()> {
    #[derive(Clone, hm::run::Data)]
    #[hm(opaque)]
    struct Buffer(Vec<u8>);

    let mut engine = Engine::new();
    engine.register("open", |size: usize| Buffer(vec![1; size]))?;
    engine.register("size", |it: Buffer| it.0.len())?;
    let rule = engine.compile::<fn(u32) -> u32>(
        r"\n -> let rec ring = open 100 : open 50 : ring in sum (map size (take 5 ring)) `div` mod n 2",
    )?;
    let failures = |calls| (0..calls).filter(|number| rule.call(number).is_err()).count();
    failures(1000);
    let (before, failed, after) = (resident_kib(), failures(1_000_000), resident_kib());
    if let Some((before, after)) = before.zip(after) {
        println!(
            "- a million calls, {failed} of them failed, take memory from {before} KiB to {after} KiB"
        );
    }
    Ok(())
}

/// Only Linux says it.
fn resident_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

fn fastest(work: impl Fn() -> Result<(), hm::Error>) -> Outcome<Duration> {
    (0..ROUNDS).try_fold(Duration::MAX, |best, _| {
        let start = Instant::now();
        work()?;
        Ok(best.min(start.elapsed()))
    })
}
