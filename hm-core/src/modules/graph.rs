//! Finds all the modules that a source text needs, by parsing only their headers and imports. A
//! text that may use qualifiers without an import is also searched for those.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::library;
use super::sources::{ModuleSearch, ModuleSource, Preamble, Sources};
use crate::problem::{ModuleProblem, Problems};
use crate::scope::Declarations;
use crate::source::{ModuleText, Span};
use crate::syntax::module::ImplicitImport;
use crate::syntax::{Dialect, Edition, KnownQualifiers, Pragmas, dialect_of, implicit_imports};

/// The transitive imports of one source text, which is called the *root*.
#[derive(Default)]
pub struct ImportGraph {
    /// The modules, each after the ones that it imports.
    pub modules: Vec<RequiredModule>,
    /// The errors in imports, grouped by the module that contains them. `None` stands for the root.
    pub errors: Vec<(Option<Arc<ModuleText>>, Problems)>,
    /// The imported names for which no usable module was found.
    pub not_found: Vec<String>,
}

/// A module that the root imports, directly or not.
pub struct RequiredModule {
    pub source: Arc<ModuleSource>,
    /// The module's direct imports, as indices into [`ImportGraph::modules`].
    pub imports: Vec<usize>,
    /// The first of the root's own imports that leads to this module.
    pub reached_by: Span,
}

/// The state of a module in the depth-first search.
#[derive(Clone, Copy)]
enum VisitState {
    /// The module is on the current path, at this depth.
    Open(usize),
    /// The module is finished, and has this index in [`ImportGraph::modules`].
    Done(usize),
    /// An error about the module has already been reported.
    Failed,
}

/// The module that an import refers to: either a new one, or one that was visited before.
enum Destination {
    New(Arc<ModuleSource>),
    Visited(VisitState),
}

/// A source text whose imports are being followed. The first on the path is the root, which has no
/// `source`.
struct OpenModule {
    source: Option<Arc<ModuleSource>>,
    name: String,
    pending: std::vec::IntoIter<(String, Span)>,
    imports: Vec<usize>,
    problems: Problems,
}

/// A depth-first search. It has an explicit stack, since a chain of imports can be of any length.
struct ImportTraversal<'a> {
    search: ModuleSearch<'a>,
    has_prelude: bool,
    /// The edition of a module that has no pragma for it.
    edition: Edition,
    /// The import of the root that is currently being followed.
    followed: Span,
    path: Vec<OpenModule>,
    /// The state of each visited module, keyed by its name and whether it is built in.
    states: FxHashMap<(String, bool), VisitState>,
    graph: ImportGraph,
}

impl ImportGraph {
    /// Builds the graph for `text`, or returns `None` if it has no imports. In a lenient dialect,
    /// imports with syntax errors count too. `edition` is for the modules that have no pragma.
    pub fn of(
        text: &str,
        dialect: Dialect,
        edition: Edition,
        sources: &Sources,
        declarations: &Declarations,
    ) -> Option<ImportGraph> {
        let (preamble, own) =
            (Preamble::of(text, dialect).unwrap_or_default(), Pragmas::of(text, dialect).dialect);
        let implicit = match own.has_implicit_qualifiers {
            true => {
                implicit_imports(text, dialect, KnownQualifiers::These(declarations.qualifiers()))
            }
            false => Vec::new(),
        };
        if preamble.imports.is_empty() && implicit.is_empty() {
            return None;
        }
        let mut walk = ImportTraversal {
            search: sources.search(),
            has_prelude: declarations.has_prelude(),
            edition,
            followed: Span::default(),
            path: Vec::new(),
            states: FxHashMap::default(),
            graph: ImportGraph::default(),
        };
        let imports = walk.imports_of((text, own), preamble.imports, &implicit);
        walk.open(None, preamble.name.unwrap_or_default(), imports);
        while let Some(module) = walk.path.last_mut() {
            match module.pending.next() {
                Some((name, span)) => walk.follow(name, span),
                None => walk.close(),
            }
        }
        Some(walk.graph)
    }

    /// Returns whether `declarations` has an up-to-date check of a module: its text is unchanged,
    /// and it was checked after each of its imports.
    pub fn is_checked(&self, needed: &RequiredModule, declarations: &Declarations) -> bool {
        let checked =
            |source: &ModuleSource| declarations.module(&source.text.name, source.is_built_in());
        checked(&needed.source).is_some_and(|module| {
            let mut imports =
                needed.imports.iter().map(|&index| checked(&self.modules[index].source));
            module.text == needed.source.text
                && imports
                    .all(|import| import.is_some_and(|imported| imported.serial < module.serial))
        })
    }
}

