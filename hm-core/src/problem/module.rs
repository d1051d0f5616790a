//! The problems that imports and exports can have.

use super::{NameHint, ProblemKind};
use crate::source::Span;

pub enum ModuleProblem {
    /// No module of this name was found. `searched_paths` lists the paths that were tried.
    Missing {
        name: String,
        searched_paths: Vec<String>,
        similar: Vec<String>,
    },
    Unreadable {
        name: String,
        file: String,
        why: String,
    },
    /// The source that was found for the module `name` has the name `found` in its header.
    Misnamed {
        name: String,
        found: String,
        file: Option<String>,
    },
    /// A built-in module is imported where there is no prelude.
    NeedsPrelude {
        name: String,
    },
    /// Each of these modules imports the next, and the last imports the first.
    Cycle {
        names: Vec<String>,
    },
    NotExported {
        module: String,
        name: String,
        why: NotExportedReason,
    },
    /// In `parent(name)`, the name is not an available constructor, field or method of `parent`.
    /// The item is in an import of `module`, or in the export list if that is `None`.
    NotAMember {
        parent: String,
        name: String,
        module: Option<String>,
    },
    /// A field that `module` declares, but that no import brings into scope.
    HiddenField {
        name: String,
        module: String,
    },
    /// The export list has `module M`, but no import has that name or alias.
    NotImported {
        name: String,
    },
    /// Two different entities are exported under one name. `modules` are the modules that declare
    /// them.
    ConflictingExports {
        name: String,
        modules: Vec<String>,
    },
    /// Imports give a name several meanings. Each is listed as its module, and a name that refers
    /// to that meaning alone.
    Ambiguous {
        name: String,
        meanings: Vec<(String, String)>,
    },
}

/// The likely reason why a module does not export a name.
pub enum NotExportedReason {
    /// The module declares the name, but leaves it out of its export list.
    Private,
    /// The name is a constructor of this type. It is exported, but has to be imported with the
    /// type.
    Constructor(String),
    /// The module exports these names, which have a similar spelling.
    Similar(Vec<String>),
}

/// Import declarations, any one of which would bring an unknown name into scope.
pub struct MissingImport {
    pub imports: Vec<String>,
    /// The start of the program's first item, where an import can be inserted.
    pub start: Span,
    /// Another possible explanation, which is reported as well.
    pub other: Option<NameHint>,
}

impl From<ModuleProblem> for ProblemKind {
    fn from(problem: ModuleProblem) -> ProblemKind {
        ProblemKind::Module(Box::new(problem))
    }
}
