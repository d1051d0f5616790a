//! Shortens the code, lists and environments that a trace refers to. Each function takes time in
//! proportion to its result, and not to its input.

use std::ops::Range;

use hm_core::trace::Assumption;

/// The most characters that are quoted of the source.
const MAX_EXCERPT_CHARS: usize = 48;
/// The most items that a list is shown with.
const MAX_LIST_ITEMS: usize = 12;
/// The characters after which an environment's outer names are left out.
const MAX_ENVIRONMENT_CHARS: usize = 200;

/// Returns the first `max_chars` characters, with `…` in place of any others.
pub fn clip(text: &str, max_chars: usize) -> String {
    match text.char_indices().nth(max_chars) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Returns the start of a range's first line. Lines are never joined, since that would change the
/// meaning of layout and comments.
pub fn excerpt(source: &str, range: &Range<usize>) -> String {
    let start = clip(source.get(range.clone()).unwrap_or_default(), MAX_EXCERPT_CHARS);
    let start = start.replace('\t', " ");
    match start.split_once(['\n', '\r']) {
        Some((line, _)) => format!("{} …", line.trim_end()),
        None => start,
    }
}

/// Prints `a, b, c`, or only the first few items and the last if there are many.
pub fn list(items: &[String]) -> String {
    match items {
        [.., last] if items.len() > MAX_LIST_ITEMS => {
            format!("{}, …, {last}", items[..MAX_LIST_ITEMS - 2].join(", "))
        }
        _ => items.join(", "),
    }
}

/// Prints `f : u1, x : u2`, with the type that `ty` picks. If that is too long, the outermost names
/// are left out.
pub fn environment(
    assumptions: &[Assumption],
    is_partial: bool,
    ty: fn(&Assumption) -> &str,
) -> String {
    let (mut shown, mut length) = (Vec::new(), 0);
    for assumption in assumptions.iter().rev() {
        let entry = format!("{} : {}", assumption.name, ty(assumption));
        length += entry.chars().count();
        if length > MAX_ENVIRONMENT_CHARS && !shown.is_empty() {
            break;
        }
        shown.push(entry);
    }
    if is_partial || shown.len() < assumptions.len() {
        shown.push("…".to_owned());
    }
    shown.reverse();
    shown.join(", ")
}
