//! [`Env`]: the declarations that snippets are checked against.

use std::fmt;
use std::sync::{Arc, LazyLock};

use super::imports::ImportCaches;
use super::language::ConditionType;
use super::{Analysis, Module, Trace};
use crate::diagnostics::Error;
use crate::driver::{self, Checked, Input, Request};
use crate::infer::{Inferred, Observer};
use crate::modules::{ModuleSource, Sources};
use crate::observe::{TableRecorder, Tracer, TypeTable};
use crate::problem::{ProblemKind, Problems};
use crate::scheme::{LIST, Scheme};
use crate::scope::{Declarations, Role, Scope, Value};
use crate::source::Limits;
use crate::syntax::{Dialect, EDITIONS, Edition, Goal};
use crate::types::Constructor;

/// The declarations that each edition adds to the prelude, which are generated from the library's
/// source.
pub const PRELUDE_SOURCES: [&str; 2] = [include_str!("prelude.hm"), include_str!("prelude_2.hm")];

static BUILTIN: LazyLock<Env> = LazyLock::new(|| Env::of(Declarations::builtin()));

static PRELUDE: LazyLock<Env> = LazyLock::new(|| {
    let mut env = Env::of(Declarations::builtin());
    for (source, edition) in PRELUDE_SOURCES.into_iter().zip(EDITIONS) {
        let mut request = env.request(Input::Text(source, Goal::File));
        (request.dialect.is_prelude, request.dialect.edition) = (true, edition);
        let checked = driver::check(request, &mut []);
        checked.accept(&env).expect("the prelude is well typed").0.keep_in(&mut env);
        Arc::make_mut(&mut env.declarations).seal_prelude(edition);
    }
    env
});

/// An environment: the types, classes, instances and values in scope, and the [`Limits`] that apply
/// to checking.
///
/// An environment is cheap to clone, and threads can share it. [`load`](Env::load) and
/// [`declare`](Env::declare) add to it. Checking a snippet does not change it, and takes the same
/// time however much is in scope.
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
    /// The edition of a text that has no pragma for it.
    pub(crate) edition: Edition,
    /// How the user of this entry point chooses the second edition, other than by a pragma.
    pub(crate) edition_spelling: Option<&'static str>,
    pub(super) has_value_restriction: bool,
    /// The type of a condition in a host's tree, if that is not `Bool`.
    pub(super) condition: Option<ConditionType>,
    /// Where to find the modules that source texts can import.
    pub(crate) sources: Arc<Sources>,
    /// The modules that have already been checked. The caches are replaced whenever `declarations`
    /// or `sources` changes.
    pub(super) import_caches: Arc<ImportCaches>,
}

impl Env {
    /// Returns an environment that contains the prelude. The prelude is loaded only once per
    /// process.
    pub fn prelude() -> Env {
        PRELUDE.clone()
    }

    /// Returns an environment without the prelude. It contains only what the syntax needs: `Int`,
    /// `Double`, `Char`, `String`, `Bool`, `True`, `False`, functions, tuples, lists and `:`.
    pub fn empty() -> Env {
        BUILTIN.clone()
    }

