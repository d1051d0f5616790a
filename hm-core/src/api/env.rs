//! [`Env`]: the declarations that snippets are checked against.

use std::fmt;
use std::sync::{Arc, LazyLock};

use super::imports::Caches;
use super::outcome::Done;
use super::{Analysis, Module, Trace, rejection};
use crate::modules::Sources;
use crate::observe::TypeTable;
use crate::pipeline::{self, Input, Request, Wants};
use crate::problem::{Misuse, ProblemKind};
use crate::report::Error;
use crate::scheme::{LIST, Scheme};
use crate::scope::{Additions, Declarations, Role, Scope, Value};
use crate::source::{Limits, Span};
use crate::syntax::{Goal, is_value_name};

pub const PRELUDE_SOURCE: &str = include_str!("prelude.hm");

static BUILTIN: LazyLock<Env> = LazyLock::new(|| Env::of(Declarations::builtin()));

static PRELUDE: LazyLock<Env> = LazyLock::new(|| {
    let mut base = Declarations::builtin();
    let (input, wants) =
        (Input::Prelude(PRELUDE_SOURCE), Wants { additions: true, ..Wants::default() });
    let checked = pipeline::check(Request {
        input,
        expected: None,
        base: &base,
        limits: Limits::MAX,
        wants,
        sequel: None,
        interrupt: None,
    });
    base.extend(checked.additions.expect("the prelude is well typed"));
    base.seal_prelude();
    Env::of(base)
});

/// Types, classes, instances and values in scope, and the [`Limits`] on checking against them.
///
/// Cloning one is cheap, and threads can share it. [`load`](Env::load) and
/// [`declare`](Env::declare) add to it. Checking a snippet leaves nothing behind, and takes the
/// same time however much is in scope.
///
/// ```
/// # use hm_core as hm;
/// let mut env = hm::Env::prelude();
/// env.load("data Row\nextern age :: Row -> Int")?;
/// env.declare("limit", "Int".parse()?)?;
/// assert_eq!(env.infer(r"\r -> age r < limit")?.to_string(), "Row -> Bool");
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone)]
pub struct Env {
    pub(crate) declarations: Arc<Declarations>,
    pub(crate) limits: Limits,
    pub(crate) sources: Arc<Sources>,
    /// It is replaced whenever the declarations or the sources change.
    pub(super) imported: Arc<Caches>,
}

impl Env {
    /// An environment with the prelude, which is loaded once in a process.
    pub fn prelude() -> Env {
        PRELUDE.clone()
    }

    /// An environment with only what the syntax needs: `Int`, `Double`, `Char`, `String`, `Bool`,
    /// `True`, `False`, functions, tuples, lists and `:`.
    pub fn empty() -> Env {
        BUILTIN.clone()
    }

    /// The same environment under other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Env {
        // Modules that other limits have let through have to be checked again.
        let checks_alike = Limits { printed_bytes: limits.printed_bytes, ..self.limits } == limits;
        let is_shared = checks_alike || self.sources.is_empty();
        Env {
            limits,
            imported: if is_shared { self.imported.clone() } else { Arc::default() },
            ..self
        }
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Checks a file of declarations and brings them into scope, where they shadow earlier ones
    /// of the same name. On an error, nothing changes.
    pub fn load(&mut self, source: &str) -> Result<Module, Error> {
        let wants = Wants { definitions: true, additions: true, ..Wants::default() };
        let done = self.run(Input::Text(source, Goal::File), None, wants).or_error()?;
        self.keep(done.base, done.checked.additions);
        Ok(Module { definitions: done.checked.definitions, warnings: done.diagnostics })
    }

    /// Brings a primitive into scope, as `extern name :: scheme` does. It fails, and changes
    /// nothing, unless `name` is a lower-case name or an operator and the scheme's types are in scope.
    pub fn declare(&mut self, name: &str, scheme: Scheme) -> Result<(), Error> {
        if !is_value_name(name) {
            return Err(rejection(
                Span::default(),
                ProblemKind::Misuse(Misuse::NotAValueName(name.to_owned())),
                None,
            ));
        }
        let done = self
            .run(Input::Extern(name, &scheme), None, Wants { additions: true, ..Wants::default() })
            .or_error()?;
        self.extend(done.checked.additions);
        Ok(())
    }

    /// The principal scheme of a snippet: declarations, if any, and then one expression.
    ///
    /// This is the fastest way to check one. [`analyze`](Env::analyze) also gives the warnings.
    pub fn infer(&self, snippet: &str) -> Result<Scheme, Error> {
        Ok(self
            .run(Input::Text(snippet, Goal::Snippet), None, Wants::default())
            .or_error()?
            .take_scheme())
    }

