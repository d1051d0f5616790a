//! The help for each [`Hint`], which describes one particular mistake behind a type error.

use super::{ProblemSite, count, foreign, list, name, numbers, rewrites};
use crate::diagnostics::Diagnostic;
use crate::problem::{ForeignIdiom, Hint};
use crate::syntax::unqualified;

/// Adds a help message for each hint, and a fix for each rewrite that can be applied automatically.
pub fn with_hints(at: ProblemSite<'_>, mut diagnostic: Diagnostic, hints: &[Hint]) -> Diagnostic {
    for hint in hints {
        if (!at.has_prelude && matches!(hint, Hint::ForeignIdiom(_)))
            || !(at.is_text() || hint.fits_any_syntax())
        {
            continue;
        }
        let help = help_text(at, hint);
        let fix = if let Hint::Rewrite(rewrite) = hint {
            rewrites::fix(at, rewrite, &help)
        } else {
            None
        };
        diagnostic = diagnostic.with_help(help).with_any_fix(fix);
    }
    diagnostic
}

fn help_text(at: ProblemSite<'_>, hint: &Hint) -> String {
    match hint {
        Hint::Rewrite(rewrite) => rewrites::help_text(at, rewrite),
        Hint::FixedLiteral { meets_double } => {
            let instead = match meets_double {
                true => "write `1.0` for a `Double`, and `fromInteger 1` for any `Num`",
                false => "write `fromInteger 1` for any `Num`, and a guard with `==` for a pattern",
            };
            let instead = at.if_prelude(format!(": {instead}")).unwrap_or_default();
            format!("unlike in Haskell, a whole number such as `1` is always an `Int`{instead}")
        }
        Hint::WholeForFractional => numbers::WHOLE_FOR_FRACTIONAL.to_owned(),
        Hint::WholeDivision => numbers::WHOLE_DIVISION.to_owned(),
        Hint::FractionalForWhole => numbers::FRACTIONAL_FOR_WHOLE.to_owned(),
        Hint::NumberInstance { ty, class } => numbers::declare_instance(ty, class),
        Hint::UnrunAction => format!(
            "{} is an action: to use its result, run it in a `do` block with `name <- …`",
            at.quote_or_this(at.span)
        ),
        Hint::TupleSizes { found, expected } => {
            format!("a tuple of {found} components meets one of {expected}")
        }
        Hint::MissingArguments { types } => {
            let of = if types.len() == 1 { "of type" } else { "of the types" };
            format!(
                "{} is a function that still needs {}, {of} {}",
                at.quote_or_this(at.span),
                count(types.len(), "argument"),
                list(types, "and")
            )
        }
        Hint::MonomorphicParameter { name: parameter } => format!(
            "{} is a parameter, so it has one type at all its uses{}",
            name(parameter),
            at.phrase("; only a name bound by `let` can have several", "")
        ),
        Hint::NotGeneralized { name: variable } => format!(
            "{} is the result of a computation, so the value restriction gives it one type at all its uses",
            name(variable)
        ),
        Hint::LowerCaseType { variable, ty } => format!(
            "{} is a type variable, as it has no capital: did you mean {}?",
            name(variable),
            name(ty)
        ),
        Hint::UnscopedVariable { name: variable } => {
            format!(
                "each signature has its own {}, unrelated to the enclosing one's: remove the inner signature",
                name(variable)
            )
        }
        Hint::PunnedSelector { field } => {
            format!(
                "there is no local {}, so this pun means the selector: write `{field} = …`",
                name(field)
            )
        }
        Hint::ComposedValue { name: field, has_field: true, .. } => {
            format!(
                "a dot with a space beside it composes functions; to read the field, write `.{field}` with none"
            )
        }
        Hint::ComposedValue { ty, name: function, .. } => format!(
            "`{ty}` has no field {0}, so the dot composes functions; to call {0}, write it before its argument",
            name(function)
        ),
        Hint::ForeignIdiom(ForeignIdiom::Optional) if at.dialect.has_optional_chains => {
            "a `Maybe` may be `Nothing`: say what happens then, with `value ?? fallback` or with `case`".to_owned()
        }
        Hint::ForeignIdiom(idiom) => foreign::idiom_help(*idiom).to_owned(),
        Hint::NoFoldable => super::not_in_prelude::no_foldable(),
        Hint::ListFunction { own, import } => {
            let import =
                import.as_ref().map(|import| format!(", after `{import}`")).unwrap_or_default();
            format!("a map or a set is no list: use {}{import}", name(own))
        }
        Hint::ConsPattern { first, rest } => format!(
            "before the `:` of its pattern, {} is the first item, and after it {} is the list of the others",
            name(first),
            name(rest)
        ),
        Hint::ShadowedType { name: qualified } => {
            format!(
                "{} is the earlier type of that name, which a later {} shadows: they are different types",
                name(qualified),
                name(unqualified(qualified))
            )
        }
    }
}
