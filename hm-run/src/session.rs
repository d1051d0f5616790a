//! [`Session`]: an environment together with the code of what it declares.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use hm_core::tooling::{self, Accepted, CheckResult, Goal, Task};
use hm_core::typed::{
    self, Author, GlobalName, InterruptFlag, Job, JobInput, LoadOrder, ModuleSource, TypedProgram,
};
use hm_core::{Diagnostic, Env, Error, Limits, Scheme};

use crate::elaborate::{RunMode, Unit, elaborate};
use crate::failure::{self, Source, Sources, Wording};
use crate::language::{Bounds, Expr, Global, Site, Stop, print};
use crate::program::{Definitions, Runnable};

pub(crate) const SNIPPET: Task = Task::new(Goal::Snippet);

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
    /// This session with the modules that texts have imported so far. It is replaced whenever
    /// anything else changes.
    imported: Arc<Mutex<Option<Session>>>,
    /// Who writes the modules that it imports.
    author: Author,
}

/// What has come of checking a text. The session is as it was until it [keeps](Session::keep) the change.
pub struct Checked {
    /// Its schemes and its diagnostics.
    pub outcome: CheckResult,
    /// What there is to run of it.
    pub runnable: Option<Runnable>,
    /// What it declares, if it is accepted.
    pub change: Option<Change>,
}

/// The declarations of a text.
pub enum Change {
    /// The session only checks.
    Types(Accepted),
    /// The session runs programs too.
    Code(Box<ProgramWithCode>),
}

/// A program with the code of its declarations.
pub struct ProgramWithCode {
    /// The session with the modules that the program imports, if it imports any.
    importer: Option<Session>,
    pub(crate) program: TypedProgram,
    definitions: Arc<Definitions>,
    source: Source,
}

impl Checked {
    fn refused(outcome: CheckResult) -> Checked {
        Checked { outcome, runnable: None, change: None }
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
        Session { env, definitions: None, sources, imported, author: Author::Host }
    }

    /// A session for a host's users, whose modules cannot say `extern`.
    pub(crate) fn for_guests(env: Env) -> Session {
        Session { author: Author::Guest, ..Session::new(env) }
    }

    /// Lets texts import the files of a folder.
    pub fn look_in(&mut self, folder: PathBuf) {
        tooling::look_in(&mut self.env, folder);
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
        let Checked { outcome, runnable, .. } =
            self.check(snippet, None, SNIPPET, RunMode::Evaluate);
        runnable.ok_or(outcome.diagnostics)
    }

    /// Checks a text, and gives what there is to run of it.
    pub fn check(&self, text: &str, file: Option<&str>, task: Task, aim: RunMode) -> Checked {
        if self.definitions.is_some() {
            return self.check_job(Job::new(JobInput::Text(text), task), file, aim);
        }
        let (outcome, accepted) = tooling::check(&self.env, text, task);
        Checked { outcome, runnable: None, change: accepted.map(Change::Types) }
    }

    /// Adds what a text declares. It has to be the first change since the text was checked. This
    /// takes time by the size of the text, unless a copy of the session or a [`Runnable`] is alive.
    pub fn keep(&mut self, change: Change) {
        match change {
            Change::Types(accepted) => accepted.keep_in(&mut self.env),
            Change::Code(elaborated) => {
                let ProgramWithCode { importer, program, definitions, source } = *elaborated;
                importer.into_iter().for_each(|importer| *self = importer);
                self.add(program, Arc::unwrap_or_clone(definitions), Some(source));
            }
        }
    }

    /// Checks any subject, and elaborates it if it is accepted.
    pub(crate) fn check_job(&self, job: Job<'_>, file: Option<&str>, aim: RunMode) -> Checked {
        let importer = match self.importing(job) {
            Ok(importer) => importer,
            Err(error) => return Checked::refused(CheckResult::rejected(error)),
        };
        let Session { env, definitions, sources, .. } = importer.as_ref().unwrap_or(self);
        let (outcome, program) = typed::check(env, job);
        let Some(program) = program else { return Checked::refused(outcome) };

        let (most_nodes, source) = (program.most_nodes(), Source::new(job.subject, file));
        let bounds = Bounds::new(most_nodes, job.interrupt);
        let elaborated = elaborate(&program, Some(sources.len()), aim, &bounds);
        let sources = Sources { earlier: sources.clone(), own: source.clone() };
        let (unit, root) = match elaborated {
            Ok((unit, Ok(root))) => (unit, root),
            Ok((_, Err(why))) => {
                return Checked::refused(rejected(outcome, failure::unrunnable(why, &sources)));
            }
            Err(stop) => return Checked::refused(stopped(outcome, stop, &sources)),
        };
        let definitions_before = definitions.clone().unwrap_or_default();
        let definitions = Arc::new(Definitions::from_iter(unit.definitions));
        let (own, earlier) = (definitions.clone(), definitions_before);
        let runnable = root.map(|root| Runnable { root, own, earlier, sources, most_nodes });
        let change =
            Change::Code(Box::new(ProgramWithCode { importer, program, definitions, source }));
        Checked { outcome, runnable, change: Some(change) }
    }

