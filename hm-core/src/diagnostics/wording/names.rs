//! Messages for unbound names, duplicate declarations and typed holes.

use super::{
    ProblemSite, code, did_you_mean, foreign, list, list_with_more, modules, name, not_in_prelude,
    standalone,
};
use crate::diagnostics::{Code, Diagnostic};
use crate::problem::{DeclarationKind, MAX_LISTED_NAMES, NameHint, Namespace};
use crate::source::Span;

/// The names that [`NameHint::Foreign`] can suggest even without the prelude.
const BUILT_IN: [&str; 5] = ["()", "Bool", "Double", "Int", "String"];

const INDENT_METHOD_HELP: &str =
    "if this is a method of the class or the instance above it, indent it";

fn noun(namespace: Namespace) -> &'static str {
    match namespace {
        Namespace::Value => "name",
        Namespace::Constructor => "constructor",
        Namespace::Type => "type",
        Namespace::TypeVariable => "type variable",
        Namespace::Class => "class",
    }
}

pub fn unbound(
    at: ProblemSite<'_>,
    namespace: Namespace,
    text: &str,
    hint: Option<&NameHint>,
) -> Diagnostic {
    let diagnostic = at.diagnostic(
        Code::Unbound,
        format!("cannot find the {} {}", noun(namespace), name(text)),
        "not in scope",
    );
    let is_elsewhere = matches!(hint, Some(NameHint::Import(_) | NameHint::Private(_)));
    if let Some(help) =
        not_in_prelude::help_for(at, text).filter(|_| !is_elsewhere && at.has_prelude)
    {
        return diagnostic.with_help(help);
    }
    if text == "?." && at.dialect.has_optional_chains {
        return diagnostic.with_help(
            "`?.` follows a variable, a field or a closing bracket directly, with no space",
        );
    }
    let translation = foreign::name(text).filter(|_| at.has_prelude);
    match hint {
        None | Some(NameHint::Similar(_)) if translation.is_some() => {
            diagnostic.with_any_help(translation.map(str::to_owned))
        }
        Some(NameHint::Import(missing)) => {
            let other = (missing.other.is_some() || translation.is_some())
                .then(|| unbound(at, namespace, text, missing.other.as_ref()));
            let help = other.iter().flat_map(Diagnostic::help).cloned();
            modules::with_imports(at, diagnostic, missing).with_any_help(help)
        }
        Some(NameHint::Private(module)) => diagnostic
            .with_help(format!("the module {} declares it, but does not export it", name(module))),
        Some(NameHint::NotListed) => {
            diagnostic.with_help("its module exports it, but the import's list leaves it out")
        }
        Some(NameHint::AfterDot) => diagnostic,
        Some(NameHint::Similar(names)) => diagnostic.with_any_help(did_you_mean(names)),
        Some(NameHint::Foreign(equivalent))
            if !at.has_prelude && !BUILT_IN.contains(equivalent) =>
        {
            diagnostic
        }
        Some(NameHint::Foreign(equivalent)) if equivalent.starts_with('`') => {
            diagnostic.with_help(format!("here that is written with backticks: a {equivalent} b"))
        }
        Some(NameHint::OtherNamespace(Namespace::Class)) => diagnostic.with_help(format!(
            "{} is a class: it constrains a variable before `=>`, as in `{text} a => a -> a`",
            name(text)
        )),
        Some(NameHint::Foreign(equivalent)) => {
            diagnostic.with_help(format!("here that is written {}", code(equivalent)))
        }
        Some(NameHint::NeedsRec(definition)) if !at.is_text() => {
            diagnostic.with_label(*definition, "this definition is not recursive")
        }
        Some(NameHint::NeedsRec(definition)) => diagnostic
            .with_label(*definition, "a plain `let` makes this visible only after its definition")
            .with_help("write `let rec` for bindings that use themselves or later ones"),
        Some(NameHint::MissingBackslash(parameters)) => diagnostic.with_help(format!(
            "if this is a function, it starts with a backslash: `\\{parameters}. …` or `\\{parameters} -> …`"
        )),
        Some(NameHint::Qualified) if at.dialect.has_implicit_qualifiers => diagnostic.with_help(
            "a qualifier is the name or the alias of an import, or the type of a constructor",
        ),
        Some(NameHint::Qualified) => diagnostic
            .with_help("a name can be qualified only by the name or the alias of an import"),
        Some(NameHint::OtherNamespace(other)) => diagnostic.with_help(format!(
            "{} is a {}, not a {}",
            name(text),
            noun(*other),
            noun(namespace)
        )),
        Some(NameHint::ExternField(ty)) => diagnostic.with_help(format!(
            "{} is `extern data`, whose fields have no selectors: write `r.{text}` or `(.{text})`",
            name(ty)
        )),
        Some(NameHint::NeededBySyntax) if namespace == Namespace::Type => {
            diagnostic.with_help(format!("this syntax needs the prelude's type {}", name(text)))
        }
        Some(NameHint::NeededBySyntax) => diagnostic.with_help(format!(
            "this syntax needs the prelude's class {}, or one like it",
            name(text)
        )),
        None if namespace == Namespace::TypeVariable => diagnostic
            .with_help("add it to the variables that the declaration or the `forall` lists"),
        None => diagnostic,
    }
}

