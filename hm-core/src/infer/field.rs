//! Solves field constraints. The constraint `r.x :: τ` waits until the type `r` is headed by a type
//! constructor, whose declaration then gives the field's type. Until then, all constraints with the
//! same record and label must agree on that type.
//!
//! Solving a constraint unifies types, which can unblock other constraints. It never creates a new
//! constraint, so solving terminates, even on `r.next :: r`.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Event, Expectation, Failure, FieldSource, Inference, Reason, Subject};
use crate::scope::{DeclaredField, merge_equal_types};
use crate::types::{Constructor, FieldLabel, HasField, Predicate, Shape, TypeId};

/// The effort charged for one step of solving, in steps of a plain walk over a type. It is higher
/// because the step hashes and allocates.
const SOLVING_EFFORT: usize = 4;

/// A read of a field that some constructor of the type `of` lacks.
#[derive(Clone, Copy)]
pub struct PartialRead {
    pub field: HasField,
    pub of: Constructor,
    pub origin: Subject,
}

/// The field constraints being solved. A constraint's number is its index in `constraints`, where
/// the givens come first.
#[derive(Default)]
struct FieldWorklist {
    /// Each constraint with the use that wants it, or with `None` if it is given.
    constraints: Vec<(HasField, Option<Subject>)>,
    is_solved: Vec<bool>,
    queue: VecDeque<usize>,
    /// The constraints that wait for a record type whose head is a variable, keyed by that type's
    /// representative and then by label.
    waiting: FxHashMap<TypeId, FxHashMap<FieldLabel, usize>>,
    /// The keys of `waiting` that are applications, such as `f a`.
    applied: Vec<TypeId>,
}

