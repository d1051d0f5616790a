//! The syntax of a module's header and of imports.

use super::ast::Name;
use crate::source::Span;

/// `module M (exports) where`
pub struct Header {
    pub name: Name,
    /// The export list, or `None` if there is none and the module exports all that it declares.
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

/// A qualifier that is used without an import, such as `Map`.
#[derive(Clone, Copy)]
pub struct ImplicitImport {
    pub qualifier: &'static str,
    /// The module that it stands for, unless the user has a module named like the qualifier.
    pub module: &'static str,
    /// The first use of the qualifier.
    pub span: Span,
}

pub enum Selection {
    Only(Vec<ListedName>),
    /// Everything but these names. An import without a list is `Hiding` with no names.
    Hiding(Vec<ListedName>),
}

/// An entry in a list of exports or imports.
pub struct ListedName {
    pub name: Name,
    /// The members that are listed with a type or a class, or `None` if the name is a variable.
    pub members: Option<Members>,
}

/// The constructors and fields of a type, or the methods of a class.
pub enum Members {
    /// `T(..)`
    All,
    /// `T(A, b)`, or just `T`.
    Listed(Vec<Name>),
}