    /// Infers a snippet, and keeps its definitions, its warnings and the types of all its parts.
    pub fn analyze(&self, snippet: &str) -> Result<Analysis, Error> {
        self.run(Input::Text(snippet, Goal::Snippet), None, Analysis::wants())
            .or_error()
            .map(Analysis::new)
    }

    /// Like [`analyze`](Env::analyze), but the snippet has to be usable at the `expected` scheme.
    ///
    /// The names in `expected` mean what they do in this environment, whatever the snippet declares.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let (env, predicate) = (hm::Env::prelude(), "Int -> Bool".parse()?);
    /// assert!(env.check(r"\x -> x == x", &predicate).is_ok());
    /// let error = env.check(r"\x -> x + 1", &predicate).unwrap_err();
    /// assert_eq!(error.diagnostics()[0].primary_label().range(), 6..11);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn check(&self, snippet: &str, expected: &Scheme) -> Result<Analysis, Error> {
        self.run(Input::Text(snippet, Goal::Snippet), Some(expected), Analysis::wants())
            .or_error()
            .map(Analysis::new)
    }

    /// The types of all parts of a file of declarations, which is not brought into scope.
    pub fn types_in_file(&self, source: &str) -> Result<TypeTable, Error> {
        let wants = Wants { table: true, ..Wants::default() };
        Ok(self.run(Input::Text(source, Goal::File), None, wants).or_error()?.take_table())
    }

    /// Infers a snippet and records each step, up to the first that fails.
    pub fn explain(&self, snippet: &str) -> Trace {
        let mut done = self.run(
            Input::Text(snippet, Goal::Snippet),
            None,
            Wants { trace: true, ..Wants::default() },
        );
        let tracer = done.checked.trace.take().unwrap_or_default();
        let result = done.or_error().map(|mut done| (done.take_scheme(), done.diagnostics));
        Trace { steps: tracer.steps, is_truncated: tracer.is_truncated, result }
    }

    /// The scheme of a value, constructor, selector or method. An operator is named without
    /// brackets. A field that several types of one file share has no scheme.
    pub fn lookup(&self, name: &str) -> Option<Scheme> {
        let scope = self.scope();
        let is_spelt = |&value: &_| {
            scope.values.name(value) == name || !scope.values.imported(name).is_empty()
        };
        let value = scope.values.lookup(name).filter(is_spelt)?;
        let polytype =
            scope.values[value].polytype.as_deref().filter(|_| !scope.is_shared_selector(value))?;
        Some(scope.scheme(polytype).printed_within(self.limits))
    }

    /// The names that [`lookup`](Env::lookup) knows, in order of declaration.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let is_listed = |&(name, value): &(&str, &Value)| {
            name != LIST && !matches!(value.role, Role::Selector { is_shared: true })
        };
        self.declarations.values.visible().filter(is_listed).map(|(name, _)| name)
    }

    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope::over(&self.declarations)
    }

    pub(crate) fn run<'a>(
        &self,
        input: Input<'a>,
        expected: Option<&Scheme>,
        wants: Wants,
    ) -> Done<'a> {
        let base = match self.importing(input, wants.mending) {
            Ok(base) => base,
            Err(errors) => return Done::rejected(errors, input.text()),
        };
        let request = self.request(input, expected, wants);
        let checked =
            pipeline::check(Request { base: base.as_deref().unwrap_or(request.base), ..request });
        Done { base, ..Done::new(checked, input.text(), self.limits) }
    }

    fn of(declarations: Declarations) -> Env {
        let (sources, imported) = Default::default();
        Env { declarations: Arc::new(declarations), limits: Limits::MAX, sources, imported }
    }

    /// Adds what a text declares, over the `base` that has the modules which it imports.
    pub(crate) fn keep(&mut self, base: Option<Arc<Declarations>>, additions: Option<Additions>) {
        if let Some(base) = base.filter(|_| additions.is_some()) {
            (self.declarations, self.imported) = (base, Arc::default());
        }
        self.extend(additions);
    }

    pub(super) fn request<'a>(
        &'a self,
        input: Input<'a>,
        expected: Option<&'a Scheme>,
        wants: Wants,
    ) -> Request<'a> {
        let (base, limits) = (&*self.declarations, self.limits);
        Request { input, expected, base, limits, wants, sequel: None, interrupt: None }
    }

    /// Copies the declarations first if another `Env` shares them.
    pub(super) fn extend(&mut self, additions: Option<Additions>) {
        if let Some(additions) = additions.filter(|it| !it.is_empty()) {
            self.imported = Arc::default();
            Arc::make_mut(&mut self.declarations).extend(additions);
        }
    }
}

/// The same as [`Env::prelude`].
impl Default for Env {
    fn default() -> Env {
        Env::prelude()
    }
}

impl fmt::Debug for Env {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Env")
            .field("names", &self.names().count())
            .field("limits", &self.limits)
            .finish()
    }
}
