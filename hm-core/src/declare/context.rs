//! Contexts on data types, as in `data Eq a => T a`. Each constructor requires the constraints that
//! mention only variables of its own fields, and stores no evidence for them.

use std::sync::Arc;

use super::Declarer;
use super::data::ProgramType;
use crate::scope::ValueId;
use crate::source::Span;
use crate::types::{Part, Polytype, PolytypeBuilder, Predicate, Ref};

impl Declarer<'_> {
    /// Adds the context of each data type to the types of its constructors. A context may mention
    /// the program's own classes, so this runs after they are declared.
    pub(super) fn constrain_constructors(&mut self, types: &[ProgramType<'_>]) {
        for ty in types.iter().filter(|ty| ty.is_valid()) {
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

    /// Adds the relevant constraints of `head`, the polytype of `Eq a => T a`, to a constructor's
    /// type. Both polytypes start with the same variables.
    fn constrain(&mut self, constructor: ValueId, head: &Polytype, span: Span) -> Option<()> {
        self.charge(head.parts.len() + head.constraints.len(), span)?;
        let plain = self.scope.values[constructor].polytype.clone()?;
        let is_about_fields = parts_within(head, &variables_of_fields(&plain));
        let is_wanted =
            |constraint: &Predicate<Ref>| holds_of(constraint.subject(), &is_about_fields);
        let constraints = head.constraints.iter().copied().filter(is_wanted).collect();
        // The head is copied first, so its parts keep their indices, and its constraints still
        // refer to the right parts.
        let mut builder = PolytypeBuilder::with_variables(head.variable_kinds());
        let variables: Vec<Ref> =
            (0..).map(Ref::Part).take(head.variable_kinds().count()).collect();
        builder.substitute(head, &variables);
        let root = builder.substitute(&plain, &variables);
        self.scope.values[constructor].polytype = Some(Arc::new(builder.finish(root, constraints)));
        Some(())
    }
}

/// Returns, for each part of a constructor's type, whether it occurs in some field. The type's
/// variables are its first parts.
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

/// Returns, for each part of a polytype, whether all the variables in it are allowed.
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

/// Looks `ty` up in a table that is indexed by part. A shared type has no variables, so the result
/// for it is true.
fn holds_of(ty: Ref, by_part: &[bool]) -> bool {
    if let Ref::Part(index) = ty { by_part[index as usize] } else { true }
}
