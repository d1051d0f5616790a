//! Definitions that arrive in pieces: a signature first, or one clause at a time.
//!
//! An entry with an error changes nothing here either, so it can simply be tried again.

use std::collections::BTreeMap;

use hm_core::tooling::{self, Goal, Outline, Task, standalone};
use hm_core::{Env, Severity};
use hm_run::Checked;

use super::clauses::{Addition, Unfinished};
use super::entry::{Entries, annotated_name, is_boolean, is_signatures};
use super::trial::{Trial, is_rejected};
use super::values::Evaluator;
use crate::check::Checker;
use crate::input::Input;

const TRY: Task = Task::new(Goal::File);

#[derive(Default)]
pub struct Definitions {
    /// By name: a signature whose definition has not come yet.
    waiting: BTreeMap<String, String>,
    /// The last entry, if it was `name :: type`. That is an expression, unless a definition follows.
    annotated: Option<(String, String)>,
    unfinished: Option<Unfinished>,
}

impl Definitions {
    /// Checks an entry, runs its expression if it has one, and reports all that comes of it.
    pub fn enter(
        &mut self,
        checker: &mut Checker<'_>,
        source: &str,
        entries: &mut Entries,
        evaluator: &mut Evaluator,
    ) {
        let outline = Outline::of(source, Goal::File);
        let mut signatures = outline.signatures.iter().map(|(name, ty)| {
            (name.clone(), format!("{} :: {}", standalone(name), &source[ty.clone()]))
        });
        let is_only_signatures = is_signatures(&outline);
        if is_only_signatures && !self.is_annotation(&outline, checker.env(), entries) {
            if has_sound_types(checker, source, &outline) {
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

    /// A file is to be loaded, so the last entry is no longer the latest change.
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
            checker.run(&Input::Text(signature.into_bytes()), TRY);
        }
    }

    /// Whether `name :: type` is an expression, because the name already means something.
    fn is_annotation(&self, outline: &Outline, env: &Env, entries: &Entries) -> bool {
        annotated_name(outline, env).is_some_and(|name| {
            is_boolean(name)
                || !(self.waiting.contains_key(name) || entries.goes_on_to_define(name))
        })
    }

    /// Checks an entry under the signatures that wait for it, runs it, and says whether it is kept.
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
        change.into_iter().for_each(|change| checker.session.keep(change));
        outline.defined.iter().for_each(|name| drop(self.waiting.remove(name)));
        true
    }

    fn signature_of(&self, name: &str) -> Option<&String> {
        let annotated = self.annotated.as_ref().filter(|(annotated, _)| annotated == name);
        self.waiting.get(name).or(annotated.map(|(_, signature)| signature))
    }

    /// Adds the entry to the unfinished function, if it has only further clauses of that.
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
        // A check of the entry by itself shares the session's tables, which a change would have to copy.
        drop(entries.take_trial(source));
        let addition = unfinished.add(checker, source, function);
        self.unfinished.take_if(|_| addition == Addition::Completed);
        addition
    }
}

/// Puts signatures above an entry's code, at its margin and below any pragmas and imports.
fn with_signatures<'a>(source: &str, signatures: impl Iterator<Item = &'a String>) -> String {
    let is_preamble = |line: &&str| {
        let line = line.trim();
        (line.starts_with("{-#") && line.ends_with("#-}")) || line.starts_with("import ")
    };
    let (pragmas, rest) =
        source.split_at(source.split_inclusive('\n').take_while(is_preamble).map(str::len).sum());
    let code = rest.lines().find(|it| !it.trim().is_empty() && !it.trim_start().starts_with("--"));
    let margin = code.map_or("", |line| &line[..line.len() - line.trim_start().len()]);
    let lines = signatures.flat_map(|signature| signature.lines());
    let above: String = lines.flat_map(|line| [margin, line, "\n"]).collect();
    format!("{pragmas}{above}{rest}")
}

/// Reports what is wrong with some signatures, apart from the definitions that they lack.
fn has_sound_types(checker: &mut Checker<'_>, source: &str, outline: &Outline) -> bool {
    let mut diagnostics = tooling::check(checker.env(), source, TRY).0.diagnostics;
    diagnostics.retain(|it| {
        outline.signatures.iter().any(|(_, ty)| ty.contains(&it.primary_label().range().start))
    });
    checker.console.diagnostics(&diagnostics, source, None);
    diagnostics.iter().all(|it| it.severity() != Severity::Error)
}
