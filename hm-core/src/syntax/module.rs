//! The syntax of a module's header and of imports.

use super::ast::Name;
use crate::source::Span;

/// `module M (exports) where`
pub struct Header {
    pub name: Name,
    /// Without a list, all that the module declares is exported.
    pub exports: Option<Vec<Export>>,
}

pub enum Export {
    Item(ListedName),
    /// `module M`
    Module(Name),
}

/// `import qualified M as N hiding (items)`
pub struct Import {
    pub module: Name,
    pub is_qualified: bool,
    /// The alias, or else the module's own name.
    pub qualifier: Name,
    pub selection: Selection,
    pub span: Span,
}

pub enum Selection {
    Only(Vec<ListedName>),
    /// Without a list, nothing is hidden.
    Hiding(Vec<ListedName>),
}

/// An entry in a list of exports or imports.
pub struct ListedName {
    pub name: Name,
    /// Nothing for a variable.
    pub members: Option<Members>,
}

/// The constructors and fields of a type, or the methods of a class.
pub enum Members {
    /// `T(..)`
    All,
    /// `T(A, b)`, or just `T`.
    Listed(Vec<Name>),
}
