//! One offline page. The markup, the style and the script are fixed; all that comes from the user
//! is in one block of JSON, and the script only ever puts it into text nodes.

mod data;
mod narration;

use hm_core::trace::Trace;

/// A page that needs no other file, for the trace of `source`.
pub fn html(trace: &Trace, source: &str) -> String {
    let json = serde_json::to_string(&data::Page::new(trace, source))
        .expect("strings and numbers serialise");
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        // Without a `<`, nothing can close the element or open a comment in it.
        data = json.replace('<', "\\u003c"),
        tree = include_str!("tree.js"),
        stepper = include_str!("stepper.js"),
    )
    .trim_end()
    .to_owned()
}
