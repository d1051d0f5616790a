//! Making a [`Scheme`] without inference: from parts, or from its printed form.

use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::{Env, new_builder_id, rejection};
use crate::diagnostics::Error;
use crate::problem::{Limit, Misuse, Namespace, ProblemKind};
use crate::scheme::{
    ARROW, CHAR, Constraint, DraftConstraint, DraftGraph, DraftNode, LIST, Scheme, is_class_name,
    is_type_name, tuple_name,
};
use crate::source::{Limits, Span};
use crate::syntax::ast::{Ast, QualifiedType, TypeExprId, TypeExprKind};
use crate::syntax::{Dialect, Goal, Known, Parsed, is_field_name, parse};

/// Builds a [`Scheme`] from parts. Like `parse`, it takes names as they come, and leaves checking
/// them to the [`Env`] that the scheme is used in.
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
    misuse: Option<Misuse>,
}

/// A type made by a [`SchemeBuilder`]. It can be used any number of times, in that builder only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeHandle {
    builder: u64,
    node: u32,
}

impl SchemeBuilder {
    /// A builder with no types yet.
    pub fn new() -> SchemeBuilder {
        SchemeBuilder { id: new_builder_id(), draft: DraftGraph::default(), misuse: None }
    }

    /// A new type variable.
    pub fn variable(&mut self) -> TypeHandle {
        self.add(DraftNode::Variable)
    }

    /// A named type with its arguments. `String`, `Integer` and `Float` are expanded.
    pub fn constructor(&mut self, name: &str, arguments: &[TypeHandle]) -> TypeHandle {
        if !is_type_name(name) {
            self.misuse.get_or_insert_with(|| Misuse::NotATypeName(name.to_owned()));
        }
        let head = match name {
            "String" => {
                let item = self.constructor(CHAR, &[]);
                self.list(item)
            }
            "Integer" => self.constructor("Int", &[]),
            "Float" => self.constructor("Double", &[]),
            _ => self.add(DraftNode::Constructor(name.to_owned().into())),
        };
        arguments.iter().fold(head, |ty, &argument| self.apply(ty, argument))
    }

    /// `function argument`, as in `f a`.
    pub fn apply(&mut self, function: TypeHandle, argument: TypeHandle) -> TypeHandle {
        let node = DraftNode::Apply(self.node(function), self.node(argument));
        self.add(node)
    }

    /// `parameter -> result`
    pub fn function(&mut self, parameter: TypeHandle, result: TypeHandle) -> TypeHandle {
        self.constructor(ARROW, &[parameter, result])
    }

    /// `[item]`
    pub fn list(&mut self, item: TypeHandle) -> TypeHandle {
        self.constructor(LIST, &[item])
    }

    /// `(a, b)`. With no components it is `()`, and with one, that component.
    pub fn tuple(&mut self, components: &[TypeHandle]) -> TypeHandle {
        match *components {
            [only] => only,
            _ => self.constructor(&tuple_name(components.len()), components),
        }
    }

    /// Requires `class` of a variable, or of a variable applied to arguments.
    pub fn constrain(&mut self, class: &str, argument: TypeHandle) {
        if !is_class_name(class) {
            self.misuse.get_or_insert_with(|| Misuse::NotAClassName(class.to_owned()));
        }
        let (name, argument) = (class.to_owned().into(), self.node(argument));
        self.draft.constrain(name, argument, None);
    }

    /// Requires `record.name :: ty`, where a variable heads `record`.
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
        if !is_field_name(name) {
            self.misuse.get_or_insert_with(|| Misuse::NotAFieldName(name.to_owned()));
        }
        let (name, argument, field_type) =
            (name.to_owned().into(), self.node(record), Some(self.node(ty)));
        self.draft.constrain(name, argument, field_type);
    }

    /// The scheme of `ty`, less the constraints that the prelude's superclasses imply.
    ///
    /// It fails on a malformed name, on a handle from another builder, on a constraint that is not
    /// on a variable that `ty` determines, and on a field that is given two types.
    pub fn finish(self, ty: TypeHandle) -> Result<Scheme, Error> {
        self.finish_or_blame(ty, |_| None)
            .map_err(|(_, problem)| rejection(Span::default(), problem, None))
    }

    /// A failure comes with the place of the constraint at fault, which `span_of` finds by index.
    fn finish_or_blame(
        mut self,
        ty: TypeHandle,
        span_of: impl Fn(usize) -> Option<Span>,
    ) -> Result<Scheme, (Option<Span>, ProblemKind)> {
        let root = self.node(ty);
        if let Some(misuse) = self.misuse {
            return Err((None, ProblemKind::Misuse(misuse)));
        }
        let Some((index, stray)) = self.draft.stray_constraint(root) else {
            return Ok(without_implied(self.draft.finish(root)));
        };
        let DraftConstraint { name, field_type, .. } = self.draft.constraints[index];
        let name = self.draft.names.swap_remove(name);
        let problem =
            ProblemKind::of_stray(stray, name.into(), None, field_type.is_some(), &span_of);
        Err((span_of(index), problem))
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

fn without_implied(scheme: Scheme) -> Scheme {
    if scheme.constraints().len() < 2 {
        return scheme;
    }
    let scope = Env::prelude().scope();
    let known = |it: Constraint<'_>| Some((scope.find_class(it.class())?, it.argument().id()));
    let implied = scope.implied_by(scheme.constraints().filter_map(known));
    let draft = scheme.draft(|it| !known(it).is_some_and(|it| implied.contains(&it)));
    draft.finish(scheme.ty().id() as u32)
}

/// Reads a written type, such as `Eq a => [a] -> Bool`. Any printed scheme reads back as itself.
///
/// The names of types and classes are taken as they come. `String`, `Integer` and `Float` are
/// expanded, and constraints that the prelude's superclasses imply are dropped.
impl FromStr for Scheme {
    type Err = Error;

    fn from_str(text: &str) -> Result<Scheme, Error> {
        let limits = Limits::MAX;
        let reject = |(span, problem): (Span, ProblemKind)| rejection(span, problem, Some(text));
        let past = |limit: Limit| reject((Span::default(), ProblemKind::Limit(limit)));
        if text.len() > limits.source_bytes {
            return Err(past(Limit::SourceBytes(limits.source_bytes)));
        }
        let parsed = parse(text, Goal::Type, Dialect::PLAIN, Known::Nothing, limits.nesting);
        let Parsed { ast, program, mut errors } = parsed.ok_or_else(|| past(Limit::Depth))?;
        match (errors.pop(), program.expected) {
            (Some((span, error)), _) => Err(reject((span, ProblemKind::of_syntax(error, limits)))),
            (None, Some(ty)) => build(&ast, ast[ty]).map_err(reject),
            (None, None) => unreachable!("a type is either parsed or has an error"),
        }
    }
}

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
                return Err((node.span, ProblemKind::Unbound { namespace, name, clue: None }));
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
        .finish_or_blame(handle(&handles, ty.body), span_of)
        .map_err(|(span, problem)| (span.unwrap_or(ty.span), problem))
}
