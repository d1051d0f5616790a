//! Joins definitions that arrive in pieces: a signature first, or one clause at a time.
//!
//! An entry with an error leaves the waiting pieces as they were, so it can simply be entered
//! again.

use std::collections::BTreeMap;

use hm_core::tooling::{self, EDITIONS, Goal, Outline, Task, dialect_of, standalone};
use hm_core::{Env, Severity};
use hm_run::Checked;

use super::clauses::{Addition, Unfinished};
use super::entry::{Entries, annotated_name, is_boolean, is_signatures};
use super::trial::{Trial, is_rejected};
use super::values::Evaluator;
use crate::check::Checker;
use crate::input::Input;

const CHECK_FILE: Task = Task::new(Goal::File);

#[derive(Default)]
pub struct Definitions {
    /// The text of each signature whose definition has not come yet, keyed by the name that it
    /// declares.
    waiting: BTreeMap<String, String>,
    /// The name and text of the last entry, if that was `name :: type`. It was taken as an
    /// annotated expression, but becomes a signature if a definition follows.
    annotated: Option<(String, String)>,
    unfinished: Option<Unfinished>,
}

impl Definitions {
    /// Checks an entry, runs its expression if it has one, and reports the result.
    pub fn enter(
        &mut self,
        checker: &mut Checker<'_>,
        source: &str,
        entries: &mut Entries,
        evaluator: &mut Evaluator,
    ) {
        let outline = Outline::in_edition(source, Goal::File, tooling::edition(checker.env()));
        let mut signatures = outline.signatures.iter().map(|(name, ty)| {
            (name.clone(), format!("{} :: {}", standalone(name), &source[ty.clone()]))
        });
        let is_only_signatures = is_signatures(&outline);
        if is_only_signatures && !self.is_annotation(&outline, checker.env(), entries) {
            if has_valid_types(checker, source, &outline) {
                self.waiting.extend(signatures);
                let (name, _) = &outline.signatures[0];
                if entries.is_interactive() && !entries.goes_on_to_define(name) {
                    checker.console.note("the signature waits for its definition");
                }
            }
            return;
        }
        let is_accepted = match self.add_clauses(checker, source, &outline, entries) {
            Addition::Added | Addition::Completed => true,
            Addition::Rejected => false,
            Addition::Unrelated => self.define(checker, source, &outline, entries, evaluator),
        };
        if is_accepted {
            self.annotated = signatures.next().filter(|_| is_only_signatures);
        }
    }

    /// Keeps later entries from continuing the last one. This is needed before a file is loaded.
    pub fn forget_last_entry(&mut self, checker: &mut Checker<'_>) {
        self.annotated = None;
        if let Some(mut unfinished) = self.unfinished.take() {
            unfinished.check_waiting_clauses(checker);
        }
    }

    /// Reports the signatures that never got a definition.
    pub fn finish(mut self, checker: &mut Checker<'_>) {
        self.forget_last_entry(checker);
        for signature in self.waiting.into_values() {
            checker.run(&Input::Text(signature.into_bytes()), CHECK_FILE);
        }
    }

    /// Whether `name :: type` is an annotated expression: the name has a value already, and no
    /// definition of it is on its way.
    fn is_annotation(&self, outline: &Outline, env: &Env, entries: &Entries) -> bool {
        annotated_name(outline, env).is_some_and(|name| {
            is_boolean(name)
                || !(self.waiting.contains_key(name) || entries.goes_on_to_define(name))
        })
    }

    /// Checks an entry under the signatures that wait for it, runs it, and returns whether it was
    /// committed to the session.
    fn define(
        &mut self,
        checker: &mut Checker<'_>,
        source: &str,
        outline: &Outline,
        entries: &mut Entries,
        evaluator: &mut Evaluator,
    ) -> bool {
        let has_own = |name: &&String| outline.signatures.iter().any(|(own, _)| own == *name);
        let signatures = outline
            .defined
            .iter()
            .filter(|name| !has_own(name))
            .filter_map(|name| self.signature_of(name));
        let source = with_signatures(source, signatures);

        let mut earlier = entries.take_trial(&source);
        if let Some(unfinished) = &mut self.unfinished
            && unfinished.has_waiting_clauses()
            && !is_rejected(&source, checker.env())
        {
            earlier = None;
            unfinished.check_waiting_clauses(checker);
        }
        let Trial { source, checked } =
            earlier.unwrap_or_else(|| Trial::new(&checker.session, source));
        let Checked { mut outcome, runnable, change } = checked;
        let scheme = outcome.scheme.take_if(|_| runnable.is_some());
        checker.report(&Input::Text(Vec::new()), &source, &outcome);
        let run = |(runnable, scheme)| evaluator.run(runnable, scheme, checker.console, entries);
        if outcome.is_rejected || !runnable.as_ref().zip(scheme.as_ref()).is_none_or(run) {
            return false;
        }
        drop(runnable);
        self.unfinished =
            Unfinished::of(&source, &outcome, &checker.session).filter(|_| scheme.is_none());
        change.into_iter().for_each(|change| checker.session.commit(change));
        outline.defined.iter().for_each(|name| drop(self.waiting.remove(name)));
        true
    }

