//! Reads and decodes the files that macro calls name.

use std::path::{Path, PathBuf};

use hm_core::tooling::{read_file, sanitize};
use hm_core::{Diagnostic, Error};
use proc_macro2::Span;

use crate::emit::{Message, Output};
use crate::path::{self, WrittenPath};
use crate::source::SourceFile;

/// A file that a macro call names.
pub struct FileReference {
    path: PathBuf,
    span: Span,
    variables: Vec<String>,
}

impl FileReference {
    pub fn written_in_rust(written: WrittenPath) -> Result<FileReference, Message> {
        Ok(FileReference {
            path: written.resolve()?,
            span: written.span,
            variables: written.variables,
        })
    }

    /// Resolves a path that is written between the angle brackets of a call in an included file.
    pub fn written_in(file: &SourceFile, written: WrittenPath) -> FileReference {
        let path = path::beside(&file.path, &written.value);
        FileReference { path, span: file.span, variables: written.variables }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Returns a key that is the same for all spellings of the path. A symbolic link to a file
    /// keeps its own key, since imports are looked for beside the link.
    pub fn identity(&self) -> PathBuf {
        let folder = self.folder().join(".").canonicalize().ok();
        folder
            .zip(self.path.file_name())
            .map_or(self.path.clone(), |(folder, name)| folder.join(name))
    }

    /// Reads the file, and makes the build depend on it. If the file cannot be decoded, returns as
    /// much of its text as possible, with the diagnostics.
    pub fn read(
        &self,
        decode: fn(Vec<u8>) -> Result<String, Error>,
        output: &mut Output,
    ) -> Result<(SourceFile, Vec<Diagnostic>), Message> {
        let name = sanitize(&self.path.to_string_lossy());
        output.variables.extend_from_slice(&self.variables);
        let bytes = read_file(self.path.as_ref())
            .map_err(|error| Message::at(self.span, &format!("cannot read {name}: {error}")))?;
        if self.path.is_file() {
            output.dependencies.extend(std::path::absolute(&self.path).ok());
        }
        let (text, decode_errors) = match decode(bytes) {
            Ok(text) => (text, Vec::new()),
            Err(error) => {
                (error.text().unwrap_or_default().to_owned(), error.diagnostics().to_vec())
            }
        };
        Ok((SourceFile { text, name, path: self.path.clone(), span: self.span }, decode_errors))
    }
}
