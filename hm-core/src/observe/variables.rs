//! Lists the variables of a type in the order in which its scheme will quantify them.

use crate::infer::InferenceState;
use crate::scheme::DraftNode;
use crate::scope::{DraftBuilder, Scope};
use crate::types::{Predicate, Shape, TypeId};

/// Returns the variables of `ty` and of its field constraints, in the order of the scheme's
/// `forall`.
///
/// Afterwards, the inference state's `walk` holds the nodes of those types, and the caller may read
/// it.
pub fn in_scheme_order(
    scope: &Scope,
    InferenceState { store, walk, .. }: &mut InferenceState,
    ty: TypeId,
    constraints: &[Predicate],
) -> Vec<TypeId> {
    let (fields, mut roots) =
        (constraints.iter().filter(|predicate| predicate.as_field().is_some()), vec![ty]);
    fields.clone().for_each(|field| field.push_types(&mut roots));
    walk.visit_all(store, &roots);
    if roots.len() == 1 || walk.met_cycle() {
        return walk.variables().collect();
    }
    // Field constraints affect the order, so a draft of the scheme is built to find it.
    let (mut builder, mut nodes) = (DraftBuilder::new(scope, walk.order().len()), Vec::new());
    let node_of =
        |builder: &mut DraftBuilder<'_>, nodes: &[u32], ty: TypeId| match walk.position(ty) {
            Some(position) => nodes[position],
            None => builder.constructor(ty),
        };
    let mut variables = Vec::new();
    for &(ty, shape) in walk.order() {
        let node = match shape {
            Shape::Apply(f, x) => {
                DraftNode::Apply(node_of(&mut builder, &nodes, f), node_of(&mut builder, &nodes, x))
            }
            _ => DraftNode::Variable,
        };
        nodes.push(builder.draft.add(node));
        variables.resize(builder.draft.nodes.len(), ty);
    }
    for field in fields {
        let field = field.map(|ty| node_of(&mut builder, &nodes, store.find(ty)));
        builder.constrain(field);
    }
    let root = node_of(&mut builder, &nodes, store.find(ty));
    let in_order = builder.draft.variables_in_order(root);
    in_order.into_iter().map(|node| variables[node as usize]).collect()
}
