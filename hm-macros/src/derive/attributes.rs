//! Parses `#[hm(…)]`, and checks that each option is allowed where it is written.

use quote::ToTokens;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Error, LitStr, Path};

/// The kind of declaration that an attribute is written on.
#[derive(Clone, Copy)]
pub enum Owner {
    Type,
    Variant,
    NamedField,
    NumberedField,
}

#[derive(Default)]
pub struct Attributes {
    pub rename: Option<LitStr>,
    pub is_skipped: bool,
    pub is_opaque: bool,
    pub krate: Option<Path>,
}

impl Attributes {
    pub fn read(attributes: &[Attribute], owner: Owner, errors: &mut Vec<Error>) -> Attributes {
        let mut parsed = Attributes::default();
        let ours = attributes.iter().filter(|attribute| attribute.path().is_ident("hm"));
        errors.extend(ours.filter_map(|attribute| {
            attribute.parse_nested_meta(|meta| parsed.add(&meta, owner)).err()
        }));
        parsed
    }

    fn add(&mut self, meta: &ParseNestedMeta<'_>, owner: Owner) -> syn::Result<()> {
        use Owner::*;
        let key = meta.path.to_token_stream().to_string();
        let is_repeated = match (&*key, owner) {
            ("rename", Type | Variant | NamedField) => {
                self.rename.replace(text(meta, &key)?).is_some()
            }
            ("crate", Type) => self.krate.replace(text(meta, &key)?.parse()?).is_some(),
            ("opaque", Type) => std::mem::replace(&mut self.is_opaque, flag(meta, &key)?),
            ("skip", NamedField | NumberedField) => {
                std::mem::replace(&mut self.is_skipped, flag(meta, &key)?)
            }
            _ => {
                let choices = match owner {
                    Type => r#"a type takes `rename = "…"`, `opaque` and `crate = "…"`"#,
                    Variant => r#"a variant takes `rename = "…"`"#,
                    NamedField => r#"a field takes `rename = "…"` and `skip`"#,
                    NumberedField => "a field without a name takes `skip`",
                };
                let problem = match &*key {
                    "opaque" => "`opaque` goes on a type's own declaration".to_owned(),
                    "rename" | "crate" | "skip" => format!("`{key}` cannot go here"),
                    _ => format!("unknown attribute `{key}`"),
                };
                return Err(meta.error(format!("{problem}; {choices}")));
            }
        };
        if is_repeated { Err(meta.error(format!("`{key}` is given twice"))) } else { Ok(()) }
    }
}

fn text(meta: &ParseNestedMeta<'_>, key: &str) -> syn::Result<LitStr> {
    meta.value()
        .and_then(|value| value.parse())
        .map_err(|_| meta.error(format!(r#"expected `{key} = "…"`"#)))
}

fn flag(meta: &ParseNestedMeta<'_>, key: &str) -> syn::Result<bool> {
    let is_alone = meta.input.is_empty() || meta.input.peek(syn::Token![,]);
    if is_alone { Ok(true) } else { Err(meta.error(format!("`{key}` takes no value"))) }
}
