//! The forms that one part of the generator writes and another has to recognise.

use super::tree::{Node, Sort, prefix_name};

/// The template of `e.x`.
pub(super) const READ: &str = "{atom}.{}";

/// The template of `(.x)` and `(.x.y)`.
pub(super) const SECTION: &str = "(.{})";

/// The template of a field constraint.
pub(super) const HAS_FIELD: &str = "{atom}.{} :: {}";

/// The template of an update.
pub(super) const UPDATE: &str = "{atom} {}";

/// The template of a term with its type.
pub(super) const ANNOTATION: &str = "({op} :: {})";

/// The template of a `default` declaration.
pub(super) const DEFAULT: &str = "default ({})";

/// A label that no program declares or binds.
pub(super) const MISSPELT_LABEL: &str = "l0";

pub(super) fn is_label(name: &str) -> bool {
    name.strip_prefix('l').is_some_and(|it| it.parse::<u32>().is_ok())
}

/// Whether the node is a numeric literal, as a term or a pattern.
pub(super) fn is_number(node: &Node) -> bool {
    let digits = node.template.strip_prefix("(-").unwrap_or(&node.template);
    node.children.is_empty() && digits.starts_with(|first: char| first.is_ascii_digit())
}

pub(super) fn label(name: &str) -> Node {
    Node::leaf(Sort::Label, name)
}

/// A variable or constructor as a term.
pub(super) fn name(name: &str) -> Node {
    Node::leaf(Sort::Term, &prefix_name(name))
}
