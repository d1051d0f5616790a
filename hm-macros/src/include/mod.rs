//! `include_source!`: a Rust file is read as text, since rustc's lexer would reject its `\`.
//!
//! Each `name!< … >` is cut out and left as a numbered placeholder. What remains is plain Rust,
//! which is checked and turned into tokens, and the placeholders are then replaced by the expansions.

mod calls;
mod paths;
mod scanner;
mod syntax;

use std::collections::HashMap;
use std::fmt::Write;

use hm_core::__private::decode_strictly;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use self::paths::Folder;
use self::scanner::Call;
use crate::arguments::Macro;
use crate::emit::{Message, Output};
use crate::expand;
use crate::files::Reference;
use crate::fragment::Fragment;
use crate::path::{self, WrittenPath};
use crate::source::SourceFile;
use crate::tokens::{is_punct, without_trailing_comma};

const PLACEHOLDER: &str = "__hm_call_";

/// By placeholder: a call's expansion, and whether that is an item.
type Expansions = HashMap<String, (TokenStream, bool)>;

/// Calls [`expand`] with the span for the file's tokens, which stable Rust cannot place in the file.
///
/// They need the caller's edition, but must not lie in the caller's text, which rustc would slice
/// by offsets into them and rewrite with its suggestions. The output of a macro has both properties
/// if the macro is defined with the caller's hygiene but at a `place` in our crate.
pub fn with_anchor(krate: &TokenTree, place: Span, input: &[TokenTree]) -> TokenStream {
    let caller = input.first().map_or_else(Span::call_site, TokenTree::span);
    quote_spanned! {caller.located_at(place)=>
        macro_rules! __hm_included {
            ($($path:tt)*) => { #krate::__private::dispatch! { #krate anchored anchor $($path)* } };
        }
    }
    .into_iter()
    .chain(quote!(__hm_included! { #(#input)* }))
    .collect()
}

pub fn expand(krate: &TokenTree, anchor: Span, path: &[TokenTree]) -> TokenStream {
    let mut output = Output::default();
    let items = match read(without_trailing_comma(path), &mut output) {
        Ok(file) => file.and_then(|file| items(krate, &file, anchor, &mut output)),
        Err(message) => {
            output.messages.push(message);
            None
        }
    };
    let messages = output.into_item(krate);
    quote!(#messages #items)
}

fn read(path: &[TokenTree], output: &mut Output) -> Result<Option<SourceFile>, Message> {
    let written = WrittenPath::read(path).map_err(|message| match path::as_macro_call(path) {
        Some(_) => message,
        None => Message::at(message.spans[0], "expected the path of a Rust file, in quotes"),
    })?;
    let Some((file, faults)) = Reference::written_in_rust(written)?.read(decode_strictly, output)
    else {
        return Ok(None);
    };
    let is_text = faults.is_empty();
    output.messages.extend(Fragment::of_whole_file(&file).report(faults));
    Ok(is_text.then_some(file))
}

fn items(
    krate: &TokenTree,
    file: &SourceFile,
    anchor: Span,
    output: &mut Output,
) -> Option<TokenStream> {
    let kind = |name: &str| Macro::named(name).map(Macro::is_assertion);
    let calls = scanner::scan(&file.text, kind, |call| calls::parses(call, file));
    let (rust, expansions) = cut_out_calls(krate, file, &calls);
    let tokens = match syntax::first_error(&file.text, &calls) {
        Some((offset, text)) => Err(file.reject(offset, &text)),
        None => rust.trim_start_matches('\u{feff}').replace("\r\n", "\n").parse().map_err(|_| {
            Message::at(file.span, &format!("{}: rustc cannot split this into tokens", file.name))
        }),
    };
    let tokens = tokens.map_err(|message| output.messages.push(message)).ok()?;
    path::note_included(&file.path, &file.text, anchor);
    Some(fill_in(tokens, expansions, anchor, &mut Folder::of(file, output)))
}

fn cut_out_calls(krate: &TokenTree, file: &SourceFile, calls: &[Call]) -> (String, Expansions) {
    let (mut rust, mut copied, mut expansions) = (String::new(), 0, Expansions::new());
    for call in calls {
        let Some(called) = Macro::named(&file.text[call.name.clone()]) else { continue };
        let placeholder = format!("{PLACEHOLDER}{}", expansions.len());
        let _ = write!(rust, "{} {placeholder} ", &file.text[copied..call.whole.start]);
        let expansion = expand::expand(krate, called, calls::arguments(called, call, file));
        expansions.insert(placeholder, (expansion, called.is_assertion()));
        copied = call.whole.end;
    }
    (rust + &file.text[copied..], expansions)
}

/// Replaces the placeholders, and gives all other tokens the span `anchor`.
fn fill_in(
    tokens: TokenStream,
    mut expansions: Expansions,
    anchor: Span,
    folder: &mut Folder<'_>,
) -> TokenStream {
    // The groups being rebuilt, innermost last: what is left of each, and what it has become.
    let mut open = vec![(Delimiter::None, tokens.into_iter().peekable(), Vec::new())];
    while let Some((_, left, done)) = open.last_mut() {
        match left.next() {
            Some(TokenTree::Group(group)) => {
                open.push((group.delimiter(), group.stream().into_iter().peekable(), Vec::new()))
            }
            Some(mut token) => {
                let name = matches!(token, TokenTree::Ident(_)).then(|| token.to_string());
                match name.and_then(|name| expansions.remove(&name)) {
                    Some((item, true)) => {
                        // As one item, the expansion takes any attributes before it, such as `cfg`.
                        left.next_if(|next| is_punct(next, ';'));
                        done.extend(quote!(const _: () = { #item };));
                    }
                    Some((expression, false)) => done.extend(expression),
                    None => {
                        token.set_span(anchor);
                        done.push(token);
                    }
                }
            }
            None => {
                let Some((delimiter, _, mut done)) = open.pop() else { break };
                let is_at_top = open.len() == 1;
                let Some((_, _, outer)) = open.last_mut() else {
                    return done.into_iter().collect();
                };
                folder.rebase_paths(outer, &mut done, is_at_top);
                let mut group = Group::new(delimiter, done.into_iter().collect());
                group.set_span(anchor);
                outer.push(group.into());
            }
        }
    }
    TokenStream::new()
}
