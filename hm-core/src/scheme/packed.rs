//! Nodes and constraints as plain bytes.
//!
//! A macro can then give a whole scheme as a few byte strings. Written as Rust expressions, each node
//! would cost rustc kilobytes, and a few lines of source can have a million.

use super::{NameRange, SchemeNode};

type Word = [u8; 4];

/// A [`Node`]: which kind it is, and its two numbers.
pub type PackedNode = [Word; 3];

/// The start and end of a class's or a field's name, the argument, and a field's type.
pub type PackedConstraint = [Word; 4];

impl SchemeNode {
    #[inline(always)]
    pub(super) fn pack(self) -> PackedNode {
        let (kind, first, second) = match self {
            SchemeNode::Variable(NameRange(start, end)) => (0_u32, start, end),
            SchemeNode::Constructor(NameRange(start, end)) => (1, start, end),
            SchemeNode::Apply(function, argument) => (2, function, argument),
        };
        [kind.to_le_bytes(), first.to_le_bytes(), second.to_le_bytes()]
    }

    #[inline(always)]
    pub(super) fn unpack(&[kind, first, second]: &PackedNode) -> SchemeNode {
        let (first, second) = (u32::from_le_bytes(first), u32::from_le_bytes(second));
        match u32::from_le_bytes(kind) {
            0 => SchemeNode::Variable(NameRange(first, second)),
            1 => SchemeNode::Constructor(NameRange(first, second)),
            _ => SchemeNode::Apply(first, second),
        }
    }
}

/// `name argument`, or `argument.name :: field_type`, by the nodes of a scheme.
#[derive(Clone, Copy)]
pub struct SchemeConstraint {
    pub name: NameRange,
    pub argument: u32,
    pub field_type: Option<u32>,
}

/// No node has this number.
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

/// The rows of `N` words in some bytes.
pub const fn rows<const N: usize>(bytes: &[u8]) -> &[[Word; N]] {
    bytes.as_chunks().0.as_chunks().0
}
