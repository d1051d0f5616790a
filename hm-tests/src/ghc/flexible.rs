//! Turning on `FlexibleContexts` for `HasField`, and for nothing else.
//!
//! The extension changes nothing that GHC infers. It lifts one check, that a variable heads each
//! argument of a constraint, which the label of a `HasField` can never pass. So only a program with
//! fields to read gets it, and the check is made here on all other arguments but a field's type: in
//! each context that the program writes, and in each that GHC infers, for local bindings too.

use super::answer::Answer;
use super::declarations::Declarations;
use crate::generate::types::{Scheme, Type};

/// The warning makes GHC print every scheme that it infers.
pub(super) const PRAGMAS: &str = "\
{-# LANGUAGE DataKinds, FlexibleContexts, TypeApplications #-}
{-# OPTIONS_GHC -Wmissing-local-signatures #-}
";

pub(super) const OBJECTION: &str = "only FlexibleContexts allows";

const WARNING: &str = "Polymorphic local binding with no type signature:";

pub(super) fn is_needed(source: &str) -> bool {
    source.contains("getField @") || source.contains("HasField \"")
}

/// The answer, if GHC has accepted a constraint that only the extension allows.
pub(super) fn objection(source: &str, report: &str, known: &Declarations) -> Option<Answer> {
    written_contexts(source).chain(inferred_schemes(report)).find_map(|text| {
        let Some(scheme) = Scheme::read(&text).map(|it| known.normalize(&it)) else {
            return Some(Answer::Broken(format!("cannot read `{text}`")));
        };
        let is_allowed = scheme.constrained().all(is_headed_by_variable);
        (!is_allowed).then(|| Answer::Rejected(format!("{OBJECTION} `{text}`")))
    })
}

/// Each as the scheme of a unit. A context has to be on one line with what introduces it.
fn written_contexts(source: &str) -> impl Iterator<Item = String> {
    source.match_indices(" => ").map(|(end, _)| {
        let after = |opening: &str| Some(source[..end].rfind(opening)? + opening.len());
        let start = [" :: ", "class ", "instance "].into_iter().filter_map(after).max();
        format!("{} => ()", &source[start.unwrap_or(0)..end])
    })
}

fn inferred_schemes(report: &str) -> impl Iterator<Item = String> {
    report.split(WARNING).skip(1).map(|warning| {
        // A bullet starts the next part of the message.
        let lines = warning.split_once('•').map_or(warning, |it| it.0).lines().enumerate();
        let lines = lines.take_while(|(index, line)| *index == 0 || line.starts_with(' '));
        let entry = lines.map(|(_, line)| line.trim()).collect::<Vec<_>>().join(" ");
        entry.split_once(" :: ").map_or(&*entry, |it| it.1).to_owned()
    })
}

fn is_headed_by_variable(ty: &Type) -> bool {
    match ty {
        Type::Apply(head, _) => is_headed_by_variable(head),
        _ => matches!(ty, Type::Variable(_)),
    }
}
