//! Records the engine's events as [`Step`]s, up to the first failure.

use rustc_hash::FxHashMap;

use super::{Assumption, Fault, HeldBack, Rule, Step, StepKind};
use crate::describe::{Describer, Names};
use crate::infer::{BinderType, Context, Engine, Event, Failure, Observer, Subject, Wanted};
use crate::resolve::Target;
use crate::scheme::{Printer, VariableNames};
use crate::scope::Predicate;
use crate::source::Span;
use crate::syntax::ast::{BinderId, ExprId, ExprKind};
use crate::types::{ClashKind, Kind, Level, Polytype, Shape, TypeId, TypeStore};

const MOST_STEPS: usize = 20_000;
const MOST_SHOWN: usize = 12;
const MOST_BYTES: usize = 400;

#[derive(Default)]
pub struct Tracer {
    pub steps: Vec<Step>,
    pub is_truncated: bool,
    has_failed: bool,
    unknowns_named: usize,
    unit: UnitState,
}

/// What refers to the store, and so ends with the unit.
#[derive(Default)]
struct UnitState {
    names: Names,
    nodes_seen: usize,
    /// The spans of the open rules.
    open: Vec<Span>,
    environment: Vec<Entry>,
    /// The length of `environment` where each open rule or scope began.
    scopes: Vec<usize>,
    entries: FxHashMap<BinderId, Entry>,
    /// What each step shows, to be printed again under the final substitution.
    to_finish: Vec<(usize, Vec<Entry>, Option<TypeId>)>,
}

/// `binder : forall quantified. constraints => ty`
#[derive(Clone)]
struct Entry {
    binder: Option<BinderId>,
    ty: TypeId,
    quantified: Vec<TypeId>,
    constraints: Vec<Predicate>,
}

impl Observer for Tracer {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, engine: &mut Engine) {
        if self.has_failed || self.is_truncated {
            return;
        }
        let mut recorder = Recorder { tracer: self, context, engine };
        recorder.name_new_unknowns();
        recorder.record(event);
        recorder.tracer.is_truncated = recorder.tracer.steps.len() >= MOST_STEPS;
        let is_over = recorder.tracer.has_failed || recorder.tracer.is_truncated;
        if is_over || matches!(event, Event::Finished) {
            recorder.finish_unit();
        }
        // A trace should fail at the very step that makes a type infinite.
        engine.store.checks_occurs_eagerly = !is_over;
    }
}

struct Recorder<'a> {
    tracer: &'a mut Tracer,
    context: Context<'a>,
    engine: &'a mut Engine,
}

