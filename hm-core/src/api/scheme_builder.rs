//! Creates a [`Scheme`] without inference, either from its parts or by parsing its printed form.

use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::{Env, new_builder_id, rejection};
use crate::diagnostics::Error;
use crate::problem::{Limit, Misuse, Namespace, ProblemKind};
use crate::scheme::{
    ARROW, CHAR, Constraint, DraftConstraint, DraftGraph, DraftNode, LIST, STRING, Scheme,
    is_class_name, tuple_name,
};
use crate::source::{Limits, Span};
use crate::syntax::ast::{Ast, QualifiedType, TypeExprId, TypeExprKind};
use crate::syntax::{Dialect, Goal, KnownQualifiers, Parsed, parse};

/// Builds a [`Scheme`] from parts.
///
/// As when a scheme is parsed, the names of types and classes are not resolved. The [`Env`] in
/// which the scheme is used checks that they are in scope.
///
/// ```
/// # use hm_core as hm;
/// let mut builder = hm::SchemeBuilder::new();
/// let item = builder.variable();
/// let (items, text) = (builder.list(item), builder.constructor("String", &[]));
/// let function = builder.function(items, text);
/// builder.constrain("Show", item);
/// assert_eq!(builder.finish(function)?.to_string(), "forall a. Show a => [a] -> String");
/// # Ok::<(), hm::Error>(())
/// ```
pub struct SchemeBuilder {
    id: u64,
    draft: DraftGraph<'static>,
    /// The first mistake that the caller made, which `finish` reports.
    misuse: Option<Misuse>,
}

/// A type made by a [`SchemeBuilder`]. It can be used any number of times, but only in the builder
/// that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeHandle {
    builder: u64,
    node: u32,
}

impl SchemeBuilder {
    /// Creates an empty builder.
    pub fn new() -> SchemeBuilder {
        SchemeBuilder { id: new_builder_id(), draft: DraftGraph::default(), misuse: None }
    }

    /// Creates a new type variable.
    pub fn variable(&mut self) -> TypeHandle {
        self.add(DraftNode::Variable)
    }

    /// Builds the type `name` applied to `arguments`. The synonyms `String`, `Integer` and `Float`
    /// are expanded to `[Char]`, `Int` and `Double`.
    pub fn constructor(&mut self, name: &str, arguments: &[TypeHandle]) -> TypeHandle {
        match name {
            STRING => {
                let item = self.named(CHAR, &[]);
                self.named(LIST, &[&[item], arguments].concat())
            }
            "Integer" => self.named("Int", arguments),
            "Float" => self.named("Double", arguments),
            _ => self.named(name, arguments),
        }
    }

    /// Builds the type `name` applied to `arguments`, and expands no synonym. The name can be any
    /// text that is not empty.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut builder = hm::SchemeBuilder::new();
    /// let (text, item) = (builder.named("String", &[]), builder.variable());
    /// let table = builder.named("hash-table", &[text, item]);
    /// assert_eq!(builder.finish(table)?.to_string(), "forall a. hash-table String a");
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn named(&mut self, name: &str, arguments: &[TypeHandle]) -> TypeHandle {
        self.require_name(name);
        let head = self.add(DraftNode::Constructor(name.to_owned().into()));
        arguments.iter().fold(head, |ty, &argument| self.apply(ty, argument))
    }

    /// Builds the type application `function argument`, as in `f a`.
    pub fn apply(&mut self, function: TypeHandle, argument: TypeHandle) -> TypeHandle {
        let node = DraftNode::Apply(self.node(function), self.node(argument));
        self.add(node)
    }

    /// Builds the function type `parameter -> result`.
    pub fn function(&mut self, parameter: TypeHandle, result: TypeHandle) -> TypeHandle {
        self.constructor(ARROW, &[parameter, result])
    }

    /// Builds the list type `[item]`.
    pub fn list(&mut self, item: TypeHandle) -> TypeHandle {
        self.constructor(LIST, &[item])
    }

