//! Converts any graph of a type to its one canonical [`Scheme`].

use std::borrow::Cow;

use super::{
    Scheme, SchemeConstraint, SchemeGraph, SchemeNode, Type, TypePosition, TypePrinter,
    VariableNames, is_variable_name,
};
use crate::source::Limits;

/// A type and its constraints before canonicalisation. Nodes may be repeated or unused.
#[derive(Clone, Default)]
pub struct DraftGraph<'a> {
    /// The nodes. A node's children always come before it.
    pub nodes: Vec<DraftNode<'a>>,
    pub constraints: Vec<DraftConstraint>,
    /// The names of classes and fields. Constraints refer to them by index, because a million
    /// constraints could share one long name.
    pub names: Vec<Cow<'a, str>>,
}

#[derive(Clone)]
pub enum DraftNode<'a> {
    Variable,
    Constructor(Cow<'a, str>),
    Apply(u32, u32),
}

/// A class constraint `name argument`, or a field constraint `argument.name :: field_type`.
#[derive(Clone, Copy)]
pub struct DraftConstraint {
    /// An index into the draft's `names`.
    pub name: usize,
    pub argument: u32,
    pub field_type: Option<u32>,
}

/// A copy of some of a draft's nodes, in left-to-right post-order and with equal types merged.
pub(super) struct Copied {
    pub graph: SchemeGraph,
    /// The index in `graph` of each node of the draft, or `UNCOPIED`.
    copies: Vec<u32>,
    /// The applications whose children are still being copied.
    pending: Vec<u32>,
}

const UNCOPIED: u32 = u32::MAX;

/// Constraints are sorted by at most this many bytes of their printed argument.
const MAX_KEY_BYTES: usize = 1024;
/// The limit on the total size of those sort keys. With very many constraints, each key is cut
/// shorter to stay within it.
const MAX_TOTAL_KEY_BYTES: usize = 128 << 20;
/// The number of leading bytes of a sort key that are packed into one `u64`.
const KEY_PREFIX_BYTES: usize = 8;

/// The initial capacity of the stack that copying uses.
const INITIAL_STACK_CAPACITY: usize = 16;

impl<'a> DraftGraph<'a> {
    pub fn add(&mut self, node: DraftNode<'a>) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    pub fn add_name(&mut self, name: Cow<'a, str>) -> usize {
        self.names.push(name);
        self.names.len() - 1
    }

    /// Adds a constraint with a new entry in `names`, even if an equal name is there already.
    pub fn constrain(&mut self, name: Cow<'a, str>, argument: u32, field_type: Option<u32>) {
        let name = self.add_name(name);
        self.constraints.push(DraftConstraint { name, argument, field_type });
    }

    /// Sorts the names and removes duplicates, so that comparing two indices compares the names.
    pub fn sort_names(&mut self) {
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
        self.constraints.iter().any(|constraint| constraint.field_type.is_some())
    }

    /// Returns the canonical scheme whose type is the node `root`.
    pub fn finish(mut self, root: u32) -> Scheme {
        self.sort_names();
        let variables = if self.has_fields() { self.variables_in_order(root) } else { Vec::new() };
        let mut copy = self.copy(root, &variables);
        if self.constraints.len() > 1 {
            self.sort_constraints(&copy);
            // Nodes that only constraints use must follow the sorted order too, so they are copied
            // again.
            if copy.graph.nodes.len() > copy.of(root) as usize + 1 {
                copy = self.copy(root, &variables);
            }
        }
        let (mut ranges, mut constraints) =
            (vec![None; self.names.len()], Vec::with_capacity(self.constraints.len()));
        for &DraftConstraint { name, argument, field_type } in &self.constraints {
            let name = *ranges[name].get_or_insert_with(|| copy.graph.add_text(&self.names[name]));
            let (argument, field_type) = (copy.of(argument), field_type.map(|ty| copy.of(ty)));
            constraints.push(SchemeConstraint { name, argument, field_type }.pack());
        }
        Scheme {
            root: copy.of(root),
            constraints: constraints.into(),
            classes: self.constraints.partition_point(|constraint| constraint.field_type.is_none())
                as u32,
            has_own_string: copy.graph.has_own_string,
            nodes: copy.graph.nodes.into(),
            text: copy.graph.text.into(),
            printed_bytes: Limits::MAX.printed_bytes as u32,
        }
    }

    /// Sorts the constraints and removes duplicates. Class constraints come first, and field
    /// constraints are ordered by the variable at the head of their record. Ties are broken by the
    /// printed argument, and then by the name.
    fn sort_constraints(&mut self, copy: &Copied) {
        let mut keyed = Vec::with_capacity(self.constraints.len());
        for constraint in &self.constraints {
            let ty = copy.graph.ty(copy.of(constraint.argument));
            let (variable, text) =
                (constraint.field_type.map(|_| ty.head().id()), self.sort_key(ty));
            // Most texts differ in their first bytes, which compare fastest as a number.
            let start = text.bytes().chain(std::iter::repeat(0)).take(KEY_PREFIX_BYTES);
            let start = start.fold(0, |start, byte| start << 8 | u64::from(byte));
            keyed.push(((variable, start, text, constraint.name, ty.id()), constraint));
        }
        keyed.sort_by(|left, right| left.0.cmp(&right.0));
        let field_type = |constraint: &DraftConstraint| constraint.field_type.map(|ty| copy.of(ty));
        keyed
            .dedup_by(|left, right| left.0 == right.0 && field_type(left.1) == field_type(right.1));
        self.constraints = keyed.into_iter().map(|entry| *entry.1).collect();
    }

    /// Returns the printed form of `ty` for use as a sort key. It may be cut short.
    pub(super) fn sort_key<'t>(&self, ty: Type<'t>) -> Cow<'t, str> {
        let printed = || {
            let mut printer =
                TypePrinter::new(MAX_KEY_BYTES.min(MAX_TOTAL_KEY_BYTES / self.constraints.len()));
            printer.ty(ty, TypePosition::Argument);
            Cow::Owned(printer.finish())
        };
        ty.leaf_name().map_or_else(printed, Cow::Borrowed)
    }

    /// Copies the type `root`, then any of `variables` that do not occur in it, and then the types
    /// of the constraints. The variables of the copy get their canonical names.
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
            copies: vec![UNCOPIED; nodes],
            pending: Vec::with_capacity(INITIAL_STACK_CAPACITY),
        }
    }

    /// Returns the index in `graph` of the copy of a draft's node.
    pub fn of(&self, node: u32) -> u32 {
        self.copies[node as usize]
    }

    /// Copies a node and its descendants. The copied variables have empty names.
    pub fn add(&mut self, draft: &DraftGraph<'_>, node: u32) {
        let (graph, copies, pending) = (&mut self.graph, &mut self.copies[..], &mut self.pending);
        let mut next = Some(node);
        while let Some(index) = next {
            let copy_of = |index: u32| copies[index as usize];
            copies[index as usize] = match draft.nodes[index as usize] {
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

/// Names the variables. Those that are applied to arguments are named first, so that the first of
/// them is always `f`. No variable gets the name of a host's type that is in the graph.
fn name_variables(graph: &mut SchemeGraph) {
    let mut names = VariableNames::default();
    for node in &graph.nodes {
        if let SchemeNode::Constructor(name) = SchemeNode::unpack(node)
            && is_variable_name(&graph.text.as_bytes()[name.0 as usize..name.1 as usize])
        {
            names.reserve(name.within(&graph.text));
        }
    }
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
