//! A name in the text, and what it refers to.

use crate::resolve::Target;
use crate::scope::{Entity, ValueId};
use crate::source::Span;
use crate::syntax::SymbolId;
use crate::syntax::ast::{BinderId, Name};
use crate::types::Constructor;

#[derive(Clone, Copy)]
pub struct Mention {
    pub name: Name,
    pub referent: MentionTarget,
}

#[derive(Clone, Copy)]
pub enum MentionTarget {
    Binder(BinderId),
    Declared(Entity),
    /// A field of a record whose type is not known.
    SomeField,
    /// By its name, which may differ from the alias that is written.
    Module(SymbolId),
    /// An error hides it.
    Unknown,
}

impl Mention {
    pub fn new(symbol: SymbolId, span: Span, referent: MentionTarget) -> Mention {
        Mention { name: Name { symbol, span }, referent }
    }

    pub fn covers(&self, offset: usize) -> bool {
        self.name.span.range().contains(&offset)
    }
}

impl MentionTarget {
    pub fn value(value: Option<ValueId>) -> MentionTarget {
        value.map_or(MentionTarget::Unknown, |it| MentionTarget::Declared(Entity::Value(it)))
    }

    pub fn field_of(owner: Option<Constructor>) -> MentionTarget {
        owner.map_or(MentionTarget::SomeField, |of| MentionTarget::Declared(Entity::Field(of)))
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
