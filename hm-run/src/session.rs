//! [`Session`]: an environment together with the code of what it declares.

use std::path::PathBuf;
use std::sync::Arc;

use hm_core::__private::{Goal, Outcome, Task, Update};
use hm_core::checked::{self, Cache, Entity, Importer, InterruptFlag, ModuleSource, Subject};
use hm_core::{Diagnostic, Env, Error, Limits, Scheme};

use crate::elaborate::{Aim, Unit, elaborate};
use crate::failure::{self, Source, Sources, Wording};
use crate::language::{Bounds, Expr, Global, Site, Stop, print};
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

/// What has come of checking a text. The session is as it was until it [keeps](Session::keep) the change.
pub struct Checked {
    /// Its schemes and its diagnostics.
    pub outcome: Outcome,
    /// What there is to run of it.
    pub runnable: Option<Runnable>,
    /// What it declares, if it is accepted and its task keeps that.
    pub change: Change,
}

/// The declarations of a text, with their code.
#[derive(Default)]
pub struct Change {
    /// The session with the modules that the text imports, if it imports any.
    importer: Option<Session>,
    update: Update,
    code: Option<(Arc<Definitions>, Source)>,
}

impl Change {
    /// Leaves a value's name with the meaning that it had, although the text imports another.
    pub(crate) fn forget_import(&mut self, name: &str) {
        self.update.forget_import(name);
    }
}

