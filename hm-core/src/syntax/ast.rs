//! The syntax of expressions, patterns, types and blocks, stored flat in arenas.
//!
//! Invariant: a tree is deep only where the source nests. A long chain is either stored as a list,
//! or runs down `Let` bodies, `else` branches, `Binary` operands or the records of `Field`,
//! `Unwrap` and `Update`. Every walk follows those chains with a loop rather than by recursion.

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

/// One occurrence of a name in the source.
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
    /// The expression's span, including any brackets around it.
    pub span: Span,
}

/// The forms of expression.
///
/// The phases match on this exhaustively, so the compiler finds most places that a new form has to
/// join. Three heuristics also single out the forms that only pass on the type of a part, as `if`
/// and `let` do: `is_compound` and `may_replace_symptom` in `blame`, and `forwarded_to` in
/// `coverage`.
#[derive(Clone, Copy)]
pub enum ExprKind {
    Literal(LiteralType, LiteralSource),
    /// A variable, constructor or operator.
    Name(SymbolId),
    /// `_`
    Hole,
    /// A placeholder for an expression whose error has been reported.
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
    /// A tuple, or `()` if there are no components.
    Tuple(List<ExprId>),
    /// `(,)`, with its number of components.
    TupleConstructor(u32),
    List(List<ExprId>),
    Annotated(ExprId, Id<QualifiedType>),
    /// A literal of a host's own type, which has no value. Only a host's tree has one.
    Constant(Id<QualifiedType>),
    /// An annotation whose variables are unknowns, and not rigid. Only a host's tree has one.
    Constrained(ExprId, Id<QualifiedType>),
    Do(List<Statement>, ExprId),
    Comprehension(ExprId, List<Statement>),
    /// A range such as `[a, b .. c]`, which has one to three bounds.
    Range {
        bounds: List<ExprId>,
        has_end: bool,
    },
    /// `record.name`
    Field(ExprId, Id<Name>),
    /// `optional?`, which is the value inside a `Maybe`. It is always a link of an `OptionalChain`.
    Unwrap(ExprId),
    /// A chain of `Field`, `Update` and at least one `Unwrap`, by its last link. It is `Nothing` if
    /// any `Unwrap` meets a `Nothing`.
    OptionalChain(ExprId),
    /// `(.a.b)`
    Selector(List<Name>),
    /// `C { x = e }`, with the constructor's name as an expression.
    Construct(ExprId, List<FieldBinding<ExprId>>),
    /// `record { x = e }`, with at least one field.
    Update(ExprId, List<FieldBinding<ExprId>>),
    /// A sequence of atoms with a `Dot` before some of them, as in `f r.x`. It is always an operand
    /// of an `Infix` chain. Name resolution knows what is in scope, and turns each dot into a field
    /// access or into one more operator of that chain.
    Dotted(ExprId, List<ExprId>),
    /// A `.` with no space on either side, before a variable's name.
    Dot,
    /// A chain of operands and operators in source order. Name resolution knows the fixities, and
    /// rewrites the chain into the variants below.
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
    /// A Boolean literal, which only a tree built by a host can have. In source text, `True` is a
    /// name.
    Bool,
}

/// Where to find a literal's value. Type checking does not need the value, so the parser does not
/// compute it.
#[derive(Clone, Copy)]
pub enum LiteralSource {
    /// The literal is in the source text, at the byte offset `start`.
    Written { start: u32, is_negated: bool },
    /// The host supplied the value, in a tree that it built.
    FromHost(Id<LiteralValue>),
}