    /// Builds a tuple type such as `(a, b)`. No components give `()`, and a single component gives
    /// that component itself.
    pub fn tuple(&mut self, components: &[TypeHandle]) -> TypeHandle {
        match *components {
            [only] => only,
            _ => self.constructor(&tuple_name(components.len()), components),
        }
    }

    /// Adds the constraint `class argument`. The argument must be a type variable, or a type
    /// variable applied to arguments.
    pub fn constrain(&mut self, class: &str, argument: TypeHandle) {
        if !is_class_name(class) {
            self.misuse.get_or_insert_with(|| Misuse::NotAClassName(class.to_owned()));
        }
        let (name, argument) = (class.to_owned().into(), self.node(argument));
        self.draft.constrain(name, argument, None);
    }

    /// Adds the field constraint `record.name :: ty`. The record must be a type variable, or a type
    /// variable applied to arguments.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let mut builder = hm::SchemeBuilder::new();
    /// let (record, field) = (builder.variable(), builder.variable());
    /// builder.constrain_field(record, "x", field);
    /// let selector = builder.function(record, field);
    /// assert_eq!(builder.finish(selector)?, hm::infer("(.x)")?);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn constrain_field(&mut self, record: TypeHandle, name: &str, ty: TypeHandle) {
        self.require_name(name);
        let (name, argument, field_type) =
            (name.to_owned().into(), self.node(record), Some(self.node(ty)));
        self.draft.constrain(name, argument, field_type);
    }

    /// Returns the scheme of `ty`, with the constraints that were added. A constraint is dropped if
    /// another one implies it through the prelude's superclasses.
    ///
    /// Returns an error if a name is empty or a class's is malformed, if a handle belongs to
    /// another builder, if a constraint is not on a variable that `ty` determines, or if one field
    /// is given two types.
    pub fn finish(self, ty: TypeHandle) -> Result<Scheme, Error> {
        self.finish_with_spans(ty, |_| None)
            .map_err(|(_, problem)| rejection(Span::default(), problem, None))
    }

    /// Does the work of `finish`. An error comes with the span of the constraint at fault, if there
    /// is one. `span_of` maps a constraint's index to its span.
    fn finish_with_spans(
        mut self,
        ty: TypeHandle,
        span_of: impl Fn(usize) -> Option<Span>,
    ) -> Result<Scheme, (Option<Span>, ProblemKind)> {
        let root = self.node(ty);
        if let Some(misuse) = self.misuse {
            return Err((None, ProblemKind::Misuse(misuse)));
        }
        let Some((index, error)) = self.draft.invalid_constraint(root) else {
            return Ok(without_implied(self.draft.finish(root)));
        };
        let DraftConstraint { name, field_type, .. } = self.draft.constraints[index];
        let name = self.draft.names.swap_remove(name);
        let problem = ProblemKind::of_invalid_constraint(
            error,
            name.into(),
            None,
            field_type.is_some(),
            &span_of,
        );
        Err((span_of(index), problem))
    }

    fn require_name(&mut self, name: &str) {
        if name.is_empty() {
            self.misuse.get_or_insert(Misuse::EmptyName);
        }
    }

    fn add(&mut self, node: DraftNode<'static>) -> TypeHandle {
        TypeHandle { builder: self.id, node: self.draft.add(node) }
    }

    fn node(&mut self, handle: TypeHandle) -> u32 {
        if handle.builder != self.id {
            self.misuse.get_or_insert(Misuse::ForeignNode);
        }
        handle.node
    }
}

impl Default for SchemeBuilder {
    fn default() -> SchemeBuilder {
        SchemeBuilder::new()
    }
}

impl std::fmt::Debug for SchemeBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SchemeBuilder").finish_non_exhaustive()
    }
}

/// Drops the class constraints that others imply through the prelude's superclasses.
fn without_implied(scheme: Scheme) -> Scheme {
    if scheme.constraints().len() < 2 {
        return scheme;
    }
    let scope = Env::prelude().scope();
    let known = |constraint: Constraint<'_>| {
        Some((scope.find_class(constraint.class())?, constraint.argument().id()))
    };
    let implied = scope.implied_by(scheme.constraints().filter_map(known));
    let draft =
        scheme.draft(|constraint| !known(constraint).is_some_and(|key| implied.contains(&key)));
    draft.finish(scheme.ty().id() as u32)
}

