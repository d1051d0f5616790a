//! The texts that imports can reach.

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
use crate::syntax::{Dialect, parse_imports};

/// A module's text, and what its first lines say.
pub struct ModuleSource {
    /// The text, with its name.
    pub text: Arc<ModuleText>,
    pub(super) preamble: Preamble,
    /// A built-in module has none, and sees only the prelude.
    pub(crate) checkpoint: Option<ScopeCheckpoint>,
}

#[derive(Default)]
pub(super) struct Preamble {
    /// The name in the header.
    pub name: Option<String>,
    pub imports: Vec<(String, Span)>,
}

/// A host's modules come first, then those of the folder, and then the built-in ones. So a new
/// built-in module cannot change what a program means.
#[derive(Clone, Default)]
pub struct Sources {
    added: FxHashMap<Arc<str>, Arc<ModuleSource>>,
    folder: Option<(PathBuf, ScopeCheckpoint)>,
    pub overlay: Option<Arc<dyn Overlay>>,
}

/// One search for all that a text imports.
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
        Arc::new(ModuleSource { text, preamble, checkpoint })
    }

    pub(super) fn built_in(name: &str) -> Option<Arc<ModuleSource>> {
        static SOURCES: [OnceLock<Arc<ModuleSource>>; MODULES.len()] =
            [const { OnceLock::new() }; MODULES.len()];
        let position = library::names().position(|it| it == name)?;
        let read = || ModuleSource::new(name, None, MODULES[position].1.into(), None);
        Some(SOURCES[position].get_or_init(read).clone())
    }

    /// Whether it is one of the standard library's.
    pub fn is_built_in(&self) -> bool {
        self.checkpoint.is_none()
    }
}

impl Preamble {
    /// Syntax errors are left to the check of the whole text.
    pub fn of(text: &str, dialect: Dialect) -> Option<Preamble> {
        let parsed = parse_imports(text, dialect)?;
        let (ast, program) = (parsed.ast, parsed.program);
        let imports =
            program.imports.iter().map(|it| (ast[it.module.symbol].to_owned(), it.module.span));
        Some(Preamble {
            name: program.header.map(|it| ast[it.name.symbol].to_owned()),
            imports: imports.filter(|(name, _)| name != PRELUDE).collect(),
        })
    }
}

/// The name that a text gives itself, if it starts with `module`.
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

    pub fn look_in(&mut self, folder: PathBuf, checkpoint: ScopeCheckpoint) {
        self.folder = Some((folder, checkpoint));
    }

    pub fn search(&self) -> ModuleSearch<'_> {
        let overlay = self.overlay.as_deref();
        let folder = self.folder.as_ref().map(|(root, it)| (Folder::new(root, overlay), *it));
        ModuleSearch { sources: self, folder }
    }
}

impl ModuleSearch<'_> {
    /// A host's or a user's module, if there is one of this name.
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

    /// The modules that could be imported in place of `name`.
    pub fn near(&mut self, name: &str) -> Vec<String> {
        let mut known = self.folder.as_mut().map_or_else(Vec::new, |it| it.0.neighbours(name));
        known.extend(self.sources.added.keys().map(ToString::to_string));
        // Neither a file system's order nor a hash table's may show.
        known.sort();
        known.extend(library::names().chain([PRELUDE]).map(str::to_owned));
        known
    }

    pub fn missing(&mut self, name: &str, problems: &Problems) -> ModuleProblem {
        let looked = self.folder.as_ref().map_or_else(Vec::new, |it| it.0.places(name));
        let known = self.near(name);
        // Haskell 98 has `List` for `Data.List`.
        let is_same = |it: &&String| {
            let last = it.rsplit('.').next().unwrap_or_default();
            it.eq_ignore_ascii_case(name) || last.eq_ignore_ascii_case(name)
        };
        let similar = match known.iter().find(is_same) {
            Some(same) => vec![same.clone()],
            None => {
                // A shared `Data.` would make any two names look alike.
                let is_near = |it: &&str| {
                    name.split('.')
                        .zip(it.split('.'))
                        .all(|(written, known)| suggest::is_near(written, known))
                };
                suggest::similar_names(
                    name,
                    known.iter().map(String::as_str).filter(is_near),
                    problems,
                )
            }
        };
        ModuleProblem::Missing { name: name.to_owned(), looked, similar }
    }
}
