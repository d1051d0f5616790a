//! Choosing the type at which a function is called.

use fastrand::Rng;

use crate::generate::types::{Scheme, Substitution, Type};

/// Each is ordered and can be shown. Those of the library are here so that their instances are compared.
const ORDERED: &str = "Int; Int; Int; Key; Key; Key; Key; Char; [Int]; Down Key; Set Int; Map Key Char; \
    ZipList Int; GeneralCategory";

/// For a variable in one of these classes, in place of `ORDERED`. The first that applies counts.
const BY_CLASS: [(&str, &str); 7] = [
    ("Num", "Int; Double"),
    ("Read", "Int; Char; [Int]"),
    ("MonadPlus", "Maybe; []"),
    ("Alternative", "Maybe; []"),
    ("Monad", "Maybe; []; IO; Either Int"),
    ("Applicative", "Maybe; []; IO; Either Int; ZipList"),
    ("Functor", "Maybe; []; IO; Either Int; ZipList; Down; Map Key"),
];

/// A type of the scheme that has no variables, and no synonyms of lists or functions.
pub(super) fn instantiate(name: &str, scheme: &Scheme, has_io: bool, rng: &mut Rng) -> Type {
    let mut choose = |variable: &str| {
        let is_in =
            |class| scheme.context.iter().any(|it| it.0 == class && it.1.spine().0 == variable);
        let choices = match BY_CLASS.iter().find(|it| is_in(it.0)) {
            _ if name.ends_with("Monotonic") => "Int",
            // GHC has no `fail` for `Either`.
            Some(_) if name == "fail" => "Maybe; []; IO",
            Some((_, choices)) => choices,
            None => ORDERED,
        };
        let choices: Vec<&str> = choices.split("; ").filter(|it| has_io || *it != "IO").collect();
        read(choices[rng.usize(..choices.len())])
    };
    let chosen: Substitution =
        scheme.quantified.iter().map(|it| (it.clone(), choose(it))).collect();
    expand(&scheme.ty.substitute(&chosen))
}

fn expand(ty: &Type) -> Type {
    match ty.spine() {
        ("String", _) => read("[Char]"),
        ("ShowS", _) => read("[Char] -> [Char]"),
        ("ReadS", parts) => read(&format!("[Char] -> [({}, [Char])]", expand(parts[0]))),
        (name, parts) => Type::named(name).applied_to(parts.into_iter().map(expand)),
    }
}

fn read(text: &str) -> Type {
    Type::read(text).expect("the type is readable")
}
