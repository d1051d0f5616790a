//! The calls of `assert_scheme!` and `function!` for a snippet, and the Rust that the latter makes.

use hm_native::{Environment, Paths};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::{prelude, render};

const RUNTIME: &str = "hm::native::runtime";

/// Returns the assertion of a snippet's scheme, or `null` if it has none that can be printed whole.
#[wasm_bindgen]
pub fn assertion(snippet: &str) -> String {
    let scheme = prelude().infer(snippet).ok().map(|scheme| scheme.to_string());
    let call = scheme.filter(|scheme| !scheme.ends_with('…')).map(|scheme| {
        format!("hm::assert_scheme!({}, {});", string_literal(snippet), string_literal(&scheme))
    });
    json!(call).to_string()
}

/// Returns the call of `function!`, and the function that it makes or else the reason why not.
#[wasm_bindgen(js_name = rustFunction)]
pub fn rust_function(snippet: &str) -> String {
    let mut environment = Environment::prelude();
    *environment.env_mut() = prelude();
    let paths = Paths { function: "snippet", runtime: RUNTIME, externs: "", externs_root: None };
    let (outcome, rust) = hm_native::compile(&environment, snippet, paths);
    json!({
        "call": format!("hm::function!(fn snippet = {});", string_literal(snippet)),
        "refusal": rust.is_none().then(|| render(&outcome.diagnostics, snippet)),
        "rust": rust.as_deref().map(with_plain_signature),
    })
    .to_string()
}

/// The macro reaches Rust's own names through its runtime, in case the caller has shadowed them.
/// That only makes a signature hard to read, so this takes the path off them there.
fn with_plain_signature(rust: &str) -> String {
    const STANDARD: &str = "bool char f64 i64 str Clone Copy Fn Option Ordering PartialEq PartialOrd Result String Vec";
    let (signature, body) = rust.split_at(rust.find('\n').unwrap_or(0));
    let plain = |text: String, name| text.replace(&format!("{RUNTIME}::{name}"), name);
    STANDARD.split(' ').fold(signature.to_owned(), plain) + body
}

/// Writes text as a Rust literal. It is raw if that spares an escape, unless the text has a
/// character that rustc or a reader would take for something else.
fn string_literal(text: &str) -> String {
    /// The most hashes that rustc allows around a raw literal.
    const MAX_HASHES: usize = 255;
    let is_plain = |c: char| "\n\\\"'".contains(c) || c.escape_debug().len() == 1;
    let after_quotes = text.split('"').skip(1);
    let longest = after_quotes.map(|rest| rest.len() - rest.trim_start_matches('#').len()).max();
    let hashes = "#".repeat(longest.map_or(0, |hashes| hashes + 1));
    if text.contains(['\n', '\\', '"']) && text.chars().all(is_plain) && hashes.len() <= MAX_HASHES
    {
        return format!("r{hashes}\"{text}\"{hashes}");
    }
    format!("{text:?}")
}