/// Parses a type such as `Eq a => [a] -> Bool`. A printed scheme parses back to itself, if
/// the names of its types are Haskell's.
///
/// The names of types and classes are not resolved. `String`, `Integer` and `Float` are expanded,
/// and a constraint is dropped if another one implies it through the prelude's superclasses.
impl FromStr for Scheme {
    type Err = Error;

    fn from_str(text: &str) -> Result<Scheme, Error> {
        // A scheme belongs to no edition, so every spelling of a field is accepted.
        let dialect =
            Dialect { has_any_field_names: true, has_optional_chains: true, ..Dialect::PLAIN };
        let scheme = parse_type(text, dialect, Limits::MAX).and_then(|(ast, ty)| build(&ast, ty));
        scheme.map_err(|(span, problem)| rejection(span, problem, Some(text)))
    }
}

/// Parses a text that is one type, and does not look up its names.
pub fn parse_type(
    text: &str,
    dialect: Dialect,
    limits: Limits,
) -> Result<(Ast, QualifiedType), (Span, ProblemKind)> {
    let limit_error = |limit: Limit| (Span::default(), ProblemKind::Limit(limit));
    if text.len() > limits.source_bytes {
        return Err(limit_error(Limit::SourceBytes(limits.source_bytes)));
    }
    let parsed = parse(text, Goal::Type, dialect, KnownQualifiers::Nothing, limits.nesting);
    let Parsed { ast, program, mut errors } = parsed.ok_or_else(|| limit_error(Limit::Depth))?;
    match (errors.pop(), program.expected.map(|ty| ast[ty])) {
        (Some((span, error)), _) => Err((span, ProblemKind::of_syntax(error, limits))),
        (None, Some(ty)) => Ok((ast, ty)),
        (None, None) => unreachable!("a type is either parsed or has an error"),
    }
}

/// Converts a parsed type into a scheme.
fn build(ast: &Ast, ty: QualifiedType) -> Result<Scheme, (Span, ProblemKind)> {
    let (mut builder, mut handles) = (SchemeBuilder::new(), Vec::new());
    let mut variables = FxHashMap::default();
    for name in ty.forall.map_or(&[][..], |names| &ast[names]) {
        variables.insert(name.symbol, builder.variable());
    }
    let handle = |handles: &[TypeHandle], node: TypeExprId| handles[ty.nodes.position(node)];
    for node in &ast[ty.nodes] {
        handles.push(match node.kind {
            TypeExprKind::Variable(symbol)
                if ty.forall.is_some() && !variables.contains_key(&symbol) =>
            {
                let (namespace, name) = (Namespace::TypeVariable, ast[symbol].to_owned());
                return Err((node.span, ProblemKind::Unbound { namespace, name, hint: None }));
            }
            TypeExprKind::Variable(symbol) => {
                *variables.entry(symbol).or_insert_with(|| builder.variable())
            }
            TypeExprKind::Named(symbol) => builder.constructor(&ast[symbol], &[]),
            TypeExprKind::Arrow => builder.constructor(ARROW, &[]),
            TypeExprKind::List => builder.constructor(LIST, &[]),
            TypeExprKind::Tuple(size) => builder.constructor(&tuple_name(size as usize), &[]),
            TypeExprKind::Apply(function, argument) => {
                builder.apply(handle(&handles, function), handle(&handles, argument))
            }
        });
    }
    for constraint in &ast[ty.context] {
        let (name, argument) =
            (&ast[constraint.name.symbol], handle(&handles, constraint.argument));
        match constraint.field_type {
            None => builder.constrain(name, argument),
            Some(field) => builder.constrain_field(argument, name, handle(&handles, field)),
        }
    }
    let span_of = |index: usize| Some(ast.constraint_span(ast[ty.context][index]));
    builder
        .finish_with_spans(handle(&handles, ty.body), span_of)
        .map_err(|(span, problem)| (span.unwrap_or(ty.span), problem))
}
