//! `function!`. `hm_native` writes the function as text, with placeholders for the names that only
//! the call's own tokens can give. This file puts those tokens in.

use hm_native::Paths;
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::quote;

use crate::arguments::{Arguments, FunctionHead};
use crate::emit::Output;
use crate::environment;
use crate::imports::{self, Import};

/// The placeholder for `$crate`.
const CRATE: &str = "__hm_crate";

/// The name under which the function imports the runtime.
const ALIAS: &str = "hm";

/// The placeholder for the first segment of the path of each of the host's items.
const EXTERNS: &str = "__hm_externs";

/// Returns the function with its attributes, or `None` if `output` has an error.
pub fn translate(
    krate: &TokenTree,
    head: &FunctionHead,
    Arguments { options, mut first, .. }: Arguments<'_>,
    output: &mut Output,
) -> Option<TokenStream> {
    let (env, environment) = environment::load_with_definitions(&options, output)?;
    let (name, runtime) = (head.name.to_string(), format!("{CRATE}::native::runtime"));
    let root = options.externs.as_ref().map(|path| path[0].to_string());
    let paths = Paths {
        function: &name,
        runtime: &runtime,
        externs: &format!("{EXTERNS}::"),
        externs_root: root.as_deref(),
    };
    let ((result, rust), imports) = imports::tracking(|| {
        output.messages.extend(first.separate_constructors(&env));
        hm_native::compile(&environment, &first.text, paths)
    });
    output.dependencies.extend(imports.iter().filter_map(Import::dependency));
    output.messages.extend(first.report(result.diagnostics));
    let (rust, scheme) = (rust?, result.scheme?);

    let needs_alias = root.as_deref() == Some(ALIAS);
    let externs = options.externs.map(|path| quote!(#(#path)* ::)).unwrap_or_default();
    let filler = Filler { krate, externs, needs_alias };
    let mut tokens = filler.fill_in(rust.parse().expect("the back end writes Rust's tokens"));
    // The name after `fn` gets the user's span, so that an editor can go to it.
    tokens[1] = head.name.clone().into();
    let Some(TokenTree::Group(body)) = tokens.pop() else {
        unreachable!("a function ends in its body")
    };
    // The other items go inside the function, so that an attribute such as `cfg` covers them too.
    let (items, body) = (std::mem::take(output).into_item(krate), body.stream());
    let (FunctionHead { attributes, visibility, .. }, documentation) =
        (head, format!("`{scheme}`"));
    // Clippy's advice on style is of no use for code that nobody can edit.
    Some(quote! {
        #(#attributes)*
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        #[doc = ""]
        #[doc = #documentation]
        #(#visibility)* #(#tokens)* { #items #body }
    })
}

struct Filler<'a> {
    krate: &'a TokenTree,
    externs: TokenStream,
    /// Whether the path of the externs starts with [`ALIAS`], so that the runtime needs another.
    needs_alias: bool,
}

impl Filler<'_> {
    /// Replaces the placeholders. The back end limits how deep the groups nest.
    fn fill_in(&self, tokens: TokenStream) -> Vec<TokenTree> {
        let (mut tokens, mut filled) = (tokens.into_iter(), Vec::new());
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Group(group) => {
                    let inner = self.fill_in(group.stream()).into_iter().collect();
                    filled.push(Group::new(group.delimiter(), inner).into());
                }
                TokenTree::Ident(word) if word == ALIAS && self.needs_alias => {
                    filled.push(Ident::new(CRATE, word.span()).into());
                }
                TokenTree::Ident(word) if word == CRATE => filled.push(self.krate.clone()),
                TokenTree::Ident(word) if word == EXTERNS => {
                    filled.extend(self.externs.clone());
                    // The two colons after the placeholder are a part of `externs`.
                    tokens.nth(1);
                }
                other => filled.push(other),
            }
        }
        filled
    }
}
