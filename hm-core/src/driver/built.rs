//! Turns what a host has built into the program that a parser would have given for the same thing
//! in text.

use rustc_hash::FxHashMap;

use crate::scheme::{ARROW, LIST, Scheme, SchemeConstraint, SchemeNode, tuple_size};
use crate::source::Span;
use crate::support::{Id, List};
use crate::syntax::ast::{
    Ast, Binder, Binding, Block, Body, Clause, ConstraintExpr, ExprId, ExprKind, Name,
    QualifiedType, Signature, TypeExprKind,
};
use crate::syntax::program::{
    MemberDeclarations, MemberKind, Program, TypeDeclaration, TypeDefinition,
};
use crate::syntax::{Dialect, Parsed};

/// An input that has no source text.
#[derive(Clone, Copy)]
pub enum Built<'a> {
    Tree(&'a HostTree<'a>),
    /// The declaration `extern name :: scheme`. If the request expects a scheme, `name` is also the
    /// expression to check against it.
    Extern(&'a str, &'a Scheme),
    /// The declaration `extern data name`, with this many parameters.
    Type(&'a str, usize),
    /// The constructors or fields of the named type. The span of each is its position in the list.
    Members(&'a str, MemberKind, &'a [(&'a str, Scheme)]),
}

/// An expression that a host has built.
pub struct HostTree<'a> {
    pub ast: &'a Ast,
    pub root: ExprId,
    /// The schemes in the tree, each with the span of the first node that has it. `ast` may also
    /// hold other trees, with which a constant's scheme can be shared.
    pub annotations: Vec<(Id<QualifiedType>, Span)>,
    /// The depth of the tree.
    pub height: usize,
    /// The top-level name that the expression defines, if it is a definition.
    pub name: Option<&'a str>,
    /// The type of a condition if that is not `Bool`, with the span of the tree's first `if`.
    pub condition: Option<(Scheme, Span)>,
}

impl Built<'_> {
    pub(super) fn into_program(self, dialect: Dialect, expects_scheme: bool) -> Parsed {
        let mut ast = if let Built::Tree(tree) = self { tree.ast.clone() } else { Ast::default() };
        let mut program = Program { dialect, ..Program::default() };
        match self {
            Built::Tree(tree) => tree.add_to(&mut ast, &mut program),
            Built::Extern(name, scheme) => {
                let signature @ Signature { name, .. } =
                    signature(&mut ast, name, scheme, Span::default());
                program.externs.push(signature);
                program.result =
                    expects_scheme.then(|| ast.add_expr(ExprKind::Name(name.symbol), name.span));
            }
            Built::Type(name, parameters) => {
                program.types.push(opaque_type(&mut ast, name, parameters))
            }
            Built::Members(of, kind, members) => {
                let of = Name { symbol: ast.symbols.intern(of), span: Span::default() };
                let signatures = members.iter().zip(0..).map(|((name, scheme), position)| {
                    signature(&mut ast, name, scheme, Span::new(position, position + 1))
                });
                program.members =
                    Some(MemberDeclarations { of, kind, signatures: signatures.collect() });
            }
        }
        Parsed { ast, program, errors: Vec::new() }
    }
}

impl HostTree<'_> {
    fn add_to(&self, ast: &mut Ast, program: &mut Program) {
        program.depth = self.height;
        for &(ty, span) in &self.annotations {
            ast[ty].span = span;
            ast[ty].forall.unwrap_or(List::EMPTY).ids().for_each(|name| ast[name].span = span);
            ast[ty].nodes.ids().for_each(|node| ast[node].span = span);
            ast[ty].context.ids().for_each(|constraint| ast[constraint].name.span = span);
            program.annotations.push(ty);
        }
        program.condition =
            self.condition.as_ref().map(|(scheme, span)| add_scheme_to_ast(ast, scheme, *span));
        program.annotations.extend(program.condition);
        let Some(name) = self.name else { return program.result = Some(self.root) };
        let (symbol, span) = (ast.symbols.intern(name), ast[self.root].span);
        let clause =
            Clause { patterns: List::EMPTY, body: Body::Plain(self.root), locals: None, span };
        let (binders, clauses) =
            (ast.binders.add_all([Binder { symbol, span }]), ast.clauses.add_all([clause]));
        let bindings = ast.bindings.add_all([Binding { binders, pattern: None, clauses, span }]);
        program.block = Block { is_recursive: false, bindings, ..Block::EMPTY };
    }
}

fn signature(ast: &mut Ast, name: &str, scheme: &Scheme, span: Span) -> Signature {
    let name = Name { symbol: ast.symbols.intern(name), span };
    Signature { name, ty: add_scheme_to_ast(ast, scheme, span) }
}

fn opaque_type(ast: &mut Ast, name: &str, parameters: usize) -> TypeDeclaration {
    let (span, first) = (Span::default(), ast.names.len());
    for number in 0..parameters {
        let symbol = ast.symbols.intern(&number.to_string());
        ast.names.add(Name { symbol, span });
    }
    let (constructors, deriving) = (Vec::new(), Vec::new());
    TypeDeclaration {
        name: Name { symbol: ast.symbols.intern(name), span },
        parameters: ast.names.since(first),
        context: None,
        nodes: List::EMPTY,
        definition: TypeDefinition::Data {
            is_newtype: false,
            is_extern: true,
            constructors,
            deriving,
        },
        span,
    }
}

/// Adds a scheme to a syntax tree, as if it had been written at `span`.
pub fn add_scheme_to_ast(ast: &mut Ast, scheme: &Scheme, span: Span) -> Id<QualifiedType> {
    let (first, first_name) = (ast.types.len(), ast.names.len());
    let node = |index: u32| Id::new(first + index as usize);
    for stored in scheme.nodes() {
        let kind = match stored {
            SchemeNode::Variable(name) => {
                let symbol = ast.symbols.intern(scheme.text(name));
                ast.names.add(Name { symbol, span });
                TypeExprKind::Variable(symbol)
            }
            SchemeNode::Apply(function, argument) => {
                TypeExprKind::Apply(node(function), node(argument))
            }
            SchemeNode::Constructor(name) => {
                match (scheme.text(name), tuple_size(scheme.text(name))) {
                    (_, Some(size)) => TypeExprKind::Tuple(size as u32),
                    (ARROW, _) => TypeExprKind::Arrow,
                    (LIST, _) => TypeExprKind::List,
                    (name, _) => TypeExprKind::Named(ast.symbols.intern(name)),
                }
            }
        };
        ast.add_type(kind, span);
    }
    let first_constraint = ast.constraints.len();
    // Many constraints can share one long name, so each name is interned only once.
    let mut symbols = FxHashMap::default();
    for SchemeConstraint { name, argument, field_type } in scheme.all_constraints() {
        let symbol = *symbols.entry(name).or_insert_with(|| ast.symbols.intern(scheme.text(name)));
        let (name, argument, field_type) =
            (Name { symbol, span }, node(argument), field_type.map(node));
        ast.constraints.add(ConstraintExpr { name, argument, field_type });
    }
    ast.qualified_types.add(QualifiedType {
        forall: Some(ast.names.since(first_name)),
        context: ast.constraints.since(first_constraint),
        body: node(scheme.ty().id() as u32),
        nodes: ast.types.since(first),
        span,
    })
}
