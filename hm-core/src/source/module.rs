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
