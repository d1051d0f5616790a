//! Limiting `ExtendedDefaultRules` to numbers.
//!
//! The extension lets a numeric variable have any other classes, as edition 2 does. It also defaults
//! a variable that is only in `Show`, `Eq` or `Ord`, which edition 2 leaves ambiguous. GHC warns of
//! each variable that it defaults, with its constraints, so those warnings are checked here.

use super::NUMERIC_CLASSES;
use super::answer::Answer;
use super::declarations::Declarations;

pub(super) const PRAGMAS: &str = "\
{-# LANGUAGE ExtendedDefaultRules #-}
{-# OPTIONS_GHC -Wtype-defaults #-}
";

pub(super) const OBJECTION: &str = "only a number is defaulted";

const WARNING: &str = "Defaulting the following constraint";

/// The answer, if GHC has defaulted a variable that has no numeric constraint.
pub(super) fn objection(report: &str, known: &Declarations) -> Option<Answer> {
    // A bullet starts the next part of the message, which quotes the program.
    let mut warnings =
        report.split(WARNING).skip(1).map(|rest| rest.split('•').next().unwrap_or(rest));
    let is_numeric = |name: &str| NUMERIC_CLASSES.contains(&name) || known.is_subclass(name, "Num");
    let found =
        warnings.find(|warning| !warning.split(|c: char| !c.is_alphanumeric()).any(is_numeric))?;
    Some(Answer::Rejected(format!("{OBJECTION}, and not the constraint{found}")))
}
