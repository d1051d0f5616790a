//! Schemes whose types have any names, which cannot be parsed from text.

use hm::{Scheme, SchemeBuilder};

/// Returns the scheme of a type without parameters.
pub fn named(name: &str) -> Scheme {
    let mut builder = SchemeBuilder::new();
    let ty = builder.named(name, &[]);
    builder.finish(ty).expect("the name is not empty")
}

/// Returns the scheme of a function between two types without parameters.
pub fn function(from: &str, to: &str) -> Scheme {
    let mut builder = SchemeBuilder::new();
    let (from, to) = (builder.named(from, &[]), builder.named(to, &[]));
    let ty = builder.function(from, to);
    builder.finish(ty).expect("the names are not empty")
}
