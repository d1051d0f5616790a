//! Adds the trait bounds that maps and sets need on their keys. A struct seldom states them, as
//! only methods need them, so the derived code adds them for the collections that it knows by name.

use quote::{ToTokens, quote};
use syn::{GenericArgument, PathArguments, Type, WherePredicate, parse_quote};

use super::model::{Body, Model, mentions};

/// Returns one bound for each key type that mentions a type parameter.
pub fn bounds(Model { body, parameters, .. }: &Model<'_>) -> Vec<WherePredicate> {
    let Body::Constructors(constructors) = body else { return Vec::new() };
    let mut pending = Vec::from_iter(
        constructors.iter().flat_map(|constructor| &constructor.fields).map(|field| field.ty),
    );
    let mut bounds = Vec::new();
    while let Some(ty) = pending.pop() {
        let parts = parts(ty);
        pending.extend(&parts);
        let (Type::Path(path), Some(key)) = (ty, parts.first()) else { continue };
        let traits =
            match path.path.segments.last().map(|segment| segment.ident.to_string()).as_deref() {
                Some("HashMap" | "HashSet") => quote!(::core::cmp::Eq + ::core::hash::Hash),
                Some("BTreeMap" | "BTreeSet") => quote!(::core::cmp::Ord),
                _ => continue,
            };
        if parameters.iter().any(|parameter| mentions(key.to_token_stream(), parameter)) {
            bounds.push(parse_quote!(#key: #traits));
        }
    }
    bounds
}

/// Returns the types that `ty` is directly made of.
fn parts(ty: &Type) -> Vec<&Type> {
    match ty {
        Type::Group(group) => vec![&group.elem],
        Type::Paren(paren) => vec![&paren.elem],
        Type::Reference(reference) => vec![&reference.elem],
        Type::Slice(slice) => vec![&slice.elem],
        Type::Tuple(tuple) => tuple.elems.iter().collect(),
        Type::Path(path) => match path.path.segments.last().map(|segment| &segment.arguments) {
            Some(PathArguments::AngleBracketed(all)) => {
                let types = all.args.iter().filter_map(|argument| match argument {
                    GenericArgument::Type(ty) => Some(ty),
                    _ => None,
                });
                types.collect()
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}