    fn signature_of(&self, name: &str) -> Option<&String> {
        let annotated = self.annotated.as_ref().filter(|(annotated, _)| annotated == name);
        self.waiting.get(name).or(annotated.map(|(_, signature)| signature))
    }

    /// Adds the entry to the unfinished function, if it holds only further clauses of that
    /// function.
    fn add_clauses(
        &mut self,
        checker: &mut Checker<'_>,
        source: &str,
        outline: &Outline,
        entries: &mut Entries,
    ) -> Addition {
        let (Some(unfinished), [function], [name]) =
            (&mut self.unfinished, &outline.functions[..], &outline.defined[..])
        else {
            return Addition::Unrelated;
        };
        let is_alone =
            outline.signatures.is_empty() && !outline.has_other_items && outline.errors.is_empty();
        if !is_alone || name != unfinished.name() || self.waiting.contains_key(name) {
            return Addition::Unrelated;
        }
        // The trial shares the session's tables, so committing a change while it lives would copy
        // them.
        drop(entries.take_trial(source));
        let addition = unfinished.add(checker, source, function);
        self.unfinished.take_if(|_| addition == Addition::Completed);
        addition
    }
}

/// Puts signatures above an entry's code, at its indentation and below any pragmas and imports.
fn with_signatures<'a>(source: &str, signatures: impl Iterator<Item = &'a String>) -> String {
    let mut signatures = signatures.peekable();
    let separated = signatures.peek().and_then(|_| with_edition_on_own_line(source));
    let source = separated.as_deref().unwrap_or(source);
    let is_preamble = |line: &&str| {
        let line = line.trim();
        (line.starts_with("{-#") && line.ends_with("#-}")) || line.starts_with("import ")
    };
    let (pragmas, rest) =
        source.split_at(source.split_inclusive('\n').take_while(is_preamble).map(str::len).sum());
    let code =
        rest.lines().find(|line| !line.trim().is_empty() && !line.trim_start().starts_with("--"));
    let margin = code.map_or("", |line| &line[..line.len() - line.trim_start().len()]);
    let lines = signatures.flat_map(|signature| signature.lines());
    let above: String = lines.flat_map(|line| [margin, line, "\n"]).collect();
    format!("{pragmas}{above}{rest}")
}

/// Moves an `EDITION` pragma above the code that shares its line, since it would be a comment below
/// a signature. The code keeps its column.
fn with_edition_on_own_line(source: &str) -> Option<String> {
    let (pragma, rest) = source.split_at(source.lines().next()?.find("#-}")? + "#-}".len());
    let chooses_edition =
        EDITIONS.into_iter().any(|other| dialect_of(pragma, other).edition != other);
    let has_code = !rest.lines().next()?.trim().is_empty();
    (chooses_edition && has_code).then(|| format!("{pragma}\n{}{rest}", " ".repeat(pragma.len())))
}

/// Reports the errors in the types of some signatures, and returns whether there are none. That the
/// signatures lack definitions is not reported.
fn has_valid_types(checker: &mut Checker<'_>, source: &str, outline: &Outline) -> bool {
    let mut diagnostics = tooling::check(checker.env(), source, CHECK_FILE).0.diagnostics;
    diagnostics.retain(|diagnostic| {
        outline
            .signatures
            .iter()
            .any(|(_, ty)| ty.contains(&diagnostic.primary_label().range().start))
    });
    checker.console.diagnostics(&diagnostics, source, None);
    diagnostics.iter().all(|diagnostic| diagnostic.severity() != Severity::Error)
}
