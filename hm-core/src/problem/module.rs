//! What can be wrong with imports and exports.

use super::{NameHint, ProblemKind};
use crate::source::Span;

pub enum ModuleProblem {
    /// `looked` has the paths that were tried.
    Missing {
        name: String,
        looked: Vec<String>,
        similar: Vec<String>,
    },
    Unreadable {
        name: String,
        file: String,
        why: String,
    },
    /// The text that was found for `name` has another in its header.
    Misnamed {
        name: String,
        found: String,
        file: Option<String>,
    },
    /// A built-in module is imported where there is no prelude.
    NeedsPrelude {
        name: String,
    },
    /// Each imports the next, and the last the first.
    Cycle {
        names: Vec<String>,
    },
    NotExported {
        module: String,
        name: String,
        why: Absence,
    },
    /// `T(name)`, in an import of `module` or else in a list of exports.
    NotAMember {
        parent: String,
        name: String,
        module: Option<String>,
    },
    /// A field that this module declares, and that no import brings.
    HiddenField {
        name: String,
        module: String,
    },
    /// `module M` among the exports, with no import by that name.
    NotImported {
        name: String,
    },
    /// Two things of one name are exported, which these modules declare.
    ConflictingExports {
        name: String,
        modules: Vec<String>,
    },
    /// Imports give a name several meanings: each with its module, and a name that means only it.
    Ambiguous {
        name: String,
        meanings: Vec<(String, String)>,
    },
}

/// What else is known of a name that a module does not export.
pub enum Absence {
    /// The module declares it.
    Private,
    /// It is a constructor of this type, which the module does export.
    Constructor(String),
    Similar(Vec<String>),
}

/// Imports that would each bring an unknown name into scope.
pub struct MissingImport {
    pub imports: Vec<String>,
    /// Where the program's first item starts.
    pub start: Span,
    pub other: Option<NameHint>,
}

impl From<ModuleProblem> for ProblemKind {
    fn from(problem: ModuleProblem) -> ProblemKind {
        ProblemKind::Module(Box::new(problem))
    }
}
