//! Finds what connects the type of the culprit (the blamed code) to the place where inference
//! noticed the conflict.

use crate::blame::provenance::{Provenance, function_of};
use crate::infer::{Context, Subject};
use crate::problem::SymptomLink;
use crate::resolve::Target;
use crate::syntax::ast::{BindingId, ExprId, ExprKind};

pub fn link(
    context: Context<'_>,
    provenance: &Provenance,
    culprit: Subject,
    symptom: Subject,
) -> SymptomLink {
    let ast = context.ast;
    if let Some(name) = shared_variable(context, culprit, symptom) {
        return SymptomLink::Variable(name);
    }
    let is_apart = |&binding: &BindingId| !ast[binding].span.contains(symptom.span(ast));
    let apart = provenance.bindings_around(culprit).take_while(is_apart).last();
    if let Some(name) = apart.and_then(|binding| binding_name(context, binding)) {
        return SymptomLink::Definition(name);
    }
    let parent = provenance.facts.get(&culprit).and_then(|facts| facts.parent);
    let mut ancestors = std::iter::successors(parent, |&expr| provenance.parent(expr));
    let Some(common) = ancestors.find(|&expr| ast[expr].span.contains(symptom.span(ast))) else {
        let definition = provenance.bindings_around(culprit).next();
        return definition
            .and_then(|binding| binding_name(context, binding))
            .map_or(SymptomLink::Other, SymptomLink::Inside);
    };
    // The culprit and the symptom may meet in a local definition, which is not an expression.
    let own = provenance.bindings_around(culprit).find(|binding| !is_apart(binding));
    if let Some(binding) = own.filter(|&binding| ast[common].span.contains(ast[binding].span)) {
        return binding_name(context, binding).map_or(SymptomLink::Other, SymptomLink::Inside);
    }
    let function = function_of(context, common).and_then(|function| ast.name_of(function));
    match (ast[common].kind, function) {
        (_, Some(function)) => SymptomLink::Call(function.to_owned()),
        (ExprKind::If { .. } | ExprKind::Case(..), _) => SymptomLink::Branches,
        (ExprKind::List(_), _) => SymptomLink::Items,
        _ => SymptomLink::Other,
    }
}

/// Returns the name that a binding defines, unless it is a pattern binding or has a signature. Only
/// a definition whose type is inferred passes a mistake on to its uses.
fn binding_name(context: Context<'_>, binding: BindingId) -> Option<String> {
    let binding = context.ast[binding];
    let binder = binding.binders.ids().next().filter(|_| binding.pattern.is_none())?;
    let name = &context.ast[context.ast[binder].symbol];
    context.resolution.signature(binder).is_none().then(|| name.to_owned())
}

/// Returns the name of the program's variable that both subjects are, or that both call.
fn shared_variable(context: Context<'_>, one: Subject, other: Subject) -> Option<String> {
    let target = |subject: Subject| {
        let expr: ExprId = subject.expr()?;
        let name = function_of(context, expr).unwrap_or(expr);
        Some((context.resolution.target(name), name))
            .filter(|pair| matches!(pair.0, Target::Local(_)))
    };
    let ((one, name), (other, _)) = (target(one)?, target(other)?);
    context.ast.name_of(name).filter(|_| one == other).map(str::to_owned)
}
