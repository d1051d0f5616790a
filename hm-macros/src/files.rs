//! The files that macros read: finding them, decoding them, and loading each environment once.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hm_core::__private::{MOST_FILE_BYTES, Position, harmless, positions};
use hm_core::{Diagnostic, Env};
use proc_macro2::Span;
use syn::LitStr;

use crate::emit::{Message, Output};
use crate::fragment::Fragment;

/// A file that a call names.
pub struct Reference {
    path: PathBuf,
    span: Span,
}

pub struct SourceFile {
    pub text: String,
    /// The path as messages give it.
    pub name: String,
    /// The Rust token that led to this file.
    pub span: Span,
    path: PathBuf,
}

impl Reference {
    /// The path is relative to the file that holds the literal, as with `include!`.
    pub fn written_in_rust(literal: &LitStr) -> Reference {
        let caller = literal.span().unwrap().local_file().filter(|file| file.is_file());
        let path = match caller.as_deref().and_then(Path::parent) {
            Some(folder) => folder.join(literal.value()),
            // Some editors do not say which file is calling, so the usual places are tried.
            None => {
                let package =
                    PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
                let mut places = ["src", "tests", "examples"]
                    .into_iter()
                    .map(|folder| package.join(folder).join(literal.value()));
                places.find(|path| path.is_file()).unwrap_or_else(|| package.join(literal.value()))
            }
        };
        Reference { path, span: literal.span() }
    }

    /// Reads the file, and has the build depend on it. A failure is added to `output`.
    pub fn read(&self, output: &mut Output) -> Option<SourceFile> {
        let mut file = SourceFile {
            text: String::new(),
            name: harmless(&self.path.to_string_lossy()),
            span: self.span,
            path: self.path.clone(),
        };
        let mut bytes = Vec::new();
        if let Err(error) = File::open(&self.path)
            .and_then(|it| it.take(MOST_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        {
            output
                .messages
                .push(Message::at(self.span, &format!("cannot read {}: {error}", file.name)));
            return None;
        }
        if self.path.is_file() {
            output.dependencies.extend(std::path::absolute(&self.path).ok());
        }
        match hm_core::decode(bytes) {
            Ok(text) => Some(SourceFile { text, ..file }),
            Err(error) => {
                error.__source().clone_into(&mut file.text);
                output.messages.extend(file.whole().report(error.diagnostics().to_vec()));
                None
            }
        }
    }

    /// The prelude with the file's declarations. Errors and warnings are added to `output`.
    pub fn load(&self, output: &mut Output) -> Option<Env> {
        /// A text, its environment unless it has errors, and its diagnostics.
        type Loaded = (String, Option<Env>, Vec<Diagnostic>);
        static CACHE: Mutex<BTreeMap<PathBuf, Loaded>> = Mutex::new(BTreeMap::new());

        let file = self.read(output)?;
        let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        // An editor keeps this process alive while the file changes.
        if cache.get(&self.path).is_none_or(|(text, ..)| *text != file.text) {
            let mut env = Env::prelude();
            let loaded = match env.load(&file.text) {
                Ok(module) => (file.text.clone(), Some(env), module.warnings().to_vec()),
                Err(error) => (file.text.clone(), None, error.diagnostics().to_vec()),
            };
            cache.insert(self.path.clone(), loaded);
        }
        let (_, env, diagnostics) = &cache[&self.path];
        output.messages.extend(file.whole().report(diagnostics.clone()));
        env.clone()
    }
}

impl SourceFile {
    /// A path that is written in this file.
    pub fn reference(&self, relative: &str) -> Reference {
        Reference {
            path: self.path.parent().unwrap_or(Path::new("")).join(relative),
            span: self.span,
        }
    }

    /// `file:line:column`
    pub fn place(&self, offset: usize) -> String {
        let Position { line, column } = positions(&self.text, &[offset])[0];
        format!("{}:{line}:{column}", self.name)
    }

    fn whole(&self) -> Fragment<'_> {
        Fragment::of_file(self, 0..self.text.len())
    }
}
