//! Reading and decoding the files that calls name.

use std::path::{Path, PathBuf};

use hm_core::tooling::{harmless, read_file};
use hm_core::{Diagnostic, Error};
use proc_macro2::Span;

use crate::emit::{Message, Output};
use crate::path::{self, WrittenPath};
use crate::source::SourceFile;

/// A file that a call names.
pub struct Reference {
    path: PathBuf,
    span: Span,
    variables: Vec<String>,
}

impl Reference {
    pub fn written_in_rust(written: WrittenPath) -> Result<Reference, Message> {
        Ok(Reference { path: written.resolve()?, span: written.span, variables: written.variables })
    }

    /// A path among the angle brackets of an included file.
    pub fn written_in(file: &SourceFile, written: WrittenPath) -> Reference {
        let path = path::beside(&file.path, &written.value);
        Reference { path, span: file.span, variables: written.variables }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// One path for all spellings. A link keeps its own, since imports are looked for beside it.
    pub fn identity(&self) -> PathBuf {
        let folder = self.folder().join(".").canonicalize().ok();
        folder.zip(self.path.file_name()).map_or(self.path.clone(), |(it, name)| it.join(name))
    }

    /// Reads the file, and has the build depend on it. One that cannot be decoded comes as far as
    /// it can, with the error.
    pub fn read(
        &self,
        decode: fn(Vec<u8>) -> Result<String, Error>,
        output: &mut Output,
    ) -> Result<(SourceFile, Vec<Diagnostic>), Message> {
        let name = harmless(&self.path.to_string_lossy());
        output.variables.extend_from_slice(&self.variables);
        let bytes = read_file(self.path.as_ref())
            .map_err(|error| Message::at(self.span, &format!("cannot read {name}: {error}")))?;
        if self.path.is_file() {
            output.dependencies.extend(std::path::absolute(&self.path).ok());
        }
        let (text, faults) = match decode(bytes) {
            Ok(text) => (text, Vec::new()),
            Err(error) => {
                (error.text().unwrap_or_default().to_owned(), error.diagnostics().to_vec())
            }
        };
        Ok((SourceFile { text, name, path: self.path.clone(), span: self.span }, faults))
    }
}
