//! Limits the number of names that a program imports and exports, since one short item can stand
//! for very many names.

use super::members::NamedEntity;
use crate::problem::{Limit, ProblemKind, Problems};
use crate::source::{Limits, Span};

/// A name counts as one, plus one more for each full block of this many bytes in it.
const BYTES_PER_NAME: usize = 100;

/// The limit on names is the limit on type nodes divided by this.
const TYPE_NODES_PER_NAME: usize = 4;

/// The number of names that have been processed, and the limit on it.
pub struct NameBudget {
    limit: usize,
    used: usize,
}

impl NameBudget {
    pub fn new(limits: Limits) -> NameBudget {
        NameBudget { limit: limits.type_nodes / TYPE_NODES_PER_NAME, used: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.used > self.limit
    }

    /// Like [`NameBudget::charge`], but weighs each name by its length, including the `qualifier`
    /// that is put before it.
    pub fn charge_names(
        &mut self,
        names: &[NamedEntity],
        qualifier: &str,
        span: Span,
        problems: &mut Problems,
    ) {
        let weight = |(name, _): &NamedEntity| 1 + (qualifier.len() + name.len()) / BYTES_PER_NAME;
        self.charge(names.iter().map(weight).sum(), span, problems);
    }

    /// Charges for the names of the item at `span`. Reports an error if this item is the first to
    /// exceed the limit.
    pub fn charge(&mut self, names: usize, span: Span, problems: &mut Problems) {
        let was_exhausted = self.is_exhausted();
        self.used += names;
        if self.is_exhausted() && !was_exhausted {
            problems.add(span, ProblemKind::Limit(Limit::ImportedNames(self.limit)));
        }
    }
}
