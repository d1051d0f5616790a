//! Finds the first syntax error in an included file's Rust, which rustc could not give a line for.
//!
//! rustc's own tokens would all have one span, so this runs on `proc_macro2`'s, which know their
//! offsets. They can also go to another thread, whose stack can be made to fit the file.

use std::thread;

use hm_core::__private::harmless;
use proc_macro2::{Span, TokenStream, fallback};
use syn::parse::Parser;

use super::scanner::{self, Call};
use crate::compiler;

/// syn recurses at most once for each token. This is twice what that takes in a debug build.
const STACK_PER_TOKEN: usize = 32 << 10;
const LEAST_STACK: usize = 1 << 20;

/// The offset and the message. A file too large for any stack is left to rustc.
pub fn first_error(text: &str, calls: &[Call]) -> Option<(usize, String)> {
    let rust = without_snippets(text, calls);
    let stack = scanner::rust_tokens(&rust).count().checked_mul(STACK_PER_TOKEN)? + LEAST_STACK;
    let check = || parse(&rust).err();
    with_own_tokens(|| {
        thread::scope(|scope| {
            thread::Builder::new().stack_size(stack).spawn_scoped(scope, check).ok()?.join().ok()?
        })
    })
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

/// Each call becomes `m!{}`, with blanks that keep every offset.
fn without_snippets(text: &str, calls: &[Call]) -> String {
    let mut rust = text.replacen('\u{feff}', "   ", usize::from(text.starts_with('\u{feff}')));
    for call in calls {
        let semicolon = rust[call.whole.end..].trim_start().starts_with(';');
        let stand_in = if semicolon { "m!()" } else { "m!{}" };
        let blanks = " ".repeat(call.whole.len().saturating_sub(stand_in.len()));
        rust.replace_range(call.whole.clone(), &(stand_in.to_owned() + &blanks));
    }
    rust
}

fn parse(rust: &str) -> Result<(), (usize, String)> {
    let tokens: TokenStream = rust.parse().map_err(|error: proc_macro2::LexError| {
        let offset = error.span().byte_range().start;
        let text = match rust[offset..].chars().next() {
            Some('(' | '[' | '{' | ')' | ']' | '}') => "this bracket has no partner",
            Some('\\') => "a backslash is not Rust; outside quotes it needs `hm!< … >` around it",
            _ => "this is no token of Rust's; look for a stray quote, a bad escape or an open comment",
        };
        (offset, text.to_owned())
    })?;
    // syn refuses some of what editions 2015 and 2018 allow.
    if compiler::edition() < 2021 {
        return Ok(());
    }
    // In a function's body, the file may hold statements too.
    let Err(error) = syn::parse2::<syn::File>(tokens.clone()) else { return Ok(()) };
    if syn::Block::parse_within.parse2(tokens).is_ok() {
        return Ok(());
    }
    let is_at_end = error.span().byte_range() == Span::call_site().byte_range();
    let offset = if is_at_end { rust.trim_end().len() } else { error.span().byte_range().start };
    Err((offset, harmless(&error.to_string())))
}
