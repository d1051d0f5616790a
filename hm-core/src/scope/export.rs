//! Converts a closed polytype to the [`Scheme`] that users see.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Scope;
use crate::scheme::{DraftConstraint, DraftGraph, DraftNode, Scheme};
use crate::types::{Part, Polytype, Predicate, PredicateHead, Ref, TypeId};

/// The number of nodes that are reserved in a draft for each part of a polytype. It is an
/// estimate, since a draft also has a node for each type constructor.
const NODES_PER_PART: usize = 2;

/// A builder of a [`DraftGraph`]. It looks up each name only once, since a name can be of any
/// length.
pub struct DraftBuilder<'a> {
    pub draft: DraftGraph<'a>,
    scope: &'a Scope,
    constructors: FxHashMap<TypeId, u32>,
    names: FxHashMap<PredicateHead, usize>,
}

impl<'a> DraftBuilder<'a> {
    pub fn new(scope: &'a Scope, nodes: usize) -> DraftBuilder<'a> {
        let draft = DraftGraph { nodes: Vec::with_capacity(nodes), ..DraftGraph::default() };
        DraftBuilder {
            draft,
            scope,
            constructors: FxHashMap::default(),
            names: FxHashMap::default(),
        }
    }

    /// Returns the draft's node for `ty`, which must be a constructor or an assumed unknown.
    pub fn constructor(&mut self, ty: TypeId) -> u32 {
        *self.constructors.entry(ty).or_insert_with(|| {
            let name = match ty.as_constructor() {
                Some(constructor) => self.scope.type_name(constructor),
                None => self.scope.assumptions().name_of(ty).unwrap_or_default().into(),
            };
            self.draft.add(DraftNode::Constructor(name))
        })
    }

    /// Adds a constraint whose types are indices of the draft's nodes.
    pub fn constrain(&mut self, constraint: Predicate<u32>) {
        let head = constraint.head();
        let new_name = || self.draft.add_name(self.scope.predicate_name(head));
        let name = *self.names.entry(head).or_insert_with(new_name);
        let field_type = constraint.as_field().map(|field| field.ty);
        let argument = constraint.subject();
        self.draft.constraints.push(DraftConstraint { name, argument, field_type });
    }
}

impl Scope {
    pub fn scheme(&self, polytype: &Polytype) -> Scheme {
        let (draft, root) = self.draft(polytype);
        draft.finish(root)
    }

    /// Converts a closed polytype in which some variables stand for unknowns. `names` has an item
    /// for each variable, which is `None` if it is quantified. A scheme has no free variables, so an
    /// unknown becomes a constructor, which prints by its name and is not listed by `forall`.
    pub fn open_scheme(&self, polytype: &Polytype, names: Vec<Option<String>>) -> Scheme {
        let (mut draft, root) = self.draft(polytype);
        let variables = draft.nodes.iter_mut().filter(|node| matches!(node, DraftNode::Variable));
        for (node, name) in variables.zip(names) {
            *node = name.map_or(DraftNode::Variable, |name| DraftNode::Constructor(name.into()));
        }
        draft.finish(root)
    }

    /// Converts a closed polytype to a draft, and returns it with the index of its root.
    pub fn draft(&self, polytype: &Polytype) -> (DraftGraph<'_>, u32) {
        let mut builder = DraftBuilder::new(self, polytype.parts.len() * NODES_PER_PART + 1);
        let mut nodes: Vec<u32> = Vec::with_capacity(polytype.parts.len());
        let node_of = |builder: &mut DraftBuilder<'_>, nodes: &[u32], part: Ref| match part {
            Ref::Part(index) => nodes[index as usize],
            Ref::Shared(ty) => builder.constructor(ty),
        };
        for &part in &polytype.parts {
            let node = match part {
                Part::Variable(_) => DraftNode::Variable,
                Part::Apply(f, x) => DraftNode::Apply(
                    node_of(&mut builder, &nodes, f),
                    node_of(&mut builder, &nodes, x),
                ),
            };
            nodes.push(builder.draft.add(node));
        }
        for constraint in &polytype.constraints {
            let constraint = constraint.map(|part| node_of(&mut builder, &nodes, part));
            builder.constrain(constraint);
        }
        let root = node_of(&mut builder, &nodes, polytype.root);
        (builder.draft, root)
    }

    /// Returns the name of a constraint's class or field.
    pub fn predicate_name(&self, head: PredicateHead) -> Cow<'_, str> {
        match head {
            PredicateHead::Class(class) => self.class_name(class),
            PredicateHead::Field(label) => self.label_name(label).into(),
        }
    }
}
