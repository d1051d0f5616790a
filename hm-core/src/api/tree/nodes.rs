//! The bookkeeping behind a builder: the host's spans, and that the nodes form trees.
//!
//! Inside the engine, node `n` has the span from its first descendant's number up to `n + 1`. So
//! spans nest as the tree does, and each leads back to its node, whatever the host's are.

use std::ops::Range;

use super::Handle;
use crate::api::new_builder_id;
use crate::observe::TypeTable;
use crate::problem::Misuse;
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::QualifiedType;

pub struct Nodes {
    builder: u64,
    nodes: Vec<TreeNode>,
    annotations: Vec<(usize, Id<QualifiedType>)>,
    misuse: Option<(Span, Misuse)>,
}

struct TreeNode {
    host_range: Range<usize>,
    first: usize,
    /// The levels of recursion that checking it takes.
    height: usize,
    parent: Option<usize>,
}

impl Nodes {
    pub fn new() -> Nodes {
        Nodes {
            builder: new_builder_id(),
            nodes: Vec::new(),
            annotations: Vec::new(),
            misuse: None,
        }
    }

    /// Adds a node, whose place in its own arena will be `index`. `chained` is a child that the
    /// engine reaches by looping, which so adds no height.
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
                Some(own) => {
                    own.parent = Some(number);
                    node.first = node.first.min(own.first);
                    node.height = node.height.max(own.height + usize::from(Some(child) != chained));
                }
            }
        }
        let span = Span::new(node.first, number + 1);
        self.nodes.push(node);
        (Handle { builder: self.builder, node: number, index }, span)
    }

    pub fn annotate(&mut self, node: Handle, ty: Id<QualifiedType>) {
        self.annotations.push((node.node, ty));
    }

    pub fn reject(&mut self, node: usize, misuse: Misuse) {
        self.misuse.get_or_insert((Span::new(node, node + 1), misuse));
    }

    /// Whether every handle so far was this builder's own and used once, and so safe to follow.
    pub fn is_sound(&self) -> bool {
        self.misuse.is_none()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn owns(&self, handle: Handle) -> bool {
        handle.builder == self.builder
    }

    pub fn height_of(&self, root: Handle) -> Result<usize, (Span, Misuse)> {
        match &self.misuse {
            Some(misuse) => Err(misuse.clone()),
            None if !self.owns(root) => Err((Span::default(), Misuse::ForeignNode)),
            None => Ok(self.nodes[root.node].height),
        }
    }

    /// A builder may hold other trees too, whose annotations are none of this one's business.
    pub fn annotations_under(&self, root: Handle) -> Vec<Id<QualifiedType>> {
        let mut is_under = vec![false; self.nodes.len()];
        for (number, node) in self.nodes.iter().enumerate().rev() {
            is_under[number] =
                number == root.node || node.parent.is_some_and(|parent| is_under[parent]);
        }
        self.annotations.iter().filter(|&&(node, _)| is_under[node]).map(|&(_, ty)| ty).collect()
    }

    pub fn host_range(&self, range: Range<usize>) -> Range<usize> {
        self.nodes.get(range.end.wrapping_sub(1)).map_or(0..0, |node| node.host_range.clone())
    }

    pub fn convert_table(&self, table: &mut TypeTable) {
        let mut by_node = vec![None; self.nodes.len()];
        for (range, ty) in &mut table.entries {
            by_node[range.end - 1] = Some(*ty);
            *range = self.host_range(range.clone());
        }
        table.place_uses(|range| self.host_range(range));
        table.nodes = Some((self.builder, by_node));
    }
}
