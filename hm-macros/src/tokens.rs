//! Prints a snippet that is written as Rust tokens as one line of text, so that the ordinary parser
//! can read it.
//!
//! A single line has no layout, so nothing depends on where the tokens were written.

use std::fmt::Write;
use std::ops::Range;

use hm_core::Edition;
use hm_core::tooling::{Dialect, dialect_of};
use proc_macro2::{Delimiter, Literal, Spacing, Span, TokenTree};
use syn::{Lit, LitStr};

use crate::emit::Message;
use crate::fragment::{Fragment, is_spaced};

/// The line of text being built, with the range and the span of each token in it.
struct Line {
    dialect: Dialect,
    text: String,
    tokens: Vec<(Range<usize>, Span)>,
    /// Whether the next token follows with no space.
    is_joined: bool,
    /// The offset where the parameters of `|x, y| e` start, while they are being written.
    parameters: Option<usize>,
}

/// Prints a snippet that has this edition unless it starts with a pragma for another.
pub fn to_fragment(input: &[TokenTree], edition: Edition) -> Result<Fragment<'static>, Message> {
    let fragment = print(input, dialect_of("", edition))?;
    let dialect = dialect_of(&fragment.text, edition);
    if dialect.edition == edition { Ok(fragment) } else { print(input, dialect) }
}

fn print(input: &[TokenTree], dialect: Dialect) -> Result<Fragment<'static>, Message> {
    let (text, tokens) = Default::default();
    let mut line = Line { dialect, text, tokens, is_joined: false, parameters: None };
    // Groups can nest deeper than the stack allows, so the open ones are kept in a list.
    let mut open = Vec::new();
    let mut outermost = input.iter().cloned();
    loop {
        let next = open
            .last_mut()
            .map_or_else(|| outermost.next(), |(inside, _, _)| Iterator::next(inside));
        match next {
            Some(TokenTree::Group(group)) => {
                let (opener, closer) = match group.delimiter() {
                    Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{", "}"),
                };
                let inside = without_doc_comments(group.stream());
                let is_pragma = matches!(&inside[..], [dash, hash, ..] if is_punct(dash, '-') && is_punct(hash, '#'));
                let is_tight = opener != "{" || is_pragma;
                line.is_joined = false;
                line.push(opener, group.span_open(), is_tight);
                open.push((inside.into_iter(), (closer, is_tight), group.span_close()));
            }
            Some(TokenTree::Ident(ident)) => {
                let name = ident.to_string();
                let name = name.trim_start_matches("r#");
                if !name.starts_with(char::is_uppercase) || line.ends_in_qualifier() {
                    line.tighten_dot();
                }
                line.push(name, ident.span(), false)
            }
            Some(TokenTree::Literal(literal)) => {
                let text = print_literal(literal.clone(), &dialect)?;
                if dialect.has_any_field_names && text.starts_with('"') {
                    line.tighten_dot();
                }
                line.push(&text, literal.span(), false)
            }
            Some(TokenTree::Punct(punct)) => {
                let is_separator = matches!(punct.as_char(), ',' | ';');
                // `M.!` and `M..` may be qualified operators, but `[A ..]` is a range.
                let is_in_list = open.last().is_some_and(|(_, (closer, _), _)| *closer == "]");
                if line.is_joined
                    && !is_separator
                    && !(punct.as_char() == '.' && is_in_list)
                    && line.ends_in_qualifier()
                {
                    line.tighten_dot();
                }
                line.is_joined |=
                    is_separator || (punct.as_char() == '?' && line.may_unwrap(punct.span()));
                line.push(
                    punct.as_char().encode_utf8(&mut [0; 4]),
                    punct.span(),
                    punct.spacing() == Spacing::Joint && !is_separator,
                );
            }
            None => {
                let Some((_, (closer, is_tight), span)) = open.pop() else { return line.finish() };
                line.is_joined = is_tight;
                line.push(closer, span, false);
            }
        }
    }
}

