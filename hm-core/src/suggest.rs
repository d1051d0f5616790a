//! Guessing which name was meant.

use crate::problem::{NameHint, Problems};
use crate::syntax::{is_operator_name, unqualified};

/// Searching costs time in proportion to the scope, so only this many errors get a search.
pub const SEARCHED_ERRORS: usize = 50;

/// How many nearby binders are searched for a forgotten `rec`, or for what fits a hole.
pub const SEARCHED_BINDERS: usize = 200;

/// Longer names are not compared, since that takes quadratic time.
const LONGEST_NAME: usize = 64;

/// Other languages' names, and ours for the very same thing.
const FOREIGN: [(&str, &str); 35] = [
    ("!=", "/="),
    ("!==", "/="),
    ("===", "=="),
    ("//", "`div`"),
    ("+.", "+"),
    ("-.", "-"),
    ("*.", "*"),
    ("/.", "/"),
    ("=<", "<="),
    // Pasted from a book or a web page.
    ("−", "-"),
    ("–", "-"),
    ("×", "*"),
    ("·", "*"),
    ("÷", "/"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "/="),
    ("≡", "=="),
    ("∧", "&&"),
    ("∨", "||"),
    ("∘", "."),
    ("len", "length"),
    ("hd", "head"),
    ("tl", "tail"),
    ("rev", "reverse"),
    ("fold_left", "foldl"),
    ("fold_right", "foldr"),
    ("Some", "Just"),
    ("None", "Nothing"),
    ("Option", "Maybe"),
    ("Boolean", "Bool"),
    ("Str", "String"),
    ("Unit", "()"),
    ("i32", "Int"),
    ("f64", "Double"),
];

/// Our name for a primitive type of Rust, or of the languages that write theirs in lower case.
pub fn for_primitive(name: &str) -> Option<&'static str> {
    Some(match name {
        "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => "Int",
        "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => "Int",
        "int" | "integer" => "Int",
        "f32" | "f64" | "float" | "double" => "Double",
        "bool" | "boolean" => "Bool",
        "char" => "Char",
        "str" | "string" => "String",
        _ => return None,
    })
}

/// The likeliest explanation of `name`, given the names that are in scope, nearest first.
pub fn clue<'a>(
    name: &str,
    in_scope: impl Iterator<Item = &'a str>,
    problems: &Problems,
) -> Option<NameHint> {
    if let Some(&(_, ours)) = FOREIGN.iter().find(|&&(theirs, _)| theirs == name) {
        return Some(NameHint::Foreign(ours));
    }
    let similar = similar_names(name, in_scope, problems);
    (!similar.is_empty()).then_some(NameHint::Similar(similar))
}

/// Up to three of the candidates that are closest to `name`, if any are close.
pub fn similar_names<'a>(
    name: &str,
    mut candidates: impl Iterator<Item = &'a str>,
    problems: &Problems,
) -> Vec<String> {
    closest(name, &mut || candidates.next(), problems)
}

/// Whether one name could be a slip for the other.
pub fn is_near(name: &str, other: &str) -> bool {
    name.len().max(other.len()) <= LONGEST_NAME
        && strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()) <= allowed_edits(name)
}

/// Every one-letter name is one edit from every other, which says nothing. Nor does the spelling of
/// an operator say what it means: `=~` is no slip for `==`.
fn allowed_edits(name: &str) -> usize {
    match name.chars().count() {
        1 => 0,
        _ if is_operator_name(unqualified(name)) => 0,
        length => (length / 3).max(1),
    }
}

/// This is compiled once, whatever iterators the callers have.
fn closest<'a>(
    name: &str,
    next: &mut dyn FnMut() -> Option<&'a str>,
    problems: &Problems,
) -> Vec<String> {
    if problems.errors() >= SEARCHED_ERRORS || name.len() > LONGEST_NAME {
        return Vec::new();
    }
    let allowed = allowed_edits(name);
    let (lower, mut best, mut closest) = (name.to_lowercase(), allowed, Vec::new());
    while let Some(candidate) = next() {
        if candidate.len().abs_diff(name.len()) > allowed || candidate == name {
            continue;
        }
        let distance = strsim::osa_distance(&lower, &candidate.to_lowercase());
        if distance < best {
            best = distance;
            closest.clear();
        }
        if distance == best && closest.len() < 3 && !closest.iter().any(|it| it == candidate) {
            closest.push(candidate.to_owned());
        }
    }
    closest
}
