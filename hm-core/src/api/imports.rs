//! Checks the modules that a text imports, before the text itself, and each only once.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::outcome::Done;
use super::{Env, rejection};
use crate::infer::InterruptFlag;
use crate::modules::{Graph, Overlay, PRELUDE, Source, Sources};
use crate::pipeline::{self, Input, Request, Sequel, Wants};
use crate::problem::{Misuse, ProblemKind};
use crate::report::{self, Code, Diagnostic, Error, Severity};
use crate::scope::Declarations;
use crate::source::{Limits, Span};
use crate::syntax::is_module_name;

/// Something that modules are checked into: an environment, or one with their code.
pub trait Importer: Clone {
    /// Whether it makes do with what it can find and read.
    const MENDS: bool = false;

    /// What it has declared.
    fn env(&self) -> &Env;

    /// Adds a module whose imports it has, or gives its errors.
    fn add(
        &mut self,
        module: &Source,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<(), Vec<Diagnostic>>;
}

/// An importer with the modules that texts have imported over it so far. They add no names, so one
/// text's do not disturb another.
pub struct Cache<T>(Mutex<Option<T>>);

/// What an environment has imported.
#[derive(Default)]
pub struct Caches {
    checked: Cache<Env>,
    mended: Cache<Mended>,
}

/// An environment that takes what it can from each module, errors or not.
#[derive(Clone)]
struct Mended(Env);

impl<T> Default for Cache<T> {
    fn default() -> Cache<T> {
        Cache(Mutex::new(None))
    }
}

impl<T: Importer> Cache<T> {
    /// `base` with all that `text` imports, or nothing if it imports nothing. `base` must always
    /// have the same declarations, and must not hold this cache.
    pub fn import(
        &self,
        base: impl Fn() -> T,
        env: &Env,
        text: &str,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<Option<T>, Vec<Diagnostic>> {
        let Some(mut graph) = env.graph(text, T::MENDS) else { return Ok(None) };
        if !graph.faults.is_empty() && !T::MENDS {
            return Err(report::shortened(faults(&mut graph, text), Some(text), env.limits));
        }
        let mut cached = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Starting again drops what an edit has outdated, so that memory does not grow with edits.
        let is_current = |importer: &T| {
            let declarations = &*importer.env().declarations;
            graph.unfound.iter().all(|name| declarations.module(name, false).is_none())
                && graph.modules.iter().all(|it| {
                    declarations.module(&it.source.text.name, it.source.is_built_in()).is_none()
                        || graph.is_checked(it, declarations)
                })
        };
        let mut importer = cached.take().filter(is_current).unwrap_or_else(base);
        let (mut errors, mut is_sound) = (Vec::new(), Vec::new());
        for needed in &graph.modules {
            let has_imports = needed.imports.iter().all(|&it| is_sound[it]);
            let is_checked = has_imports && graph.is_checked(needed, &importer.env().declarations);
            let mut add =
                || importer.add(&needed.source, interrupt).map_err(|it| errors.extend(it)).is_ok();
            is_sound.push(is_checked || (has_imports && add()));
        }
        if !errors.is_empty() {
            // A module may have been added without its code.
            let is_cut_short =
                |it: &Diagnostic| matches!(it.code(), Code::Limit | Code::Interrupted);
            *cached = Some(importer).filter(|_| !errors.iter().any(is_cut_short));
            return Err(report::shortened(errors, Some(text), env.limits));
        }
        *cached = Some(importer.clone());
        Ok(Some(importer))
    }
}

/// The text's own come first.
fn faults(graph: &mut Graph, text: &str) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    while let Some((module, problems)) = graph.faults.pop() {
        let text = module.as_ref().map_or(text, |it| &it.text);
        for diagnostic in report::diagnostics(problems, Some(text)) {
            faults.push(diagnostic.in_module(module.as_ref()));
        }
    }
    faults
}

impl Importer for Env {
    fn env(&self) -> &Env {
        self
    }

    fn add(
        &mut self,
        module: &Source,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<(), Vec<Diagnostic>> {
        self.check_module(module, None, interrupt)
    }
}

impl Importer for Mended {
    const MENDS: bool = true;

    fn env(&self) -> &Env {
        &self.0
    }

    fn add(&mut self, module: &Source, _: Option<&InterruptFlag>) -> Result<(), Vec<Diagnostic>> {
        let wants = Wants { additions: true, mending: true, ..Wants::default() };
        let additions = pipeline::check(self.0.module_request(module, wants)).additions;
        self.0.extend(additions);
        Ok(())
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
        let horizon = self.declarations.horizon();
        self.sources_mut().add(name, source, horizon);
        Ok(())
    }

    /// Lets texts import the files of a folder, which see what is declared here now.
    #[doc(hidden)]
    pub fn __look_in(&mut self, folder: PathBuf) {
        let horizon = self.declarations.horizon();
        self.sources_mut().look_in(folder, horizon);
    }

    /// Has imports from a folder read an editor's texts first.
    #[doc(hidden)]
    pub fn __overlay(&mut self, overlay: Arc<dyn Overlay>) {
        self.sources_mut().overlay = Some(overlay);
    }

    /// The declarations with all that `input` imports, or nothing if it imports nothing.
    pub(super) fn importing(
        &self,
        input: Input<'_>,
        is_mending: bool,
    ) -> Result<Option<Arc<Declarations>>, Vec<Diagnostic>> {
        let Input::Text(text, _) = input else { return Ok(None) };
        let base = || Env { imported: Arc::default(), ..self.clone() };
        let importer = match is_mending {
            true => {
                self.imported.mended.import(|| Mended(base()), self, text, None)?.map(|it| it.0)
            }
            false => self.imported.checked.import(base, self, text, None)?,
        };
        Ok(importer.map(|it| it.declarations))
    }

    /// A module's warnings are for those who check it by itself.
    pub(crate) fn check_module(
        &mut self,
        module: &Source,
        sequel: Option<&dyn Sequel>,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<(), Vec<Diagnostic>> {
        let request = self.module_request(module, Wants { additions: true, ..Wants::default() });
        let checked = pipeline::check(Request { sequel, interrupt, ..request });
        let Done { checked, diagnostics, is_rejected, .. } =
            Done::new(checked, Some(&module.text.text), self.limits);
        self.extend(checked.additions);
        let mut errors = Vec::new();
        for diagnostic in diagnostics {
            if diagnostic.severity() == Severity::Error {
                errors.push(diagnostic.in_module(Some(&module.text)));
            }
        }
        if is_rejected { Err(errors) } else { Ok(()) }
    }

    fn module_request<'a>(&'a self, module: &'a Source, wants: Wants) -> Request<'a> {
        let limits = if module.is_built_in() { Limits::MAX } else { self.limits };
        Request { limits, ..self.request(Input::Module(module), None, wants) }
    }

    pub(crate) fn graph(&self, text: &str, mends: bool) -> Option<Graph> {
        let is_readable = text.len() <= self.limits.source_bytes;
        is_readable.then(|| Graph::of(text, mends, &self.sources, &self.declarations))?
    }

    fn sources_mut(&mut self) -> &mut Sources {
        self.imported = Arc::default();
        Arc::make_mut(&mut self.sources)
    }
}