/// Removes doc comments, which rustc has turned into `#[doc = "text"]` and `#![doc = "text"]`.
/// Neither can mean anything else in a snippet, so they are treated as ordinary comments.
pub fn without_doc_comments(tokens: impl IntoIterator<Item = TokenTree>) -> Vec<TokenTree> {
    let mut kept = Vec::new();
    for token in tokens {
        let is_doc = matches!(&token, TokenTree::Group(group)
            if group.delimiter() == Delimiter::Bracket
                && matches!(&Vec::from_iter(group.stream().into_iter().take(2))[..],
                    [TokenTree::Ident(name), equals] if name == "doc" && is_punct(equals, '=')));
        let marks = match &kept[..] {
            [.., hash] if is_doc && is_punct(hash, '#') => 1,
            [.., hash, bang] if is_doc && is_punct(hash, '#') && is_punct(bang, '!') => 2,
            _ => 0,
        };
        kept.truncate(kept.len() - marks);
        kept.extend((marks == 0).then_some(token));
    }
    kept
}

pub fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

pub fn without_trailing_comma(input: &[TokenTree]) -> &[TokenTree] {
    match input {
        [rest @ .., last] if is_punct(last, ',') => rest,
        _ => input,
    }
}

/// Strips the invisible groups that `macro_rules` wraps around the tokens that it passes on.
pub fn unwrapped(input: &[TokenTree]) -> Vec<TokenTree> {
    let mut tokens = input.to_vec();
    while let [TokenTree::Group(group)] = &tokens[..]
        && group.delimiter() == Delimiter::None
    {
        tokens = group.stream().into_iter().collect();
    }
    tokens
}

/// Returns the string literal that `input` consists of, if it is one.
pub fn string_literal(input: &[TokenTree]) -> Option<LitStr> {
    let [_] = input else { return None };
    let [TokenTree::Literal(literal)] = &unwrapped(input)[..] else { return None };
    if let Lit::Str(text) = Lit::new(literal.clone()) { Some(text) } else { None }
}

impl Line {
    fn push(&mut self, text: &str, span: Span, joins_next: bool) {
        // A lambda's bars touch its parameters, which reads better in messages, unless that could
        // make a bar part of an operator.
        let touches_bar = match self.parameters {
            Some(start) if start == self.text.len() => {
                text.starts_with(|first: char| first.is_alphanumeric() || "_([".contains(first))
            }
            Some(_) => {
                text == "|"
                    && self
                        .text
                        .ends_with(|last: char| last.is_alphanumeric() || "_)]".contains(last))
            }
            None => false,
        };
        let opens_lambda = self.parameters.is_none()
            && self.text.chars().last().is_none_or(|last| "([{,;=>$|".contains(last));
        // A `!` that touches a word or a bracket may have been meant as a bang pattern.
        let follows_bang = text
            .starts_with(|first: char| first.is_alphabetic() || "_([".contains(first))
            && matches!(&self.tokens[..], [.., (bang, before)]
                if &self.text[bang.clone()] == "!" && is_spaced(*before, span) == Some(false));
        if !self.is_joined && !touches_bar && !follows_bang && !self.text.is_empty() {
            self.text.push(' ');
        }
        if text == "|" {
            self.parameters = opens_lambda.then_some(self.text.len() + 1);
        }
        self.tokens.push((self.text.len()..self.text.len() + text.len(), span));
        self.text.push_str(text);
        self.is_joined = joins_next;
    }

    /// Whether a `?` at this span touches the line's last token, and so may belong to an optional
    /// chain. It does unless a space is known to be between them.
    fn may_unwrap(&self, mark: Span) -> bool {
        let ends_atom = |last: char| last.is_alphanumeric() || "_)]}\"".contains(last);
        self.dialect.has_optional_chains
            && self.text.ends_with(ends_atom)
            && self.tokens.last().is_some_and(|&(_, last)| is_spaced(last, mark) != Some(true))
    }

