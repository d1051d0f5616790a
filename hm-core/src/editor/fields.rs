//! The fields that could stand at the cursor, found by watching the inference of its unit.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::describe::Describer;
use crate::infer::{Context, Event, InferenceState, Observer};
use crate::scope::{Scope, ValueId};
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, FieldBinding, Name, PatternKind};
use crate::types::{Constructor, FieldLabel, HasField, Level, Predicate, Shape, TypeId, TypeStore};

/// Each round of guessing reaches one dot further along a chain.
const GUESSING_ROUNDS: usize = 8;

pub struct FieldFinder {
    cursor: Span,
    parent: Option<Parent>,
    /// The other fields between the same braces.
    given: FxHashSet<FieldLabel>,
    constraints: Vec<HasField>,
    types: FxHashMap<ExprId, TypeId>,
    /// Nothing if no field can stand at the cursor.
    pub found: Option<Vec<FieldCandidate>>,
}

pub struct FieldCandidate {
    pub label: FieldLabel,
    /// Nothing for a field that only a constraint has.
    pub owner: Option<Constructor>,
    /// Its type in this very record, if that is known.
    pub ty: Option<String>,
}

/// What the field at the cursor belongs to.
#[derive(Clone, Copy)]
enum Parent {
    Record(TypeId),
    Constructor(Option<ValueId>),
}

impl Observer for FieldFinder {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let Context { ast, resolution, scope, .. } = context;
        match event {
            Event::Want(wanted) => match wanted.predicate.as_field() {
                Some(field) if field.read.is_some_and(|it| ast[it].span == self.cursor) => {
                    self.parent = Some(Parent::Record(field.record))
                }
                field => self.constraints.extend(field),
            },
            Event::Instantiate(_, _, wanted) => self.note(wanted.iter().map(|it| it.predicate)),
            Event::Skolemize(_, _, givens) => self.note(givens.iter().copied()),
            Event::Leave(expr, ty) => {
                self.types.insert(expr, ty);
                let (parent, fields) = match ast[expr].kind {
                    ExprKind::Construct(name, fields) => {
                        (Parent::Constructor(resolution.target(name).global()), fields)
                    }
                    ExprKind::Update(record, fields) => {
                        (Parent::Record(self.types.get(&record).copied().unwrap_or(ty)), fields)
                    }
                    _ => return,
                };
                self.between_braces(parent, &ast[fields], context);
            }
            Event::Pattern(pattern, ..) => {
                if let PatternKind::Record(name, fields) = ast[pattern].kind {
                    let parent = Parent::Constructor(scope.values.lookup(&ast[name.symbol]));
                    self.between_braces(parent, &ast[fields], context);
                }
            }
            Event::Finished => {
                if self.parent.is_some() {
                    (0..GUESSING_ROUNDS).for_each(|_| self.guess_records(scope, &mut state.store));
                }
                self.found = self.parent.and_then(|it| self.candidates(it, context, state));
                self.found
                    .iter_mut()
                    .for_each(|it| it.retain(|it| !self.given.contains(&it.label)));
            }
            _ => {}
        }
    }
}

impl FieldFinder {
    pub fn new(cursor: Span) -> FieldFinder {
        let (parent, given, constraints, types, found) = Default::default();
        FieldFinder { cursor, parent, given, constraints, types, found }
    }

    fn note(&mut self, constraints: impl Iterator<Item = Predicate>) {
        self.constraints.extend(constraints.filter_map(Predicate::as_field));
    }

    fn between_braces<T>(
        &mut self,
        parent: Parent,
        fields: &[FieldBinding<T>],
        context: Context<'_>,
    ) {
        if fields.iter().any(|it| it.field.span == self.cursor) {
            let label = |Name { symbol, .. }| context.scope.label(&context.ast[symbol]);
            self.given = fields.iter().filter_map(|it| label(it.field)).collect();
            self.parent = Some(parent);
        }
    }

