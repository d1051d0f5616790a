//! The `env` files of a call. Each is checked, and has its diagnostics drawn, once in a compilation.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use hm_core::__private::ModuleText;
use hm_core::{Diagnostic, Env, Severity};

use crate::emit::{Message, Output};
use crate::files::{self, Reference};
use crate::imports;
use crate::source::SourceFile;

/// A file that has been loaded over the prelude and the files before it.
struct Loaded {
    /// An editor keeps this process alive while the file changes. Nothing if it is not text.
    text: Option<String>,
    /// The files that it imports, which can change too.
    imports: Vec<Arc<ModuleText>>,
    /// Nothing if the file has errors.
    env: Option<Env>,
    diagnostics: Vec<Diagnostic>,
    /// The files that have been loaded after this one.
    next: BTreeMap<PathBuf, Loaded>,
}

struct Cache {
    first: BTreeMap<PathBuf, Loaded>,
    /// By file: the diagnostics last drawn for it, whichever files came before it.
    drawn: BTreeMap<PathBuf, Vec<Diagnostic>>,
}

static CACHE: Mutex<Cache> = Mutex::new(Cache { first: BTreeMap::new(), drawn: BTreeMap::new() });

/// The prelude with the files' declarations, in order. Errors and warnings are added to `output`.
pub fn load(references: &[Reference], output: &mut Output) -> Option<Env> {
    let Cache { first, drawn } = &mut *CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    let (mut env, mut known) = (Env::prelude(), first);
    let folder = references.first().map(Reference::folder);
    folder.iter().for_each(|it| env.__look_in(it.clone()));
    for reference in references {
        let (file, faults) = reference.read(hm_core::decode, output)?;
        let key = file.path.canonicalize().unwrap_or_else(|_| file.path.clone());
        let imports = imports::track(&env, &file.text, output);
        let is_stale = |old: &Loaded| {
            !faults.is_empty() || old.text.as_ref() != Some(&file.text) || old.imports != imports
        };
        if known.get(&key).is_some_and(is_stale) {
            known.remove(&key);
        }
        let loaded = known
            .entry(key.clone())
            .or_insert_with(|| Loaded::new(env, folder.clone(), (&file, imports), faults));
        let diagnostics = &loaded.diagnostics;
        let is_imported = diagnostics.iter().any(|it| it.module().is_some());
        if is_imported || (!diagnostics.is_empty() && drawn.get(&key) != Some(diagnostics)) {
            output.messages.extend(files::report(&file, diagnostics.clone()));
            drawn.insert(key, diagnostics.clone());
        } else if let Some(error) = diagnostics.iter().find(|it| it.severity() == Severity::Error) {
            output.messages.push(reminder(&file, error));
        }
        (env, known) = (loaded.env.clone()?, &mut loaded.next);
    }
    Some(env)
}

impl Loaded {
    fn new(
        mut env: Env,
        folder: Option<PathBuf>,
        (file, imports): (&SourceFile, Vec<Arc<ModuleText>>),
        faults: Vec<Diagnostic>,
    ) -> Loaded {
        let text = faults.is_empty().then(|| file.text.clone());
        let (env, diagnostics) = match text.as_ref().map(|text| env.load(text)) {
            Some(Ok(module)) => {
                // Modules see what has been loaded.
                folder.into_iter().for_each(|it| env.__look_in(it));
                (Some(env), module.warnings().to_vec())
            }
            Some(Err(error)) => (None, error.diagnostics().to_vec()),
            None => (None, faults),
        };
        Loaded { text, imports, env, diagnostics, next: BTreeMap::new() }
    }
}

/// It gives the place, since the call that drew the errors may be one that `cfg` has removed.
fn reminder(file: &SourceFile, error: &Diagnostic) -> Message {
    let place = file.place(error.primary_label().range().start);
    Message::at(file.span, &format!("this environment has an error, at {place}"))
}
