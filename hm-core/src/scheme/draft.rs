//! From any graph of a type to its one canonical [`Scheme`].

use std::borrow::Cow;

use super::{
    Scheme, SchemeConstraint, SchemeGraph, SchemeNode, Type, TypePosition, TypePrinter,
    VariableNames,
};
use crate::source::Limits;

/// A type graph in any order and with any sharing.
#[derive(Clone, Default)]
pub struct DraftGraph<'a> {
    /// Invariant: a node's children come before it.
    pub nodes: Vec<DraftNode<'a>>,
    pub constraints: Vec<DraftConstraint>,
    /// The names of classes and fields. A million constraints can share a long one.
    pub names: Vec<Cow<'a, str>>,
}

#[derive(Clone)]
pub enum DraftNode<'a> {
    Variable,
    Constructor(Cow<'a, str>),
    Apply(u32, u32),
}

/// `name argument`, or `argument.name :: field_type`.
#[derive(Clone, Copy)]
pub struct DraftConstraint {
    /// A position among the draft's names.
    pub name: usize,
    pub argument: u32,
    pub field_type: Option<u32>,
}

/// Some of a draft's nodes in a graph, in the order in which left-to-right walks finish them.
pub(super) struct Copied {
    pub graph: SchemeGraph,
    /// By node of the draft.
    places: Vec<u32>,
    /// The applications that wait for their parts.
    pending: Vec<u32>,
}

const UNCOPIED: u32 = u32::MAX;

/// Constraints are sorted by this much of their argument's text.
const SORTED_BYTES: usize = 1024;
/// Very many constraints are sorted by less, so that their texts together stay within this.
const ALL_SORTED_BYTES: usize = 128 << 20;

impl<'a> DraftGraph<'a> {
    pub fn add(&mut self, node: DraftNode<'a>) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    pub fn add_name(&mut self, name: Cow<'a, str>) -> usize {
        self.names.push(name);
        self.names.len() - 1
    }

    /// Adds a constraint that shares its name with no other.
    pub fn constrain(&mut self, name: Cow<'a, str>, argument: u32, field_type: Option<u32>) {
        let name = self.add_name(name);
        self.constraints.push(DraftConstraint { name, argument, field_type });
    }

    /// Puts the names in order and drops repeats, so that their positions compare as they do.
    pub(super) fn sort_names(&mut self) {
        if self.names.is_sorted_by(|left, right| left < right) {
            return;
        }
        let mut named = Vec::from_iter(self.names.drain(..).zip(0..));
        named.sort_unstable();
        let mut positions = vec![0; named.len()];
        for (name, old) in named {
            if self.names.last() != Some(&name) {
                self.names.push(name);
            }
            positions[old] = self.names.len() - 1;
        }
        self.constraints.iter_mut().for_each(|constraint| {
            constraint.name = positions[constraint.name];
        });
    }

    pub fn has_fields(&self) -> bool {
        self.constraints.iter().any(|it| it.field_type.is_some())
    }

    pub fn finish(mut self, root: u32) -> Scheme {
        self.sort_names();
        let variables = if self.has_fields() { self.variables_in_order(root) } else { Vec::new() };
        let mut copy = self.copy(root, &variables);
        if self.constraints.len() > 1 {
            self.sort_constraints(&copy);
            // Nodes that only constraints hold must come in the sorted order too.
            if copy.graph.nodes.len() > copy.of(root) as usize + 1 {
                copy = self.copy(root, &variables);
            }
        }
        let (mut texts, mut constraints) =
            (vec![None; self.names.len()], Vec::with_capacity(self.constraints.len()));
        for &DraftConstraint { name, argument, field_type } in &self.constraints {
            let name = *texts[name].get_or_insert_with(|| copy.graph.add_text(&self.names[name]));
            let (argument, field_type) = (copy.of(argument), field_type.map(|ty| copy.of(ty)));
            constraints.push(SchemeConstraint { name, argument, field_type }.pack());
        }
        Scheme {
            root: copy.of(root),
            constraints: constraints.into(),
            classes: self.constraints.partition_point(|constraint| constraint.field_type.is_none())
                as u32,
            nodes: copy.graph.nodes.into(),
            text: copy.graph.text.into(),
            printed_bytes: Limits::MAX.printed_bytes as u32,
        }
    }

