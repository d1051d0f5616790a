//! The help for a text that its edition rejects and the latest edition would accept.

use super::Env;
use crate::driver::{self, Checked, Input, Request};
use crate::problem::ProblemKind;
use crate::syntax::{Dialect, Edition, Pragmas};

/// The way to choose the latest edition that works for every text. The help ends with these words.
pub const USE_PRAGMA: &str = "start the text with `{-# EDITION 2 #-}`";

impl Checked<'_> {
    /// Checks a rejected text again in the latest edition, and returns the help that says how to
    /// choose that edition, if it accepts the text. `env` is where the text was checked.
    pub(super) fn help_for_newer_edition(&self, env: &Env) -> Option<String> {
        let Request { input, dialect, .. } = self.request;
        let is_limit =
            self.problems.all.iter().any(|problem| matches!(problem.kind, ProblemKind::Limit(_)));
        let text = input.text().filter(|_| self.problems.errors() > 0 && !is_limit)?;
        let dialect = Dialect { edition: Edition::Two, ..dialect };
        // A text's own pragma would win again.
        let edition_under = |dialect| Pragmas::of(text, dialect).dialect.edition;
        (edition_under(self.request.dialect) != edition_under(dialect)).then_some(())?;

        // In the latest edition a qualifier can lead to more of the user's modules, and if those
        // are rejected too, their own trials could lead back here.
        let modules = env.users_modules(text, self.request.dialect);
        (input.module().is_none() || env.users_modules(text, dialect) == modules).then_some(())?;

        let request = env.load_imports(Request { dialect, ..self.request.clone() }).ok()?;
        let trial = driver::infer_types(request, &mut []);
        // Blame costs many runs of inference, so a text with a failure is not diagnosed.
        let has_failures =
            trial.inferred.as_ref().is_none_or(|inferred| !inferred.failed_units.is_empty());
        (!has_failures && driver::diagnose(trial).problems.errors() == 0).then_some(())?;

        // A flag or an option would change the edition of the user's other modules too, which has
        // not been tried.
        let is_alone = matches!(input, Input::Text(..)) && modules == 0;
        Some(match env.edition_spelling.filter(|_| is_alone) {
            Some(spelling) => format!("edition 2 accepts this: {spelling}, or {USE_PRAGMA}"),
            None => format!("edition 2 accepts this: {USE_PRAGMA}"),
        })
    }
}

impl Env {
    /// Counts the modules that a text needs, apart from the built-in ones.
    fn users_modules(&self, text: &str, dialect: Dialect) -> usize {
        let modules = self.import_graph(text, dialect).into_iter().flat_map(|graph| graph.modules);
        modules.filter(|module| !module.source.is_built_in()).count()
    }
}
