//! The documented table from hm's types to Rust's. It shares no code with the macro, so rustc
//! notices when a signature departs from it.

use hm::Edition;

use crate::generate::types::{Scheme, Substitution, Type};

/// The numeric classes, each with the types that have its trait.
const NUMBERS: [(&str, &[&str]); 7] = [
    ("Integral", &["Int"]),
    ("Fractional", &["Double"]),
    ("Floating", &["Double"]),
    ("RealFrac", &["Double"]),
    ("RealFloat", &["Double"]),
    ("Real", &["Int", "Double"]),
    ("Num", &["Int", "Double"]),
];

/// The types that have all the numeric traits of a variable, or `None` if it is not a number.
pub(super) fn number_types(scheme: &Scheme, variable: &str) -> Option<&'static [&'static str]> {
    let is_wanted =
        |class| scheme.context.iter().any(|it| it.0 == class && it.1.spine().0 == variable);
    let mut all = NUMBERS.iter().filter(|entry| is_wanted(entry.0)).map(|entry| entry.1);
    let narrowest = all.next()?;
    Some(if all.all(|types| types.contains(&narrowest[0])) { narrowest } else { &[] })
}

/// Whether the scheme has a signature in Rust, with no tuple of more than three components.
pub(super) fn can_say(scheme: &Scheme, edition: Edition) -> bool {
    let is_bound = |(class, ty): &(String, Type)| {
        let Type::Variable(variable) = ty else { return false };
        let is_number = number_types(scheme, variable).map(|types| !types.is_empty());
        match class.as_str() {
            "Eq" | "Ord" | "Num" => true,
            "Enum" | "Show" | "Read" => edition >= Edition::Two && is_number == Some(true),
            class => NUMBERS.iter().any(|entry| entry.0 == class) && is_number == Some(true),
        }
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