    /// Inference leaves `order` in `order.customer.` open, since any record could have that field.
    /// But where just one type in scope has all the fields that are read, that is the one meant.
    fn guess_records(&self, scope: &Scope, store: &mut TypeStore) {
        let mut reads: Vec<HasField> = self.constraints.clone();
        reads.iter_mut().for_each(|it| it.record = store.find(it.record));
        reads.sort_by_cached_key(|it| it.record.index());
        for reads in reads.chunk_by(|left, right| left.record == right.record) {
            let (head, _) = store.spine(reads[0].record);
            let has_all =
                |&of: &Constructor| reads.iter().all(|it| scope.field(of, it.label).is_some());
            let mut owners =
                scope.types_with_field(scope.label_name(reads[0].label)).filter(has_all);
            let owner = match store.shape(head) {
                Shape::Constructor(of) => Some(of),
                Shape::Unknown(_) => owners.next().filter(|_| owners.next().is_none()),
                _ => None,
            };
            for read in reads {
                let field = owner.and_then(|of| scope.field(of, read.label));
                let Some(selector) = field.and_then(|it| it.polytype.as_deref()) else { continue };
                let declared = store.instantiate(selector, Level::TOP).of(selector.root);
                let (wanted, before) = (store.function(read.record, read.ty), store.commit());
                if store.unify(declared, wanted, scope).is_err() {
                    store.roll_back(before);
                }
            }
        }
    }

    /// A function has no fields, so a dot after one is composition.
    fn candidates(
        &self,
        parent: Parent,
        Context { ast, scope, .. }: Context<'_>,
        InferenceState { store, rigid_names, .. }: &mut InferenceState,
    ) -> Option<Vec<FieldCandidate>> {
        let record = match parent {
            Parent::Record(record) => store.find(record),
            Parent::Constructor(it) => {
                return Some(it.map_or_else(Vec::new, |it| laid_out(it, scope)));
            }
        };
        let (head, mut describer) =
            (store.spine(record).0, Describer::new(ast, scope, rigid_names));
        // The record's own variables get the first names.
        describer.ty(store, record);
        let mut candidates = Vec::new();
        if let Some(of) = head.as_constructor() {
            for candidate in declared(of, scope) {
                let ty = scope.field(of, candidate.label).and_then(|it| it.type_in(record, store));
                candidates
                    .push(FieldCandidate { ty: ty.map(|it| describer.ty(store, it)), ..candidate });
            }
            return (of != Constructor::ARROW).then_some(candidates);
        }
        let mut known = FxHashSet::default();
        for &HasField { record: other, label, ty, .. } in &self.constraints {
            if store.find(other) == record && known.insert(label) {
                candidates.push(FieldCandidate {
                    label,
                    owner: None,
                    ty: Some(describer.ty(store, ty)),
                });
            }
        }
        // An unknown can still become any record with those, but a signature has said all about its variable.
        if let Shape::Unknown(_) = store.shape(head) {
            let types = (0..scope.types.len()).rev().map(Constructor::declared);
            let fits = |&of: &Constructor| known.iter().all(|&it| scope.field(of, it).is_some());
            let others = types.filter(fits).flat_map(|of| declared(of, scope));
            candidates.extend(others.filter(|it| !known.contains(&it.label)));
        }
        Some(candidates)
    }
}

/// The fields of a type that are in scope.
fn declared<'a>(of: Constructor, scope: &'a Scope) -> impl Iterator<Item = FieldCandidate> + 'a {
    scope.field_labels(of).map(move |label| FieldCandidate { label, owner: Some(of), ty: None })
}

fn laid_out(constructor: ValueId, scope: &Scope) -> Vec<FieldCandidate> {
    let Some(of) = scope.type_built_by(constructor) else { return Vec::new() };
    let has =
        |it: &FieldCandidate| scope.field(of, it.label).and_then(|it| it.position_in(constructor));
    declared(of, scope).filter(|it| has(it).is_some()).collect()
}
