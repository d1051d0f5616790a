//! What a name refers to.

use crate::scope::ValueId;
use crate::support::Id;
use crate::syntax::ast::BinderId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// Bound in this program by a pattern or a binding.
    Local(BinderId),
    Global(ValueId),
    /// Its error has been reported.
    Unknown,
}

impl Target {
    pub fn global(self) -> Option<ValueId> {
        if let Target::Global(value) = self { Some(value) } else { None }
    }
}

/// A target in half the room, for the tables that have one for every node of the tree. This saves
/// few instructions, but about a twentieth of the memory that a large program takes.
#[derive(Clone, Copy)]
pub struct Packed(u32);

const GLOBAL: u32 = 1 << 31;

impl Packed {
    pub const UNKNOWN: Packed = Packed(u32::MAX);

    #[inline(always)]
    pub fn new(target: Target) -> Packed {
        match target {
            Target::Local(binder) => Packed(binder.index() as u32),
            Target::Global(value) => Packed(value.index() as u32 | GLOBAL),
            Target::Unknown => Packed::UNKNOWN,
        }
    }

    #[inline(always)]
    pub fn target(self) -> Target {
        match self.0 {
            binder @ ..GLOBAL => Target::Local(Id::new(binder as usize)),
            u32::MAX => Target::Unknown,
            value => Target::Global(Id::new((value & !GLOBAL) as usize)),
        }
    }
}
