//! How expressions are stored and walked.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::{Arm, Kind, Pattern, Site, Var};

/// An immutable tree, whose copies share it.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: Kind,
    size: u32,
    lacks_site: bool,
}

/// A tree of up to this many nodes is dropped on whatever stack there is.
const SHALLOW: u32 = 32;

/// Runs one level of a walk. A tree is as deep as the longest chain in its source, so the walk goes
/// on in a new segment of stack when this one is nearly full.
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 << 10, 4 << 20, level)
}

impl Expr {
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The number of nodes, where a shared one counts each time.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// Whether some part can fail, and has no place in the source to blame.
    pub fn lacks_site(&self) -> bool {
        self.0.lacks_site
    }

    /// Whether a copy of it is kept anywhere.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Tells it from every other node that exists at the same time.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether it can be copied without copying work or allocation.
    pub fn is_atom(&self) -> bool {
        match self.kind() {
            Kind::Variable(_) | Kind::Literal(_) | Kind::Linked(..) => true,
            Kind::Construct(_, fields) => fields.is_empty(),
            _ => false,
        }
    }

    /// Whether evaluating it does nothing.
    pub fn is_value(&self) -> bool {
        matches!(self.kind(), Kind::Literal(_) | Kind::Lambda(..) | Kind::Construct(..))
    }

    /// For the like of `case r of { C _ x -> x }`: the variable, the field's position, and the arm.
    pub fn as_selection(&self) -> Option<(Var, u32, &Arm)> {
        let Kind::Case(value, arms, None) = self.kind() else { return None };
        let (&Kind::Variable(record), [arm]) = (value.kind(), &arms[..]) else { return None };
        let (&[(position, field)], &Kind::Variable(result)) = (&arm.fields[..], arm.body.kind())
        else {
            return None;
        };
        let is_list = matches!(&arm.pattern, Pattern::Constructor(it) if it.is_of_list());
        (field == result && !is_list).then_some((record, position, arm))
    }

    /// Its parameters, if it is a lambda.
    pub fn parameters(&self) -> &[Var] {
        if let Kind::Lambda(parameters, _) = self.kind() { parameters } else { &[] }
    }

    /// What is inside it if it is a lambda, and otherwise itself.
    pub fn body(&self) -> &Expr {
        if let Kind::Lambda(_, body) = self.kind() { body } else { self }
    }

    /// Calls `visit` on every node, parents first.
    pub fn walk(&self, mut visit: impl FnMut(&Expr)) {
        let mut pending: SmallVec<[&Expr; 32]> = smallvec![self];
        while let Some(expr) = pending.pop() {
            visit(expr);
            expr.kind().for_each_child(|child| pending.push(child));
        }
    }

    /// The same binding or branching form, with each part in tail position changed.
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

    /// The same form, with each child changed.
    pub fn map_children(&self, change: &mut impl FnMut(&Expr) -> Expr) -> Expr {
        let mut all = |exprs: &[Expr]| exprs.iter().map(&mut *change).collect();
        Expr::from(match self.kind() {
            Kind::Variable(_) | Kind::Literal(_) | Kind::Global(..) | Kind::Linked(..) => {
                return self.clone();
            }
            Kind::Construct(constructor, fields) => {
                Kind::Construct(constructor.clone(), all(fields))
            }
            Kind::Primitive(primitive, operands, site) => {
                Kind::Primitive(*primitive, all(operands), *site)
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
                let bindings = bindings.iter().map(|(it, value)| (*it, change(value))).collect();
                Kind::LetRec(bindings, change(body))
            }
            Kind::Case(value, arms, default) => {
                let arms = arms.iter().map(|arm| arm.with_body(change(&arm.body))).collect();
                Kind::Case(change(value), arms, default.as_ref().map(change))
            }
            Kind::Join(label, parameters, handler, body) => {
                Kind::Join(*label, parameters.clone(), change(handler), change(body))
            }
            Kind::Fail(cause, message, site) => Kind::Fail(*cause, change(message), *site),
            Kind::Abstract(variable, body) => Kind::Abstract(*variable, change(body)),
            Kind::Supply(function, dictionary) => {
                Kind::Supply(change(function), change(dictionary))
            }
            Kind::Select(dictionary, slot, site) => {
                Kind::Select(change(dictionary), slot.clone(), *site)
            }
        })
    }
}

impl Kind {
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match self {
            Kind::Variable(_) | Kind::Literal(_) | Kind::Global(..) | Kind::Linked(..) => {}
            Kind::Construct(_, parts) | Kind::Primitive(_, parts, _) | Kind::Jump(_, parts) => {
                parts.iter().for_each(visit)
            }
            Kind::Lambda(_, only)
            | Kind::Fail(_, only, _)
            | Kind::Abstract(_, only)
            | Kind::Select(only, ..) => visit(only),
            Kind::Let(_, first, second)
            | Kind::Force(_, first, second)
            | Kind::Join(_, _, first, second)
            | Kind::Supply(first, second) => [first, second].into_iter().for_each(visit),
            Kind::Apply(function, arguments, _) => {
                [function].into_iter().chain(arguments).for_each(visit)
            }
            Kind::LetRec(bindings, body) => {
                bindings.iter().map(|it| &it.1).chain([body]).for_each(visit)
            }
            Kind::Case(value, arms, default) => {
                visit(value);
                arms.iter().map(|arm| &arm.body).chain(default).for_each(visit)
            }
        }
    }

    /// The variables and labels that this node itself binds.
    pub fn for_each_binder(&self, mut visit: impl FnMut(Var)) {
        match self {
            Kind::Let(variable, ..) | Kind::Force(variable, ..) | Kind::Abstract(variable, _) => {
                visit(*variable)
            }
            Kind::Lambda(parameters, _) => parameters.iter().copied().for_each(visit),
            Kind::Join(label, parameters, ..) => {
                parameters.iter().chain([label]).copied().for_each(visit)
            }
            Kind::LetRec(bindings, _) => bindings.iter().for_each(|it| visit(it.0)),
            Kind::Case(_, arms, _) => {
                arms.iter().flat_map(|arm| &arm.fields).for_each(|it| visit(it.1))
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
        let mut size: u32 = 1;
        kind.for_each_child(|child| {
            size = size.saturating_add(child.0.size);
            lacks_site |= child.0.lacks_site;
        });
        Expr(Arc::new(Node { kind, size, lacks_site }))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > SHALLOW {
            let kind = std::mem::replace(&mut self.kind, Kind::Variable(Var(0)));
            with_stack(|| drop(kind));
        }
    }
}
