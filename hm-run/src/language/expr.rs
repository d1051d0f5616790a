//! How core expressions are stored and traversed.

use std::cell::RefCell;
use std::sync::Arc;

use super::{Arm, DefinitionId, Kind, Literal, Pattern, Site, Var, nodes_for_text};

/// An immutable expression tree. It is reference-counted, so cloning is cheap.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: Kind,
    size: u32,
    lacks_site: bool,
    /// Whether the tree has a [`Kind::Linked`].
    has_reference: bool,
    has_lambda: bool,
    is_data: bool,
}

/// A tree of up to this many nodes is walked and dropped without checking how much stack is left.
const MAX_SHALLOW_NODES: u32 = 32;

/// [`with_stack`] starts a new stack segment when fewer than this many bytes are left.
const STACK_RED_ZONE: usize = 96 << 10;
/// The size of each new stack segment, in bytes.
const STACK_SEGMENT_SIZE: usize = 4 << 20;

/// The most nodes that a thread keeps for reuse.
const MAX_FREE_NODES: usize = 1024;

thread_local! {
    /// A free list of nodes, which have no children and no other owner. Each pass builds a tree and
    /// drops another, and with the system's allocator that takes a large share of its time.
    static FREE_NODES: RefCell<Vec<Arc<Node>>> = const { RefCell::new(Vec::new()) };
}

/// Runs one level of a recursive traversal, on a new stack segment if the current one is nearly
/// full. This is needed because a tree is as deep as the longest chain in its source, such as a
/// list literal or a `do` block.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_RED_ZONE, STACK_SEGMENT_SIZE, level)
}

impl Expr {
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// Returns the number of nodes. A shared subtree counts once for each use.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// Returns whether some subexpression can fail but has no [`Site`] to report.
    pub fn lacks_site(&self) -> bool {
        self.0.lacks_site
    }

    /// Returns whether the expression is a lambda, or has one inside it.
    pub fn has_lambda(&self) -> bool {
        self.0.has_lambda
    }

    /// Returns whether the expression is only constructors, numbers and short strings, as a table
    /// is. No pass has anything to change in it.
    pub fn is_data(&self) -> bool {
        self.0.is_data
    }

    /// Returns whether a clone of this expression exists anywhere.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Returns the node's address, which differs from that of every other live node.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Returns whether the expression can be duplicated without duplicating work or allocation.
    pub fn is_atom(&self) -> bool {
        match self.kind() {
            Kind::Variable(_) | Kind::Literal(_) | Kind::Linked(..) => true,
            Kind::Construct(_, fields) => fields.is_empty(),
            _ => false,
        }
    }

    /// Returns whether the expression is in weak head normal form, so that evaluating it does
    /// nothing.
    pub fn is_value(&self) -> bool {
        matches!(self.kind(), Kind::Literal(_) | Kind::Lambda(..) | Kind::Construct(..))
    }

    /// Recognises a field selection such as `case r of { C _ x -> x }`, and returns the variable
    /// `r`, the field's position and the arm. The head and the tail of a list do not count as
    /// fields.
    pub fn as_selection(&self) -> Option<(Var, u32, &Arm)> {
        let Kind::Case(value, arms, None) = self.kind() else { return None };
        let (&Kind::Variable(record), [arm]) = (value.kind(), &arms[..]) else { return None };
        let (&[(position, field)], &Kind::Variable(result)) = (&arm.fields[..], arm.body.kind())
        else {
            return None;
        };
        let is_list =
            matches!(&arm.pattern, Pattern::Constructor(constructor) if constructor.is_of_list());
        (field == result && !is_list).then_some((record, position, arm))
    }

    /// Returns the parameters of a lambda, or an empty slice for any other form.
    pub fn parameters(&self) -> &[Var] {
        if let Kind::Lambda(parameters, _) = self.kind() { parameters } else { &[] }
    }

    /// Returns the body of a lambda, or the expression itself for any other form.
    pub fn body(&self) -> &Expr {
        if let Kind::Lambda(_, body) = self.kind() { body } else { self }
    }

    /// Runs one level of a traversal that only goes down into this expression, and has small stack
    /// frames. Unlike [`with_stack`], it does not check the stack for a small expression.
    #[inline]
    pub fn descend<T>(&self, level: impl FnOnce() -> T) -> T {
        if self.0.size <= MAX_SHALLOW_NODES { level() } else { with_stack(level) }
    }

    /// Calls `visit` on every node, parents first.
    pub fn walk(&self, mut visit: impl FnMut(&Expr)) {
        fn walk(expr: &Expr, visit: &mut impl FnMut(&Expr)) {
            visit(expr);
            expr.descend(|| expr.kind().for_each_child(|child| walk(child, visit)));
        }
        walk(self, &mut visit);
    }

