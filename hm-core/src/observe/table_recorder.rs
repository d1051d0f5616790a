//! Fills a [`TypeTable`], copying each unit's types out of the store when they are final.

use rustc_hash::{FxHashMap, FxHashSet};

use super::TypeTable;
use super::table::StoredUse;
use super::variables::in_scheme_order;
use crate::describe::Describer;
use crate::infer::{BinderType, Context, Event, InferenceState, Observer, Subject, Wanted};
use crate::resolve::Target;
use crate::scheme::{NameRange, SchemeGraph};
use crate::scope::ValueId;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, Name, PatternKind};
use crate::types::{Level, Part, Polytype, Predicate, PredicateHead, Shape, TypeId};

#[derive(Default)]
pub struct TableRecorder {
    pub table: TypeTable,
    typed: Vec<(Span, TypeId)>,
    uses: Vec<Use>,
    /// The type and constraints of the unit's first definition, whose variables are named first.
    principal: Option<(TypeId, Vec<Predicate>)>,
    /// The table has each name once, however many uses there are.
    constructors: FxHashMap<TypeId, u32>,
    predicate_names: FxHashMap<PredicateHead, NameRange>,
}

/// A use of a name that is polymorphic, or from the environment, or both.
struct Use {
    name: Name,
    ty: TypeId,
    wanted: Vec<Wanted>,
    is_polymorphic: bool,
    of_env: Option<ValueId>,
}

impl Observer for TableRecorder {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let ast = context.ast;
        match event {
            Event::Leave(expr, ty) => self.typed.push((ast[expr].span, ty)),
            Event::Pattern(pattern, ty, _) => self.typed.push((ast[pattern].span, ty)),
            Event::LeaveBinding(binding, ty) if ast[binding].pattern.is_none() => {
                self.typed.push((ast[ast[binding].binders.nth(0)].span, ty));
            }
            Event::Instantiate(subject, ty, wanted) => {
                self.uses.extend(Use::of(subject, ty, wanted, context, state))
            }
            Event::Construct(subject, ty) => {
                if let Subject::Expr(name) = subject {
                    self.typed.push((ast[name].span, ty));
                }
                self.uses.extend(Use::of(subject, ty, &[], context, state))
            }
            Event::Generalize { ty, constraints, level: Level::TOP, .. } => {
                self.principal.get_or_insert_with(|| (ty, constraints.to_vec()));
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
    /// The table of a whole text.
    pub fn finish(mut self) -> TypeTable {
        self.table.place_uses(|range| range);
        self.table
    }

    /// Gives a type to a part of the source that no rule reports.
    pub fn add(&mut self, span: Span, ty: TypeId) {
        self.typed.push((span, ty));
    }

    /// Also copies some `others` of the unit's types, and gives their nodes in the table.
    pub fn finish_unit(
        &mut self,
        others: &[TypeId],
        context: Context<'_>,
        state: &mut InferenceState,
    ) -> Vec<u32> {
        let (ty, constraints) = self.principal.take().unwrap_or((TypeId::UNIT, Vec::new()));
        let principal = in_scheme_order(context.scope, state, ty, &constraints);
        let InferenceState { store, walk, rigid_names, .. } = state;
        let mut describer = Describer::new(context.ast, context.scope, rigid_names);

        // Name the principal type's variables as its scheme does: the applied ones first.
        let mut applied = FxHashSet::default();
        for &(_, shape) in walk.order() {
            if let Shape::Apply(head, _) = shape {
                applied.insert(head);
            }
        }
        for is_applied in [true, false] {
            for &variable in principal.iter().filter(|it| applied.contains(it) == is_applied) {
                describer.name_unknown(variable, is_applied);
            }
        }

        let mut roots: Vec<TypeId> = self.typed.iter().map(|&(_, ty)| ty).collect();
        for Use { wanted, ty, .. } in &self.uses {
            wanted.iter().for_each(|it| it.predicate.push_types(&mut roots));
            roots.push(*ty);
        }
        roots.extend(others);
        walk.visit_all(store, &roots);
        let graph = &mut self.table.graph;
        // By position in the walk.
        let mut copies: Vec<u32> = Vec::new();
        let mut copy_of = |graph: &mut SchemeGraph, copies: &[u32], ty: TypeId| {
            match (ty.as_constructor(), walk.position(ty).and_then(|it| copies.get(it))) {
                (Some(constructor), _) => *self
                    .constructors
                    .entry(ty)
                    .or_insert_with(|| graph.constructor(&context.scope.type_name(constructor))),
                (None, Some(&copy)) => copy,
                // Only in a cycle, which is an error, is a node met before it is copied.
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
        for (span, ty) in std::mem::take(&mut self.typed) {
            self.table.entries.push((span.range(), copy(graph, ty)));
        }
        for Use { name, ty, wanted, is_polymorphic, of_env } in std::mem::take(&mut self.uses) {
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
            // `true` is the environment's `True`.
            let text = of_env.map_or(&context.ast[name.symbol], |it| context.scope.values.name(it));
            let (name, range) = (graph.add_text(text), name.span.range());
            let stored = StoredUse { name, range, ty: copy(graph, ty), constraints, fields };
            if is_polymorphic {
                self.table.uses.push(stored.clone());
            }
            if of_env.is_some() {
                self.table.env_uses.push(stored);
            }
        }
        others.iter().map(|&ty| copy(graph, ty)).collect()
    }
}

impl Use {
    fn of(
        subject: Subject,
        ty: TypeId,
        wanted: &[Wanted],
        context: Context<'_>,
        state: &InferenceState,
    ) -> Option<Use> {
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
            Subject::Definition(_) | Subject::Clause(_) | Subject::Written(_) => return None,
        };
        let of_env = value.filter(|&value| !scope.values.is_new(value));
        (is_polymorphic || of_env.is_some()).then(|| Use {
            name,
            ty,
            wanted: wanted.to_vec(),
            is_polymorphic,
            of_env,
        })
    }
}

fn is_polymorphic(
    name: ExprId,
    Context { resolution, scope, obligations, .. }: Context<'_>,
    state: &InferenceState,
) -> bool {
    let has_variables =
        |polytype: &Polytype| polytype.parts.iter().any(|part| matches!(part, Part::Variable(_)));
    match resolution.target(name) {
        Target::Global(value) => scope.values[value].polytype.as_deref().is_some_and(has_variables),
        Target::Local(binder) => {
            match (resolution.signature(binder), &state.binders[binder.index()]) {
                (Some(signature), _) => {
                    obligations.scheme(signature).is_some_and(|it| has_variables(&it.polytype))
                }
                (None, BinderType::Polymorphic(polytype)) => has_variables(polytype),
                _ => false,
            }
        }
        Target::Unknown => false,
    }
}
