//! Suggests what a name that is not in scope was meant to be.

use crate::problem::{NameHint, Problems};
use crate::syntax::{is_operator_name, unqualified};

/// Only this many errors get a search for suggestions, because each search takes time in proportion
/// to the size of the scope.
pub const MAX_SEARCHED_ERRORS: usize = 50;

/// The maximum number of binders that one search for a hint examines, such as the search for a
/// forgotten `rec` or for a value that fits a hole.
pub const MAX_SEARCHED_BINDERS: usize = 200;

/// Names longer than this many bytes are not compared, since edit distance takes quadratic time.
const MAX_NAME_BYTES: usize = 64;

/// The maximum number of similar names that are suggested.
const MAX_SUGGESTIONS: usize = 3;

/// The number of characters in a name for each edit by which a suggestion may differ from it.
const CHARS_PER_EDIT: usize = 3;

/// Names from other languages, each with its exact equivalent in this one.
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
    // These symbols come from code that is pasted from a book or a web page.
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

/// Returns this language's name for a primitive type of Rust, or of another language that writes
/// its types in lower case.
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

/// Returns the likeliest explanation of the unknown `name`. `in_scope` lists the names that are in
/// scope, nearest first.
pub fn name_hint<'a>(
    name: &str,
    in_scope: impl Iterator<Item = &'a str>,
    problems: &Problems,
) -> Option<NameHint> {
    if problems.has_haskell_syntax
        && let Some(&(_, ours)) = FOREIGN.iter().find(|&&(theirs, _)| theirs == name)
    {
        return Some(NameHint::Foreign(ours));
    }
    let similar = similar_names(name, in_scope, problems);
    (!similar.is_empty()).then_some(NameHint::Similar(similar))
}

/// Returns up to three of the candidates that are closest to `name`, if any are close enough.
pub fn similar_names<'a>(
    name: &str,
    mut candidates: impl Iterator<Item = &'a str>,
    problems: &Problems,
) -> Vec<String> {
    closest(name, &mut || candidates.next(), problems)
}

/// Returns whether `name` could be a typo for `other`.
pub fn is_near(name: &str, other: &str) -> bool {
    name.len().max(other.len()) <= MAX_NAME_BYTES
        && strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()) <= allowed_edits(name)
}

/// Returns the greatest edit distance at which `name` counts as a typo. It is zero for a one-letter
/// name, which is one edit away from every other. It is also zero for an operator, whose spelling
/// says little about its meaning: `=~` is not a typo for `==`.
fn allowed_edits(name: &str) -> usize {
    match name.chars().count() {
        1 => 0,
        _ if is_operator_name(unqualified(name)) => 0,
        length => (length / CHARS_PER_EDIT).max(1),
    }
}

/// Implements [`similar_names`]. It has no type parameter, so it is compiled only once for all the
/// callers' iterators.
fn closest<'a>(
    name: &str,
    next: &mut dyn FnMut() -> Option<&'a str>,
    problems: &Problems,
) -> Vec<String> {
    if problems.errors() >= MAX_SEARCHED_ERRORS || name.len() > MAX_NAME_BYTES {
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
        if distance == best
            && closest.len() < MAX_SUGGESTIONS
            && !closest.iter().any(|found| found == candidate)
        {
            closest.push(candidate.to_owned());
        }
    }
    closest
}
