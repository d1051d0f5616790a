//! The interface for a back end. [`check`] takes an environment and a [`Job`], and returns a
//! [`TypedProgram`] if the input is accepted. In that program every name is resolved, and every
//! constraint has evidence: a proof from which a dictionary can be built. The back end owns the
//! program, and the checker never calls back into the back end.
//!
//! `hm-infer` does not re-export this module. It follows the needs of this project's own back ends.
//!
//! ```
//! use hm_core::tooling::{Goal, Task};
//! use hm_core::typed::{self, Evidence, ConstraintOwner, Job, JobInput};
//!
//! let job = Job::new(JobInput::Text("show 'a'"), Task::new(Goal::Snippet));
//! let (_, program) = typed::check(&hm_core::Env::prelude(), job);
//! let program = program.unwrap();
//!
//! let ast = program.ast();
//! let show = ast.exprs.since(0).ids().find(|&expr| ast.name_of(expr) == Some("show")).unwrap();
//! let Evidence::Instance { class, ty, .. } = program.evidence(program.evidence_for(ConstraintOwner::Use(show))[0])
//! else {
//!     panic!("an instance shows a `Char`")
//! };
//! assert_eq!((&*class.name, &*ty.name), ("Show", "Char"));
//! ```

// | File | Job |
// |---|---|
// | `program.rs` | Defines `TypedProgram`, and says what its names and literals mean |
// | `numeral.rs` | Gives the value of an overloaded literal |
// | `recorder.rs` | Observes inference, and records where constraints are wanted and given |
// | `terms.rs` | Records the types of the parts, if the job asks for them |
// | `evidence.rs` | Proves constraints |
// | `global.rs` | Describes values, types and classes independently of any scope |
// | `declarations.rs` | Describes the records, default methods and instances that need code |
// | `concrete.rs` | Says how derived instances write a constructor |
// | `message.rs` | Words the failures that a back end adds, such as a failed match |
// | `exports.rs` | Lists what a file adds to an environment |
// | `entry.rs` | Finds the entry point, and defaults the variables in its type |

mod concrete;
mod declarations;
mod entry;
mod evidence;
mod exports;
mod global;
pub mod message;
mod numeral;
mod program;
mod recorder;
mod terms;

use std::ops::Range;

pub use self::concrete::{ConstructorSyntax, Piece};
pub use self::declarations::{DataTerms, ExternTerms, Instance, InstanceBody};
pub use self::entry::{EntryError, EntryPoint, Main, ResultDisplay};
pub use self::evidence::{Evidence, EvidenceId};
pub use self::exports::{DeclarationOutline, DeclaredName, FileDeclarations, NameKind};
use self::global::Namer;
pub use self::global::{
    Author, Class, DataType, Field, GlobalName, Method, Variant, is_circular_default,
};
pub use self::numeral::Numeral;
pub use self::program::{Constant, Referent, TypedProgram};
pub use self::recorder::ConstraintOwner;
use self::recorder::EvidenceRecorder;
use self::terms::TypeRecorder;
pub use self::terms::{RecordedTypes, TermConstraint, TermId, TypeTerm, TypedPart};
use crate::api::Env;
pub use crate::api::LoadOrder;
use crate::api::tree::{Builder, Expr};
use crate::diagnostics::{Code, Diagnostic, Error};
use crate::driver::{self, Built, Input, Request};
pub use crate::infer::InterruptFlag;
use crate::infer::Observer;
pub use crate::modules::ModuleSource;
use crate::scheme::Scheme;
pub use crate::scheme::variable_name;
use crate::source::Span;
pub use crate::support::{Components, List, stack};
pub use crate::syntax::ast;
use crate::tooling::{CheckResult, Task};