    /// Whether the line ends in a capitalised name and a dot. They form a qualifier only if an
    /// import declares one.
    fn ends_in_qualifier(&self) -> bool {
        let [.., (name, _), (dot, _)] = &self.tokens[..] else { return false };
        &self.text[dot.clone()] == "." && self.text[name.clone()].starts_with(char::is_uppercase)
    }

    /// If the line ends in an atom and a dot, removes the spaces around the dot. Rust's tokens have
    /// no spaces, so a lone dot before a variable may always be a field access.
    fn tighten_dot(&mut self) {
        let [.., (before, _), (dot, _)] = &mut self.tokens[..] else { return };
        let ends_atom = |last: char| match last {
            '?' => self.dialect.has_optional_chains,
            _ => last.is_alphanumeric() || "_)]}\"'(".contains(last),
        };
        if &self.text[dot.clone()] == "." && self.text[before.clone()].ends_with(ends_atom) {
            self.text.replace_range(before.end.., ".");
            (*dot, self.is_joined) = (before.end..self.text.len(), true);
        }
    }

    /// Returns the line as a fragment. It is an error if the line has `--`, which would comment out
    /// the rest of the snippet.
    fn finish(self) -> Result<Fragment<'static>, Message> {
        let text_of = |(range, _): &(Range<usize>, Span)| &self.text[range.clone()];
        let is_symbol = |token: &(Range<usize>, Span)| {
            text_of(token).len() == 1
                && !text_of(token).contains(|character: char| {
                    character.is_alphanumeric() || "()[]{},;_".contains(character)
                })
        };
        let mut operators =
            self.tokens.chunk_by(|a, b| a.0.end == b.0.start && is_symbol(a) && is_symbol(b));
        match operators.find(|operator| {
            operator.len() > 1 && operator.iter().all(|token| text_of(token) == "-")
        }) {
            Some(dashes) => Err(Message::at(
                dashes[0].1,
                "among tokens, a comment is written as in Rust, not with `--`",
            )),
            None => Ok(Fragment::of_tokens(self.text, self.tokens)),
        }
    }
}

/// Prints a Rust literal in hm's syntax.
fn print_literal(literal: Literal, dialect: &Dialect) -> Result<String, Message> {
    let span = literal.span();
    match Lit::new(literal) {
        literal if !literal.suffix().is_empty() => Err(Message::at(
            span,
            match dialect.has_overloaded_literals {
                true => "a literal has no suffix here: to choose its type, write `(1 :: Int)`",
                false => "a literal has no suffix here: `1` is an `Int` and `1.0` a `Double`",
            },
        )),
        Lit::Int(number) => Ok(number.base10_digits().to_owned()),
        Lit::Float(number) if number.base10_digits().ends_with('.') => {
            Ok(format!("{}0", number.base10_digits()))
        }
        Lit::Float(number) => Ok(number.base10_digits().to_owned()),
        Lit::Str(text) => Ok(quoted(&text.value(), '"')),
        Lit::Char(character) => Ok(quoted(&character.value().to_string(), '\'')),
        Lit::Verbatim(malformed) if malformed.to_string().starts_with(['"', '\'']) => {
            Err(Message::reported_by_rustc())
        }
        _ => Err(Message::at(span, "expected a number, a character or a string")),
    }
}

fn quoted(text: &str, quote: char) -> String {
    let mut printed = String::from(quote);
    for character in text.chars() {
        match character {
            '\n' => printed.push_str("\\n"),
            _ if character == quote || character == '\\' => printed.extend(['\\', character]),
            // `\&` keeps a digit that follows from becoming part of the escape.
            _ if character.is_control() => write!(
                printed,
                "\\{}{}",
                u32::from(character),
                if quote == '"' { "\\&" } else { "" }
            )
            .unwrap_or(()),
            _ => printed.push(character),
        }
    }
    printed.push(quote);
    printed
}
