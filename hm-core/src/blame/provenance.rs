//! An observer that remembers where every type came from.

use rustc_hash::FxHashMap;

use crate::infer::{Context, Event, InferenceState, Observer, Reason, Site, Subject};
use crate::scope::Scope;
use crate::support::Id;
use crate::syntax::ast::{BinderId, BindingId, ExprId, ExprKind, PatternKind};
use crate::types::{Constructor, TypeId, TypeStore};

/// Parameters are counted up to this many.
const MOST_PARAMETERS: usize = 16;

#[derive(Default)]
pub struct Provenance {
    pub facts: FxHashMap<Subject, Facts>,
    /// The subjects that can be cut, in the order in which inference finished them.
    pub order: Vec<Subject>,
    /// The unification that solved each unknown.
    origins: FxHashMap<TypeId, Site>,
    /// Why each pattern's variable has its type.
    pub binder_reasons: FxHashMap<BinderId, Reason>,
    /// The clauses and the parts of signatures that could be cut.
    pub declarations: Vec<Subject>,
    /// The binding around each local one.
    outer: FxHashMap<BindingId, BindingId>,
    open_bindings: Vec<BindingId>,
    /// The expressions being inferred.
    open: Vec<ExprId>,
    is_full: bool,
}

#[derive(Clone, Copy)]
pub struct Facts {
    pub ty: TypeId,
    /// The parameters that its type had by itself, before any use of it.
    pub arity: usize,
    pub parent: Option<ExprId>,
    /// The innermost that it is in.
    pub binding: Option<BindingId>,
    /// What its surroundings first asked of it.
    pub demand: Option<Reason>,
}

impl Observer for Provenance {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let ast = context.ast;
        // An error in a huge definition is then explained with less, so every reader allows for gaps.
        self.is_full |= self.len() >= context.limits.provenance_facts();
        if self.is_full {
            return;
        }
        match event {
            Event::EnterBinding(binding) => {
                if let Some(&outer) = self.open_bindings.last() {
                    self.outer.insert(binding, outer);
                }
                self.open_bindings.push(binding);
                let clauses = ast[binding].clauses;
                if clauses.len() > 1 && ast.arity(ast[binding]) > 1 {
                    self.declarations.extend(clauses.ids().map(Subject::Clause));
                }
            }
            Event::LeaveBinding(..) => {
                self.open_bindings.pop();
            }
            Event::Enter(expr) => self.open.push(expr),
            Event::Leave(expr, ty) => {
                self.open.pop();
                self.record(Subject::Expr(expr), ty, &mut state.store);
            }
            Event::Pattern(pattern, _, reason) => {
                self.note_signature(reason);
                if let PatternKind::Variable(binder) | PatternKind::As(binder, _) =
                    ast[pattern].kind
                {
                    self.binder_reasons.insert(binder, reason);
                }
            }
            Event::Unifying { site, found, .. } => {
                self.note_signature(site.reason);
                if !self.facts.contains_key(&site.subject) {
                    self.record(site.subject, found, &mut state.store);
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
                for unknown in state.store.newly_solved() {
                    self.origins.insert(unknown, site);
                }
            }
            _ => {}
        }
    }
}

impl Provenance {
    /// The unification that last told us something about `ty`.
    pub fn origin(&self, store: &TypeStore, ty: TypeId) -> Option<Site> {
        let links = std::iter::successors(Some(ty), |&ty| store.link(ty));
        links.filter_map(|link| self.origins.get(&link).copied()).last()
    }

    pub fn parent(&self, expr: ExprId) -> Option<ExprId> {
        match self.open[..] {
            [.., parent, current] if current == expr => Some(parent),
            _ => self.facts.get(&Subject::Expr(expr))?.parent,
        }
    }

    /// The bindings that `subject` is in, from the innermost out.
    pub fn bindings_around(&self, subject: Subject) -> impl Iterator<Item = BindingId> {
        let innermost = self.facts.get(&subject).and_then(|facts| facts.binding);
        std::iter::successors(innermost, |binding| self.outer.get(binding).copied())
    }

    pub fn is_function_of_call(&self, context: Context<'_>, expr: ExprId) -> bool {
        self.parent(expr).is_some_and(|parent| function_of(context, parent) == Some(expr))
    }

    fn len(&self) -> usize {
        let nesting = self.open.len() + self.outer.len();
        let reasons = self.binder_reasons.len() + self.declarations.len();
        self.order.len() + self.origins.len() + nesting + reasons
    }

    fn note_signature(&mut self, reason: Reason) {
        if let Reason::Written(part) = reason {
            self.declarations.push(Subject::Written(part));
        }
    }

    fn record(&mut self, subject: Subject, ty: TypeId, store: &mut TypeStore) {
        let results = std::iter::successors(Some(ty), |&ty| Some(store.as_function(ty)?.1));
        let (arity, parent) =
            (results.skip(1).take(MOST_PARAMETERS).count(), self.open.last().copied());
        let binding = self.open_bindings.last().copied();
        self.facts.insert(subject, Facts { ty, arity, parent, binding, demand: None });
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

/// The prelude's type of this name, whatever shadows it.
pub fn prelude_type(scope: &Scope, name: &str) -> Option<Constructor> {
    Some(Constructor::declared(scope.types.lookup_prelude(name)?.index()))
}

/// The module of `Map` or of `Set`, if the type is one of those.
pub fn container(scope: &Scope, ty: Constructor) -> Option<&str> {
    let declared = ty.tuple_size().is_none().then(|| Id::new(ty.number()))?;
    scope.types.home(declared).filter(|module| matches!(*module, "Data.Map" | "Data.Set"))
}
