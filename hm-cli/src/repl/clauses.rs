//! Builds up a function that is entered one clause at a time.
//!
//! Each new clause is checked along with all the clauses before it, which would take quadratic time
//! for a long function. So in a long function, a clause that leaves the type as it is gets checked
//! only against a summary, and waits. The waiting clauses are checked together once something needs
//! the function.

use std::collections::HashSet;

use hm_core::tooling::{self, CheckResult, FunctionOutline, Goal, Outline, Task, standalone};
use hm_core::{Code, Definition, Diagnostic, Env};
use hm_run::{Checked, Session};

use super::trial::Trial;
use crate::check::Checker;
use crate::input::Input;

/// A function with more clauses than this counts as long.
const MANY_CLAUSES: usize = 100;

/// The last entry, if its last function leaves some cases uncovered.
pub struct Unfinished {
    name: String,
    /// The entry and the clauses that have been added to it.
    source: String,
    /// The entry, and only those clauses that have changed a type. It has the same types as
    /// `source`, and is much shorter.
    summary: String,
    definitions: Vec<Definition>,
    clauses: usize,
    /// The left-hand sides of the clauses that have no guards, with their white space normalised.
    heads: HashSet<String>,
    /// Whether some clauses of `source` are not in the session yet.
    has_waiting_clauses: bool,
    /// The session from before the entry, if the entry declares more than values. Values can simply
    /// be defined again, and holding a second session makes the next change copy its tables.
    before: Option<Session>,
}

/// The result of trying to add an entry to the unfinished function.
#[derive(PartialEq)]
pub enum Addition {
    Added,
    /// The entry was added, and the function now covers every case.
    Completed,
    Rejected,
    /// The entry is not a further clause. A clause that repeats a covered case is unrelated too,
    /// and so defines the function anew.
    Unrelated,
}

