//! A Rust type as hm will know it.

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
    /// The type parameters that hm sees: all but those of skipped fields alone.
    pub parameters: Vec<&'a Ident>,
    pub body: Body<'a>,
    /// A slice of an enum's discriminants, if any of them is written out.
    pub discriminants: Option<TokenStream>,
}

pub enum Body<'a> {
    Constructors(Vec<Constructor<'a>>),
    Opaque,
    /// There has been an error.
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
    /// Its name in hm, or its number.
    pub name: String,
    pub ty: &'a Type,
}

impl<'a> Model<'a> {
    pub fn read(input: &'a DeriveInput, errors: &mut Vec<Error>) -> Model<'a> {
        let options = Attributes::read(&input.attrs, Owner::Type, errors);
        let name = Names::new(Owner::Type).add(&input.ident, &options, errors);
        let body = match &input.data {
            _ if options.is_opaque => {
                let message =
                    "an opaque type cannot borrow, since a run may have to own a clone of it";
                errors.extend(
                    input.generics.lifetimes().next().map(|it| Error::new_spanned(it, message)),
                );
                Body::Opaque
            }
            Data::Struct(it) => Body::Constructors(vec![Constructor::read(
                quote!(Self),
                name.clone(),
                &it.fields,
                errors,
            )]),
            Data::Enum(it) => {
                let mut names = Names::new(Owner::Variant);
                let constructors =
                    it.variants.iter().map(|syn::Variant { attrs, ident, fields, .. }| {
                        let name = names.add(
                            ident,
                            &Attributes::read(attrs, Owner::Variant, errors),
                            errors,
                        );
                        Constructor::read(quote!(Self::#ident), name, fields, errors)
                    });
                Body::Constructors(constructors.collect())
            }
            Data::Union(it) => {
                let message = "hm cannot tell which field of a union is in use; write an enum, or add `#[hm(opaque)]`";
                errors.push(Error::new(it.union_token.span, message));
                Body::Broken
            }
        };
        if let Body::Constructors(constructors) = &body {
            errors.extend(layout::misaligned_field(
                input,
                constructors.iter().flat_map(|it| &it.fields).map(|it| it.ty),
            ));
        }
        let body = if errors.is_empty() { body } else { Body::Broken };
        let parameters =
            input.generics.type_params().map(|it| &it.ident).filter(|it| body.shows(it)).collect();
        let krate = options.krate.map_or_else(dependency, ToTokens::into_token_stream);
        Model { input, krate, name, parameters, body, discriminants: layout::discriminants(input) }
    }
}

impl Body<'_> {
    fn shows(&self, parameter: &Ident) -> bool {
        match self {
            Body::Constructors(all) => all
                .iter()
                .flat_map(|it| &it.fields)
                .any(|it| mentions(it.ty.to_token_stream(), parameter)),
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
            let options = Attributes::read(&field.attrs, owner, errors);
            let name = match &member {
                Member::Named(ident) if options.is_skipped => ident.unraw().to_string(),
                Member::Named(ident) => names.add(ident, &options, errors),
                Member::Unnamed(number) => number.index.to_string(),
            };
            let list = if options.is_skipped { &mut skipped } else { &mut fields };
            list.push(Field { member, name, ty: &field.ty });
        }
        Constructor { path, name, has_names, fields, skipped }
    }
}

/// The hm names of one type's variants, or of one constructor's fields.
struct Names {
    owner: Owner,
    taken: std::collections::BTreeSet<String>,
}

impl Names {
    fn new(owner: Owner) -> Names {
        Names { owner, taken: Default::default() }
    }

    fn add(&mut self, ident: &Ident, options: &Attributes, errors: &mut Vec<Error>) -> String {
        let (name, span) = match &options.rename {
            Some(given) => (given.value(), given.span()),
            None => (ident.unraw().to_string(), ident.span()),
        };
        let (is_spelt, rule) = match self.owner {
            Owner::Type | Owner::Variant => {
                (is_constructor_name(&name), "one word that starts with a capital")
            }
            _ => (is_field_name(&name), "one word that starts in lower case and is no keyword"),
        };
        let offer = if options.rename.is_none() {
            r#"; give it another with `#[hm(rename = "…")]`"#
        } else {
            ""
        };
        if !is_spelt {
            let shown = name.escape_debug();
            errors.push(Error::new(
                span,
                format!("hm cannot spell `{shown}`, as this name has to be {rule}{offer}"),
            ));
        } else if !self.taken.insert(name.clone()) {
            errors
                .push(Error::new(span, format!("the name `{name}` is already taken in hm{offer}")));
        }
        name
    }
}

fn dependency() -> TokenStream {
    let name = compiler::name_of_hm().and_then(|it| syn::parse_str(&it).ok());
    let name: Ident = name.unwrap_or_else(|| Ident::new("hm", Span::call_site()));
    quote!(::#name)
}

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

/// Whether a name after this token is part of a path or a lifetime, and so is no type parameter.
pub fn qualifies(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(punct) if matches!(punct.as_char(), ':' | '\''))
}
