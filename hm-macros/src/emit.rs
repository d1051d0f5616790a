//! Generates the Rust that a macro call expands to. A user's text only ever appears in it as string
//! literals.

use std::path::PathBuf;

use hm_core::Scheme;
use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::compiler;

/// A compiler error or warning.
#[derive(Clone)]
pub struct Message {
    /// The first and last token to underline.
    pub spans: [Span; 2],
    pub text: String,
    pub is_warning: bool,
}

/// What a call expands to, apart from its value.
#[derive(Default)]
pub struct Output {
    pub messages: Vec<Message>,
    /// The files whose changes must trigger a rebuild.
    pub dependencies: Vec<PathBuf>,
    /// The environment variables whose changes must trigger a rebuild.
    pub variables: Vec<String>,
}

impl Message {
    pub fn at(span: Span, text: &str) -> Message {
        Message { spans: [span; 2], text: text.to_owned(), is_warning: false }
    }

    /// Returns an empty message, which expands to nothing. It stands for an error in Rust's own
    /// syntax, which rustc has already reported.
    pub fn reported_by_rustc() -> Message {
        Message::at(Span::call_site(), "")
    }

    pub fn to_item(&self) -> TokenStream {
        let ([first, last], text) = (self.spans, &self.text);
        if text.is_empty() {
            return TokenStream::new();
        }
        if self.is_warning {
            // Using something deprecated is the only way for a macro to warn on stable Rust.
            let (declared, used) =
                (quote!(#[deprecated = #text] const HM: () = ();), quote_spanned!(first=> HM));
            return quote!(const _: () = { #declared #used };);
        }
        // rustc underlines from the start of the macro's path to the end of its arguments. So the
        // path has the user's span, and in edition 2015 a leading `::` would mean the user's crate.
        let root = (compiler::edition() > 2015).then(|| quote_spanned!(first=> ::));
        let (path, arguments) =
            (quote_spanned!(first=> #root core::compile_error!), quote_spanned!(last=> { #text }));
        quote!(#path #arguments)
    }
}

impl Output {
    pub fn into_item(self, krate: &TokenTree) -> TokenStream {
        let core = quote!(#krate::__private::core);
        let paths = self.dependencies.iter().filter_map(|path| path.to_str());
        let (variables, messages) = (self.variables, self.messages.iter().map(Message::to_item));
        quote! {
            #(const _: &[#core::primitive::u8] = #core::include_bytes!(#paths);)*
            #(const _: &#core::primitive::str = #core::env!(#variables);)*
            #(#messages)*
        }
    }

    /// Expands to an expression for `scheme`. After an error the expression is still a `Scheme`, so
    /// that rustc reports no further errors.
    pub fn into_expression(self, krate: &TokenTree, scheme: Option<Scheme>) -> TokenStream {
        let placeholder = || "()".parse().expect("`()` is a type");
        let scheme = scheme.unwrap_or_else(placeholder);
        let (nodes, text, root, constraints, classes, has_own_string) =
            hm_core::tooling::scheme_parts(&scheme);
        let (nodes, constraints) = (Literal::byte_string(nodes), Literal::byte_string(constraints));
        let parts = quote!((#nodes, #text, #root, #constraints, #classes, #has_own_string));
        let value = quote!(#krate::Scheme::__from_parts(#parts));
        match self.into_item(krate) {
            items if items.is_empty() => value,
            items => quote!(({ #items #value })),
        }
    }
}
