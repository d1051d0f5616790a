//! [`Session`]: an environment together with the code of what it declares.

use std::sync::Arc;

use hm_core::__private::{Goal, Outcome, Task};
use hm_core::checked::{self, Subject};
use hm_core::{Diagnostic, Env, Error, Limits, Scheme};

use crate::elaborate::{Aim, Unit, elaborate};
use crate::failure::{self, Source, Words};
use crate::language::{Expr, Global, Site, TooLarge, print};
use crate::program::{Definitions, Runnable};

pub(crate) const SNIPPET: Task =
    Task { goal: Goal::Snippet, lists_definitions: false, keeps_declarations: false };

/// What has been declared and defined so far. Cloning one is cheap.
///
/// ```
/// use hm_run::{Budget, Session, Transcript, Tuning};
///
/// let runnable = Session::new(hm_core::Env::prelude()).evaluate("sum [1 .. 10]").unwrap();
/// let mut world = Transcript::default();
/// runnable.compile(Tuning::default())?.run(Budget::default(), &mut world)?;
/// assert_eq!(world.result.unwrap(), "55");
/// # Ok::<(), hm_run::Failure>(())
/// ```
#[derive(Clone)]
pub struct Session {
    env: Env,
    /// Nothing if the session only checks.
    definitions: Option<Arc<Definitions>>,
    sources: Arc<Vec<Source>>,
}

/// What has come of a subject.
pub(crate) struct Entered<T> {
    pub outcome: Outcome,
    pub runnable: Option<Runnable>,
    /// What the caller has taken from it, if it is accepted.
    pub found: Option<T>,
}

impl Session {
    /// A session that can run. Whatever `env` has beyond the prelude has no definition.
    pub fn new(env: Env) -> Session {
        Session { definitions: Some(Arc::default()), ..Session::without_code(env) }
    }

    /// A session that only checks, and so pays nothing for running.
    pub fn without_code(env: Env) -> Session {
        Session { env, definitions: None, sources: Arc::default() }
    }

    /// What is in scope.
    pub fn env(&self) -> &Env {
        &self.env
    }

    /// Checks a snippet, and gives what runs it.
    pub fn evaluate(&self, snippet: &str) -> Result<Runnable, Vec<Diagnostic>> {
        let (outcome, runnable) = self.clone().enter(snippet, None, SNIPPET, Aim::Evaluate);
        runnable.ok_or(outcome.diagnostics)
    }

    /// Checks a text, and gives what there is to run of it. If it is rejected, nothing changes.
    pub fn enter(
        &mut self,
        text: &str,
        file: Option<&str>,
        task: Task,
        aim: Aim,
    ) -> (Outcome, Option<Runnable>) {
        if self.definitions.is_none() || (aim == Aim::Declare && !task.keeps_declarations) {
            return (self.env.__run(text, task), None);
        }
        let Entered { outcome, runnable, .. } =
            self.enter_subject((Subject::Text(text), file), None, task, aim, |_| ());
        (outcome, runnable)
    }

    /// The same for any subject, whose expression may have to fit a scheme.
    pub(crate) fn enter_subject<T: Send>(
        &mut self,
        (subject, file): (Subject<'_>, Option<&str>),
        expected: Option<&Scheme>,
        task: Task,
        aim: Aim,
        find: fn(&checked::Program<'_>) -> T,
    ) -> Entered<T> {
        let refused = |outcome| Entered { outcome, runnable: None, found: None };
        let (mut env, number) = (self.env.clone(), self.sources.len());
        let (outcome, elaborated) = checked::check(&mut env, subject, expected, task, &|program| {
            (elaborate(program, Some(number), aim), find(program))
        });
        let Some((elaborated, found)) = elaborated else { return refused(outcome) };

        let source = Source::new(subject, file);
        let sources = Arc::new(Vec::from_iter(self.sources.iter().cloned().chain([source])));
        let (unit, root) = match elaborated {
            Ok((unit, Ok(root))) => (unit, root),
            Ok((_, Err(why))) => {
                return refused(rejected(outcome, failure::unrunnable(why, &sources)));
            }
            Err(TooLarge) => return refused(too_large(outcome, &sources)),
        };
        let mut own: Definitions = unit.definitions.into_iter().collect();
        let earlier = self.definitions.get_or_insert_default();
        if task.keeps_declarations {
            Arc::make_mut(earlier).extend(own.drain());
            (self.env, self.sources) = (env, sources.clone());
        }
        let runnable = root.map(|root| Runnable::new(root, own, earlier.clone(), sources));
        Entered { outcome, runnable, found: Some(found) }
    }

    /// Adds a value whose definition is in no text.
    pub(crate) fn define(&mut self, name: &str, scheme: Scheme, value: Expr) -> Result<(), Error> {
        self.env.declare(name, scheme)?;
        let global = checked::entity(&self.env, name).map(Global::Value);
        Arc::make_mut(self.definitions.get_or_insert_default())
            .extend(global.map(|it| (it, value)));
        Ok(())
    }

    /// Gives the limits that were in force.
    pub(crate) fn replace_limits(&mut self, limits: Limits) -> Limits {
        let before = self.env.limits();
        self.env = self.env.clone().with_limits(limits);
        before
    }

    /// Checks a snippet, and gives its definitions and its expression in the core language.
    pub fn core(&self, snippet: &str) -> (Outcome, Option<String>) {
        let (outcome, printed) = checked::check(
            &mut self.env.clone(),
            Subject::Text(snippet),
            None,
            SNIPPET,
            &|program| {
                let (Unit { definitions, written, result, names }, _) =
                    elaborate(program, Some(0), Aim::Declare)?;
                print::program(&definitions[..written], result.as_ref(), &names)
            },
        );
        match printed.transpose() {
            Ok(printed) => (outcome, printed),
            Err(TooLarge) => {
                (too_large(outcome, &[Source::new(Subject::Text(snippet), None)]), None)
            }
        }
    }
}

fn too_large(outcome: Outcome, sources: &[Source]) -> Outcome {
    rejected(outcome, Words::too_large().at(Site::NONE, sources).error.diagnostics().to_vec())
}

fn rejected(mut outcome: Outcome, errors: Vec<Diagnostic>) -> Outcome {
    outcome.diagnostics.extend(errors);
    outcome.diagnostics.sort_by_key(|it| it.primary_label().range().start);
    Outcome { scheme: None, is_rejected: true, ..outcome }
}
