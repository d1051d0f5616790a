//! The variables of a type in the store, in the order that its scheme will give them.

use crate::infer::Engine;
use crate::scheme::{Draft, DraftNode};
use crate::scope::Scope;
use crate::types::{Predicate, Shape, TypeId};

/// Leaves the engine's walk at the type and its field constraints.
pub fn in_scheme_order(
    scope: &Scope<'_>,
    Engine { store, walk, .. }: &mut Engine,
    ty: TypeId,
    constraints: &[Predicate],
) -> Vec<TypeId> {
    let (fields, mut roots) = (constraints.iter().filter(|it| it.as_field().is_some()), vec![ty]);
    fields.clone().for_each(|it| it.push_types(&mut roots));
    walk.visit_all(store, &roots);
    if roots.len() == 1 || walk.met_cycle() {
        return walk.variables().collect();
    }
    let (mut draft, mut nodes, mut variables) = (Draft::default(), Vec::new(), Vec::new());
    let node_of = |draft: &mut _, nodes: &[u32], ty: TypeId| match walk.position(ty) {
        Some(position) => nodes[position],
        None => {
            let name = ty.as_constructor().map(|it| scope.type_name(it)).unwrap_or_default();
            Draft::add(draft, DraftNode::Constructor(name))
        }
    };
    for &(ty, shape) in walk.order() {
        let node = match shape {
            Shape::Apply(f, x) => {
                DraftNode::Apply(node_of(&mut draft, &nodes, f), node_of(&mut draft, &nodes, x))
            }
            _ => DraftNode::Variable,
        };
        nodes.push(draft.add(node));
        variables.resize(draft.nodes.len(), ty);
    }
    for field in fields {
        let field = field.map(|ty| node_of(&mut draft, &nodes, store.find(ty)));
        draft.constraints.push(scope.draft_constraint(field));
    }
    let root = node_of(&mut draft, &nodes, store.find(ty));
    draft.variables_in_order(root).into_iter().map(|node| variables[node as usize]).collect()
}