impl Unfinished {
    /// Returns the unfinished function of an accepted entry, if it has one. The entry must not have
    /// been committed to `session` yet.
    pub fn of(source: &str, outcome: &CheckResult, session: &Session) -> Option<Unfinished> {
        let (function, outline) = incomplete_function(source, outcome, session.env())?;
        Some(Unfinished {
            heads: unguarded_heads(&function, source).collect(),
            clauses: function.clauses.len(),
            name: function.name,
            source: source.to_owned(),
            summary: source.to_owned(),
            definitions: outcome.definitions.clone(),
            has_waiting_clauses: false,
            before: outline.has_other_items.then(|| session.clone()),
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn has_waiting_clauses(&self) -> bool {
        self.has_waiting_clauses
    }

    /// Adds an entry that holds only clauses of `function`, and reports the result unless the entry
    /// is unrelated.
    pub fn add(
        &mut self,
        checker: &mut Checker<'_>,
        entry: &str,
        function: &FunctionOutline,
    ) -> Addition {
        if self.heads.contains(&evenly_spaced(&entry[function.clauses[0].0.clone()])) {
            return Addition::Unrelated;
        }
        let is_long = self.clauses > MANY_CLAUSES;
        let quickly = is_long.then(|| self.add_to_summary(checker, entry)).flatten();
        let addition = quickly.unwrap_or_else(|| self.add_to_whole(checker, entry));
        match addition {
            Addition::Added | Addition::Completed => {
                self.source.extend(["\n", entry]);
                self.clauses += function.clauses.len();
                self.heads.extend(unguarded_heads(function, entry));
            }
            Addition::Rejected => {
                let name = standalone(&self.name);
                checker.console.note(&format!("this was taken as a further clause, and `{name}` is as it was; to start again, enter its signature first"));
            }
            Addition::Unrelated => {}
        }
        addition
    }

    /// Brings the waiting clauses into the session, and prints the whole function's warnings.
    pub fn check_waiting_clauses(&mut self, checker: &mut Checker<'_>) {
        if std::mem::take(&mut self.has_waiting_clauses) {
            let Trial { source, checked } = Trial::new(self.session(checker), self.source.clone());
            checker.console.diagnostics(&checked.outcome.diagnostics, &source, None);
            self.commit(checker, checked);
        }
    }

    /// Checks the entry against the summary. Returns `None` if the entry changes a type or
    /// completes the function, so that the whole function has to be checked.
    fn add_to_summary(&mut self, checker: &mut Checker<'_>, entry: &str) -> Option<Addition> {
        let joined = format!("{}\n{entry}", self.summary);
        let mut outcome = list_definitions(self.session(checker).env(), &joined);
        if is_repeated(&outcome, self.summary.len()) {
            return Some(Addition::Unrelated);
        }
        if !outcome.is_rejected {
            incomplete_function(&joined, &outcome, checker.env())
                .filter(|_| self.has_types_of(&outcome))?;
            self.has_waiting_clauses = true;
            outcome.diagnostics.clear();
        }
        checker.report(&Input::Text(Vec::new()), &joined, &outcome);
        Some(if outcome.is_rejected { Addition::Rejected } else { Addition::Added })
    }

    fn add_to_whole(&mut self, checker: &mut Checker<'_>, entry: &str) -> Addition {
        let joined = format!("{}\n{entry}", self.source);
        let Trial { source, checked } = Trial::new(self.session(checker), joined);
        let outcome = &checked.outcome;
        if is_repeated(outcome, self.source.len()) {
            return Addition::Unrelated;
        }
        checker.report(&Input::Text(Vec::new()), &source, outcome);
        if outcome.is_rejected {
            return Addition::Rejected;
        }
        if !self.has_types_of(outcome) {
            self.summary.extend(["\n", entry]);
            self.definitions.clone_from(&outcome.definitions);
        }
        let is_incomplete = incomplete_function(&source, outcome, checker.env()).is_some();
        self.has_waiting_clauses = false;
        self.commit(checker, checked);
        if is_incomplete { Addition::Added } else { Addition::Completed }
    }

    fn has_types_of(&self, outcome: &CheckResult) -> bool {
        outcome.definitions == self.definitions
    }

    fn session<'a>(&'a self, checker: &'a Checker<'_>) -> &'a Session {
        self.before.as_ref().unwrap_or(&checker.session)
    }

    fn commit(&self, checker: &mut Checker<'_>, checked: Checked) {
        let Some(change) = checked.change else { return };
        if let Some(before) = &self.before {
            checker.session = before.clone();
        }
        checker.session.commit(change);
    }
}

/// Returns the last function of an accepted text, if it leaves some cases uncovered.
fn incomplete_function(
    source: &str,
    outcome: &CheckResult,
    env: &Env,
) -> Option<(FunctionOutline, Outline)> {
    let mut gaps = outcome
        .diagnostics
        .iter()
        .filter(|warning| warning.code() == Code::NonExhaustive)
        .peekable();
    gaps.peek().filter(|_| outcome.scheme.is_none())?;
    let mut outline = Outline::in_edition(source, Goal::File, tooling::edition(env));
    let function = outline.functions.pop()?;
    gaps.any(|gap| gap.primary_label().range() == function.clauses[0].0)
        .then_some((function, outline))
}

/// Whether the text after the first `earlier` bytes repeats them or cannot follow them, and so is
/// not a further clause.
fn is_repeated(outcome: &CheckResult, earlier: usize) -> bool {
    outcome.diagnostics.iter().any(|diagnostic: &Diagnostic| {
        matches!(diagnostic.code(), Code::Redundant | Code::Syntax | Code::Duplicate)
            && diagnostic.primary_label().range().start > earlier
    })
}

fn list_definitions(env: &Env, source: &str) -> CheckResult {
    tooling::check(env, source, Task { goal: Goal::File, lists_definitions: true }).0
}

fn unguarded_heads(function: &FunctionOutline, source: &str) -> impl Iterator<Item = String> {
    let unguarded = function.clauses.iter().filter(|(_, has_guards)| !has_guards);
    unguarded.map(|(head, _)| evenly_spaced(&source[head.clone()]))
}

fn evenly_spaced(code: &str) -> String {
    Vec::from_iter(code.split_whitespace()).join(" ")
}
