//! Loads the `env` files of a macro call. They are cached, so each is checked once in a
//! compilation.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hm_core::{Diagnostic, Edition, Env, Limits, Severity, tooling};

use crate::arguments::Options;
use crate::emit::{Message, Output};
use crate::files::FileReference;
use crate::fragment::Fragment;
use crate::imports::{self, Import};
use crate::render;
use crate::source::SourceFile;

/// A file, with the edition that it takes unless it has a pragma.
type Key = (PathBuf, Edition);

/// A cache entry for a file that has been loaded over the prelude and the files before it.
struct LoadedFile {
    /// The file's contents, or `None` if it could not be decoded. They are compared on each use,
    /// since an editor keeps this process alive while the file changes.
    text: Option<String>,
    /// The paths that the file's imports were looked for at. Those files can change too.
    imports: Vec<Import>,
    /// The environment with the file loaded, or `None` if the file has errors.
    env: Option<Env>,
    /// The same with the definitions too, once a `function!` has needed them.
    #[cfg(feature = "native")]
    with_definitions: Option<hm_native::Environment>,
    diagnostics: Vec<Diagnostic>,
    /// The entries for the files that have been loaded directly after this one.
    next: BTreeMap<Key, LoadedFile>,
}

/// The root of the cache, with an entry for each file that has been the first in a call.
static LOADED: Mutex<BTreeMap<Key, LoadedFile>> = Mutex::new(BTreeMap::new());

/// Returns the limits under which a snippet is checked.
pub fn limits() -> Limits {
    /// A scheme in a message is cut short at this length.
    const MAX_PRINTED_BYTES: usize = 1000;
    Limits::default().with_printed_bytes(MAX_PRINTED_BYTES)
}

fn prelude(edition: Edition) -> Env {
    let mut env = Env::prelude().with_edition(edition);
    tooling::set_edition_spelling(&mut env, Some("start the call with `edition = 2,`"));
    env
}

/// Returns the prelude with the files loaded over it in order, or `None` if one has an error.
/// Errors and warnings are added to `output`.
pub fn load(options: &Options, output: &mut Output) -> Option<Env> {
    let (references, mut env) = (&options.env, prelude(options.edition()));
    let Some(folder) = references.first().map(FileReference::folder) else { return Some(env) };
    imports::set_folder(&mut env, folder);
    let mut known = &mut *LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    for reference in references {
        let read = reference.read(hm_core::decode, output);
        let (file, decode_errors) = read.map_err(|message| output.messages.push(message)).ok()?;
        let key = (reference.identity(), options.edition());
        let is_stale = |old: &LoadedFile| {
            !decode_errors.is_empty()
                || old.text.as_ref() != Some(&file.text)
                || old.imports.iter().any(Import::has_changed)
        };
        if known.get(&key).is_some_and(is_stale) {
            known.remove(&key);
        }
        let loaded =
            known.entry(key).or_insert_with(|| LoadedFile::new(env, folder, &file, decode_errors));
        output.dependencies.extend(loaded.imports.iter().filter_map(Import::dependency));
        output.messages.extend(report(&file, &loaded.diagnostics));
        (env, known) = (loaded.env.clone()?, &mut loaded.next);
    }
    Some(env)
}

/// Does what [`load`] does, and also returns the files with their definitions. Keeping those costs
/// time and memory, so the files are checked a second time when a `function!` first needs them.
#[cfg(feature = "native")]
pub fn load_with_definitions(
    options: &Options,
    output: &mut Output,
) -> Option<(Env, hm_native::Environment)> {
    static PRELUDES: Mutex<BTreeMap<Edition, hm_native::Environment>> = Mutex::new(BTreeMap::new());
    let (references, edition, env) = (&options.env, options.edition(), load(options, output)?);
    let mut preludes = PRELUDES.lock().unwrap_or_else(PoisonError::into_inner);
    let mut environment = Clone::clone(preludes.entry(edition).or_insert_with(|| {
        let mut environment = hm_native::Environment::prelude();
        *environment.env_mut() = prelude(edition).with_limits(limits());
        environment
    }));
    let mut known = &mut *LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    for reference in references {
        let (loaded, folder) =
            (known.get_mut(&(reference.identity(), edition))?, references[0].folder());
        if loaded.with_definitions.is_none() {
            imports::set_folder(environment.env_mut(), folder);
            if let Err(error) = environment.load(loaded.text.as_ref()?) {
                let text = format!(
                    "this environment is too large to keep with its definitions: {}",
                    error.diagnostics()[0].message()
                );
                output.messages.push(Message::at(proc_macro2::Span::call_site(), &text));
                return None;
            }
            imports::set_folder(environment.env_mut(), folder);
        }
        (environment, known) =
            (loaded.with_definitions.get_or_insert(environment).clone(), &mut loaded.next);
    }
    Some((env, environment))
}

impl LoadedFile {
    fn new(
        mut env: Env,
        folder: &Path,
        file: &SourceFile,
        decode_errors: Vec<Diagnostic>,
    ) -> LoadedFile {
        let text = decode_errors.is_empty().then(|| file.text.clone());
        let (result, imports) = imports::tracking(|| text.as_ref().map(|text| env.load(text)));
        let (env, diagnostics) = match result {
            Some(Ok(module)) => {
                imports::set_folder(&mut env, folder);
                (Some(env), module.warnings().to_vec())
            }
            Some(Err(error)) => (None, error.diagnostics().to_vec()),
            None => (None, decode_errors),
        };
        LoadedFile {
            text,
            imports,
            env,
            #[cfg(feature = "native")]
            with_definitions: None,
            diagnostics,
            next: BTreeMap::new(),
        }
    }
}

/// Returns the messages for a file's diagnostics. If they have been rendered before, there is only
/// a short reminder of the first error, if there is one. It includes the position, since `cfg` may
/// have removed the call that rendered them in full.
fn report(file: &SourceFile, diagnostics: &[Diagnostic]) -> Vec<Message> {
    if diagnostics.is_empty() {
        return Vec::new();
    }
    // The diagnostics of imported modules get their own reminders, one for each module.
    let is_imported = diagnostics.iter().any(|diagnostic| diagnostic.module().is_some());
    if is_imported || !render::is_repeat(&file.path, diagnostics) {
        return Fragment::of_whole_file(file).report(diagnostics.to_vec());
    }
    let error = diagnostics.iter().find(|diagnostic| diagnostic.severity() == Severity::Error);
    Vec::from_iter(error.map(|error| {
        let place = render::place(error, &file.name);
        Message::at(file.span, &format!("this environment has an error, at {place}"))
    }))
}
