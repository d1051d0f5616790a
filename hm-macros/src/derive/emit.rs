//! Generates the code of `#[derive(Data)]`. That code names everything through `__hm` or `::core`,
//! so none of the user's names can capture it.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Generics, parse_quote};

use super::keys;
use super::model::{Body, Constructor, Field, Model, qualifies};

/// The parts of the implementation that differ between algebraic and opaque types.
struct Pieces {
    /// Statements that fill in `__declaration`.
    describe: TokenStream,
    /// The body of `__view`, which lets the machine read a value.
    view: TokenStream,
    /// The body of `__build`, which makes a Rust value from the machine's.
    build: TokenStream,
    /// Another trait that the view needs the type to implement, and the methods for it.
    helper: Option<(TokenStream, TokenStream)>,
}

pub fn implementation(model: &Model<'_>) -> TokenStream {
    let Model { input, krate, name, parameters, body, discriminants } = model;
    let Pieces { describe, view, build, helper } = match body {
        Body::Constructors(constructors) => algebraic(model, constructors),
        Body::Opaque => opaque(),
        Body::Broken => {
            let never = quote!(::core::unreachable!());
            Pieces { describe: quote!(), view: never.clone(), build: never, helper: None }
        }
    };
    let (ident, generics, count) = (&input.ident, generics(model), parameters.len());
    let (bound, arguments, conditions) = generics.split_for_impl();
    let rust_name = format!("::{}", ident.unraw());
    let helper = helper.map(|(helper, methods)| {
        quote!(#[automatically_derived] impl #bound #helper for #ident #arguments #conditions { #methods })
    });
    let order = discriminants.as_ref().map(|_| {
        quote!(
            static __ORDER: __hm::OnceLock<__hm::TagOrder> = __hm::OnceLock::new();
        )
    });
    quote! {
        const _: () = {
            use #krate::__private::run as __hm;
            use __hm::ProbeFallback as _;
            #order

            #[automatically_derived]
            impl #bound __hm::Data for #ident #arguments #conditions {
                fn __type() -> __hm::Type {
                    struct __Marker;
                    let __describe = || {
                        let __path = ::core::concat!(::core::module_path!(), #rust_name);
                        let mut __declaration = __hm::Declaration::new::<__Marker>(#name, __path, #count);
                        #describe
                        __declaration
                    };
                    __hm::Type::declared(#name, __describe, [#(<#parameters as __hm::Data>::__type()),*])
                }

                #[inline]
                fn __view(&self) -> __hm::View<'_> {
                    #view
                }

                fn __build(__reader: &mut __hm::Reader<'_>) -> ::core::result::Result<Self, __hm::Fault> {
                    #build
                }
            }

            #helper
        };
    }
}

fn generics(model @ Model { input, parameters, body, .. }: &Model<'_>) -> Generics {
    let mut generics = input.generics.clone();
    let conditions = &mut generics.make_where_clause().predicates;
    conditions.extend(
        parameters
            .iter()
            .map(|parameter| -> syn::WherePredicate { parse_quote!(#parameter: __hm::Data) }),
    );
    conditions.extend(keys::bounds(model));
    // `__hm::TraitProbe` detects only a trait that holds for all type arguments, and a derived
    // `Clone` holds only for some. So `Clone` is required here.
    if matches!(body, Body::Opaque) && !parameters.is_empty() {
        conditions.push(parse_quote!(Self: ::core::clone::Clone + 'static));
    }
    generics
}

fn opaque() -> Pieces {
    let clone = quote!(<__hm::TraitProbe<Self>>::CLONE);
    let try_clone = quote! {
        fn try_clone(&self) -> ::core::option::Option<__hm::Box<dyn __hm::Opaque>> {
            ::core::option::Option::Some(__hm::Box::new(#clone?(self)))
        }
    };
    Pieces {
        describe: quote!(__declaration.opaque(#clone.is_some());),
        view: quote!(__hm::View::Opaque(self)),
        build: quote!(__reader.opaque(#clone)),
        helper: Some((quote!(__hm::Opaque), try_clone)),
    }
}

fn algebraic(model: &Model<'_>, constructors: &[Constructor<'_>]) -> Pieces {
    let tagged = || constructors.iter().zip(0_u32..);
    let order = model.discriminants.as_ref();
    let order =
        order.map(|all| quote!(let __order = __ORDER.get_or_init(|| __hm::TagOrder::new(#all));));
    let views = tagged().map(|(Constructor { path, fields, .. }, position)| {
        let tag = if order.is_some() { quote!(__order.tag(#position)) } else { quote!(#position) };
        match fields[..] {
            [] => quote!(#path { .. } => __hm::View::Tag(#tag)),
            _ => quote!(#path { .. } => __hm::View::Record(#tag, self)),
        }
    });
    let (position, sort) = match order {
        Some(_) => {
            (quote!(__order.position(__fields.tag)), quote!(__order.sort(&mut __declaration);))
        }
        None => (quote!(__fields.tag), quote!()),
    };
    let descriptions = constructors.iter().map(|constructor| describe(model, constructor));
    let builds = tagged().map(|(constructor, tag)| {
        let built = build(constructor);
        quote!(#tag => ::core::result::Result::Ok(#built))
    });
    // The reader estimates the stack that `build` needs from the numbers of constructors and
    // fields.
    let width = [
        constructors.len(),
        constructors
            .iter()
            .map(|constructor| constructor.fields.len() + constructor.skipped.len())
            .sum(),
    ];
    let build = quote! {
        #order
        __reader.record([#(#width),*], |__reader, __fields| match #position {
            #(#builds,)*
            _ => ::core::result::Result::Err(__reader.unbuildable()),
        })
    };
    Pieces {
        describe: quote!(#(#descriptions)* #order #sort),
        view: quote!(#order match *self { #(#views,)* }),
        build,
        helper: Some((quote!(__hm::Parts), parts(constructors))),
    }
}

fn describe(model: &Model<'_>, constructor: &Constructor<'_>) -> TokenStream {
    let Constructor { name, has_names, .. } = constructor;
    let fields = constructor.fields.iter().map(|field| {
        let (name, ty) =
            (field_name(constructor, field), generic(model, field.ty.to_token_stream()));
        quote!(__declaration.field(#name, <#ty as __hm::Data>::__type);)
    });
    let skipped = constructor.skipped.iter().map(|field @ Field { ty, .. }| {
        let name = field_name(constructor, field);
        quote!(__declaration.skip(#name, <__hm::TraitProbe<#ty>>::DEFAULT.is_some());)
    });
    quote!(__declaration.constructor(#name, #has_names); #(#fields)* #(#skipped)*)
}

fn build(constructor: &Constructor<'_>) -> TokenStream {
    let fields = constructor.fields.iter().enumerate().map(|(position, field)| {
        let (Field { member, ty, .. }, name) = (field, field_name(constructor, field));
        let name = quote!(::core::option::Option::Some(#name));
        quote!(#member: __reader.field(__fields, #position, #name, <#ty as __hm::Data>::__build)?)
    });
    let skipped = constructor.skipped.iter().map(|Field { member, ty, .. }| {
        quote!(#member: <__hm::TraitProbe<#ty>>::DEFAULT.ok_or_else(|| __reader.unbuildable())?())
    });
    let path = &constructor.path;
    quote!(#path { #(#fields,)* #(#skipped,)* })
}

fn parts(constructors: &[Constructor<'_>]) -> TokenStream {
    let (mut counts, mut views, mut names) = (Vec::new(), Vec::new(), Vec::new());
    for constructor @ Constructor { path, fields, .. } in constructors {
        let count = fields.len();
        counts.push(quote!(#path { .. } => #count));
        for (position, field @ Field { member, ty, .. }) in fields.iter().enumerate() {
            let name = field_name(constructor, field);
            views.push(quote!((#path { #member: __it, .. }, #position) => <#ty as __hm::Data>::__view(__it)));
            names.push(quote!((#path { .. }, #position) => ::core::option::Option::Some(#name)));
        }
    }
    quote! {
        fn count(&self) -> ::core::primitive::usize {
            match *self { #(#counts,)* }
        }

        fn part(&self, __position: ::core::primitive::usize) -> __hm::View<'_> {
            match (self, __position) { #(#views,)* _ => ::core::unreachable!() }
        }

        fn name(&self, __position: ::core::primitive::usize) -> ::core::option::Option<&'static __hm::FieldName> {
            match (self, __position) { #(#names,)* _ => ::core::option::Option::None }
        }
    }
}

fn field_name(
    Constructor { name, .. }: &Constructor<'_>,
    Field { name: field, .. }: &Field<'_>,
) -> TokenStream {
    quote!(&__hm::FieldName(#name, #field))
}

/// Replaces each type parameter in a field's type with a numbered placeholder, so that the type
/// describes every instantiation at once.
fn generic(model: &Model<'_>, ty: TokenStream) -> TokenStream {
    let mut is_qualified = false;
    let replace =
        |token: TokenTree| match (std::mem::replace(&mut is_qualified, qualifies(&token)), token) {
            (false, TokenTree::Ident(word)) if word == "Self" && !model.parameters.is_empty() => {
                let (ident, arguments) =
                    (&model.input.ident, model.input.generics.split_for_impl().1);
                generic(model, quote!(#ident #arguments))
            }
            (false, TokenTree::Ident(word)) => {
                match model
                    .parameters
                    .iter()
                    .position(|parameter| parameter.unraw() == word.unraw())
                {
                    Some(position) => {
                        quote::quote_spanned!(word.span()=> __hm::Parameter<#position>)
                    }
                    None => word.into_token_stream(),
                }
            }
            (_, TokenTree::Group(group)) => {
                let mut replaced = Group::new(group.delimiter(), generic(model, group.stream()));
                replaced.set_span(group.span());
                replaced.into_token_stream()
            }
            (_, other) => other.into(),
        };
    ty.into_iter().map(replace).collect()
}
