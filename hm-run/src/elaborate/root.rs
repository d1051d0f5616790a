//! The expression that a run starts from. Its value is a `Request` of `library/primitives.hm`, or it
//! is a function for a host to call.

use std::ops::Range;

use hm_core::typed::{EntryPoint, Main, Refusal, Shown};

use super::Elaborator;
use crate::language::{Expr, Site};

/// What is to be run of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunMode {
    /// Nothing.
    Declare,
    /// Its expression, if it has one. It is an error if the result cannot be shown.
    Evaluate,
    /// Its expression, if it has one that is an action or can be shown.
    EvaluateIfPossible,
    /// Its `main`.
    PerformMain,
    /// Its expression, on some arguments.
    Call {
        /// How many those are.
        arity: u32,
        /// Whether the result has no parts to evaluate.
        is_flat: bool,
    },
}

/// What a run starts from, and what to blame when nothing nearer is known.
pub struct Root {
    pub expr: Expr,
    pub site: Site,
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
        aim: RunMode,
    ) -> Result<Option<Root>, Unrunnable> {
        if aim == RunMode::PerformMain {
            return self.main().map(Some);
        }
        let (Some(value), Some(expr), false) =
            (result, self.program.result(), aim == RunMode::Declare)
        else {
            return Ok(None);
        };
        let (range, is_lenient) = (self.ast[expr].span.range(), aim == RunMode::EvaluateIfPossible);
        if let RunMode::Call { arity, is_flat } = aim {
            let (parameters, site) = (self.fresh_many(arity as usize), self.site(range));
            let result = value.clone().apply(Expr::variables(&parameters), site);
            return Ok(Some(Root {
                expr: Expr::lambda(parameters, result.settled(is_flat)),
                site,
            }));
        }
        match self.program.entry(expr) {
            Ok(EntryPoint { shown: Shown::Refused(refusal), .. }) | Err(refusal) if !is_lenient => {
                Err(Unrunnable::Refused(refusal, range))
            }
            Ok(EntryPoint { shown: Shown::Refused(_), is_action: false, .. }) | Err(_) => Ok(None),
            Ok(entry) => {
                let context = self.dictionaries(&entry.context);
                let value = self.instantiate(value.clone(), context);
                Ok(Some(self.start(value, &entry, self.site(range))))
            }
        }
    }

    fn main(&mut self) -> Result<Root, Unrunnable> {
        let Main { referent, range, scheme, entry } =
            self.program.main().ok_or(Unrunnable::NoMain)?;
        match entry {
            Ok(entry) if entry.is_action => {
                let (context, site) = (self.dictionaries(&entry.context), self.site(range));
                let action = self.reference(referent, context, Vec::new(), site);
                Ok(self.start(action, &entry, site))
            }
            Err(refusal @ Refusal::NoInstance(_)) => Err(Unrunnable::Refused(refusal, range)),
            _ => Err(Unrunnable::NotAnAction(scheme, range)),
        }
    }

    fn start(&mut self, value: Expr, entry: &EntryPoint, site: Site) -> Root {
        let runner = match entry.shown {
            Shown::With(show) => {
                let name = if entry.is_action { "performAndShow" } else { "showResult" };
                Expr::library(name, site).supply([self.dictionary(show)])
            }
            Shown::Unit | Shown::Refused(_) => Expr::library("perform", site),
        };
        Root { expr: runner.apply([value], site), site }
    }
}
