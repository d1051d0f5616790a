//! Checks the modules that a text imports, before the text itself, and each only once.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Env, rejection};
use crate::diagnostics::{self, Diagnostic, Error, Severity};
use crate::driver::{self, Input, Request};
use crate::modules::{ImportGraph, ModuleSource, PRELUDE, Sources};
use crate::problem::{Misuse, ProblemKind};
use crate::source::{Limits, Span};
use crate::syntax::{Dialect, is_module_name};

/// The modules that a text imports, each after its own imports.
///
/// The caller checks each module that [`next`](LoadOrder::next) gives, and then either keeps it or
/// [rejects](LoadOrder::reject) it. Modules add no names, so an environment with the modules of one
/// text can serve another.
pub struct LoadOrder<'a> {
    text: &'a str,
    limits: Limits,
    graph: ImportGraph,
    /// By position in the graph, for the modules so far: whether it has been loaded.
    is_loaded: Vec<bool>,
    errors: Vec<Diagnostic>,
}

/// An environment with the modules that texts have imported so far, and the like for lenient checks.
pub type Caches = [Mutex<Option<Env>>; 2];

impl<'a> LoadOrder<'a> {
    /// Finds the modules, or gives nothing if `text` imports none.
    pub fn of(env: &Env, text: &'a str) -> Option<LoadOrder<'a>> {
        LoadOrder::in_dialect(env, text, Dialect::PLAIN)
    }

    fn in_dialect(env: &Env, text: &'a str, dialect: Dialect) -> Option<LoadOrder<'a>> {
        let (mut graph, mut errors) = (env.graph(text, dialect)?, Vec::new());
        if !graph.faults.is_empty() && !dialect.is_lenient {
            graph.modules.clear();
            // The text's own faults are the last, and are reported first.
            while let Some((module, problems)) = graph.faults.pop() {
                let text = module.as_ref().map_or(text, |module| &module.text);
                for mut diagnostic in diagnostics::of_problems(problems, Some(text)) {
                    diagnostic.module.clone_from(&module);
                    errors.push(diagnostic);
                }
            }
        }
        Some(LoadOrder { text, limits: env.limits, graph, is_loaded: Vec::new(), errors })
    }

    /// Whether `env` has no outdated version of any of the modules. To go on from one that does would
    /// make memory grow with each edit.
    pub fn can_extend(&self, env: &Env) -> bool {
        let (graph, declarations) = (&self.graph, &env.declarations);
        graph.unfound.iter().all(|name| declarations.module(name, false).is_none())
            && graph.modules.iter().all(|it| {
                declarations.module(&it.source.text.name, it.source.is_built_in()).is_none()
                    || graph.is_checked(it, declarations)
            })
    }

    /// The next module that `env` lacks, and whose own imports it has.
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

    /// Says that the last module has errors, so that those which import it are passed over.
    pub fn reject(&mut self, errors: &[Diagnostic]) {
        self.is_loaded.pop();
        let module = &self.graph.modules[self.is_loaded.len()].source.text;
        self.is_loaded.push(false);
        // A module's warnings are for those who check it by itself.
        for mut error in errors.iter().filter(|it| it.severity() == Severity::Error).cloned() {
            error.module = Some(module.clone());
            self.errors.push(error);
        }
    }

    /// Fails with the errors of all the modules, and of the imports that lead nowhere.
    pub fn finish(self) -> Result<(), Error> {
        let errors = diagnostics::shortened(self.errors, Some(self.text), self.limits);
        if errors.is_empty() { Ok(()) } else { Err(Error::new(errors, Some(self.text))) }
    }
}

impl Env {
    /// Lets texts import `name`. The module is checked when one first does, and it sees what is
    /// declared here now. Modules can be added in any order, and a second of one name replaces the
    /// first. It fails if `name` is `Prelude`, or is not a name such as `Shop.Tax`.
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
            let misuse = Misuse::NotAModuleName(name.to_owned());
            return Err(rejection(Span::default(), ProblemKind::Misuse(misuse), None));
        }
        let checkpoint = self.declarations.checkpoint();
        self.sources_mut().add(name, source, checkpoint);
        Ok(())
    }

    /// The same request, against declarations that have all that its text imports.
    pub(super) fn load_imports<'a>(&self, request: Request<'a>) -> Result<Request<'a>, Error> {
        let Request { input: Input::Text(text, _), dialect, .. } = request else {
            return Ok(request);
        };
        let Some(mut order) = LoadOrder::in_dialect(self, text, dialect) else {
            return Ok(request);
        };
        let cache = &self.imported[usize::from(dialect.is_lenient)];
        let mut cached = cache.lock().unwrap_or_else(PoisonError::into_inner);
        let current = cached.take().filter(|env| order.can_extend(env));
        let mut env = current.unwrap_or_else(|| Env { imported: Arc::default(), ..self.clone() });
        while let Some(module) = order.next(&env) {
            let input = Input::Module(&module);
            if dialect.is_lenient {
                env.run_leniently(input, None).into_iter().for_each(|module| env.keep(module));
            } else {
                match driver::check(env.request(input), &mut []).accept() {
                    Ok((module, _)) => module.keep_in(&mut env),
                    Err(error) => order.reject(error.diagnostics()),
                }
            }
        }
        let base = cached.insert(env).declarations.clone();
        order.finish().map(|()| Request { base, ..request })
    }

    pub(crate) fn graph(&self, text: &str, dialect: Dialect) -> Option<ImportGraph> {
        let is_readable = text.len() <= self.limits.source_bytes;
        is_readable.then(|| ImportGraph::of(text, dialect, &self.sources, &self.declarations))?
    }

    pub(crate) fn sources_mut(&mut self) -> &mut Sources {
        self.imported = Arc::default();
        Arc::make_mut(&mut self.sources)
    }
}
