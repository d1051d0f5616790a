//! Encodes nodes and constraints as plain bytes.
//!
//! This lets a macro emit a whole scheme as a few byte strings. Written as a Rust expression, each
//! node would cost rustc kilobytes of memory, and the type of a few lines of source can have a
//! million nodes.

use super::{NameRange, SchemeNode};

/// A little-endian `u32`.
type Word = [u8; 4];

/// An encoded [`SchemeNode`]: its tag, and its two numbers.
pub type PackedNode = [Word; 3];

/// An encoded [`SchemeConstraint`]: the start and end of the name, the argument, and the field's
/// type or `NO_TYPE`.
pub type PackedConstraint = [Word; 4];

// These tags say which variant of `SchemeNode` a `PackedNode` holds.
const VARIABLE_TAG: u32 = 0;
const CONSTRUCTOR_TAG: u32 = 1;
const APPLY_TAG: u32 = 2;

impl SchemeNode {
    #[inline(always)]
    pub(super) fn pack(self) -> PackedNode {
        let (tag, first, second) = match self {
            SchemeNode::Variable(NameRange(start, end)) => (VARIABLE_TAG, start, end),
            SchemeNode::Constructor(NameRange(start, end)) => (CONSTRUCTOR_TAG, start, end),
            SchemeNode::Apply(function, argument) => (APPLY_TAG, function, argument),
        };
        [tag.to_le_bytes(), first.to_le_bytes(), second.to_le_bytes()]
    }

    #[inline(always)]
    pub(super) fn unpack(&[tag, first, second]: &PackedNode) -> SchemeNode {
        let (first, second) = (u32::from_le_bytes(first), u32::from_le_bytes(second));
        match u32::from_le_bytes(tag) {
            VARIABLE_TAG => SchemeNode::Variable(NameRange(first, second)),
            CONSTRUCTOR_TAG => SchemeNode::Constructor(NameRange(first, second)),
            _ => SchemeNode::Apply(first, second),
        }
    }
}

/// A class constraint `name argument`, or a field constraint `argument.name :: field_type`. The
/// types are indices of a scheme's nodes.
#[derive(Clone, Copy)]
pub struct SchemeConstraint {
    pub name: NameRange,
    pub argument: u32,
    pub field_type: Option<u32>,
}

/// The encoding of an absent `field_type`. No node has this index.
const NO_TYPE: u32 = u32::MAX;

impl SchemeConstraint {
    pub(super) fn pack(self) -> PackedConstraint {
        let SchemeConstraint { name: NameRange(start, end), argument, field_type } = self;
        [start, end, argument, field_type.unwrap_or(NO_TYPE)].map(u32::to_le_bytes)
    }

    pub(super) fn unpack(packed: &PackedConstraint) -> SchemeConstraint {
        let [start, end, argument, ty] = packed.map(u32::from_le_bytes);
        SchemeConstraint {
            name: NameRange(start, end),
            argument,
            field_type: (ty != NO_TYPE).then_some(ty),
        }
    }
}

/// Reinterprets bytes as rows of `N` words.
pub const fn rows<const N: usize>(bytes: &[u8]) -> &[[Word; N]] {
    bytes.as_chunks().0.as_chunks().0
}
