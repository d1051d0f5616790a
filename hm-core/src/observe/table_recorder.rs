//! The observer that fills a [`TypeTable`].
//!
//! It collects type ids while a unit (a top-level piece of the program) is inferred. When the unit
//! ends, its types are final, and they are copied out of the store before the store is emptied.

use rustc_hash::{FxHashMap, FxHashSet};

use super::TypeTable;
use super::table::StoredUse;
use super::variables::in_scheme_order;
use crate::describe::Describer;
use crate::infer::{
    BinderType, Context, Event, Failure, InferenceState, Observer, Reason, Site, Subject, Wanted,
};
use crate::resolve::Target;
use crate::scheme::{NameRange, SchemeGraph};
use crate::scope::ValueId;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, Name, PatternKind};
use crate::types::{Level, Part, Polytype, Predicate, PredicateHead, Shape, TypeId};

#[derive(Default)]
pub struct TableRecorder {
    pub table: TypeTable,
    /// The spans and types of the current unit that have yet to be copied into the table.
    typed_spans: Vec<(Span, TypeId)>,
    /// The declared type of each field that the current unit reads at another type. It replaces the
    /// type of the read, which is only what its surroundings wanted.
    misused_fields: FxHashMap<Span, TypeId>,
    /// The current unit's uses of names, which have yet to be copied too.
    uses: Vec<PendingUse>,
    /// The type and constraints of the unit's first definition, whose variables are named first.
    principal: Option<(TypeId, Vec<Predicate>)>,
    /// The table's node for each type constructor, cached so that its name is stored only once.
    constructors: FxHashMap<TypeId, u32>,
    /// The name of each class and field in the table's text, cached for the same reason.
    predicate_names: FxHashMap<PredicateHead, NameRange>,
}

/// A use of a name that is polymorphic, or comes from the environment, or both.
struct PendingUse {
    name: Name,
    ty: TypeId,
    wanted: Vec<Wanted>,
    is_polymorphic: bool,
    /// The value that the name refers to, or `None` if the program itself defines it.
    env_value: Option<ValueId>,
}

impl Observer for TableRecorder {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let ast = context.ast;
        match event {
            Event::Leave(expr, ty) => self.typed_spans.push((ast[expr].span, ty)),
            Event::Pattern(pattern, ty, _) => self.typed_spans.push((ast[pattern].span, ty)),
            Event::LeaveBinding(binding, ty) if ast[binding].pattern.is_none() => {
                self.typed_spans.push((ast[ast[binding].binders.nth(0)].span, ty));
            }
            Event::Instantiate(subject, ty, wanted) => {
                self.uses.extend(PendingUse::of(subject, ty, wanted, context, state))
            }
            Event::Construct(subject, ty) => {
                if let Subject::Expr(name) = subject {
                    self.typed_spans.push((ast[name].span, ty));
                }
                self.uses.extend(PendingUse::of(subject, ty, &[], context, state))
            }
            Event::Generalize { ty, constraints, level: Level::TOP, .. } => {
                self.principal.get_or_insert_with(|| (ty, constraints.to_vec()));
            }
            Event::Failed(Failure::Conflict {
                site: Site { subject: Subject::Expr(read), reason: Reason::FieldType { .. } },
                error,
            }) if matches!(ast[*read].kind, ExprKind::Field(..)) => {
                self.misused_fields.insert(ast[*read].span, error.path[0].0);
            }
            Event::Finished => drop(self.finish_unit(&[], context, state)),
            _ => {}
        }
    }

    fn keeps_types(&self) -> bool {
        true
    }
}

impl TableRecorder {
    /// Returns the finished table, once every unit has been inferred.
    pub fn finish(mut self) -> TypeTable {
        self.table.relocate_uses(|range| range);
        self.table
    }

    /// Records the type of a span for which inference sends no event.
    pub fn add(&mut self, span: Span, ty: TypeId) {
        self.typed_spans.push((span, ty));
    }

