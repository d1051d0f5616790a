//! The arguments of a call: `[env = "file.hm",] SNIPPET [, TYPE]`.

use proc_macro2::{Delimiter, Span, TokenTree};
use syn::{Lit, LitStr};

use crate::emit::Message;
use crate::files::Reference;
use crate::fragment::Fragment;
use crate::tokens;

#[derive(Clone, Copy, PartialEq)]
pub enum Macro {
    Hm,
    Scheme,
    AssertScheme,
    AssertInstance,
    AssertIllTyped,
}

impl Macro {
    pub fn named(name: &str) -> Option<Macro> {
        Some(match name {
            "hm" => Macro::Hm,
            "scheme" => Macro::Scheme,
            "assert_scheme" => Macro::AssertScheme,
            "assert_instance" => Macro::AssertInstance,
            "assert_ill_typed" => Macro::AssertIllTyped,
            _ => return None,
        })
    }

    /// An assertion is an item, and the others are expressions.
    pub fn is_assertion(self) -> bool {
        !matches!(self, Macro::Hm | Macro::Scheme)
    }

    pub fn takes_two(self) -> bool {
        matches!(self, Macro::AssertScheme | Macro::AssertInstance)
    }
}

pub const MISSING_TYPE: &str = "expected a snippet, a comma and then a type";

pub struct Arguments<'a> {
    pub env: Option<Reference>,
    pub first: Fragment<'a>,
    /// The type, for a macro that takes two.
    pub second: Option<Fragment<'a>>,
}

pub fn read(called: Macro, mut input: &[TokenTree]) -> Result<Arguments<'static>, Message> {
    let mut env = None;
    if let [TokenTree::Ident(name), equals, path, comma, rest @ ..] = input
        && name == "env"
        && is_punct(equals, '=')
        && is_punct(comma, ',')
    {
        let path = string_literal(std::slice::from_ref(path))
            .ok_or_else(|| Message::at(path.span(), "expected a path in quotes"))?;
        (env, input) = (Some(Reference::written_in_rust(&path)), rest);
    }
    let input = without_trailing_comma(input);
    if !called.takes_two() {
        return Ok(Arguments { env, first: fragment(input)?, second: None });
    }
    match input.iter().rposition(|token| is_punct(token, ',')) {
        Some(comma) => Ok(Arguments {
            env,
            first: fragment(&input[..comma])?,
            second: Some(fragment(&input[comma + 1..])?),
        }),
        None => Err(Message::at(
            input.last().map_or_else(Span::call_site, TokenTree::span),
            MISSING_TYPE,
        )),
    }
}

pub fn without_trailing_comma(input: &[TokenTree]) -> &[TokenTree] {
    match input {
        [rest @ .., last] if is_punct(last, ',') => rest,
        _ => input,
    }
}

/// The string literal that `input` is, even when `macro_rules` has wrapped it on the way.
pub fn string_literal(input: &[TokenTree]) -> Option<LitStr> {
    let [token] = input else { return None };
    let mut token = token.clone();
    while let TokenTree::Group(group) = &token {
        let mut inside = group.stream().into_iter();
        token = inside
            .next()
            .filter(|_| group.delimiter() == Delimiter::None && inside.next().is_none())?;
    }
    match token {
        TokenTree::Literal(literal) => {
            if let Lit::Str(text) = Lit::new(literal) {
                Some(text)
            } else {
                None
            }
        }
        _ => None,
    }
}

pub fn is_punct(token: &TokenTree, c: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == c)
}

fn fragment(input: &[TokenTree]) -> Result<Fragment<'static>, Message> {
    if let [TokenTree::Ident(name), bang, TokenTree::Group(_)] = input
        && is_punct(bang, '!')
        && ["concat", "include_str", "stringify"].iter().any(|it| name == it)
    {
        return Err(Message::at(
            name.span(),
            "a macro cannot expand another: write one string literal, or load a file with `env = \"file.hm\",`",
        ));
    }
    string_literal(input)
        .map_or_else(|| tokens::to_fragment(input), |literal| Ok(Fragment::of_literal(&literal)))
}
