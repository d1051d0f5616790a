//! `#[derive(Data)]`. The declaration of a Rust type comes in, and is read with its attributes into
//! a model. What comes out is an implementation of `Data` for that model, and any compile errors.

mod attributes;
mod emit;
mod keys;
mod layout;
mod model;

use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

use self::model::Model;

/// Expands the derive. After an error the type still gets an implementation, so that its uses cause
/// no further errors.
pub fn expand(input: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = Vec::new();
    let implementation = emit::implementation(&Model::read(&input, &mut errors));
    let errors = errors.into_iter().map(syn::Error::into_compile_error);
    quote!(#(#errors)* #implementation)
}
