//! The syntax of a whole program: the declarations that only the top level can hold.

use rustc_hash::FxHashSet;

use super::ast::{
    Block, BlockId, ConstraintExpr, ExprId, Name, QualifiedType, Signature, TypeExpr, TypeExprId,
};
use super::module::{Header, ImplicitImport, Import};
use super::{Dialect, SymbolId};
use crate::source::Span;
use crate::support::{Id, List};

/// The top level of one source text. The ids in it refer to the `Ast` that was parsed with it.
pub struct Program {
    pub dialect: Dialect,
    /// The number of levels of recursion that a walk over the tree takes.
    pub depth: usize,
    pub header: Option<Header>,
    pub imports: Vec<Import>,
    pub implicit_imports: Vec<ImplicitImport>,
    /// The span of the first item's first token, after any header.
    pub start: Option<Span>,
    pub types: Vec<TypeDeclaration>,
    pub classes: Vec<ClassDeclaration>,
    pub instances: Vec<InstanceDeclaration>,
    pub externs: Vec<Signature>,
    pub defaults: Vec<DefaultDeclaration>,
    /// The constructors or fields that a host adds to a type of the environment.
    pub members: Option<MemberDeclarations>,
    /// The top-level bindings, signatures and fixity declarations.
    pub block: Block,
    pub first_declaration: Option<Span>,
    pub first_extern: Option<Span>,
    /// The expression that ends a snippet.
    pub result: Option<ExprId>,
    /// The type that `result` must have. If the whole text was parsed as a type, this is that type.
    pub expected: Option<Id<QualifiedType>>,
    /// The type that a host has chosen for the condition of an `if`, in place of `Bool`.
    pub condition: Option<Id<QualifiedType>>,
    /// The types of all signatures and annotations, other than those of methods and externs.
    pub annotations: Vec<Id<QualifiedType>>,
    pub broken_items: BrokenItems,
    /// An estimate of the bytes that all the phases need for this program, not counting its
    /// inferred types.
    pub footprint: usize,
}

impl Default for Program {
    fn default() -> Program {
        Program {
            dialect: Dialect::PLAIN,
            depth: 0,
            header: None,
            imports: Vec::new(),
            implicit_imports: Vec::new(),
            start: None,
            types: Vec::new(),
            classes: Vec::new(),
            instances: Vec::new(),
            externs: Vec::new(),
            defaults: Vec::new(),
            members: None,
            block: Block::EMPTY,
            first_declaration: None,
            first_extern: None,
            result: None,
            expected: None,
            condition: None,
            annotations: Vec::new(),
            broken_items: BrokenItems::default(),
            footprint: 0,
        }
    }
}

impl Program {
    /// Returns the empty program that stands for a text in which one error invalidates every item.
    pub fn unparsable(source: &str) -> Program {
        let spans = vec![Span::new(0, source.len())];
        Program {
            broken_items: BrokenItems { spans, covers_whole_text: true, ..BrokenItems::default() },
            ..Program::default()
        }
    }
}

/// The top-level items that have syntax errors, and what they may have declared. Later phases use
/// this to avoid reporting a missing declaration as a second error.
#[derive(Default)]
pub struct BrokenItems {
    /// The spans of those items in source order, including the items that a lenient parse
    /// recovered.
    pub spans: Vec<Span>,
    /// The names that the items may have declared.
    pub names: FxHashSet<SymbolId>,
    /// The record fields that the items may have declared.
    pub fields: Vec<SymbolId>,
    pub has_instances: bool,
    pub has_imports: bool,
    /// Whether one error invalidates every item, as an error in the header does.
    pub covers_whole_text: bool,
}

impl BrokenItems {
    /// Whether the span `code` overlaps an item with a syntax error.
    pub fn overlaps(&self, code: Span) -> bool {
        let first = self.spans.partition_point(|item| item.end <= code.start);
        self.spans.get(first).is_some_and(|item| item.start < code.end)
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
    /// A `data` or a `newtype` declaration. The two have the same typing rules.
    Data {
        is_newtype: bool,
        /// Whether this is a host's type, whose fields define no selector functions and cannot be
        /// left out.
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
    /// The field's name. Either all fields of a constructor have names, or none does.
    pub name: Option<Name>,
    pub ty: TypeExprId,
    /// Whether the field has a `!`, which affects evaluation and coverage but not types.
    pub is_strict: bool,
}

/// The constructors or the fields of the type `of`, each with its whole type.
pub struct MemberDeclarations {
    pub of: Name,
    pub kind: MemberKind,
    pub signatures: Vec<Signature>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum MemberKind {
    Constructor,
    Field,
}

pub struct ClassDeclaration {
    pub name: Name,
    pub variable: Name,
    pub superclasses: List<ConstraintExpr>,
    /// The span from the keyword `class` to the class variable.
    pub head: Span,
    /// The methods' signatures and default definitions.
    pub body: BlockId,
    pub span: Span,
}

pub struct InstanceDeclaration {
    pub class: Name,
    /// The type that the instance is for, with the instance's context.
    pub head: Id<QualifiedType>,
    pub body: BlockId,
    pub span: Span,
}

/// `default (Int, Double)`
pub struct DefaultDeclaration {
    pub keyword: Name,
    pub types: Vec<Id<QualifiedType>>,
}
