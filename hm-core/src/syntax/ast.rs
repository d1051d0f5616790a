//! The syntax of expressions, patterns, types and blocks, stored flat in arenas.
//!
//! Invariant: a tree is deep only where the source nests. Long chains are lists, or run down
//! `Let` bodies, `else` branches, `Binary` operands or the records of `Field` and `Update`, and
//! every walk loops over those.

use std::ops::{Index, IndexMut};

use super::{SymbolId, Symbols};
use crate::source::Span;
use crate::support::{Arena, Id, List};

pub type ExprId = Id<ExprNode>;
pub type PatternId = Id<PatternNode>;
pub type TypeExprId = Id<TypeExpr>;
pub type BinderId = Id<Binder>;
pub type BindingId = Id<Binding>;
pub type BlockId = Id<Block>;

#[derive(Clone, Copy)]
pub struct Name {
    pub symbol: SymbolId,
    pub span: Span,
}

/// The place where a variable is introduced.
#[derive(Clone, Copy)]
pub struct Binder {
    pub symbol: SymbolId,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct ExprNode {
    pub kind: ExprKind,
    /// Includes any brackets around the expression.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Literal(LiteralType, Spelling),
    /// A variable, constructor or operator.
    Name(SymbolId),
    Hole,
    /// Stands in for an expression whose error has been reported.
    Invalid,
    Lambda(Id<Clause>),
    Apply(ExprId, List<ExprId>),
    Let(BlockId, ExprId),
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Case(ExprId, List<Clause>),
    /// With no components, `()`.
    Tuple(List<ExprId>),
    /// `(,)`, with its number of components.
    TupleConstructor(u32),
    List(List<ExprId>),
    Annotated(ExprId, Id<QualifiedType>),
    Do(List<Statement>, ExprId),
    Comprehension(ExprId, List<Statement>),
    /// The one to three bounds of `[a, b .. c]`.
    Range {
        bounds: List<ExprId>,
        has_end: bool,
    },
    /// `record.name`
    Field(ExprId, Id<Name>),
    /// `(.a.b)`
    Selector(List<Name>),
    /// `C { x = e }`, with the constructor's name as an expression.
    Construct(ExprId, List<FieldBinding<ExprId>>),
    /// `record { x = e }`, with at least one field.
    Update(ExprId, List<FieldBinding<ExprId>>),
    /// Atoms side by side, with a `Dot` before some. It is always an operand of a chain. Name
    /// resolution knows what is in scope, and makes each dot a field or one more operator.
    Dotted(ExprId, List<ExprId>),
    /// A `.` with no space on either side, before a variable's name.
    Dot,
    /// Operators as written. Name resolution knows fixities, and turns this into the forms below.
    Infix(List<Infix<ExprId>>),
    Binary {
        operator: ExprId,
        left: ExprId,
        right: ExprId,
    },
    Negate(ExprId),
    /// `(left +)`
    LeftSection {
        operator: ExprId,
        left: ExprId,
    },
    /// `(+ right)`
    RightSection {
        operator: ExprId,
        right: ExprId,
    },
}

/// `field = value` between a record's braces. The pun `field` is `field = field`.
#[derive(Clone, Copy)]
pub struct FieldBinding<T> {
    pub field: Name,
    pub value: T,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LiteralType {
    Int,
    Double,
    Char,
    String,
    /// Only hosts build these. In source, `True` is a name.
    Bool,
}

/// Where to find a literal's value, which checking has no use for.
#[derive(Clone, Copy)]
pub enum Spelling {
    /// In the source, from this byte on.
    Written { start: u32, is_negated: bool },
    /// A host gave it.
    Given(Id<LiteralValue>),
}

impl LiteralType {
    pub fn is_number(self) -> bool {
        matches!(self, LiteralType::Int | LiteralType::Double)
    }
}

/// A piece of an operator chain. A section lacks its first or last operand.
#[derive(Clone, Copy)]
pub enum Infix<T> {
    Operand(T),
    Operator(T),
    Minus(Span),
}

#[derive(Clone, Copy)]
pub struct PatternNode {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum PatternKind {
    Wildcard,
    Variable(BinderId),
    Literal(LiteralValue),
    Constructor(Name, List<PatternId>),
    /// `C { x = p }`
    Record(Name, List<FieldBinding<PatternId>>),
    Tuple(List<PatternId>),
    List(List<PatternId>),
    As(BinderId, PatternId),
    Lazy(PatternId),
    /// Operators as written, each a `Constructor` that name resolution gives its two fields.
    Infix(List<Infix<PatternId>>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LiteralValue {
    Int(i64),
    /// An integer out of the range of `Int`, with the byte at which it is written.
    Overflow(u32),
    /// The bits of an `f64`.
    Double(u64),
    Char(char),
    String(SymbolId),
    Bool(bool),
}

impl LiteralValue {
    pub fn ty(self) -> LiteralType {
        match self {
            LiteralValue::Int(_) | LiteralValue::Overflow(_) => LiteralType::Int,
            LiteralValue::Double(_) => LiteralType::Double,
            LiteralValue::Char(_) => LiteralType::Char,
            LiteralValue::String(_) => LiteralType::String,
            LiteralValue::Bool(_) => LiteralType::Bool,
        }
    }
}

/// One equation of a function, one alternative of a `case`, or a whole lambda.
#[derive(Clone, Copy)]
pub struct Clause {
    pub patterns: List<PatternId>,
    pub body: Body,
    /// The `where` block.
    pub locals: Option<BlockId>,
    /// Covers the left-hand side.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Body {
    Plain(ExprId),
    Guarded(List<Guarded>),
}

impl Body {
    pub fn plain(self) -> Option<ExprId> {
        if let Body::Plain(expr) = self { Some(expr) } else { None }
    }
}

#[derive(Clone, Copy)]
pub struct Guarded {
    pub guards: List<Statement>,
    pub result: ExprId,
    /// Covers the guards.
    pub span: Span,
}

/// A step of a `do` block, a comprehension or a guard.
#[derive(Clone, Copy)]
pub enum Statement {
    Bind(PatternId, ExprId),
    Let(BlockId),
    Expr(ExprId),
}

/// The declarations of a `let`, a `where`, a class, an instance or the top level.
#[derive(Clone, Copy)]
pub struct Block {
    pub is_recursive: bool,
    pub bindings: List<Binding>,
    pub signatures: List<Signature>,
    pub fixities: List<FixityDeclaration>,
}

/// A function with its clauses, or a pattern with one clause that has no parameters.
#[derive(Clone, Copy)]
pub struct Binding {
    /// The function's name, or the pattern's variables.
    pub binders: List<Binder>,
    pub pattern: Option<PatternId>,
    pub clauses: List<Clause>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Signature {
    pub name: Name,
    pub ty: Id<QualifiedType>,
}

#[derive(Clone, Copy)]
pub struct FixityDeclaration {
    pub operator: Name,
    pub fixity: Fixity,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Fixity {
    pub precedence: u8,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

impl Fixity {
    pub const DEFAULT: Fixity = Fixity { precedence: 9, associativity: Associativity::Left };
    pub const NEGATION: Fixity = Fixity { precedence: 6, associativity: Associativity::Left };
}

/// A node of a written type. Its children come before it, so one loop visits them bottom-up.
#[derive(Clone, Copy)]
pub struct TypeExpr {
    pub kind: TypeExprKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum TypeExprKind {
    Variable(SymbolId),
    Named(SymbolId),
    Arrow,
    List,
    Tuple(u32),
    Apply(TypeExprId, TypeExprId),
}

/// `forall a. Eq a => a -> Bool`
#[derive(Clone, Copy)]
pub struct QualifiedType {
    pub forall: Option<List<Name>>,
    pub context: List<ConstraintExpr>,
    pub body: TypeExprId,
    /// Every node of the context and the body.
    pub nodes: List<TypeExpr>,
    pub span: Span,
}

/// `Eq a`, or `a.x :: b`
#[derive(Clone, Copy)]
pub struct ConstraintExpr {
    /// The class or the field.
    pub name: Name,
    pub argument: TypeExprId,
    pub field_type: Option<TypeExprId>,
}

macro_rules! ast {
    ($($arena:ident: $item:ty,)*) => {
        /// Every node of one program. Index it with an `Id`, a [`List`] or a `Symbol`.
        #[derive(Clone, Default)]
        pub struct Ast {
            pub symbols: Symbols,
            /// Whether some integer has enough digits to be out of range.
            pub has_long_integer: bool,
            /// The literals that have the escape of a surrogate.
            pub surrogates: Vec<Span>,
            /// By its place: the whole name of a field that has a qualifier between braces.
            pub qualified_fields: rustc_hash::FxHashMap<Span, SymbolId>,
            $(pub $arena: Arena<$item>,)*
        }
        $(
            impl Index<Id<$item>> for Ast {
                type Output = $item;
                fn index(&self, id: Id<$item>) -> &$item {
                    &self.$arena[id]
                }
            }
            impl IndexMut<Id<$item>> for Ast {
                fn index_mut(&mut self, id: Id<$item>) -> &mut $item {
                    &mut self.$arena[id]
                }
            }
            impl Index<List<$item>> for Ast {
                type Output = [$item];
                fn index(&self, list: List<$item>) -> &[$item] {
                    &self.$arena[list]
                }
            }
        )*
    };
}

ast! {
    exprs: ExprNode,
    expr_lists: ExprId,
    expr_chains: Infix<ExprId>,
    named_exprs: FieldBinding<ExprId>,
    literals: LiteralValue,
    patterns: PatternNode,
    pattern_lists: PatternId,
    pattern_chains: Infix<PatternId>,
    named_patterns: FieldBinding<PatternId>,
    binders: Binder,
    clauses: Clause,
    guarded: Guarded,
    statements: Statement,
    blocks: Block,
    bindings: Binding,
    signatures: Signature,
    fixities: FixityDeclaration,
    names: Name,
    types: TypeExpr,
    constraints: ConstraintExpr,
    qualified_types: QualifiedType,
}

impl Index<SymbolId> for Ast {
    type Output = str;

    fn index(&self, symbol: SymbolId) -> &str {
        &self.symbols[symbol]
    }
}

impl Ast {
    /// With room for the nodes that are usual in a text of this length. Arenas that start small and
    /// grow side by side leave holes in the heap, while room that is never used costs nothing.
    pub fn for_text(bytes: usize) -> Ast {
        let (mut ast, bytes) = (Ast::default(), bytes.min(1 << 20));
        ast.exprs.reserve(bytes / 4);
        ast.expr_lists.reserve(bytes / 8);
        ast.expr_chains.reserve(bytes / 32);
        ast.patterns.reserve(bytes / 12);
        ast.pattern_lists.reserve(bytes / 12);
        ast.binders.reserve(bytes / 16);
        ast.clauses.reserve(bytes / 32);
        ast.types.reserve(bytes / 32);
        ast
    }

    pub fn add_expr(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.exprs.add(ExprNode { kind, span })
    }

    pub fn add_pattern(&mut self, kind: PatternKind, span: Span) -> PatternId {
        self.patterns.add(PatternNode { kind, span })
    }

    pub fn add_type(&mut self, kind: TypeExprKind, span: Span) -> TypeExprId {
        self.types.add(TypeExpr { kind, span })
    }

    /// The text of an expression that is a name.
    pub fn name_of(&self, expr: ExprId) -> Option<&str> {
        if let ExprKind::Name(symbol) = self[expr].kind { Some(&self[symbol]) } else { None }
    }

    /// The number of parameters of a binding, going by its first clause.
    pub fn arity(&self, binding: Binding) -> usize {
        self[binding.clauses.nth(0)].patterns.len()
    }

    /// The names that a block's bindings define.
    pub fn binders_of(&self, block: Block) -> impl Iterator<Item = BinderId> {
        self[block.bindings].iter().flat_map(|binding| binding.binders.ids())
    }

    /// The patterns directly inside a pattern, from left to right.
    pub fn subpatterns(&self, pattern: PatternId) -> impl DoubleEndedIterator<Item = PatternId> {
        let (listed, named, inner) = match self[pattern].kind {
            PatternKind::Constructor(_, parts)
            | PatternKind::Tuple(parts)
            | PatternKind::List(parts) => (parts, List::EMPTY, None),
            PatternKind::Record(_, fields) => (List::EMPTY, fields, None),
            PatternKind::As(_, inner) | PatternKind::Lazy(inner) => {
                (List::EMPTY, List::EMPTY, Some(inner))
            }
            _ => (List::EMPTY, List::EMPTY, None),
        };
        self[listed].iter().copied().chain(self[named].iter().map(|it| it.value)).chain(inner)
    }

    pub fn constraint_span(&self, constraint: ConstraintExpr) -> Span {
        let last = constraint.field_type.unwrap_or(constraint.argument);
        constraint.name.span.to(self[constraint.argument].span).to(self[last].span)
    }

    /// Splits `a -> b` into `a` and `b`.
    pub fn as_written_function(&self, ty: TypeExprId) -> Option<(TypeExprId, TypeExprId)> {
        let TypeExprKind::Apply(partial, result) = self[ty].kind else { return None };
        let TypeExprKind::Apply(head, parameter) = self[partial].kind else { return None };
        matches!(self[head].kind, TypeExprKind::Arrow).then_some((parameter, result))
    }

    /// Splits `T a b` into `T` and `[a, b]`.
    pub fn type_spine(&self, mut ty: TypeExprId) -> (TypeExprId, Vec<TypeExprId>) {
        let mut arguments = Vec::new();
        while let TypeExprKind::Apply(function, argument) = self[ty].kind {
            arguments.push(argument);
            ty = function;
        }
        arguments.reverse();
        (ty, arguments)
    }
}

impl Block {
    pub const EMPTY: Block = Block {
        is_recursive: true,
        bindings: List::EMPTY,
        signatures: List::EMPTY,
        fixities: List::EMPTY,
    };
}
