//! The text of every diagnostic.
//!
//! A problem (an error or a warning as data) goes in, with the source text if there is one, and a
//! [`Diagnostic`] comes out. Each kind of problem has one small function. Source code is quoted
//! only if it is short and on one line.
//!
//! Without a source text, the code is a host's tree or declaration, and its user may know no
//! Haskell. A message then mentions no Haskell syntax, and no name that is not in scope.
//!
//! | File | Messages |
//! |---|---|
//! | `input.rs` | Encodings, limits and misuse of the API |
//! | `syntax.rs` | Lexical and syntax errors |
//! | `names.rs` | Unbound and duplicate names, and holes |
//! | `modules.rs` | Imports and exports |
//! | `declarations.rs` | Arities, kinds and cyclic declarations |
//! | `mismatches.rs` | Types that cannot be unified |
//! | `symptom.rs` | The place where a mismatch was noticed, if other code is blamed for it |
//! | `classes.rs` | Classes and instances |
//! | `records.rs` | Records and fields |
//! | `coverage.rs` | Missing and unreachable patterns, and literals out of range |
//! | `exercises.rs` | Answers, assumptions and unification by itself |
//! | `lints.rs` | Valid code that probably does not mean what was intended |
//! | `hints.rs`, `rewrites.rs` | Help for particular type errors |
//! | `dots.rs` | Help for a dot that was meant as composition instead of field access, or the reverse |
//! | `foreign.rs` | Help for the syntax and idioms of other languages |
//! | `not_in_prelude.rs` | Help for the names and modules of Haskell that hm lacks |

mod classes;
mod coverage;
mod declarations;
mod dots;
mod exercises;
mod foreign;
mod hints;
mod input;
mod lints;
mod mismatches;
mod modules;
mod names;
mod not_in_prelude;
mod numbers;
mod records;
mod rewrites;
mod symptom;
mod syntax;

use super::{Code, Diagnostic};
use crate::problem::{Limit, Problem, ProblemKind, RecordProblem};
use crate::source::{Span, is_line_break};
use crate::syntax::{Dialect, field_spelling, standalone};

/// The length in bytes of the longest code that a message quotes. Longer code is called "this", or
/// shown as `…`.
const MAX_QUOTE_BYTES: usize = 40;
/// The number of characters after which a name is cut short.
const MAX_NAME_CHARS: usize = 80;
/// The number of items after which a list ends in "and 3 more" or the like.
const MAX_LIST_ITEMS: usize = 8;

/// Returns the diagnostic for a problem.
pub fn to_diagnostic(
    problem: Problem,
    source: Option<&str>,
    has_prelude: bool,
    dialect: &Dialect,
) -> Diagnostic {
    let has_prelude = has_prelude && source.is_some();
    let at = ProblemSite { span: problem.span, source, has_prelude, dialect };
    let mut diagnostic = kind_to_diagnostic(at, &problem.kind);
    if !at.is_text() && !has_help_for_trees(&problem.kind) {
        diagnostic = diagnostic.without_help();
    }
    if !problem.misread_dots.is_empty() {
        diagnostic = dots::other_reading(at, diagnostic, &problem.misread_dots);
    }
    diagnostic.classified_as(problem.kind)
}

/// Returns whether the help for this kind of problem allows for a host's tree. All other help says
/// what to write in hm, so a tree does not get it.
fn has_help_for_trees(kind: &ProblemKind) -> bool {
    use ProblemKind::{Conflict, NoInstance, NotAValue, Record, Unbound};
    match kind {
        Record(problem) => matches!(**problem, RecordProblem::NoField(_)),
        Unbound { .. } | Conflict(_) | NoInstance(_) | NotAValue { .. } => true,
        // A file that is too large to read has no text either.
        ProblemKind::Limit(Limit::SourceBytes(_)) => true,
        _ => false,
    }
}

