//! Keeping failures rare.
//!
//! What could spoil a run is either left out where it would be chosen, or counted as a flaw, which
//! makes the term or declaration around it be made again. Either way, a few are let through.

use crate::generate::scope::Generator;
use crate::generate::tree::Node;
use crate::generate::types::Type;

/// How many risks in a thousand are taken.
const RISKS_TAKEN: u16 = 12;

/// How often a declaration is tried before the program goes without it.
const ATTEMPTS: usize = 20;

impl Generator {
    /// Whether to do without something that may fail. A program that is only checked never does.
    pub fn shuns_risk(&mut self) -> bool {
        self.is_runnable && self.rng.u16(..1000) >= RISKS_TAKEN
    }

    /// Makes patterns, which may fail to match only if there is something to fall back on.
    pub fn refutable_if<T>(&mut self, has_fallback: bool, make: impl FnOnce(&mut Self) -> T) -> T {
        let can_refute = has_fallback || !self.shuns_risk();
        let outer = std::mem::replace(&mut self.can_refute, can_refute);
        let made = make(self);
        self.can_refute = outer;
        made
    }

    /// Whether one pattern covers the type.
    pub fn has_one_shape(&self, ty: &Type) -> bool {
        match ty.spine().0 {
            "()" | "(,)" | "(,,)" => true,
            "[]" => false,
            _ => self.constructors_of(ty).len() == 1,
        }
    }

    /// Counts a flaw if a value of the type may lack the field.
    pub fn note_field(&mut self, ty: &Type, label: &str) {
        let owners = self.records_of(ty).iter().filter(|it| it.type_of(label).is_some()).count();
        if owners < self.constructors_of(ty).len() && self.shuns_risk() {
            self.flaws += 1;
        }
    }

    /// As `note_field`, for labels that are read one after another.
    pub fn note_reading(&mut self, ty: &Type, labels: &[String]) {
        let Some((label, rest)) = labels.split_first() else { return };
        self.note_field(ty, label);
        if let Some((_, field)) = self.fields_of(ty).iter().find(|it| it.0 == *label) {
            self.note_reading(field, rest);
        }
    }

    /// A term without a flaw if one is soon found. The last try is small, as those have fewest.
    pub fn flawless_term(&mut self, goal: &Type, size: usize) -> Node {
        let before = self.flaws;
        let term = self.any_term(goal, size);
        if self.flaws == before || size == 0 {
            return term;
        }
        self.flaws = before;
        self.flawless_term(goal, size / 2)
    }

    /// Top-level declarations without a flaw. Those of a failed attempt are forgotten.
    pub fn flawless<T>(&mut self, make: impl Fn(&mut Self) -> T) -> Option<T> {
        let (declared, values) = (self.declared.clone(), self.values.len());
        (0..ATTEMPTS).find_map(|_| {
            self.flaws = 0;
            let made = make(self);
            if self.flaws > 0 {
                self.declared = declared.clone();
                self.values.truncate(values);
            }
            (self.flaws == 0).then_some(made)
        })
    }
}
