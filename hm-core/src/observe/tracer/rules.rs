//! Records the steps that enter and leave typing rules, and tracks the local environment that each
//! rule sees.

use super::{EnvironmentEntry, MAX_SHOWN, StepRecorder};
use crate::observe::{Fault, Rule, StepKind};
use crate::resolve::Target;
use crate::source::Span;
use crate::syntax::ast::{BindingId, ExprId, ExprKind, LiteralType};
use crate::types::TypeId;

/// The maximum number of environment entries that one step examines to find names that are not
/// shadowed.
const MAX_ENTRIES_EXAMINED: usize = MAX_SHOWN * 2;

impl StepRecorder<'_> {
    pub(super) fn enter_expression(&mut self, expr: ExprId) {
        let has_numbers = self.context.number_classes().is_some();
        let (node, target) = (self.context.ast[expr], self.context.resolution.target(expr));
        let rule = match node.kind {
            ExprKind::Literal(LiteralType::Int | LiteralType::Double, _) if has_numbers => {
                Rule::Number
            }
            kind => rule(kind),
        };
        self.enter(rule, node.span);
        if matches!(
            (node.kind, target),
            (ExprKind::Name(_), Target::Unknown) | (ExprKind::Invalid, _)
        ) {
            self.fail(node.span, Fault::Unbound);
        }
    }

    /// Enters a definition. A function with a signature is added to the environment here, because
    /// it is in scope although inference sends no `Assume` or `Generalize` event for it.
    pub(super) fn enter_definition(&mut self, binding: BindingId) {
        let binding = self.context.ast[binding];
        if binding.pattern.is_none()
            && let Some(binder) = binding.binders.ids().next()
            && let signature @ Some(_) = self.signature(binder)
        {
            self.extend_environment(EnvironmentEntry {
                signature,
                ..EnvironmentEntry::monomorphic(binder, TypeId::UNIT)
            });
        }
        self.enter(Rule::Definition, binding.span);
    }

    fn enter(&mut self, rule: Rule, span: Span) {
        let all = &self.tracer.unit.environment;
        let mut shown: Vec<EnvironmentEntry> = Vec::new();
        let ast = self.context.ast;
        let shadows = |inner: Target, outer: Target| match (inner, outer) {
            (Target::Local(inner), Target::Local(outer)) => ast[inner].symbol == ast[outer].symbol,
            _ => self.name(inner) == self.name(outer),
        };
        let mut outwards = all.iter().rev();
        for entry in outwards.by_ref().take(MAX_ENTRIES_EXAMINED) {
            if shown.iter().all(|inner| !shadows(inner.name, entry.name)) {
                shown.insert(0, entry.clone());
            }
            if shown.len() == MAX_SHOWN {
                break;
            }
        }
        let is_partial = outwards.next().is_some();
        let environment = shown.iter().map(|entry| self.assumption(entry)).collect();
        self.tracer.unit.awaiting_final_types.push((self.tracer.steps.len(), shown, None));
        self.push(Some(span), StepKind::Enter { rule, environment, is_partial });
        let unit = &mut self.tracer.unit;
        unit.open_rules.push(span);
        unit.scopes.push(unit.environment.len());
    }

    pub(super) fn leave(&mut self, ty: TypeId) {
        self.close_scope();
        let (span, text) = (self.tracer.unit.open_rules.pop(), self.print(ty));
        self.tracer.unit.awaiting_final_types.push((self.tracer.steps.len(), Vec::new(), Some(ty)));
        self.push(span, StepKind::Leave { final_ty: text.clone(), ty: text });
    }

    pub(super) fn close_scope(&mut self) {
        let unit = &mut self.tracer.unit;
        unit.environment.truncate(unit.scopes.pop().unwrap_or(0));
    }

    pub(super) fn extend_environment(&mut self, entry: EnvironmentEntry) {
        self.tracer.unit.entries.insert(entry.name, entry.clone());
        self.tracer.unit.environment.push(entry);
    }
}

fn rule(kind: ExprKind) -> Rule {
    match kind {
        ExprKind::Literal(..) | ExprKind::Constant(_) => Rule::Literal,
        ExprKind::Name(_) | ExprKind::TupleConstructor(_) | ExprKind::Invalid => Rule::Variable,
        ExprKind::Hole => Rule::Hole,
        ExprKind::Lambda(_) => Rule::Lambda,
        ExprKind::Apply(..) => Rule::Application,
        ExprKind::Let(..) => Rule::Let,
        ExprKind::If { .. } => Rule::If,
        ExprKind::Case(..) => Rule::Case,
        ExprKind::Tuple(_) => Rule::Tuple,
        ExprKind::List(_) => Rule::List,
        ExprKind::Annotated(..) | ExprKind::Constrained(..) => Rule::Annotation,
        ExprKind::Do(..) => Rule::Do,
        ExprKind::Comprehension(..) => Rule::Comprehension,
        ExprKind::Range { .. } => Rule::Range,
        ExprKind::Field(..) | ExprKind::Selector(_) | ExprKind::Dotted(..) | ExprKind::Dot => {
            Rule::Field
        }
        ExprKind::Unwrap(_) => Rule::Unwrap,
        ExprKind::OptionalChain(_) => Rule::OptionalChain,
        ExprKind::Construct(..) => Rule::Construction,
        ExprKind::Update(..) => Rule::Update,
        ExprKind::Infix(_) | ExprKind::Binary { .. } | ExprKind::Negate(_) => Rule::Operator,
        ExprKind::LeftSection { .. } | ExprKind::RightSection { .. } => Rule::Section,
    }
}