    /// Calls `visit` on each reference to a linked definition, with whether it is inside a lambda.
    pub fn for_each_reference(&self, mut visit: impl FnMut(DefinitionId, bool)) {
        fn walk(expr: &Expr, is_in_lambda: bool, visit: &mut impl FnMut(DefinitionId, bool)) {
            if let Kind::Linked(id, _) = expr.kind() {
                return visit(*id, is_in_lambda);
            }
            let is_in_lambda = is_in_lambda || matches!(expr.kind(), Kind::Lambda(..));
            expr.descend(|| {
                expr.kind().for_each_child(|child| {
                    if child.0.has_reference {
                        walk(child, is_in_lambda, visit);
                    }
                })
            });
        }
        walk(self, false, &mut visit);
    }

    /// Returns whether the expression refers to a linked definition.
    pub fn refers_to(&self, definition: DefinitionId) -> bool {
        let mut is_found = false;
        self.for_each_reference(|id, _| is_found |= id == definition);
        is_found
    }

    /// Rebuilds a binding or branching form with `change` applied to each child in tail position.
    /// Returns `None` for any other form.
    pub fn map_branches(&self, change: &mut impl FnMut(&Expr) -> Expr) -> Option<Expr> {
        Some(Expr::from(match self.kind() {
            Kind::Let(variable, value, body) => Kind::Let(*variable, value.clone(), change(body)),
            Kind::Force(variable, value, body) => {
                Kind::Force(*variable, value.clone(), change(body))
            }
            Kind::LetRec(bindings, body) => Kind::LetRec(bindings.clone(), change(body)),
            Kind::Join(..) => return Some(self.map_children(change)),
            Kind::Case(value, arms, default) => {
                let arms = arms.iter().map(|arm| arm.with_body(change(&arm.body))).collect();
                Kind::Case(value.clone(), arms, default.as_ref().map(change))
            }
            _ => return None,
        }))
    }

    /// Rebuilds the node with `change` applied to each child, unless it [is data](Expr::is_data).
    pub fn map_children(&self, change: &mut impl FnMut(&Expr) -> Expr) -> Expr {
        if self.is_data() {
            return self.clone();
        }
        let mut all = |exprs: &[Expr]| exprs.iter().map(&mut *change).collect();
        Expr::from(match self.kind() {
            Kind::Variable(_) | Kind::Literal(_) | Kind::Global(..) | Kind::Linked(..) => {
                return self.clone();
            }
            Kind::Construct(_, fields) if fields.is_empty() => return self.clone(),
            Kind::Construct(constructor, fields) => {
                Kind::Construct(constructor.clone(), all(fields))
            }
            Kind::Primitive(primitive, operands, site) => {
                Kind::Primitive(*primitive, all(operands), *site)
            }
            Kind::Builtin(builtin, arguments, site) => {
                Kind::Builtin(*builtin, all(arguments), *site)
            }
            Kind::Jump(label, arguments) => Kind::Jump(*label, all(arguments)),
            Kind::Apply(function, arguments, site) => {
                let arguments = all(arguments);
                Kind::Apply(change(function), arguments, *site)
            }
            Kind::Lambda(parameters, body) => Kind::Lambda(parameters.clone(), change(body)),
            Kind::Let(variable, value, body) => Kind::Let(*variable, change(value), change(body)),
            Kind::Force(variable, value, body) => {
                Kind::Force(*variable, change(value), change(body))
            }
            Kind::LetRec(bindings, body) => {
                let bindings =
                    bindings.iter().map(|(variable, value)| (*variable, change(value))).collect();
                Kind::LetRec(bindings, change(body))
            }
            Kind::Case(value, arms, default) => {
                let arms = arms.iter().map(|arm| arm.with_body(change(&arm.body))).collect();
                Kind::Case(change(value), arms, default.as_ref().map(change))
            }
            Kind::Join(label, parameters, rhs, body) => {
                Kind::Join(*label, parameters.clone(), change(rhs), change(body))
            }
            Kind::Fail(cause, message, site) => Kind::Fail(*cause, change(message), *site),
            Kind::DictLambda(variable, body) => Kind::DictLambda(*variable, change(body)),
            Kind::DictApply(function, dictionary) => {
                Kind::DictApply(change(function), change(dictionary))
            }
            Kind::DictSelect(dictionary, slot, site) => {
                Kind::DictSelect(change(dictionary), slot.clone(), *site)
            }
        })
    }
}

