//! Parses the arguments of a call in angle brackets.

use std::ops::Range;

use hm_core::tooling::{Goal, Outline, dialect_of};
use proc_macro2::{TokenStream, TokenTree};

use super::scanner::{self, Call};
use super::syntax;
use crate::arguments::{self, Arguments, FunctionHead, Macro, OPTION_NAMES, Options};
use crate::emit::Message;
use crate::files::FileReference;
use crate::fragment::Fragment;
use crate::source::SourceFile;

pub fn arguments<'a>(
    called: Macro,
    call: &Call,
    file: &'a SourceFile,
) -> Result<Arguments<'a>, Message> {
    if !call.is_closed {
        return Err(file.reject(call.whole.start, "this snippet has no closing `>`"));
    }
    let (options, mut inside, mut commas) = options(called, call, file)?;
    if let [rest @ .., last] = commas
        && file.text[last + 1..inside.end].trim().is_empty()
    {
        (inside.end, commas) = (*last, rest);
    }
    let mut head = None;
    if called == Macro::Function {
        let (length, read) = function_head(&file.text[inside.clone()])
            .ok_or_else(|| file.reject(inside.start, arguments::MISSING_HEAD))?;
        (inside.start, head) = (inside.start + length, Some(read));
    }
    let (first, second) = match commas.last() {
        _ if !called.takes_two() => (inside, None),
        Some(&comma) => (inside.start..comma, Some(comma + 1..inside.end)),
        None => return Err(file.reject(call.whole.start, arguments::MISSING_TYPE)),
    };
    let fragment = |range| Fragment::of_file(file, range);
    Ok(Arguments { options, head, first: fragment(first), second: second.map(fragment) })
}

/// Whether a call has no syntax error.
pub fn parses(call: &Call, file: &SourceFile) -> bool {
    let Some(called) = Macro::named(&file.text[call.name.clone()]) else { return false };
    let Ok(Arguments { options, first, second, .. }) = arguments(called, call, file) else {
        return false;
    };
    let edition = dialect_of(&first.text, options.edition()).edition;
    let parses = |fragment: Fragment<'_>, goal| {
        Outline::in_edition(&fragment.text, goal, edition).errors.is_empty()
    };
    parses(first, called.goal()) && second.is_none_or(|second| parses(second, Goal::Type))
}

/// Whether `r"` starts a raw string in a call, judging by the part of the call before it.
pub fn has_raw_strings(start: &Call, file: &SourceFile) -> bool {
    let Some(called) = Macro::named(&file.text[start.name.clone()]) else { return false };
    let Ok((options, mut inside, _)) = options(called, start, file) else { return false };
    if called == Macro::Function {
        inside.start += function_head(&file.text[inside.clone()]).map_or(0, |(length, _)| length);
    }
    dialect_of(&file.text[inside], options.edition()).has_raw_strings
}

/// Reads the leading options. Also returns the rest of the call, and the commas in that.
fn options<'c>(
    called: Macro,
    call: &'c Call,
    file: &SourceFile,
) -> Result<(Options, Range<usize>, &'c [usize]), Message> {
    let (mut inside, mut commas) = (call.inside.clone(), &call.commas[..]);
    let mut options = Options::default();
    while let [comma, rest @ ..] = commas
        && let Some(tokens) = setting_tokens(&file.text[inside.start..=*comma])
        && let Some((setting, _)) = arguments::split_setting(&tokens)
    {
        let set = options.set(called, setting, |path| Ok(FileReference::written_in(file, path)));
        set.map_err(|message| file.reject(inside.start, &message.text))?;
        (inside.start, commas) = (comma + 1, rest);
    }
    Ok((options, inside, commas))
}

/// Reads the head of a function at the start of `text`, and returns its length too.
fn function_head(text: &str) -> Option<(usize, FunctionHead)> {
    let (mut length, mut depth) = (0, 0_usize);
    for token in scanner::rust_tokens(text) {
        length += token.len();
        match token {
            "[" | "(" => depth += 1,
            "]" | ")" => depth = depth.saturating_sub(1),
            "=" if depth == 0 => break,
            _ => {}
        }
    }
    let tokens = Vec::from_iter(
        syntax::is_made_of_tokens(&text[..length])
            .then(|| text[..length].parse::<TokenStream>().ok())??,
    );
    Some((length, FunctionHead::split(&tokens).ok()?.0))
}

/// Returns the Rust tokens of `text`, if it may be an option, such as `env = PATH,`.
fn setting_tokens(text: &str) -> Option<Vec<TokenTree>> {
    let is_named = OPTION_NAMES.iter().any(|(name, _)| text.trim_start().starts_with(name));
    // rustc would report an error for text that it cannot lex, although that may be a valid
    // snippet.
    let is_readable = is_named && syntax::is_made_of_tokens(text);
    is_readable.then(|| text.parse::<TokenStream>().ok().map(Vec::from_iter))?
}
