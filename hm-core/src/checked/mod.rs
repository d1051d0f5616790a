//! The one seam to `hm-run`: [`check`] lends a [`Program`], the view of an accepted program with
//! every name resolved and every constraint proved. It can change in any release.

mod declarations;
mod entity;
mod entry;
mod evidence;
mod exports;
mod program;
mod recorder;

use std::ops::Range;
use std::sync::Mutex;

pub use self::declarations::{Instance, InstanceBody};
pub use self::entity::{Class, DataType, Entity, Field, Method, Variant};
pub use self::entry::{Entry, Main, Refusal, Shown};
pub use self::evidence::{Evidence, EvidenceId};
pub use self::exports::{Export, Exports, Item, Sort};
pub use self::program::{Constant, Program, Referent};
pub use self::recorder::Holder;
pub use crate::api::{Cache, Importer};
pub use crate::infer::InterruptFlag;
pub use crate::modules::Source as ModuleSource;
pub use crate::support::{Components, List};
pub use crate::syntax::ast;

use self::entity::{Author, Namer};
use self::recorder::Recorder;
use crate::api::tree::{Builder, Expr};
use crate::api::{self, Env, Module, Outcome, Task, Update};
use crate::infer::{Context, Engine, Event, Observer};
use crate::pipeline::{Accepted, Follower, Input, Sequel};
use crate::report::{Code, Diagnostic, Error};
use crate::scheme::Scheme;
use crate::source::{Limits, Span};

/// The prelude's declarations. The defaults in its classes are the ones that run.
pub const PRELUDE: &str = api::PRELUDE_SOURCE;

/// What is checked.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// Any text.
    Text(&'a str),
    /// A text for a host to run, which cannot say `extern`.
    Guest(&'a str),
    /// A file that defines a piece of the prelude. What it declares stands for the prelude's
    /// entity of the same name.
    Library(&'a str),
    /// A host's own expression.
    Tree(&'a Builder, Expr),
}

impl<'a> Subject<'a> {
    /// Its source, unless it is a tree.
    pub fn text(self) -> Option<&'a str> {
        match self {
            Subject::Text(text) | Subject::Guest(text) | Subject::Library(text) => Some(text),
            Subject::Tree(..) => None,
        }
    }

    /// For a tree: by the last position of a span in its [`Program`], the span that the host gave.
    pub fn host_spans(self) -> Option<Vec<Range<usize>>> {
        if let Subject::Tree(builder, _) = self {
            Some(builder.host_spans().collect())
        } else {
            None
        }
    }
}

/// Checks a subject, and passes it to `compile` if it is accepted.
pub fn check<T: Send>(
    env: &Env,
    subject: Subject<'_>,
    expected: Option<&Scheme>,
    task: Task,
    interrupt: Option<&InterruptFlag>,
    compile: &(dyn Fn(&Program<'_>) -> T + Sync),
) -> (Outcome, Update, Option<T>) {
    let author = if let Subject::Library(_) = subject { Author::Library } else { Author::User };
    let (client, mut env) = (Client { author, compile, compiled: Mutex::new(None) }, env.clone());
    env.limits.allows_externs = !matches!(subject, Subject::Guest(_));
    let run = |input: Input<'_>| env.run_task(input, expected, task, &client, interrupt);
    let (outcome, update) = match subject {
        Subject::Text(text) | Subject::Guest(text) => run(Input::Text(text, task.goal)),
        Subject::Library(text) => run(Input::Prelude(text)),
        Subject::Tree(builder, root) => match builder.with_input(root, env.limits, run) {
            Ok((mut outcome, update)) => {
                builder.to_host_spans(&mut outcome.diagnostics);
                (outcome, update)
            }
            Err(error) => (Outcome::rejected(error.diagnostics().to_vec()), Update::default()),
        },
    };
    (outcome, update, client.compiled.into_inner().ok().flatten())
}

/// Checks a module whose imports `env` has, adds it, and passes it to `compile`.
pub fn check_module<T: Send>(
    env: &mut Env,
    module: &ModuleSource,
    allows_externs: bool,
    interrupt: Option<&InterruptFlag>,
    compile: &(dyn Fn(&Program<'_>) -> T + Sync),
) -> Result<T, Vec<Diagnostic>> {
    let client = Client { author: Author::User, compile, compiled: Mutex::new(None) };
    let limits = env.limits();
    env.limits = Limits { allows_externs, ..limits };
    let checked = env.check_module(module, Some(&client), interrupt);
    env.limits = limits;
    checked?;
    Ok(client.compiled.into_inner().ok().flatten().expect("an accepted module is compiled"))
}

/// An error in a module as a whole.
pub fn in_module(error: &Error, module: &ModuleSource) -> Vec<Diagnostic> {
    error.diagnostics().iter().map(|it| it.clone().in_module(Some(&module.text))).collect()
}

/// What programs know a value of an environment as.
pub fn entity(env: &Env, name: &str) -> Option<Entity> {
    let scope = &env.scope();
    Some(Namer { scope, author: Author::User }.value(scope.values.lookup(name)?))
}

/// Whether a name means a type or a class in an environment.
pub fn is_type_or_class(env: &Env, name: &str) -> bool {
    exports::type_or_class(&env.scope(), name).is_some()
}

/// An error with one label, at a place in `source` or in a host's tree.
pub fn error(
    code: Code,
    (source, range): (Option<&str>, Range<usize>),
    (message, label): (&str, &str),
    help: Option<String>,
) -> Error {
    let diagnostic = Diagnostic::new(code, Span::default(), message, label).with_any_help(help);
    let mut diagnostics = vec![diagnostic];
    Diagnostic::map_ranges(&mut diagnostics, |_| range.clone());
    source.into_iter().for_each(|source| Diagnostic::locate_all(&mut diagnostics, source));
    Error::new(diagnostics, source)
}

/// An outcome as the library gives it.
pub fn module(outcome: Outcome, source: Option<&str>) -> Result<Module, Error> {
    let Outcome { definitions, diagnostics, is_rejected, .. } = outcome;
    if is_rejected {
        return Err(Error::new(diagnostics, source));
    }
    Ok(Module { definitions, warnings: diagnostics })
}

struct Client<'a, T> {
    author: Author,
    compile: &'a (dyn Fn(&Program<'_>) -> T + Sync),
    compiled: Mutex<Option<T>>,
}

struct Following<'a, T> {
    client: &'a Client<'a, T>,
    recorder: Recorder,
}

impl<T: Send> Sequel for Client<'_, T> {
    fn follower(&self) -> Box<dyn Follower + '_> {
        Box::new(Following { client: self, recorder: Recorder::new(self.author) })
    }
}

impl<T> Observer for Following<'_, T> {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, engine: &mut Engine) {
        self.recorder.notice(event, context, engine);
    }
}

impl<T> Follower for Following<'_, T> {
    fn finish(self: Box<Self>, accepted: Accepted<'_>) {
        let Following { client, recorder } = *self;
        let compiled = (client.compile)(&Program::new(accepted, recorder, client.author));
        if let Ok(mut slot) = client.compiled.lock() {
            *slot = Some(compiled);
        }
    }
}
