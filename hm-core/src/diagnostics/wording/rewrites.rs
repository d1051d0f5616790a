//! The help and the fix for a rewrite, which is a change to the code that has been type-checked and
//! removes an error.

use super::{ProblemSite, code, ordinal, quotable};
use crate::diagnostics::Fix;
use crate::problem::{Change, Rewrite, RewritePiece};

/// Describes the change, followed by the new code where that is useful.
pub fn help_text(at: ProblemSite<'_>, rewrite: &Rewrite) -> String {
    let description = match rewrite.change {
        // Only the new code would say which order is meant.
        Change::ReorderArguments { is_swap: false } if !at.is_text() => {
            "the arguments are in the wrong order".to_owned()
        }
        _ => describe_change(&rewrite.change),
    };
    let omits_new_code = matches!(
        rewrite.change,
        Change::Operator { .. }
            | Change::AmongOperators(_)
            | Change::Round
            | Change::AddDo
            | Change::Align
    );
    match new_code(at, rewrite).filter(|_| !omits_new_code) {
        Some(new) if new.contains('`') => format!("{description}: {new}"),
        Some(new) => format!("{description}: `{new}`"),
        None => description,
    }
}

/// Returns the rewrite as edits. Returns `None` if the user has to decide whether the change is
/// right, or if it cannot be applied safely.
pub fn fix(at: ProblemSite<'_>, rewrite: &Rewrite, help: &str) -> Option<Fix> {
    let source = at.source.filter(|_| !rewrite.change.needs_decision())?;
    Fix::new(help, source, rewrite.span, &rewrite.pieces)
}

/// Returns the new code with its long parts replaced by `…`, or `None` if nothing useful would be
/// left.
fn new_code(at: ProblemSite<'_>, rewrite: &Rewrite) -> Option<String> {
    let print = |piece: &RewritePiece| match piece {
        RewritePiece::Code(span) => at.quotable_text(*span).unwrap_or("…").to_owned(),
        RewritePiece::Text(text) if text.is_empty() => String::new(),
        RewritePiece::Text(text) => quotable(text).unwrap_or(" … ").to_owned(),
        RewritePiece::Indentation(_) => String::new(),
    };
    let new: String = rewrite.pieces.iter().map(print).collect();
    (at.source.is_some() && new.contains(|c| !"(…)".contains(c))).then_some(new)
}

fn describe_change(change: &Change) -> String {
    let description = match change {
        Change::ReorderArguments { is_swap: true } => "swap the arguments",
        Change::ReorderArguments { is_swap: false } => "put the arguments in this order",
        Change::Curry => "pass the arguments one by one, not as a tuple",
        Change::Uncurry => "pass these as one tuple",
        Change::BracketCall => "put the inner call in brackets",
        Change::InsertArgument(at) => return format!("the {} argument is missing", ordinal(*at)),
        Change::DropArgument(at) => {
            return format!("if the {} argument is not needed, remove it", ordinal(*at));
        }
        Change::Infix => "between its arguments, a function goes in backticks",
        Change::AmongOperators(function) if function.starts_with('`') => {
            return format!(
                "if this is meant as an operator, it goes in backticks: a {function} b"
            );
        }
        Change::AmongOperators(operator) => {
            return format!("if the word is meant as an operator, write {}", code(operator));
        }
        Change::Unwrap(function) => {
            return format!("a plain value is wanted here, so leave out {}", code(function));
        }
        Change::Operator { better, .. } if change.needs_decision() => match &**better {
            "div" => "if the remainder is to be dropped, use `div` between backticks: a `div` b",
            "^" => "if the exponent is never negative, use `^`, which takes a whole one",
            "/" => "if the fraction is to be kept, use `/`: `div` is for whole numbers",
            _ => {
                "if these are to be added, use `+`: `++` joins lists, and `show` makes text of a number"
            }
        },
        Change::WidenOperands => "`/` divides only `Double`s, so convert both sides",
        Change::DivideFractions => {
            "`/` divides fractional numbers, so convert each `Int` with `fromIntegral`"
        }
        Change::Operator { written, better } => {
            let purpose = purpose(better).map(|purpose| format!(": {purpose}")).unwrap_or_default();
            return format!("use {} instead of {}{purpose}", code(better), code(written));
        }
        Change::SwapOperands => "the operands are the wrong way round",
        Change::BracketOperation => {
            "a call binds tighter than any operator, so bracket the argument"
        }
        Change::NegativeArgument => "a negative argument goes in brackets",
        Change::Append => "`:` only adds at the front; to add at the end, join two lists",
        Change::ApplyComposition => "`.` composes functions, and `$` applies the result to a value",
        Change::DecimalPoint => {
            "unlike in Haskell, a whole number is always an `Int`, so give it a decimal point"
        }
        Change::Quotes => "a `Char` has single quotes, and a `String` double ones",
        Change::FromInteger => {
            "unlike in Haskell, a whole number is always an `Int`, so convert it"
        }
        Change::Convert(function) => return format!("convert it with `{function}`"),
        Change::Round => {
            "if the fraction may be lost, choose `round`, `floor` or `ceiling`; otherwise widen the `Int` with `fromIntegral`"
        }
        Change::Singleton => "make it a list of one",
        Change::ReorderComponents => "put the components in this order",
        Change::ReorderParameters => "put the parameters in this order",
        Change::RunAction => "`let` only names an action; to run it and name its result, use `<-`",
        Change::NameValue => "`<-` runs an action; to name a plain value, use `let`",
        Change::AddDo => "these lines are read as one call: to run them in turn, start with `do`",
        Change::Align => {
            "a line that is indented further continues the one before: give each statement the same indentation"
        }
    };
    description.to_owned()
}

fn purpose(operator: &str) -> Option<&'static str> {
    Some(match operator {
        ":" => "it puts one item in front of a list",
        "++" => "it joins two lists",
        "/=" => "it tests whether two values differ",
        "**" => "it takes a `Double` exponent",
        "$" => "it applies a function to a value",
        "." => "it composes two functions",
        ">>=" => "it passes an action's result to a function",
        ">>" => "it runs one action after another",
        "&&" | "||" => "it joins two conditions",
        _ => return None,
    })
}
