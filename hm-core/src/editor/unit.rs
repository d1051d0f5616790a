//! Records the types and names in one unit, by observing its inference. A unit is a top-level piece
//! of the program that is inferred by itself.

use rustc_hash::FxHashMap;

use super::mention::{Mention, MentionTarget};
use crate::infer::{Context, Event, InferenceState, Observer, Subject, Unit};
use crate::observe::{TableRecorder, TypeTable};
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::{
    Binder, BinderId, BindingId, Clause, ExprId, ExprKind, Name, PatternId, PatternKind,
};
use crate::syntax::tokens;
use crate::types::{Constructor, Level, Predicate, TypeId};

/// The types and names in one unit.
#[derive(Default)]
pub struct TypedUnit {
    pub table: TypeTable,
    /// The occurrences of names. Where two share a span, as in a record pun, the variable comes
    /// first.
    pub mentions: Vec<Mention>,
    /// The scheme of each local variable. Its types are indices of nodes in `table`.
    pub locals: FxHashMap<BinderId, LocalScheme<u32>>,
}

/// The scheme of a local variable. Unlike a [`Scheme`](crate::Scheme), it can have variables that
/// are not quantified.
pub struct LocalScheme<T> {
    pub quantified: Vec<T>,
    pub constraints: Vec<Predicate<T>>,
    pub ty: T,
}

/// The observer that builds a [`TypedUnit`].
pub struct UnitRecorder<'a> {
    source: &'a str,
    unit: Unit,
    recorder: TableRecorder,
    typed: TypedUnit,
    locals: FxHashMap<BinderId, LocalScheme<TypeId>>,
    /// The types of names that are neither expressions nor patterns, such as the field after a dot.
    names: Vec<(Span, TypeId)>,
    /// The fields that dots read, each with the type of its record, which may still be unknown.
    reads: Vec<(Name, TypeId)>,
}

impl Observer for UnitRecorder<'_> {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        match event {
            Event::Leave(expr, _) => self.expression(expr, context),
            Event::Construct(Subject::Expr(name), _) => self.expression(name, context),
            Event::Pattern(pattern, ..) => self.pattern(pattern, context),
            Event::Instantiate(Subject::Pattern(pattern), ty, _) => {
                if let PatternKind::Constructor(name, _) = context.ast[pattern].kind {
                    self.names.push((name.span, ty));
                }
            }
            Event::Assume(binder, ty) => {
                let scheme = LocalScheme { quantified: Vec::new(), constraints: Vec::new(), ty };
                self.locals.insert(binder, scheme);
                self.names.push((context.ast[binder].span, ty));
            }
            Event::LeaveBinding(binding, ty) => self.function(binding, ty, context),
            Event::Generalize { binder: Some(binder), level: Level::TOP, .. } => {
                self.locals.remove(&binder);
            }
            Event::Generalize { binder: Some(binder), ty, constraints, .. } => {
                let (quantified, constraints) =
                    (state.walk.variables().collect(), constraints.into());
                self.locals.insert(binder, LocalScheme { quantified, constraints, ty });
            }
            Event::Want(wanted) => {
                if let Some(field) = wanted.predicate.as_field()
                    && let Some(name) = field.read.map(|read| context.ast[read])
                {
                    self.reads.push((name, field.record));
                    self.names.push((name.span, field.ty));
                }
            }
            Event::Finished => return self.copy_final_types(context, state),
            _ => {}
        }
        self.recorder.on_event(event, context, state);
    }
}

