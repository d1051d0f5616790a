//! [`Session`]: a typing environment together with the elaborated code of its declarations.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use hm_core::tooling::{self, Accepted, CheckResult, Goal, Task};
use hm_core::typed::{
    self, Author, EntryError, GlobalName, InterruptFlag, Job, JobInput, LoadOrder, ModuleSource,
    TypedProgram,
};
use hm_core::{Diagnostic, Edition, Env, Error, Limits, Scheme};

use crate::elaborate::{CoreProgram, RunMode, Unrunnable, elaborate};
use crate::failure::{self, Source, Sources, Wording};
use crate::language::{CompileLimits, Expr, Global, Site, StopReason, print};
use crate::library;
use crate::program::{Definitions, Runnable};

pub(crate) const SNIPPET: Task = Task::new(Goal::Snippet);

/// The declarations and definitions that have been added so far. Cloning a session is cheap.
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
    /// The code of the declarations, or `None` if the session only checks.
    definitions: Option<Arc<Definitions>>,
    /// The code of the built-in modules. It is kept apart, because it is the same in every session.
    built_in: Arc<Definitions>,
    /// The source texts that have been added, indexed by the source number of a [`Site`].
    sources: Arc<Vec<Source>>,
    /// A cache: a copy of this session with every module that has been imported so far loaded into
    /// it. It is reset whenever anything else in the session changes.
    import_cache: Arc<Mutex<Option<Session>>>,
    /// Whether the modules that the session imports are trusted.
    author: Author,
}

/// The result of checking a source text. The session is unchanged until the [`Change`] is passed to
/// [`Session::commit`].
pub struct Checked {
    /// The inferred schemes and the diagnostics.
    pub outcome: CheckResult,
    /// The program to run, or `None` if the text was rejected or there is nothing to run.
    pub runnable: Option<Runnable>,
    /// The text's declarations, or `None` if it was rejected.
    pub change: Option<Change>,
}

/// The declarations of an accepted source text, ready to be added to a session.
pub enum Change {
    /// The types alone, from a session that only checks.
    Types(Accepted),
    /// The types and the code, from a session that also runs programs.
    Code(Box<ProgramWithCode>),
}

/// A program with the code of its declarations.
pub struct ProgramWithCode {
    /// The session with the program's imports loaded, or `None` if the program imports nothing.
    with_imports: Option<Session>,
    pub(crate) program: TypedProgram,
    definitions: Arc<Definitions>,
    source: Source,
}

impl Checked {
    fn rejected(outcome: CheckResult) -> Checked {
        Checked { outcome, runnable: None, change: None }
    }
}

impl Session {
    /// Creates a session that can run programs. Anything that `env` declares beyond the prelude has
    /// a type but no definition.
    pub fn new(env: Env) -> Session {
        Session { definitions: Some(Arc::default()), ..Session::check_only(env) }
    }

    /// Creates a session that only checks, and so skips elaboration.
    pub fn check_only(env: Env) -> Session {
        let (built_in, sources, import_cache) = Default::default();
        Session { env, definitions: None, built_in, sources, import_cache, author: Author::Host }
    }

    /// Creates a session for code from a host's users, whose modules cannot declare an `extern`.
    pub(crate) fn untrusted(env: Env) -> Session {
        Session { author: Author::Untrusted, ..Session::new(env) }
    }

    /// Lets source texts import modules from the files in `folder`.
    pub fn set_import_folder(&mut self, folder: PathBuf) {
        tooling::set_import_folder(&mut self.env, folder);
        self.import_cache = Arc::default();
    }

    pub(crate) fn add_module(&mut self, name: &str, source: &str) -> Result<(), Error> {
        self.import_cache = Arc::default();
        self.env.add_module(name, source)
    }

    /// Returns the typing environment.
    pub fn env(&self) -> &Env {
        &self.env
    }

    /// Checks a snippet, and returns a program that evaluates it.
    pub fn evaluate(&self, snippet: &str) -> Result<Runnable, Vec<Diagnostic>> {
        let Checked { outcome, runnable, .. } =
            self.check(snippet, None, SNIPPET, RunMode::Evaluate);
        runnable.ok_or(outcome.diagnostics)
    }

