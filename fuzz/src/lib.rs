//! What the targets share.

use hm::{Diagnostic, Env, Error, Limits};

/// Parts the texts of an input that holds several.
pub const SEPARATOR: char = '\x0c';

/// With the full limit, the few inputs that reach it would take all the time.
pub fn limits() -> Limits {
    Limits::default().with_type_nodes(50_000)
}

/// The prelude, under those limits.
pub fn env() -> Env {
    Env::prelude().with_limits(limits())
}

/// Each label is a part of its diagnostic's text, and what is drawn cannot upset a terminal.
pub fn assert_drawable<'a>(error: &Error, text_of: impl Fn(&Diagnostic) -> &'a str) {
    for diagnostic in error.diagnostics() {
        let text = text_of(diagnostic);
        assert!(diagnostic.labels().iter().all(|it| text.get(it.range()).is_some()), "{error}");
    }
    assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n'));
}

/// Each of the first few U+0001 becomes 10,000 letters, so that a short input can have long names.
pub fn with_long_names(text: &str) -> String {
    text.replacen('\u{1}', &"x".repeat(10_000), 8)
}