impl Recorder<'_> {
    fn record(&mut self, event: Event<'_>) {
        let ast = self.context.ast;
        match event {
            Event::Enter(expr) => self.enter_expression(expr),
            Event::EnterBinding(binding) => self.enter(Rule::Definition, ast[binding].span),
            Event::Leave(_, ty) | Event::LeaveBinding(_, ty) => self.leave(ty),
            Event::OpenScope => self.tracer.unit.scopes.push(self.tracer.unit.environment.len()),
            Event::CloseScope => self.close_scope(),
            Event::Assume(binder, ty) => {
                let entry = Entry {
                    binder: Some(binder),
                    ty,
                    quantified: Vec::new(),
                    constraints: Vec::new(),
                };
                let assumption = self.assumption(&entry);
                self.tracer.unit.to_finish.push((
                    self.tracer.steps.len(),
                    vec![entry.clone()],
                    None,
                ));
                self.extend_environment(entry);
                self.push(Some(ast[binder].span), StepKind::Assume(assumption));
            }
            Event::Instantiate(origin, ty, wanted) => self.instantiate(origin, ty, wanted),
            Event::Skolemize(ty, given) => {
                let kind = StepKind::Skolemize {
                    ty: self.print(ty),
                    given: given.iter().map(|&it| self.predicate(it)).collect(),
                };
                self.push(None, kind);
            }
            Event::Want(wanted) => self.want(wanted),
            Event::Unifying { site, found, expected } => {
                let kind =
                    StepKind::Unify { found: self.print(found), expected: self.print(expected) };
                self.push(Some(site.subject.span(ast)), kind);
            }
            Event::Unified(site) => self.solutions(site.subject.span(ast)),
            Event::Reduce(wanted, remaining) => self.reduce(wanted, remaining),
            Event::Entail(wanted) => {
                let constraint = self.predicate(wanted.predicate());
                self.push(Some(wanted.origin.span(ast)), StepKind::Entail { constraint });
            }
            Event::Generalize { binder, ty, constraints, level } => {
                self.generalize(binder, ty, constraints, level)
            }
            Event::Failed(failure) => self.failure(failure),
            Event::Pattern(..) | Event::Finished => {}
        }
    }

    fn name_new_unknowns(&mut self) {
        let (tracer, store) = (&mut *self.tracer, &mut self.engine.store);
        let mut unknowns = Vec::new();
        for ty in (tracer.unit.nodes_seen..store.len()).map(TypeId::at) {
            if store.link(ty).is_none() && matches!(store.shape(ty), Shape::Unknown(_)) {
                tracer.unknowns_named += 1;
                unknowns.push(format!("u{}", tracer.unknowns_named));
                tracer
                    .unit
                    .names
                    .of_variables
                    .extend(unknowns.last().map(|name| (ty, name.clone())));
            }
        }
        tracer.unit.nodes_seen = store.len();
        if !unknowns.is_empty() {
            self.push(None, StepKind::Fresh { unknowns });
        }
    }

    fn enter_expression(&mut self, expr: ExprId) {
        let (node, target) = (self.context.ast[expr], self.context.resolution.target(expr));
        self.enter(rule(node.kind), node.span);
        if matches!(
            (node.kind, target),
            (ExprKind::Name(_), Target::Unknown) | (ExprKind::Invalid, _)
        ) {
            self.fail(node.span, Fault::Unbound);
        }
    }

    fn enter(&mut self, rule: Rule, span: Span) {
        let all = &self.tracer.unit.environment;
        let mut shown: Vec<Entry> = Vec::new();
        let symbol = |entry: &Entry| entry.binder.map(|binder| self.context.ast[binder].symbol);
        for entry in all.iter().rev().take(MOST_SHOWN * 2) {
            if shown.len() < MOST_SHOWN && shown.iter().all(|inner| symbol(inner) != symbol(entry))
            {
                shown.insert(0, entry.clone());
            }
        }
        let environment = shown.iter().map(|entry| self.assumption(entry)).collect();
        self.tracer.unit.to_finish.push((self.tracer.steps.len(), shown, None));
        self.push(Some(span), StepKind::Enter { rule, environment });
        let unit = &mut self.tracer.unit;
        unit.open.push(span);
        unit.scopes.push(unit.environment.len());
    }

    fn leave(&mut self, ty: TypeId) {
        self.close_scope();
        let (span, text) = (self.tracer.unit.open.pop(), self.print(ty));
        self.tracer.unit.to_finish.push((self.tracer.steps.len(), Vec::new(), Some(ty)));
        self.push(span, StepKind::Leave { final_ty: text.clone(), ty: text });
    }

    fn close_scope(&mut self) {
        let unit = &mut self.tracer.unit;
        unit.environment.truncate(unit.scopes.pop().unwrap_or(0));
    }

    fn extend_environment(&mut self, entry: Entry) {
        self.tracer.unit.entries.extend(entry.binder.map(|binder| (binder, entry.clone())));
        self.tracer.unit.environment.push(entry);
    }

    fn instantiate(&mut self, origin: Subject, ty: TypeId, wanted: &[Wanted]) {
        let (text, scheme) = (self.print(ty), self.scheme_of(origin));
        if let Some(scheme) = scheme.filter(|scheme| *scheme != text) {
            self.push(None, StepKind::Instantiate { scheme, ty: text });
        }
        wanted.iter().for_each(|&wanted| self.want(wanted));
    }

    fn scheme_of(&mut self, origin: Subject) -> Option<String> {
        let (Subject::Expr(expr), Context { ast, resolution, scope, obligations, limits }) =
            (origin, self.context)
        else {
            return None;
        };
        let closed = |polytype: &Polytype| {
            Some(
                scope
                    .scheme(polytype)
                    .printed_within(limits.with_printed_bytes(MOST_BYTES))
                    .to_string(),
            )
        };
        let binder = match (ast[expr].kind, resolution.target(expr)) {
            (ExprKind::Annotated(_, ty), _) => return closed(&obligations.scheme(ty)?.polytype),
            (_, Target::Global(value)) => return closed(scope.values[value].polytype.as_deref()?),
            (_, Target::Local(binder)) => binder,
            (_, Target::Unknown) => return None,
        };
        match (
            resolution.signature(binder),
            self.tracer.unit.entries.get(&binder).cloned(),
            &self.engine.binders[binder.index()],
        ) {
            (Some(signature), ..) => closed(&obligations.scheme(signature)?.polytype),
            (None, Some(entry), _) => Some(self.scheme(&entry)),
            (None, None, BinderType::Polymorphic(polytype) | BinderType::Doubtful(polytype)) => {
                closed(polytype)
            }
            _ => None,
        }
    }

    fn want(&mut self, wanted: Wanted) {
        let constraint = self.predicate(wanted.predicate());
        self.push(Some(wanted.origin.span(self.context.ast)), StepKind::Want { constraint });
    }

    fn reduce(&mut self, wanted: Wanted, remaining: &[Wanted]) {
        if self.engine.store.spine(wanted.ty).0.as_constructor().is_some() {
            let constraint = self.predicate(wanted.predicate());
            let remaining = remaining
                .iter()
                .take(MOST_SHOWN)
                .map(|it| self.predicate(it.predicate()))
                .collect();
            self.push(
                Some(wanted.origin.span(self.context.ast)),
                StepKind::Reduce { constraint, remaining },
            );
        }
    }

    fn solutions(&mut self, span: Span) {
        for unknown in self.engine.store.newly_solved().take(MOST_STEPS).collect::<Vec<_>>() {
            let name =
                self.tracer.unit.names.of_variables.get(&unknown).cloned().unwrap_or_default();
            let kind = StepKind::Solve { unknown: name, ty: self.print(unknown) };
            self.push(Some(span), kind);
        }
    }

    fn generalize(
        &mut self,
        binder: Option<BinderId>,
        ty: TypeId,
        constraints: &[Predicate],
        level: Level,
    ) {
        let Engine { store, walk, .. } = &mut *self.engine;
        walk.visit_all(store, &[ty]);
        let (quantified, held): (Vec<_>, Vec<_>) =
            walk.variables().partition(|&it| store.level(it) > level);
        let entry = Entry { binder, ty, quantified, constraints: constraints.to_vec() };
        let held_back = held
            .into_iter()
            .take(MOST_SHOWN)
            .map(|variable| self.held_back(variable, binder))
            .collect();
        let name =
            binder.map(|binder| self.context.ast[self.context.ast[binder].symbol].to_owned());
        let kind = StepKind::Generalize {
            name,
            ty: self.print(ty),
            scheme: self.scheme(&entry),
            held_back,
        };
        self.extend_environment(entry);
        self.push(binder.map(|binder| self.context.ast[binder].span), kind);
    }

    fn held_back(&mut self, variable: TypeId, defined: Option<BinderId>) -> HeldBack {
        let Engine { store, walk, binders, .. } = &mut *self.engine;
        let is_plain = |binder: BinderId| {
            Some(binder) != defined && matches!(binders[binder.index()], BinderType::Monomorphic(_))
        };
        let mut plain =
            self.tracer.unit.environment.iter().filter(|entry| entry.binder.is_some_and(is_plain));
        let holder = plain.find(|entry| {
            walk.visit_all(store, &[entry.ty]);
            walk.position(variable).is_some()
        });
        let holder = holder.cloned();
        HeldBack {
            variable: self.print(variable),
            occurs_in: holder.map(|entry| self.assumption(&entry)),
        }
    }

    fn failure(&mut self, failure: &Failure) {
        let ast = self.context.ast;
        let (span, fault) = match *failure {
            Failure::Conflict { site, ref clash } => {
                self.solutions(site.subject.span(ast));
                let (left, right) = clash.path[clash.path.len() - 1];
                let is_left_unknown = matches!(self.engine.store.shape(left), Shape::Unknown(_));
                let fault = match clash.kind {
                    ClashKind::Mismatch | ClashKind::Rigid(_) => {
                        Fault::Clash(self.print(left), self.print(right))
                    }
                    ClashKind::Infinite if is_left_unknown => {
                        Fault::Occurs(self.print(left), self.print(right))
                    }
                    ClashKind::Infinite => Fault::Occurs(self.print(right), self.print(left)),
                    ClashKind::Escape(rigid) => Fault::Escape(self.print(rigid)),
                };
                (site.subject.span(ast), fault)
            }
            Failure::NoInstance { wanted, missing, .. } => {
                (wanted.origin.span(ast), Fault::NoInstance(self.predicate(missing)))
            }
            Failure::Ambiguous { variable, ref wanted } => {
                (wanted[0].origin.span(ast), Fault::Ambiguous(self.print(variable)))
            }
            Failure::Hole(hole, ty) => (ast[hole].span, Fault::Hole(self.print(ty))),
            Failure::Cycle => return,
        };
        self.fail(span, fault);
    }

    fn fail(&mut self, span: Span, fault: Fault) {
        self.push(Some(span), StepKind::Fail(fault));
        self.tracer.has_failed = true;
    }

    fn finish_unit(&mut self) {
        for (index, entries, ty) in std::mem::take(&mut self.tracer.unit.to_finish) {
            let mut finals: Vec<String> = entries.iter().map(|entry| self.scheme(entry)).collect();
            finals.extend(ty.map(|ty| self.print(ty)));
            let slots: Vec<&mut String> = match &mut self.tracer.steps[index].kind {
                StepKind::Enter { environment, .. } => {
                    environment.iter_mut().map(|it| &mut it.final_ty).collect()
                }
                StepKind::Assume(Assumption { final_ty, .. })
                | StepKind::Leave { final_ty, .. } => vec![final_ty],
                _ => Vec::new(),
            };
            slots.into_iter().zip(finals).for_each(|(slot, text)| *slot = text);
        }
        self.tracer.unit = UnitState::default();
    }

    /// Without a span of its own, a step is about the innermost open rule, or else the last one.
    fn push(&mut self, span: Option<Span>, kind: StepKind) {
        let Tracer { steps, unit, .. } = &mut *self.tracer;
        let latest = || {
            steps
                .iter()
                .rfind(|step| matches!(step.kind, StepKind::Leave { .. }))
                .map(|step| step.range.clone())
        };
        let is_closing = matches!(kind, StepKind::Generalize { .. });
        let range = span
            .or(unit.open.last().copied())
            .map(Span::range)
            .or_else(|| is_closing.then(latest)?);
        steps.push(Step { depth: unit.open.len(), range: range.unwrap_or(0..0), kind });
    }

    fn assumption(&mut self, entry: &Entry) -> Assumption {
        let (ast, ty) = (self.context.ast, self.scheme(entry));
        let name =
            entry.binder.map(|binder| ast[ast[binder].symbol].to_owned()).unwrap_or_default();
        Assumption { name, final_ty: ty.clone(), ty }
    }

    /// Prints quantified variables as `a`, `b` and so on.
    fn scheme(&mut self, entry: &Entry) -> String {
        let (mut letters, mut printer) = (VariableNames::default(), Printer::new(MOST_BYTES));
        for &rigid in self.engine.rigid_names.iter().rev().take(MOST_SHOWN).flatten() {
            letters.reserve(&self.context.ast[rigid]);
        }
        let mut renamed = Vec::new();
        for &variable in entry.quantified.iter().take(MOST_BYTES / 2) {
            let is_applied = self.engine.store.shape(variable) != Shape::Unknown(Kind::STAR);
            renamed.push((variable, letters.next(is_applied).to_owned()));
        }
        printer.quantifier(renamed.iter().map(|(_, letter)| letter));
        self.swap_names(&mut renamed);
        let mut context: Vec<String> =
            entry.constraints.iter().take(MOST_SHOWN).map(|&it| self.predicate(it)).collect();
        context.sort_by_key(|text| {
            text.split_once(' ').map(|(class, argument)| (argument.to_owned(), class.to_owned()))
        });
        let ty = self.print(entry.ty);
        self.swap_names(&mut renamed);
        match &context[..] {
            [] => format!("{}{ty}", printer.finish()),
            [only] => format!("{}{only} => {ty}", printer.finish()),
            many => format!("{}({}) => {ty}", printer.finish(), many.join(", ")),
        }
    }

    fn swap_names(&mut self, names: &mut [(TypeId, String)]) {
        for (variable, name) in names {
            std::mem::swap(self.tracer.unit.names.of_variables.entry(*variable).or_default(), name);
        }
    }

    fn print(&mut self, ty: TypeId) -> String {
        self.describe(|describer, store| describer.ty(store, ty))
    }

    fn predicate(&mut self, predicate: Predicate) -> String {
        self.describe(|describer, store| describer.predicate(store, predicate))
    }

    fn describe(
        &mut self,
        print: impl FnOnce(&mut Describer<'_>, &mut TypeStore) -> String,
    ) -> String {
        let names = std::mem::take(&mut self.tracer.unit.names);
        let mut describer = Describer::resume(
            self.context.ast,
            self.context.scope,
            &self.engine.rigid_names,
            names,
        );
        let text = print(&mut describer, &mut self.engine.store);
        self.tracer.unit.names = describer.names;
        text
    }
}

fn rule(kind: ExprKind) -> Rule {
    match kind {
        ExprKind::Literal(_) => Rule::Literal,
        ExprKind::Name(_) | ExprKind::TupleConstructor(_) | ExprKind::Invalid => Rule::Variable,
        ExprKind::Hole => Rule::Hole,
        ExprKind::Lambda(_) => Rule::Lambda,
        ExprKind::Apply(..) => Rule::Application,
        ExprKind::Let(..) => Rule::Let,
        ExprKind::If { .. } => Rule::If,
        ExprKind::Case(..) => Rule::Case,
        ExprKind::Tuple(_) => Rule::Tuple,
        ExprKind::List(_) => Rule::List,
        ExprKind::Annotated(..) => Rule::Annotation,
        ExprKind::Do(..) => Rule::Do,
        ExprKind::Comprehension(..) => Rule::Comprehension,
        ExprKind::Range(_) => Rule::Range,
        ExprKind::Infix(_) | ExprKind::Binary { .. } | ExprKind::Negate(_) => Rule::Operator,
        ExprKind::LeftSection { .. } | ExprKind::RightSection { .. } => Rule::Section,
    }
}
