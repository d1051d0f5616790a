//! Limiting `ExtendedDefaultRules` to numbers.
//!
//! The extension lets a numeric variable have any other classes, as edition 2 does. It also
//! defaults a variable that is only in `Show`, `Eq` or `Ord`, which edition 2 leaves ambiguous. GHC
//! warns of each variable that it defaults, with its constraints, so those warnings are checked
//! here.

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
    let is_numeric = |class| NUMERIC_CLASSES.contains(&class) || known.is_subclass(class, "Num");
    let mut warnings = report.split(WARNING).skip(1).map(classes);
    let found = warnings.find(|classes| !classes.iter().copied().any(is_numeric))?;
    Some(Answer::Rejected(format!("{OBJECTION}, and not a variable in {}", found.join(", "))))
}

/// The class of each constraint that a warning lists. Lines that are indented further say where a
/// constraint comes from, and can name any class.
fn classes(warning: &str) -> Vec<&str> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    // A single short constraint shares its line with the quoted type.
    let after_type = warning.split_once('’').map_or(warning, |(_, rest)| rest);
    let lines = after_type.strip_prefix('\n').unwrap_or(after_type).lines();
    let column = lines.clone().next().map_or(0, indent);
    let constraints =
        lines.take_while(|line| indent(line) >= column).filter(|line| indent(line) == column);
    constraints.filter_map(|line| line.trim_start_matches([' ', '(']).split(' ').next()).collect()
}
