//! The arguments of a call in angle brackets.

use hm_core::__private::{Goal, Outline};
use proc_macro2::TokenStream;

use super::scanner::{Call, Fault};
use super::syntax;
use crate::arguments::{self, Arguments, Macro};
use crate::emit::Message;
use crate::files::Reference;
use crate::fragment::Fragment;
use crate::path::WrittenPath;
use crate::source::SourceFile;

pub fn arguments<'a>(
    called: Macro,
    call: &Call,
    file: &'a SourceFile,
) -> Result<Arguments<'a>, Message> {
    match call.fault {
        Some(Fault::Unclosed) => {
            return Err(file.reject(call.whole.start, "this snippet has no closing `>`"));
        }
        Some(Fault::EndsEarly(offset)) => {
            return Err(file.reject(
                offset,
                "this `>` ends the snippet: any operator with `>` in it, other than `>=`, goes inside parentheses, as in `(a > b)` or `(m >>= f)`",
            ));
        }
        None => {}
    }
    let (mut inside, mut commas, mut env) = (call.inside.clone(), &call.commas[..], Vec::new());
    while let [comma, rest @ ..] = commas
        && let Some(path) = env_path(&file.text[inside.start..=*comma])
    {
        let path = path.map_err(|message| file.reject(inside.start, &message.text))?;
        env.push(Reference::written_in(file, path));
        (inside.start, commas) = (comma + 1, rest);
    }
    if let [rest @ .., last] = commas
        && file.text[last + 1..inside.end].trim().is_empty()
    {
        (inside.end, commas) = (*last, rest);
    }
    let (first, second) = match commas.last() {
        _ if !called.takes_two() => (inside, None),
        Some(&comma) => (inside.start..comma, Some(comma + 1..inside.end)),
        None => return Err(file.reject(call.whole.start, arguments::MISSING_TYPE)),
    };
    let fragment = |range| Fragment::of_file(file, range);
    Ok(Arguments { env, first: fragment(first), second: second.map(fragment) })
}

/// Whether a call has no syntax error.
pub fn parses(call: &Call, file: &SourceFile) -> bool {
    let Some(called) = Macro::named(&file.text[call.name.clone()]) else { return false };
    let Ok(Arguments { first, second, .. }) = arguments(called, call, file) else { return false };
    let parses = |fragment: Fragment<'_>, goal| Outline::of(&fragment.text, goal).errors.is_empty();
    parses(first, called.goal()) && second.is_none_or(|second| parses(second, Goal::Type))
}

/// The path in `env = PATH,`.
fn env_path(text: &str) -> Option<Result<WrittenPath, Message>> {
    // rustc would report what it cannot read, though it may be a good snippet.
    if !text.trim_start().starts_with("env") || !syntax::is_made_of_tokens(text) {
        return None;
    }
    let tokens = Vec::from_iter(text.parse::<TokenStream>().ok()?);
    Some(WrittenPath::read(arguments::split_env(&tokens)?.0))
}
