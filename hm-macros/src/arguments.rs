//! Parses the arguments of a macro call: `{env = PATH,} [edition = N,] SNIPPET [, TYPE]`, and for
//! `assert_ill_typed!` also `code = CODE,`. `function!` also takes `externs = PATH,`, and has the
//! head of a function before its snippet.

use hm_core::tooling::{EDITIONS, Goal, dialect_of, edition_named};
use hm_core::{Code, Edition};
use proc_macro2::{Delimiter, Ident, Span, TokenTree};

use crate::emit::Message;
use crate::files::FileReference;
use crate::fragment::Fragment;
use crate::path::{self, WrittenPath};
use crate::tokens::{self, is_punct, string_literal, without_doc_comments, without_trailing_comma};

#[derive(Clone, Copy, PartialEq)]
pub enum Macro {
    Hm,
    Scheme,
    AssertScheme,
    AssertInstance,
    AssertIllTyped,
    Function,
}

impl Macro {
    pub fn named(name: &str) -> Option<Macro> {
        Some(match name {
            "hm" => Macro::Hm,
            "scheme" => Macro::Scheme,
            "assert_scheme" => Macro::AssertScheme,
            "assert_instance" => Macro::AssertInstance,
            "assert_ill_typed" => Macro::AssertIllTyped,
            "function" => Macro::Function,
            _ => return None,
        })
    }

    /// Whether the macro expands to an item. The others expand to expressions.
    pub fn is_item(self) -> bool {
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

pub const MISSING_HEAD: &str =
    "expected `fn NAME =` and then a snippet; the parameters and their types come from the snippet";

pub struct Arguments<'a> {
    pub options: Options,
    /// What comes before the snippet of `function!`.
    pub head: Option<FunctionHead>,
    pub first: Fragment<'a>,
    /// The expected type, for a macro that takes two arguments.
    pub second: Option<Fragment<'a>>,
}

/// `ATTRIBUTES VISIBILITY fn NAME =`
#[cfg_attr(not(feature = "native"), allow(dead_code))]
pub struct FunctionHead {
    pub attributes: Vec<TokenTree>,
    pub visibility: Vec<TokenTree>,
    pub name: Ident,
}

/// The arguments that come before the snippet, in any order.
#[derive(Default)]
pub struct Options {
    pub env: Vec<FileReference>,
    edition: Option<Edition>,
    /// The error that `assert_ill_typed!` expects.
    pub code: Option<Code>,
    /// The path under which `function!` finds the host's items.
    pub externs: Option<Vec<TokenTree>>,
}

/// A leading argument, with the tokens after its `=`.
pub struct Setting<'t> {
    pub name: OptionName,
    pub value: &'t [TokenTree],
}

#[derive(Clone, Copy)]
pub enum OptionName {
    Env,
    Edition,
    Code,
    Externs,
}

/// How each option is written, in a call with any kind of brackets.
pub const OPTION_NAMES: [(&str, OptionName); 4] = [
    ("env", OptionName::Env),
    ("edition", OptionName::Edition),
    ("code", OptionName::Code),
    ("externs", OptionName::Externs),
];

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
    /// Returns the edition of the texts that have no pragma for it.
    pub fn edition(&self) -> Edition {
        self.edition.unwrap_or_default()
    }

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
            OptionName::Edition => {
                let reject = |text: &str| Message::at(value[0].span(), text);
                let written =
                    String::from_iter(tokens::unwrapped(value).iter().map(TokenTree::to_string));
                let known = || EDITIONS.map(|edition| format!("`{edition}`")).join(", ");
                let edition = edition_named(&written).ok_or_else(|| {
                    reject(&format!("expected the number of an edition: one of {}", known()))
                })?;
                if self.edition.replace(edition).is_some() {
                    return Err(reject("a call can have only one `edition`"));
                }
            }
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
            OptionName::Externs => {
                let reject = |text: &str| Err(Message::at(value[0].span(), text));
                if called != Macro::Function {
                    return reject("only `function!` takes `externs`");
                }
                if !is_module_path(value) || value[0].to_string() == "Self" {
                    return reject("expected the path of a module, such as `crate::parsers`");
                }
                if self.externs.replace(tokens::unwrapped(value)).is_some() {
                    return reject("a function can have only one `externs`");
                }
            }
        }
        Ok(())
    }
}

