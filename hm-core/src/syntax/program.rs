//! The syntax of a whole program: the declarations that only the top level can hold.

use rustc_hash::FxHashSet;

use super::ast::{
    Block, BlockId, ConstraintExpr, ExprId, Name, QualifiedType, Signature, TypeExpr, TypeExprId,
};
use super::module::{Header, Import};
use super::{Dialect, SymbolId};
use crate::source::Span;
use crate::support::{Id, List};

pub struct Program {
    pub dialect: Dialect,
    /// The levels of recursion that a walk over the tree takes.
    pub depth: usize,
    pub header: Option<Header>,
    pub imports: Vec<Import>,
    /// The first token after any header.
    pub start: Option<Span>,
    pub types: Vec<TypeDeclaration>,
    pub classes: Vec<ClassDeclaration>,
    pub instances: Vec<InstanceDeclaration>,
    pub externs: Vec<Signature>,
    pub defaults: Vec<DefaultDeclaration>,
    pub block: Block,
    pub first_declaration: Option<Span>,
    pub first_extern: Option<Span>,
    /// The expression that ends a snippet.
    pub result: Option<ExprId>,
    /// The type that the result must have, or that stands alone.
    pub expected: Option<Id<QualifiedType>>,
    /// The types of all signatures and annotations, other than those of methods and externs.
    pub annotations: Vec<Id<QualifiedType>>,
    pub damage: Damage,
    /// About how many bytes its text takes in all the phases, apart from its types.
    pub footprint: usize,
}

impl Default for Program {
    fn default() -> Program {
        Program {
            dialect: Dialect::PLAIN,
            depth: 0,
            header: None,
            imports: Vec::new(),
            start: None,
            types: Vec::new(),
            classes: Vec::new(),
            instances: Vec::new(),
            externs: Vec::new(),
            defaults: Vec::new(),
            block: Block::EMPTY,
            first_declaration: None,
            first_extern: None,
            result: None,
            expected: None,
            annotations: Vec::new(),
            damage: Damage::default(),
            footprint: 0,
        }
    }
}

impl Program {
    /// That of a text in which an error spoils every item.
    pub fn unreadable(source: &str) -> Program {
        let items = vec![Span::new(0, source.len())];
        Program {
            damage: Damage { items, is_total: true, ..Damage::default() },
            ..Program::default()
        }
    }
}

/// What items with syntax errors may have declared, so that its absence is no second error.
#[derive(Default)]
pub struct Damage {
    /// Where those items are, in source order, mended or not.
    pub items: Vec<Span>,
    pub names: FxHashSet<SymbolId>,
    pub fields: Vec<SymbolId>,
    pub has_instances: bool,
    pub has_imports: bool,
    /// One error spoils every item, as one in the header does.
    pub is_total: bool,
}

impl Damage {
    /// Whether some code overlaps an item with a syntax error.
    pub fn overlaps(&self, code: Span) -> bool {
        let first = self.items.partition_point(|item| item.end <= code.start);
        self.items.get(first).is_some_and(|item| item.start < code.end)
    }
}

pub struct TypeDeclaration {
    pub name: Name,
    pub parameters: List<Name>,
    /// `forall a. Eq a => T a`, for `data Eq a => T a`.
    pub context: Option<Id<QualifiedType>>,
    /// Every type node on the right-hand side.
    pub nodes: List<TypeExpr>,
    pub definition: TypeDefinition,
    pub span: Span,
}

pub enum TypeDefinition {
    /// A `data` or a `newtype`, which type alike.
    Data {
        is_newtype: bool,
        /// A host's type, whose fields define no selectors and cannot be left out.
        is_extern: bool,
        constructors: Vec<ConstructorDeclaration>,
        deriving: Vec<Name>,
    },
    Synonym(TypeExprId),
}

pub struct ConstructorDeclaration {
    pub name: Name,
    pub fields: Vec<FieldDeclaration>,
}

#[derive(Clone, Copy)]
pub struct FieldDeclaration {
    /// All fields of a constructor have one, or none has.
    pub name: Option<Name>,
    pub ty: TypeExprId,
    /// It has a `!`, which changes evaluation and coverage, not types.
    pub is_strict: bool,
}

pub struct ClassDeclaration {
    pub name: Name,
    pub variable: Name,
    pub superclasses: List<ConstraintExpr>,
    /// From `class` to the variable.
    pub head: Span,
    /// The methods' signatures and default definitions.
    pub body: BlockId,
    pub span: Span,
}

pub struct InstanceDeclaration {
    pub class: Name,
    /// The type and its context.
    pub head: Id<QualifiedType>,
    pub body: BlockId,
    pub span: Span,
}

/// `default (Int, Double)`
pub struct DefaultDeclaration {
    pub keyword: Name,
    pub types: Vec<Id<QualifiedType>>,
}