    /// Returns this environment with its limits replaced by `limits`.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Env {
        // Modules that were accepted under different limits must be checked again.
        let checks_alike = Limits { printed_bytes: limits.printed_bytes, ..self.limits } == limits;
        let is_shared = checks_alike || self.sources.is_empty();
        Env {
            limits,
            import_caches: if is_shared { self.import_caches.clone() } else { Arc::default() },
            ..self
        }
    }

    /// Returns the limits that apply to checking in this environment.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Returns this environment with another edition for the snippets, files, modules and trees
    /// that it checks from now on. A text's own pragma still wins. [`Edition`] has an example.
    #[must_use]
    pub fn with_edition(self, edition: Edition) -> Env {
        // Modules that were accepted in another edition must be checked again.
        let is_shared = edition == self.edition || self.sources.is_empty();
        let import_caches = if is_shared { self.import_caches.clone() } else { Arc::default() };
        Env { edition, import_caches, ..self }
    }

    /// Checks a file of declarations and brings them into scope, where they shadow earlier
    /// declarations of the same name. If there is an error, the environment is unchanged.
    pub fn load(&mut self, source: &str) -> Result<Module, Error> {
        let mut checked = self.check_input(Input::Text(source, Goal::File), None, &mut [])?;
        let definitions = checked.definitions();
        let (file, warnings) = checked.accept(self)?;
        file.keep_in(self);
        Ok(Module { definitions, warnings })
    }

    /// Infers the principal type scheme of a snippet, which is an expression, optionally preceded
    /// by declarations.
    ///
    /// This is the fastest way to check a snippet. Use [`analyze`](Env::analyze) to get the
    /// warnings too.
    pub fn infer(&self, snippet: &str) -> Result<Scheme, Error> {
        let (snippet, _) =
            self.check_input(Input::Text(snippet, Goal::Snippet), None, &mut [])?.accept(self)?;
        Ok(snippet.expression_scheme())
    }

    /// Infers the scheme of a snippet, and also returns its definitions, its warnings and the type
    /// of every subexpression.
    pub fn analyze(&self, snippet: &str) -> Result<Analysis, Error> {
        Ok(Analysis::of(self, Input::Text(snippet, Goal::Snippet), None)?.0)
    }

    /// Analyses a snippet as [`analyze`](Env::analyze) does, and also requires it to be usable at
    /// the `expected` scheme.
    ///
    /// The names in `expected` are resolved in this environment, so the snippet's own declarations
    /// cannot change their meaning.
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
        Ok(Analysis::of(self, Input::Text(snippet, Goal::Snippet), Some(expected))?.0)
    }

    /// Checks a file of declarations, and returns the type of every expression, pattern and defined
    /// name in it. The declarations are not brought into scope.
    pub fn types_in_file(&self, source: &str) -> Result<TypeTable, Error> {
        let mut recorder = TableRecorder::default();
        self.check_input(Input::Text(source, Goal::File), None, &mut [&mut recorder])?
            .accept(self)?;
        Ok(recorder.finish())
    }

    /// Infers the scheme of a snippet, and records each step of inference up to the first failure.
    pub fn explain(&self, snippet: &str) -> Trace {
        self.trace(self.request(Input::Text(snippet, Goal::Snippet)))
    }

    pub(crate) fn trace(&self, request: Request<'_>) -> Trace {
        let mut tracer = Tracer::default();
        let checked =
            self.load_imports(request).map(|request| driver::check(request, &mut [&mut tracer]));
        let mut problems = checked.iter().flat_map(|checked| &checked.problems.all);
        if problems.any(|problem| matches!(problem.kind, ProblemKind::Syntax(_))) {
            tracer = Tracer::default();
        }
        let Tracer { steps, is_truncated, open_scheme, .. } = tracer;
        let result = checked.and_then(|checked| checked.accept(self)).map(|(snippet, warnings)| {
            (open_scheme.unwrap_or_else(|| snippet.expression_scheme()), warnings)
        });
        Trace { steps, is_truncated, result }
    }

    /// Returns the scheme of a value, constructor, field selector or method. Write an operator
    /// without brackets, as in `"+"`.
    ///
    /// Returns `None` if the name is not in scope, or if it is a field that several types of one
    /// file share.
    pub fn lookup(&self, name: &str) -> Option<Scheme> {
        let scope = self.scope();
        let is_name_in_scope = |&value: &_| {
            scope.values.name(value) == name || !scope.values.imported(name).is_empty()
        };
        let value = scope.values.lookup(name).filter(is_name_in_scope)?;
        let polytype =
            scope.values[value].polytype.as_deref().filter(|_| !scope.is_shared_selector(value))?;
        Some(scope.scheme(polytype).with_print_limit(self.limits))
    }

    /// Returns the names that [`lookup`](Env::lookup) can find, in order of declaration.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let is_listed = |&(name, value): &(&str, &Value)| match value.role {
            // The built-in `[]` is syntax, and not a name.
            Role::Constructor { of: Constructor::LIST, .. } => name != LIST,
            role => !matches!(role, Role::Selector { is_shared: true }),
        };
        self.declarations.values.visible(self.edition).filter(is_listed).map(|(name, _)| name)
    }

    /// Returns the plain dialect in this environment's edition, which a text's pragmas then change.
    pub(crate) fn dialect(&self) -> Dialect {
        Dialect { edition: self.edition, ..Dialect::PLAIN }
    }

    pub(crate) fn scope(&self) -> Scope {
        let mut scope = Scope::over(&self.declarations);
        scope.set_edition(self.edition);
        scope
    }

    /// Returns a request to check `input`. Any modules that it imports must already be loaded into
    /// this environment.
    pub(crate) fn request<'a>(&self, input: Input<'a>) -> Request<'a> {
        let mut request = Request::new(input, &self.declarations, self.limits);
        let is_built_in = input.module().is_some_and(ModuleSource::is_built_in);
        request.dialect.edition = if is_built_in { Edition::One } else { self.edition };
        // The built-in modules see none of the host's primitives, so they need no restriction.
        request.dialect.has_value_restriction = self.has_value_restriction && !is_built_in;
        request.dialect.shares_default_types =
            matches!(input, Input::Text(_, Goal::Either | Goal::Snippet));
        request.dialect.has_own_booleans = self.condition.is_some() && input.text().is_none();
        request
    }

    /// Loads the modules that `input` imports, and checks it. Returns an error only if an import
    /// fails: the input's own problems are in the `Checked`.
    pub(crate) fn check_input<'a>(
        &self,
        input: Input<'a>,
        expected: Option<&'a Scheme>,
        observers: &mut [&mut dyn Observer],
    ) -> Result<Checked<'a>, Error> {
        let request = self.load_imports(Request { expected, ..self.request(input) })?;
        Ok(driver::check(request, observers))
    }

    /// Infers types for as much of the input as can be parsed, and ignores errors in it and in its
    /// imports. Returns `None` if the input as a whole exceeds a limit.
    pub(crate) fn infer_leniently(
        &self,
        input: Input<'_>,
        expected: Option<&Scheme>,
    ) -> Option<Inferred> {
        let mut request = Request { expected, ..self.request(input) };
        request.dialect.is_lenient = true;
        // A module's imports are loaded already, and following them again could go round a cycle.
        if input.module().is_none() {
            request = self.load_imports(request).ok()?;
        }
        let mut inferred = driver::infer_types(request, &mut []).inferred?;
        driver::export(&mut inferred, &mut Problems::default());
        Some(inferred)
    }

    fn of(declarations: Arc<Declarations>) -> Env {
        let (sources, import_caches) = Default::default();
        Env {
            declarations,
            limits: Limits::MAX,
            edition: Edition::One,
            edition_spelling: Some("call `.with_edition(Edition::Two)`"),
            has_value_restriction: false,
            condition: None,
            sources,
            import_caches,
        }
    }
}

/// The default environment is [`Env::prelude`].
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
        env.check_input(input, None, &mut [&mut tracer, &mut recorder]).unwrap();

        let types =
            |table: &TypeTable| Vec::from_iter(table.iter().map(|(at, ty)| (at, ty.to_string())));
        let alone = types(env.analyze(snippet).unwrap().types());
        assert!(alone.len() > 10 && tracer.steps.len() > 10);
        assert_eq!(types(&recorder.finish()), alone);
        assert_eq!(format!("{:?}", tracer.steps), format!("{:?}", env.explain(snippet).steps()));
    }
}
