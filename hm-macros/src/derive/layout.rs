//! Reads `#[repr]` and explicit discriminants, as far as the derived code depends on them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::punctuated::Punctuated;
use syn::{Data, DeriveInput, Error, LitInt, Meta, Token, Type};

/// The names of Rust's integer types.
const INTEGERS: [&str; 12] =
    ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

/// Returns an expression for a slice that sorts as the enum's discriminants do. Returns `None` if
/// no discriminant is explicit, since they then ascend in declaration order.
pub fn discriminants(input: &DeriveInput) -> Option<TokenStream> {
    let Data::Enum(declaration) = &input.data else { return None };
    declaration.variants.iter().find(|variant| variant.discriminant.is_some())?;
    let ty = representations(input)
        .filter_map(|meta| meta.path().get_ident().cloned())
        .find(|word| INTEGERS.iter().any(|integer| word == integer))
        .map_or(quote!(isize), |word| quote!(#word));
    // An implicit discriminant is one more than the previous one, so each is represented as a pair:
    // the last explicit value, and the variant's position from there, counting from one. The pairs
    // sort as the discriminants do, since no two discriminants are equal.
    let (mut written, mut distance) = (quote!(0), 0);
    let pairs = declaration.variants.iter().map(|variant| {
        if let Some((_, value)) = &variant.discriminant {
            (written, distance) = (quote!(#value), 0);
        }
        distance += 1;
        let distance = Literal::u32_suffixed(distance);
        quote!((const { let __value: ::core::primitive::#ty = #written; __value }, #distance))
    });
    Some(quote!(&[#(#pairs),*]))
}

/// Returns an error for a field of a packed struct that may be too misaligned to take a reference
/// to. The alignment of most types is not known here, so rustc is left to reject those.
pub fn misaligned_field<'a>(
    input: &DeriveInput,
    mut fields: impl Iterator<Item = &'a Type>,
) -> Option<Error> {
    let packing = match representations(input).find(|meta| meta.path().is_ident("packed"))? {
        Meta::List(list) => list.parse_args::<LitInt>().ok()?.base10_parse().ok()?,
        _ => 1,
    };
    let field = fields.find(|ty| min_alignment(ty) > packing)?;
    let message = "hm reads a field in place, which `#[repr(packed)]` does not allow for this type; \
                   remove `packed`, or add `#[hm(skip)]` here or `#[hm(opaque)]` to the struct";
    Some(Error::new_spanned(field, message))
}

fn representations(input: &DeriveInput) -> impl Iterator<Item = Meta> {
    let attributes = input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr"));
    attributes
        .filter_map(|attribute| {
            attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()
        })
        .flatten()
}

/// Returns a lower bound on a type's alignment in bytes, on any target of 32 bits or more.
fn min_alignment(ty: &Type) -> usize {
    /// The alignment of a 32-bit word.
    const WORD: usize = 4;
    let name = match ty {
        Type::Reference(_) => return WORD,
        Type::Group(group) => return min_alignment(&group.elem),
        Type::Path(path) => path.path.segments.last().map(|segment| segment.ident.to_string()),
        _ => None,
    };
    match name.as_deref().unwrap_or_default() {
        "i8" | "u8" => 1,
        "i16" | "u16" => 2,
        "f32" | "f64" | "char" | "String" | "Vec" | "Box" => WORD,
        name if INTEGERS.contains(&name) => WORD,
        _ => 1,
    }
}
