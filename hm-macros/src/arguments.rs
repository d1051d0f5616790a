//! The arguments of a call: `{env = PATH,} SNIPPET [, TYPE]`.

use hm_core::__private::Goal;
use proc_macro2::{Span, TokenTree};

use crate::emit::Message;
use crate::files::Reference;
use crate::fragment::Fragment;
use crate::path::{self, WrittenPath};
use crate::tokens::{self, is_punct, string_literal, without_trailing_comma};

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

    /// What its first argument is.
    pub fn goal(self) -> Goal {
        if self == Macro::Scheme { Goal::Type } else { Goal::Snippet }
    }

    pub fn takes_two(self) -> bool {
        matches!(self, Macro::AssertScheme | Macro::AssertInstance)
    }
}

pub const MISSING_TYPE: &str = "expected a snippet, a comma and then a type";

pub struct Arguments<'a> {
    pub env: Vec<Reference>,
    pub first: Fragment<'a>,
    /// The type, for a macro that takes two.
    pub second: Option<Fragment<'a>>,
}

pub fn read(called: Macro, mut input: &[TokenTree]) -> Result<Arguments<'static>, Message> {
    let mut env = Vec::new();
    while let Some((path, rest)) = split_env(input) {
        env.push(Reference::written_in_rust(WrittenPath::read(path)?)?);
        input = rest;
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

/// The path in a leading `env = PATH,` and what follows. A snippet may define a name `env` too, so
/// the path has to be one token or a macro call.
pub fn split_env(input: &[TokenTree]) -> Option<(&[TokenTree], &[TokenTree])> {
    let [TokenTree::Ident(name), equals, rest @ ..] = input else { return None };
    let comma = (name == "env" && is_punct(equals, '='))
        .then(|| rest.iter().position(|token| is_punct(token, ',')))??;
    let path = &rest[..comma];
    (path.len() == 1 || path::as_macro_call(path).is_some()).then_some((path, &rest[comma + 1..]))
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
