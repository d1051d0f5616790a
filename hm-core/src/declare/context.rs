//! The contexts of data types. A constructor wants those constraints that are on its fields'
//! variables, and stores no evidence for them.

use std::sync::Arc;

use super::Declarer;
use super::data::NewType;
use crate::scope::ValueId;
use crate::source::Span;
use crate::types::{Part, Polytype, PolytypeBuilder, Predicate, Ref};

impl Declarer<'_> {
    /// A context may have the program's own classes, so this comes after those.
    pub(super) fn constrain_constructors(&mut self, types: &[NewType<'_>]) {
        for ty in types.iter().filter(|it| it.is_valid()) {
            let Some(head) = ty.declaration.context else { continue };
            if self.reject_field_constraints(self.ast[head].context).is_some()
                && let Some(head) = self.scheme(head)
            {
                for constructor in self.scope.constructors(ty.constructor).ids() {
                    self.constrain(constructor, &head.polytype, head.span);
                }
            }
        }
    }

    /// The types of `head` and of the constructor start with the same variables.
    fn constrain(&mut self, constructor: ValueId, head: &Polytype, span: Span) -> Option<()> {
        self.spend(head.parts.len() + head.constraints.len(), span)?;
        let plain = self.scope.values[constructor].polytype.clone()?;
        let is_about_fields = parts_within(head, &variables_of_fields(&plain));
        let is_wanted = |it: &Predicate<Ref>| holds_of(it.subject(), &is_about_fields);
        let constraints = head.constraints.iter().copied().filter(is_wanted).collect();
        // The head's parts keep their places in the copy, and so its constraints their meaning.
        let mut builder = PolytypeBuilder::with_variables(head.variable_kinds());
        let variables: Vec<Ref> =
            (0..).map(Ref::Part).take(head.variable_kinds().count()).collect();
        builder.substitute(head, &variables);
        let root = builder.substitute(&plain, &variables);
        self.scope.values[constructor].polytype = Some(Arc::new(builder.finish(root, constraints)));
        Some(())
    }
}

/// By part of a constructor's type, and so by variable: whether some field has it.
fn variables_of_fields(constructor: &Polytype) -> Vec<bool> {
    let mut is_met = vec![false; constructor.parts.len()];
    let mut pending: Vec<Ref> = constructor.parameters().collect();
    while let Some(ty) = pending.pop() {
        if let Ref::Part(index) = ty
            && !std::mem::replace(&mut is_met[index as usize], true)
            && let Part::Apply(function, argument) = constructor.parts[index as usize]
        {
            pending.extend([function, argument]);
        }
    }
    is_met
}

/// By part: whether it has only variables that are allowed.
fn parts_within(polytype: &Polytype, is_allowed: &[bool]) -> Vec<bool> {
    let mut is_within = Vec::with_capacity(polytype.parts.len());
    for (index, &part) in polytype.parts.iter().enumerate() {
        is_within.push(match part {
            Part::Variable(_) => is_allowed[index],
            Part::Apply(f, x) => holds_of(f, &is_within) && holds_of(x, &is_within),
        });
    }
    is_within
}

/// A shared type has no variables.
fn holds_of(ty: Ref, by_part: &[bool]) -> bool {
    if let Ref::Part(index) = ty { by_part[index as usize] } else { true }
}
