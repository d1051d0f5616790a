//! The documented table from hm's types to Rust's. It shares no code with the macro, so rustc
//! notices when a signature departs from it.

use crate::generate::types::{Scheme, Substitution, Type};

/// Whether the scheme has a signature in Rust, with no tuple of more than three components.
pub(super) fn can_say(scheme: &Scheme) -> bool {
    let is_bound = |(class, ty): &(String, Type)| {
        matches!(class.as_str(), "Eq" | "Ord" | "Num") && matches!(ty, Type::Variable(_))
    };
    scheme.context.iter().all(is_bound) && is_parameter(&scheme.ty)
}

fn is_parameter(ty: &Type) -> bool {
    let (parameters, result) = ty.uncurried(usize::MAX);
    parameters.iter().all(is_parameter) && is_owned(result)
}

fn is_owned(ty: &Type) -> bool {
    let (name, parts) = ty.spine();
    let names = "Int Double Bool Char Ordering () [] Maybe Either (,) (,,)";
    matches!(ty, Type::Variable(_))
        || names.split(' ').any(|it| it == name) && parts.into_iter().all(is_owned)
}

/// Whether the type is `String`. A list of a variable never is, whatever the variable stands for.
pub(super) fn is_text(ty: &Type) -> bool {
    *ty == Type::list(Type::named("Char"))
}

/// The Rust type of a result, or of a part of another type.
pub(super) fn owned(ty: &Type, chosen: &Substitution) -> String {
    let (name, parts) = ty.spine();
    let parts: Vec<String> = parts.into_iter().map(|it| owned(it, chosen)).collect();
    match name {
        _ if chosen.contains_key(name) => owned(&chosen[name], chosen),
        _ if is_text(ty) => "String".into(),
        "Int" => "i64".into(),
        "Double" => "f64".into(),
        "Bool" | "Char" => name.to_lowercase(),
        "Ordering" => name.into(),
        "[]" => format!("Vec<{}>", parts[0]),
        "Maybe" => format!("Option<{}>", parts[0]),
        "Either" => format!("Result<{}, {}>", parts[1], parts[0]),
        _ => format!("({})", parts.join(", ")),
    }
}

/// The Rust type of a parameter of a function parameter.
pub(super) fn lent(ty: &Type, chosen: &Substitution) -> String {
    match ty.spine() {
        _ if is_text(ty) => "&str".into(),
        ("[]", element) => format!("&[{}]", owned(element[0], chosen)),
        ("->", _) => {
            let (parameters, result) = ty.uncurried(usize::MAX);
            let parameters: Vec<String> = parameters.iter().map(|it| lent(it, chosen)).collect();
            format!("&dyn Fn({}) -> {}", parameters.join(", "), owned(result, chosen))
        }
        _ => owned(ty, chosen),
    }
}