pub fn read(called: Macro, input: Vec<TokenTree>) -> Result<Arguments<'static>, Message> {
    // The doc comments in a function's head are its documentation.
    let tokens = if called == Macro::Function { input } else { without_doc_comments(input) };
    let (mut input, mut options) = (&tokens[..], Options::default());
    while let Some((setting, rest)) = split_setting(input) {
        options.set(called, setting, FileReference::written_in_rust)?;
        input = rest;
    }
    let (input, edition) = (without_trailing_comma(input), options.edition());
    if called == Macro::Function {
        let (head, snippet) = FunctionHead::split(input)?;
        let first = fragment(&without_doc_comments(snippet.to_vec()), edition)?;
        return Ok(Arguments { options, head: Some(head), first, second: None });
    }
    if !called.takes_two() {
        return Ok(Arguments {
            options,
            head: None,
            first: fragment(input, edition)?,
            second: None,
        });
    }
    match input.iter().rposition(|token| is_punct(token, ',')) {
        Some(comma) => {
            let first = fragment(&input[..comma], edition)?;
            // The expected type is in the edition of the snippet, which a pragma may have chosen.
            let second = fragment(&input[comma + 1..], dialect_of(&first.text, edition).edition)?;
            Ok(Arguments { options, head: None, first, second: Some(second) })
        }
        None => Err(Message::at(
            input.last().map_or_else(Span::call_site, TokenTree::span),
            MISSING_TYPE,
        )),
    }
}

/// Splits a leading option, such as `env = PATH,`, from the tokens that follow it. A snippet may
/// start by defining such a name too, so the value has to be one token, a macro call or a path.
pub fn split_setting(input: &[TokenTree]) -> Option<(Setting<'_>, &[TokenTree])> {
    let [TokenTree::Ident(word), equals, rest @ ..] = input else { return None };
    let (_, name) = OPTION_NAMES.into_iter().find(|(spelling, _)| word == spelling)?;
    let comma =
        is_punct(equals, '=').then(|| rest.iter().position(|token| is_punct(token, ',')))??;
    let value = &rest[..comma];
    (value.len() == 1 || path::as_macro_call(value).is_some() || is_module_path(value))
        .then(|| (Setting { name, value }, &rest[comma + 1..]))
}

/// Whether the tokens are names with `::` between them.
fn is_module_path(value: &[TokenTree]) -> bool {
    let mut rest = &tokens::unwrapped(value)[..];
    let is_separator = |tokens: &[TokenTree]| {
        tokens.len() > 1 && tokens[..2].iter().all(|token| is_punct(token, ':'))
    };
    loop {
        match &rest[if is_separator(rest) { 2 } else { 0 }..] {
            [TokenTree::Ident(_)] => return true,
            [TokenTree::Ident(_), after @ ..] if is_separator(after) => rest = after,
            _ => return false,
        }
    }
}

impl FunctionHead {
    /// Splits the head from the tokens of the snippet.
    pub fn split(input: &[TokenTree]) -> Result<(FunctionHead, &[TokenTree]), Message> {
        let is_group = |token: &TokenTree, delimiter| match token {
            TokenTree::Group(group) => group.delimiter() == delimiter,
            _ => false,
        };
        let is_attribute =
            |pair: &&[TokenTree]| is_punct(&pair[0], '#') && is_group(&pair[1], Delimiter::Bracket);
        let (attributes, rest) =
            input.split_at(2 * input.chunks_exact(2).take_while(is_attribute).count());
        let (visibility, rest) = rest.split_at(match rest {
            [TokenTree::Ident(word), scope, ..] if word == "pub" => {
                1 + usize::from(is_group(scope, Delimiter::Parenthesis))
            }
            [passed_on, ..] => usize::from(is_group(passed_on, Delimiter::None)),
            [] => 0,
        });
        let mistake = match rest {
            [TokenTree::Ident(word), after @ ..] if word == "fn" => {
                match (&tokens::unwrapped(&after[..after.len().min(1)])[..], after) {
                    ([TokenTree::Ident(name)], [_, equals, snippet @ ..])
                        if is_punct(equals, '=') =>
                    {
                        let (attributes, visibility) = (attributes.to_vec(), visibility.to_vec());
                        return Ok((
                            FunctionHead { attributes, visibility, name: name.clone() },
                            snippet,
                        ));
                    }
                    ([TokenTree::Ident(_)], [_, other, ..]) => Some(other),
                    _ => after.first().or(rest.first()),
                }
            }
            _ => rest.first().or(input.last()),
        };
        Err(Message::at(mistake.map_or_else(Span::call_site, TokenTree::span), MISSING_HEAD))
    }
}

fn fragment(input: &[TokenTree], edition: Edition) -> Result<Fragment<'static>, Message> {
    if let [TokenTree::Ident(name), bang, TokenTree::Group(_)] = input
        && is_punct(bang, '!')
        && ["concat", "include_str", "stringify"].iter().any(|builtin| name == builtin)
    {
        return Err(Message::at(
            name.span(),
            "a macro cannot expand another: write one string literal, or load a file with `env = \"file.hm\",`",
        ));
    }
    string_literal(input).map_or_else(
        || tokens::to_fragment(input, edition),
        |literal| Ok(Fragment::of_literal(&literal)),
    )
}
