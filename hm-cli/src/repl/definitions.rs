//! Definitions that arrive in pieces: a signature first, or one clause at a time.
//!
//! An entry with an error changes nothing here either, so it can simply be tried again.

use std::collections::BTreeMap;

use hm_core::__private::{Function, Goal, Outcome, Outline, Task, standalone};
use hm_core::{Code, Diagnostic, Env, Scheme, Severity};
use hm_run::{Runnable, Session};

use super::entry::{Entries, annotated_name, is_boolean, is_signatures};
use super::trial::{self, Trial};
use crate::check::Checker;
use crate::input::Input;

const TRY: Task = Task { goal: Goal::File, lists_definitions: false, keeps_declarations: false };

#[derive(Clone, Default)]
pub struct Definitions {
    /// By name: a signature whose definition has not come yet.
    waiting: BTreeMap<String, String>,
    /// The last entry, if it was `name :: type`. That is an expression, unless a definition follows.
    annotated: Option<(String, String)>,
    unfinished: Option<Unfinished>,
}

/// An expression that has been checked, and can be run.
pub struct Expression {
    pub runnable: Runnable,
    pub scheme: Scheme,
}

/// The last entry, if its last function left cases uncovered.
#[derive(Clone)]
struct Unfinished {
    source: String,
    function: Function,
    /// The session that it was checked in, if it has more than definitions. Those can simply be
    /// made again, and keeping a session makes the next change copy all of it.
    before: Option<Session>,
}

impl Unfinished {
    /// Whether a clause without guards has this left-hand side.
    fn has_clause(&self, head: &str) -> bool {
        let mut unguarded = self.function.clauses.iter().filter(|(_, has_guards)| !has_guards);
        unguarded
            .any(|(own, _)| self.source[own.clone()].split_whitespace().eq(head.split_whitespace()))
    }
}

impl Definitions {
    /// Gives the entry's expression if that is to be run, and has reported everything else.
    pub fn enter(
        &mut self,
        checker: &mut Checker<'_>,
        source: &str,
        entries: &mut Entries,
    ) -> Option<Expression> {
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
            return None;
        }
        let as_clauses = self.add_clauses(checker, source, &outline).map(|it| (it, None));
        let (is_accepted, expression) =
            as_clauses.unwrap_or_else(|| self.define(checker, source, &outline, entries));
        if is_accepted {
            self.annotated = signatures.next().filter(|_| is_only_signatures);
        }
        expression
    }

    /// A file has been loaded, so the last entry is no longer the latest change.
    pub fn forget_last_entry(&mut self) {
        (self.annotated, self.unfinished) = (None, None);
    }

    /// Reports the signatures that never got a definition.
    pub fn finish(self, checker: &mut Checker<'_>) {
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

    /// Checks an entry under the signatures that wait for it, and says whether it is accepted.
    fn define(
        &mut self,
        checker: &mut Checker<'_>,
        source: &str,
        outline: &Outline,
        entries: &mut Entries,
    ) -> (bool, Option<Expression>) {
        let has_own = |name: &&String| outline.signatures.iter().any(|(own, _)| own == *name);
        let signatures = outline
            .defined
            .iter()
            .filter(|name| !has_own(name))
            .filter_map(|name| self.signature_of(name));
        let source = with_signatures(source, signatures);

        let before = outline.has_other_items.then(|| checker.session.clone());
        let (mut outcome, runnable) = match entries.take_trial(&source) {
            Some(Trial { result, after, .. }) => {
                checker.session = after;
                result
            }
            None => trial::enter(&mut checker.session, &source),
        };
        let expression = runnable
            .and_then(|runnable| Some(Expression { runnable, scheme: outcome.scheme.take()? }));
        let is_accepted = self.conclude(checker, source, before, &outcome);
        self.waiting.retain(|name, _| !(is_accepted && outline.defined.contains(name)));
        self.unfinished.take_if(|_| expression.is_some());
        (is_accepted, expression)
    }

    fn signature_of(&self, name: &str) -> Option<&String> {
        let annotated = self.annotated.as_ref().filter(|(annotated, _)| annotated == name);
        self.waiting.get(name).or(annotated.map(|(_, signature)| signature))
    }

    /// If the entry only has further clauses of the unfinished function, says whether they are
    /// accepted. One that repeats what is covered starts the function again instead.
    fn add_clauses(
        &mut self,
        checker: &mut Checker<'_>,
        source: &str,
        outline: &Outline,
    ) -> Option<bool> {
        let earlier = self.unfinished.as_ref()?;
        let ([new], [name]) = (&outline.functions[..], &outline.defined[..]) else { return None };
        let is_alone =
            outline.signatures.is_empty() && !outline.has_other_items && outline.errors.is_empty();
        let is_same = *name == earlier.function.name && !self.waiting.contains_key(name);
        if !is_same || !is_alone || earlier.has_clause(&source[new.clauses[0].0.clone()]) {
            return None;
        }
        let Trial { source: joined, result: (outcome, _), after } = Trial::new(
            earlier.before.as_ref().unwrap_or(&checker.session),
            &format!("{}\n{source}", earlier.source),
        );
        let is_no_addition = |it: &Diagnostic| {
            matches!(it.code(), Code::Redundant | Code::Syntax | Code::Duplicate)
                && it.primary_label().range().start > earlier.source.len()
        };
        if outcome.diagnostics.iter().any(is_no_addition) {
            return None;
        }
        let before = earlier.before.clone();
        if self.conclude(checker, joined, before, &outcome) {
            checker.session = after;
            return Some(true);
        }
        let name = standalone(name);
        checker.console.note(&format!("this was taken as a further clause, and `{name}` is as it was; to start again, enter its signature first"));
        Some(false)
    }

    /// Reports a checked entry, and says whether it is accepted.
    fn conclude(
        &mut self,
        checker: &mut Checker<'_>,
        source: String,
        before: Option<Session>,
        outcome: &Outcome,
    ) -> bool {
        checker.report(&Input::Text(Vec::new()), &source, outcome);
        if !outcome.is_rejected {
            let gaps = outcome.diagnostics.iter().filter(|it| it.code() == Code::NonExhaustive);
            let gaps: Vec<_> = gaps.map(|it| it.primary_label().range()).collect();
            let last = (!gaps.is_empty())
                .then(|| Outline::of(&source, Goal::File).functions.pop())
                .flatten();
            let function =
                last.filter(|it| outcome.scheme.is_none() && gaps.contains(&it.clauses[0].0));
            self.unfinished = function.map(|function| Unfinished { source, function, before });
        }
        !outcome.is_rejected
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
    let mut diagnostics = checker.env().clone().__run(source, TRY).diagnostics;
    diagnostics.retain(|it| {
        outline.signatures.iter().any(|(_, ty)| ty.contains(&it.primary_label().range().start))
    });
    checker.console.diagnostics(&diagnostics, source, None);
    diagnostics.iter().all(|it| it.severity() != Severity::Error)
}
