//! The constructors and variables of patterns.

use super::Resolver;
use super::names::Mark;
use crate::problem::{Declared, ProblemKind};
use crate::scope::{Role, ValueId};
use crate::support::List;
use crate::syntax::ast::{Name, Named, PatternId, PatternKind};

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
            match kind {
                PatternKind::Constructor(name, fields) => {
                    self.resolution.constructors[pattern.index()] =
                        self.positional(pattern, name, fields.len())
                }
                PatternKind::Record(name, fields) => {
                    self.resolution.constructors[pattern.index()] = self.named(name, fields)
                }
                PatternKind::Infix(chain) => self.associate_pattern(pattern, chain),
                _ => {}
            }
            if !matches!(kind, PatternKind::Variable(_) | PatternKind::Infix(_)) {
                self.pending_patterns.extend(self.ast.subpatterns(pattern).rev());
            }
            next = self.pending_patterns.pop();
        }
    }

    fn constructor(&mut self, name: Name) -> Option<ValueId> {
        let target = self.look_up(name.symbol);
        if target.is_none() {
            self.unbound(name, false);
        }
        target?.global()
    }

    fn named(&mut self, name: Name, fields: List<Named<PatternId>>) -> Option<ValueId> {
        let names = self.distinct(self.ast[fields].iter().map(|it| it.field).collect());
        self.constructor(name).filter(|&it| self.positions(it, &names).is_some())
    }

    fn positional(&mut self, pattern: PatternId, name: Name, given: usize) -> Option<ValueId> {
        let value = self.constructor(name)?;
        let Role::Constructor { fields, .. } = self.scope.values[value].role else { return None };
        if fields != given {
            let name = self.ast[name.symbol].to_owned();
            self.problems
                .add(self.ast[pattern].span, ProblemKind::ConstructorArity { name, fields, given });
        }
        (fields == given).then_some(value)
    }
}
