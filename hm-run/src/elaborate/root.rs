//! The expression that a run starts from. Its value is a `Request` of `library/internal.hm`.

use std::ops::Range;

use hm_core::checked::{Entry, Refusal, Shown};

use super::Elaborator;
use crate::language::{Expr, Site};

/// What is to be run of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// Nothing.
    Declare,
    /// Its expression, if it has one. It is an error if the result cannot be shown.
    Evaluate,
    /// Its expression, if it has one that is an action or can be shown.
    EvaluateIfPossible,
    /// Its `main`.
    PerformMain,
}

/// Why a well-typed text cannot be run, and the place to say so.
pub enum Unrunnable {
    Refused(Refusal, Range<usize>),
    NoMain,
    /// `main` has this scheme.
    NotAnAction(String, Range<usize>),
}

impl Elaborator<'_> {
    pub(super) fn root(
        &mut self,
        result: Option<&Expr>,
        aim: Aim,
    ) -> Result<Option<Expr>, Unrunnable> {
        if aim == Aim::PerformMain {
            return self.main().map(Some);
        }
        let (Some(value), Some(expr), false) = (result, self.program.result(), aim == Aim::Declare)
        else {
            return Ok(None);
        };
        let (range, is_lenient) = (self.ast[expr].span.range(), aim == Aim::EvaluateIfPossible);
        match self.program.entry(expr) {
            Ok(Entry { shown: Shown::Refused(refusal), .. }) | Err(refusal) if !is_lenient => {
                Err(Unrunnable::Refused(refusal, range))
            }
            Ok(Entry { shown: Shown::Refused(_), is_action: false, .. }) | Err(_) => Ok(None),
            Ok(entry) => {
                let context = self.dictionaries(&entry.context);
                let value = self.instantiate(value.clone(), context);
                Ok(Some(self.start(value, &entry, self.site(range))))
            }
        }
    }

    fn main(&mut self) -> Result<Expr, Unrunnable> {
        let (main, range, scheme, entry) = self.program.main().ok_or(Unrunnable::NoMain)?;
        match entry {
            Ok(entry) if entry.is_action => {
                let (context, site) = (self.dictionaries(&entry.context), self.site(range));
                let action = self.reference(main, context, Vec::new(), site);
                Ok(self.start(action, &entry, site))
            }
            Err(refusal @ Refusal::NoInstance(_)) => Err(Unrunnable::Refused(refusal, range)),
            _ => Err(Unrunnable::NotAnAction(scheme, range)),
        }
    }

    fn start(&mut self, value: Expr, entry: &Entry, site: Site) -> Expr {
        let runner = match entry.shown {
            Shown::With(show) => {
                let name = if entry.is_action { "performAndShow" } else { "showResult" };
                Expr::library(name, site).supply([self.dictionary(show)])
            }
            Shown::Unit | Shown::Refused(_) => Expr::library("perform", site),
        };
        runner.apply([value], site)
    }
}
