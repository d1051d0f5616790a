//! Infers patterns as lecture notes do, from the inside out. Each variable gets a fresh unknown,
//! and the type of the whole pattern is then unified with that of the value. `pattern.rs` finds the
//! same types with fewer unknowns, by passing the value's type inwards.

use super::{Event, Expectation, Inference, Reason, Subject};
use crate::support::List;
use crate::syntax::ast::{BinderId, PatternId, PatternKind};
use crate::types::{Constructor, TypeId};

/// A piece of the work that remains. Each works on a stack of the types that have been inferred.
enum PatternTask {
    /// Pushes the type of the pattern, or the tasks that will.
    Infer(PatternId),
    /// Pops the type of the pattern, and unifies it with the expected one.
    Expect(PatternId, Expectation),
    /// Gives the variable of `x@pattern` the type on top.
    Assume(BinderId),
    /// Replaces the types of this many components by that of their tuple.
    Tuple(usize),
    /// Replaces the types of the items by that of their list.
    List(List<PatternId>),
}

impl Inference<'_> {
    /// Matches a whole pattern against a value of the expected type, by the rules that are in force.
    #[inline(always)]
    pub(super) fn match_pattern(&mut self, pattern: PatternId, expected: Expectation) {
        if self.follows_textbook && !self.is_plain_parameter(pattern, expected) {
            self.infer_bottom_up(pattern, expected)
        } else {
            self.check_pattern(pattern, expected)
        }
    }

    /// Returns whether the pattern only names a parameter, which has its unknown already.
    fn is_plain_parameter(&self, pattern: PatternId, expected: Expectation) -> bool {
        matches!(self.ast[pattern].kind, PatternKind::Variable(_) | PatternKind::Wildcard)
            && !matches!(expected.reason, Reason::Scrutinee(_))
    }

    /// The pattern `a : b : c : …` is as deep as it is long, so the recursion is a stack of tasks.
    #[cold]
    fn infer_bottom_up(&mut self, whole: PatternId, expected: Expectation) {
        let mut tasks = vec![PatternTask::Expect(whole, expected), PatternTask::Infer(whole)];
        let mut types: Vec<TypeId> = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                PatternTask::Infer(pattern) => {
                    // The observer is told of the whole value, since this part's type is not known.
                    self.notify(Event::Pattern(pattern, expected.ty, expected.reason));
                    types.extend(self.begin_pattern(pattern, &mut tasks));
                }
                PatternTask::Expect(pattern, expected) => {
                    let found = types.pop().expect("the pattern has been inferred");
                    self.expect(Subject::Pattern(pattern), found, expected);
                }
                PatternTask::Assume(binder) => self.assume(binder, types[types.len() - 1]),
                PatternTask::Tuple(size) => {
                    let components = types.split_off(types.len() - size);
                    types.push(self.state.store.apply_all(Constructor::tuple(size), &components));
                }
                PatternTask::List(items) => {
                    let found = types.split_off(types.len() - items.len());
                    let ty = found.first().copied().unwrap_or_else(|| self.fresh());
                    for (&item, found) in self.ast[items].iter().zip(found).skip(1) {
                        let reason = Reason::Item(Subject::Pattern(self.ast[items][0]));
                        self.expect(Subject::Pattern(item), found, Expectation { ty, reason });
                    }
                    types.push(self.state.store.list(ty));
                }
            }
        }
    }

    /// Adds the tasks for the parts of a pattern. Returns its type, unless one of them will push it.
    fn begin_pattern(
        &mut self,
        pattern: PatternId,
        tasks: &mut Vec<PatternTask>,
    ) -> Option<TypeId> {
        let infer_all = |parts: List<PatternId>| {
            self.ast[parts].iter().rev().map(|&part| PatternTask::Infer(part))
        };
        self.steps += 1;
        match self.ast[pattern].kind {
            PatternKind::Literal(literal) => {
                return Some(self.infer_literal(Subject::Pattern(pattern), literal.ty()));
            }
            PatternKind::Lazy(inner) => tasks.push(PatternTask::Infer(inner)),
            PatternKind::As(binder, inner) => {
                tasks.extend([PatternTask::Assume(binder), PatternTask::Infer(inner)])
            }
            PatternKind::Tuple(components) => {
                tasks.push(PatternTask::Tuple(components.len()));
                tasks.extend(infer_all(components));
            }
            PatternKind::List(items) => {
                tasks.push(PatternTask::List(items));
                tasks.extend(infer_all(items));
            }
            PatternKind::Constructor(_, fields) => {
                let ty = self.infer_constructor(pattern, fields);
                while let Some((field, expected)) = self.state.pending_patterns.pop() {
                    tasks.extend([PatternTask::Expect(field, expected), PatternTask::Infer(field)]);
                }
                return Some(ty);
            }
            // A variable gets a fresh unknown. So does a form that the notes lack, such as a record.
            _ => {
                let ty = self.fresh();
                self.check_pattern(pattern, Expectation { ty, reason: Reason::Parameter });
                return Some(ty);
            }
        }
        None
    }
}