    /// Copies the current unit's types into the table. Also copies the types in `others`, and
    /// returns their nodes in the table's graph.
    pub fn finish_unit(
        &mut self,
        others: &[TypeId],
        context: Context<'_>,
        state: &mut InferenceState,
    ) -> Vec<u32> {
        if !self.misused_fields.is_empty() {
            for (span, ty) in &mut self.typed_spans {
                *ty = self.misused_fields.remove(span).unwrap_or(*ty);
            }
        }
        let (ty, constraints) = self.principal.take().unwrap_or((TypeId::UNIT, Vec::new()));
        let principal = in_scheme_order(context.scope, state, ty, &constraints);
        let InferenceState { store, walk, rigid_names, .. } = state;
        let mut describer = Describer::new(context.ast, context.scope, rigid_names);

        // The principal type's variables get the same names as in its scheme. Variables that are
        // applied to arguments, like `f` in `f a`, are named first.
        let mut applied = FxHashSet::default();
        for &(_, shape) in walk.order() {
            if let Shape::Apply(head, _) = shape {
                applied.insert(head);
            }
        }
        for is_applied in [true, false] {
            for &variable in principal.iter().filter(|ty| applied.contains(ty) == is_applied) {
                describer.name_unknown(variable, is_applied);
            }
        }

        let mut roots: Vec<TypeId> = self.typed_spans.iter().map(|&(_, ty)| ty).collect();
        for PendingUse { wanted, ty, .. } in &self.uses {
            wanted.iter().for_each(|wanted| wanted.predicate.push_types(&mut roots));
            roots.push(*ty);
        }
        roots.extend(others);
        walk.visit_all(store, &roots);
        let graph = &mut self.table.graph;
        // This holds the table's copy of each node, indexed by the node's position in the walk.
        let mut copies: Vec<u32> = Vec::new();
        let mut copy_of = |graph: &mut SchemeGraph, copies: &[u32], ty: TypeId| {
            match (ty.as_constructor(), walk.position(ty).and_then(|position| copies.get(position)))
            {
                (Some(constructor), _) => *self
                    .constructors
                    .entry(ty)
                    .or_insert_with(|| graph.constructor(&context.scope.type_name(constructor))),
                (None, Some(&copy)) => copy,
                // A node is needed before it is copied only if the type is cyclic, which is an
                // error.
                (None, None) => graph.constructor("…"),
            }
        };
        for &(ty, shape) in walk.order() {
            let copy = match shape {
                Shape::Apply(function, argument) => {
                    let (function, argument) =
                        (copy_of(graph, &copies, function), copy_of(graph, &copies, argument));
                    graph.apply(function, argument)
                }
                _ => graph.variable(describer.variable(ty, shape)),
            };
            copies.push(copy);
        }

        let mut copy =
            |graph: &mut SchemeGraph, ty: TypeId| copy_of(graph, &copies, store.find(ty));
        for (span, ty) in std::mem::take(&mut self.typed_spans) {
            self.table.entries.push((span.range(), copy(graph, ty)));
        }
        for PendingUse { name, ty, wanted, is_polymorphic, env_value } in
            std::mem::take(&mut self.uses)
        {
            let (mut constraints, mut fields) = (Vec::new(), Vec::new());
            for wanted in wanted {
                let head = wanted.predicate.head();
                let new_name = || graph.add_text(&context.scope.predicate_name(head));
                let name = *self.predicate_names.entry(head).or_insert_with(new_name);
                match wanted.predicate.map(|ty| copy(graph, ty)) {
                    Predicate::Class(_, argument) => constraints.push((name, argument)),
                    Predicate::Field(field) => fields.push((field.record, name, field.ty)),
                }
            }
            // The environment's own name is recorded, because the source may write `true` for
            // `True`.
            let text = env_value
                .map_or(&context.ast[name.symbol], |value| context.scope.values.name(value));
            let (name, range) = (graph.add_text(text), name.span.range());
            let stored = StoredUse { name, range, ty: copy(graph, ty), constraints, fields };
            if is_polymorphic {
                self.table.uses.push(stored.clone());
            }
            if env_value.is_some() {
                self.table.env_uses.push(stored);
            }
        }
        others.iter().map(|&ty| copy(graph, ty)).collect()
    }
}

impl PendingUse {
    /// Returns `None` unless `subject` is a name that is polymorphic or comes from the environment.
    fn of(
        subject: Subject,
        ty: TypeId,
        wanted: &[Wanted],
        context: Context<'_>,
        state: &InferenceState,
    ) -> Option<PendingUse> {
        let Context { ast, resolution, scope, .. } = context;
        let (name, value, is_polymorphic) = match subject {
            Subject::Expr(expr) => {
                let ExprKind::Name(symbol) = ast[expr].kind else { return None };
                let value = resolution.target(expr).global();
                (Name { symbol, span: ast[expr].span }, value, is_polymorphic(expr, context, state))
            }
            Subject::Pattern(pattern) => {
                let (PatternKind::Constructor(name, _) | PatternKind::Record(name, _)) =
                    ast[pattern].kind
                else {
                    return None;
                };
                (name, resolution.constructor(pattern), false)
            }
            Subject::Definition(_) | Subject::Clause(_) | Subject::SignaturePart(_) => return None,
        };
        let env_value = value.filter(|&value| !scope.values.is_new(value));
        (is_polymorphic || env_value.is_some()).then(|| PendingUse {
            name,
            ty,
            wanted: wanted.to_vec(),
            is_polymorphic,
            env_value,
        })
    }
}

fn is_polymorphic(
    name: ExprId,
    Context { resolution, scope, declaration_info, .. }: Context<'_>,
    state: &InferenceState,
) -> bool {
    let has_variables =
        |polytype: &Polytype| polytype.parts.iter().any(|part| matches!(part, Part::Variable(_)));
    match resolution.target(name) {
        Target::Global(value) => scope.values[value].polytype.as_deref().is_some_and(has_variables),
        Target::Local(binder) => {
            match (resolution.signature(binder), &state.binders[binder.index()]) {
                (Some(signature), _) => declaration_info
                    .scheme(signature)
                    .is_some_and(|scheme| has_variables(&scheme.polytype)),
                (None, BinderType::Polymorphic(polytype)) => has_variables(polytype),
                _ => false,
            }
        }
        Target::Unknown => false,
    }
}
