//! The programs on which GHC 9.0 is not meant to agree, and which so are never generated.
//!
//! Each is recognised by its syntax, before either checker has seen it.

use std::collections::BTreeMap;

use super::forms::HAS_FIELD;
use super::readers::{Names, Readers, mentions, own_labels};
use super::tree::{Node, Sort};

/// Whether GHC can judge a whole program.
pub(super) fn is_comparable_program(program: &Node) -> bool {
    let mut readers = Readers::default();
    readers.add(program);
    is_comparable(program, &readers)
}

/// Whether GHC can judge a block. The `readers` have to include those that the block defines.
pub(super) fn is_comparable(block: &Node, readers: &Readers) -> bool {
    let mut is_comparable = !has_unused_reader(block, readers);
    block.visit(&mut |node| {
        is_comparable &= !declares_a_label_twice(node) && !constrains_a_field_twice(node);
        is_comparable &= !(readers.is_inferred(node) && has_scattered_label(node, readers));
        let is_local = || !block.children.iter().any(|it| std::ptr::eq(it, node));
        is_comparable &= !(is_reader_of_several(node, readers) && is_local());
    });
    is_comparable
}

/// For `let (a, b) = (r.x, r.x.y)`, GHC 9.0 makes a scheme for each variable out of the binding's
/// constraints, and can then fail to show that the binding is as general.
fn is_reader_of_several(binding: &Node, readers: &Readers) -> bool {
    binding.defines.len() > 1 && binding.defines.iter().any(|it| readers.contains(it))
}

/// Under `DuplicateRecordFields`, GHC 9.0 accepts `data T = K { x :: Int, x :: Int }`.
fn declares_a_label_twice(node: &Node) -> bool {
    let (mut seen, mut is_repeated) = (Names::new(), false);
    if node.sort == Sort::Other && node.children.iter().any(|it| it.sort == Sort::Fields) {
        node.visit(&mut |it| {
            is_repeated |= it.sort == Sort::Label && !seen.insert(it.template.clone());
        });
    }
    is_repeated
}

/// GHC 9.0 accepts the context `(r.x :: Int, r.x :: Bool)`, which no use can meet.
fn constrains_a_field_twice(context: &Node) -> bool {
    let fields = context.children.iter().filter(|it| it.template == HAS_FIELD);
    let subjects: Vec<&[Node]> = fields.map(|it| &it.children[..2]).collect();
    subjects.iter().enumerate().any(|(index, it)| subjects[..index].contains(it))
}

/// In `f r = let g = r.x in r`, `hm` floats the constraint out to `f`. GHC puts it in the scheme of
/// `g`, so that it reaches `f` only through a use of `g`.
fn has_unused_reader(block: &Node, readers: &Readers) -> bool {
    let mut used: Names = block.children.iter().flat_map(|it| it.defines.clone()).collect();
    let mut before = None;
    while before.replace(used.len()) != Some(used.len()) {
        add_used(block, &mut used);
    }
    let mut is_unused = false;
    block.visit(&mut |node| {
        is_unused |= node.defines.iter().any(|it| readers.contains(it) && !used.contains(it));
    });
    is_unused
}

fn add_used(node: &Node, used: &mut Names) {
    if node.defines.is_empty() || node.defines.iter().any(|it| used.contains(it)) {
        used.extend(mentions(node).map(str::to_owned));
        node.children.iter().for_each(|child| add_used(child, used));
    }
}

/// GHC 9.0 merges two constraints on one field only if the same binding wants both. For
/// `f r = let g = not r.x in (g, r.x)` it infers `(r.x :: Bool, r.x :: a)`, or gives up. So a
/// label that a local binding wants has to reach the inferred `binding` by one way only.
fn has_scattered_label(binding: &Node, readers: &Readers) -> bool {
    let mut wants = Wants { readers, inferred: Names::new(), places: BTreeMap::new() };
    binding.visit(&mut |node| {
        if readers.is_inferred(node) {
            wants.inferred.extend(node.defines.iter().cloned());
        }
    });
    wants.add(binding, &mut Vec::new());
    let is_scattered = |(name, places): (&&str, &Vec<&Node>)| {
        let only = if readers.contains(name) { places[0] } else { binding };
        places.len() > 1 && !places.iter().all(|&it| std::ptr::eq(it, only))
    };
    wants.places.iter().any(is_scattered)
}

struct Wants<'a> {
    readers: &'a Readers,
    /// What is defined here without a signature. Its labels are counted where it is defined.
    inferred: Names,
    /// For each label, and each reader among `inferred`, the innermost binding around each use.
    places: BTreeMap<&'a str, Vec<&'a Node>>,
}

impl<'a> Wants<'a> {
    fn add(&mut self, node: &'a Node, around: &mut Vec<&'a Node>) {
        let depth = around.len();
        around.extend(matches!(node.sort, Sort::Clauses | Sort::PatternBinding).then_some(node));
        let mut wanted: Vec<&str> = own_labels(node).collect();
        for name in mentions(node).filter(|it| self.readers.contains(it)) {
            if !self.inferred.contains(name) {
                wanted.extend(self.readers.labels_of(name));
            } else if !around.iter().flat_map(|it| &it.defines).any(|it| it == name) {
                wanted.push(name);
            }
        }
        for name in wanted {
            self.places.entry(name).or_default().extend(around.last());
        }
        node.children.iter().for_each(|child| self.add(child, around));
        around.truncate(depth);
    }
}

#[cfg(test)]
mod tests {
    use super::super::forms::{READ, label, name};
    use super::super::tree::Level;
    use super::*;

    fn read(field: &str) -> Node {
        Node::term(Level::Atom, READ, [name("r"), label(field)])
    }

    fn binding(variable: &str, parts: impl Into<Vec<Node>>) -> Node {
        Node::new(Sort::Clauses, Level::Atom, "", parts).defining([variable.to_owned()])
    }

    /// For a definition with the local binding `g = r.l1`, and these other parts.
    fn is_comparable_with(parts: &[Node]) -> bool {
        let parts = [&[binding("g", [read("l1")])], parts].concat();
        let (block, mut readers) = (Node::block(vec![binding("f", parts)]), Readers::default());
        readers.add(&block);
        is_comparable(&block, &readers)
    }

    #[test]
    fn a_local_reader_has_to_be_used() {
        let h = || binding("h", [name("g"), name("h")]);
        assert!(!is_comparable_with(&[]));
        assert!(!is_comparable_with(&[h()]));
        assert!(is_comparable_with(&[h(), name("h")]));
    }

    #[test]
    fn a_label_floats_out_by_one_way() {
        assert!(is_comparable_with(&[name("g"), name("g"), read("l2"), read("l2")]));
        assert!(!is_comparable_with(&[name("g"), read("l1")]));
        assert!(!is_comparable_with(&[binding("h", [name("g")]), name("g"), name("h")]));
    }
}