impl<'a> UnitRecorder<'a> {
    pub fn new(source: &'a str, unit: Unit) -> UnitRecorder<'a> {
        let (recorder, typed, locals, names, reads) = Default::default();
        UnitRecorder { source, unit, recorder, typed, locals, names, reads }
    }

    pub fn finish(self) -> TypedUnit {
        let mut table = self.recorder.table;
        table.relocate_uses(|range| range);
        TypedUnit { table, ..self.typed }
    }

    fn expression(&mut self, expr: ExprId, context: Context<'_>) {
        let Context { ast, resolution, scope, .. } = context;
        let (owner, fields) = match ast[expr].kind {
            ExprKind::Name(symbol) => {
                let target = resolution.target(expr).into();
                return self.typed.mentions.push(Mention::new(symbol, ast[expr].span, target));
            }
            ExprKind::Construct(name, fields) => {
                (resolution.target(name).global().and_then(|id| scope.type_built_by(id)), fields)
            }
            ExprKind::Update(_, fields) => {
                (resolution.update(fields).map(|update| update.of), fields)
            }
            _ => return,
        };
        ast[fields].iter().for_each(|binding| self.field(binding.field, owner));
    }

    fn pattern(&mut self, pattern: PatternId, context: Context<'_>) {
        let Context { ast, scope, resolution, .. } = context;
        match ast[pattern].kind {
            PatternKind::Variable(binder) | PatternKind::As(binder, _) => {
                let Binder { symbol, span } = ast[binder];
                self.typed.mentions.push(Mention::new(symbol, span, MentionTarget::Binder(binder)));
            }
            // The constructor is looked up again, since name resolution drops it if its fields are
            // wrong.
            kind @ (PatternKind::Constructor(name, _) | PatternKind::Record(name, _)) => {
                let written = &ast[name.symbol];
                let of_type = || {
                    let is_allowed = context.program.dialect.has_implicit_qualifiers;
                    scope.qualified_constructor(written).filter(|_| is_allowed)
                };
                let constructor = (resolution.constructor(pattern))
                    .or_else(|| scope.values.lookup(written))
                    .or_else(of_type);
                let target = MentionTarget::value(constructor);
                self.typed.mentions.push(Mention { name, target });
                if let PatternKind::Record(_, fields) = kind {
                    let owner = constructor.and_then(|id| scope.type_built_by(id));
                    let without_puns = ast[fields]
                        .iter()
                        .filter(|binding| ast[binding.value].span != binding.field.span);
                    without_puns.for_each(|binding| self.field(binding.field, owner));
                }
            }
            _ => {}
        }
    }

    fn field(&mut self, name: Name, owner: Option<Constructor>) {
        self.typed.mentions.push(Mention { name, target: MentionTarget::field_of(owner) });
    }

    /// Records the name of a function in each of its clauses. The name of a method refers to the
    /// method's declaration in its class.
    fn function(&mut self, id: BindingId, ty: TypeId, context: Context<'_>) {
        let (ast, binding) = (context.ast, context.ast[id]);
        if binding.pattern.is_some() {
            return;
        }
        let binder = binding.binders.nth(0);
        let target = match self.unit {
            Unit::Method(position) if self.unit.bindings(context) == [id] => {
                MentionTarget::value(Some(context.declaration_info.method_bodies[position].method))
            }
            _ => MentionTarget::Binder(binder),
        };
        let Binder { symbol, span } = ast[binder];
        let later = binding.clauses.ids().skip(1);
        let later: Vec<Span> =
            later.filter_map(|clause| self.name_in(clause, &ast[symbol], context)).collect();
        for span in [span].into_iter().chain(later) {
            self.typed.mentions.push(Mention::new(symbol, span, target));
            self.names.push((span, ty));
        }
    }

    /// Finds the function's name among the tokens of a clause. The syntax tree keeps the span of
    /// the name only for the first clause.
    fn name_in(&self, clause: Id<Clause>, name: &str, context: Context<'_>) -> Option<Span> {
        let head = context.ast[clause].span.range();
        let text = self.source.get(head.clone())?;
        let is_name = |span: &Span| text[span.range()].trim_matches('`') == name;
        let found =
            tokens(text, context.program.dialect).map(|token| token.span).find(is_name)?.range();
        Some(Span::new(head.start + found.start, head.start + found.end))
    }

    /// Resolves the fields that dots read, and copies the unit's types from the store into the
    /// table, now that they are final.
    fn copy_final_types(&mut self, context: Context<'_>, state: &mut InferenceState) {
        for (name, record) in std::mem::take(&mut self.reads) {
            self.field(name, state.store.spine(record).0.as_constructor());
        }
        // The names are added last, so that type variables are named as in any other type table.
        self.names.drain(..).for_each(|(span, ty)| self.recorder.add(span, ty));
        let mut types = Vec::new();
        for LocalScheme { quantified, constraints, ty } in self.locals.values() {
            types.extend(quantified.iter().chain([ty]));
            constraints.iter().for_each(|constraint| constraint.push_types(&mut types));
        }
        let nodes = self.recorder.finish_unit(&types, context, state);
        let node_of: FxHashMap<TypeId, u32> = types.into_iter().zip(nodes).collect();
        let copy = |scheme: &LocalScheme<TypeId>| LocalScheme {
            quantified: scheme.quantified.iter().map(|ty| node_of[ty]).collect(),
            constraints: scheme
                .constraints
                .iter()
                .map(|constraint| constraint.map(|ty| node_of[&ty]))
                .collect(),
            ty: node_of[&scheme.ty],
        };
        self.typed.locals =
            self.locals.iter().map(|(&binder, scheme)| (binder, copy(scheme))).collect();
    }
}
