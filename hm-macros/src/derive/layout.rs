//! What `#[repr]` and written discriminants mean for the derived code.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::punctuated::Punctuated;
use syn::{Data, DeriveInput, Error, LitInt, Meta, Token, Type};

const INTEGERS: [&str; 12] =
    ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

/// A slice of an enum's discriminants, unless none is written, and so they ascend.
pub fn discriminants(input: &DeriveInput) -> Option<TokenStream> {
    let Data::Enum(declaration) = &input.data else { return None };
    declaration.variants.iter().find(|variant| variant.discriminant.is_some())?;
    let ty = representations(input)
        .filter_map(|meta| meta.path().get_ident().cloned())
        .find(|word| INTEGERS.iter().any(|integer| word == integer))
        .map_or(quote!(isize), |word| quote!(#word));
    // One that is not written is one more than the one before, so it is known by its distance from
    // the last that is. A pair of the two sorts as their sum does, since no two sums are equal.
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

/// The error for a field of a packed struct that no reference can point to. The alignment of most
/// types is not known here, and for those rustc has the last word.
pub fn misaligned_field<'a>(
    input: &DeriveInput,
    mut fields: impl Iterator<Item = &'a Type>,
) -> Option<Error> {
    let packing = match representations(input).find(|meta| meta.path().is_ident("packed"))? {
        Meta::List(list) => list.parse_args::<LitInt>().ok()?.base10_parse().ok()?,
        _ => 1,
    };
    let field = fields.find(|ty| least_alignment(ty) > packing)?;
    let message = "hm reads a field in place, which `#[repr(packed)]` does not allow for this type; \
                   remove `packed`, or add `#[hm(skip)]` here or `#[hm(opaque)]` to the struct";
    Some(Error::new_spanned(field, message))
}

fn representations(input: &DeriveInput) -> impl Iterator<Item = Meta> {
    let attributes = input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr"));
    attributes
        .filter_map(|it| it.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok())
        .flatten()
}

/// On any target of 32 bits or more.
fn least_alignment(ty: &Type) -> usize {
    let name = match ty {
        Type::Reference(_) => return 4,
        Type::Group(group) => return least_alignment(&group.elem),
        Type::Path(path) => path.path.segments.last().map(|it| it.ident.to_string()),
        _ => None,
    };
    match name.as_deref().unwrap_or_default() {
        "i8" | "u8" => 1,
        "i16" | "u16" => 2,
        "f32" | "f64" | "char" | "String" | "Vec" | "Box" => 4,
        name if INTEGERS.contains(&name) => 4,
        _ => 1,
    }
}
