//! [`Session`]: an environment together with the code of what it declares.

use std::sync::Arc;

use hm_core::__private::{Goal, Outcome, Task};
use hm_core::checked::{self, Author};
use hm_core::{Diagnostic, Env};

use crate::elaborate::{Aim, Unit, elaborate};
use crate::failure::{self, Source, Words};
use crate::language::{Site, TooLarge, print};
use crate::program::{Definitions, Runnable};

const SNIPPET: Task =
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
        let runs_nothing = aim == Aim::Declare && !task.keeps_declarations;
        let Some(earlier) = self.definitions.as_mut().filter(|_| !runs_nothing) else {
            return (self.env.__run(text, task), None);
        };
        let (mut env, number) = (self.env.clone(), self.sources.len());
        let (outcome, elaborated) =
            checked::check(&mut env, text, task, Author::User, &|program| {
                elaborate(program, Some(number), aim)
            });
        let Some(elaborated) = elaborated else { return (outcome, None) };

        let source = Source { file: file.map(Arc::from), text: text.into() };
        let sources = Arc::new(Vec::from_iter(self.sources.iter().cloned().chain([source])));
        let (unit, root) = match elaborated {
            Ok((unit, Ok(root))) => (unit, root),
            Ok((_, Err(why))) => {
                return (rejected(outcome, failure::unrunnable(why, &sources)), None);
            }
            Err(TooLarge) => return (too_large(outcome, &sources), None),
        };
        let mut own: Definitions = unit.definitions.into_iter().collect();
        if task.keeps_declarations {
            Arc::make_mut(earlier).extend(own.drain());
            (self.env, self.sources) = (env, sources.clone());
        }
        (outcome, root.map(|root| Runnable::new(root, own, earlier.clone(), sources)))
    }

    /// Checks a snippet, and gives its definitions and its expression in the core language.
    pub fn core(&self, snippet: &str) -> (Outcome, Option<String>) {
        let (outcome, printed) =
            checked::check(&mut self.env.clone(), snippet, SNIPPET, Author::User, &|program| {
                let (Unit { definitions, written, result, names }, _) =
                    elaborate(program, Some(0), Aim::Declare)?;
                print::program(&definitions[..written], result.as_ref(), &names)
            });
        match printed.transpose() {
            Ok(printed) => (outcome, printed),
            Err(TooLarge) => (too_large(outcome, &[snippet.into()]), None),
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
