//! The prelude's numeric classes, which overloaded literals and defaulting rely on.

use super::{Reduction, Scope};
use crate::source::Limits;
use crate::types::{ClassId, Constructor, Kinds, NUMERIC_CLASSES, Numeric, TypeId, TypeStore};

/// The classes that literals need. An environment without the prelude has none, and its literals
/// are not overloaded.
#[derive(Clone, Copy)]
pub struct NumberClasses {
    /// The class of each entry of [`NUMERIC_CLASSES`].
    numeric: [ClassId; NUMERIC_CLASSES.len()],
    /// The class `Eq`, which a number in a pattern needs.
    pub equality: ClassId,
}

impl NumberClasses {
    /// Returns the set that has only `class`, or the empty set if that class is not numeric.
    #[inline(always)]
    pub fn numeric(&self, class: ClassId) -> Numeric {
        let position = self.numeric.iter().position(|&numeric| numeric == class);
        position.map_or(Numeric::NONE, |position| NUMERIC_CLASSES[position].1)
    }

    /// Returns the first class of a set, which must not be empty.
    #[inline(always)]
    pub fn first(&self, set: Numeric) -> ClassId {
        self.numeric[set.first_position()]
    }

    /// Returns the classes in a set.
    pub fn members(&self, set: Numeric) -> impl Iterator<Item = ClassId> {
        let all = self.numeric.iter().zip(NUMERIC_CLASSES);
        all.filter(move |(_, entry)| set.has(entry.1)).map(|(&class, _)| class)
    }
}

impl Scope {
    pub fn number_classes(&self) -> Option<&NumberClasses> {
        self.number_classes.as_ref()
    }

    /// Records the classes that literals need, once the prelude has declared them all.
    pub fn find_number_classes(&mut self) {
        self.number_classes = self.number_classes.or_else(|| {
            let numeric =
                Vec::from_iter(NUMERIC_CLASSES.iter().filter_map(|entry| self.find_class(entry.0)));
            Some(NumberClasses {
                numeric: numeric.try_into().ok()?,
                equality: self.find_class("Eq")?,
            })
        });
    }

    /// Returns whether the program's prelude has `Fractional` and the other classes besides `Num`.
    pub fn sees_numeric_classes(&self) -> bool {
        self.classes.lookup_prelude("Fractional").is_some()
    }

    /// Returns whether some type has an instance of both `Integral` and `Fractional`.
    pub fn has_whole_fractional_type(&self) -> bool {
        let both = Numeric::INTEGRAL.and(Numeric::FRACTIONAL);
        (0..self.types.len()).any(|index| self.is_in_classes(Constructor::declared(index), both))
    }

    /// Returns the first of `candidates`, which have no variables, that is in all of `classes`.
    pub fn first_in_classes(
        &self,
        candidates: &[TypeId],
        classes: &[ClassId],
        store: &mut TypeStore,
        limits: Limits,
    ) -> Option<TypeId> {
        candidates.iter().copied().find(|&ty| {
            let mut reduction = Reduction::within(limits);
            store.effort += classes.len();
            classes
                .iter()
                .all(|&class| reduction.reduce(self, store, (class, ty), |_| {}).is_none())
        })
    }
}
