//! All the modules that a text needs, found by reading only their first lines.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::sources::{ModuleSearch, ModuleSource, Preamble, Sources};
use crate::problem::{ModuleProblem, Problems};
use crate::scope::Declarations;
use crate::source::{ModuleText, Span};
use crate::syntax::Dialect;

#[derive(Default)]
pub struct ImportGraph {
    /// Each comes after those that it imports.
    pub modules: Vec<Needed>,
    /// The imports that lead nowhere, by the module that has them, or none for the text itself.
    pub faults: Vec<(Option<Arc<ModuleText>>, Problems)>,
    /// Those of them that name no usable module.
    pub unfound: Vec<String>,
}

pub struct Needed {
    pub source: Arc<ModuleSource>,
    /// Positions in the graph.
    pub imports: Vec<usize>,
    /// The first of the text's own imports that leads to it.
    pub reached_by: Span,
}

#[derive(Clone, Copy)]
enum State {
    /// It is on the path, at this depth.
    Open(usize),
    Done(usize),
    /// That has been reported.
    Faulty,
}

/// Where an import leads.
enum Destination {
    New(Arc<ModuleSource>),
    Met(State),
}

/// A text whose imports are being followed. The first is no module.
struct OpenModule {
    source: Option<Arc<ModuleSource>>,
    name: String,
    pending: std::vec::IntoIter<(String, Span)>,
    imports: Vec<usize>,
    problems: Problems,
}

/// A depth-first search, with its own stack, since a chain of imports can be of any length.
struct ImportTraversal<'a> {
    search: ModuleSearch<'a>,
    has_prelude: bool,
    /// The text's own import that is being followed.
    followed: Span,
    path: Vec<OpenModule>,
    /// By name and whether it is built in.
    states: FxHashMap<(String, bool), State>,
    graph: ImportGraph,
}

impl ImportGraph {
    /// Nothing if the text imports nothing. A lenient dialect counts imports with syntax errors too.
    pub fn of(
        text: &str,
        dialect: Dialect,
        sources: &Sources,
        declarations: &Declarations,
    ) -> Option<ImportGraph> {
        let preamble = Preamble::of(text, dialect).filter(|it| !it.imports.is_empty())?;
        let mut walk = ImportTraversal {
            search: sources.search(),
            has_prelude: declarations.has_prelude(),
            followed: Span::default(),
            path: Vec::new(),
            states: FxHashMap::default(),
            graph: ImportGraph::default(),
        };
        walk.open(None, preamble.name.unwrap_or_default(), preamble.imports);
        while let Some(visit) = walk.path.last_mut() {
            match visit.pending.next() {
                Some((name, span)) => walk.follow(name, span),
                None => walk.close(),
            }
        }
        Some(walk.graph)
    }

    /// Whether a module has been checked as it is now, and since each of its imports was.
    pub fn is_checked(&self, needed: &Needed, declarations: &Declarations) -> bool {
        let checked =
            |source: &ModuleSource| declarations.module(&source.text.name, source.is_built_in());
        checked(&needed.source).is_some_and(|module| {
            let mut imports = needed.imports.iter().map(|&it| checked(&self.modules[it].source));
            module.text == needed.source.text
                && imports.all(|import| import.is_some_and(|it| it.serial < module.serial))
        })
    }
}

impl ImportTraversal<'_> {
    fn open(
        &mut self,
        source: Option<Arc<ModuleSource>>,
        name: String,
        imports: Vec<(String, Span)>,
    ) {
        let is_built_in = source.as_ref().is_some_and(|it| it.is_built_in());
        self.states.insert((name.clone(), is_built_in), State::Open(self.path.len()));
        let (pending, problems) = (imports.into_iter(), Problems::default());
        self.path.push(OpenModule { source, name, pending, imports: Vec::new(), problems });
    }

    fn close(&mut self) {
        let Some(OpenModule { source, name, imports, problems, .. }) = self.path.pop() else {
            return;
        };
        if problems.errors() > 0 {
            self.graph.faults.push((source.as_ref().map(|it| it.text.clone()), problems));
        }
        if let (Some(source), Some(importer)) = (source, self.path.last_mut()) {
            let position = self.graph.modules.len();
            self.states.insert((name, source.is_built_in()), State::Done(position));
            self.graph.modules.push(Needed { source, imports, reached_by: self.followed });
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
                let imports = source.preamble.imports.clone();
                self.open(Some(source), name, imports);
            }
            Ok(Destination::Met(State::Done(position))) => self.path[depth].imports.push(position),
            Ok(Destination::Met(State::Faulty)) => {}
            Ok(Destination::Met(State::Open(start))) => {
                // One cycle through a module is enough to report.
                self.states.insert((name, false), State::Faulty);
                let names = self.path[start..].iter().map(|it| it.name.clone()).collect();
                self.path[depth].problems.add(span, ModuleProblem::Cycle { names }.into());
            }
            Err(problem) => {
                self.graph.unfound.push(name.clone());
                self.states.insert((name, false), State::Faulty);
                self.path[depth].problems.add(span, problem.into());
            }
        }
    }

    fn find(&mut self, name: &str, depth: usize) -> Result<Destination, ModuleProblem> {
        let met = |is_built_in| self.states.get(&(name.to_owned(), is_built_in)).copied();
        // A built-in module imports only its like.
        if !self.path[depth].source.as_ref().is_some_and(|it| it.is_built_in()) {
            if let Some(state) = met(false) {
                return Ok(Destination::Met(state));
            }
            if let Some(source) = self.search.find(name)? {
                let Some(found) = source.preamble.name.clone().filter(|it| it != name) else {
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
            Some(source) => Ok(met(true).map_or(Destination::New(source), Destination::Met)),
            None => Err(self.search.missing(name, &self.path[depth].problems)),
        }
    }
}
