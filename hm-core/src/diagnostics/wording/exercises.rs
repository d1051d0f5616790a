//! Messages about answers, assumptions and unification by itself.

use std::fmt;

use super::{ProblemSite, code, name};
use crate::diagnostics::{Code, Diagnostic};
use crate::problem::{ExerciseProblem, Verdict};

pub fn to_diagnostic(at: ProblemSite<'_>, problem: &ExerciseProblem) -> Diagnostic {
    match problem {
        ExerciseProblem::WrongAnswer { verdict, inferred, written } => {
            let message = match verdict {
                Verdict::TooSpecific => "the expected scheme is too specific",
                Verdict::TooGeneral => "the expected scheme is too general",
                _ => "the snippet does not have the expected scheme",
            };
            at.diagnostic(Code::Mismatch, message, verdict.to_string())
                .with_help(format!("inferred: {inferred}"))
                .with_help(format!("expected: {written}"))
        }
        ExerciseProblem::UnknownKinds { name: unknown, first } => {
            let message = format!("the unknown {} has two kinds", name(unknown));
            at.diagnostic(Code::Kind, message, "here it takes other arguments")
                .with_label(*first, "it is first used here")
                .with_help("the assumptions share every variable that no `forall` lists")
        }
        ExerciseProblem::NotAMonotype => at
            .diagnostic(Code::Syntax, "only types without `forall` and `=>` can be unified", "")
            .with_help("write the type alone: each of its variables is an unknown"),
        ExerciseProblem::Clash { parts: (left, right), other } => {
            let message = format!("cannot unify {} with {}", code(left), code(right));
            at.diagnostic(Code::Mismatch, message, "no substitution makes this")
                .with_label(*other, "equal to this")
        }
        ExerciseProblem::Occurs { parts: (unknown, ty), other } => {
            let message = format!("infinite type: {} occurs in {}", code(unknown), code(ty));
            at.diagnostic(Code::InfiniteType, message, "only an infinite type makes this")
                .with_label(*other, "equal to this")
        }
        ExerciseProblem::Cycle => {
            at.diagnostic(Code::InfiniteType, "only an infinite type makes these types equal", "")
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Verdict::Principal => "the expected scheme is the principal one",
            Verdict::TooSpecific => "the inferred scheme is more general",
            Verdict::TooGeneral => "the expected scheme is more general than the snippet allows",
            Verdict::Unrelated => "neither is more general than the other",
        })
    }
}