fn kind_to_diagnostic(at: ProblemSite<'_>, kind: &ProblemKind) -> Diagnostic {
    match kind {
        ProblemKind::Encoding(error) => input::encoding(at, *error),
        ProblemKind::Limit(limit) => input::limit(at, *limit),
        ProblemKind::Misuse(misuse) => input::misuse(at, misuse),
        ProblemKind::Syntax(error) => syntax::error(at, error),
        ProblemKind::Unbound { namespace, name, hint } => {
            names::unbound(at, *namespace, name, hint.as_ref())
        }
        ProblemKind::WithoutDefinition { what, name, similar } => {
            names::missing_definition(at, *what, name, similar.as_deref())
        }
        ProblemKind::NotAMethod { name, class, similar } => {
            names::not_a_method(at, name, class, similar.as_deref())
        }
        ProblemKind::Duplicate { what, name, first } => names::duplicate(at, *what, name, *first),
        ProblemKind::Hole { ty, fits } => names::hole(at, ty, fits),
        ProblemKind::SharedConstructor { name, types } => {
            names::shared_constructor(at, name, types)
        }
        ProblemKind::ConstructorArity { name, fields, given } => {
            declarations::constructor_arity(at, name, *fields, *given)
        }
        ProblemKind::ClauseArity { name, first, expected, given } => {
            declarations::clause_arity(at, name, *first, *expected, *given)
        }
        ProblemKind::Kind(problem) => declarations::kind(at, problem),
        ProblemKind::Member { ty, kind, why } => declarations::invalid_member(at, ty, *kind, why),
        ProblemKind::Cycle { of_classes, names } => declarations::cycle(at, *of_classes, names),
        ProblemKind::Conflict(conflict) => mismatches::conflict(at, conflict),
        ProblemKind::InfiniteSomewhere => mismatches::infinite_somewhere(at),
        ProblemKind::NotAValue { name, ty, .. } => mismatches::not_a_value(at, name.as_deref(), ty),
        ProblemKind::NoInstance(missing) => classes::no_instance(at, missing),
        ProblemKind::CannotDerive { class, ty, why } => classes::cannot_derive(at, class, ty, *why),
        ProblemKind::Ambiguous(ambiguity) => classes::ambiguous(at, ambiguity),
        ProblemKind::Record(problem) => records::to_diagnostic(at, problem),
        ProblemKind::Module(problem) => modules::to_diagnostic(at, problem),
        ProblemKind::Exercise(problem) => exercises::to_diagnostic(at, problem),
        ProblemKind::MissingMethods { instance, methods } => {
            classes::missing_methods(at, instance, methods)
        }
        ProblemKind::NonExhaustive { what, missing, has_guards } => {
            coverage::non_exhaustive(at, what, missing, *has_guards)
        }
        ProblemKind::CircularDefaults { instance, methods } => {
            classes::circular_defaults(at, instance, methods)
        }
        ProblemKind::PrimitiveName { variable, ty } => lints::primitive_name(at, variable, ty),
        ProblemKind::TypedParameter { parameter, ty } => lints::typed_parameter(at, parameter, ty),
        ProblemKind::NotRecursive { name, definition } => {
            lints::not_recursive(at, name, *definition)
        }
        ProblemKind::BangPattern => lints::bang_pattern(at),
        ProblemKind::Surrogate => coverage::surrogate(at),
        ProblemKind::Redundant(what) => coverage::redundant(at, *what),
        ProblemKind::CoverageGaveUp => coverage::gave_up(at),
        ProblemKind::Overflow => coverage::overflow(at),
    }
}

/// The primary span of a problem, and the source text to quote from.
#[derive(Clone, Copy)]
struct ProblemSite<'a> {
    span: Span,
    source: Option<&'a str>,
    /// Whether help may mention the prelude, which a host's language may not offer to its users.
    has_prelude: bool,
    dialect: &'a Dialect,
}

impl<'a> ProblemSite<'a> {
    fn diagnostic(
        self,
        code: Code,
        message: impl AsRef<str>,
        label: impl AsRef<str>,
    ) -> Diagnostic {
        Diagnostic::new(code, self.span, message, label)
    }

    /// Returns whether the code was written in hm, and not built by a host.
    fn is_text(self) -> bool {
        self.source.is_some()
    }

    /// Returns the name of a field with any quotes that it needs in this text.
    fn field_spelling(self, field: &str) -> String {
        let is_quotable = self.is_text() && self.dialect.has_any_field_names;
        if is_quotable { field_spelling(field).into_owned() } else { field.to_owned() }
    }

    /// Puts the name of a field in backticks, as it is written in this text.
    fn field(self, field: &str) -> String {
        name(&self.field_spelling(field))
    }

