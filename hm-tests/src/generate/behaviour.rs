//! What a value will do when it is run, judged from its name and its type.

use super::scope::Value;
use super::types::Type;

/// The prelude's values that often fail or never end. Idioms use them safely.
const PARTIAL: &str = "undefined error fix until head last tail init !! foldl1 foldr1 maximum \
    minimum cycle iterate repeat read toEnum succ pred enumFrom enumFromTo enumFromThen \
    enumFromThenTo div mod quot rem divMod quotRem ^ replicate minBound maxBound \
    errorWithoutStackTrace";

/// Whether the prelude's value often fails or never ends.
pub fn is_partial(name: &str) -> bool {
    PARTIAL.split(' ').any(|it| it == name)
}

/// The functions that make endless lists, or values that are defined from themselves.
const LAZY: [&str; 6] = ["fix", "cycle", "iterate", "repeat", "enumFrom", "enumFromThen"];

/// Whether the prelude's value or the idiom may work only lazily.
pub fn needs_laziness(name: &str) -> bool {
    name.contains("let rec xs") || name.split([' ', '(']).any(|word| LAZY.contains(&word))
}

/// Whether the name of a value is a template.
pub fn is_idiom(name: &str) -> bool {
    name.contains('{')
}

/// Whether the function's type leaves it nothing to do with this parameter but to force it.
pub fn is_unneeded(function: &Value, parameter: &Type) -> bool {
    let Type::Variable(variable) = parameter else { return false };
    let scheme = &function.scheme;
    let (parameters, result) = scheme.ty.uncurried(usize::MAX);
    let fields = scheme.fields.iter().map(|it| &it.ty);
    let places = parameters.iter().chain([result]).chain(scheme.constrained()).chain(fields);
    function.name != "seq"
        && scheme.quantified.contains(variable)
        && places.filter(|it| it.variables().contains(variable)).count() == 1
}
