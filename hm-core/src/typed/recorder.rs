//! The observer that notes which constraints are wanted and given where, and proves them when a
//! unit ends and its types are final.

use rustc_hash::FxHashMap;

use super::entity::{Author, Namer};
use super::evidence::{EvidenceId, Proofs, Prover, Workspace};
use crate::infer::{Context, Event, InferenceState, Observer, Subject, Wanted};
use crate::syntax::ast::{BinderId, ExprId};
use crate::types::{Predicate, PredicateHead, TypeId};

/// Something that can have constraints, in the order of its scheme.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    /// What a name, an annotation, a dot or some sugar wants.
    Use(ExprId),
    /// What a pattern's variable with a signature wants of the scheme inferred for it.
    Narrowing(BinderId),
    /// What a definition's signature gives it. A default is given its own class last, and a method
    /// of an instance is given the instance's context first.
    Signature(BinderId),
    /// What an annotation gives this expression inside it.
    Annotation(ExprId),
    /// What a binding was generalised over. All of one group have the same.
    Inferred(BinderId),
    /// What the snippet's expression was generalised over.
    Result,
}

/// Tells equal constraints within one list from others.
type Identity = (PredicateHead, TypeId);

pub(super) struct EvidenceRecorder {
    pub author: Author,
    pub proofs: Proofs,
    pub held: FxHashMap<Holder, Vec<EvidenceId>>,
    // These are of the current unit.
    wanted: Vec<Wanted>,
    givens: Vec<(Predicate, EvidenceId)>,
    quantified: FxHashMap<Identity, EvidenceId>,
    /// After an error, types may be infinite, and no evidence is of use.
    has_failed: bool,
}

impl EvidenceRecorder {
    pub fn new(author: Author) -> EvidenceRecorder {
        EvidenceRecorder {
            author,
            proofs: Proofs::default(),
            held: FxHashMap::default(),
            wanted: Vec::new(),
            givens: Vec::new(),
            quantified: FxHashMap::default(),
            has_failed: false,
        }
    }
}

impl Observer for EvidenceRecorder {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let namer = Namer { scope: context.scope, author: self.author };
        let (store, most_nodes) = (&mut state.store, context.limits.code_nodes());
        let space = &mut Workspace { namer, store, proofs: &mut self.proofs, most_nodes };
        match event {
            Event::Failed(_) => self.has_failed = true,
            _ if self.has_failed => {}
            Event::Instantiate(_, _, wanted) => self.wanted.extend(wanted),
            Event::Want(wanted) => self.wanted.push(wanted),
            Event::Skolemize(owner, _, mut givens) => {
                let Some(holder) = holder(owner, Holder::Annotation, Holder::Signature) else {
                    return;
                };
                // The last constraint of an instance's method is the instance itself.
                if let (true, [own @ .., _]) = (self.held.contains_key(&holder), givens) {
                    givens = own;
                }
                let first = self.givens.len();
                self.givens.extend(givens.iter().map(|&it| (it, space.parameter(it))));
                self.held
                    .entry(holder)
                    .or_default()
                    .extend(self.givens[first..].iter().map(|it| it.1));
            }
            Event::Generalize { binder, constraints, .. } if !constraints.is_empty() => {
                let parameters = constraints.iter().map(|&predicate| {
                    *self.quantified.entry((predicate.head(), predicate.subject())).or_insert_with(
                        || {
                            let parameter = space.parameter(predicate);
                            self.givens.push((predicate, parameter));
                            parameter
                        },
                    )
                });
                let parameters = parameters.collect();
                self.held.insert(binder.map_or(Holder::Result, Holder::Inferred), parameters);
            }
            Event::Finished => {
                let mut prover = Prover::assuming(&self.givens, space);
                for Wanted { predicate, origin } in self.wanted.drain(..) {
                    if let Some(holder) = holder(origin, Holder::Use, Holder::Narrowing) {
                        self.held.entry(holder).or_default().push(prover.prove(predicate, space));
                    }
                }
                self.givens.clear();
                self.quantified = FxHashMap::default();
            }
            _ => {}
        }
    }
}

/// Constructors have no constraints, so patterns hold none.
fn holder(
    subject: Subject,
    of_expr: fn(ExprId) -> Holder,
    of_binder: fn(BinderId) -> Holder,
) -> Option<Holder> {
    match subject {
        Subject::Expr(expr) => Some(of_expr(expr)),
        Subject::Definition(binder) => Some(of_binder(binder)),
        Subject::Pattern(_) | Subject::Clause(_) | Subject::Written(_) => None,
    }
}
