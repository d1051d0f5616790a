//! The text of an imported module.

use std::sync::Arc;

/// What a diagnostic in a module is drawn from.
#[derive(Debug, PartialEq, Eq)]
pub struct ModuleText {
    /// As it is imported.
    pub name: Arc<str>,
    /// Its path, if it was found in a folder.
    pub file: Option<String>,
    /// The source.
    pub text: Arc<str>,
}

impl ModuleText {
    /// What a message calls it: its path, or its name if it has no file.
    pub fn title(&self) -> &str {
        self.file.as_deref().unwrap_or(&self.name)
    }
}
