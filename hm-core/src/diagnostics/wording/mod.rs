//! All the English. One small function words each kind of problem.

mod classes;
mod coverage;
mod declarations;
mod dots;
mod foreign;
mod hints;
mod input;
mod left_out;
mod mismatches;
mod misread;
mod modules;
mod names;
mod records;
mod rewrites;
mod surfacing;
mod syntax;

use super::{Code, Diagnostic};
use crate::problem::{Problem, ProblemKind};
use crate::source::{Span, is_line_break};
use crate::syntax::standalone;

/// Longer code is called "this", or shown as `…`.
const LONGEST_QUOTE: usize = 40;
const LONGEST_NAME: usize = 80;
const LONGEST_LIST: usize = 8;

pub fn word(problem: &Problem, source: Option<&str>, has_prelude: bool) -> Diagnostic {
    let at = ProblemSite { span: problem.span, source, has_prelude };
    let diagnostic = word_kind(at, &problem.kind).classified_as(&problem.kind);
    if problem.misread.is_empty() {
        diagnostic
    } else {
        dots::other_reading(at, diagnostic, &problem.misread)
    }
}

fn word_kind(at: ProblemSite<'_>, kind: &ProblemKind) -> Diagnostic {
    match kind {
        ProblemKind::Encoding(error) => input::encoding(at, *error),
        ProblemKind::Limit(limit) => input::limit(at, *limit),
        ProblemKind::Misuse(misuse) => input::misuse(at, misuse),
        ProblemKind::Syntax(error) => syntax::error(at, error),
        ProblemKind::Unbound { namespace, name, clue } => {
            names::unbound(at, *namespace, name, clue.as_ref())
        }
        ProblemKind::Orphan { what, name, similar } => {
            names::orphan(at, *what, name, similar.as_deref())
        }
        ProblemKind::NotAMethod { name, class, similar } => {
            names::not_a_method(at, name, class, similar.as_deref())
        }
        ProblemKind::Duplicate { what, name, first } => names::duplicate(at, *what, name, *first),
        ProblemKind::Hole { ty, fits } => names::hole(at, ty, fits),
        ProblemKind::ConstructorArity { name, fields, given } => {
            declarations::constructor_arity(at, name, *fields, *given)
        }
        ProblemKind::ClauseArity { name, first, expected, given } => {
            declarations::clause_arity(at, name, *first, *expected, *given)
        }
        ProblemKind::Kind(problem) => declarations::kind(at, problem),
        ProblemKind::Cycle { of_classes, names } => declarations::cycle(at, *of_classes, names),
        ProblemKind::Conflict(conflict) => mismatches::conflict(at, conflict),
        ProblemKind::InfiniteSomewhere => mismatches::infinite_somewhere(at),
        ProblemKind::NoInstance(missing) => classes::no_instance(at, missing),
        ProblemKind::CannotDerive { class, ty, why } => classes::cannot_derive(at, class, ty, *why),
        ProblemKind::Ambiguous(ambiguity) => classes::ambiguous(at, ambiguity),
        ProblemKind::Record(problem) => records::word(at, problem),
        ProblemKind::Module(problem) => modules::word(at, problem),
        ProblemKind::MissingMethods { instance, methods } => {
            classes::missing_methods(at, instance, methods)
        }
        ProblemKind::NonExhaustive { what, missing, has_guards } => {
            coverage::non_exhaustive(at, what, missing, *has_guards)
        }
        ProblemKind::CircularDefaults { instance, methods } => {
            classes::circular_defaults(at, instance, methods)
        }
        ProblemKind::PrimitiveName { variable, ty } => misread::primitive_name(at, variable, ty),
        ProblemKind::TypedParameter { parameter, ty } => {
            misread::typed_parameter(at, parameter, ty)
        }
        ProblemKind::NotRecursive { name, definition } => {
            misread::not_recursive(at, name, *definition)
        }
        ProblemKind::BangPattern => misread::bang_pattern(at),
        ProblemKind::Surrogate => coverage::surrogate(at),
        ProblemKind::Redundant(what) => coverage::redundant(at, *what),
        ProblemKind::CoverageGaveUp => coverage::gave_up(at),
        ProblemKind::Overflow => coverage::overflow(at),
    }
}

/// The primary place of a problem, and the source to quote from.
#[derive(Clone, Copy)]
struct ProblemSite<'a> {
    span: Span,
    source: Option<&'a str>,
    has_prelude: bool,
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

    /// Advice that names something of the prelude's, and so is of no use without that.
    fn if_prelude<T>(self, advice: T) -> Option<T> {
        self.has_prelude.then_some(advice)
    }

    /// The code at `span`, if it is short enough to repeat.
    fn text_of(self, span: Span) -> Option<&'a str> {
        quotable(self.source?.get(span.range())?)
    }

    /// Whether the place starts a line that is not indented, just below a class or an instance.
    fn is_below_declaration(self) -> bool {
        /// The lines of one declaration that are looked through.
        const MOST_LINES: usize = 200;
        let before = self.source.and_then(|source| source.get(..self.span.range().start));
        let Some(before) = before.filter(|it| it.ends_with('\n')) else { return false };
        let mut lines = before.lines().rev().take(MOST_LINES);
        let head = lines.find(|line| line.starts_with(char::is_alphabetic)).unwrap_or_default();
        head.starts_with("class ") || head.starts_with("instance ")
    }

    /// The code at `span`, for use in a rewrite.
    fn code_of(self, span: Span) -> &'a str {
        self.text_of(span).unwrap_or("(…)")
    }

    /// The code at `span` in backticks, or "this".
    fn mention(self, span: Span) -> String {
        self.text_of(span).map_or_else(|| "this".to_owned(), |text| code(unbracketed(text)))
    }
}

fn quotable(text: &str) -> Option<&str> {
    Some(text).filter(|it| (1..=LONGEST_QUOTE).contains(&it.len()) && !it.contains(is_line_break))
}

/// Drops brackets that enclose a whole expression, but not those of a tuple or section.
fn unbracketed(text: &str) -> &str {
    let Some(inside) = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')) else {
        return text;
    };
    let is_plain =
        |c: char| c.is_alphanumeric() || matches!(c, '"' | '\'' | '_' | '\\' | ']' | '[');
    let is_simple =
        !inside.contains([',', '(']) && inside.starts_with(is_plain) && inside.ends_with(is_plain);
    if is_simple { inside } else { text }
}

fn code(text: &str) -> String {
    if text.starts_with('`') { text.to_owned() } else { format!("`{text}`") }
}

/// A user's name in backticks, cut short if it is absurdly long.
fn name(text: &str) -> String {
    match text.char_indices().nth(LONGEST_NAME) {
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

/// "`a`, `b` and `c`"
fn list(items: &[String], conjunction: &str) -> String {
    let mut shown: Vec<String> = items.iter().take(LONGEST_LIST).map(|item| code(item)).collect();
    if items.len() > LONGEST_LIST {
        shown.push(format!("{} more", items.len() - LONGEST_LIST));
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

/// Like [`list`], for items of which only the first `most` and one more were gathered.
fn list_with_more(items: &[String], most: usize, conjunction: &str) -> String {
    if items.len() <= most {
        return list(items, conjunction);
    }
    format!(
        "{} and more",
        items[..most].iter().map(|item| code(item)).collect::<Vec<_>>().join(", ")
    )
}
