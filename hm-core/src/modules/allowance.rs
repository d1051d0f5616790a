//! A short import or export can stand for many names, so a program's are counted.

use std::cell::Cell;

use crate::problem::{Limit, ProblemKind, Problems};
use crate::source::{Limits, Span};

pub struct Allowance {
    most: usize,
    spent: Cell<usize>,
}

impl Allowance {
    pub fn new(limits: Limits) -> Allowance {
        Allowance { most: limits.type_nodes / 4, spent: Cell::new(0) }
    }

    pub fn is_spent(&self) -> bool {
        self.spent.get() > self.most
    }

    /// Counts the names of the item at `span`, and reports it if it is the first to have too many.
    pub fn spend(&self, names: usize, span: Span, problems: &mut Problems) {
        let was_spent = self.is_spent();
        self.spent.set(self.spent.get() + names);
        if self.is_spent() && !was_spent {
            problems.add(span, ProblemKind::Limit(Limit::ImportedNames(self.most)));
        }
    }
}
