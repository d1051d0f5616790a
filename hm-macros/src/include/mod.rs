//! `include_source!`: a Rust file is read as text, since rustc's lexer would reject its `\`.
//!
//! Each `name!< … >` is cut out and left as a numbered placeholder. What remains is plain Rust,
//! which is turned into tokens, and the placeholders are then replaced by the expansions.

mod scanner;

use std::collections::HashMap;
use std::fmt::Write;

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;
use syn::LitStr;

use self::scanner::{Call, Fault};
use crate::arguments::{self, Arguments, Macro, is_punct};
use crate::emit::{Message, Output};
use crate::expand;
use crate::files::{Reference, SourceFile};
use crate::fragment::Fragment;

const PLACEHOLDER: &str = "__hm_call_";

/// By placeholder: a call's expansion, and whether that is an item.
type Expansions = HashMap<String, (TokenStream, bool)>;

pub fn expand(krate: &TokenTree, input: &[TokenTree]) -> TokenStream {
    let mut output = Output::default();
    let Some(path) = arguments::string_literal(arguments::without_trailing_comma(input)) else {
        let span = input.first().map_or_else(Span::call_site, TokenTree::span);
        output.messages.push(Message::at(span, "expected the path of a Rust file, in quotes"));
        return output.into_item();
    };
    let items = Reference::written_in_rust(&path).read(&mut output).and_then(|file| {
        let calls = scanner::scan(&file.text, |name| Macro::named(name).map(Macro::is_assertion));
let (rust, expansions) = cut_out_calls(krate, &file, &calls);
        let tokens = rust.trim_start_matches('\u{feff}').replace("\r\n", "\n").parse().ok();
        if tokens.is_none() {
            let text = match scanner::unmatched_bracket(&file.text, &calls) {
                Some(offset) => format!("{}: this bracket has no partner", file.place(offset)),
                None => format!("{}: this is not valid Rust outside its snippets; look for a stray quote or backslash", file.name),
            };
            output.messages.push(Message::at(file.span, &text));
        }
        Some(fill_in(tokens?, expansions, file.span))
    });
    let messages = output.into_item();
    quote!(#messages #items)
}

fn cut_out_calls(krate: &TokenTree, file: &SourceFile, calls: &[Call]) -> (String, Expansions) {
    let (mut rust, mut copied, mut expansions) = (String::new(), 0, Expansions::new());
    for call in calls {
        let Some(called) = Macro::named(&file.text[call.name.clone()]) else { continue };
        let placeholder = format!("{PLACEHOLDER}{}", expansions.len());
        let _ = write!(rust, "{} {placeholder} ", &file.text[copied..call.whole.start]);
        let expansion = expand::expand(krate, called, read_arguments(called, call, file));
        expansions.insert(placeholder, (expansion, called.is_assertion()));
        copied = call.whole.end;
    }
    (rust + &file.text[copied..], expansions)
}

fn read_arguments<'a>(
    called: Macro,
    call: &Call,
    file: &'a SourceFile,
) -> Result<Arguments<'a>, Message> {
    let reject = |offset: usize, text: &str| {
        Err(Message::at(file.span, &format!("{}: {text}", file.place(offset))))
    };
    match call.fault {
        Some(Fault::Unclosed) => {
            return reject(call.whole.start, "this snippet has no closing `>`");
        }
        Some(Fault::EndsEarly(offset)) => {
            return reject(
                offset,
                "this `>` ends the snippet: any operator with `>` in it, other than `>=`, goes inside parentheses, as in `(a > b)` or `(m >>= f)`",
            );
        }
        None => {}
    }
    let (mut inside, mut commas) = (call.inside.clone(), &call.commas[..]);
    let env = commas.first().and_then(|&comma| env_path(&file.text[inside.start..comma]));
    if env.is_some() {
        (inside.start, commas) = (commas[0] + 1, &commas[1..]);
    }
    if let [rest @ .., last] = commas
        && file.text[last + 1..inside.end].trim().is_empty()
    {
        (inside.end, commas) = (*last, rest);
    }
    let (first, second) = match commas.last() {
        _ if !called.takes_two() => (inside, None),
        Some(&comma) => (inside.start..comma, Some(comma + 1..inside.end)),
        None => return reject(call.whole.start, arguments::MISSING_TYPE),
    };
    let fragment = |range| Fragment::of_file(file, range);
    Ok(Arguments {
        env: env.map(|path| file.reference(&path)),
        first: fragment(first),
        second: second.map(fragment),
    })
}

/// The path in `env = "file.hm"`.
fn env_path(text: &str) -> Option<String> {
    let literal = text.trim_start().strip_prefix("env")?.trim_start().strip_prefix('=')?.trim();
    let tokens: Vec<TokenTree> = literal.parse::<TokenStream>().ok()?.into_iter().collect();
    arguments::string_literal(&tokens).as_ref().map(LitStr::value)
}

/// Replaces the placeholders, and gives all other tokens the span of the call, and so its edition.
fn fill_in(tokens: TokenStream, mut expansions: Expansions, span: Span) -> TokenStream {
    // The groups being rebuilt, innermost last: what is left of each, and what it has become.
    let mut open = vec![(Delimiter::None, tokens.into_iter().peekable(), Vec::new())];
    while let Some((_, left, done)) = open.last_mut() {
        match left.next() {
            Some(TokenTree::Group(group)) => {
                open.push((group.delimiter(), group.stream().into_iter().peekable(), Vec::new()))
            }
            Some(mut token) => match if let TokenTree::Ident(name) = &token {
                expansions.remove(&name.to_string())
            } else {
                None
            } {
                Some((item, true)) => {
                    // As one item, the expansion takes any attributes before it, such as `cfg`.
                    left.next_if(|next| is_punct(next, ';'));
                    done.extend(quote!(const _: () = { #item };));
                }
                Some((expression, false)) => done.extend(expression),
                None => {
                    token.set_span(span);
                    done.push(token);
                }
            },
            None => {
                let Some((delimiter, _, done)) = open.pop() else { break };
                let stream = allow_unused_macro_imports(done);
                let Some((_, _, outer)) = open.last_mut() else { return stream };
                let mut group = Group::new(delimiter, stream);
                group.set_span(span);
                outer.push(group.into());
            }
        }
    }
    TokenStream::new()
}

/// A file may well import the macros that it seems to call, though no call of them is left.
fn allow_unused_macro_imports(tokens: Vec<TokenTree>) -> TokenStream {
    let is =
        |token: &TokenTree, word: &str| matches!(token, TokenTree::Ident(name) if name == word);
    let mut allowed = Vec::with_capacity(tokens.len());
    for (index, token) in tokens.iter().enumerate() {
        if is(token, "use") && !tokens.get(index + 1).is_some_and(|next| is_punct(next, '<')) {
            let path: TokenStream =
                tokens[index..].iter().take_while(|it| !is_punct(it, ';')).cloned().collect();
            if path
                .to_string()
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|word| Macro::named(word).is_some())
            {
                let visibility =
                    tokens[..index].iter().rev().take(2).position(|before| is(before, "pub"));
                let start = allowed.len() - visibility.map_or(0, |back| back + 1);
                allowed.splice(start..start, quote!(#[allow(unused_imports)]));
            }
        }
        allowed.push(token.clone());
    }
    allowed.into_iter().collect()
}
