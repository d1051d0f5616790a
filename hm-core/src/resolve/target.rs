//! What a name refers to.

use crate::scope::ValueId;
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