impl Inference<'_> {
    /// Solves the wanted field constraints from index `first` on, as far as possible. Those that
    /// stay wanted have no repeats, and none of them is among the givens.
    pub(super) fn solve_fields(&mut self, first: usize, givens: &[Predicate]) {
        let givens = givens.iter().filter_map(|given| Some((given.as_field()?, None)));
        let wanted = self.wanted[first..].iter();
        let wanted =
            wanted.filter_map(|wanted| Some((wanted.predicate.as_field()?, Some(wanted.origin))));
        let mut worklist = FieldWorklist {
            constraints: givens.chain(wanted).collect(),
            ..FieldWorklist::default()
        };
        worklist.is_solved = vec![false; worklist.constraints.len()];
        worklist.queue.extend(0..worklist.constraints.len());
        while !worklist.queue.is_empty() && !self.is_exhausted() {
            self.solve_round(&mut worklist);
        }
        let given = worklist.constraints.iter().take_while(|entry| entry.1.is_none()).count();
        let (mut is_solved, mut kept) =
            (worklist.is_solved[given..].iter(), self.wanted.split_off(first));
        kept.retain(|wanted| {
            wanted.predicate.as_field().is_none() || is_solved.next() == Some(&false)
        });
        self.wanted.append(&mut kept);
    }

    /// ```text
    /// T has the field x
    /// ──────────────────────────
    /// (T τ̄).x :: field(T τ̄, x)
    /// ```
    ///
    /// Returns whether a type constructor heads the record. If one does, the constraint has been
    /// either solved or reported.
    pub(super) fn solve_by_declaration(&mut self, wanted: HasField, origin: Subject) -> bool {
        let (head, arguments) = self.state.store.spine(wanted.record);
        self.state.store.effort += arguments.len();
        let (Some(of), scope) = (head.as_constructor(), self.context.scope) else { return false };
        let Some(field) = scope.field(of, wanted.label) else {
            self.fail(Failure::NoField { wanted, origin, signature: None });
            return true;
        };
        if (1..scope.constructors(of).len()).contains(&field.occurrences.len()) {
            self.partial_reads.push(PartialRead { field: wanted, of, origin });
        }
        let declared =
            self.declared_type(field, wanted.record).unwrap_or_else(|| self.error_type());
        self.solve_by(FieldSource::Declaration, declared, wanted, origin);
        true
    }

    /// Returns the type of `field` in `record`, or `None` if the declaration has an error or a
    /// limit is reached.
    pub(super) fn declared_type(
        &mut self,
        field: &DeclaredField,
        record: TypeId,
    ) -> Option<TypeId> {
        let within_limit = self.can_instantiate(field.polytype.as_deref()?);
        within_limit.then(|| field.type_in(record, &mut self.state.store))?
    }

    /// Processes the queue until it is empty. Any unification can make record types such as `f a`
    /// equal or known, or give them another representative. So after any progress, all their
    /// constraints are queued for another round.
    fn solve_round(&mut self, worklist: &mut FieldWorklist) {
        let mut records: Vec<TypeId> =
            worklist.queue.iter().map(|&number| worklist.constraints[number].0.record).collect();
        let mut records: Vec<&mut TypeId> = records.iter_mut().collect();
        merge_equal_types(&mut self.state.store, &mut self.state.walk, &mut records);
        let mut has_progress = false;
        while let Some(number) = worklist.queue.pop_front().filter(|_| !self.is_exhausted()) {
            self.state.store.effort += SOLVING_EFFORT;
            if self.solve_or_wait(number, worklist) {
                self.wake(worklist);
                has_progress = true;
            }
        }
        if has_progress {
            for record in std::mem::take(&mut worklist.applied) {
                worklist
                    .queue
                    .extend(worklist.waiting.remove(&record).unwrap_or_default().into_values());
            }
            sort_queue(&mut worklist.queue);
        }
    }

    /// ```text
    /// τ.x :: τ₁    τ.x :: τ₂
    /// ──────────────────────
    ///        τ₁ = τ₂
    /// ```
    ///
    /// Solves a constraint by its record's declaration or by the rule above, or else leaves it
    /// waiting. The rule solves the later of the two constraints. Returns whether any constraint
    /// was solved.
    fn solve_or_wait(&mut self, number: usize, worklist: &mut FieldWorklist) -> bool {
        let (field, origin) = worklist.constraints[number];
        // Committing empties the store's undo trail, so `wake` sees only the unknowns that this
        // step solves.
        self.state.store.commit();
        if origin.is_some_and(|origin| self.solve_by_declaration(field, origin)) {
            worklist.is_solved[number] = true;
            return true;
        }
        let (record, shape) = self.state.store.resolve(field.record);
        let labels = worklist.waiting.entry(record).or_insert_with(|| {
            worklist.applied.extend(matches!(shape, Shape::Apply(..)).then_some(record));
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
            (worklist.constraints[earlier], worklist.constraints[later])
        else {
            return false;
        };
        let source = if known_origin.is_some() {
            FieldSource::EarlierConstraint
        } else {
            FieldSource::Signature
        };
        self.solve_by(source, known.ty, wanted, origin);
        worklist.is_solved[later] = true;
        true
    }

    fn solve_by(&mut self, source: FieldSource, found: TypeId, wanted: HasField, origin: Subject) {
        self.notify(Event::SolveField { wanted, origin, source, found });
        self.expect(origin, found, expectation(wanted));
    }

    /// Queues the constraints that wait for the unknowns that the last unification solved. When two
    /// variables become one, only the smaller of their two sets of constraints is queued again.
    fn wake(&mut self, worklist: &mut FieldWorklist) {
        for unknown in self.state.store.newly_solved().collect::<Vec<_>>() {
            let Some(mut woken) = worklist.waiting.remove(&unknown) else { continue };
            if let (variable, Shape::Unknown(_) | Shape::Rigid(..)) =
                self.state.store.resolve(unknown)
            {
                let others = worklist.waiting.entry(variable).or_default();
                if others.len() < woken.len() {
                    std::mem::swap(others, &mut woken);
                }
            }
            let mut numbers = woken.into_values().collect();
            sort_queue(&mut numbers);
            worklist.queue.append(&mut numbers);
        }
    }
}

/// Returns the type that a constraint expects its field to have, with the reason.
pub(super) fn expectation(HasField { record, label, ty, read }: HasField) -> Expectation {
    Expectation { ty, reason: Reason::FieldType { record, label, read } }
}

/// Sorts constraints by number, so that errors and traces follow the order of the source.
fn sort_queue(numbers: &mut VecDeque<usize>) {
    numbers.make_contiguous().sort_unstable();
}
