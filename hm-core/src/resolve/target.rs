//! The [`Target`] that a name refers to, and its packed form.

use crate::scope::ValueId;
use crate::support::Id;
use crate::syntax::ast::BinderId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// A variable that a pattern or a binding of this program binds, even at the top level.
    Local(BinderId),
    /// A value in the scope, such as a constructor, a method or an imported name.
    Global(ValueId),
    /// A name that could not be resolved. Its error has been reported.
    Unknown,
}

impl Target {
    pub fn global(self) -> Option<ValueId> {
        if let Target::Global(value) = self { Some(value) } else { None }
    }
}

/// A [`Target`] in half the space, for the tables that have one for every node of the tree. This
/// saves few instructions, but about a twentieth of the memory that a large program takes.
#[derive(Clone, Copy)]
pub struct PackedTarget(u32);

/// The bit that is set in a packed global, and clear in a packed local.
const GLOBAL_BIT: u32 = 1 << 31;

impl PackedTarget {
    pub const UNKNOWN: PackedTarget = PackedTarget(u32::MAX);

    #[inline(always)]
    pub fn new(target: Target) -> PackedTarget {
        match target {
            Target::Local(binder) => PackedTarget(binder.index() as u32),
            Target::Global(value) => PackedTarget(value.index() as u32 | GLOBAL_BIT),
            Target::Unknown => PackedTarget::UNKNOWN,
        }
    }

    #[inline(always)]
    pub fn target(self) -> Target {
        match self.0 {
            binder @ ..GLOBAL_BIT => Target::Local(Id::new(binder as usize)),
            u32::MAX => Target::Unknown,
            value => Target::Global(Id::new((value & !GLOBAL_BIT) as usize)),
        }
    }
}
