//! [`Engine`]: the API through which a Rust program embeds hm.
//!
//! The host registers Rust types and functions, and loads hm source. The engine then checks each
//! snippet against a Rust function type, and compiles it to a [`Function`]. A change that fails
//! leaves the engine as it was, and running a snippet never changes it.

mod callee;
mod function;
mod interface;
mod interrupt;
mod scope;
mod signature;

use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use hm_core::typed::{Author, Job, JobInput};
use hm_core::{Edition, Env, Error, Limits, Module, tree};

pub use self::callee::HostFunction;
use self::function::Compiled;
pub use self::function::{Function, Signature};
pub use self::interrupt::Interrupt;
use self::scope::Scope;
use self::signature::{DeclaredSignature, SignatureCache, SignatureTypes};
use crate::budget::Budget;
use crate::data::{Collection, Data};
use crate::failure::Wording;
use crate::program::Tuning;
use crate::session::{Checked, SNIPPET, Session};

/// The prelude and the host's types and functions, against which snippets are checked and run.
///
/// Cloning an engine is cheap, and threads can share one. A method that fails leaves the engine
/// unchanged. There is no IO: a snippet can reach only what was registered.
///
/// ```
/// use hm::run::{Data, Engine};
///
/// #[derive(Data)]
/// struct Order { total: i64, country: String }
///
/// let engine = Engine::new();
/// let is_large = engine.compile::<fn(Order) -> bool>(r"\o -> o.total > 100")?;
/// assert!(is_large.call(&Order { total: 250, country: "NL".into() })?);
///
/// let misspelt = engine.compile::<fn(Order) -> bool>(r"\o -> o.totl > 100");
/// assert_eq!(misspelt.unwrap_err().code(), hm::Code::NoField);
/// # Ok::<(), hm::Error>(())
/// ```
#[derive(Clone)]
pub struct Engine {
    scope: Scope,
    signatures: Arc<SignatureCache>,
    budget: Budget,
    interrupt: Option<Interrupt>,
    tuning: Tuning,
}

impl Engine {
    /// Creates an engine with the prelude and the default [`Budget`]. [`Engine`] has an example.
    pub fn new() -> Engine {
        let scope = Scope::new(Session::untrusted(Env::prelude()));
        Engine {
            scope,
            signatures: Arc::default(),
            budget: Budget::default(),
            interrupt: None,
            tuning: Tuning::default(),
        }
    }

    /// Lets snippets call a closure, and declares the types of its arguments and its result.
    ///
    /// The closure is called lazily, when its result is needed, so it should have no side effect
    /// that matters. Its arguments are fully evaluated first. A closure without arguments is a
    /// constant, and is called at most once in a run. A panic in the closure unwinds to the caller
    /// of the run.
    ///
    /// ```
    /// let mut engine = hm::run::Engine::new();
    /// engine.register("shout", |text: String| text.to_uppercase())?;
    /// assert_eq!(engine.eval::<String>(r#"shout "hi""#)?, "HI");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn register<A, F>(&mut self, name: &str, function: F) -> Result<(), Error>
    where
        F: HostFunction<A, Output: Data + 'static>,
    {
        let callee = callee::callee(name, function, Ok);
        self.scope_mut().add_function(name, (&F::__parameters(), &<F::Output>::__type()), callee)
    }

