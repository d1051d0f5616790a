//! Draws a trace as one offline HTML page.
//!
//! A trace and its source go in, and the page's text comes out. The markup, the style and the
//! script are fixed. All that comes from the user is in one block of JSON, which the script only
//! ever puts into text nodes.
//!
//! The playground uses `colors.css`, `tree.js` and the files named `stepper` too. The files named
//! `page` are what this page has around them.

mod data;
mod narration;

use hm_core::trace::Trace;

/// The script's modules, each after those that it imports.
const MODULES: [&str; 3] =
    [include_str!("tree.js"), include_str!("stepper.js"), include_str!("page.js")];

/// Draws the trace of `source` as a page that needs no other file.
pub fn html(trace: &Trace, source: &str) -> String {
    let styles =
        [include_str!("colors.css"), include_str!("page.css"), include_str!("stepper.css")];
    // An inline script cannot import, so the modules are joined into one.
    let lines =
        MODULES.into_iter().flat_map(str::lines).filter(|line| !line.starts_with("import "));
    let script = Vec::from_iter(lines.map(|line| line.strip_prefix("export ").unwrap_or(line)));
    format!(
        include_str!("page.html"),
        style = styles.join("\n"),
        stepper = include_str!("stepper.html"),
        // Escaping `<` keeps the user's text from closing the script element or opening a comment.
        data = stepper_data(trace, source).replace('<', "\\u003c"),
        script = script.join("\n"),
    )
    .trim_end()
    .to_owned()
}

/// Returns what the stepper shows as JSON, whose type is `Page` in `stepper.js`.
pub fn stepper_data(trace: &Trace, source: &str) -> String {
    serde_json::to_string(&data::Page::new(trace, source)).expect("strings and numbers serialise")
}
