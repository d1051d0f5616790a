//! Advice that fits one mistake.

use std::ops::Range;

use super::{Place, code, count, list, name, ordinal};
use crate::problem::{Hint, Rewrite};
use crate::source::Span;

pub fn word(at: Place<'_>, hint: &Hint) -> String {
    match hint {
        Hint::Rewrite(rewrite) => self::rewrite(at, rewrite),
        Hint::MissingArguments { types } => {
            let of = if types.len() == 1 { "of type" } else { "of the types" };
            format!(
                "{} is a function that still needs {}, {of} {}",
                at.mention(at.span),
                count(types.len(), "argument"),
                list(types, "and")
            )
        }
        Hint::MonomorphicParameter { name: parameter } => {
            format!(
                "{} is a parameter, so it has one type at all its uses; only a name bound by `let` can have several",
                name(parameter)
            )
        }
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
        Hint::ShadowedType { name: qualified } => {
            let plain = qualified.rsplit('.').next().unwrap_or_default();
            format!(
                "{} is the earlier type of that name, which a later {} shadows: they are different types",
                name(qualified),
                name(plain)
            )
        }
    }
}

fn rewrite(at: Place<'_>, rewrite: &Rewrite) -> String {
    let texts =
        |spans: &[Span]| spans.iter().map(|&span| at.code_of(span).to_owned()).collect::<Vec<_>>();
    let call = |function: &Span, arguments: &[String]| {
        format!("{} {}", at.code_of(*function), arguments.join(" "))
    };
    let (advice, better) = match rewrite {
        Rewrite::Swap { function, arguments } => {
            ("swap the arguments".to_owned(), call(function, &texts(arguments)))
        }
        Rewrite::BracketOperator { start, argument } => (
            "a call binds tighter than any operator, so bracket the argument".to_owned(),
            call(start, &[format!("({})", at.text_of(*argument).unwrap_or("…"))]),
        ),
        Rewrite::Append { list, item } => (
            "`:` only adds at the front; to add at the end, join two lists".to_owned(),
            format!("{} ++ [{}]", at.code_of(*list), at.code_of(*item)),
        ),
        Rewrite::SwapOperands { spans, is_open } => {
            let [left, operator, right] = spans.map(|span| at.code_of(span));
            let right = if *is_open { as_argument(right) } else { right.to_owned() };
            ("swap the operands".to_owned(), format!("{right} {operator} {left}"))
        }
        Rewrite::Curry { function, arguments } => {
            let arguments: Vec<String> =
                arguments.iter().map(|&span| as_argument(at.code_of(span))).collect();
            ("pass the arguments one by one, not as a tuple".to_owned(), call(function, &arguments))
        }
        Rewrite::Uncurry { function, arguments, from, to } => (
            "pass these as one tuple".to_owned(),
            call(function, &joined(texts(arguments), *from..*to, ", ")),
        ),
        Rewrite::Bracket { function, arguments, from, to } => (
            "put the inner call in brackets".to_owned(),
            call(function, &joined(texts(arguments), *from..*to, " ")),
        ),
        Rewrite::Insert { function, arguments, at } => {
            let mut arguments = texts(arguments);
            arguments.insert(*at, "_".to_owned());
            (format!("the {} argument is missing", ordinal(at + 1)), call(function, &arguments))
        }
        Rewrite::Drop { function, arguments, at } => {
            let mut arguments = texts(arguments);
            arguments.remove(*at);
            (format!("remove the {} argument", ordinal(at + 1)), call(function, &arguments))
        }
        Rewrite::Operator { written, better } => {
            return format!(
                "use {} instead of {}: {}",
                code(better),
                code(written),
                purpose(better)
            );
        }
        Rewrite::DoubleLiteral(span) => {
            ("a `Double` is written with a decimal point".to_owned(), as_double(at.code_of(*span)))
        }
        Rewrite::Convert { function, argument } => (
            format!("convert it with `{function}`"),
            format!("({function} {})", as_argument(at.code_of(*argument))),
        ),
        Rewrite::Singleton(span) => {
            ("make it a list of one".to_owned(), format!("[{}]", at.code_of(*span)))
        }
        Rewrite::NegativeArgument { function, argument } => (
            "a negative argument goes in brackets".to_owned(),
            call(function, &[format!("(-{})", at.code_of(*argument))]),
        ),
    };
    if at.source.is_some() && better != "(…)" { format!("{advice}: `{better}`") } else { advice }
}

/// Puts a run of arguments in one pair of brackets.
fn joined(mut arguments: Vec<String>, run: Range<usize>, separator: &str) -> Vec<String> {
    let inner = format!("({})", arguments[run.clone()].join(separator));
    arguments.splice(run, [inner]);
    arguments
}

fn purpose(operator: &str) -> &'static str {
    match operator {
        ":" => "it puts one item in front of a list",
        "++" => "it joins two lists",
        "+" => "it adds numbers",
        "div" => "between backticks, as in a `div` b, it divides whole numbers",
        "/" => "it divides `Double`s",
        "^" => "it takes a whole exponent",
        "**" => "it takes a `Double` exponent",
        "$" => "it applies a function to a value",
        _ => "it composes two functions",
    }
}

/// Brackets code unless it is plainly one word or one bracketed whole.
pub fn as_argument(text: &str) -> String {
    let is_word = text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '\''))
        || text.parse::<f64>().is_ok_and(f64::is_sign_positive);
    let is_enclosed = |(open, close): (char, char)| {
        text.strip_prefix(open)
            .and_then(|it| it.strip_suffix(close))
            .is_some_and(|inside| !inside.contains(close))
    };
    if is_word || [('(', ')'), ('[', ']'), ('"', '"')].into_iter().any(is_enclosed) {
        text.to_owned()
    } else {
        format!("({text})")
    }
}

/// `2` becomes `2.0`, and `(-2)` becomes `(-2.0)`.
fn as_double(literal: &str) -> String {
    match literal
        .rfind(|c: char| c.is_ascii_digit())
        .filter(|_| !literal.contains(char::is_alphabetic))
    {
        Some(last) => format!("{}.0{}", &literal[..=last], &literal[last + 1..]),
        None => "(…)".to_owned(),
    }
}