    fn field_spellings(self, fields: &[String]) -> Vec<String> {
        fields.iter().map(|field| self.field_spelling(field)).collect()
    }

    /// Chooses between a phrase that mentions hm's syntax, and one that suits a host's tree.
    fn phrase(self, for_text: &'static str, for_tree: &'static str) -> &'static str {
        if self.is_text() { for_text } else { for_tree }
    }

    /// Returns `help` only if the prelude is in scope. This is for help that mentions a name from
    /// the prelude.
    fn if_prelude<T>(self, help: T) -> Option<T> {
        self.has_prelude.then_some(help)
    }

    /// Returns the code at `span`, if there is a source text and the code is short enough to quote.
    fn quotable_text(self, span: Span) -> Option<&'a str> {
        quotable(self.source?.get(span.range())?)
    }

    /// Returns whether the problem starts an unindented line directly below a class or an instance
    /// declaration.
    fn is_below_declaration(self) -> bool {
        /// The maximum number of lines to search backwards for the start of the declaration.
        const MAX_LINES: usize = 200;
        let before = self.source.and_then(|source| source.get(..self.span.range().start));
        let Some(before) = before.filter(|text| text.ends_with('\n')) else { return false };
        let mut lines = before.lines().rev().take(MAX_LINES);
        let head = lines.find(|line| line.starts_with(char::is_alphabetic)).unwrap_or_default();
        head.starts_with("class ") || head.starts_with("instance ")
    }

    /// Returns the code at `span` for use in suggested code, or `(…)` if it cannot be quoted.
    fn code_or_ellipsis(self, span: Span) -> &'a str {
        self.quotable_text(span).unwrap_or("(…)")
    }

    /// Returns the code at `span` in backticks, or the word "this" if it cannot be quoted.
    fn quote_or_this(self, span: Span) -> String {
        self.quotable_text(span).map_or_else(|| "this".to_owned(), |text| code(unbracketed(text)))
    }
}

/// Returns `text` if it is short, not empty and on one line.
fn quotable(text: &str) -> Option<&str> {
    Some(text)
        .filter(|text| (1..=MAX_QUOTE_BYTES).contains(&text.len()) && !text.contains(is_line_break))
}

/// Removes the brackets around a simple expression, but not those of a tuple or a section.
fn unbracketed(text: &str) -> &str {
    let Some(inside) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else {
        return text;
    };
    let is_plain =
        |c: char| c.is_alphanumeric() || matches!(c, '"' | '\'' | '_' | '\\' | ']' | '[');
    let is_simple =
        !inside.contains([',', '(']) && inside.starts_with(is_plain) && inside.ends_with(is_plain);
    if is_simple { inside } else { text }
}

/// Puts `text` in backticks, unless it already starts with one.
fn code(text: &str) -> String {
    if text.starts_with('`') { text.to_owned() } else { format!("`{text}`") }
}

/// Puts a name in backticks, and cuts it short if it is very long.
fn name(text: &str) -> String {
    match text.char_indices().nth(MAX_NAME_CHARS) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => code(text),
    }
}

fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

fn ordinal(number: usize) -> String {
    let words = ["first", "second", "third", "fourth", "fifth", "sixth"];
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    words
        .get(number.wrapping_sub(1))
        .map_or_else(|| format!("{number}{suffix}"), |&word| word.to_owned())
}

/// Joins items as in "`a`, `b` and `c`".
fn list(items: &[String], conjunction: &str) -> String {
    let mut shown: Vec<String> = items.iter().take(MAX_LIST_ITEMS).map(|item| code(item)).collect();
    if items.len() > MAX_LIST_ITEMS {
        shown.push(format!("{} more", items.len() - MAX_LIST_ITEMS));
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => shown.concat(),
    }
}

fn did_you_mean(similar: &[String]) -> Option<String> {
    (!similar.is_empty()).then(|| format!("did you mean {}?", list(similar, "or")))
}

/// Joins items like [`list`], when the caller collected at most `max + 1` of them. The full count
/// is unknown, so a longer list ends in "and more".
fn list_with_more(items: &[String], max: usize, conjunction: &str) -> String {
    if items.len() <= max {
        return list(items, conjunction);
    }
    format!(
        "{} and more",
        items[..max].iter().map(|item| code(item)).collect::<Vec<_>>().join(", ")
    )
}
