//! Finds whether an included file holds items or an expression, or else its first syntax error, for
//! which rustc could not give a line.
//!
//! rustc's own tokens would all have one span, so this uses the fallback tokens of `proc_macro2`,
//! which know their offsets. They can also be used on another thread, whose stack can be sized to
//! fit the file.

use std::thread;

use hm_core::tooling::sanitize;
use proc_macro2::{Span, TokenStream, fallback};
use syn::parse::Parser;

use super::scanner::{self, Call};
use crate::arguments::Macro;
use crate::compiler;
use crate::path::as_macro_call;

/// The bytes of stack to reserve for each token. syn recurses at most once for each token, and this
/// is twice what that takes in a debug build.
const STACK_PER_TOKEN: usize = 32 << 10;
/// The bytes of stack to reserve in addition, whatever the size of the file.
const BASE_STACK: usize = 1 << 20;

/// What a file holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Items, or in a function's body also statements.
    Items,
    Expression,
}

/// Returns the form of the file, or the offset and the message of its first syntax error. A file
/// that is too large for any stack is left for rustc to check.
pub fn check(text: &str, calls: &[Call]) -> Result<Form, (usize, String)> {
    let rust = without_snippets(text, calls);
    let tokens = scanner::rust_tokens(&rust).count();
    let builder = thread::Builder::new()
        .stack_size(tokens.saturating_mul(STACK_PER_TOKEN).saturating_add(BASE_STACK));
    let checked = with_fallback_tokens(|| {
        thread::scope(|scope| builder.spawn_scoped(scope, || parse(&rust)).ok()?.join().ok())
    });
    checked.unwrap_or(Ok(Form::Items))
}

/// Returns the text after any byte-order mark and the file's own `//!` comments, which a macro
/// cannot expand to.
pub fn without_preamble(text: &str) -> &str {
    let mut rest = text.trim_start_matches('\u{feff}');
    let mut after_docs = rest;
    for token in scanner::rust_tokens(rest) {
        rest = &rest[token.len()..];
        match token.as_bytes() {
            [b'/', b'/' | b'*', b'!', ..] => after_docs = rest,
            [b'/', b'/' | b'*', ..] => {}
            _ if token.trim().is_empty() => {}
            _ => break,
        }
    }
    after_docs
}

pub fn is_made_of_tokens(text: &str) -> bool {
    with_fallback_tokens(|| text.parse::<TokenStream>().is_ok())
}

fn with_fallback_tokens<T>(work: impl FnOnce() -> T) -> T {
    fallback::force();
    let result = work();
    fallback::unforce();
    result
}

/// Replaces each call with `m!()` or `m!{}`, and blanks out the preamble. Padding keeps every
/// offset the same.
fn without_snippets(text: &str, calls: &[Call]) -> String {
    let rest = without_preamble(text);
    let mut rust = " ".repeat(text.len() - rest.len()) + rest;
    for call in calls {
        let is_item = Macro::named(&text[call.name.clone()]).is_some_and(Macro::is_item);
        let has_semicolon = rust[call.whole.end..].trim_start().starts_with(';');
        let placeholder = if is_item && !has_semicolon { "m!{}" } else { "m!()" };
        let blanks = " ".repeat(call.whole.len().saturating_sub(placeholder.len()));
        rust.replace_range(call.whole.clone(), &(placeholder.to_owned() + &blanks));
    }
    rust
}

fn parse(rust: &str) -> Result<Form, (usize, String)> {
    let tokens: TokenStream = rust.parse().map_err(|error: proc_macro2::LexError| {
        let offset = error.span().byte_range().start;
        let text = match rust[offset..].chars().next() {
            Some('(' | '[' | '{' | ')' | ']' | '}') => "this bracket has no partner",
            Some('\\') => "a backslash is not Rust; outside quotes it needs `hm!< … >` around it",
            _ => "this is no token of Rust's; look for a stray quote, a bad escape or an open comment",
        };
        (offset, text.to_owned())
    })?;
    let Err(error) = syn::parse2::<syn::File>(tokens.clone()) else {
        // A lone `m! { … }` can be an item or an expression. Only for our own macros is it known
        // which.
        let called =
            as_macro_call(&Vec::from_iter(tokens)).and_then(|(name, _)| Macro::named(&name));
        return Ok(if called.is_some_and(|called| !called.is_item()) {
            Form::Expression
        } else {
            Form::Items
        });
    };
    let Err(in_expression) = syn::parse2::<syn::Expr>(tokens.clone()) else {
        return Ok(Form::Expression);
    };
    // syn refuses some of what editions 2015 and 2018 allow. In a function's body, the file may
    // hold statements too.
    if compiler::edition() < 2021 || syn::Block::parse_within.parse2(tokens).is_ok() {
        return Ok(Form::Items);
    }
    // Of the two parses, the one that gets further is taken to be the intended one.
    let offset = |error: &syn::Error| {
        let is_at_end = error.span().byte_range() == Span::call_site().byte_range();
        if is_at_end { rust.trim_end().len() } else { error.span().byte_range().start }
    };
    let error = if offset(&in_expression) > offset(&error) { in_expression } else { error };
    Err((offset(&error), sanitize(&error.to_string())))
}
