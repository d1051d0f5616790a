//! The source text of an imported module, with its name and path.

use std::sync::Arc;

/// The source of a module, which is needed to render a diagnostic that points into the module.
#[derive(Debug, PartialEq, Eq)]
pub struct ModuleText {
    /// The name under which the module is imported.
    pub name: Arc<str>,
    /// The module's path, or `None` if it was not found in a folder.
    pub file: Option<String>,
    /// The source text.
    pub text: Arc<str>,
}

impl ModuleText {
    /// Returns the name that messages use for the module: its path, or its module name if it has no
    /// file.
    pub fn title(&self) -> &str {
        self.file.as_deref().unwrap_or(&self.name)
    }
}
