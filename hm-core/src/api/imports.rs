//! Checks the modules that a source text imports, before the text itself is checked. The results
//! are cached, so each module is checked only once.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Env, misuse};
use crate::diagnostics::{self, Diagnostic, Error, Severity};
use crate::driver::{self, Input, Request};
use crate::modules::{ImportGraph, ModuleSource, PRELUDE, Sources};
use crate::problem::Misuse;
use crate::source::{Limits, Span};
use crate::syntax::{Dialect, dialect_of, is_module_name};

/// The modules that a source text imports, directly or not, ordered so that each follows its own
/// imports.
///
/// The caller checks each module that [`next`](LoadOrder::next) returns, and then either adds it to
/// the environment or [rejects](LoadOrder::reject) it. Adding a module brings no names into scope,
/// so an environment that holds the modules of one source text can be reused for another.
pub struct LoadOrder<'a> {
    text: &'a str,
    limits: Limits,
    graph: ImportGraph,
    /// Whether each module visited so far has been loaded, indexed by position in the graph.
    is_loaded: Vec<bool>,
    errors: Vec<Diagnostic>,
}

/// Copies of an environment that also hold the modules imported so far. The first is for ordinary
/// checks, and the second for lenient checks, which ignore errors.
pub type ImportCaches = [Mutex<Option<Env>>; 2];

impl<'a> LoadOrder<'a> {
    /// Finds the modules that `text` imports. Returns `None` if it imports none, or is longer than
    /// the limit.
    pub fn of(env: &Env, text: &'a str) -> Option<LoadOrder<'a>> {
        LoadOrder::in_dialect(env, text, env.dialect())
    }

    fn in_dialect(env: &Env, text: &'a str, dialect: Dialect) -> Option<LoadOrder<'a>> {
        let (mut graph, mut errors) = (env.import_graph(text, dialect)?, Vec::new());
        if !graph.errors.is_empty() && !dialect.is_lenient {
            graph.modules.clear();
            // The errors in the text's own imports are last in the list, and are reported first.
            while let Some((module, mut problems)) = graph.errors.pop() {
                let text = module.as_ref().map_or(text, |module| &module.text);
                let edition =
                    if module.is_some() { env.dialect().edition } else { dialect.edition };
                problems.dialect = dialect_of(text, edition);
                for mut diagnostic in diagnostics::of_problems(problems, Some(text)) {
                    diagnostic.module.clone_from(&module);
                    errors.push(diagnostic);
                }
            }
        }
        Some(LoadOrder { text, limits: env.limits, graph, is_loaded: Vec::new(), errors })
    }

    /// Returns whether `env` is free of outdated versions of these modules. Reusing an environment
    /// that has one would make memory grow with each edit.
    pub fn can_extend(&self, env: &Env) -> bool {
        let (graph, declarations) = (&self.graph, &env.declarations);
        graph.not_found.iter().all(|name| declarations.module(name, false).is_none())
            && graph.modules.iter().all(|module| {
                declarations.module(&module.source.text.name, module.source.is_built_in()).is_none()
                    || graph.is_checked(module, declarations)
            })
    }

    /// Returns the next module to check: one that `env` lacks, and whose own imports have all been
    /// loaded.
    pub fn next(&mut self, env: &Env) -> Option<Arc<ModuleSource>> {
        loop {
            let module = self.graph.modules.get(self.is_loaded.len())?;
            let has_imports = module.imports.iter().all(|&import| self.is_loaded[import]);
            self.is_loaded.push(has_imports);
            if has_imports && !self.graph.is_checked(module, &env.declarations) {
                return Some(module.source.clone());
            }
        }
    }

    /// Records the errors of the module that [`next`](LoadOrder::next) last returned. Modules that
    /// import it will be skipped.
    pub fn reject(&mut self, errors: &[Diagnostic]) {
        self.is_loaded.pop();
        let module = &self.graph.modules[self.is_loaded.len()].source.text;
        self.is_loaded.push(false);
        // A module's warnings are reported only when it is checked directly.
        for mut error in errors.iter().filter(|error| error.severity() == Severity::Error).cloned()
        {
            error.module = Some(module.clone());
            self.errors.push(error);
        }
    }

    /// Returns the errors of all the modules, and of any imports that could not be resolved.
    pub fn finish(self) -> Result<(), Error> {
        let errors = diagnostics::truncate_to_limit(self.errors, Some(self.text), self.limits);
        if errors.is_empty() { Ok(()) } else { Err(Error::new(errors, Some(self.text))) }
    }
}

impl Env {
    /// Adds a module that snippets, files and other modules can import as `name`.
    ///
    /// The module is checked when it is first imported. It sees the declarations that this
    /// environment has at the time of this call. Modules can be added in any order, and a module
    /// replaces an earlier one of the same name.
    ///
    /// Returns an error if `name` is `Prelude`, or is not a module name such as `Shop.Tax`.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut env = hm::Env::prelude();
    /// env.add_module("Shop.Tax", "module Shop.Tax (gross) where\nrate = 1.2\ngross net = net * rate")?;
    /// assert_eq!(env.infer("import Shop.Tax; gross")?.to_string(), "Double -> Double");
    /// assert!(env.infer("import Shop.Tax; rate").is_err());
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn add_module(&mut self, name: &str, source: &str) -> Result<(), Error> {
        if !is_module_name(name) || name == PRELUDE {
            return Err(misuse(Span::default(), Misuse::NotAModuleName(name.to_owned())));
        }
        let checkpoint = self.declarations.checkpoint();
        self.sources_mut().add(name, source, checkpoint);
        Ok(())
    }

    /// Loads the modules that the request's source text imports, and returns the request with those
    /// modules added to its base declarations.
    pub(crate) fn load_imports<'a>(&self, request: Request<'a>) -> Result<Request<'a>, Error> {
        let (text, dialect) = (request.input.text(), request.dialect);
        let Some(mut order) = text.and_then(|text| LoadOrder::in_dialect(self, text, dialect))
        else {
            return Ok(request);
        };
        let cache = &self.import_caches[usize::from(dialect.is_lenient)];
        let mut cached = cache.lock().unwrap_or_else(PoisonError::into_inner);
        let current = cached.take().filter(|env| order.can_extend(env));
        let mut env =
            current.unwrap_or_else(|| Env { import_caches: Arc::default(), ..self.clone() });
        while let Some(module) = order.next(&env) {
            let input = Input::Module(&module);
            if dialect.is_lenient {
                env.infer_leniently(input, None).into_iter().for_each(|module| env.keep(module));
            } else {
                match driver::check(env.request(input), &mut []).accept(&env) {
                    Ok((module, _)) => module.keep_in(&mut env),
                    Err(error) => order.reject(error.diagnostics()),
                }
            }
        }
        let base = cached.insert(env).declarations.clone();
        order.finish().map(|()| Request { base, ..request })
    }

    /// Returns the import graph of `text`, or `None` if it imports nothing or is longer than the
    /// limit.
    pub(crate) fn import_graph(&self, text: &str, dialect: Dialect) -> Option<ImportGraph> {
        let is_readable = text.len() <= self.limits.source_bytes;
        is_readable.then(|| {
            ImportGraph::of(text, dialect, self.edition, &self.sources, &self.declarations)
        })?
    }

    /// Returns the module sources for modification, and invalidates the cached modules.
    pub(crate) fn sources_mut(&mut self) -> &mut Sources {
        self.import_caches = Arc::default();
        Arc::make_mut(&mut self.sources)
    }
}
