//! `hm::run`, as a Rust host uses it.

#![allow(dead_code, reason = "some fields are there only to be hidden or dropped")]

mod collections;
mod constants;
mod conversion;
mod declarations;
mod editions;
mod functions;
mod limits;
mod modules;
mod text;
mod untrusted;

use std::fmt::Debug;

use hm::run::{Data, Engine};
use hm::{Code, Error};
use hm_run::Tuning;

#[derive(Data, Clone, Debug, PartialEq)]
struct Order {
    total: i64,
    country: String,
    items: Vec<Item>,
    coupon: Option<String>,
}

#[derive(Data, Clone, Debug, PartialEq)]
struct Item {
    price: f64,
    quantity: u32,
}

#[derive(Data, Clone, Debug, PartialEq)]
enum Verdict {
    Accept,
    Review(String),
    Reject { reason: String },
}

#[derive(Data, Clone, Debug, PartialEq)]
enum Tree<T> {
    Leaf,
    Node(Box<Self>, T, Box<Tree<T>>),
}

fn order() -> Order {
    let items = vec![Item { price: 2.5, quantity: 4 }, Item { price: 1e300, quantity: 0 }];
    Order { total: 125, country: "Ελλάδα 🦀".into(), items, coupon: Some("X".into()) }
}

/// The same engine with the optimiser on and off, and with the collector run at every chance or not.
fn tunings(engine: &Engine) -> [Engine; 4] {
    [(false, false), (true, false), (false, true), (true, true)].map(
        |(skips_optimiser, collects_always)| {
            Tuning { skips_optimiser, collects_always }.applied_to(engine)
        },
    )
}

#[track_caller]
fn gives<A: Data, R: Data + Debug + PartialEq>(snippet: &str, argument: &A, expected: R) {
    for engine in tunings(&Engine::new()) {
        let function = engine.compile::<fn(A) -> R>(snippet).unwrap();
        assert_eq!(function.call(argument).unwrap(), expected, "{snippet}");
    }
}

/// The code, the message and the blamed text of the first diagnostic.
#[track_caller]
fn fault<T>(result: Result<T, Error>) -> (Code, String, String) {
    let Err(error) = result else { panic!("it succeeded") };
    let first = &error.diagnostics()[0];
    let blamed = &error.text().unwrap_or_default()[first.primary_label().range()];
    (error.code(), first.message().to_owned(), blamed.to_owned())
}

#[track_caller]
fn complaint<T>(result: Result<T, Error>) -> String {
    let (code, message, _) = fault(result);
    assert_eq!(code, Code::Host, "{message}");
    message
}
