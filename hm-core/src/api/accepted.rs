//! Turns a checked program into either an [`Error`] or an [`Accepted`], which can be added to an
//! environment.

use std::sync::Arc;

use super::Env;
use crate::diagnostics::{self, Diagnostic, Error, Severity};
use crate::driver::Checked;
use crate::infer::Inferred;
use crate::resolve::Resolved;
use crate::scheme::Scheme;
use crate::scope::Scope;
use crate::syntax::program::Program;
use crate::{dots, optional_dots};

/// A program without errors, whose declarations have not been added to an environment yet.
///
/// Checking does not change the environment, so a caller that may still reject the program needs no
/// backup copy of it. With such a copy, every change would take time proportional to all that is in
/// scope.
pub struct Accepted(pub(crate) Box<Inferred>);

impl Checked<'_> {
    /// Removes the problems, and returns them as diagnostics in source order. `env` is where the
    /// program was checked.
    pub fn take_diagnostics(&mut self, env: &Env) -> Vec<Diagnostic> {
        let help = self.help_for_newer_edition(env);
        dots::try_other_readings(self);
        optional_dots::try_question_marks(self);
        let (input, problems) = (self.request.input, std::mem::take(&mut self.problems));
        let mut all = diagnostics::of_problems(problems, input.text());
        if let Some(first) = all.iter_mut().find(|first| first.severity() == Severity::Error) {
            first.help.extend(help);
        }
        diagnostics::truncate_to_limit(all, input.text(), self.request.limits)
    }

    /// Returns the program with its warnings, or an error if it was rejected.
    pub fn accept(mut self, env: &Env) -> Result<(Accepted, Vec<Diagnostic>), Error> {
        // A rejected program is freed first, because `take_diagnostics` may check the source again
        // in another edition, or with its dots read differently.
        let inferred = self.inferred.take().filter(|_| self.problems.errors() == 0);
        let diagnostics = self.take_diagnostics(env);
        match inferred {
            Some(inferred) => Ok((Accepted(Box::new(inferred)), diagnostics)),
            None => Err(Error::new(diagnostics, self.request.input.text())),
        }
    }
}

impl Accepted {
    /// Brings the program's declarations into scope in `env`. The program must have been checked in
    /// `env`, and `env` must not have changed since.
    pub fn keep_in(self, env: &mut Env) {
        env.keep(*self.0);
    }

    pub(super) fn expression_scheme(&self) -> Scheme {
        self.0.scheme().expect("an accepted snippet has an expression")
    }
}

impl Inferred {
    /// Returns the scheme of the snippet's expression, or of the type if the input was only a type.
    pub fn scheme(&self) -> Option<Scheme> {
        let Resolved { scope, limits, .. } = &self.resolved;
        Some(scope.scheme(self.result.as_ref()?).with_print_limit(*limits))
    }

    /// Frees everything except the declarations, so that the syntax tree is gone before an
    /// environment's tables grow.
    fn into_scope(mut self) -> Scope {
        self.define_top_level();
        self.resolved.scope
    }
}

impl Env {
    /// Adds a program's declarations, and the modules that it imports, to this environment.
    pub(crate) fn keep(&mut self, mut program: Inferred) {
        let Resolved { program: Program { dialect, .. }, declaration_info, .. } =
            &mut program.resolved;
        let is_lasting = dialect.shares_default_types && dialect.has_overloaded_literals;
        let default_types = declaration_info.default_types.take_if(|_| is_lasting);
        let scope = program.into_scope();
        if !scope.adds_nothing_to(&self.declarations) || default_types.is_some() {
            // The caches are dropped first. If they shared the declarations, the merge would have
            // to copy them.
            self.import_caches = Arc::default();
            scope.merge_into(&mut self.declarations);
        }
        if default_types.is_some() {
            Arc::make_mut(&mut self.declarations).default_types = default_types;
        }
    }
}
