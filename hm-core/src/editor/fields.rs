//! Finds the record fields that could be written at the cursor, by observing the inference of the
//! unit around it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::describe::Describer;
use crate::infer::{Context, Event, InferenceState, Observer};
use crate::scope::{Scope, ValueId};
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, FieldBinding, Name, PatternKind};
use crate::types::{Constructor, FieldLabel, HasField, Level, Predicate, Shape, TypeId, TypeStore};

/// How many times [`FieldFinder::guess_records`] runs. Each round reaches one dot further along a
/// chain such as `a.b.c`.
const GUESSING_ROUNDS: usize = 8;

/// The observer that collects the field completions.
pub struct FieldFinder {
    cursor: Span,
    parent: Option<Parent>,
    /// The fields that are already written between the same braces as the cursor.
    siblings: FxHashSet<FieldLabel>,
    /// The field constraints that are wanted or given in the unit, apart from the one at the
    /// cursor.
    constraints: Vec<HasField>,
    types: FxHashMap<ExprId, TypeId>,
    /// The completions, or `None` if no field can be written at the cursor.
    pub found: Option<Vec<FieldCandidate>>,
}

pub struct FieldCandidate {
    pub label: FieldLabel,
    /// The type that declares the field, or `None` if the field is known only from a constraint.
    pub owner: Option<Constructor>,
    /// The printed type of the field in this particular record, if it is known.
    pub ty: Option<String>,
}

/// What the field at the cursor belongs to.
#[derive(Clone, Copy)]
enum Parent {
    Record(TypeId),
    Constructor(Option<ValueId>),
}

impl Observer for FieldFinder {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let Context { ast, resolution, scope, .. } = context;
        match event {
            Event::Want(wanted) => match wanted.predicate.as_field() {
                Some(field) if field.read.is_some_and(|read| ast[read].span == self.cursor) => {
                    self.parent = Some(Parent::Record(field.record))
                }
                field => self.constraints.extend(field),
            },
            Event::Instantiate(_, _, wanted) => {
                self.add_constraints(wanted.iter().map(|wanted| wanted.predicate))
            }
            Event::Skolemize(_, _, givens) => self.add_constraints(givens.iter().copied()),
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
                self.found = self.parent.and_then(|parent| self.candidates(parent, context, state));
                self.found
                    .iter_mut()
                    .for_each(|found| found.retain(|field| !self.siblings.contains(&field.label)));
            }
            _ => {}
        }
    }
}

impl FieldFinder {
    pub fn new(cursor: Span) -> FieldFinder {
        let (parent, siblings, constraints, types, found) = Default::default();
        FieldFinder { cursor, parent, siblings, constraints, types, found }
    }

    fn add_constraints(&mut self, constraints: impl Iterator<Item = Predicate>) {
        self.constraints.extend(constraints.filter_map(Predicate::as_field));
    }

    fn between_braces<T>(
        &mut self,
        parent: Parent,
        fields: &[FieldBinding<T>],
        context: Context<'_>,
    ) {
        if fields.iter().any(|binding| binding.field.span == self.cursor) {
            let label = |Name { symbol, .. }| context.scope.label(&context.ast[symbol]);
            self.siblings = fields.iter().filter_map(|binding| label(binding.field)).collect();
            self.parent = Some(parent);
        }
    }

    /// Guesses the types of records that inference left unknown. In `order.customer.`, the type of
    /// `order` is open, since any record could have a `customer`. But if only one type in scope has
    /// all the fields that are read, it is taken to be that type.
    fn guess_records(&self, scope: &Scope, store: &mut TypeStore) {
        let mut reads: Vec<HasField> = self.constraints.clone();
        reads.iter_mut().for_each(|read| read.record = store.find(read.record));
        reads.sort_by_cached_key(|read| read.record.index());
        for reads in reads.chunk_by(|a, b| a.record == b.record) {
            let (head, _) = store.spine(reads[0].record);
            let has_all =
                |&of: &Constructor| reads.iter().all(|read| scope.field(of, read.label).is_some());
            let mut owners =
                scope.types_with_field(scope.label_name(reads[0].label)).filter(has_all);
            let owner = match store.shape(head) {
                Shape::Constructor(of) => Some(of),
                Shape::Unknown(_) => owners.next().filter(|_| owners.next().is_none()),
                _ => None,
            };
            for read in reads {
                let field = owner.and_then(|of| scope.field(of, read.label));
                let Some(selector) = field.and_then(|field| field.polytype.as_deref()) else {
                    continue;
                };
                let declared = store.instantiate(selector, Level::TOP).of(selector.root);
                let (wanted, before) = (store.function(read.record, read.ty), store.commit());
                if store.unify(declared, wanted, scope).is_err() {
                    store.roll_back(before);
                }
            }
        }
    }

    /// Lists the fields of `parent`. Returns `None` for a function, since a dot after a function is
    /// composition.
    fn candidates(
        &self,
        parent: Parent,
        Context { ast, scope, .. }: Context<'_>,
        InferenceState { store, rigid_names, .. }: &mut InferenceState,
    ) -> Option<Vec<FieldCandidate>> {
        let record = match parent {
            Parent::Record(record) => store.find(record),
            Parent::Constructor(constructor) => {
                return Some(
                    constructor.map_or_else(Vec::new, |id| fields_of_constructor(id, scope)),
                );
            }
        };
        let (head, mut describer) =
            (store.spine(record).0, Describer::new(ast, scope, rigid_names));
        // The record is described first, so that its type variables get the first names.
        describer.ty(store, record);
        let mut candidates = Vec::new();
        if let Some(of) = head.as_constructor() {
            for candidate in fields_of_type(of, scope) {
                let ty =
                    scope.field(of, candidate.label).and_then(|field| field.type_in(record, store));
                candidates
                    .push(FieldCandidate { ty: ty.map(|ty| describer.ty(store, ty)), ..candidate });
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
        // An unknown can still become any record that has the known fields. A rigid variable has
        // only the fields that its signature gives it.
        if let Shape::Unknown(_) = store.shape(head) {
            let types = (0..scope.types.len()).rev().map(Constructor::declared);
            let fits =
                |&of: &Constructor| known.iter().all(|&label| scope.field(of, label).is_some());
            let others = types.filter(fits).flat_map(|of| fields_of_type(of, scope));
            candidates.extend(others.filter(|field| !known.contains(&field.label)));
        }
        Some(candidates)
    }
}

/// Returns the fields of a type that are in scope.
fn fields_of_type<'a>(
    of: Constructor,
    scope: &'a Scope,
) -> impl Iterator<Item = FieldCandidate> + 'a {
    scope.field_labels(of).map(move |label| FieldCandidate { label, owner: Some(of), ty: None })
}

fn fields_of_constructor(constructor: ValueId, scope: &Scope) -> Vec<FieldCandidate> {
    let Some(of) = scope.type_built_by(constructor) else { return Vec::new() };
    let position = |candidate: &FieldCandidate| {
        scope.field(of, candidate.label).and_then(|field| field.position_in(constructor))
    };
    fields_of_type(of, scope).filter(|candidate| position(candidate).is_some()).collect()
}
