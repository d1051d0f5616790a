//! Runs checked snippets on your own structs and functions. It needs the feature `run`.
//!
//! A snippet is checked against a Rust type when it is compiled, so a misspelt field is found when
//! a rule is saved, and not when its branch first runs. The snippet needs no type annotations.
//!
//! ```
//! use hm::run::{Budget, Data, Engine};
//!
//! #[derive(Data)]
//! struct Order { total: i64, country: String, items: Vec<Item>, coupon: Option<String> }
//! #[derive(Data)]
//! struct Item { price: f64, quantity: u32 }
//! #[derive(Data, Debug, PartialEq)]
//! enum Verdict { Accept, Review(String), Reject { reason: String } }
//!
//! let mut engine = Engine::new();
//! engine.register("vat", |country: String| if country == "NL" { 0.21 } else { 0.2 })?;
//! engine.register_type::<Order>()?; // and the types inside it
//! engine.load("large o = o.total > 100")?;
//!
//! let rule = engine.compile::<fn(Order) -> Verdict>(r#"\o -> if large o then Review "large" else Accept"#)?;
//! let items = vec![Item { price: 62.5, quantity: 2 }];
//! let order = Order { total: 125, country: "NL".into(), items, coupon: None };
//! assert_eq!(rule.call(&order)?, Verdict::Review("large".into()));
//!
//! let sum: i64 = engine.eval("sum [1 .. 10]")?;
//! assert_eq!(sum, 55);
//!
//! let strict = engine.with_budget(Budget::default().with_fuel(10_000).with_memory(1 << 20));
//! assert_eq!(strict.eval::<i64>("length [1 ..]").unwrap_err().code(), hm::Code::OutOfFuel);
//!
//! // Written to `host.hm`, this is what `env = "host.hm"` and `--env host.hm` read.
//! assert!(strict.interface().contains("extern vat :: String -> Double"));
//! # Ok::<(), hm::Error>(())
//! ```
//!
//! The package's `docs/embedding.md` is the guide.

/// Makes a struct or an enum an `extern data` with the same names, so that snippets can read, match
/// and build it. It gets `Eq`, `Ord` and `Show` in hm unless something inside it is opaque.
///
/// | `#[hm(…)]` | On | Does |
/// |---|---|---|
/// | `rename = "name"` | a type, a variant, a field | gives it another name in hm |
/// | `skip` | a field | hides it. In a value that comes from a snippet it is `Default::default()` |
/// | `opaque` | a type | hides all inside it. It is cloned to be a result or to go to or from a host function, and so needs `Clone` for those |
/// | `crate = "path"` | a type | says where `hm` is, if it is no direct dependency |
///
/// A type with references, such as `&'a str`, can be an argument of a snippet and a result of a
/// host function, but no snippet can return one. Write `'static` for its lifetime in the signature:
/// a call accepts any shorter lifetime.
///
/// ```
/// use hm::run::{Data, Engine};
///
/// #[derive(Data)]
/// struct Request<'a> {
///     path: &'a str,
///     #[hm(rename = "kind")]
///     r#type: u8,
///     #[hm(skip)]
///     received: std::time::Instant,
/// }
///
/// let is_admin = r#"\r -> take 6 r.path == "/admin" && r.kind == 1"#;
/// let is_admin = Engine::new().compile::<fn(Request<'static>) -> bool>(is_admin)?;
/// let path = String::from("/admin/users");
/// assert!(is_admin.call(Request { path: &path, r#type: 1, received: std::time::Instant::now() })?);
/// # Ok::<(), hm::Error>(())
/// ```
pub use hm_macros::Data;
#[doc(inline)]
pub use hm_run::{Argument, Budget, Data, Engine, Function, HostFunction, Interrupt, Signature};
