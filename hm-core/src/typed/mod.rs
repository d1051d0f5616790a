//! What a back end gets: [`check`] gives a [`TypedProgram`], which is an accepted program with every
//! name resolved and every constraint proved. The back end owns it, and is never called back.
//!
//! `hm-infer` does not re-export this module. It follows the needs of this project's own back ends.
//!
//! ```
//! use hm_core::tooling::{Goal, Task};
//! use hm_core::typed::{self, Evidence, Holder, Job, Subject};
//!
//! let job = Job::new(Subject::Text("show 'a'"), Task::new(Goal::Snippet));
//! let (_, program) = typed::check(&hm_core::Env::prelude(), job);
//! let program = program.unwrap();
//!
//! let ast = program.ast();
//! let show = ast.exprs.since(0).ids().find(|&expr| ast.name_of(expr) == Some("show")).unwrap();
//! let Evidence::Instance { class, ty, .. } = program.evidence(program.held_by(Holder::Use(show))[0])
//! else {
//!     panic!("an instance shows a `Char`")
//! };
//! assert_eq!((&*class.name, &*ty.name), ("Show", "Char"));
//! ```

mod declarations;
mod entity;
mod entry;
mod evidence;
mod exports;
mod program;
mod recorder;

use std::ops::Range;

pub use self::declarations::{Instance, InstanceBody};
use self::entity::Namer;
pub use self::entity::{Author, Class, DataType, Field, GlobalName, Method, Variant};
pub use self::entry::{EntryPoint, Main, Refusal, Shown};
pub use self::evidence::{Evidence, EvidenceId};
pub use self::exports::{DeclarationOutline, DeclaredName, FileDeclarations, NameKind};
pub use self::program::{Constant, Referent, TypedProgram};
use self::recorder::EvidenceRecorder;
pub use self::recorder::Holder;
use crate::api::Env;
use crate::api::tree::{Builder, Expr};
pub use crate::api::{LoadOrder, PRELUDE_SOURCE};
use crate::diagnostics::{Code, Diagnostic, Error};
use crate::driver::{self, Input, Request};
pub use crate::infer::InterruptFlag;
pub use crate::modules::ModuleSource;
use crate::scheme::Scheme;
use crate::source::Span;
pub use crate::support::{Components, List};
pub use crate::syntax::ast;
use crate::tooling::{CheckResult, Task};

/// What is checked.
#[derive(Clone, Copy)]
pub enum JobInput<'a> {
    /// A text, which has to be what the task says.
    Text(&'a str),
    /// A module that a [`LoadOrder`] has given.
    Module(&'a ModuleSource),
    /// A host's own expression.
    Tree(&'a Builder, Expr),
}

/// A subject, and how to check it.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// What is checked.
    pub subject: JobInput<'a>,
    /// What a text should be, and what its outcome has.
    pub task: Task,
    /// Whose text it is.
    pub author: Author,
    /// The scheme that a snippet's expression has to fit.
    pub expected: Option<&'a Scheme>,
    /// What another thread can set to stop the check.
    pub interrupt: Option<&'a InterruptFlag>,
}

impl<'a> JobInput<'a> {
    /// Its source, unless it is a tree.
    pub fn text(self) -> Option<&'a str> {
        match self {
            JobInput::Text(text) => Some(text),
            JobInput::Module(module) => Some(&module.text.text),
            JobInput::Tree(..) => None,
        }
    }

    /// For a tree: by the last position of a span in its program, the span that the host gave.
    pub fn host_spans(self) -> Option<Vec<Range<usize>>> {
        let JobInput::Tree(builder, _) = self else { return None };
        Some(builder.host_spans().collect())
    }
}

impl<'a> Job<'a> {
    /// A job for a host's own subject, with no expected scheme and no way to stop it.
    pub fn new(subject: JobInput<'a>, task: Task) -> Job<'a> {
        Job { subject, task, author: Author::Host, expected: None, interrupt: None }
    }
}

/// Checks a subject, and gives its program if it is accepted.
///
/// `env` has to have the modules that it imports. A back end needs their programs too, so it goes
/// through their [`LoadOrder`] itself.
pub fn check(env: &Env, job: Job<'_>) -> (CheckResult, Option<TypedProgram>) {
    let Job { subject, task, author, expected, interrupt } = job;
    let check = |input: Input<'_>| {
        let mut request = Request { expected, interrupt, ..env.request(input) };
        request.dialect.allows_externs &= author != Author::Guest;
        request.dialect.is_prelude = author == Author::Library;
        let mut recorder = EvidenceRecorder::new(author);
        let (outcome, accepted) =
            CheckResult::of(Ok(driver::check(request, &mut [&mut recorder])), task);
        let source = input.text().unwrap_or_default();
        (outcome, accepted.map(|accepted| TypedProgram::new(accepted, source, recorder)))
    };
    match subject {
        JobInput::Text(text) => check(Input::Text(text, task.goal)),
        JobInput::Module(module) => check(Input::Module(module)),
        JobInput::Tree(builder, root) => {
            let checked = builder.with_input(root, env.limits, check);
            let (mut outcome, program) =
                checked.unwrap_or_else(|error| (CheckResult::rejected(error), None));
            builder.to_host_spans(&mut outcome.diagnostics);
            (outcome, program)
        }
    }
}

/// What programs know a value of an environment as.
pub fn entity(env: &Env, name: &str) -> Option<GlobalName> {
    let scope = &env.scope();
    Some(Namer { scope, author: Author::Host }.value(scope.values.lookup(name)?))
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
