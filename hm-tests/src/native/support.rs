//! What the calls in a generated crate share. This file is copied there, and is no module of `hm-tests`.

#![allow(dead_code, unused_imports, reason = "a batch need not have every kind of argument")]

pub use std::cmp::Ordering;
pub use std::convert::identity;

/// The stack of a call, which is what a main thread usually has.
const STACK_BYTES: usize = 8 << 20;

/// A value that can cross the boundary.
pub trait Value {
    /// Writes it as an expression of hm, which the machine then shows.
    fn written(&self) -> String;

    /// Gives the same number as `weigh` in `Weigh.hs`.
    fn weigh(&self) -> i64;
}

macro_rules! values {
    ($([$($generic:ident)*] $ty:ty, |$it:pat_param| $written:expr, $weight:expr;)*) => {$(
        impl<$($generic: Value),*> Value for $ty {
            fn written(&self) -> String { let $it = self; $written }
            fn weigh(&self) -> i64 { let $it = self; $weight }
        }
    )*};
}

values! {
    [] i64, |&n| if n == i64::MIN { "minBound".into() } else { format!("({n})") }, n.rem_euclid(101);
    [] f64, |&x| double(x), i64::from(x > 0.75);
    [] bool, |&b| if b { "True" } else { "False" }.into(), i64::from(b);
    [] char, |&c| format!("'\\{}'", c as u32), c as i64;
    [] Ordering, |&o| ["LT", "EQ", "GT"][o.weigh() as usize].into(), o as i64 + 1;
    [] (), |_| "()".into(), 0;
    [] str, |s| text(s), mix(s.chars().map(|c| c.weigh()));
    [A] [A], |items| format!("[{}]", Vec::from_iter(items.iter().map(A::written)).join(", ")),
        mix(items.iter().map(A::weigh));
    [] String, |s| s[..].written(), s[..].weigh();
    [A] Vec<A>, |items| items[..].written(), items[..].weigh();
    [A] Option<A>, |it| it.as_ref().map_or("Nothing".into(), |a| applied("Just", a)),
        it.as_ref().map_or(0, |a| a.weigh() + 1);
    [A E] Result<A, E>, |it| it.as_ref().map_or_else(|e| applied("Left", e), |a| applied("Right", a)),
        it.as_ref().map_or_else(E::weigh, |a| a.weigh() + 1);
    [A B] (A, B), |(a, b)| format!("({}, {})", a.written(), b.written()), mix([a.weigh(), b.weigh()]);
    [A B C] (A, B, C), |(a, b, c)| format!("({}, {}, {})", a.written(), b.written(), c.written()),
        mix([a.weigh(), b.weigh(), c.weigh()]);
}

fn applied(constructor: &str, field: &impl Value) -> String {
    format!("({constructor} {})", field.written())
}

fn double(x: f64) -> String {
    match x {
        _ if x.is_nan() => "(0.0 / 0.0)".into(),
        _ if x.is_infinite() => format!("({:?} / 0.0)", x.signum()),
        _ => format!("({x:?})"),
    }
}

fn text(text: &str) -> String {
    let escaped = text.chars().map(|c| format!("\\{}", c as u32));
    format!("\"{}\"", String::from_iter(escaped))
}

fn mix(weights: impl IntoIterator<Item = i64>) -> i64 {
    weights.into_iter().fold(7, |hash, weight| (hash * 31 + weight) % 1009)
}

/// Chooses the same result as `pickBy` in `Weigh.hs`.
pub fn pick_by<T>(weights: &[i64], mut results: Vec<T>) -> T {
    results.swap_remove(mix(weights.iter().copied()) as usize % results.len())
}

/// Makes the call that the two arguments number, and prints its result or the message of its panic.
pub fn run(call: fn(usize, usize) -> String) {
    let number = |index| std::env::args().nth(index).unwrap().parse().unwrap();
    std::panic::set_hook(Box::new(|panic| {
        let payload = panic.payload();
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        print!("panicked {}", owned.or(payload.downcast_ref().copied()).unwrap_or_default());
    }));
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    if let Ok(result) = thread.spawn(move || call(number(1), number(2))).unwrap().join() {
        print!("returned {result}");
    }
}