impl ExprKind {
    /// Returns the expression that this one goes on from, if this is a link in a chain of fields.
    pub fn previous_link(self) -> Option<ExprId> {
        match self {
            ExprKind::Field(inner, _) | ExprKind::Update(inner, _) | ExprKind::Unwrap(inner) => {
                Some(inner)
            }
            _ => None,
        }
    }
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
    /// A prefix `-`, which negates what follows.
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
    /// The pattern for an [`ExprKind::Constant`], with the text that identifies its value.
    Constant(Id<QualifiedType>, SymbolId),
    /// The pattern form of [`ExprKind::Constrained`].
    Constrained(PatternId, Id<QualifiedType>),
    /// A chain of operands and operators in source order. Each operator is a `Constructor` without
    /// fields, until name resolution groups the chain and gives it its two operands.
    Infix(List<Infix<PatternId>>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LiteralValue {
    Int(i64),
    /// An integer outside the range of `Int`, with its byte offset in the source.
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
    /// The span of the left-hand side.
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

/// `| guards = result`
#[derive(Clone, Copy)]
pub struct Guarded {
    pub guards: List<Statement>,
    pub result: ExprId,
    /// The span of the guards.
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

/// A node of a type as it is written in the source. A node's children come before it in the arena,
/// so one loop visits a type bottom-up.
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
    /// The name of the class or of the field.
    pub name: Name,
    pub argument: TypeExprId,
    /// The field's type, or `None` for a class constraint.
    pub field_type: Option<TypeExprId>,
}

macro_rules! ast {
    ($($arena:ident: $item:ty,)*) => {
        /// Every node of one program. Index it with an `Id`, a [`List`] or a `SymbolId`.
        #[derive(Clone, Default)]
        pub struct Ast {
            pub symbols: Symbols,
            /// Whether some integer literal has enough digits that it may be out of range.
            pub has_long_integer: bool,
            /// The character and string literals that contain an escape for a surrogate code point.
            pub surrogates: Vec<Span>,
            /// The full name of each field that is written with a qualifier, as in `r { M.x = 1 }`,
            /// keyed by the name's span. The tree itself holds the unqualified name.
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
    field_exprs: FieldBinding<ExprId>,
    literals: LiteralValue,
    patterns: PatternNode,
    pattern_lists: PatternId,
    pattern_chains: Infix<PatternId>,
    field_patterns: FieldBinding<PatternId>,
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
    /// Creates an empty tree, with capacity for the usual number of nodes in a text of this length.
    /// Arenas that start small and grow side by side fragment the heap, while capacity that is
    /// never used costs nothing.
    pub fn for_text(bytes: usize) -> Ast {
        /// A longer text reserves only as much as a text of this length.
        const MAX_RESERVED_TEXT_BYTES: usize = 1 << 20;
        // Each arena reserves one entry for this many bytes of text.
        const BYTES_PER_EXPR: usize = 4;
        const BYTES_PER_EXPR_LIST_ITEM: usize = 8;
        const BYTES_PER_CHAIN_ITEM: usize = 32;
        const BYTES_PER_PATTERN: usize = 12;
        const BYTES_PER_BINDER: usize = 16;
        const BYTES_PER_CLAUSE: usize = 32;
        const BYTES_PER_TYPE: usize = 32;

        let (mut ast, bytes) = (Ast::default(), bytes.min(MAX_RESERVED_TEXT_BYTES));
        ast.exprs.reserve(bytes / BYTES_PER_EXPR);
        ast.expr_lists.reserve(bytes / BYTES_PER_EXPR_LIST_ITEM);
        ast.expr_chains.reserve(bytes / BYTES_PER_CHAIN_ITEM);
        ast.patterns.reserve(bytes / BYTES_PER_PATTERN);
        ast.pattern_lists.reserve(bytes / BYTES_PER_PATTERN);
        ast.binders.reserve(bytes / BYTES_PER_BINDER);
        ast.clauses.reserve(bytes / BYTES_PER_CLAUSE);
        ast.types.reserve(bytes / BYTES_PER_TYPE);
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

    /// Returns the text of `expr` if it is a name.
    pub fn name_of(&self, expr: ExprId) -> Option<&str> {
        if let ExprKind::Name(symbol) = self[expr].kind { Some(&self[symbol]) } else { None }
    }

    /// Whether `link`, or a link before it in its chain of fields, is a `?`.
    pub fn follows_unwrap(&self, link: ExprId) -> bool {
        std::iter::successors(Some(link), |&link| self[link].kind.previous_link())
            .any(|link| matches!(self[link].kind, ExprKind::Unwrap(_)))
    }

    /// Returns the number of parameters of a binding's first clause.
    pub fn arity(&self, binding: Binding) -> usize {
        self[binding.clauses.nth(0)].patterns.len()
    }

    /// Returns the binders of the names that a block's bindings define.
    pub fn binders_of(&self, block: Block) -> impl Iterator<Item = BinderId> {
        self[block.bindings].iter().flat_map(|binding| binding.binders.ids())
    }

    /// Returns the patterns directly inside a pattern, from left to right.
    pub fn subpatterns(&self, pattern: PatternId) -> impl DoubleEndedIterator<Item = PatternId> {
        let (listed, named, inner) = match self[pattern].kind {
            PatternKind::Constructor(_, parts)
            | PatternKind::Tuple(parts)
            | PatternKind::List(parts) => (parts, List::EMPTY, None),
            PatternKind::Record(_, fields) => (List::EMPTY, fields, None),
            PatternKind::As(_, inner)
            | PatternKind::Lazy(inner)
            | PatternKind::Constrained(inner, _) => (List::EMPTY, List::EMPTY, Some(inner)),
            _ => (List::EMPTY, List::EMPTY, None),
        };
        self[listed].iter().copied().chain(self[named].iter().map(|field| field.value)).chain(inner)
    }

    pub fn constraint_span(&self, constraint: ConstraintExpr) -> Span {
        let last = constraint.field_type.unwrap_or(constraint.argument);
        constraint.name.span.to(self[constraint.argument].span).to(self[last].span)
    }

    /// Splits `a -> b` into `a` and `b`.
    pub fn as_function_type(&self, ty: TypeExprId) -> Option<(TypeExprId, TypeExprId)> {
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