    /// Like [`register`](Engine::register), but an `Err` ends the run with a `host` error.
    ///
    /// ```
    /// let mut engine = hm::run::Engine::new();
    /// engine.try_register("number", |text: String| text.parse::<i64>())?;
    /// assert_eq!(engine.eval::<i64>(r#"number "41" + 1"#)?, 42);
    /// assert_eq!(engine.eval::<i64>(r#"number "x""#).unwrap_err().code(), hm::Code::Host);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn try_register<A, F, T: Data, E: Display>(
        &mut self,
        name: &str,
        function: F,
    ) -> Result<(), Error>
    where
        F: HostFunction<A, Output = Result<T, E>>,
    {
        let callee =
            callee::callee(name, function, |output| output.map_err(|error| error.to_string()));
        self.scope_mut().add_function(name, (&F::__parameters(), &T::__type()), callee)
    }

    /// Declares a type, and the types inside it, for [`load`](Engine::load) and
    /// [`interface`](Engine::interface). Registering a type again changes nothing.
    ///
    /// ```
    /// #[derive(hm::run::Data)]
    /// enum Size { Small, Large }
    ///
    /// let mut engine = hm::run::Engine::new();
    /// engine.register_type::<Size>()?;
    /// engine.load("postage Small = 4; postage Large = 9")?;
    /// assert_eq!(engine.eval::<i64>("postage Large")?, 9);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn register_type<T: Data>(&mut self) -> Result<(), Error> {
        self.scope_mut().add_types(&scope::reachable_types(&[], &T::__type())?)
    }

    /// Checks a file of declarations, and lets later snippets use them.
    ///
    /// The file cannot declare an `extern`. It may shadow the prelude and redefine a plain value,
    /// but it cannot redefine the engine's types, classes, constructors, selectors or methods. Its
    /// imports stay in scope for later files and snippets, but never hide a value that was
    /// registered or loaded.
    ///
    /// ```
    /// let mut engine = hm::run::Engine::new();
    /// engine.load("double x = x + x")?;
    /// assert_eq!(engine.eval::<f64>("double 1.25")?, 2.5);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn load(&mut self, source: &str) -> Result<Module, Error> {
        let interrupt = self.interrupt.clone().map(|interrupt| interrupt.0);
        self.scope_mut().add_file(source, interrupt.as_ref())
    }

    /// Lets snippets and files import `name`, as [`Env::add_module`] does. The module can use the
    /// types and functions that have been registered so far. `name` is a module name such as
    /// `Shop.Tax`, and cannot be `Prelude`, `Data.Map` or `Data.Set`.
    ///
    /// ```
    /// let mut engine = hm::run::Engine::new();
    /// engine.add_module("Stats", "import Data.List (sort)\nmedian xs = sort xs !! div (length xs) 2")?;
    /// assert_eq!(engine.eval::<i64>("import Stats; median [7, 1, 4]")?, 4);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn add_module(&mut self, name: &str, source: &str) -> Result<(), Error> {
        // The machine builds the search trees of these modules itself, so it depends on their
        // layout.
        if Collection::ALL.iter().any(|collection| collection.module() == name) {
            return Err(Wording::reserved_module(name).without_location());
        }
        self.scope_mut().session.add_module(name, source)
    }

    /// Checks a snippet against a Rust type such as `fn(Order) -> bool`, and compiles it.
    ///
    /// The types in `F` that are not registered are declared for this snippet alone. [`Engine`] and
    /// [`Function`] have examples.
    pub fn compile<F: Signature>(&self, snippet: &str) -> Result<Function<F>, Error> {
        self.function(JobInput::Text(snippet))
    }

    /// Like [`compile`](Engine::compile), for an expression from your own parser. Errors have the
    /// spans that you gave to its nodes.
    ///
    /// ```
    /// use hm::tree::{Builder, Literal};
    ///
    /// let mut builder = Builder::new();
    /// let (div, sixty) = (builder.variable("div", 3..4), builder.literal(Literal::Int(60), 0..2));
    /// let root = builder.apply(div, &[sixty], 0..4);
    /// let share = hm::run::Engine::new().compile_tree::<fn(i64) -> i64>(&builder, root)?;
    /// assert_eq!(share.call(5)?, 12);
    /// assert_eq!(share.call(0).unwrap_err().diagnostics()[0].primary_label().range(), 0..4);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn compile_tree<F: Signature>(
        &self,
        builder: &tree::Builder,
        root: tree::Expr,
    ) -> Result<Function<F>, Error> {
        self.function(JobInput::Tree(builder, root))
    }

    /// Compiles a snippet and runs it once.
    ///
    /// ```
    /// let squares: Vec<i64> = hm::run::Engine::new().eval("[n * n | n <- [1 .. 4]]")?;
    /// assert_eq!(squares, [1, 4, 9, 16]);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn eval<T: Data>(&self, snippet: &str) -> Result<T, Error> {
        self.compile::<fn() -> T>(snippet)?.call()
    }

    /// Returns a copy of the engine that has this budget for each run of what it compiles.
    /// [`Budget`] has an example.
    #[must_use]
    pub fn with_budget(&self, budget: Budget) -> Engine {
        Engine { budget, ..self.clone() }
    }

    /// Returns a copy of the engine that has these limits on what it loads and compiles.
    ///
    /// ```
    /// let engine = hm::run::Engine::new().with_limits(hm::Limits::default().with_source_bytes(10));
    /// assert_eq!(engine.eval::<i64>("1 + 2 + 3 + 4").unwrap_err().code(), hm::Code::Limit);
    /// ```
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Engine {
        let mut engine = self.clone();
        engine.scope_mut().session.replace_limits(limits);
        engine
    }

    /// Returns a copy of the engine that reads what it loads and compiles in this edition, unless a
    /// text has a pragma for its own.
    ///
    /// ```
    /// let engine = hm::run::Engine::new().with_edition(hm::Edition::Two);
    /// assert_eq!(engine.eval::<f64>("10 / 4")?, 2.5);
    /// # Ok::<(), hm::Error>(())
    /// ```
    #[must_use]
    pub fn with_edition(&self, edition: Edition) -> Engine {
        let mut engine = self.clone();
        engine.scope_mut().session.set_edition(edition);
        engine
    }

    /// Returns a copy of the engine that `interrupt` can stop, both while it loads or compiles and
    /// during each run of what it compiles. [`Interrupt`] has an example.
    #[must_use]
    pub fn with_interrupt(&self, interrupt: &Interrupt) -> Engine {
        Engine { interrupt: Some(interrupt.clone()), ..self.clone() }
    }

    /// Returns the source of a file that declares everything that has been registered and loaded,
    /// for `env = "…"` and `--env`. The file has no code: values are `extern`, and methods are
    /// `undefined`. It starts with `{-# EDITION 2 #-}` if the engine or a file that it has loaded
    /// is in that edition, so it means the same whichever edition its reader has.
    ///
    /// ```
    /// let mut engine = hm::run::Engine::new();
    /// engine.register("area", |width: f64, height: f64| width * height)?;
    /// assert_eq!(engine.interface(), "extern area :: Double -> Double -> Double\n");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn interface(&self) -> String {
        self.scope.interface.source(&self.env().clone().with_limits(Limits::default()))
    }

    /// Returns the typing environment, in which you can infer a snippet's type without compiling
    /// it.
    ///
    /// ```
    /// let mut engine = hm::run::Engine::new();
    /// engine.register("vat", |country: String| if country == "NL" { 0.21 } else { 0.2 })?;
    /// assert_eq!(engine.env().infer("map vat")?.to_string(), "[String] -> [Double]");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn env(&self) -> &Env {
        self.scope.session.env()
    }

    /// Returns the scope for a change, after dropping the cached extensions of it. They would be
    /// out of date, and they share the scope's tables, which the change would then have to copy.
    fn scope_mut(&mut self) -> &mut Scope {
        self.signatures = Arc::default();
        &mut self.scope
    }

    fn function<F: Signature>(&self, input: JobInput<'_>) -> Result<Function<F>, Error> {
        let compiled = Arc::new(self.compiled(input, F::__types)?);
        Ok(Function { compiled, interrupt: self.interrupt.clone(), signature: PhantomData })
    }

    fn compiled(&self, input: JobInput<'_>, types: SignatureTypes) -> Result<Compiled, Error> {
        let DeclaredSignature { scope, scheme, mode } = &*self.signatures.of(&self.scope, types)?;
        let interrupt = self.interrupt.as_ref().map(|interrupt| &interrupt.0);
        let (task, author, expected) = (SNIPPET, Author::Untrusted, Some(scheme));
        let job = Job { author, expected, interrupt, ..Job::new(input, task) };
        let Checked { outcome, runnable, .. } = scope.session.check_job(job, None, *mode);
        let warnings = outcome.into_module(input.text())?.warnings().to_vec();
        let runnable = runnable.expect("an accepted snippet has an expression");
        let program = runnable
            .compile_with(self.tuning, self.budget, interrupt)
            .map_err(|failure| failure.error)?;
        Ok(Compiled { program, callees: scope.callees.clone(), budget: self.budget, warnings })
    }
}

impl Tuning {
    /// Returns a copy of `engine` that uses these switches for what it compiles.
    pub fn applied_to(self, engine: &Engine) -> Engine {
        Engine { tuning: self, ..engine.clone() }
    }
}

/// The same as [`Engine::new`].
impl Default for Engine {
    fn default() -> Engine {
        Engine::new()
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine")
            .field("env", self.env())
            .field("budget", &self.budget)
            .finish_non_exhaustive()
    }
}

// A run changes nothing in an engine, so a panic in a host function cannot leave it inconsistent.
impl UnwindSafe for Engine {}
impl RefUnwindSafe for Engine {}