/// The code that a [`Job`] checks.
#[derive(Clone, Copy)]
pub enum JobInput<'a> {
    /// A source text, which is parsed as the task's goal.
    Text(&'a str),
    /// A module from a [`LoadOrder`].
    Module(&'a ModuleSource),
    /// An expression that a host has built as a tree.
    Tree(&'a Builder, Expr),
}

/// The code to check, and how to check it.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The code to check.
    pub input: JobInput<'a>,
    /// What a source text is parsed as, and what the result reports.
    pub task: Task,
    /// Who wrote the code, which decides what it may declare.
    pub author: Author,
    /// The scheme that a snippet's expression has to fit.
    pub expected: Option<&'a Scheme>,
    /// A flag that another thread can set to stop the check.
    pub interrupt: Option<&'a InterruptFlag>,
    /// Whether to record the type of each part, for [`TypedProgram::take_types`], in place of the
    /// evidence at each use.
    pub records_types: bool,
    /// Whether to reject a number that has to be both whole and fractional, although it has a type.
    pub separates_whole_and_fractional: bool,
}

impl<'a> JobInput<'a> {
    /// Returns the source text, or `None` for a tree.
    pub fn text(self) -> Option<&'a str> {
        match self {
            JobInput::Text(text) => Some(text),
            JobInput::Module(module) => Some(&module.text.text),
            JobInput::Tree(..) => None,
        }
    }

    /// For a tree, returns the span that the host gave to each node. A span in the checked program
    /// maps to the entry at its last position, `end - 1`.
    pub fn host_spans(self) -> Option<Vec<Range<usize>>> {
        let JobInput::Tree(builder, _) = self else { return None };
        Some(builder.host_spans().collect())
    }
}

impl<'a> Job<'a> {
    /// Creates a job for the host's own code, with no expected scheme and no interrupt flag.
    pub fn new(input: JobInput<'a>, task: Task) -> Job<'a> {
        Job {
            input,
            task,
            author: Author::Host,
            expected: None,
            interrupt: None,
            records_types: false,
            separates_whole_and_fractional: false,
        }
    }
}

/// Checks the job's code. Also returns the typed program if the code is accepted.
///
/// `env` must already have the modules that the code imports. A back end needs their typed programs
/// too, so it goes through their [`LoadOrder`] itself.
pub fn check(env: &Env, job: Job<'_>) -> (CheckResult, Option<TypedProgram>) {
    let Job { input, task, author, expected, interrupt, records_types, .. } = job;
    let check = |input: Input<'_>| {
        let mut request = Request { expected, interrupt, ..env.request(input) };
        request.dialect.allows_externs &= author != Author::Untrusted;
        request.dialect.separates_whole_and_fractional = job.separates_whole_and_fractional;
        request.dialect.is_prelude = author == Author::Library;
        let (mut evidence, mut types) = (EvidenceRecorder::new(author), TypeRecorder::new(author));
        let observer: &mut dyn Observer = if records_types { &mut types } else { &mut evidence };
        let (result, accepted) =
            CheckResult::of(env, Ok(driver::check(request, &mut [observer])), task);
        let source = input.text().unwrap_or_default();
        (
            result,
            accepted.map(|accepted| TypedProgram::new(accepted, source, evidence, types.recorded)),
        )
    };
    match input {
        JobInput::Text(text) => check(Input::Text(text, task.goal)),
        JobInput::Module(module) => check(Input::Module(module)),
        JobInput::Tree(builder, root) => {
            let checked = builder
                .runnable_tree(root, env)
                .map(|tree| check(Input::Built(Built::Tree(&tree))));
            let (mut result, program) =
                checked.unwrap_or_else(|error| (CheckResult::rejected(error), None));
            builder.to_host_spans(&mut result.diagnostics);
            (result, program)
        }
    }
}

/// Returns the method of `Enum` that a range with this many bounds stands for.
pub fn range_method(bounds: usize, has_end: bool) -> &'static str {
    match (bounds, has_end) {
        (1, _) => "enumFrom",
        (2, false) => "enumFromThen",
        (2, true) => "enumFromTo",
        _ => "enumFromThenTo",
    }
}

/// Returns the global name by which programs refer to a value of `env`.
pub fn global_name(env: &Env, name: &str) -> Option<GlobalName> {
    let scope = &env.scope();
    Some(Namer { scope, author: Author::Host }.value(scope.values.lookup(name)?))
}

/// Whether a name means a type or a class in an environment.
pub fn is_type_or_class(env: &Env, name: &str) -> bool {
    exports::type_or_class(&env.scope(), name).is_some()
}

/// Builds an error with one label, at a range in `source` or in a host's tree.
pub fn error(
    code: Code,
    (source, range): (Option<&str>, Range<usize>),
    (message, label): (&str, &str),
    help: Option<String>,
) -> Error {
    let diagnostic = Diagnostic::new(code, Span::default(), message, label).with_any_help(help);
    let mut diagnostics = vec![diagnostic];
    Diagnostic::map_ranges(&mut diagnostics, |_| range.clone());
    source.into_iter().for_each(|source| Diagnostic::compute_positions(&mut diagnostics, source));
    Error::new(diagnostics, source)
}
