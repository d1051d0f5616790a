//! Solving field constraints. `r.x :: τ` waits until a constructor heads `r`, and its declaration
//! then gives the field's type. Before that, all constraints on one record and one label agree.
//!
//! Each solution unifies types, which can let others go on. No solution makes a new constraint,
//! so solving ends, on `r.next :: r` too.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Event, Expectation, Failure, FieldSource, Inference, Reason, Subject};
use crate::scope::{DeclaredField, merge_equal_types};
use crate::types::{Constructor, FieldLabel, HasField, Predicate, Shape, TypeId};

/// A step of solving hashes and allocates, which makes it this many of a plain walk.
const SOLVING_EFFORT: usize = 4;

/// A field that is read where some constructor may lack it.
#[derive(Clone, Copy)]
pub struct PartialRead {
    pub field: HasField,
    pub of: Constructor,
    pub origin: Subject,
}

/// The field constraints being solved, by number. Given ones have the lowest.
#[derive(Default)]
struct Agenda {
    /// Each with the use that wants it, unless it is given.
    constraints: Vec<(HasField, Option<Subject>)>,
    is_solved: Vec<bool>,
    queue: VecDeque<usize>,
    /// By the representative of a record that a variable heads.
    waiting: FxHashMap<TypeId, FxHashMap<FieldLabel, usize>>,
    /// The keys of `waiting` that are like `f a`.
    applied: Vec<TypeId>,
}