    /// Adds a value whose definition is in no text.
    pub(crate) fn define(&mut self, name: &str, scheme: Scheme, value: Expr) -> Result<(), Error> {
        // The cache shares the declarations, which would then have to be copied.
        self.imported = Arc::default();
        self.env.declare(name, scheme)?;
        let global = typed::entity(&self.env, name).map(Global::Value);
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
    pub fn core(&self, snippet: &str) -> (CheckResult, Option<String>) {
        let job = Job::new(JobInput::Text(snippet), SNIPPET);
        let (outcome, program) = match self.importing(job) {
            Ok(importer) => typed::check(&importer.as_ref().unwrap_or(self).env, job),
            Err(error) => (CheckResult::rejected(error), None),
        };
        let printed = program.map(|program| {
            let bounds = &Bounds::new(program.most_nodes(), None);
            let (Unit { definitions, written, result, names }, _) =
                elaborate(&program, Some(0), RunMode::Declare, bounds)?;
            print::program(&definitions[..written], result.as_ref(), &names, bounds)
        });
        match printed.transpose() {
            Ok(printed) => (outcome, printed),
            Err(stop) => (stopped(outcome, stop, &Source::new(job.subject, None).into()), None),
        }
    }

    /// This session with all that a job's text imports, or nothing if it imports nothing.
    fn importing(&self, job: Job<'_>) -> Result<Option<Session>, Error> {
        let Some(mut order) = job.subject.text().and_then(|text| LoadOrder::of(&self.env, text))
        else {
            return Ok(None);
        };
        let mut cached = self.imported.lock().unwrap_or_else(PoisonError::into_inner);
        let current = cached.take().filter(|session| order.can_extend(&session.env));
        let mut session =
            current.unwrap_or_else(|| Session { imported: Arc::default(), ..self.clone() });
        while let Some(module) = order.next(&session.env) {
            if let Err(errors) = session.load_module(&module, job.interrupt) {
                order.reject(&errors);
            }
        }
        let session = cached.insert(session).clone();
        order.finish().map(|()| Some(session))
    }

    /// A built-in module is a part of the library: its failures are blamed on its caller, and its
    /// `extern` names are the library's.
    fn load_module(
        &mut self,
        module: &ModuleSource,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<(), Vec<Diagnostic>> {
        let (subject, is_built_in) = (JobInput::Module(module), module.is_built_in());
        let author = if is_built_in { Author::Host } else { self.author };
        let job = Job { author, interrupt, ..Job::new(subject, Task::new(Goal::File)) };
        let (outcome, program) = typed::check(&self.env, job);
        let Some(program) = program else { return Err(outcome.diagnostics) };

        let (source, number) = (Source::new(subject, None), self.sources.len());
        let bounds = Bounds::new(program.most_nodes(), interrupt);
        let (Unit { mut definitions, .. }, _) =
            elaborate(&program, (!is_built_in).then_some(number), RunMode::Declare, &bounds)
                .map_err(|stop| stopped(outcome, stop, &source.clone().into()).diagnostics)?;
        definitions.extend(program.externs().filter(|_| is_built_in).map(|it| {
            let library = Global::Value(GlobalName::library(&it.name));
            (Global::Value(it), Expr::global(library, Site::NONE))
        }));
        self.add(program, definitions, (!is_built_in).then_some(source));
        Ok(())
    }

    fn add(
        &mut self,
        program: TypedProgram,
        definitions: impl IntoIterator<Item = (Global, Expr)>,
        source: Option<Source>,
    ) {
        // The cache shares all three tables, which would then have to be copied.
        self.imported = Arc::default();
        program.into_accepted().keep_in(&mut self.env);
        Arc::make_mut(self.definitions.get_or_insert_default()).extend(definitions);
        Arc::make_mut(&mut self.sources).extend(source);
    }
}

/// The warnings are left out, since they may have used up the room for diagnostics.
fn stopped(outcome: CheckResult, stop: Stop, sources: &Sources) -> CheckResult {
    let outcome = CheckResult { diagnostics: Vec::new(), ..outcome };
    rejected(outcome, Wording::of_stop(stop).at(Site::NONE, sources).error.diagnostics().to_vec())
}

fn rejected(mut outcome: CheckResult, errors: Vec<Diagnostic>) -> CheckResult {
    outcome.diagnostics.extend(errors);
    outcome.diagnostics.sort_by_key(|it| it.primary_label().range().start);
    CheckResult { scheme: None, is_rejected: true, ..outcome }
}
