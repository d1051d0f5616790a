//! Parses the arguments of a macro call: `{env = PATH,} SNIPPET [, TYPE]`, and for
//! `assert_ill_typed!` also `code = CODE,`.

use hm_core::Code;
use hm_core::tooling::Goal;
use proc_macro2::{Span, TokenTree};

use crate::emit::Message;
use crate::files::FileReference;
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

    /// Whether the macro is an assertion, which expands to an item. The others expand to
    /// expressions.
    pub fn is_assertion(self) -> bool {
        !matches!(self, Macro::Hm | Macro::Scheme)
    }

    /// What the macro's first argument is parsed as.
    pub fn goal(self) -> Goal {
        if self == Macro::Scheme { Goal::Type } else { Goal::Snippet }
    }

    pub fn takes_two(self) -> bool {
        matches!(self, Macro::AssertScheme | Macro::AssertInstance)
    }
}

pub const MISSING_TYPE: &str = "expected a snippet, a comma and then a type";

pub struct Arguments<'a> {
    pub options: Options,
    pub first: Fragment<'a>,
    /// The expected type, for a macro that takes two arguments.
    pub second: Option<Fragment<'a>>,
}

/// The arguments that come before the snippet, in any order.
#[derive(Default)]
pub struct Options {
    pub env: Vec<FileReference>,
    /// The error that `assert_ill_typed!` expects.
    pub code: Option<Code>,
}

/// A leading argument, with the tokens after its `=`.
pub struct Setting<'t> {
    pub name: OptionName,
    pub value: &'t [TokenTree],
}

#[derive(Clone, Copy)]
pub enum OptionName {
    Env,
    Code,
}

/// How each option is written, in a call with any kind of brackets.
pub const OPTION_NAMES: [(&str, OptionName); 2] =
    [("env", OptionName::Env), ("code", OptionName::Code)];

/// The codes of the errors that checking a snippet can give.
const ERROR_CODES: [Code; 15] = {
    use Code::*;
    [
        Mismatch,
        InfiniteType,
        TooGeneral,
        NoInstance,
        Ambiguous,
        Kind,
        NoField,
        MissingField,
        Arity,
        Duplicate,
        Cycle,
        Unbound,
        Syntax,
        Hole,
        Limit,
    ]
};

impl Options {
    /// Applies one leading argument. `locate` resolves a path against the file that it is written
    /// in.
    pub fn set(
        &mut self,
        called: Macro,
        Setting { name, value }: Setting<'_>,
        locate: impl FnOnce(WrittenPath) -> Result<FileReference, Message>,
    ) -> Result<(), Message> {
        match name {
            OptionName::Env => self.env.push(locate(WrittenPath::read(value)?)?),
            OptionName::Code => {
                let reject = |text: &str| Message::at(value[0].span(), text);
                if called != Macro::AssertIllTyped {
                    return Err(reject("only `assert_ill_typed!` takes a `code`"));
                }
                let written = string_literal(value).map(|literal| literal.value());
                let code =
                    ERROR_CODES.into_iter().find(|code| written.as_deref() == Some(code.as_str()));
                let known = || ERROR_CODES.map(|code| format!("\"{code}\"")).join(", ");
                let code = code.ok_or_else(|| {
                    reject(&format!("expected the code of an error: one of {}", known()))
                })?;
                if self.code.replace(code).is_some() {
                    return Err(reject("an assertion can name only one `code`"));
                }
            }
        }
        Ok(())
    }
}

pub fn read(called: Macro, mut input: &[TokenTree]) -> Result<Arguments<'static>, Message> {
    let mut options = Options::default();
    while let Some((setting, rest)) = split_setting(input) {
        options.set(called, setting, FileReference::written_in_rust)?;
        input = rest;
    }
    let input = without_trailing_comma(input);
    if !called.takes_two() {
        return Ok(Arguments { options, first: fragment(input)?, second: None });
    }
    match input.iter().rposition(|token| is_punct(token, ',')) {
        Some(comma) => Ok(Arguments {
            options,
            first: fragment(&input[..comma])?,
            second: Some(fragment(&input[comma + 1..])?),
        }),
        None => Err(Message::at(
            input.last().map_or_else(Span::call_site, TokenTree::span),
            MISSING_TYPE,
        )),
    }
}

/// Splits a leading option, such as `env = PATH,`, from the tokens that follow it. A snippet may
/// start by defining such a name too, so the value has to be one token or a macro call.
pub fn split_setting(input: &[TokenTree]) -> Option<(Setting<'_>, &[TokenTree])> {
    let [TokenTree::Ident(word), equals, rest @ ..] = input else { return None };
    let (_, name) = OPTION_NAMES.into_iter().find(|(spelling, _)| word == spelling)?;
    let comma =
        is_punct(equals, '=').then(|| rest.iter().position(|token| is_punct(token, ',')))??;
    let value = &rest[..comma];
    (value.len() == 1 || path::as_macro_call(value).is_some())
        .then(|| (Setting { name, value }, &rest[comma + 1..]))
}

fn fragment(input: &[TokenTree]) -> Result<Fragment<'static>, Message> {
    if let [TokenTree::Ident(name), bang, TokenTree::Group(_)] = input
        && is_punct(bang, '!')
        && ["concat", "include_str", "stringify"].iter().any(|builtin| name == builtin)
    {
        return Err(Message::at(
            name.span(),
            "a macro cannot expand another: write one string literal, or load a file with `env = \"file.hm\",`",
        ));
    }
    string_literal(input)
        .map_or_else(|| tokens::to_fragment(input), |literal| Ok(Fragment::of_literal(&literal)))
}
