//! Proofs of constraints. The solver only says that a constraint holds, and this says why.
//!
//! Each given constraint is about a variable that belongs to one binding. So one table holds all the
//! givens of a unit, and a constraint that finds one there is within its scope.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::entity::{GlobalName, Namer};
use crate::scope::{ClassPredicate, Constrained, DeclaredInstance};
use crate::types::{ClassId, Constructor, Predicate, PredicateHead, Shape, TypeId, TypeStore};

/// The largest that GHC has.
const LARGEST_TUPLE: usize = 62;

/// A position in [`TypedProgram::evidence`](super::TypedProgram::evidence).
pub type EvidenceId = usize;

/// Why a constraint holds. It refers only to evidence that comes before it.
#[derive(Clone)]
pub enum Evidence {
    /// A signature or a generalised binding takes it for granted. This is the name of its class or
    /// of its field.
    Given(Arc<str>),
    /// It is a superclass of a constraint that holds.
    Superclass {
        /// The evidence for the subclass.
        of: EvidenceId,
        /// The superclass.
        class: GlobalName,
        /// Its position among the subclass's superclasses.
        slot: usize,
    },
    /// An instance provides it.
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
    /// It does not hold. No part of an accepted program relies on this.
    Unproved,
}

/// Proves constraints on the types of one store, once those are final.
#[derive(Default)]
pub(super) struct Prover {
    /// The givens, and all that has been proved since.
    known: FxHashMap<(PredicateHead, TypeId), EvidenceId>,
    /// Equal types have to be compared part by part only if a given is like `Show (f a)`.
    has_applied_given: bool,
    canonical: FxHashMap<TypeId, TypeId>,
    applications: FxHashMap<(TypeId, TypeId), TypeId>,
    /// A class that large tuples are taken to be in, although the prelude does not declare it.
    pub class_of_tuples: Option<ClassId>,
    /// The first class constraint that had no proof.
    pub missing: Option<ClassPredicate>,
}

/// All the evidence of one program.
#[derive(Default)]
pub(super) struct Proofs {
    pub all: Vec<Evidence>,
    /// Each definition has its own copy of a type, but one dictionary serves all that are equal.
    instances: FxHashMap<(ClassId, Constructor, Vec<EvidenceId>), EvidenceId>,
    /// The size of all that has been proved, in the compiler's nodes.
    pub nodes: usize,
}

/// What a prover reads and writes.
pub(super) struct Workspace<'a> {
    pub namer: Namer<'a>,
    pub store: &'a mut TypeStore,
    pub proofs: &'a mut Proofs,
    /// Past this many nodes the compiler refuses the program, so nothing more is proved.
    pub most_nodes: usize,
}

impl Workspace<'_> {
    /// New evidence for a constraint that is taken for granted.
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

    fn is_full(&self) -> bool {
        self.proofs.nodes > self.most_nodes
    }
}

impl Prover {
    /// Starts from some givens, and from their superclasses.
    pub fn assuming(givens: &[(Predicate, EvidenceId)], space: &mut Workspace<'_>) -> Prover {
        let is_applied =
            |it: &(Predicate, _)| matches!(space.store.shape(it.0.subject()), Shape::Apply(..));
        let mut prover =
            Prover { has_applied_given: givens.iter().any(is_applied), ..Prover::default() };
        let mut subclasses = Vec::new();
        for &(predicate, evidence) in givens {
            let ty = prover.key(predicate.subject(), space.store);
            prover.known.entry((predicate.head(), ty)).or_insert(evidence);
            subclasses.extend(predicate.as_class().map(|(class, _)| (class, ty, evidence)));
        }
        while let Some((subclass, ty, of)) = subclasses.pop().filter(|_| !space.is_full()) {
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

    /// A goal waits on the stack, with the context of its instance, until all of that is proved.
    fn prove_class(&mut self, goal: ClassPredicate, space: &mut Workspace<'_>) -> EvidenceId {
        let key = |(class, ty): ClassPredicate| (PredicateHead::Class(class), ty);
        let mut pending: Vec<(ClassPredicate, Option<Vec<ClassPredicate>>)> = vec![(goal, None)];
        while let Some((goal @ (class, ty), context)) = pending.pop() {
            if self.known.contains_key(&key(goal)) {
                continue;
            }
            if space.is_full() {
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
                    pending.extend(context.into_iter().rev().map(|it| (it, None)));
                    continue;
                }
                (Some((of, _)), Some(context)) => {
                    let context = context.into_iter().map(|it| self.known[&key(it)]).collect();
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
            .filter(|&it| self.class_of_tuples == Some(class) && it <= LARGEST_TUPLE)?;
        let component = |head| (class, Constrained { head, arguments: Vec::new() });
        Some(DeclaredInstance {
            context: (0..size).map(component).collect(),
            ..DeclaredInstance::default()
        })
    }

    /// The one node that stands for `ty` and for all types equal to it, where that matters.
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
                let parts = [function, argument].map(|it| store.find(it));
                let [Some(&function), Some(&argument)] = parts.map(|it| self.canonical.get(&it))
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
