//! A short import or export can stand for many names, so a program's are counted.

use super::members::NamedEntity;
use crate::problem::{Limit, ProblemKind, Problems};
use crate::source::{Limits, Span};

/// A long name counts once more for each so many bytes.
const BYTES_PER_NAME: usize = 100;

pub struct Allowance {
    most: usize,
    spent: usize,
}

impl Allowance {
    pub fn new(limits: Limits) -> Allowance {
        Allowance { most: limits.type_nodes / 4, spent: 0 }
    }

    pub fn is_spent(&self) -> bool {
        self.spent > self.most
    }

    /// Like [`Allowance::spend`], for names that are read or copied behind `qualifier`.
    pub fn spend_on(
        &mut self,
        names: &[NamedEntity],
        qualifier: &str,
        span: Span,
        problems: &mut Problems,
    ) {
        let weight = |(name, _): &NamedEntity| 1 + (qualifier.len() + name.len()) / BYTES_PER_NAME;
        self.spend(names.iter().map(weight).sum(), span, problems);
    }

    /// Counts the names of the item at `span`, and reports it if it is the first to have too many.
    pub fn spend(&mut self, names: usize, span: Span, problems: &mut Problems) {
        let was_spent = self.is_spent();
        self.spent += names;
        if self.is_spent() && !was_spent {
            problems.add(span, ProblemKind::Limit(Limit::ImportedNames(self.most)));
        }
    }
}
