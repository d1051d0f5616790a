//! The two forms of constraint on types: class constraints and field constraints.

use super::TypeId;
use crate::support::Id;
use crate::syntax::ast::Name;

/// A class, identified by its index in the scope's table of classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);

/// The interned name of a field. Fields of different types can have the same label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldLabel(pub u32);

/// A constraint. `T` is [`TypeId`] for one on types in a store, and `Ref` for one in a polytype.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Predicate<T = TypeId> {
    /// `Eq a`
    Class(ClassId, T),
    Field(HasField<T>),
}

/// The constraint `record.label :: ty`. The record type and the label together determine `ty`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct HasField<T = TypeId> {
    pub record: T,
    pub label: FieldLabel,
    pub ty: T,
    /// The field name in the expression `e.label` that first gave rise to this constraint, if that
    /// expression is in the program being checked.
    pub read: Option<Id<Name>>,
}

/// The class or the field of a constraint, without its types.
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

    /// Returns the type that has to be known before the constraint can be solved: the class's
    /// argument, or the record.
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

    /// Appends the constraint's one or two types to `types`.
    pub fn push_types(self, types: &mut Vec<T>) {
        types.push(self.subject());
        if let Predicate::Field(field) = self {
            types.push(field.ty);
        }
    }
}
