//! Resolves the constructors in patterns, and binds their variables.

use super::names::Mark;
use super::{Match, Resolver, Target};
use crate::problem::{DeclarationKind, Namespace, ProblemKind};
use crate::scope::{Role, ValueId};
use crate::support::List;
use crate::syntax::ast::{BinderId, FieldBinding, Name, PatternId, PatternKind};

impl Resolver<'_> {
    /// Resolves a pattern. If `scope` is a mark, this also binds the pattern's variables in the
    /// scope that began there.
    pub(super) fn pattern(&mut self, pattern: PatternId, scope: Option<Mark>) {
        let mut next = Some(pattern);
        while let Some(pattern) = next {
            match self.ast[pattern].kind {
                PatternKind::Variable(binder) => self.pattern_variable(binder, scope),
                _ => self.compound_pattern(pattern, scope),
            }
            next = self.pending_patterns.pop();
        }
    }

    /// Resolves the outermost form of a pattern, and queues its parts.
    #[inline(never)]
    fn compound_pattern(&mut self, pattern: PatternId, scope: Option<Mark>) {
        match self.ast[pattern].kind {
            PatternKind::As(binder, _) => self.pattern_variable(binder, scope),
            PatternKind::Constructor(name, fields) => {
                let constructor = self.positional_constructor(pattern, name, fields.len());
                self.resolution.set_constructor(pattern, constructor);
            }
            PatternKind::Record(name, fields) => {
                let constructor = self.record_constructor(name, fields);
                self.resolution.set_constructor(pattern, constructor);
            }
            PatternKind::Lazy(inner) => {
                self.resolution.matches.push(Match::Lazy(self.ast[pattern].span, inner))
            }
            PatternKind::Infix(chain) => return self.associate_pattern(pattern, chain),
            _ => {}
        }
        for part in self.ast.subpatterns(pattern).rev() {
            self.pending_patterns.push(part);
        }
    }

    #[inline(always)]
    fn pattern_variable(&mut self, binder: BinderId, scope: Option<Mark>) {
        if let Some(mark) = scope {
            self.bind(binder, mark, None, DeclarationKind::PatternVariable);
        }
    }

    fn constructor(&mut self, name: Name) -> Option<ValueId> {
        let Some(target) = self.look_up(name.symbol) else {
            self.report_unbound(name, Namespace::Constructor, false);
            return None;
        };
        self.as_constructor(name, target)
    }

    /// Returns the constructor that `target` refers to, and reports a name that is not a
    /// constructor, which a host's tree can put here. A value whose declaration has an error may
    /// have been a constructor, so it is not reported.
    pub(super) fn as_constructor(&mut self, name: Name, target: Target) -> Option<ValueId> {
        match target {
            Target::Global(value) if self.scope.type_built_by(value).is_some() => {
                return Some(value);
            }
            Target::Global(value) if self.scope.values[value].polytype.is_none() => {}
            Target::Unknown => {}
            Target::Global(_) | Target::Local(_) => {
                let (namespace, text) = (Namespace::Constructor, self.ast[name.symbol].to_owned());
                self.problems
                    .add(name.span, ProblemKind::Unbound { namespace, name: text, hint: None });
            }
        }
        None
    }

    /// Resolves the constructor of `C { x = p }`, and checks that it has those fields.
    fn record_constructor(
        &mut self,
        name: Name,
        fields: List<FieldBinding<PatternId>>,
    ) -> Option<ValueId> {
        let names = self.distinct(self.ast[fields].iter().map(|binding| binding.field).collect());
        self.constructor(name).filter(|&id| self.positions(id, &names).is_some())
    }

    /// Resolves the constructor of `C p q`, and checks that it has `given` fields.
    fn positional_constructor(
        &mut self,
        pattern: PatternId,
        name: Name,
        given: usize,
    ) -> Option<ValueId> {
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