/// Reports a signature or a fixity declaration for a name that its block does not define.
pub fn missing_definition(
    at: ProblemSite<'_>,
    what: DeclarationKind,
    text: &str,
    similar: Option<&str>,
) -> Diagnostic {
    let (declaration, help) = match what {
        DeclarationKind::Fixity => {
            ("a fixity", "a fixity goes in the block that defines the operator".to_owned())
        }
        _ if at.is_below_declaration() => ("a signature", INDENT_METHOD_HELP.to_owned()),
        _ => (
            "a signature",
            format!("define it, or declare a primitive with `extern {} :: …`", standalone(text)),
        ),
    };
    at.diagnostic(
        Code::Unbound,
        format!("{} has {declaration} but no definition", name(text)),
        "not defined in this block",
    )
    .with_help(similar.map_or(help, |similar| format!("did you mean {}?", name(similar))))
}

pub fn not_a_method(
    at: ProblemSite<'_>,
    text: &str,
    class: &str,
    similar: Option<&str>,
) -> Diagnostic {
    let absent = not_in_prelude::help_for(at, text).filter(|_| at.dialect.has_overloaded_literals);
    at.diagnostic(
        Code::Unbound,
        format!("{} is not a method of the class {}", name(text), name(class)),
        "not in the class",
    )
    .with_any_help(absent.or(similar.map(|similar| format!("did you mean {}?", name(similar)))))
}

pub fn duplicate(
    at: ProblemSite<'_>,
    what: DeclarationKind,
    text: &str,
    first: Option<Span>,
) -> Diagnostic {
    let is_synonym = |span: Span| {
        let written = at.source.and_then(|source| source.get(span.range()));
        written.is_some_and(|text| text.ends_with(" Integer") || text.ends_with(" Float"))
    };
    let text = name(text);
    let (message, help) = match what {
        DeclarationKind::Instance
            if first.is_some_and(|first| is_synonym(first) != is_synonym(at.span)) =>
        {
            (
                format!("the instance {text} is declared twice"),
                "unlike in Haskell, `Integer` is `Int` and `Float` is `Double`: remove one",
            )
        }
        DeclarationKind::Defaults => {
            ("there are two `default` declarations".to_owned(), "remove one")
        }
        DeclarationKind::Value if at.is_below_declaration() => {
            (format!("{text} is defined twice"), INDENT_METHOD_HELP)
        }
        DeclarationKind::Value => (
            format!("{text} is defined twice"),
            "rename one; the clauses of one function must stand together",
        ),
        DeclarationKind::PatternVariable => (
            format!("{text} is bound twice in these patterns"),
            "use two names, and compare them in a guard",
        ),
        DeclarationKind::Constructor => (
            format!("the constructor {text} is declared twice"),
            "rename one: all types share their constructors' names",
        ),
        DeclarationKind::Type | DeclarationKind::Class => {
            (format!("{text} is declared twice"), "rename one: types and classes share their names")
        }
        DeclarationKind::TypeVariable => {
            (format!("the type variable {text} is bound twice"), "rename one")
        }
        DeclarationKind::Instance if first.is_none() => (
            format!("the instance {text} already exists"),
            "remove this one, or wrap the type in a `newtype`",
        ),
        DeclarationKind::Instance => {
            (format!("the instance {text} is declared twice"), "remove one")
        }
        DeclarationKind::Signature => (format!("{text} has two signatures"), "remove one"),
        DeclarationKind::Fixity => (format!("{text} has two fixities"), "remove one"),
        DeclarationKind::Field => (format!("the field {text} is declared twice"), "rename one"),
        DeclarationKind::GivenField => (format!("the field {text} is given twice"), "remove one"),
        DeclarationKind::FieldConstraint => (
            format!("the field {text} is given two types"),
            "a record's field has one type: remove one",
        ),
    };
    at.diagnostic(Code::Duplicate, message, "the second is here")
        .with_label(first, "the first is here")
        .with_help(help)
}

pub fn hole(at: ProblemSite<'_>, ty: &str, fits: &[(String, String)]) -> Diagnostic {
    let fits: Vec<String> =
        fits.iter().map(|(name, ty)| format!("{} :: {ty}", standalone(name))).collect();
    at.diagnostic(
        Code::Hole,
        format!("found a hole of type `{ty}`"),
        format!("this needs to be `{ty}`"),
    )
    .with_any_help((!fits.is_empty()).then(|| format!("{} would fit", list(&fits, "or"))))
}

pub fn shared_constructor(at: ProblemSite<'_>, constructor: &str, types: &[String]) -> Diagnostic {
    let qualified = Vec::from_iter(types.iter().map(|ty| format!("{ty}.{constructor}")));
    let message = format!("several types have a constructor {}", name(constructor));
    let help =
        format!("say which one is meant: {}", list_with_more(&qualified, MAX_LISTED_NAMES, "or"));
    at.diagnostic(Code::Ambiguous, message, "this could be any of them")
        .with_any_help(at.is_text().then_some(help))
}
