//! Draws a trace as one offline HTML page.
//!
//! A trace and its source go in, and the page's text comes out. The markup, the style and the
//! script are fixed. All that comes from the user is in one block of JSON, which the script only
//! ever puts into text nodes.

mod data;
mod narration;

use hm_core::trace::Trace;

/// Draws the trace of `source` as a page that needs no other file.
pub fn html(trace: &Trace, source: &str) -> String {
    let json = serde_json::to_string(&data::Page::new(trace, source))
        .expect("strings and numbers serialise");
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        // Escaping `<` keeps the user's text from closing the script element or opening a comment.
        data = json.replace('<', "\\u003c"),
        tree = include_str!("tree.js"),
        stepper = include_str!("stepper.js"),
    )
    .trim_end()
    .to_owned()
}
