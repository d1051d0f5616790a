//! The verdict on a checked program: an error, or an [`Accepted`] that an environment can keep.

use std::sync::Arc;

use super::Env;
use crate::diagnostics::{self, Diagnostic, Error};
use crate::dots;
use crate::driver::Checked;
use crate::infer::Inferred;
use crate::resolve::Resolved;
use crate::scheme::Scheme;
use crate::scope::Scope;

/// A program without errors, whose declarations are in no environment yet.
///
/// Checking changes nothing, so a caller who may yet turn the program down needs no copy to go back
/// to. Such a copy would make every change cost as much as all that is in scope.
pub struct Accepted(pub(crate) Box<Inferred>);

impl Checked<'_> {
    /// Takes the problems out, in words and in source order.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        dots::reconsider(self);
        let (input, problems) = (self.request.input, std::mem::take(&mut self.problems));
        let worded = diagnostics::of_problems(problems, input.text());
        diagnostics::shortened(worded, input.text(), self.request.limits)
    }

    /// The program with its warnings, or else its errors.
    pub fn accept(mut self) -> Result<(Accepted, Vec<Diagnostic>), Error> {
        // A rejected program is freed first, since other readings of its dots may be checked next.
        let inferred = self.inferred.take().filter(|_| self.problems.errors() == 0);
        let diagnostics = self.take_diagnostics();
        match inferred {
            Some(inferred) => Ok((Accepted(Box::new(inferred)), diagnostics)),
            None => Err(Error::new(diagnostics, self.request.input.text())),
        }
    }
}

impl Accepted {
    /// Brings the program's declarations into scope in `env`, which it has to have been checked in,
    /// with no change since.
    pub fn keep_in(self, env: &mut Env) {
        env.keep(*self.0);
    }

    pub(super) fn expression_scheme(&self) -> Scheme {
        self.0.scheme().expect("an accepted snippet has an expression")
    }
}

impl Inferred {
    /// The scheme of the snippet's expression, or of a lone type.
    pub fn scheme(&self) -> Option<Scheme> {
        let Resolved { scope, limits, .. } = &self.resolved;
        Some(scope.scheme(self.result.as_ref()?).printed_within(*limits))
    }

    /// Frees all but the declarations, so that the syntax is gone before an environment's tables grow.
    fn into_scope(mut self) -> Scope {
        self.define_top_level();
        self.resolved.scope
    }
}

impl Env {
    /// Adds what a program declares, and the modules that it imports.
    pub(crate) fn keep(&mut self, program: Inferred) {
        let scope = program.into_scope();
        if !scope.adds_nothing_to(&self.declarations) {
            // The cache may share the declarations, which would then have to be copied.
            self.imported = Arc::default();
            scope.merge_into(&mut self.declarations);
        }
    }
}
