//! `include_source!`. The path of a Rust file comes in, and the file's tokens come out, with every
//! call in angle brackets expanded. The file is read as text, since rustc's lexer would reject its
//! `\`.
//!
//! Each `name!< … >` is cut out and replaced by a numbered placeholder. What remains is plain Rust,
//! which is checked and turned into tokens, and the placeholders are then replaced by the
//! expansions. The file's own tokens all get one span, the anchor, because stable Rust cannot
//! create spans in another file.

mod calls;
mod paths;
mod scanner;
mod syntax;

use std::collections::HashMap;
use std::fmt::Write;

use hm_core::tooling::decode_strictly;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use self::paths::PathRebaser;
use self::scanner::Call;
pub use self::syntax::Form;
use crate::arguments::Macro;
use crate::emit::{Message, Output};
use crate::expand;
use crate::files::FileReference;
use crate::fragment::Fragment;
use crate::path::{self, WrittenPath};
use crate::source::SourceFile;
use crate::tokens::{is_punct, without_trailing_comma};

const PLACEHOLDER: &str = "__hm_call_";

/// The expansion of each call, and whether it is an item, keyed by the call's placeholder.
type Expansions = HashMap<String, (TokenStream, bool)>;

/// Runs the first stage, which reads and checks the file. Its output is a macro call that reaches
/// [`expand()`] with the anchor, which is the span for the file's tokens.
///
/// The tokens need the caller's edition. But their span must not lie in the caller's text, because
/// rustc would read that text as if it were the included code, and its suggestions would rewrite
/// it. The output of a macro has both properties if the macro is defined with the caller's hygiene
/// but at a `place` in our crate.
pub fn with_anchor(krate: &TokenTree, place: Span, input: &[TokenTree]) -> TokenStream {
    // A macro is not told whether it stands for items or for an expression. A single
    // `compile_error!` is valid in both positions.
    let form = read(input, &mut Output::default()).and_then(|(file, calls)| {
        syntax::check(&file.text, &calls).map_err(|(offset, text)| file.reject(offset, &text))
    });
    let stage = match form {
        Ok(Form::Items) => quote!(included_items),
        Ok(Form::Expression) => quote!(included_expression),
        Err(message) => return message.to_item(),
    };
    let caller = input.first().map_or_else(Span::call_site, TokenTree::span);
    let definition = quote_spanned! {caller.located_at(place)=>
        macro_rules! __hm_included {
            ($($path:tt)*) => { #krate::__private::dispatch! { #krate #stage anchor $($path)* } };
        }
    };
    let items = quote!(#definition __hm_included! { #(#input)* });
    if matches!(form, Ok(Form::Expression)) { quote!(({ #items })) } else { items }
}

/// Runs the second stage, which returns the file's tokens with its calls expanded.
pub fn expand(krate: &TokenTree, form: Form, anchor: Span, path: &[TokenTree]) -> TokenStream {
    let mut output = Output::default();
    let tokens = read(path, &mut output).and_then(|(file, calls)| {
        let (rust, expansions) = cut_out_calls(krate, &file, &calls);
        let rust = syntax::without_preamble(&rust).replace("\r\n", "\n");
        let tokens = rust.parse().map_err(|_| {
            Message::at(file.span, &format!("{}: rustc cannot split this into tokens", file.name))
        })?;
        path::record_included(&file.path, &file.text, anchor);
        Ok(fill_in(tokens, expansions, anchor, &mut PathRebaser::of(&file, &mut output)))
    });
    let tokens = tokens.map_err(|message| output.messages.push(message)).ok();
    let messages = output.into_item(krate);
    // An expression is parenthesised, since at the start of a statement `match x { … }` would end
    // at its brace.
    if form == Form::Expression { quote!(#messages (#tokens)) } else { quote!(#messages #tokens) }
}

/// Reads the file, and finds the calls in it.
fn read(path: &[TokenTree], output: &mut Output) -> Result<(SourceFile, Vec<Call>), Message> {
    let path = without_trailing_comma(path);
    let written = WrittenPath::read(path).map_err(|message| match path::as_macro_call(path) {
        Some(_) => message,
        None => Message::at(message.spans[0], "expected the path of a Rust file, in quotes"),
    })?;
    let (file, decode_errors) =
        FileReference::written_in_rust(written)?.read(decode_strictly, output)?;
    if let Some(error) = Fragment::of_whole_file(&file).report(decode_errors).pop() {
        return Err(error);
    }
    let kind = |name: &str| Macro::named(name).map(Macro::is_item);
    let calls = scanner::scan(
        &file.text,
        kind,
        |call| calls::parses(call, &file),
        |start| calls::has_raw_strings(start, &file),
    );
    Ok((file, calls))
}

fn cut_out_calls(krate: &TokenTree, file: &SourceFile, calls: &[Call]) -> (String, Expansions) {
    let (mut rust, mut copied, mut expansions) = (String::new(), 0, Expansions::new());
    for call in calls {
        let Some(called) = Macro::named(&file.text[call.name.clone()]) else { continue };
        let placeholder = format!("{PLACEHOLDER}{}", expansions.len());
        let _ = write!(rust, "{} {placeholder} ", &file.text[copied..call.whole.start]);
        let expansion = expand::expand(krate, called, calls::arguments(called, call, file));
        // As one item, an expansion takes any attributes before it, such as `cfg`.
        let is_assertion = called.is_item() && called != Macro::Function;
        let expansion =
            if is_assertion { quote!(const _: () = { #expansion };) } else { expansion };
        expansions.insert(placeholder, (expansion, called.is_item()));
        copied = call.whole.end;
    }
    (rust + &file.text[copied..], expansions)
}

/// Replaces the placeholders, and gives all other tokens the span `anchor`.
fn fill_in(
    tokens: TokenStream,
    mut expansions: Expansions,
    anchor: Span,
    rebaser: &mut PathRebaser<'_>,
) -> TokenStream {
    // These are the groups being rebuilt, innermost last, each with its remaining input and its
    // output so far.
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
                        left.next_if(|next| is_punct(next, ';'));
                        done.extend(item);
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
                rebaser.rebase_paths(outer, &mut done, is_at_top);
                let mut group = Group::new(delimiter, done.into_iter().collect());
                group.set_span(anchor);
                outer.push(group.into());
            }
        }
    }
    TokenStream::new()
}
