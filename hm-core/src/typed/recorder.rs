//! The observer that records where constraints are wanted and given. It proves the wanted ones at
//! the end of each unit (a top-level piece that is inferred by itself), when its types are final.

use rustc_hash::FxHashMap;

use super::evidence::{EvidenceId, Proofs, Prover, Workspace};
use super::global::{Author, Namer};
use crate::infer::{Context, Event, InferenceState, Observer, Subject, Wanted};
use crate::syntax::ast::{BinderId, ExprId, PatternId};
use crate::types::{Predicate, PredicateHead, TypeId};

/// A place in the program that wants or is given constraints. Its evidence is listed in the order
/// of the constraints in its scheme.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ConstraintOwner {
    /// The constraints that a name, an annotation, a dot or some syntactic sugar wants.
    Use(ExprId),
    /// The constraints that a pattern wants. For an overloaded number, they are the class of the
    /// literal and then `Eq`.
    Pattern(PatternId),
    /// The constraints that are wanted when a variable of a pattern binding has a signature, and
    /// its inferred scheme is instantiated to fit that signature.
    Narrowing(BinderId),
    /// The constraints that a definition's signature gives it. A default method is given its own
    /// class last, and a method of an instance is given the instance's context first.
    Signature(BinderId),
    /// The constraints that an annotation gives to this expression, which it annotates.
    Annotation(ExprId),
    /// The constraints that a binding was generalised over. They are the same for all bindings of a
    /// group.
    Inferred(BinderId),
    /// The same constraints, for a binder that defaults some numbers of its group. Its evidence for
    /// a constraint on such a number is an instance, and for any other it is the group's own.
    Defaulted(BinderId),
    /// The constraints that the snippet's expression was generalised over.
    Result,
}

/// A key that is the same for equal constraints within one list.
type ConstraintKey = (PredicateHead, TypeId);

pub(super) struct EvidenceRecorder {
    pub author: Author,
    pub proofs: Proofs,
    /// The evidence for the constraints at each place.
    pub by_owner: FxHashMap<ConstraintOwner, Vec<EvidenceId>>,
    // The next three fields describe only the current unit.
    wanted: Vec<(ConstraintOwner, Predicate)>,
    givens: Vec<(Predicate, EvidenceId)>,
    quantified: FxHashMap<ConstraintKey, EvidenceId>,
    /// Whether inference has found an error. After one, types may be infinite and evidence is
    /// useless.
    has_failed: bool,
}

impl EvidenceRecorder {
    pub fn new(author: Author) -> EvidenceRecorder {
        EvidenceRecorder {
            author,
            proofs: Proofs::default(),
            by_owner: FxHashMap::default(),
            wanted: Vec::new(),
            givens: Vec::new(),
            quantified: FxHashMap::default(),
            has_failed: false,
        }
    }
}

impl Observer for EvidenceRecorder {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let namer = Namer { scope: context.scope, author: self.author };
        let (store, max_nodes) = (&mut state.store, context.limits.code_nodes());
        let space = &mut Workspace { namer, store, proofs: &mut self.proofs, max_nodes };
        let mut quantify = |predicate: Predicate| {
            *self.quantified.entry((predicate.head(), predicate.subject())).or_insert_with(|| {
                let parameter = space.parameter(predicate);
                self.givens.push((predicate, parameter));
                parameter
            })
        };
        match event {
            Event::Failed(_) => self.has_failed = true,
            _ if self.has_failed => {}
            Event::Instantiate(_, _, wanted) => {
                self.wanted.extend(wanted.iter().filter_map(with_owner))
            }
            Event::Want(wanted) => self.wanted.extend(with_owner(&wanted)),
            Event::Skolemize(subject, _, mut givens) => {
                let owner = match subject {
                    Subject::Expr(expr) => ConstraintOwner::Annotation(expr),
                    Subject::Definition(binder) => ConstraintOwner::Signature(binder),
                    _ => return,
                };
                // An instance's method is skolemised twice: for the instance's head, and then for
                // its own signature. The last constraint of that signature is the instance itself,
                // so it gets no parameter.
                if let (true, [own @ .., _]) = (self.by_owner.contains_key(&owner), givens) {
                    givens = own;
                }
                let first = self.givens.len();
                self.givens.extend(givens.iter().map(|&given| (given, space.parameter(given))));
                self.by_owner
                    .entry(owner)
                    .or_default()
                    .extend(self.givens[first..].iter().map(|given| given.1));
            }
            Event::Generalize { binder, constraints, .. } if !constraints.is_empty() => {
                let parameters = constraints.iter().map(|&predicate| quantify(predicate)).collect();
                self.by_owner.insert(
                    binder.map_or(ConstraintOwner::Result, ConstraintOwner::Inferred),
                    parameters,
                );
            }
            Event::DefaultForMember { binder, group, defaults } => {
                let parameters = group.iter().map(|wanted| quantify(wanted.predicate)).collect();
                self.by_owner.insert(ConstraintOwner::Inferred(binder), parameters);
                self.wanted.extend(group.iter().map(|wanted| {
                    let defaulted = wanted.predicate.map(|ty| *defaults.get(&ty).unwrap_or(&ty));
                    (ConstraintOwner::Defaulted(binder), defaulted)
                }));
            }
            Event::Finished => {
                let mut prover = Prover::assuming(&self.givens, space);
                for (owner, predicate) in self.wanted.drain(..) {
                    self.by_owner.entry(owner).or_default().push(prover.prove(predicate, space));
                }
                self.givens.clear();
                self.quantified = FxHashMap::default();
            }
            _ => {}
        }
    }
}

/// Returns a wanted constraint with the place that owns it.
fn with_owner(&Wanted { predicate, origin }: &Wanted) -> Option<(ConstraintOwner, Predicate)> {
    let owner = match origin {
        Subject::Expr(expr) => ConstraintOwner::Use(expr),
        Subject::Pattern(pattern) => ConstraintOwner::Pattern(pattern),
        Subject::Definition(binder) => ConstraintOwner::Narrowing(binder),
        Subject::Clause(_) | Subject::SignaturePart(_) => return None,
    };
    Some((owner, predicate))
}
