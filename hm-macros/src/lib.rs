//! The procedural macros of `hm-infer`. Depend on that crate rather than on this one: its wrappers
//! pass `$crate` to these macros, so that it can be renamed or re-exported.
//!
//! The tokens of a call come in, and are read into fragments of source text, which `hm_core`
//! checks. What comes out is a constant, a function or compile errors. The expansion names every
//! file that was read, so that editing one triggers a rebuild.

mod arguments;
mod compiler;
#[cfg(feature = "run")]
mod derive;
mod emit;
mod environment;
mod expand;
mod files;
mod fragment;
#[cfg(feature = "native")]
mod function;
mod imports;
mod include;
mod path;
mod render;
mod source;
mod tokens;

use std::sync::{Mutex, PoisonError};

use proc_macro::TokenStream;
use proc_macro2::TokenTree;

use crate::arguments::Macro;
use crate::include::Form;

/// A lock that serialises expansions. An editor expands macros on several threads, and
/// `include::syntax` switches `proc_macro2` to its fallback tokens for the whole process.
static EXPANSION_LOCK: Mutex<()> = Mutex::new(());

/// Expands `$crate NAME ARGUMENTS…`, where `NAME` is one of the public macros, or is
/// `included_items` or `included_expression` for the second stage of `include_source!`.
#[doc(hidden)]
#[proc_macro]
pub fn dispatch(input: TokenStream) -> TokenStream {
    let _guard = EXPANSION_LOCK.lock().unwrap_or_else(PoisonError::into_inner);

    let mut input = proc_macro2::TokenStream::from(input).into_iter();
    let (Some(krate), Some(TokenTree::Ident(name))) = (input.next(), input.next()) else {
        return quote::quote!(::core::compile_error!("call this through the macros of `hm-infer`");).into();
    };
    let name = name.to_string();
    if let Some(called) = Macro::named(&name) {
        return expand::expand(&krate, called, arguments::read(called, input.collect())).into();
    }
    match &tokens::without_doc_comments(input)[..] {
        [place, path @ ..] if name == "include_source" => {
            include::with_anchor(&krate, place.span(), path)
        }
        [anchor, path @ ..] => {
            let form = if name == "included_expression" { Form::Expression } else { Form::Items };
            include::expand(&krate, form, anchor.span(), path)
        }
        [] => proc_macro2::TokenStream::new(),
    }
    .into()
}

#[allow(missing_docs, reason = "`hm::run` documents it, where its examples can run")]
#[cfg(feature = "run")]
#[proc_macro_derive(Data, attributes(hm))]
pub fn derive_data(input: TokenStream) -> TokenStream {
    let _guard = EXPANSION_LOCK.lock().unwrap_or_else(PoisonError::into_inner);
    derive::expand(input.into()).into()
}
