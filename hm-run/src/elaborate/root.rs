//! Builds the root, which is the expression that a run starts from. Its value is either a `Request`
//! (see `library/primitives.hm`) or a function for the host to call.

use std::ops::Range;

use hm_core::typed::{EntryError, EntryPoint, Main, ResultDisplay};

use super::Elaborator;
use crate::language::{Expr, Site};

/// Which part of a source text is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunMode {
    /// Runs nothing.
    Declare,
    /// Evaluates the snippet's expression, if it has one. It is an error if the result cannot be
    /// shown.
    Evaluate,
    /// Evaluates the snippet's expression, if it has one that is an action or can be shown.
    EvaluateIfPossible,
    /// Performs `main`.
    PerformMain,
    /// Applies the snippet's expression to arguments from the host.
    Call {
        /// The number of arguments.
        arity: u32,
        /// Whether the result has no parts, so that weak head normal form is already normal form.
        is_flat: bool,
    },
}

/// The expression that a run starts from, and the site to report for a failure that has no better
/// one.
pub struct Root {
    pub expr: Expr,
    pub site: Site,
}

/// Why a well-typed program cannot be run. Each range is where the error is reported.
pub enum Unrunnable {
    Refused(EntryError, Range<usize>),
    NoMain,
    /// `main` is not an action. The string is its scheme, as printed.
    NotAnAction(String, Range<usize>),
}

impl Elaborator<'_> {
    pub(super) fn root(
        &mut self,
        result: Option<&Expr>,
        mode: RunMode,
    ) -> Result<Option<Root>, Unrunnable> {
        if mode == RunMode::PerformMain {
            return self.main().map(Some);
        }
        let (Some(value), Some(expr), false) =
            (result, self.program.result(), mode == RunMode::Declare)
        else {
            return Ok(None);
        };
        let (range, is_lenient) =
            (self.ast[expr].span.range(), mode == RunMode::EvaluateIfPossible);
        if let RunMode::Call { arity, is_flat } = mode {
            let (parameters, site) = (self.fresh_many(arity as usize), self.site(range));
            let result = value.clone().apply(Expr::variables(&parameters), site);
            return Ok(Some(Root {
                expr: Expr::lambda(parameters, result.in_normal_form(is_flat)),
                site,
            }));
        }
        match self.program.entry(expr) {
            Ok(EntryPoint { display: ResultDisplay::Impossible(error), .. }) | Err(error)
                if !is_lenient =>
            {
                Err(Unrunnable::Refused(error, range))
            }
            Ok(EntryPoint { display: ResultDisplay::Impossible(_), is_action: false, .. })
            | Err(_) => Ok(None),
            Ok(entry) => {
                let context = self.dictionaries(&entry.context);
                let value = self.instantiate(value.clone(), context);
                Ok(Some(self.make_root(value, &entry, self.site(range))))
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
                Ok(self.make_root(action, &entry, site))
            }
            Err(error @ EntryError::NoInstance(_)) => Err(Unrunnable::Refused(error, range)),
            _ => Err(Unrunnable::NotAnAction(scheme, range)),
        }
    }

    /// Wraps `value` in the library function that performs it, shows it, or does both.
    fn make_root(&mut self, value: Expr, entry: &EntryPoint, site: Site) -> Root {
        let runner = match entry.display {
            ResultDisplay::With(show) => {
                let name = if entry.is_action { "performAndShow" } else { "showResult" };
                Expr::library(name, site).dict_apply([self.dictionary(show)])
            }
            ResultDisplay::Unit | ResultDisplay::Impossible(_) => Expr::library("perform", site),
        };
        Root { expr: runner.apply([value], site), site }
    }
}
