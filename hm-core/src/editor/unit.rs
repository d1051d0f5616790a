//! The types and the names in one unit, as an observer of its inference sees them.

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

#[derive(Default)]
pub struct TypedUnit {
    pub table: TypeTable,
    /// Of two in one place, as in a pun, the variable comes first.
    pub mentions: Vec<Mention>,
    /// Its types are nodes of the table.
    pub locals: FxHashMap<BinderId, LocalScheme<u32>>,
}

/// Unlike a [`Scheme`](crate::Scheme), it can have variables that are not quantified.
pub struct LocalScheme<T> {
    pub quantified: Vec<T>,
    pub constraints: Vec<Predicate<T>>,
    pub ty: T,
}

pub struct UnitRecorder<'a> {
    source: &'a str,
    unit: Unit,
    recorder: TableRecorder,
    typed: TypedUnit,
    locals: FxHashMap<BinderId, LocalScheme<TypeId>>,
    /// The names that have types, though they are neither expressions nor patterns.
    names: Vec<(Span, TypeId)>,
    /// The fields that dots read, each with its record, whose type may be found only later.
    reads: Vec<(Name, TypeId)>,
}

impl Observer for UnitRecorder<'_> {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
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
                    && let Some(name) = field.read.map(|it| context.ast[it])
                {
                    self.reads.push((name, field.record));
                    self.names.push((name.span, field.ty));
                }
            }
            Event::Finished => return self.settle(context, state),
            _ => {}
        }
        self.recorder.notice(event, context, state);
    }
}

impl<'a> UnitRecorder<'a> {
    pub fn new(source: &'a str, unit: Unit) -> UnitRecorder<'a> {
        let (recorder, typed, locals, names, reads) = Default::default();
        UnitRecorder { source, unit, recorder, typed, locals, names, reads }
    }

    pub fn finish(self) -> TypedUnit {
        let mut table = self.recorder.table;
        table.place_uses(|range| range);
        TypedUnit { table, ..self.typed }
    }

    fn expression(&mut self, expr: ExprId, context: Context<'_>) {
        let Context { ast, resolution, scope, .. } = context;
        let (owner, fields) = match ast[expr].kind {
            ExprKind::Name(symbol) => {
                let referent = resolution.target(expr).into();
                return self.typed.mentions.push(Mention::new(symbol, ast[expr].span, referent));
            }
            ExprKind::Construct(name, fields) => {
                (resolution.target(name).global().and_then(|it| scope.type_built_by(it)), fields)
            }
            ExprKind::Update(_, fields) => (resolution.update(fields).map(|it| it.of), fields),
            _ => return,
        };
        ast[fields].iter().for_each(|it| self.field(it.field, owner));
    }

    fn pattern(&mut self, pattern: PatternId, Context { ast, scope, .. }: Context<'_>) {
        match ast[pattern].kind {
            PatternKind::Variable(binder) | PatternKind::As(binder, _) => {
                let Binder { symbol, span } = ast[binder];
                self.typed.mentions.push(Mention::new(symbol, span, MentionTarget::Binder(binder)));
            }
            // Name resolution forgets a constructor whose fields are wrong.
            kind @ (PatternKind::Constructor(name, _) | PatternKind::Record(name, _)) => {
                let constructor = scope.values.lookup(&ast[name.symbol]);
                let referent = MentionTarget::value(constructor);
                self.typed.mentions.push(Mention { name, referent });
                if let PatternKind::Record(_, fields) = kind {
                    let owner = constructor.and_then(|it| scope.type_built_by(it));
                    let spelt_out =
                        ast[fields].iter().filter(|it| ast[it.value].span != it.field.span);
                    spelt_out.for_each(|it| self.field(it.field, owner));
                }
            }
            _ => {}
        }
    }

    fn field(&mut self, name: Name, owner: Option<Constructor>) {
        self.typed.mentions.push(Mention { name, referent: MentionTarget::field_of(owner) });
    }

    /// A function's name stands in each of its clauses. That of a method refers to its class.
    fn function(&mut self, id: BindingId, ty: TypeId, context: Context<'_>) {
        let (ast, binding) = (context.ast, context.ast[id]);
        if binding.pattern.is_some() {
            return;
        }
        let binder = binding.binders.nth(0);
        let referent = match self.unit {
            Unit::Method(position) if self.unit.bindings(context) == [id] => {
                MentionTarget::value(Some(context.obligations.method_bodies[position].method))
            }
            _ => MentionTarget::Binder(binder),
        };
        let Binder { symbol, span } = ast[binder];
        let later = binding.clauses.ids().skip(1);
        let later: Vec<Span> =
            later.filter_map(|it| self.name_in(it, &ast[symbol], context)).collect();
        for span in [span].into_iter().chain(later) {
            self.typed.mentions.push(Mention::new(symbol, span, referent));
            self.names.push((span, ty));
        }
    }

    /// The tree keeps the place of a function's name only for its first clause.
    fn name_in(&self, clause: Id<Clause>, name: &str, context: Context<'_>) -> Option<Span> {
        let head = context.ast[clause].span.range();
        let text = self.source.get(head.clone())?;
        let is_name = |span: &Span| text[span.range()].trim_matches('`') == name;
        let found = tokens(text).map(|token| token.span).find(is_name)?.range();
        Some(Span::new(head.start + found.start, head.start + found.end))
    }

    /// Copies what is left out of the store, now that its types are final.
    fn settle(&mut self, context: Context<'_>, state: &mut InferenceState) {
        for (name, record) in std::mem::take(&mut self.reads) {
            self.field(name, state.store.spine(record).0.as_constructor());
        }
        // These come last, so that variables have the names that any other table gives them.
        self.names.drain(..).for_each(|(span, ty)| self.recorder.add(span, ty));
        let mut types = Vec::new();
        for LocalScheme { quantified, constraints, ty } in self.locals.values() {
            types.extend(quantified.iter().chain([ty]));
            constraints.iter().for_each(|it| it.push_types(&mut types));
        }
        let nodes = self.recorder.finish_unit(&types, context, state);
        let node_of: FxHashMap<TypeId, u32> = types.into_iter().zip(nodes).collect();
        let copy = |scheme: &LocalScheme<TypeId>| LocalScheme {
            quantified: scheme.quantified.iter().map(|it| node_of[it]).collect(),
            constraints: scheme.constraints.iter().map(|it| it.map(|ty| node_of[&ty])).collect(),
            ty: node_of[&scheme.ty],
        };
        self.typed.locals = self.locals.iter().map(|(&binder, it)| (binder, copy(it))).collect();
    }
}