impl Inference<'_> {
    /// Solves what can be solved of the field constraints wanted since `first`. Those left have no
    /// repeats, and none of them is given.
    pub(super) fn solve_fields(&mut self, first: usize, givens: &[Predicate]) {
        let givens = givens.iter().filter_map(|it| Some((it.as_field()?, None)));
        let wanted = self.wanted[first..].iter();
        let wanted = wanted.filter_map(|it| Some((it.predicate.as_field()?, Some(it.origin))));
        let mut agenda =
            Agenda { constraints: givens.chain(wanted).collect(), ..Agenda::default() };
        agenda.is_solved = vec![false; agenda.constraints.len()];
        agenda.queue.extend(0..agenda.constraints.len());
        while !agenda.queue.is_empty() && !self.is_exhausted() {
            self.solve_round(&mut agenda);
        }
        let given = agenda.constraints.iter().take_while(|it| it.1.is_none()).count();
        let (mut is_solved, mut kept) =
            (agenda.is_solved[given..].iter(), self.wanted.split_off(first));
        kept.retain(|it| it.predicate.as_field().is_none() || is_solved.next() == Some(&false));
        self.wanted.append(&mut kept);
    }

    /// ```text
    /// T has the field x
    /// ──────────────────────────
    /// (T τ̄).x :: field(T τ̄, x)
    /// ```
    ///
    /// Says whether a constructor heads the record, which settles the constraint either way.
    pub(super) fn solve_by_declaration(&mut self, wanted: HasField, origin: Subject) -> bool {
        let (head, arguments) = self.state.store.spine(wanted.record);
        self.state.store.effort += arguments.len();
        let (Some(of), scope) = (head.as_constructor(), self.context.scope) else { return false };
        let Some(field) = scope.field(of, wanted.label) else {
            self.fail(Failure::NoField { wanted, origin, signature: None });
            return true;
        };
        if field.places.len() < scope.constructors(of).len() {
            self.partial_reads.push(PartialRead { field: wanted, of, origin });
        }
        let declared =
            self.declared_type(field, wanted.record).unwrap_or_else(|| self.error_type());
        self.solve_by(FieldSource::Declaration, declared, wanted, origin);
        true
    }

    /// Nothing if the declaration has an error, or a limit is reached.
    pub(super) fn declared_type(
        &mut self,
        field: &DeclaredField,
        record: TypeId,
    ) -> Option<TypeId> {
        let has_room = self.can_instantiate(field.polytype.as_deref()?);
        has_room.then(|| field.type_in(record, &mut self.state.store))?
    }

    /// Empties the queue. Any unification can make records like `f a` equal or known, or give them
    /// another representative, so after any progress they all go into the queue for another round.
    fn solve_round(&mut self, agenda: &mut Agenda) {
        let mut records: Vec<TypeId> =
            agenda.queue.iter().map(|&number| agenda.constraints[number].0.record).collect();
        let mut records: Vec<&mut TypeId> = records.iter_mut().collect();
        merge_equal_types(&mut self.state.store, &mut self.state.walk, &mut records);
        let mut has_progress = false;
        while let Some(number) = agenda.queue.pop_front().filter(|_| !self.is_exhausted()) {
            self.state.store.effort += SOLVING_EFFORT;
            if self.solve_or_wait(number, agenda) {
                self.wake(agenda);
                has_progress = true;
            }
        }
        if has_progress {
            for record in std::mem::take(&mut agenda.applied) {
                agenda
                    .queue
                    .extend(agenda.waiting.remove(&record).unwrap_or_default().into_values());
            }
            sort_queue(&mut agenda.queue);
        }
    }

    /// ```text
    /// τ.x :: τ₁    τ.x :: τ₂
    /// ──────────────────────
    ///        τ₁ = τ₂
    /// ```
    ///
    /// Says whether it has solved a constraint, which is the later of two that meet.
    fn solve_or_wait(&mut self, number: usize, agenda: &mut Agenda) -> bool {
        let (field, origin) = agenda.constraints[number];
        // With nothing left on the trail, `wake` sees only what this step solves.
        self.state.store.commit();
        if origin.is_some_and(|origin| self.solve_by_declaration(field, origin)) {
            agenda.is_solved[number] = true;
            return true;
        }
        let (record, shape) = self.state.store.resolve(field.record);
        let labels = agenda.waiting.entry(record).or_insert_with(|| {
            agenda.applied.extend(matches!(shape, Shape::Apply(..)).then_some(record));
            FxHashMap::default()
        });
        let (earlier, later) = match labels.entry(field.label) {
            Entry::Occupied(mut entry) => {
                let other = entry.insert(number.min(*entry.get()));
                (number.min(other), number.max(other))
            }
            Entry::Vacant(entry) => {
                entry.insert(number);
                return false;
            }
        };
        let ((known, known_origin), (wanted, Some(origin))) =
            (agenda.constraints[earlier], agenda.constraints[later])
        else {
            return false;
        };
        let source = if known_origin.is_some() {
            FieldSource::EarlierConstraint
        } else {
            FieldSource::Signature
        };
        self.solve_by(source, known.ty, wanted, origin);
        agenda.is_solved[later] = true;
        true
    }

    fn solve_by(&mut self, source: FieldSource, found: TypeId, wanted: HasField, origin: Subject) {
        self.notify(Event::SolveField { wanted, origin, source, found });
        self.expect(origin, found, expectation(wanted));
    }

    /// Queues the constraints on the unknowns that the last unification solved. When two variables
    /// become one, only the smaller set of constraints is looked at again.
    fn wake(&mut self, agenda: &mut Agenda) {
        for unknown in self.state.store.newly_solved().collect::<Vec<_>>() {
            let Some(mut woken) = agenda.waiting.remove(&unknown) else { continue };
            if let (variable, Shape::Unknown(_) | Shape::Rigid(..)) =
                self.state.store.resolve(unknown)
            {
                let others = agenda.waiting.entry(variable).or_default();
                if others.len() < woken.len() {
                    std::mem::swap(others, &mut woken);
                }
            }
            let mut numbers = woken.into_values().collect();
            sort_queue(&mut numbers);
            agenda.queue.append(&mut numbers);
        }
    }
}

/// What a constraint expects of its field.
pub(super) fn expectation(HasField { record, label, ty, read }: HasField) -> Expectation {
    Expectation { ty, reason: Reason::FieldType { record, label, read } }
}

/// Errors and traces then follow the order of the source.
fn sort_queue(numbers: &mut VecDeque<usize>) {
    numbers.make_contiguous().sort_unstable();
}
