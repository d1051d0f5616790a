//! Single steps that make a program smaller.

use super::tree::{Node, Path, Sort};

/// A change at one place in a tree.
#[derive(Clone, Debug)]
pub(super) struct Cut {
    pub path: Path,
    /// `None` removes the node from its parent.
    pub replacement: Option<Node>,
}

/// Every cut of the tree, with those that remove most first.
pub(super) fn cuts(program: &Node) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for (path, node) in program.descendants() {
        if node.can_lose_a_child() {
            for (index, child) in node.children.iter().enumerate() {
                let path = [&path[..], &[index]].concat();
                cuts.push((child.size(), Cut { path, replacement: None }));
            }
        }
        for smaller in replacements(node) {
            let saving = node.size() - smaller.size();
            cuts.push((saving, Cut { path: path.clone(), replacement: Some(smaller) }));
        }
    }
    cuts.sort_by_key(|it| std::cmp::Reverse(it.0));
    cuts.into_iter().map(|it| it.1).collect()
}

/// The simplest node of the same sort, and the nearest ones of that sort inside it.
fn replacements(node: &Node) -> Vec<Node> {
    let simplest = match node.sort {
        Sort::Term => "undefined",
        Sort::Pattern => "_",
        Sort::Type => "()",
        _ => return Vec::new(),
    };
    let mut found =
        Vec::from_iter((node.template != simplest).then(|| Node::leaf(node.sort, simplest)));
    let mut pending: Vec<&Node> = node.children.iter().collect();
    while let Some(inner) = pending.pop() {
        if inner.sort == node.sort {
            found.push(inner.clone());
        } else {
            pending.extend(&inner.children);
        }
    }
    found
}

impl Cut {
    pub fn apply(&self, program: &Node) -> Node {
        let mut smaller = program.clone();
        match (&self.replacement, self.path.split_last()) {
            (Some(replacement), _) => *smaller.at(&self.path) = replacement.clone(),
            (None, Some((&index, parent))) => drop(smaller.at(parent).children.remove(index)),
            (None, None) => unreachable!("the root is never removed"),
        }
        smaller
    }
}
