//! The bounds that maps and sets need of their keys. A struct seldom states them, as only methods
//! need them, so the derived code does for those collections that it knows by name.

use quote::{ToTokens, quote};
use syn::{GenericArgument, PathArguments, Type, WherePredicate, parse_quote};

use super::model::{Body, Model, mentions};

/// One for each key that has a type parameter in it.
pub fn bounds(Model { body, parameters, .. }: &Model<'_>) -> Vec<WherePredicate> {
    let Body::Constructors(constructors) = body else { return Vec::new() };
    let mut pending = Vec::from_iter(constructors.iter().flat_map(|it| &it.fields).map(|it| it.ty));
    let mut bounds = Vec::new();
    while let Some(ty) = pending.pop() {
        let parts = parts(ty);
        pending.extend(&parts);
        let (Type::Path(path), Some(key)) = (ty, parts.first()) else { continue };
        let traits = match path.path.segments.last().map(|it| it.ident.to_string()).as_deref() {
            Some("HashMap" | "HashSet") => quote!(::core::cmp::Eq + ::core::hash::Hash),
            Some("BTreeMap" | "BTreeSet") => quote!(::core::cmp::Ord),
            _ => continue,
        };
        if parameters.iter().any(|it| mentions(key.to_token_stream(), it)) {
            bounds.push(parse_quote!(#key: #traits));
        }
    }
    bounds
}

/// The types that one is directly made of.
fn parts(ty: &Type) -> Vec<&Type> {
    match ty {
        Type::Group(it) => vec![&it.elem],
        Type::Paren(it) => vec![&it.elem],
        Type::Reference(it) => vec![&it.elem],
        Type::Slice(it) => vec![&it.elem],
        Type::Tuple(it) => it.elems.iter().collect(),
        Type::Path(it) => match it.path.segments.last().map(|it| &it.arguments) {
            Some(PathArguments::AngleBracketed(all)) => {
                let types = all.args.iter().filter_map(|it| match it {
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