impl Checked {
    fn refused(outcome: Outcome) -> Checked {
        Checked { outcome, runnable: None, change: Change::default() }
    }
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
        let Checked { outcome, runnable, .. } = self.check(snippet, None, SNIPPET, Aim::Evaluate);
        runnable.ok_or(outcome.diagnostics)
    }

    /// Checks a text, and gives what there is to run of it.
    pub fn check(&self, text: &str, file: Option<&str>, task: Task, aim: Aim) -> Checked {
        if self.definitions.is_none() || (aim == Aim::Declare && !task.keeps_declarations) {
            let (outcome, update) = self.env.__check(text, task);
            return Checked {
                outcome,
                runnable: None,
                change: Change { update, ..Change::default() },
            };
        }
        self.check_subject((Subject::Text(text), file), None, task, aim, None, |_| ()).0
    }

    /// Adds what a text declares. It has to be the first change since the text was checked. This
    /// takes time by the size of the text, unless a copy of the session or a [`Runnable`] is alive.
    pub fn keep(&mut self, Change { importer, update, code }: Change) {
        if let Some(importer) = importer {
            *self = importer;
        }
        if let Some((definitions, source)) = code {
            self.imported = Arc::default();
            Arc::make_mut(self.definitions.get_or_insert_default())
                .extend(Arc::unwrap_or_clone(definitions));
            Arc::make_mut(&mut self.sources).push(source);
        }
        self.env.__keep(update);
    }

    /// Checks any subject, whose expression may have to fit a scheme. If it is accepted, also gives
    /// what the caller can `find` in it.
    pub(crate) fn check_subject<T: Send>(
        &self,
        (subject, file): (Subject<'_>, Option<&str>),
        expected: Option<&Scheme>,
        task: Task,
        aim: Aim,
        interrupt: Option<&InterruptFlag>,
        find: fn(&checked::Program<'_>) -> T,
    ) -> (Checked, Option<T>) {
        let refused = |outcome| (Checked::refused(outcome), None);
        let importer = match self.importing(subject.text(), interrupt) {
            Ok(importer) => importer,
            Err(errors) => return refused(Outcome::rejected(errors)),
        };
        let Session { env, definitions, sources, .. } = importer.as_ref().unwrap_or(self);
        let (outcome, update, elaborated) =
            checked::check(env, subject, expected, task, interrupt, &|program| {
                let bounds = Bounds::new(program.most_nodes(), interrupt);
                (elaborate(program, Some(sources.len()), aim, &bounds), find(program))
            });
        let Some((elaborated, found)) = elaborated else { return refused(outcome) };

        let sources = Sources { earlier: sources.clone(), own: Source::new(subject, file) };
        let (unit, root) = match elaborated {
            Ok((unit, Ok(root))) => (unit, root),
            Ok((_, Err(why))) => {
                return refused(rejected(outcome, failure::unrunnable(why, &sources)));
            }
            Err(stop) => return refused(stopped(outcome, stop, &sources)),
        };
        let own = Arc::new(Definitions::from_iter(unit.definitions));
        let code = Some((own.clone(), sources.own.clone()));
        let earlier = || definitions.clone().unwrap_or_default();
        let most_nodes = env.limits().__code_nodes();
        let runnable =
            root.map(|root| Runnable { root, own, earlier: earlier(), sources, most_nodes });
        let change = task.keeps_declarations.then_some(Change { importer, update, code });
        (Checked { outcome, runnable, change: change.unwrap_or_default() }, Some(found))
    }

    /// Adds a value whose definition is in no text.
    pub(crate) fn define(&mut self, name: &str, scheme: Scheme, value: Expr) -> Result<(), Error> {
        // The cache shares the declarations, which would then have to be copied.
        self.imported = Arc::default();
        self.env.declare(name, scheme)?;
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
        let importer = match self.importing(Some(snippet), None) {
            Ok(importer) => importer,
            Err(errors) => return (Outcome::rejected(errors), None),
        };
        let env = &importer.as_ref().unwrap_or(self).env;
        let (outcome, _, printed) =
            checked::check(env, Subject::Text(snippet), None, SNIPPET, None, &|program| {
                let bounds = &Bounds::new(program.most_nodes(), None);
                let (Unit { definitions, written, result, names }, _) =
                    elaborate(program, Some(0), Aim::Declare, bounds)?;
                print::program(&definitions[..written], result.as_ref(), &names, bounds)
            });
        match printed.transpose() {
            Ok(printed) => (outcome, printed),
            Err(stop) => {
                (stopped(outcome, stop, &Source::new(Subject::Text(snippet), None).into()), None)
            }
        }
    }

    /// This session with all that a text imports, or nothing if it imports nothing.
    fn importing(
        &self,
        text: Option<&str>,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<Option<Session>, Vec<Diagnostic>> {
        let base = || Session { imported: Arc::default(), ..self.clone() };
        self.imported.import(base, &self.env, text.unwrap_or_default(), interrupt)
    }
}

impl Importer for Session {
    fn env(&self) -> &Env {
        &self.env
    }

    /// A built-in module is a part of the library: its failures are blamed on its caller, and its
    /// `extern` names are the library's.
    fn add(
        &mut self,
        module: &ModuleSource,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<(), Vec<Diagnostic>> {
        let number = (!module.is_built_in()).then_some(self.sources.len());
        let compile = |program: &checked::Program<'_>| {
            let bounds = Bounds::new(program.most_nodes(), interrupt);
            let mut definitions = elaborate(program, number, Aim::Declare, &bounds)?.0.definitions;
            definitions.extend(program.externs().filter(|_| module.is_built_in()).map(|it| {
                let library = Global::Value(Entity::library(&it.name));
                (Global::Value(it), Expr::global(library, Site::NONE))
            }));
            Ok(definitions)
        };
        let compiled =
            checked::check_module(&mut self.env, module, self.allows_externs, interrupt, &compile)?;
        let definitions = compiled.map_err(|stop| {
            let failure = Wording::of_stop(stop).at(Site::NONE, &Source::of_module(module).into());
            checked::in_module(&failure.error, module)
        })?;
        Arc::make_mut(self.definitions.get_or_insert_default()).extend(definitions);
        Arc::make_mut(&mut self.sources).extend(number.map(|_| Source::of_module(module)));
        Ok(())
    }
}

/// The warnings are left out, since they may have used up the room for diagnostics.
fn stopped(outcome: Outcome, stop: Stop, sources: &Sources) -> Outcome {
    let outcome = Outcome { diagnostics: Vec::new(), ..outcome };
    rejected(outcome, Wording::of_stop(stop).at(Site::NONE, sources).error.diagnostics().to_vec())
}

fn rejected(mut outcome: Outcome, errors: Vec<Diagnostic>) -> Outcome {
    outcome.diagnostics.extend(errors);
    outcome.diagnostics.sort_by_key(|it| it.primary_label().range().start);
    Outcome { scheme: None, is_rejected: true, ..outcome }
}
