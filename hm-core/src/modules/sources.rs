//! Finds the source text of a module, given its name.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::folder::{Folder, Found, Overlay};
use super::library::{self, MODULES};
use super::prelude::PRELUDE;
use crate::problem::{ModuleProblem, Problems};
use crate::scope::ScopeCheckpoint;
use crate::source::{ModuleText, Span};
use crate::suggest;
use crate::syntax::module::ImplicitImport;
use crate::syntax::{Dialect, parse_imports};

/// The sources of the built-in modules, each read when it is first imported.
static BUILT_IN: [OnceLock<Arc<ModuleSource>>; MODULES.len()] =
    [const { OnceLock::new() }; MODULES.len()];

/// A module's source text, with its header and imports already parsed.
pub struct ModuleSource {
    /// The text, with its name.
    pub text: Arc<ModuleText>,
    pub(super) preamble: Preamble,
    /// The qualifiers that the text uses without an import, once it has been read in a dialect that
    /// allows them.
    pub(super) implicit_imports: OnceLock<Vec<ImplicitImport>>,
    /// The declarations that the module can see. It is `None` for a built-in module, which sees
    /// only the prelude.
    pub(crate) checkpoint: Option<ScopeCheckpoint>,
}

/// What the first lines of a source text declare: its name and its imports.
#[derive(Default)]
pub(super) struct Preamble {
    /// The name in the module header.
    pub name: Option<String>,
    /// The name of each imported module, apart from `Prelude`, and where that name is written.
    pub imports: Vec<(String, Span)>,
}

/// The places where modules are looked for. The host's modules come first, then those in the
/// folder, and then the built-in ones. So adding a built-in module cannot change what a program
/// means.
#[derive(Clone, Default)]
pub struct Sources {
    added: FxHashMap<Arc<str>, Arc<ModuleSource>>,
    folder: Option<(PathBuf, ScopeCheckpoint)>,
    pub overlay: Option<Arc<dyn Overlay>>,
}

/// The state of one search for all the modules that a program imports.
pub struct ModuleSearch<'a> {
    sources: &'a Sources,
    folder: Option<(Folder<'a>, ScopeCheckpoint)>,
}

impl ModuleSource {
    fn new(
        name: &str,
        file: Option<String>,
        text: Arc<str>,
        checkpoint: Option<ScopeCheckpoint>,
    ) -> Arc<ModuleSource> {
        let preamble = Preamble::of(&text, Dialect::PLAIN).unwrap_or_default();
        let text = Arc::new(ModuleText { name: name.into(), file, text });
        Arc::new(ModuleSource { text, preamble, implicit_imports: OnceLock::new(), checkpoint })
    }

    pub(super) fn built_in(name: &str) -> Option<Arc<ModuleSource>> {
        let position = MODULES.iter().position(|known| known.0 == name)?;
        let read = || ModuleSource::new(name, None, MODULES[position].1.into(), None);
        Some(BUILT_IN[position].get_or_init(read).clone())
    }

    /// Returns the index of the built-in module whose text this is. A user's module of the same
    /// name has none.
    #[cfg(feature = "typed")]
    pub(crate) fn built_in_index(text: &Arc<ModuleText>) -> Option<usize> {
        let is_source = |source: &Arc<ModuleSource>| Arc::ptr_eq(&source.text, text);
        BUILT_IN.iter().position(|source| source.get().is_some_and(is_source))
    }

    /// Returns whether the module is part of the standard library.
    pub fn is_built_in(&self) -> bool {
        self.checkpoint.is_none()
    }
}

impl Preamble {
    /// Parses the header and imports of `text`. Syntax errors are not reported here, but when the
    /// whole text is checked.
    pub fn of(text: &str, dialect: Dialect) -> Option<Preamble> {
        let parsed = parse_imports(text, dialect)?;
        let (ast, program) = (parsed.ast, parsed.program);
        let imports = program
            .imports
            .iter()
            .map(|import| (ast[import.module.symbol].to_owned(), import.module.span));
        Some(Preamble {
            name: program.header.map(|header| ast[header.name.symbol].to_owned()),
            imports: imports.filter(|(name, _)| name != PRELUDE).collect(),
        })
    }
}

/// Returns the name in a source text's `module` header, if it has one.
pub fn name_in_header(text: &str) -> Option<String> {
    Preamble::of(text, Dialect::LENIENT)?.name
}

impl Sources {
    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.folder.is_none()
    }

    pub fn add(&mut self, name: &str, text: &str, checkpoint: ScopeCheckpoint) {
        self.added
            .insert(name.into(), ModuleSource::new(name, None, text.into(), Some(checkpoint)));
    }

    pub fn set_folder(&mut self, folder: PathBuf, checkpoint: ScopeCheckpoint) {
        self.folder = Some((folder, checkpoint));
    }

    pub fn search(&self) -> ModuleSearch<'_> {
        let overlay = self.overlay.as_deref();
        let folder = self
            .folder
            .as_ref()
            .map(|(root, checkpoint)| (Folder::new(root, overlay), *checkpoint));
        ModuleSearch { sources: self, folder }
    }
}

impl ModuleSearch<'_> {
    /// Finds a module of the host or in the folder. Built-in modules are not considered.
    pub fn find(&mut self, name: &str) -> Result<Option<Arc<ModuleSource>>, ModuleProblem> {
        if let Some(added) = self.sources.added.get(name) {
            return Ok(Some(added.clone()));
        }
        let Some((folder, checkpoint)) = &mut self.folder else { return Ok(None) };
        match folder.find(name) {
            None => Ok(None),
            Some(Found { file, text: Ok(text) }) => {
                Ok(Some(ModuleSource::new(name, Some(file), text, Some(*checkpoint))))
            }
            Some(Found { file, text: Err(why) }) => {
                Err(ModuleProblem::Unreadable { name: name.to_owned(), file, why })
            }
        }
    }

    /// Returns the names of the modules that could be imported in place of `name`.
    pub fn importable_instead_of(&mut self, name: &str) -> Vec<String> {
        let mut known =
            self.folder.as_mut().map_or_else(Vec::new, |folder| folder.0.neighbours(name));
        known.extend(self.sources.added.keys().map(ToString::to_string));
        // The result must not depend on the order of a directory listing or of a hash table.
        known.sort();
        known.extend(library::names().chain([PRELUDE]).map(str::to_owned));
        known
    }

    /// Returns the problem to report when there is no module `name`, with suggestions.
    pub fn missing(&mut self, name: &str, problems: &Problems) -> ModuleProblem {
        let searched_paths =
            self.folder.as_ref().map_or_else(Vec::new, |folder| folder.0.candidate_paths(name));
        let known = self.importable_instead_of(name);
        // The last component alone also matches, because Haskell 98 calls `Data.List` just `List`.
        let is_same = |module: &&String| {
            let last = module.rsplit('.').next().unwrap_or_default();
            module.eq_ignore_ascii_case(name) || last.eq_ignore_ascii_case(name)
        };
        let similar = match known.iter().find(is_same) {
            Some(same) => vec![same.clone()],
            None => {
                // Each component is compared separately, since a shared `Data.` would make any two
                // names look alike.
                let is_near = |module: &&str| {
                    name.split('.')
                        .zip(module.split('.'))
                        .all(|(written, known)| suggest::is_near(written, known))
                };
                suggest::similar_names(
                    name,
                    known.iter().map(String::as_str).filter(is_near),
                    problems,
                )
            }
        };
        ModuleProblem::Missing { name: name.to_owned(), searched_paths, similar }
    }
}
