//! Constraints on types: the two kinds that the solver knows.

use super::TypeId;
use crate::support::Id;
use crate::syntax::ast::Name;

/// A class, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);

/// The name of a field, by its number. Fields of different types can share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldLabel(pub u32);

/// A constraint on the types in a store, or on the parts of a polytype.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Predicate<T = TypeId> {
    /// `Eq a`
    Class(ClassId, T),
    Field(HasField<T>),
}

/// `record.label :: ty`. The record and the label determine the type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct HasField<T = TypeId> {
    pub record: T,
    pub label: FieldLabel,
    pub ty: T,
    /// The name after the dot that first asked for this, if it is in the program being checked.
    pub read: Option<Id<Name>>,
}

/// What a constraint asks for, apart from its types.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PredicateHead {
    Class(ClassId),
    Field(FieldLabel),
}

impl<T: Copy> Predicate<T> {
    pub fn head(self) -> PredicateHead {
        match self {
            Predicate::Class(class, _) => PredicateHead::Class(class),
            Predicate::Field(field) => PredicateHead::Field(field.label),
        }
    }

    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Predicate<U> {
        match self {
            Predicate::Class(class, ty) => Predicate::Class(class, convert(ty)),
            Predicate::Field(HasField { record, label, ty, read }) => {
                Predicate::Field(HasField { record: convert(record), label, ty: convert(ty), read })
            }
        }
    }

    /// The type that has to be known before the constraint can be solved.
    pub fn subject(self) -> T {
        match self {
            Predicate::Class(_, ty) | Predicate::Field(HasField { record: ty, .. }) => ty,
        }
    }

    pub fn subject_mut(&mut self) -> &mut T {
        match self {
            Predicate::Class(_, ty) | Predicate::Field(HasField { record: ty, .. }) => ty,
        }
    }

    pub fn as_class(self) -> Option<(ClassId, T)> {
        if let Predicate::Class(class, ty) = self { Some((class, ty)) } else { None }
    }

    pub fn as_field(self) -> Option<HasField<T>> {
        if let Predicate::Field(field) = self { Some(field) } else { None }
    }

    /// Adds its one or two types to a list.
    pub fn push_types(self, types: &mut Vec<T>) {
        types.push(self.subject());
        if let Predicate::Field(field) = self {
            types.push(field.ty);
        }
    }
}
