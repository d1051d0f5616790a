//! Short forms of what a trace refers to. Each takes time in proportion to its result.

use std::ops::Range;

use hm_core::trace::Assumption;

const LONGEST_EXCERPT: usize = 48;
const LONGEST_LIST: usize = 12;
const LONGEST_ENVIRONMENT: usize = 200;

/// The first `most` characters, with `…` for any others.
pub fn clip(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The start of a range's first line. Lines are not joined, since layout and comments need them.
pub fn excerpt(source: &str, range: &Range<usize>) -> String {
    let start = clip(source.get(range.clone()).unwrap_or_default(), LONGEST_EXCERPT);
    let start = start.replace('\t', " ");
    match start.split_once(['\n', '\r']) {
        Some((line, _)) => format!("{} …", line.trim_end()),
        None => start,
    }
}

/// `a, b, c`, or the first few and the last.
pub fn list(items: &[String]) -> String {
    match items {
        [.., last] if items.len() > LONGEST_LIST => {
            format!("{}, …, {last}", items[..LONGEST_LIST - 2].join(", "))
        }
        _ => items.join(", "),
    }
}

/// `f : u1, x : u2`, with the type that `ty` picks. The innermost names are the last to be dropped.
pub fn environment(
    assumptions: &[Assumption],
    is_partial: bool,
    ty: fn(&Assumption) -> &str,
) -> String {
    let (mut shown, mut length) = (Vec::new(), 0);
    for assumption in assumptions.iter().rev() {
        let entry = format!("{} : {}", assumption.name, ty(assumption));
        length += entry.chars().count();
        if length > LONGEST_ENVIRONMENT && !shown.is_empty() {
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
