//! The one seam to `hm-run`: [`check`] lends a [`Program`], the view of an accepted program with
//! every name resolved and every constraint proved. It can change in any release.

mod declarations;
mod entity;
mod entry;
mod evidence;
mod program;
mod recorder;

use std::ops::Range;
use std::sync::Mutex;

pub use self::declarations::{Instance, InstanceBody};
pub use self::entity::{Class, DataType, Entity, Field, Method, Variant};
pub use self::entry::{Entry, Refusal, Shown};
pub use self::evidence::{Evidence, EvidenceId};
pub use self::program::{Constant, Program, Referent};
pub use self::recorder::Holder;
pub use crate::support::{Components, List};
pub use crate::syntax::ast;

use self::recorder::Recorder;
use crate::api::{self, Env, Outcome, Task};
use crate::infer::{Context, Engine, Event, Observer};
use crate::pipeline::{Accepted, Follower, Input, Sequel};
use crate::report::{Code, Diagnostic, Error};
use crate::source::Span;

/// The prelude's declarations. The defaults in its classes are the ones that run.
pub const PRELUDE: &str = api::PRELUDE_SOURCE;

/// Whose text is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    /// Anyone's.
    User,
    /// A file that defines a piece of the prelude. What it declares stands for the prelude's
    /// entity of the same name.
    Library,
}

/// Checks a text, and passes it to `compile` if it is accepted.
pub fn check<T: Send>(
    env: &mut Env,
    source: &str,
    task: Task,
    author: Author,
    compile: &(dyn Fn(&Program<'_>) -> T + Sync),
) -> (Outcome, Option<T>) {
    let input = match author {
        Author::User => Input::Text(source, task.goal),
        Author::Library => Input::Prelude(source),
    };
    let client = Client { author, compile, compiled: Mutex::new(None) };
    let outcome = env.run_task(input, task, Some(&client));
    (outcome, client.compiled.into_inner().ok().flatten())
}

/// An error with one label, at a place in `source`.
pub fn error(
    code: Code,
    (source, range): (&str, Range<usize>),
    (message, label): (&str, &str),
    help: Option<String>,
) -> Error {
    let span = Span::new(range.start, range.end);
    let mut diagnostics = vec![Diagnostic::new(code, span, message, label).with_any_help(help)];
    Diagnostic::locate_all(&mut diagnostics, source);
    Error::new(diagnostics, Some(source))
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
