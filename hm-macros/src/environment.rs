//! The `env` files of a call. Each is checked once in a compilation.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hm_core::{Diagnostic, Env, Severity};

use crate::drawing;
use crate::emit::{Message, Output};
use crate::files::Reference;
use crate::fragment::Fragment;
use crate::imports::{self, Import};
use crate::source::SourceFile;

/// A file that has been loaded over the prelude and the files before it.
struct Loaded {
    /// An editor keeps this process alive while the file changes. Nothing if it is not text.
    text: Option<String>,
    /// These can change too.
    imports: Vec<Import>,
    /// Nothing if the file has errors.
    env: Option<Env>,
    diagnostics: Vec<Diagnostic>,
    /// The files that have been loaded after this one.
    next: BTreeMap<PathBuf, Loaded>,
}

/// The files that have been loaded first.
static LOADED: Mutex<BTreeMap<PathBuf, Loaded>> = Mutex::new(BTreeMap::new());

/// The prelude with the files' declarations, in order. Errors and warnings are added to `output`.
pub fn load(references: &[Reference], output: &mut Output) -> Option<Env> {
    let mut env = Env::prelude();
    let Some(folder) = references.first().map(Reference::folder) else { return Some(env) };
    imports::look_in(&mut env, folder);
    let mut known = &mut *LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    for reference in references {
        let read = reference.read(hm_core::decode, output);
        let (file, faults) = read.map_err(|message| output.messages.push(message)).ok()?;
        let key = reference.identity();
        let is_stale = |old: &Loaded| {
            !faults.is_empty()
                || old.text.as_ref() != Some(&file.text)
                || old.imports.iter().any(Import::has_changed)
        };
        if known.get(&key).is_some_and(is_stale) {
            known.remove(&key);
        }
        let loaded = known.entry(key).or_insert_with(|| Loaded::new(env, folder, &file, faults));
        output.dependencies.extend(loaded.imports.iter().filter_map(Import::dependency));
        output.messages.extend(report(&file, &loaded.diagnostics));
        (env, known) = (loaded.env.clone()?, &mut loaded.next);
    }
    Some(env)
}

impl Loaded {
    fn new(mut env: Env, folder: &Path, file: &SourceFile, faults: Vec<Diagnostic>) -> Loaded {
        let text = faults.is_empty().then(|| file.text.clone());
        let (result, imports) = imports::tracking(|| text.as_ref().map(|text| env.load(text)));
        let (env, diagnostics) = match result {
            Some(Ok(module)) => {
                imports::look_in(&mut env, folder);
                (Some(env), module.warnings().to_vec())
            }
            Some(Err(error)) => (None, error.diagnostics().to_vec()),
            None => (None, faults),
        };
        Loaded { text, imports, env, diagnostics, next: BTreeMap::new() }
    }
}

/// A reminder gives the place, since the call that drew the errors may be one that `cfg` has removed.
fn report(file: &SourceFile, diagnostics: &[Diagnostic]) -> Vec<Message> {
    if diagnostics.is_empty() {
        return Vec::new();
    }
    // Each module has a reminder of its own.
    let is_imported = diagnostics.iter().any(|it| it.module().is_some());
    if is_imported || !drawing::is_repeat(&file.path, diagnostics) {
        return Fragment::of_whole_file(file).report(diagnostics.to_vec());
    }
    let error = diagnostics.iter().find(|it| it.severity() == Severity::Error);
    Vec::from_iter(error.map(|it| {
        let place = drawing::place(it, &file.name);
        Message::at(file.span, &format!("this environment has an error, at {place}"))
    }))
}
