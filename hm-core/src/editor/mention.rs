//! A name in the text, and what it refers to.

use crate::resolve::Target;
use crate::scope::{Entity, ValueId};
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{BinderId, Name};
use crate::types::Constructor;

#[derive(Clone, Copy)]
pub struct Mention {
    pub name: Name,
    pub referent: Referent,
}

#[derive(Clone, Copy)]
pub enum Referent {
    Binder(BinderId),
    Declared(Entity),
    /// A field of a record whose type is not known.
    SomeField,
    /// By its name, which may differ from the alias that is written.
    Module(Symbol),
    /// An error hides it.
    Unknown,
}

impl Mention {
    pub fn new(symbol: Symbol, span: Span, referent: Referent) -> Mention {
        Mention { name: Name { symbol, span }, referent }
    }

    pub fn covers(&self, offset: usize) -> bool {
        self.name.span.range().contains(&offset)
    }
}

impl Referent {
    pub fn value(value: Option<ValueId>) -> Referent {
        value.map_or(Referent::Unknown, |it| Referent::Declared(Entity::Value(it)))
    }

    pub fn field_of(owner: Option<Constructor>) -> Referent {
        owner.map_or(Referent::SomeField, |of| Referent::Declared(Entity::Field(of)))
    }
}

impl From<Target> for Referent {
    fn from(target: Target) -> Referent {
        match target {
            Target::Local(binder) => Referent::Binder(binder),
            other => Referent::value(other.global()),
        }
    }
}
