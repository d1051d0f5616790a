//! Builds evidence, which is the proof of a constraint. The solver only decides that a constraint
//! holds, and evidence records why.
//!
//! Each given constraint is about a type variable that belongs to one binding. So one table can
//! hold all the givens of a unit (a top-level piece that is inferred by itself): a wanted
//! constraint that matches a given there is always within that given's scope.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::global::{GlobalName, Namer};
use crate::scope::{ClassPredicate, Constrained, DeclaredInstance};
use crate::types::{ClassId, Constructor, Predicate, PredicateHead, Shape, TypeId, TypeStore};

/// The largest tuple for which an instance is assumed. This was once GHC's limit on the size of a
/// tuple.
const MAX_TUPLE_SIZE: usize = 62;

/// An index to pass to [`TypedProgram::evidence`](super::TypedProgram::evidence).
pub type EvidenceId = usize;

/// The proof of a constraint. It refers only to evidence with a smaller [`EvidenceId`].
#[derive(Clone)]
pub enum Evidence {
    /// A signature or a generalised binding assumes the constraint. The string is the name of its
    /// class or field.
    Given(Arc<str>),
    /// The constraint's class is a superclass of a constraint that holds.
    Superclass {
        /// The evidence for the subclass.
        of: EvidenceId,
        /// The superclass.
        class: GlobalName,
        /// The position of `class` among the subclass's superclasses.
        slot: usize,
    },
    /// An instance provides the constraint.
    Instance {
        /// The instance's class.
        class: GlobalName,
        /// The instance's type.
        ty: GlobalName,
        /// The evidence for the instance's context.
        context: Vec<EvidenceId>,
    },
    /// This type declares a field of this name.
    Field(GlobalName, Arc<str>),
    /// The constraint does not hold. No part of an accepted program relies on this.
    Unproved,
}

/// Proves constraints on the types of one store, once those are final.
#[derive(Default)]
pub(super) struct Prover {
    /// The evidence for the givens, and for every constraint that has been proved since.
    known: FxHashMap<(PredicateHead, TypeId), EvidenceId>,
    /// Whether some given is on a type application, as in `Show (f a)`. Only then do types have to
    /// be compared structurally.
    has_applied_given: bool,
    /// The representative of each node that [`Prover::key`] has visited.
    canonical: FxHashMap<TypeId, TypeId>,
    /// The representative of each application, keyed by the representatives of its two parts.
    applications: FxHashMap<(TypeId, TypeId), TypeId>,
    /// A class that large tuples are assumed to be in, although the prelude declares no such
    /// instances.
    pub class_of_tuples: Option<ClassId>,
    /// The first class constraint that had no proof.
    pub missing: Option<ClassPredicate>,
}

/// All the evidence of one program.
#[derive(Default)]
pub(super) struct Proofs {
    pub all: Vec<Evidence>,
    /// The evidence from instances, for sharing. Each definition has its own copy of a type, but
    /// one dictionary serves all equal types.
    instances: FxHashMap<(ClassId, Constructor, Vec<EvidenceId>), EvidenceId>,
    /// The size of all the evidence, counted in the nodes that the compiler will make of it.
    pub nodes: usize,
}

/// The state that a [`Prover`] reads and writes.
pub(super) struct Workspace<'a> {
    pub namer: Namer<'a>,
    pub store: &'a mut TypeStore,
    pub proofs: &'a mut Proofs,
    /// The limit on [`Proofs::nodes`]. Past it the compiler refuses the program, so nothing more is
    /// proved.
    pub max_nodes: usize,
}

impl Workspace<'_> {
    /// Adds the evidence for a given constraint, which becomes a dictionary parameter.
    pub fn parameter(&mut self, predicate: Predicate) -> EvidenceId {
        let name = match predicate {
            Predicate::Class(class, _) => self.namer.class(class).name,
            Predicate::Field(field) => self.namer.scope.shared_label_name(field.label),
        };
        self.add(Evidence::Given(name))
    }

    fn add(&mut self, evidence: Evidence) -> EvidenceId {
        self.proofs.nodes += 1;
        self.proofs.all.push(evidence);
        self.proofs.all.len() - 1
    }

    fn instance(
        &mut self,
        class: ClassId,
        of: Constructor,
        context: Vec<EvidenceId>,
    ) -> EvidenceId {
        let key = (class, of, context);
        if let Some(&equal) = self.proofs.instances.get(&key) {
            return equal;
        }
        let (class, ty, context) = (self.namer.class(class), self.namer.ty(of), key.2.clone());
        self.proofs.nodes += 1 + context.len();
        let evidence = self.add(Evidence::Instance { class, ty, context });
        self.proofs.instances.insert(key, evidence);
        evidence
    }

    fn is_over_limit(&self) -> bool {
        self.proofs.nodes > self.max_nodes
    }
}

