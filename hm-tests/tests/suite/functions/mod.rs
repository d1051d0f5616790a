//! `function!`. Each test here also checks, by compiling, that rustc and Clippy accept the expansion.
#![deny(warnings)]

mod edition_2;
mod evaluation;
mod externs;
mod host_types;
mod hygiene;
mod numbers;
mod refusals;
mod signatures;

use std::panic::{UnwindSafe, catch_unwind};

fn panic_message<T>(call: impl FnOnce() -> T + UnwindSafe) -> String {
    let payload = catch_unwind(call).err().expect("the call should panic");
    let text = payload.downcast_ref::<&str>().map(|text| text.to_string());
    text.unwrap_or_else(|| payload.downcast_ref::<String>().unwrap().clone())
}

/// Returns what `hm eval` prints for a snippet.
fn machine(snippet: &str) -> String {
    let evaluation = hm_tests::evaluate::evaluate(snippet, Default::default(), Default::default());
    evaluation.value.unwrap_or_else(|| panic!("{snippet}\n{:?}", evaluation.failure))
}

/// Returns the first line of a snippet's function.
fn signature(snippet: &str) -> String {
    let rust = translate(snippet).unwrap_or_else(|error| panic!("{}", error.message()));
    rust.lines().next().unwrap().replace("hm::", "").trim_end_matches(" {").to_owned()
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
