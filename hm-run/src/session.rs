//! [`Session`]: an environment together with the code of what it declares.

use std::path::PathBuf;
use std::sync::Arc;

use hm_core::__private::{Goal, Outcome, Task};
use hm_core::checked::{self, Cache, Entity, Importer, ModuleSource, Subject};
use hm_core::{Diagnostic, Env, Error, Limits, Scheme};

use crate::elaborate::{Aim, Unit, elaborate};
use crate::failure::{self, Source, Wording};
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
    /// It is replaced whenever anything else changes.
    imported: Arc<Cache<Session>>,
    /// Whether the modules that it imports can say `extern`.
    allows_externs: bool,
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
        let (sources, imported) = Default::default();
        Session { env, definitions: None, sources, imported, allows_externs: true }
    }

    /// A session for a host's users, whose modules cannot say `extern`.
    pub(crate) fn for_guests(env: Env) -> Session {
        Session { allows_externs: false, ..Session::new(env) }
    }

    /// Lets texts import the files of a folder.
    pub fn look_in(&mut self, folder: PathBuf) {
        self.env.__look_in(folder);
        self.imported = Arc::default();
    }

    pub(crate) fn add_module(&mut self, name: &str, source: &str) -> Result<(), Error> {
        self.imported = Arc::default();
        self.env.add_module(name, source)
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
        let Session { mut env, definitions, sources, .. } = match self.importing(subject.text()) {
            Ok(session) => session,
            Err(errors) => return refused(Outcome::rejected(errors)),
        };
        let number = sources.len();
        let (outcome, elaborated) = checked::check(&mut env, subject, expected, task, &|program| {
            (elaborate(program, Some(number), aim), find(program))
        });
        let Some((elaborated, found)) = elaborated else { return refused(outcome) };

        let source = Source::new(subject, file);
        let sources = Arc::new(Vec::from_iter(sources.iter().cloned().chain([source])));
        let (unit, root) = match elaborated {
            Ok((unit, Ok(root))) => (unit, root),
            Ok((_, Err(why))) => {
                return refused(rejected(outcome, failure::unrunnable(why, &sources)));
            }
            Err(TooLarge) => return refused(too_large(outcome, &sources)),
        };
        let mut own: Definitions = unit.definitions.into_iter().collect();
        let mut earlier = definitions.unwrap_or_default();
        if task.keeps_declarations {
            // With no other owner, the definitions are not copied.
            (self.definitions, self.imported) = (None, Arc::default());
            Arc::make_mut(&mut earlier).extend(own.drain());
            (self.env, self.definitions, self.sources) =
                (env, Some(earlier.clone()), sources.clone());
        }
        let runnable = root.map(|root| Runnable::new(root, own, earlier, sources));
        Entered { outcome, runnable, found: Some(found) }
    }

    /// Adds a value whose definition is in no text.
    pub(crate) fn define(&mut self, name: &str, scheme: Scheme, value: Expr) -> Result<(), Error> {
        self.env.declare(name, scheme)?;
        self.imported = Arc::default();
        let global = checked::entity(&self.env, name).map(Global::Value);
        Arc::make_mut(self.definitions.get_or_insert_default())
            .extend(global.map(|it| (it, value)));
        Ok(())
    }

    /// Gives the limits that were in force.
    pub(crate) fn replace_limits(&mut self, limits: Limits) -> Limits {
        let before = self.env.limits();
        (self.env, self.imported) = (self.env.clone().with_limits(limits), Arc::default());
        before
    }

    /// Checks a snippet, and gives its definitions and its expression in the core language.
    pub fn core(&self, snippet: &str) -> (Outcome, Option<String>) {
        let mut env = match self.importing(Some(snippet)) {
            Ok(session) => session.env,
            Err(errors) => return (Outcome::rejected(errors), None),
        };
        let (outcome, printed) =
            checked::check(&mut env, Subject::Text(snippet), None, SNIPPET, &|program| {
                let (Unit { definitions, written, result, names }, _) =
                    elaborate(program, Some(0), Aim::Declare)?;
                print::program(&definitions[..written], result.as_ref(), &names)
            });
        match printed.transpose() {
            Ok(printed) => (outcome, printed),
            Err(TooLarge) => {
                (too_large(outcome, &[Source::new(Subject::Text(snippet), None)]), None)
            }
        }
    }

    /// This session with all that a text imports.
    fn importing(&self, text: Option<&str>) -> Result<Session, Vec<Diagnostic>> {
        let base = || Session { imported: Arc::default(), ..self.clone() };
        let imported = self.imported.import(base, &self.env, text.unwrap_or_default())?;
        Ok(imported.unwrap_or_else(|| self.clone()))
    }
}

impl Importer for Session {
    fn env(&self) -> &Env {
        &self.env
    }

    /// A built-in module is a part of the library: its failures are blamed on its caller, and its
    /// `extern` names are the library's.
    fn add(&mut self, module: &ModuleSource) -> Result<(), Vec<Diagnostic>> {
        let number = (!module.is_built_in()).then_some(self.sources.len());
        let compile = |program: &checked::Program<'_>| {
            let mut definitions = elaborate(program, number, Aim::Declare).ok()?.0.definitions;
            definitions.extend(program.externs().filter(|_| module.is_built_in()).map(|it| {
                let library = Global::Value(Entity::library(&it.name));
                (Global::Value(it), Expr::global(library, Site::NONE))
            }));
            Some(definitions)
        };
        let Some(definitions) =
            checked::check_module(&mut self.env, module, self.allows_externs, &compile)?
        else {
            let failure = Wording::too_large().at(Site::NONE, &[Source::of_module(module)]);
            return Err(checked::in_module(&failure.error, module));
        };
        Arc::make_mut(self.definitions.get_or_insert_default()).extend(definitions);
        Arc::make_mut(&mut self.sources).extend(number.map(|_| Source::of_module(module)));
        Ok(())
    }
}

fn too_large(outcome: Outcome, sources: &[Source]) -> Outcome {
    rejected(outcome, Wording::too_large().at(Site::NONE, sources).error.diagnostics().to_vec())
}

fn rejected(mut outcome: Outcome, errors: Vec<Diagnostic>) -> Outcome {
    outcome.diagnostics.extend(errors);
    outcome.diagnostics.sort_by_key(|it| it.primary_label().range().start);
    Outcome { scheme: None, is_rejected: true, ..outcome }
}
