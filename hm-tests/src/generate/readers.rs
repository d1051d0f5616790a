//! The field constraints that a piece of a program may want, judged from its syntax alone.

use std::collections::{BTreeMap, BTreeSet};

use super::forms::{HAS_FIELD, READ, SECTION};
use super::tree::{Node, Sort};

pub(super) type Names = BTreeSet<String>;

/// The definitions whose schemes may have field constraints.
#[derive(Clone, Default)]
pub(super) struct Readers {
    labels: BTreeMap<String, Names>,
    signed: Names,
}

impl Readers {
    /// Adds the definitions in the tree, local ones too.
    pub fn add(&mut self, tree: &Node) {
        tree.visit(&mut |node| {
            if node.sort == Sort::Signature {
                self.signed.extend(node.defines.iter().cloned());
            }
        });
        let count = |readers: &Readers| readers.labels.values().map(Names::len).sum::<usize>();
        let mut before = None;
        while before.replace(count(self)) != Some(count(self)) {
            self.collect(tree);
        }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.labels.contains_key(name)
    }

    /// The labels that a use of the name may want.
    pub fn labels_of(&self, name: &str) -> impl Iterator<Item = &str> {
        self.labels.get(name).into_iter().flatten().map(String::as_str)
    }

    /// Whether the node is a binding whose type is inferred, as that of a pattern always is.
    pub fn is_inferred(&self, node: &Node) -> bool {
        let is_unsigned = || node.defines.iter().any(|it| !self.signed.contains(it));
        node.sort == Sort::PatternBinding || (node.sort == Sort::Clauses && is_unsigned())
    }

    fn collect(&mut self, node: &Node) -> Names {
        let used = mentions(node).flat_map(|it| self.labels_of(it));
        let mut labels: Names = used.chain(own_labels(node)).map(str::to_owned).collect();
        for child in &node.children {
            labels.append(&mut self.collect(child));
        }
        if !labels.is_empty() && (node.sort == Sort::Signature || self.is_inferred(node)) {
            for name in &node.defines {
                self.labels.entry(name.clone()).or_default().extend(labels.iter().cloned());
            }
        }
        labels
    }
}

/// The labels that the node itself reads or constrains.
pub(super) fn own_labels(node: &Node) -> impl Iterator<Item = &str> {
    let labels = match node.template.as_str() {
        READ | HAS_FIELD => &node.children[1..2],
        SECTION => &node.children[0].children,
        _ => &[],
    };
    labels.iter().map(|it| it.template.as_str())
}

/// The words of a term's own template, among which are the names that it uses.
pub(super) fn mentions(node: &Node) -> impl Iterator<Item = &str> {
    let template = if node.sort == Sort::Term { node.template.as_str() } else { "" };
    template.split([' ', '(', ')', '`']).filter(|it| !it.is_empty())
}
