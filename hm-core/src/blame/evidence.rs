//! An observer that remembers where every type came from.

use rustc_hash::FxHashMap;

use super::finding::{Finder, Finding};
use crate::infer::{Context, Engine, Event, Observer, Reason, Site, Subject};
use crate::source::Span;
use crate::syntax::ast::{BinderId, ExprId, ExprKind, PatternKind};
use crate::types::{TypeId, TypeStore};

/// How much more a run costs with this observer than without.
pub const COST_FACTOR: usize = 3;

/// Parameters are counted up to this many.
const MOST_PARAMETERS: usize = 16;

#[derive(Default)]
pub struct Evidence {
    pub facts: FxHashMap<Subject, Facts>,
    /// The subjects that can be cut, in the order in which inference finished them.
    pub order: Vec<Subject>,
    /// The unification that solved each unknown.
    origins: FxHashMap<TypeId, Site>,
    /// Why each pattern's variable has its type.
    pub binder_reasons: FxHashMap<BinderId, Reason>,
    /// One for each failure.
    pub findings: Vec<Finding>,
    /// The first binding or expression, for errors with no closer place.
    pub whole: Option<Span>,
    /// The expressions being inferred, each with the length of `order` at its start.
    open: Vec<(ExprId, usize)>,
}

#[derive(Clone, Copy)]
pub struct Facts {
    pub ty: TypeId,
    /// The parameters that its type had by itself, before any use of it.
    pub arity: usize,
    pub size: usize,
    pub parent: Option<ExprId>,
    /// What its surroundings first asked of it.
    pub demand: Option<Reason>,
}

impl Observer for Evidence {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, engine: &mut Engine) {
        let ast = context.ast;
        match event {
            Event::EnterBinding(binding) => {
                self.whole.get_or_insert(ast[ast[binding].clauses.nth(0)].span);
            }
            Event::Enter(expr) => {
                self.whole.get_or_insert(ast[expr].span);
                self.open.push((expr, self.order.len()));
            }
            Event::Leave(expr, ty) => {
                let start = self.open.pop().map_or(0, |(_, start)| start);
                self.record(
                    Subject::Expr(expr),
                    ty,
                    self.order.len() - start + 1,
                    &mut engine.store,
                );
            }
            Event::Pattern(pattern, _, reason) => {
                if let PatternKind::Variable(binder) | PatternKind::As(binder, _) =
                    ast[pattern].kind
                {
                    self.binder_reasons.insert(binder, reason);
                }
            }
            Event::Unifying { site, found, .. } => {
                if !self.facts.contains_key(&site.subject) {
                    self.record(site.subject, found, 1, &mut engine.store);
                }
                if let Some(facts) = self
                    .facts
                    .get_mut(&site.subject)
                    .filter(|_| !matches!(site.reason, Reason::Probe))
                {
                    facts.demand.get_or_insert(site.reason);
                }
            }
            Event::Unified(site) => {
                self.origins.extend(engine.store.newly_solved().map(|unknown| (unknown, site)))
            }
            Event::Failed(failure) => {
                let finding = Finder::new(self, context, engine).explain(failure);
                self.findings.push(finding);
            }
            _ => {}
        }
    }
}

impl Evidence {
    /// The unification that last told us something about `ty`.
    pub fn origin(&self, store: &TypeStore, ty: TypeId) -> Option<Site> {
        let links = std::iter::successors(Some(ty), |&ty| store.link(ty));
        links.filter_map(|link| self.origins.get(&link).copied()).last()
    }

    pub fn parent(&self, expr: ExprId) -> Option<ExprId> {
        match self.open[..] {
            [.., (parent, _), (current, _)] if current == expr => Some(parent),
            _ => self.facts.get(&Subject::Expr(expr))?.parent,
        }
    }

    pub fn is_function_of_call(&self, context: Context<'_>, expr: ExprId) -> bool {
        self.parent(expr).is_some_and(|parent| function_of(context, parent) == Some(expr))
    }

    fn record(&mut self, subject: Subject, ty: TypeId, size: usize, store: &mut TypeStore) {
        let results = std::iter::successors(Some(ty), |&ty| Some(store.as_function(ty)?.1));
        let (arity, parent) =
            (results.skip(1).take(MOST_PARAMETERS).count(), self.open.last().map(|&(it, _)| it));
        self.facts.insert(subject, Facts { ty, arity, size, parent, demand: None });
        self.order.push(subject);
    }
}

/// The function or operator that `call` applies.
pub fn function_of(context: Context<'_>, call: ExprId) -> Option<ExprId> {
    match context.ast[call].kind {
        ExprKind::Apply(function, _) => Some(function),
        ExprKind::Binary { operator, .. }
        | ExprKind::LeftSection { operator, .. }
        | ExprKind::RightSection { operator, .. } => Some(operator),
        _ => None,
    }
}
