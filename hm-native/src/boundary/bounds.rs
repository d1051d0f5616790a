//! [`Bounds`]: the classes that become traits in a Rust signature.

use hm_core::typed::GlobalName;

use crate::types::{DOUBLE, INT, Type, Types};

/// Each class that has a trait, with the name of that trait in the runtime. The traits of the
/// numeric classes are sealed, so their types are listed too.
const CLASSES: [(&str, &str, &[Type]); 9] = [
    ("Num", "Num", &[INT, DOUBLE]),
    ("Real", "Real", &[INT, DOUBLE]),
    ("Integral", "Integral", &[INT]),
    ("Fractional", "Fractional", &[DOUBLE]),
    ("Floating", "Floating", &[DOUBLE]),
    ("RealFrac", "RealFrac", &[DOUBLE]),
    ("RealFloat", "RealFloat", &[DOUBLE]),
    ("Eq", "PartialEq", &[]),
    ("Ord", "PartialOrd", &[]),
];

/// The bounds that a type parameter has for its class constraints, by position in [`CLASSES`].
#[derive(Clone, Copy, Default)]
pub struct Bounds([bool; CLASSES.len()]);

impl Bounds {
    /// Adds one of the prelude's classes, if it has a trait.
    pub fn add(&mut self, class: &str) {
        if let Some(position) = CLASSES.iter().position(|entry| entry.0 == class) {
            self.0[position] = true;
        }
    }

    pub fn has(self, class: &str) -> bool {
        self.entries().any(|entry| entry.0 == class)
    }

    pub fn traits(self) -> impl Iterator<Item = &'static str> {
        let needed = self.entries().filter(move |entry| entry.0 != "Eq" || !self.has("Ord"));
        needed.map(|entry| entry.1)
    }

    pub fn is_number(self) -> bool {
        !self.number_types().is_empty()
    }

    /// Returns the types that a numeric parameter can stand for. Any other parameter has none.
    pub fn number_types(self) -> &'static [Type] {
        self.sealed_types().min_by_key(|types| types.len()).unwrap_or_default()
    }

    /// Whether no type has all the traits.
    pub fn is_contradictory(self) -> bool {
        self.sealed_types().any(|types| !types.contains(&self.number_types()[0]))
    }

    /// Whether the parameter is a number, and each type that it can stand for is in one of the
    /// prelude's classes. Such a class, as `Show` or `Enum`, needs no trait of its own.
    pub fn implies(self, class: &GlobalName, types: &Types<'_>) -> bool {
        let has_instance = |name| !types.sources.instances(class, &name).is_empty();
        self.is_number()
            && self
                .number_types()
                .iter()
                .all(|&ty| types.head(ty).global().is_some_and(has_instance))
    }

    fn sealed_types(self) -> impl Iterator<Item = &'static [Type]> {
        self.entries().map(|entry| entry.2).filter(|types| !types.is_empty())
    }

    fn entries(self) -> impl Iterator<Item = (&'static str, &'static str, &'static [Type])> {
        CLASSES.into_iter().zip(self.0).filter_map(|(entry, is_set)| is_set.then_some(entry))
    }
}