impl Kind {
    #[inline]
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match self {
            Kind::Variable(_) | Kind::Literal(_) | Kind::Global(..) | Kind::Linked(..) => {}
            Kind::Construct(_, parts)
            | Kind::Primitive(_, parts, _)
            | Kind::Builtin(_, parts, _)
            | Kind::Jump(_, parts) => parts.iter().for_each(visit),
            Kind::Lambda(_, only)
            | Kind::Fail(_, only, _)
            | Kind::DictLambda(_, only)
            | Kind::DictSelect(only, ..) => visit(only),
            Kind::Let(_, first, second)
            | Kind::Force(_, first, second)
            | Kind::Join(_, _, first, second)
            | Kind::DictApply(first, second) => {
                visit(first);
                visit(second)
            }
            Kind::Apply(function, arguments, _) => {
                visit(function);
                arguments.iter().for_each(visit)
            }
            Kind::LetRec(bindings, body) => {
                bindings.iter().for_each(|binding| visit(&binding.1));
                visit(body)
            }
            Kind::Case(value, arms, default) => {
                visit(value);
                arms.iter().for_each(|arm| visit(&arm.body));
                default.iter().for_each(visit)
            }
        }
    }

    /// Calls `visit` on each variable and label that this node itself binds.
    #[inline]
    pub fn for_each_binder(&self, mut visit: impl FnMut(Var)) {
        match self {
            Kind::Let(variable, ..) | Kind::Force(variable, ..) | Kind::DictLambda(variable, _) => {
                visit(*variable)
            }
            Kind::Lambda(parameters, _) => parameters.iter().copied().for_each(visit),
            Kind::Join(label, parameters, ..) => {
                parameters.iter().for_each(|&parameter| visit(parameter));
                visit(*label)
            }
            Kind::LetRec(bindings, _) => bindings.iter().for_each(|binding| visit(binding.0)),
            Kind::Case(_, arms, _) => {
                arms.iter().flat_map(|arm| &arm.fields).for_each(|field| visit(field.1))
            }
            _ => {}
        }
    }
}

impl Arm {
    pub fn with_body(&self, body: Expr) -> Arm {
        Arm { pattern: self.pattern.clone(), fields: self.fields.clone(), body }
    }
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Expr {
        let mut lacks_site = match kind {
            Kind::Fail(.., site) => site == Site::NONE,
            Kind::Primitive(primitive, _, site) => site == Site::NONE && primitive.can_fail(),
            _ => false,
        };
        let mut has_reference = matches!(kind, Kind::Linked(..));
        let mut has_lambda = matches!(kind, Kind::Lambda(..));
        let mut is_data = match &kind {
            Kind::Construct(..) | Kind::Literal(Literal::Int(_) | Literal::Double(_)) => true,
            Kind::Literal(Literal::Text(text)) => !text.is_empty() && nodes_for_text(text) == 0,
            _ => false,
        };
        let mut size: u32 = 1;
        kind.for_each_child(|child| {
            size = size.saturating_add(child.0.size);
            lacks_site |= child.0.lacks_site;
            has_reference |= child.0.has_reference;
            has_lambda |= child.0.has_lambda;
            is_data &= child.0.is_data;
        });
        let node = Node { kind, size, lacks_site, has_reference, has_lambda, is_data };
        if let Ok(Some(mut free)) = FREE_NODES.try_with(|nodes| nodes.borrow_mut().pop())
            && let Some(place) = Arc::get_mut(&mut free)
        {
            *place = node;
            return Expr(free);
        }
        Expr(Arc::new(node))
    }
}

impl Drop for Expr {
    #[inline]
    fn drop(&mut self) {
        if !self.is_shared() {
            self.recycle();
        }
    }
}

impl Expr {
    /// Drops the children of a node that has no other owner, and puts the node on the free list.
    fn recycle(&mut self) {
        let Some(node) = Arc::get_mut(&mut self.0) else { return };
        node.clear();
        _ = FREE_NODES.try_with(|nodes| {
            let mut nodes = nodes.borrow_mut();
            if nodes.len() < MAX_FREE_NODES {
                nodes.push(self.0.clone());
            }
        });
    }
}

impl Node {
    fn clear(&mut self) {
        let is_shallow = std::mem::replace(&mut self.size, 1) <= MAX_SHALLOW_NODES;
        let mut clear = || self.kind = Kind::Variable(Var(0));
        if is_shallow { clear() } else { with_stack(clear) }
    }
}

/// A node still has its children here if two threads dropped its last two owners at once.
impl Drop for Node {
    fn drop(&mut self) {
        if self.size > MAX_SHALLOW_NODES {
            self.clear();
        }
    }
}