    /// Checks a source text. `mode` says which part of it, if any, is prepared for running.
    pub fn check(&self, text: &str, file: Option<&str>, task: Task, mode: RunMode) -> Checked {
        if self.definitions.is_some() {
            return self.check_job(Job::new(JobInput::Text(text), task), file, mode);
        }
        let (outcome, accepted) = tooling::check(&self.env, text, task);
        Checked { outcome, runnable: None, change: accepted.map(Change::Types) }
    }

    /// Adds the declarations of a checked text. The session must not have changed since the text
    /// was checked. The time taken is proportional to the size of the text, unless a clone of the
    /// session or a [`Runnable`] is alive, in which case the shared tables are copied.
    pub fn commit(&mut self, change: Change) {
        match change {
            Change::Types(accepted) => accepted.keep_in(&mut self.env),
            Change::Code(elaborated) => {
                let ProgramWithCode { with_imports, program, definitions, source } = *elaborated;
                with_imports.into_iter().for_each(|session| *self = session);
                self.add(program, Arc::unwrap_or_clone(definitions), Some(source));
            }
        }
    }

    /// Checks a source text, a module or a host's tree, and elaborates it if it is accepted.
    pub(crate) fn check_job(&self, job: Job<'_>, file: Option<&str>, mode: RunMode) -> Checked {
        let with_imports = match self.load_imports(job) {
            Ok(with_imports) => with_imports,
            Err(error) => return Checked::rejected(CheckResult::rejected(error)),
        };
        let Session { env, definitions, built_in, sources, .. } =
            with_imports.as_ref().unwrap_or(self);
        let (outcome, program) = typed::check(env, job);
        let Some(program) = program else { return Checked::rejected(outcome) };

        let (max_nodes, source) = (program.max_nodes(), Source::new(job.input, file));
        let limits = CompileLimits::new(max_nodes, job.interrupt);
        let elaborated = elaborate(&program, Some(sources.len()), mode, &limits);
        let sources = Sources { earlier: sources.clone(), own: source.clone() };
        let (core, root) = match elaborated {
            Ok((core, Ok(root))) => (core, root),
            Ok((_, Err(why))) => {
                // A result such as `div 2.5 2` has a type, and only a stricter check finds the
                // mistake that leaves it without a number to run at.
                if matches!(why, Unrunnable::Refused(EntryError::NoInstance(_), _)) {
                    let job = Job { separates_whole_and_fractional: true, ..job };
                    if let (stricter, None) = typed::check(env, job) {
                        return Checked::rejected(stricter);
                    }
                }
                return Checked::rejected(rejected(outcome, failure::unrunnable(why, &sources)));
            }
            Err(stop) => return Checked::rejected(stopped(outcome, stop, &sources)),
        };
        let definitions_before = definitions.clone().unwrap_or_default();
        let definitions = Arc::new(Definitions::from_iter(core.definitions));
        let (own, earlier, built_in) = (definitions.clone(), definitions_before, built_in.clone());
        let runnable =
            root.map(|root| Runnable { root, own, earlier, built_in, sources, max_nodes });
        let change =
            Change::Code(Box::new(ProgramWithCode { with_imports, program, definitions, source }));
        Checked { outcome, runnable, change: Some(change) }
    }

    /// Adds a value that no source text defines, such as a host function.
    pub(crate) fn define(&mut self, name: &str, scheme: Scheme, value: Expr) -> Result<(), Error> {
        // The cache is dropped first. It shares the declarations, so changing them would copy them.
        self.import_cache = Arc::default();
        self.env.declare(name, scheme)?;
        let global = typed::global_name(&self.env, name).map(Global::Value);
        Arc::make_mut(self.definitions.get_or_insert_default())
            .extend(global.map(|key| (key, value)));
        Ok(())
    }

    /// Sets the limits, and returns the previous ones.
    pub(crate) fn replace_limits(&mut self, limits: Limits) -> Limits {
        let before = self.env.limits();
        (self.env, self.import_cache) = (self.env.clone().with_limits(limits), Arc::default());
        before
    }

    /// Sets the edition of the texts that have no pragma for it.
    pub(crate) fn set_edition(&mut self, edition: Edition) {
        (self.env, self.import_cache) = (self.env.clone().with_edition(edition), Arc::default());
    }

