//! The constructors and variables of patterns.

use super::names::Mark;
use super::{Resolver, Target};
use crate::problem::{Declared, ProblemKind};
use crate::scope::{Role, ValueId};
use crate::syntax::ast::{Name, PatternId, PatternKind};

impl Resolver<'_, '_> {
    /// With a mark, also binds the pattern's variables in the scope that began there.
    pub(super) fn pattern(&mut self, pattern: PatternId, scope: Option<Mark>) {
        let mut next = Some(pattern);
        while let Some(pattern) = next {
            let kind = self.ast[pattern].kind;
            if let (PatternKind::Variable(binder) | PatternKind::As(binder, _), Some(mark)) =
                (kind, scope)
            {
                self.bind(binder, mark, None, Declared::PatternVariable);
            }
            if let PatternKind::Constructor(name, fields) = kind {
                self.resolution.constructors[pattern.index()] =
                    self.constructor(pattern, name, fields.len());
            }
            match kind {
                PatternKind::Constructor(_, parts)
                | PatternKind::Tuple(parts)
                | PatternKind::List(parts) => {
                    self.pending_patterns.extend(self.ast[parts].iter().rev());
                }
                PatternKind::As(_, inner) | PatternKind::Lazy(inner) => {
                    self.pending_patterns.push(inner)
                }
                PatternKind::Infix(chain) => self.associate_pattern(pattern, chain),
                PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Literal(_) => {}
            }
            next = self.pending_patterns.pop();
        }
    }

    fn constructor(&mut self, pattern: PatternId, name: Name, given: usize) -> Option<ValueId> {
        let value = match self.look_up(name.symbol) {
            Some(Target::Global(value)) => value,
            Some(_) => return None,
            None => {
                self.unbound(name, false);
                return None;
            }
        };
        let Role::Constructor { fields, .. } = self.scope.values[value].role else { return None };
        if fields != given {
            let name = self.ast[name.symbol].to_owned();
            self.problems
                .add(self.ast[pattern].span, ProblemKind::ConstructorArity { name, fields, given });
        }
        (fields == given).then_some(value)
    }
}
