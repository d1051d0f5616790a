//! The procedural macros of `hm-infer`. Depend on that crate, whose
//! wrappers tell these where it is, so that it can be renamed or re-exported.
//!
//! A call is read into fragments, checked by `hm_core`, and emitted
//! as a constant or as compile errors.

mod arguments;
mod emit;
mod expand;
mod files;
mod fragment;
mod include;
mod tokens;

use proc_macro::TokenStream;
use proc_macro2::TokenTree;

use crate::arguments::Macro;

/// Expands `$crate NAME ARGUMENTS…`, where `NAME` is one of the public macros.
#[doc(hidden)]
#[proc_macro]
pub fn dispatch(input: TokenStream) -> TokenStream {
    let mut input = proc_macro2::TokenStream::from(input).into_iter();
    let (Some(krate), Some(TokenTree::Ident(name))) = (input.next(), input.next()) else {
        return quote::quote!(::core::compile_error!("call this through the macros of `hm-infer`");).into();
    };
    let arguments: Vec<TokenTree> = input.collect();
    match Macro::named(&name.to_string()) {
        Some(called) => expand::expand(&krate, called, arguments::read(called, &arguments)).into(),
        None => include::expand(&krate, &arguments).into(),
    }
}