    /// Checks a snippet, and prints its definitions and its expression in the core language.
    pub fn print_core(&self, snippet: &str) -> (CheckResult, Option<String>) {
        let job = Job::new(JobInput::Text(snippet), SNIPPET);
        let (outcome, program) = match self.load_imports(job) {
            Ok(with_imports) => typed::check(&with_imports.as_ref().unwrap_or(self).env, job),
            Err(error) => (CheckResult::rejected(error), None),
        };
        let printed = program.map(|program| {
            let limits = &CompileLimits::new(program.max_nodes(), None);
            let (CoreProgram { definitions, written_count, result, names }, _) =
                elaborate(&program, Some(0), RunMode::Declare, limits)?;
            print::program(&definitions[..written_count], result.as_ref(), &names, limits)
        });
        match printed.transpose() {
            Ok(printed) => (outcome, printed),
            Err(stop) => (stopped(outcome, stop, &Source::new(job.input, None).into()), None),
        }
    }

    /// Returns a copy of this session with the job's imports loaded, or `None` if it imports
    /// nothing.
    fn load_imports(&self, job: Job<'_>) -> Result<Option<Session>, Error> {
        let Some(mut order) = job.input.text().and_then(|text| LoadOrder::of(&self.env, text))
        else {
            return Ok(None);
        };
        let mut cached = self.import_cache.lock().unwrap_or_else(PoisonError::into_inner);
        let current = cached.take().filter(|session| order.can_extend(&session.env));
        let mut session =
            current.unwrap_or_else(|| Session { import_cache: Arc::default(), ..self.clone() });
        while let Some(module) = order.next(&session.env) {
            if let Err(errors) = session.load_module(&module, job.interrupt) {
                order.reject(&errors);
            }
        }
        let session = cached.insert(session).clone();
        order.finish().map(|()| Some(session))
    }

    /// Checks, elaborates and adds one module. A built-in module is treated as part of the library:
    /// its failures are reported at its caller, and its `extern` names refer to the library's
    /// definitions.
    fn load_module(
        &mut self,
        module: &ModuleSource,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<(), Vec<Diagnostic>> {
        let (input, is_built_in) = (JobInput::Module(module), module.is_built_in());
        let author = if is_built_in { Author::Host } else { self.author };
        let job = Job { author, interrupt, ..Job::new(input, Task::new(Goal::File)) };
        let (outcome, program) = typed::check(&self.env, job);
        let Some(program) = program else { return Err(outcome.diagnostics) };

        let (source, number) = (Source::new(input, None), self.sources.len());
        let limits = CompileLimits::new(program.max_nodes(), interrupt);
        let (CoreProgram { mut definitions, .. }, _) =
            elaborate(&program, (!is_built_in).then_some(number), RunMode::Declare, &limits)
                .map_err(|stop| stopped(outcome, stop, &source.clone().into()).diagnostics)?;
        if is_built_in {
            library::add_fast_paths(&module.text.name, &mut definitions);
        }
        definitions.extend(program.externs().filter(|_| is_built_in).map(|name| {
            let library = Global::Value(GlobalName::library(&name.name));
            (Global::Value(name), Expr::global(library, Site::NONE))
        }));
        if is_built_in {
            Arc::make_mut(&mut self.built_in).extend(std::mem::take(&mut definitions));
        }
        self.add(program, definitions, (!is_built_in).then_some(source));
        Ok(())
    }

    fn add(
        &mut self,
        program: TypedProgram,
        definitions: impl IntoIterator<Item = (Global, Expr)>,
        source: Option<Source>,
    ) {
        // The cache is dropped first. It shares all three tables, so changing them would copy them.
        self.import_cache = Arc::default();
        program.into_accepted().keep_in(&mut self.env);
        Arc::make_mut(self.definitions.get_or_insert_default()).extend(definitions);
        Arc::make_mut(&mut self.sources).extend(source);
    }
}

/// Rejects a text because compiling it was stopped. The warnings are left out, since they may
/// already have reached the limit on diagnostics.
fn stopped(outcome: CheckResult, stop: StopReason, sources: &Sources) -> CheckResult {
    let outcome = CheckResult { diagnostics: Vec::new(), ..outcome };
    rejected(outcome, Wording::of_stop(stop).at(Site::NONE, sources).error.diagnostics().to_vec())
}

fn rejected(mut outcome: CheckResult, errors: Vec<Diagnostic>) -> CheckResult {
    outcome.diagnostics.extend(errors);
    outcome.diagnostics.sort_by_key(|diagnostic| diagnostic.primary_label().range().start);
    CheckResult { scheme: None, is_rejected: true, ..outcome }
}