    /// Classes come first, and fields go by their record's variable. Then it is by the argument's
    /// text and by name, with no repeats.
    fn sort_constraints(&mut self, copy: &Copied) {
        let mut keyed = Vec::with_capacity(self.constraints.len());
        for constraint in &self.constraints {
            let ty = copy.graph.ty(copy.of(constraint.argument));
            let (variable, text) =
                (constraint.field_type.map(|_| ty.head().id()), self.sorted_text(ty));
            // Most texts differ in their first bytes, which compare fastest as a number.
            let start = text.bytes().chain(std::iter::repeat(0)).take(8);
            let start = start.fold(0, |start, byte| start << 8 | u64::from(byte));
            keyed.push(((variable, start, text, constraint.name, ty.id()), constraint));
        }
        keyed.sort_by(|left, right| left.0.cmp(&right.0));
        let field_type = |it: &DraftConstraint| it.field_type.map(|ty| copy.of(ty));
        keyed
            .dedup_by(|left, right| left.0 == right.0 && field_type(left.1) == field_type(right.1));
        self.constraints = keyed.into_iter().map(|it| *it.1).collect();
    }

    pub(super) fn sorted_text<'t>(&self, ty: Type<'t>) -> Cow<'t, str> {
        let printed = || {
            let mut printer =
                TypePrinter::new(SORTED_BYTES.min(ALL_SORTED_BYTES / self.constraints.len()));
            printer.ty(ty, TypePosition::Argument);
            Cow::Owned(printer.finish())
        };
        ty.leaf_name().map_or_else(printed, Cow::Borrowed)
    }

    /// Copies the type, then any of `variables` that it lacks, and then the constraints.
    pub(super) fn copy(&self, root: u32, variables: &[u32]) -> Copied {
        let mut copy = Copied::new(self);
        copy.add(self, root);
        variables.iter().for_each(|&variable| copy.add(self, variable));
        for constraint in &self.constraints {
            copy.add(self, constraint.argument);
            constraint.field_type.into_iter().for_each(|ty| copy.add(self, ty));
        }
        name_variables(&mut copy.graph);
        copy
    }
}

impl Copied {
    pub fn new(draft: &DraftGraph<'_>) -> Copied {
        let nodes = draft.nodes.len();
        Copied {
            graph: SchemeGraph::with_capacity(nodes),
            places: vec![UNCOPIED; nodes],
            pending: Vec::with_capacity(16),
        }
    }

    /// Where a node went.
    pub fn of(&self, node: u32) -> u32 {
        self.places[node as usize]
    }

    /// Copies a node and its parts. Variables have no names yet.
    pub fn add(&mut self, draft: &DraftGraph<'_>, node: u32) {
        let (graph, places, pending) = (&mut self.graph, &mut self.places[..], &mut self.pending);
        let mut next = Some(node);
        while let Some(index) = next {
            let copy_of = |index: u32| places[index as usize];
            places[index as usize] = match draft.nodes[index as usize] {
                _ if copy_of(index) != UNCOPIED => copy_of(index),
                DraftNode::Variable => graph.variable(""),
                DraftNode::Constructor(ref name) => graph.constructor(name),
                DraftNode::Apply(function, argument) => {
                    match (copy_of(function), copy_of(argument)) {
                        (UNCOPIED, _) | (_, UNCOPIED) => {
                            pending.push(index);
                            next = Some(if copy_of(function) == UNCOPIED {
                                function
                            } else {
                                argument
                            });
                            continue;
                        }
                        (function, argument) => graph.apply(function, argument),
                    }
                }
            };
            next = pending.pop();
        }
    }

    pub fn has(&self, node: u32) -> bool {
        self.of(node) != UNCOPIED
    }
}

/// Applied variables choose first, so that the first of them is always `f`.
fn name_variables(graph: &mut SchemeGraph) {
    let mut names = VariableNames::default();
    let mut name = |graph: &mut SchemeGraph, index: usize, is_applied: bool| {
        if matches!(graph.node(index), SchemeNode::Variable(name) if name.0 == name.1) {
            graph.nodes[index] =
                SchemeNode::Variable(graph.add_text(names.next(is_applied))).pack();
        }
    };
    let applied_variable = |node| match SchemeNode::unpack(node) {
        SchemeNode::Apply(head, _)
            if matches!(graph.node(head as usize), SchemeNode::Variable(_)) =>
        {
            Some(head)
        }
        _ => None,
    };
    let mut applied: Vec<u32> = graph.nodes.iter().filter_map(applied_variable).collect();
    applied.sort_by_cached_key(|&index| index as usize);
    applied.into_iter().for_each(|index| name(graph, index as usize, true));
    (0..graph.nodes.len()).for_each(|index| name(graph, index, false));
}
