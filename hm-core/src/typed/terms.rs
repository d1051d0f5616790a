//! The types of a program's parts, for a back end that specialises definitions. An observer copies
//! them out of the store at the end of each unit, when they are final.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::global::{Author, GlobalName, Namer};
use crate::infer::{Context, Event, InferenceState, Observer, Subject};
use crate::support::{Arena, Id};
use crate::syntax::ast::{BinderId, BindingId, ExprId, PatternId};
use crate::types::{Predicate, Shape, TypeId, TypeStore};

/// An index into [`RecordedTypes::terms`].
pub type TermId = Id<TypeTerm>;

/// A node of a type. It refers only to earlier nodes.
#[derive(Clone)]
pub enum TypeTerm {
    /// A type constructor.
    Constructor(GlobalName),
    /// A type applied to one argument.
    Apply(TermId, TermId),
    /// A variable that a binding or a signature quantifies, or that nothing determines. Its
    /// [`TermId`] is its identity.
    Variable,
}

/// A constraint on [`TypeTerm`]s.
#[derive(Clone)]
pub enum TermConstraint {
    /// `Eq a`
    Class(GlobalName, TermId),
    /// `a.name :: b`
    Field(TermId, Arc<str>, TermId),
}

/// A part of a program that has a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TypedPart {
    /// An expression.
    Expr(ExprId),
    /// A pattern.
    Pattern(PatternId),
    /// A variable of a pattern, at the type that it has before it is generalised.
    Binder(BinderId),
    /// A binding's right-hand side, or the function that its clauses define.
    Binding(BindingId),
    /// The snippet's expression, as the owner of the constraints that it was generalised over.
    Result,
}

/// The types of the parts of one program.
#[derive(Default)]
pub struct RecordedTypes {
    /// The nodes of all the types.
    pub terms: Arena<TypeTerm>,
    /// The type of each part.
    pub of: FxHashMap<TypedPart, TermId>,
    /// The constraints that a binder, an annotated expression or the result may assume.
    pub givens: FxHashMap<TypedPart, Vec<TermConstraint>>,
    /// The type in the last class constraint that each use of a name wants. For a method, that type
    /// chooses the instance.
    pub class_arguments: FxHashMap<ExprId, TermId>,
    /// The variables that a name's group quantifies but that its own type lacks, each with its
    /// default type. A use of the name from outside the group gives the variables those types.
    pub defaults: FxHashMap<BinderId, Vec<(TermId, TermId)>>,
}

/// Copies the types of one store, and keeps their sharing.
pub(super) struct TermCopier<'a> {
    namer: Namer<'a>,
    pub store: &'a mut TypeStore,
    terms: &'a mut Arena<TypeTerm>,
    copies: FxHashMap<TypeId, TermId>,
}

impl<'a> TermCopier<'a> {
    pub fn new(namer: Namer<'a>, store: &'a mut TypeStore, terms: &'a mut Arena<TypeTerm>) -> Self {
        TermCopier { namer, store, terms, copies: FxHashMap::default() }
    }

    pub fn copy(&mut self, ty: TypeId) -> TermId {
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            let (next, shape) = self.store.resolve(next);
            if self.copies.contains_key(&next) {
                continue;
            }
            let term = match shape {
                Shape::Constructor(of) => TypeTerm::Constructor(self.namer.ty(of)),
                Shape::Unknown(_) | Shape::Rigid(..) => TypeTerm::Variable,
                Shape::Apply(function, argument) => {
                    let copies = [function, argument].map(|part| self.store.find(part));
                    let [Some(&function), Some(&argument)] =
                        copies.map(|part| self.copies.get(&part))
                    else {
                        pending.extend([next, function, argument]);
                        continue;
                    };
                    TypeTerm::Apply(function, argument)
                }
            };
            self.copies.insert(next, self.terms.add(term));
        }
        self.copies[&self.store.find(ty)]
    }

    pub fn constraint(&mut self, predicate: Predicate) -> TermConstraint {
        match predicate {
            Predicate::Class(class, ty) => {
                TermConstraint::Class(self.namer.class(class), self.copy(ty))
            }
            Predicate::Field(field) => {
                let name = self.namer.scope.shared_label_name(field.label);
                TermConstraint::Field(self.copy(field.record), name, self.copy(field.ty))
            }
        }
    }
}

pub(super) struct TypeRecorder {
    author: Author,
    pub recorded: RecordedTypes,
    // The next four fields describe only the current unit.
    types: Vec<(TypedPart, TypeId)>,
    givens: Vec<(TypedPart, Predicate)>,
    class_arguments: Vec<(ExprId, TypeId)>,
    defaults: Vec<(BinderId, TypeId, TypeId)>,
    /// Whether inference has found an error, after which a type may be infinite.
    has_failed: bool,
}

impl TypeRecorder {
    pub fn new(author: Author) -> TypeRecorder {
        let (recorded, types, givens, class_arguments, defaults) = Default::default();
        TypeRecorder {
            author,
            recorded,
            types,
            givens,
            class_arguments,
            defaults,
            has_failed: false,
        }
    }

    fn assume(&mut self, part: TypedPart, givens: &[Predicate]) {
        self.givens.extend(givens.iter().map(|&given| (part, given)));
    }

    fn finish_unit(&mut self, namer: Namer<'_>, store: &mut TypeStore) {
        let RecordedTypes { terms, of, givens, class_arguments, defaults } = &mut self.recorded;
        let mut copier = TermCopier::new(namer, store, terms);
        for (part, ty) in self.types.drain(..) {
            of.insert(part, copier.copy(ty));
        }
        for (part, given) in self.givens.drain(..) {
            givens.entry(part).or_default().push(copier.constraint(given));
        }
        for (expr, ty) in self.class_arguments.drain(..) {
            class_arguments.insert(expr, copier.copy(ty));
        }
        for (binder, variable, ty) in self.defaults.drain(..) {
            defaults.entry(binder).or_default().push((copier.copy(variable), copier.copy(ty)));
        }
    }
}

impl Observer for TypeRecorder {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        match event {
            Event::Failed(_) => self.has_failed = true,
            _ if self.has_failed => {}
            Event::Leave(expr, ty) => self.types.push((TypedPart::Expr(expr), ty)),
            Event::LeaveBinding(binding, ty) => self.types.push((TypedPart::Binding(binding), ty)),
            Event::Pattern(pattern, ty, _) => self.types.push((TypedPart::Pattern(pattern), ty)),
            Event::Assume(binder, ty) => self.types.push((TypedPart::Binder(binder), ty)),
            Event::Instantiate(Subject::Expr(expr), _, [.., last]) => {
                self.class_arguments.push((expr, last.predicate.subject()));
            }
            Event::Skolemize(Subject::Expr(expr), _, givens) => {
                self.assume(TypedPart::Expr(expr), givens)
            }
            Event::Skolemize(Subject::Definition(binder), _, givens) => {
                self.assume(TypedPart::Binder(binder), givens);
            }
            Event::Generalize { binder, constraints, .. } => {
                self.assume(binder.map_or(TypedPart::Result, TypedPart::Binder), constraints);
            }
            Event::DefaultForMember { binder, defaults, .. } => {
                self.defaults
                    .extend(defaults.iter().map(|(&variable, &ty)| (binder, variable, ty)));
            }
            Event::Finished => {
                let namer = Namer { scope: context.scope, author: self.author };
                self.finish_unit(namer, &mut state.store);
            }
            _ => {}
        }
    }

    fn keeps_types(&self) -> bool {
        true
    }
}
