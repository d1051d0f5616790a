//! [`Env`]: the declarations that snippets are checked against.

use std::fmt;
use std::sync::{Arc, LazyLock};

use super::imports::Caches;
use super::{Analysis, Module, Trace, rejection};
use crate::diagnostics::Error;
use crate::driver::{self, Checked, Input, Request};
use crate::infer::{Inferred, Observer};
use crate::modules::Sources;
use crate::observe::{TableRecorder, Tracer, TypeTable};
use crate::problem::{Misuse, ProblemKind, Problems};
use crate::scheme::{LIST, Scheme};
use crate::scope::{Declarations, Role, Scope, Value};
use crate::source::{Limits, Span};
use crate::syntax::{Goal, is_value_name};

/// The prelude's declarations. The defaults in its classes are the ones that run.
pub const PRELUDE_SOURCE: &str = include_str!("prelude.hm");

static BUILTIN: LazyLock<Env> = LazyLock::new(|| Env::of(Declarations::builtin()));

static PRELUDE: LazyLock<Env> = LazyLock::new(|| {
    let mut env = Env::of(Declarations::builtin());
    let mut request = env.request(Input::Text(PRELUDE_SOURCE, Goal::File));
    request.dialect.is_prelude = true;
    let (prelude, _) = driver::check(request, &mut []).accept().expect("the prelude is well typed");
    prelude.keep_in(&mut env);
    Arc::make_mut(&mut env.declarations).seal_prelude();
    env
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
        let mut checked = self.run(Input::Text(source, Goal::File), None, &mut [])?;
        let definitions = checked.definitions();
        let (file, warnings) = checked.accept()?;
        file.keep_in(self);
        Ok(Module { definitions, warnings })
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
        let (primitive, _) = self.run(Input::Extern(name, &scheme), None, &mut [])?.accept()?;
        primitive.keep_in(self);
        Ok(())
    }

    /// The principal scheme of a snippet: declarations, if any, and then one expression.
    ///
    /// This is the fastest way to check one. [`analyze`](Env::analyze) also gives the warnings.
    pub fn infer(&self, snippet: &str) -> Result<Scheme, Error> {
        let (snippet, _) =
            self.run(Input::Text(snippet, Goal::Snippet), None, &mut [])?.accept()?;
        Ok(snippet.expression_scheme())
    }

    /// Infers a snippet, and keeps its definitions, its warnings and the types of all its parts.
    pub fn analyze(&self, snippet: &str) -> Result<Analysis, Error> {
        Analysis::of(self, Input::Text(snippet, Goal::Snippet), None)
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
        Analysis::of(self, Input::Text(snippet, Goal::Snippet), Some(expected))
    }

    /// The types of all parts of a file of declarations, which is not brought into scope.
    pub fn types_in_file(&self, source: &str) -> Result<TypeTable, Error> {
        let mut recorder = TableRecorder::default();
        self.run(Input::Text(source, Goal::File), None, &mut [&mut recorder])?.accept()?;
        Ok(recorder.finish())
    }

    /// Infers a snippet and records each step, up to the first that fails.
    pub fn explain(&self, snippet: &str) -> Trace {
        let mut tracer = Tracer::default();
        let checked = self.run(Input::Text(snippet, Goal::Snippet), None, &mut [&mut tracer]);
        let mut problems = checked.iter().flat_map(|checked| &checked.problems.all);
        if problems.any(|problem| matches!(problem.kind, ProblemKind::Syntax(_))) {
            tracer = Tracer::default();
        }
        let accepted = checked.and_then(Checked::accept);
        let result = accepted.map(|(snippet, warnings)| (snippet.expression_scheme(), warnings));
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

    pub(crate) fn scope(&self) -> Scope {
        Scope::over(&self.declarations)
    }

    /// A request to check an input whose imports the environment has already.
    pub(crate) fn request<'a>(&self, input: Input<'a>) -> Request<'a> {
        Request::new(input, &self.declarations, self.limits)
    }

    /// Loads what an input imports, and checks it. It fails only if an imported module does.
    pub(crate) fn run<'a>(
        &self,
        input: Input<'a>,
        expected: Option<&'a Scheme>,
        observers: &mut [&mut dyn Observer],
    ) -> Result<Checked<'a>, Error> {
        let request = self.load_imports(Request { expected, ..self.request(input) })?;
        Ok(driver::check(request, observers))
    }

    /// Gives types to as much of a text as can be read. Errors in it and in its imports are passed over.
    pub(crate) fn run_leniently(
        &self,
        input: Input<'_>,
        expected: Option<&Scheme>,
    ) -> Option<Inferred> {
        let mut request = Request { expected, ..self.request(input) };
        request.dialect.is_lenient = true;
        let mut inferred =
            driver::infer_types(self.load_imports(request).ok()?, &mut []).inferred?;
        driver::export(&mut inferred, &mut Problems::default());
        Some(inferred)
    }

    fn of(declarations: Arc<Declarations>) -> Env {
        let (sources, imported) = Default::default();
        Env { declarations, limits: Limits::MAX, sources, imported }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn observers_that_run_together_record_what_each_does_alone() {
        let snippet = r"same x = x == x; \r -> let pair y = (r.name, y) in pair (same [1])";
        let (env, input) = (Env::prelude(), Input::Text(snippet, Goal::Snippet));
        let (mut tracer, mut recorder) = (Tracer::default(), TableRecorder::default());
        env.run(input, None, &mut [&mut tracer, &mut recorder]).unwrap();

        let types =
            |table: &TypeTable| Vec::from_iter(table.iter().map(|(at, ty)| (at, ty.to_string())));
        let alone = types(env.analyze(snippet).unwrap().types());
        assert!(alone.len() > 10 && tracer.steps.len() > 10);
        assert_eq!(types(&recorder.finish()), alone);
        assert_eq!(format!("{:?}", tracer.steps), format!("{:?}", env.explain(snippet).steps()));
    }
}
