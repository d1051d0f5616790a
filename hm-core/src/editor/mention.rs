//! An occurrence of a name in the source text, and what it refers to.

use crate::resolve::Target;
use crate::scope::{Entity, ValueId};
use crate::source::Span;
use crate::syntax::SymbolId;
use crate::syntax::ast::{BinderId, Name};
use crate::types::Constructor;

#[derive(Clone, Copy)]
pub struct Mention {
    pub name: Name,
    pub target: MentionTarget,
}

#[derive(Clone, Copy)]
pub enum MentionTarget {
    Binder(BinderId),
    Declared(Entity),
    /// A field whose record type is not known.
    UnresolvedField,
    /// A module, identified by its real name, which may differ from the alias that is written.
    Module(SymbolId),
    /// The name could not be resolved, because of an error.
    Unknown,
}

impl Mention {
    pub fn new(symbol: SymbolId, span: Span, target: MentionTarget) -> Mention {
        Mention { name: Name { symbol, span }, target }
    }

    pub fn covers(&self, offset: usize) -> bool {
        self.name.span.range().contains(&offset)
    }
}

impl MentionTarget {
    pub fn value(value: Option<ValueId>) -> MentionTarget {
        value.map_or(MentionTarget::Unknown, |value| MentionTarget::Declared(Entity::Value(value)))
    }

    pub fn field_of(owner: Option<Constructor>) -> MentionTarget {
        owner
            .map_or(MentionTarget::UnresolvedField, |of| MentionTarget::Declared(Entity::Field(of)))
    }
}

impl From<Target> for MentionTarget {
    fn from(target: Target) -> MentionTarget {
        match target {
            Target::Local(binder) => MentionTarget::Binder(binder),
            other => MentionTarget::value(other.global()),
        }
    }
}
