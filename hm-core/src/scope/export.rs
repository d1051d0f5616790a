//! From a closed polytype to the [`Scheme`] that users see.

use super::Scope;
use crate::scheme::{Draft, DraftConstraint, DraftNode, Scheme};
use crate::types::{Part, Polytype, Predicate, Ref, TypeId};

impl Scope<'_> {
    pub fn scheme(&self, polytype: &Polytype) -> Scheme {
        let (draft, root) = self.draft(polytype);
        draft.finish(root)
    }

    pub fn draft(&self, polytype: &Polytype) -> (Draft<'_>, u32) {
        let mut draft = Draft {
            nodes: Vec::with_capacity(polytype.parts.len() * 2 + 1),
            constraints: Vec::new(),
        };
        let mut nodes: Vec<u32> = Vec::with_capacity(polytype.parts.len());
        // Most constructors in a type are arrows, so the last one is worth remembering.
        let mut last: Option<(TypeId, u32)> = None;
        let mut node_of = |draft: &mut _, nodes: &[u32], part: Ref| match (part, last) {
            (Ref::Part(index), _) => nodes[index as usize],
            (Ref::Shared(ty), Some((same, node))) if ty == same => node,
            (Ref::Shared(ty), _) => {
                let name = ty.as_constructor().map(|it| self.type_name(it)).unwrap_or_default();
                last.insert((ty, Draft::add(draft, DraftNode::Constructor(name)))).1
            }
        };
        for &part in &polytype.parts {
            let node = match part {
                Part::Variable(_) => DraftNode::Variable,
                Part::Apply(f, x) => {
                    DraftNode::Apply(node_of(&mut draft, &nodes, f), node_of(&mut draft, &nodes, x))
                }
            };
            nodes.push(draft.add(node));
        }
        for constraint in &polytype.constraints {
            let constraint = constraint.map(|part| node_of(&mut draft, &nodes, part));
            draft.constraints.push(self.draft_constraint(constraint));
        }
        let root = node_of(&mut draft, &nodes, polytype.root);
        (draft, root)
    }

    /// Names a constraint on the nodes of a draft or a graph.
    pub fn draft_constraint(&self, constraint: Predicate<u32>) -> DraftConstraint<'_> {
        let (name, field_type) = match constraint {
            Predicate::Class(class, _) => (self.class_name(class), None),
            Predicate::Field(field) => (self.label_name(field.label).into(), Some(field.ty)),
        };
        DraftConstraint { name, argument: constraint.subject(), field_type }
    }
}
