//! A file that a macro has read.

use std::path::PathBuf;

use hm_core::tooling::{Position, positions};
use proc_macro2::Span;

use crate::emit::Message;

pub struct SourceFile {
    pub text: String,
    /// The path as it is shown in messages.
    pub name: String,
    pub path: PathBuf,
    /// The span of the Rust token that names this file, where its errors are reported.
    pub span: Span,
}

impl SourceFile {
    /// Returns the position of an offset as `file:line:column`.
    pub fn place(&self, offset: usize) -> String {
        let Position { line, column } = positions(&self.text, &[offset])[0];
        format!("{}:{line}:{column}", self.name)
    }

    /// Returns an error at an offset.
    pub fn reject(&self, offset: usize, text: &str) -> Message {
        Message::at(self.span, &format!("{}: {text}", self.place(offset)))
    }
}
