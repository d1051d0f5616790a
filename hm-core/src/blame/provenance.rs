//! An observer of inference that records where every type came from.

use rustc_hash::FxHashMap;

use crate::infer::{Context, Event, InferenceState, Observer, Reason, Site, Subject};
use crate::scope::Scope;
use crate::suggest::MAX_SEARCHED_BINDERS;
use crate::support::Id;
use crate::syntax::ast::{BinderId, BindingId, ExprId, ExprKind, PatternKind};
use crate::types::{Constructor, TypeId, TypeStore};

/// The largest arity that is recorded for a subject's type.
const MAX_PARAMETERS: usize = 16;

/// What one run of inference has shown about the code. In a huge definition the record stops at a
/// limit, so every reader must allow for missing entries.
#[derive(Default)]
pub struct Provenance {
    pub facts: FxHashMap<Subject, Facts>,
    /// The keys of `facts`, in the order in which inference finished them.
    pub order: Vec<Subject>,
    /// The unification that solved each unknown.
    origins: FxHashMap<TypeId, Site>,
    /// The reason for the type of each variable that a pattern binds.
    pub binder_reasons: FxHashMap<BinderId, Reason>,
    /// The unknowns that the value restriction has kept from being generalised, each with the
    /// variable in whose type it is.
    restricted: Vec<(TypeId, BinderId)>,
    /// The clauses and the parts of signatures that can be cut.
    pub declarations: Vec<Subject>,
    /// The binding that directly encloses each local binding.
    outer: FxHashMap<BindingId, BindingId>,
    /// The bindings that are being inferred, with the innermost last.
    open_bindings: Vec<BindingId>,
    /// The expressions that are being inferred, with the innermost last.
    open: Vec<ExprId>,
    /// Whether the limit has been reached, so that nothing more is recorded.
    is_full: bool,
}

/// The type and the surroundings of one subject.
#[derive(Clone, Copy)]
pub struct Facts {
    pub ty: TypeId,
    /// The number of parameters that the type had when the subject was inferred, before any use of
    /// it.
    pub arity: usize,
    pub parent: Option<ExprId>,
    /// The innermost binding that contains the subject.
    pub binding: Option<BindingId>,
    /// The reason for the first type that the surroundings expected of the subject.
    pub demand: Option<Reason>,
}

impl Observer for Provenance {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let ast = context.ast;
        // Past this limit, an error in a huge definition is explained in less detail.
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
            Event::Restrict(binder, unknowns) => {
                self.restricted.extend(unknowns.iter().map(|&unknown| (unknown, binder)))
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
    /// Returns the unification that solved the last unknown on the chain of links from `ty`.
    pub fn origin(&self, store: &TypeStore, ty: TypeId) -> Option<Site> {
        let links = std::iter::successors(Some(ty), |&ty| store.link(ty));
        links.filter_map(|link| self.origins.get(&link).copied()).last()
    }

    /// Returns a variable that has one of `types` in its own type only because the value
    /// restriction left an unknown there, which some use has since solved.
    pub fn restricted_binder(
        &self,
        store: &TypeStore,
        types: impl Iterator<Item = TypeId>,
    ) -> Option<BinderId> {
        // Unknowns that were unified with each other share the last link of their chains.
        let last_link = |ty: TypeId| {
            let chain = std::iter::successors(Some(ty), |&ty| store.link(ty));
            chain.take_while(|&ty| store.link(ty).is_some()).last()
        };
        let latest = self.restricted.iter().rev().take(MAX_SEARCHED_BINDERS);
        let binders: FxHashMap<TypeId, BinderId> =
            latest.filter_map(|&(unknown, binder)| Some((last_link(unknown)?, binder))).collect();
        types
            .take_while(|_| !binders.is_empty())
            .find_map(|ty| binders.get(&last_link(ty)?).copied())
    }

    pub fn parent(&self, expr: ExprId) -> Option<ExprId> {
        match self.open[..] {
            [.., parent, current] if current == expr => Some(parent),
            _ => self.facts.get(&Subject::Expr(expr))?.parent,
        }
    }

    /// Returns the bindings that contain `subject`, from the innermost out.
    pub fn bindings_around(&self, subject: Subject) -> impl Iterator<Item = BindingId> {
        let innermost = self.facts.get(&subject).and_then(|facts| facts.binding);
        std::iter::successors(innermost, |binding| self.outer.get(binding).copied())
    }

    pub fn is_function_of_call(&self, context: Context<'_>, expr: ExprId) -> bool {
        self.parent(expr).is_some_and(|parent| function_of(context, parent) == Some(expr))
    }

    fn len(&self) -> usize {
        let nesting = self.open.len() + self.outer.len();
        let reasons = self.binder_reasons.len() + self.declarations.len() + self.restricted.len();
        self.order.len() + self.origins.len() + nesting + reasons
    }

    fn note_signature(&mut self, reason: Reason) {
        if let Reason::OwnSignature(part) = reason {
            self.declarations.push(Subject::SignaturePart(part));
        }
    }

    fn record(&mut self, subject: Subject, ty: TypeId, store: &mut TypeStore) {
        let results = std::iter::successors(Some(ty), |&ty| Some(store.as_function(ty)?.1));
        let (arity, parent) =
            (results.skip(1).take(MAX_PARAMETERS).count(), self.open.last().copied());
        let binding = self.open_bindings.last().copied();
        self.facts.insert(subject, Facts { ty, arity, parent, binding, demand: None });
        self.order.push(subject);
    }
}

/// Returns the function or operator that `call` applies, or `None` if it is not a call.
pub fn function_of(context: Context<'_>, call: ExprId) -> Option<ExprId> {
    match context.ast[call].kind {
        ExprKind::Apply(function, _) => Some(function),
        ExprKind::Binary { operator, .. }
        | ExprKind::LeftSection { operator, .. }
        | ExprKind::RightSection { operator, .. } => Some(operator),
        _ => None,
    }
}

/// Returns the prelude's type of this name, even if the program shadows it.
pub fn prelude_type(scope: &Scope, name: &str) -> Option<Constructor> {
    Some(Constructor::declared(scope.types.lookup_prelude(name)?.index()))
}

/// Returns `"Data.Map"` or `"Data.Set"` if that module declares `ty`.
pub fn container(scope: &Scope, ty: Constructor) -> Option<&str> {
    let declared = ty.tuple_size().is_none().then(|| Id::new(ty.number()))?;
    scope
        .types
        .declaring_module(declared)
        .filter(|module| matches!(*module, "Data.Map" | "Data.Set"))
}
