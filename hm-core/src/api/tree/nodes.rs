//! The bookkeeping behind a builder. It stores the host's spans, and checks that the nodes form
//! trees.
//!
//! The checker never sees the host's spans. Nodes are numbered in order of creation, and the
//! internal span of node `n` runs from the lowest number in its subtree to `n + 1`. So internal
//! spans nest as the tree does, and the end of each identifies its node, whatever the host's spans
//! are.

use std::ops::Range;

use super::Handle;
use crate::api::new_builder_id;
use crate::observe::TypeTable;
use crate::problem::Misuse;
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::QualifiedType;

pub struct NodeTable {
    /// The builder's id.
    builder: u64,
    nodes: Vec<TreeNode>,
    /// Each note, with the number of its node.
    notes: Vec<(usize, Note)>,
    /// The first mistake that the host made, which is reported when a tree is checked.
    misuse: Option<(Span, Misuse)>,
}

/// A type that has to be looked up in the environment before a node can be inferred.
#[derive(Clone, Copy)]
pub enum Note {
    Annotation(Id<QualifiedType>),
    Constant(Id<QualifiedType>),
    /// The node is an `if`, for which the environment may have a condition type.
    Condition,
}

struct TreeNode {
    host_range: Range<usize>,
    /// The lowest node number in this node's subtree.
    first: usize,
    /// The depth of recursion that checking this node needs.
    height: usize,
    parent: Option<usize>,
}

impl NodeTable {
    pub fn new() -> NodeTable {
        NodeTable { builder: new_builder_id(), nodes: Vec::new(), notes: Vec::new(), misuse: None }
    }

    /// Adds a node, and returns its handle and its internal span. `index` is the index that the
    /// node will have in its arena of the syntax tree. `chained` is a child that the checker
    /// reaches by looping instead of recursing, so it adds no height.
    pub fn add(
        &mut self,
        host_range: Range<usize>,
        index: usize,
        children: &[Handle],
        chained: Option<Handle>,
    ) -> (Handle, Span) {
        let number = self.nodes.len();
        let mut node = TreeNode { host_range, first: number, height: 1, parent: None };
        for &child in children {
            match self.nodes.get_mut(child.node).filter(|_| child.builder == self.builder) {
                None => self.reject(number, Misuse::ForeignNode),
                Some(TreeNode { parent: Some(_), .. }) => {
                    self.reject(child.node, Misuse::ReusedNode)
                }
                Some(child_node) => {
                    child_node.parent = Some(number);
                    node.first = node.first.min(child_node.first);
                    node.height =
                        node.height.max(child_node.height + usize::from(Some(child) != chained));
                }
            }
        }
        let span = Span::new(node.first, number + 1);
        self.nodes.push(node);
        (Handle { builder: self.builder, node: number, index }, span)
    }

    pub fn note(&mut self, node: Handle, note: Note) {
        self.notes.push((node.node, note));
    }

    /// Records a misuse at the given node, unless an earlier one has been recorded.
    pub fn reject(&mut self, node: usize, misuse: Misuse) {
        self.misuse.get_or_insert((Span::new(node, node + 1), misuse));
    }

    /// Returns whether no misuse has been recorded. If so, every handle so far belongs to this
    /// builder and was used once, so it is safe to follow.
    pub fn is_well_formed(&self) -> bool {
        self.misuse.is_none()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn owns(&self, handle: Handle) -> bool {
        handle.builder == self.builder
    }

    /// Returns the height of the tree at `root`, or the misuse that prevents it from being checked.
    pub fn height_of(&self, root: Handle) -> Result<usize, (Span, Misuse)> {
        match &self.misuse {
            Some(misuse) => Err(misuse.clone()),
            None if !self.owns(root) => Err((Span::default(), Misuse::ForeignNode)),
            None => Ok(self.nodes[root.node].height),
        }
    }

    /// Returns the notes in the tree at `root`, each with the internal span of its node. The
    /// builder may hold other trees too, whose types must not be checked with this one.
    pub fn notes_under(&self, root: Handle) -> impl Iterator<Item = (Span, Note)> {
        let mut is_under = vec![false; self.nodes.len()];
        for (number, node) in self.nodes.iter().enumerate().rev() {
            is_under[number] =
                number == root.node || node.parent.is_some_and(|parent| is_under[parent]);
        }
        let notes = self.notes.iter().filter(move |&&(node, _)| is_under[node]);
        notes.map(|&(node, note)| (Span::new(self.nodes[node].first, node + 1), note))
    }

    /// Converts an internal span to the host's span of the same node.
    pub fn host_range(&self, range: Range<usize>) -> Range<usize> {
        self.nodes.get(range.end.wrapping_sub(1)).map_or(0..0, |node| node.host_range.clone())
    }

    /// Converts the table's spans to the host's, and records each node's type so that it can be
    /// looked up by handle.
    pub fn convert_table(&self, table: &mut TypeTable) {
        let mut by_node = vec![None; self.nodes.len()];
        for (range, ty) in &mut table.entries {
            by_node[range.end - 1] = Some(*ty);
            *range = self.host_range(range.clone());
        }
        table.relocate_uses(|range| self.host_range(range));
        table.nodes = Some((self.builder, by_node));
    }
}
