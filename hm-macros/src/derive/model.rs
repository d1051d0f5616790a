//! Reads a Rust type into a model of the data type that hm will see.

use hm_core::tooling::{is_constructor_name, is_field_name};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Error, Fields, Ident, Member, Type};

use super::attributes::{Attributes, Owner};
use super::layout;
use crate::compiler;

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    /// The path of `hm-infer`.
    pub krate: TokenStream,
    pub name: String,
    /// The type parameters that hm sees, which are those that occur in a field that is not skipped.
    /// An opaque type keeps all of its parameters.
    pub parameters: Vec<&'a Ident>,
    pub body: Body<'a>,
    /// An expression for a slice that sorts as an enum's discriminants do, if any of them is
    /// explicit.
    pub discriminants: Option<TokenStream>,
}

pub enum Body<'a> {
    Constructors(Vec<Constructor<'a>>),
    Opaque,
    /// The declaration has an error.
    Broken,
}

pub struct Constructor<'a> {
    /// `Self`, or `Self::Variant`.
    pub path: TokenStream,
    pub name: String,
    pub has_names: bool,
    pub fields: Vec<Field<'a>>,
    pub skipped: Vec<Field<'a>>,
}

pub struct Field<'a> {
    pub member: Member,
    /// The field's name in hm, or its index if it has no name.
    pub name: String,
    pub ty: &'a Type,
}

impl<'a> Model<'a> {
    pub fn read(input: &'a DeriveInput, errors: &mut Vec<Error>) -> Model<'a> {
        let attributes = Attributes::read(&input.attrs, Owner::Type, errors);
        let name = Names::new(Owner::Type).add(&input.ident, &attributes, errors);
        let body = match &input.data {
            _ if attributes.is_opaque => {
                let message =
                    "an opaque type cannot borrow, since a run may have to own a clone of it";
                errors.extend(
                    input
                        .generics
                        .lifetimes()
                        .next()
                        .map(|lifetime| Error::new_spanned(lifetime, message)),
                );
                Body::Opaque
            }
            Data::Struct(data) => Body::Constructors(vec![Constructor::read(
                quote!(Self),
                name.clone(),
                &data.fields,
                errors,
            )]),
            Data::Enum(data) => {
                let mut names = Names::new(Owner::Variant);
                let constructors =
                    data.variants.iter().map(|syn::Variant { attrs, ident, fields, .. }| {
                        let name = names.add(
                            ident,
                            &Attributes::read(attrs, Owner::Variant, errors),
                            errors,
                        );
                        Constructor::read(quote!(Self::#ident), name, fields, errors)
                    });
                Body::Constructors(constructors.collect())
            }
            Data::Union(data) => {
                let message = "hm cannot tell which field of a union is in use; write an enum, or add `#[hm(opaque)]`";
                errors.push(Error::new(data.union_token.span, message));
                Body::Broken
            }
        };
        if let Body::Constructors(constructors) = &body {
            errors.extend(layout::misaligned_field(
                input,
                constructors
                    .iter()
                    .flat_map(|constructor| &constructor.fields)
                    .map(|field| field.ty),
            ));
        }
        let body = if errors.is_empty() { body } else { Body::Broken };
        let parameters = input
            .generics
            .type_params()
            .map(|parameter| &parameter.ident)
            .filter(|parameter| body.exposes(parameter))
            .collect();
        let krate = attributes.krate.map_or_else(dependency, ToTokens::into_token_stream);
        Model { input, krate, name, parameters, body, discriminants: layout::discriminants(input) }
    }
}

impl Body<'_> {
    fn exposes(&self, parameter: &Ident) -> bool {
        match self {
            Body::Constructors(all) => all
                .iter()
                .flat_map(|constructor| &constructor.fields)
                .any(|field| mentions(field.ty.to_token_stream(), parameter)),
            Body::Opaque => true,
            Body::Broken => false,
        }
    }
}

impl<'a> Constructor<'a> {
    fn read(path: TokenStream, name: String, written: &'a Fields, errors: &mut Vec<Error>) -> Self {
        let has_names = matches!(written, Fields::Named(_));
        let owner = if has_names { Owner::NamedField } else { Owner::NumberedField };
        let (mut fields, mut skipped, mut names) = (Vec::new(), Vec::new(), Names::new(owner));
        for (field, member) in written.iter().zip(written.members()) {
            let attributes = Attributes::read(&field.attrs, owner, errors);
            let name = match &member {
                Member::Named(ident) if attributes.is_skipped => ident.unraw().to_string(),
                Member::Named(ident) => names.add(ident, &attributes, errors),
                Member::Unnamed(number) => number.index.to_string(),
            };
            let list = if attributes.is_skipped { &mut skipped } else { &mut fields };
            list.push(Field { member, name, ty: &field.ty });
        }
        Constructor { path, name, has_names, fields, skipped }
    }
}

/// The hm names that one type's variants, or one constructor's fields, have taken so far.
struct Names {
    owner: Owner,
    taken: std::collections::BTreeSet<String>,
}

impl Names {
    fn new(owner: Owner) -> Names {
        Names { owner, taken: Default::default() }
    }

    fn add(&mut self, ident: &Ident, attributes: &Attributes, errors: &mut Vec<Error>) -> String {
        let (name, span) = match &attributes.rename {
            Some(given) => (given.value(), given.span()),
            None => (ident.unraw().to_string(), ident.span()),
        };
        let (is_valid, rule) = match self.owner {
            Owner::Type | Owner::Variant => {
                (is_constructor_name(&name), "one word that starts with a capital")
            }
            _ => (is_field_name(&name), "one word that starts in lower case and is no keyword"),
        };
        let hint = if attributes.rename.is_none() {
            r#"; give it another with `#[hm(rename = "…")]`"#
        } else {
            ""
        };
        if !is_valid {
            let shown = name.escape_debug();
            errors.push(Error::new(
                span,
                format!("hm cannot spell `{shown}`, as this name has to be {rule}{hint}"),
            ));
        } else if !self.taken.insert(name.clone()) {
            errors
                .push(Error::new(span, format!("the name `{name}` is already taken in hm{hint}")));
        }
        name
    }
}

/// Returns the path of `hm-infer` in the crate being compiled.
fn dependency() -> TokenStream {
    let name = compiler::name_of_hm().and_then(|name| syn::parse_str(&name).ok());
    let name: Ident = name.unwrap_or_else(|| Ident::new("hm", Span::call_site()));
    quote!(::#name)
}

/// Whether the tokens of a type mention the type parameter `name`.
pub fn mentions(tokens: TokenStream, name: &Ident) -> bool {
    let mut is_qualified = false;
    tokens.into_iter().any(|token| {
        match (std::mem::replace(&mut is_qualified, qualifies(&token)), token) {
            (false, TokenTree::Ident(ident)) => ident.unraw() == name.unraw(),
            (_, TokenTree::Group(group)) => mentions(group.stream(), name),
            _ => false,
        }
    })
}

/// Whether a name after this token is part of a path or a lifetime, and so is not a type parameter.
pub fn qualifies(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(punct) if matches!(punct.as_char(), ':' | '\''))
}
