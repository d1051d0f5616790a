//! From any graph of a type to its one canonical [`Scheme`].

use std::borrow::Cow;

use super::{Graph, Node, Position, Printer, Scheme, VariableNames};
use crate::source::Limits;
use crate::support::{sort_by, sort_by_key};

/// A type graph in any order and with any sharing.
#[derive(Clone, Default)]
pub struct Draft<'a> {
    /// Invariant: a node's children come before it.
    pub nodes: Vec<DraftNode<'a>>,
    /// Each constraint's class and argument.
    pub constraints: Vec<(Cow<'a, str>, u32)>,
}

#[derive(Clone)]
pub enum DraftNode<'a> {
    Variable,
    Constructor(Cow<'a, str>),
    Apply(u32, u32),
}

/// What is wrong with a written constraint.
#[derive(Clone, Copy)]
pub enum Stray {
    /// `Eq [a]`
    NotOnVariable,
    /// It has a variable that the type lacks.
    Ambiguous,
}

const UNCOPIED: u32 = u32::MAX;

/// Constraints are sorted by this much of their argument's text.
const SORTED_BYTES: usize = 1024;

impl<'a> Draft<'a> {
    pub fn add(&mut self, node: DraftNode<'a>) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// Finds a constraint that no scheme of type `root` may have, by its index.
    pub fn stray_constraint(&self, root: u32) -> Option<(usize, Stray)> {
        let mut in_type = vec![false; self.nodes.len()];
        in_type[root as usize] = true;
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let (&DraftNode::Apply(function, argument), true) = (node, in_type[index]) {
                in_type[function as usize] = true;
                in_type[argument as usize] = true;
            }
        }
        // For each node: whether a variable heads it, and whether the type has all its variables.
        let mut facts: Vec<(bool, bool)> = Vec::with_capacity(self.nodes.len());
        for (node, in_type) in self.nodes.iter().zip(in_type) {
            facts.push(match *node {
                DraftNode::Variable => (true, in_type),
                DraftNode::Constructor(_) => (false, true),
                DraftNode::Apply(f, x) => {
                    (facts[f as usize].0, facts[f as usize].1 && facts[x as usize].1)
                }
            });
        }
        self.constraints.iter().enumerate().find_map(|(index, &(_, argument))| {
            match facts[argument as usize] {
                (false, _) => Some((index, Stray::NotOnVariable)),
                (_, false) => Some((index, Stray::Ambiguous)),
                _ => None,
            }
        })
    }

    pub fn finish(mut self, root: u32) -> Scheme {
        let (mut graph, mut copies) = self.copy(root);
        if self.constraints.len() > 1 {
            self.sort_constraints(&graph, &copies);
            // Nodes that only constraints hold must come in the sorted order too.
            if graph.nodes.len() > copies[root as usize] as usize + 1 {
                (graph, copies) = self.copy(root);
            }
        }
        let constraints = self.constraints.iter();
        let constraints =
            constraints.map(|(class, at)| (graph.add_text(class), copies[*at as usize]));
        Scheme {
            constraints: constraints.collect(),
            nodes: graph.nodes.into(),
            text: graph.text.into(),
            root: copies[root as usize],
            printed_bytes: Limits::MAX.printed_bytes as u32,
        }
    }

    /// By their arguments' text and then by class, with no repeats.
    fn sort_constraints(&mut self, graph: &Graph, copies: &[u32]) {
        let mut keyed = Vec::with_capacity(self.constraints.len());
        for (class, argument) in std::mem::take(&mut self.constraints) {
            let ty = graph.ty(copies[argument as usize]);
            let text = ty.leaf_name().map_or_else(
                || {
                    let mut printer = Printer::new(SORTED_BYTES);
                    printer.ty(ty, Position::Argument);
                    Cow::Owned(printer.finish())
                },
                Cow::Borrowed,
            );
            keyed.push(((text, class, ty.id()), argument));
        }
        sort_by(&mut keyed, |left, right| left.0.cmp(&right.0));
        keyed.dedup_by(|left, right| left.0 == right.0);
        self.constraints
            .extend(keyed.into_iter().map(|((_, class, _), argument)| (class, argument)));
    }

    /// Copies the type and then the constraints, left to right. Also gives where each node went.
    fn copy(&self, root: u32) -> (Graph, Vec<u32>) {
        let mut graph = Graph::with_capacity(self.nodes.len());
        let mut copies = vec![UNCOPIED; self.nodes.len()];
        let mut pending = Vec::with_capacity(16);
        pending.extend(self.constraints.iter().rev().map(|&(_, argument)| argument));
        pending.push(root);
        while let Some(&index) = pending.last() {
            let copy_of = |index: u32| copies[index as usize];
            copies[index as usize] = match self.nodes[index as usize] {
                _ if copy_of(index) != UNCOPIED => copy_of(index),
                DraftNode::Variable => graph.variable(""),
                DraftNode::Constructor(ref name) => graph.constructor(name),
                DraftNode::Apply(function, argument) => {
                    if let Some(child) =
                        [function, argument].into_iter().find(|&it| copy_of(it) == UNCOPIED)
                    {
                        pending.push(child);
                        continue;
                    }
                    graph.apply(copy_of(function), copy_of(argument))
                }
            };
            pending.pop();
        }
        name_variables(&mut graph);
        (graph, copies)
    }
}

/// Applied variables choose first, so that the first of them is always `f`.
fn name_variables(graph: &mut Graph) {
    let mut names = VariableNames::default();
    let mut name = |graph: &mut Graph, index: usize, is_applied: bool| {
        if matches!(graph.nodes[index], Node::Variable(name) if name.0 == name.1) {
            graph.nodes[index] = Node::Variable(graph.add_text(names.next(is_applied)));
        }
    };
    let applied_variable = |node: &Node| match *node {
        Node::Apply(head, _) if matches!(graph.nodes[head as usize], Node::Variable(_)) => {
            Some(head)
        }
        _ => None,
    };
    let mut applied: Vec<u32> = graph.nodes.iter().filter_map(applied_variable).collect();
    sort_by_key(&mut applied, |&index| index as usize);
    applied.into_iter().for_each(|index| name(graph, index as usize, true));
    (0..graph.nodes.len()).for_each(|index| name(graph, index, false));
}
