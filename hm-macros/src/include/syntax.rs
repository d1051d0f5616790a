//! Finds what an included file's Rust is, or its first syntax error, which rustc could not give a line for.
//!
//! rustc's own tokens would all have one span, so this runs on `proc_macro2`'s, which know their
//! offsets. They can also go to another thread, whose stack can be made to fit the file.

use std::thread;

use hm_core::tooling::harmless;
use proc_macro2::{Span, TokenStream, fallback};
use syn::parse::Parser;

use super::scanner::{self, Call};
use crate::arguments::Macro;
use crate::compiler;
use crate::path::as_macro_call;

/// syn recurses at most once for each token. This is twice what that takes in a debug build.
const STACK_PER_TOKEN: usize = 32 << 10;
const LEAST_STACK: usize = 1 << 20;

/// What a file holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Items, or in a function's body also statements.
    Items,
    Expression,
}

/// An error has its offset and its message. A file too large for any stack is left to rustc.
pub fn check(text: &str, calls: &[Call]) -> Result<Form, (usize, String)> {
    let rust = without_snippets(text, calls);
    let tokens = scanner::rust_tokens(&rust).count();
    let builder = thread::Builder::new()
        .stack_size(tokens.saturating_mul(STACK_PER_TOKEN).saturating_add(LEAST_STACK));
    let checked = with_own_tokens(|| {
        thread::scope(|scope| builder.spawn_scoped(scope, || parse(&rust)).ok()?.join().ok())
    });
    checked.unwrap_or(Ok(Form::Items))
}

/// The text after any byte-order mark and the file's own `//!` comments, which no macro can give.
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
    with_own_tokens(|| text.parse::<TokenStream>().is_ok())
}

fn with_own_tokens<T>(work: impl FnOnce() -> T) -> T {
    fallback::force();
    let result = work();
    fallback::unforce();
    result
}

/// Each call becomes `m!()` or `m!{}`, and the preamble goes, with blanks that keep every offset.
fn without_snippets(text: &str, calls: &[Call]) -> String {
    let rest = without_preamble(text);
    let mut rust = " ".repeat(text.len() - rest.len()) + rest;
    for call in calls {
        let is_item = Macro::named(&text[call.name.clone()]).is_some_and(Macro::is_assertion);
        let has_semicolon = rust[call.whole.end..].trim_start().starts_with(';');
        let stand_in = if is_item && !has_semicolon { "m!{}" } else { "m!()" };
        let blanks = " ".repeat(call.whole.len().saturating_sub(stand_in.len()));
        rust.replace_range(call.whole.clone(), &(stand_in.to_owned() + &blanks));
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
        // A lone `m! { … }` can be an item or an expression. Only of ours is it known which.
        let called =
            as_macro_call(&Vec::from_iter(tokens)).and_then(|(name, _)| Macro::named(&name));
        return Ok(if called.is_some_and(|it| !it.is_assertion()) {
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
    // The reading that gets further is the one that was meant.
    let offset = |error: &syn::Error| {
        let is_at_end = error.span().byte_range() == Span::call_site().byte_range();
        if is_at_end { rust.trim_end().len() } else { error.span().byte_range().start }
    };
    let error = if offset(&in_expression) > offset(&error) { in_expression } else { error };
    Err((offset(&error), harmless(&error.to_string())))
}
