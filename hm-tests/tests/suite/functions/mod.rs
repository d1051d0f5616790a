//! `function!`. Each test here also checks, by compiling, that rustc and Clippy accept the expansion.
#![deny(warnings)]

mod evaluation;
mod externs;
mod host_types;
mod hygiene;
mod refusals;
mod signatures;

use std::panic::{UnwindSafe, catch_unwind};

fn panic_message<T>(call: impl FnOnce() -> T + UnwindSafe) -> String {
    let payload = catch_unwind(call).err().expect("the call should panic");
    let text = payload.downcast_ref::<&str>().map(|text| text.to_string());
    text.unwrap_or_else(|| payload.downcast_ref::<String>().unwrap().clone())
}

/// Returns the Rust for a snippet, or its first error.
fn translate(snippet: &str) -> Result<String, Box<hm::Diagnostic>> {
    let paths = hm_native::Paths { function: "f", runtime: "hm", externs: "", externs_root: None };
    let (result, rust) = hm_native::compile(&hm_native::Environment::prelude(), snippet, paths);
    rust.ok_or_else(|| {
        let mut diagnostics = result.diagnostics.into_iter();
        Box::new(diagnostics.find(|found| found.severity() == hm::Severity::Error).unwrap())
    })
}
