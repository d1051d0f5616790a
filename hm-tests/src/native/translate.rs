//! Asking the back end directly, which is much cheaper than asking rustc.

use std::panic::{AssertUnwindSafe, catch_unwind};

use hm::{Code, Severity};
use hm_native::{Environment, Paths};

/// What the macro will expand to.
pub struct Translation {
    /// The text of the function.
    pub rust: String,
    /// Whether the checker warns of the snippet, as of a missing pattern.
    pub has_warnings: bool,
}

/// Why there is no function.
pub enum Untranslated {
    /// The message of an error with the code `native` or `limit`.
    Refused(String),
    /// The message of any other error, or of a panic.
    Broken(String),
}

/// Translates a snippet as the macro would. A panic is caught, unless the profile makes it abort.
pub fn translate(environment: &Environment, snippet: &str) -> Result<Translation, Untranslated> {
    let runtime = "hm::native::runtime";
    let paths = Paths { function: "subject", runtime, externs: "", externs_root: None };
    let compile = AssertUnwindSafe(|| hm_native::compile(environment, snippet, paths));
    let (result, rust) = catch_unwind(compile).map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(payload.downcast_ref().copied()).unwrap_or_default();
        Untranslated::Broken(format!("panic: {message}"))
    })?;
    let error = result.diagnostics.iter().find(|it| it.severity() == Severity::Error);
    match (rust, error) {
        (Some(rust), None) => {
            Ok(Translation { rust, has_warnings: !result.diagnostics.is_empty() })
        }
        (_, Some(error)) if matches!(error.code(), Code::Native | Code::Limit) => {
            Err(Untranslated::Refused(error.message().to_owned()))
        }
        (_, Some(error)) => Err(Untranslated::Broken(error.message().to_owned())),
        (None, None) => Err(Untranslated::Broken("neither a function nor an error".to_owned())),
    }
}

/// Gives the first line of a message without what it quotes, so that messages of one kind are equal.
pub fn without_names(message: &str) -> String {
    let outside = message.lines().next().unwrap_or_default().split('`').step_by(2);
    Vec::from_iter(outside).join("`…`")
}