impl ImportTraversal<'_> {
    /// Returns the modules that a text needs, given its written and its implicit imports. A module
    /// of the user's wins over what a name would otherwise stand for, unless it is the text itself.
    fn imports_of(
        &mut self,
        (text, dialect): (&str, Dialect),
        mut imports: Vec<(String, Span)>,
        implicit: &[ImplicitImport],
    ) -> Vec<(String, Span)> {
        let mut meaning = |name: &str, built_in: &str| {
            let is_own = |found: Option<Arc<ModuleSource>>| {
                found.is_some_and(|module| *module.text.text != *text)
            };
            let is_users = name == built_in || self.search.find(name).map_or(true, is_own);
            if is_users { name } else { built_in }.to_owned()
        };
        for (name, _) in &mut imports {
            *name = meaning(name, library::in_dialect(name, dialect));
        }
        for import in implicit.iter().filter(|_| self.has_prelude) {
            imports.push((meaning(import.qualifier, import.module), import.span));
        }
        imports
    }

    fn imports_of_module(&mut self, module: &ModuleSource) -> Vec<(String, Span)> {
        let (text, edition) =
            (&*module.text.text, if module.is_built_in() { Edition::One } else { self.edition });
        let dialect = dialect_of(text, edition);
        let scan = || implicit_imports(text, dialect, KnownQualifiers::Nothing);
        let implicit =
            dialect.has_implicit_qualifiers.then(|| module.implicit_imports.get_or_init(scan));
        self.imports_of(
            (text, dialect),
            module.preamble.imports.clone(),
            implicit.map_or(&[], Vec::as_slice),
        )
    }

    fn open(
        &mut self,
        source: Option<Arc<ModuleSource>>,
        name: String,
        imports: Vec<(String, Span)>,
    ) {
        let is_built_in = source.as_ref().is_some_and(|source| source.is_built_in());
        self.states.insert((name.clone(), is_built_in), VisitState::Open(self.path.len()));
        let (pending, problems) = (imports.into_iter(), Problems::default());
        self.path.push(OpenModule { source, name, pending, imports: Vec::new(), problems });
    }

    fn close(&mut self) {
        let Some(OpenModule { source, name, imports, problems, .. }) = self.path.pop() else {
            return;
        };
        if problems.errors() > 0 {
            self.graph.errors.push((source.as_ref().map(|source| source.text.clone()), problems));
        }
        if let (Some(source), Some(importer)) = (source, self.path.last_mut()) {
            let position = self.graph.modules.len();
            self.states.insert((name, source.is_built_in()), VisitState::Done(position));
            self.graph.modules.push(RequiredModule { source, imports, reached_by: self.followed });
            importer.imports.push(position);
        }
    }

    fn follow(&mut self, name: String, span: Span) {
        let depth = self.path.len() - 1;
        if depth == 0 {
            self.followed = span;
        }
        match self.find(&name, depth) {
            Ok(Destination::New(source)) => {
                let imports = self.imports_of_module(&source);
                self.open(Some(source), name, imports);
            }
            Ok(Destination::Visited(VisitState::Done(position))) => {
                self.path[depth].imports.push(position)
            }
            Ok(Destination::Visited(VisitState::Failed)) => {}
            Ok(Destination::Visited(VisitState::Open(start))) => {
                // It is enough to report one cycle through each module.
                self.states.insert((name, false), VisitState::Failed);
                let names = self.path[start..].iter().map(|module| module.name.clone()).collect();
                self.path[depth].problems.add(span, ModuleProblem::Cycle { names }.into());
            }
            Err(problem) => {
                self.graph.not_found.push(name.clone());
                self.states.insert((name, false), VisitState::Failed);
                self.path[depth].problems.add(span, problem.into());
            }
        }
    }

    fn find(&mut self, name: &str, depth: usize) -> Result<Destination, ModuleProblem> {
        let visited = |is_built_in| self.states.get(&(name.to_owned(), is_built_in)).copied();
        // A built-in module imports only other built-in modules.
        if !self.path[depth].source.as_ref().is_some_and(|source| source.is_built_in()) {
            if let Some(state) = visited(false) {
                return Ok(Destination::Visited(state));
            }
            if let Some(source) = self.search.find(name)? {
                let Some(found) = source.preamble.name.clone().filter(|declared| declared != name)
                else {
                    return Ok(Destination::New(source));
                };
                let (name, file) = (name.to_owned(), source.text.file.clone());
                return Err(ModuleProblem::Misnamed { name, found, file });
            }
        }
        match ModuleSource::built_in(name) {
            Some(_) if !self.has_prelude => {
                Err(ModuleProblem::NeedsPrelude { name: name.to_owned() })
            }
            Some(source) => {
                Ok(visited(true).map_or(Destination::New(source), Destination::Visited))
            }
            None => Err(self.search.missing(name, &self.path[depth].problems)),
        }
    }
}
