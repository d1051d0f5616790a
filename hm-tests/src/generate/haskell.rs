//! The same program for GHC 9.0, which has `HasField` and no dot.

use super::forms::{DEFAULT, HAS_FIELD, READ, SECTION, UPDATE, is_label};
use super::tree::{APPLICATION, Level, Node, Sort};

pub(super) fn translate(node: &Node) -> Node {
    let mut children: Vec<Node> = node.children.iter().map(translate).collect();
    match (node.sort, node.template.as_str()) {
        (Sort::Term, READ) => {
            Node::term(Level::Atom, "({} {atom})", [getter(&children[1]), children.remove(0)])
        }
        (Sort::Term, SECTION) => {
            let getters = children[0].children.iter().rev().map(getter).collect();
            Node::term(Level::Atom, "({})", [Node::separated(" . ", getters)])
        }
        (Sort::Constraint, HAS_FIELD) => {
            children.swap(0, 1);
            Node::other("HasField \"{}\" {atom} {atom}", children)
        }
        (Sort::Term, UPDATE) => without_expected_type(with_children(node, children)),
        (Sort::Term, name) if is_label(name) => without_expected_type(node.clone()),
        // An applied selector has no expected type, and has to see an annotation on its argument.
        (Sort::Term, APPLICATION) if is_label(&node.children[0].template) => {
            children[0] = node.children[0].clone();
            with_children(node, children)
        }
        // `ExtendedDefaultRules` would allow a type that is no number.
        (Sort::Other, DEFAULT) => {
            let checks = Node::each("; _ = 0 :: {}", children[0].children.clone());
            Node::other("{}{}", [with_children(node, children), checks])
        }
        _ => with_children(node, children),
    }
}

fn getter(label: &Node) -> Node {
    Node::other("getField @\"{}\"", [label.clone()])
}

/// GHC 9.0 also settles a shared field by the type that the context expects, and `hm` does not.
/// No type is expected of a scrutinee.
fn without_expected_type(term: Node) -> Node {
    Node::term(Level::Atom, "(case {} of it -> it)", [term])
}

fn with_children(node: &Node, children: Vec<Node>) -> Node {
    Node::new(node.sort, node.level, &node.template, children)
}