impl Prover {
    /// Creates a prover that knows `givens` and their superclasses.
    pub fn assuming(givens: &[(Predicate, EvidenceId)], space: &mut Workspace<'_>) -> Prover {
        let is_applied = |given: &(Predicate, _)| {
            matches!(space.store.shape(given.0.subject()), Shape::Apply(..))
        };
        let mut prover =
            Prover { has_applied_given: givens.iter().any(is_applied), ..Prover::default() };
        let mut subclasses = Vec::new();
        for &(predicate, evidence) in givens {
            let ty = prover.key(predicate.subject(), space.store);
            prover.known.entry((predicate.head(), ty)).or_insert(evidence);
            subclasses.extend(predicate.as_class().map(|(class, _)| (class, ty, evidence)));
        }
        while let Some((subclass, ty, of)) = subclasses.pop().filter(|_| !space.is_over_limit()) {
            for (slot, &class) in space.namer.scope.class(subclass).superclasses.iter().enumerate()
            {
                prover.known.entry((PredicateHead::Class(class), ty)).or_insert_with(|| {
                    let superclass =
                        Evidence::Superclass { of, class: space.namer.class(class), slot };
                    let evidence = space.add(superclass);
                    subclasses.push((class, ty, evidence));
                    evidence
                });
            }
        }
        prover
    }

    pub fn prove(&mut self, predicate: Predicate, space: &mut Workspace<'_>) -> EvidenceId {
        let ty = self.key(predicate.subject(), space.store);
        match predicate {
            Predicate::Class(class, _) => self.prove_class((class, ty), space),
            Predicate::Field(field) => {
                *self.known.entry((PredicateHead::Field(field.label), ty)).or_insert_with(|| {
                    let name = space.namer.scope.shared_label_name(field.label);
                    let declared = space.store.spine(ty).0.as_constructor();
                    let evidence = declared.map(|of| Evidence::Field(space.namer.ty(of), name));
                    space.add(evidence.unwrap_or(Evidence::Unproved))
                })
            }
        }
    }

    /// Proves a class constraint without recursion. A goal waits on the stack, with the context of
    /// its instance, until that whole context is proved.
    fn prove_class(&mut self, goal: ClassPredicate, space: &mut Workspace<'_>) -> EvidenceId {
        let key = |(class, ty): ClassPredicate| (PredicateHead::Class(class), ty);
        let mut pending: Vec<(ClassPredicate, Option<Vec<ClassPredicate>>)> = vec![(goal, None)];
        while let Some((goal @ (class, ty), context)) = pending.pop() {
            if self.known.contains_key(&key(goal)) {
                continue;
            }
            if space.is_over_limit() {
                return space.add(Evidence::Unproved);
            }
            let (head, arguments) = space.store.spine(ty);
            let instance = head.as_constructor().and_then(|of| {
                let declared = space.namer.scope.instance(class, of).map(Cow::Borrowed);
                Some((of, declared.or_else(|| self.tuple_instance(class, of).map(Cow::Owned))?))
            });
            let evidence = match (instance, context) {
                (Some((_, instance)), None) => {
                    let mut context = Vec::new();
                    for (class, constrained) in &instance.context {
                        let ty = constrained.build(&arguments, |f, x| space.store.apply(f, x));
                        context.extend(ty.map(|ty| (*class, self.key(ty, space.store))));
                    }
                    pending.push((goal, Some(context.clone())));
                    pending.extend(context.into_iter().rev().map(|subgoal| (subgoal, None)));
                    continue;
                }
                (Some((of, _)), Some(context)) => {
                    let context =
                        context.into_iter().map(|subgoal| self.known[&key(subgoal)]).collect();
                    space.instance(class, of, context)
                }
                (None, _) => {
                    self.missing = self.missing.or(Some(goal));
                    space.add(Evidence::Unproved)
                }
            };
            self.known.insert(key(goal), evidence);
        }
        self.known[&key(goal)]
    }

    fn tuple_instance(&self, class: ClassId, of: Constructor) -> Option<DeclaredInstance> {
        let size = of
            .tuple_size()
            .filter(|&size| self.class_of_tuples == Some(class) && size <= MAX_TUPLE_SIZE)?;
        let component = |head| (class, Constrained { head, arguments: Vec::new() });
        Some(DeclaredInstance {
            context: (0..size).map(component).collect(),
            ..DeclaredInstance::default()
        })
    }

    /// Returns the node that represents `ty`. If there is a given on a type application, all
    /// structurally equal types get the same node.
    fn key(&mut self, ty: TypeId, store: &mut TypeStore) -> TypeId {
        let ty = store.find(ty);
        if !self.has_applied_given {
            return ty;
        }
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            if self.canonical.contains_key(&next) {
                continue;
            }
            let mut canonical = next;
            if let Shape::Apply(function, argument) = store.shape(next) {
                let parts = [function, argument].map(|part| store.find(part));
                let [Some(&function), Some(&argument)] =
                    parts.map(|part| self.canonical.get(&part))
                else {
                    pending.extend([next, parts[0], parts[1]]);
                    continue;
                };
                canonical = *self.applications.entry((function, argument)).or_insert(next);
            }
            self.canonical.insert(next, canonical);
        }
        self.canonical[&ty]
    }
}
