//! Finds a program's entry point, which is its expression or its `main`, and defaults the variables
//! in its type so that it can run.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::evidence::{EvidenceId, Prover, Workspace};
use super::global::Namer;
use super::program::{Referent, TypedProgram};
use crate::api::Env;
use crate::describe::Describer;
use crate::diagnostics::{self, Diagnostic};
use crate::infer::Context;
use crate::problem::{InstanceCause, ProblemKind, Problems};
use crate::scope::{ClassPredicate, class_id};
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::ExprId;
use crate::types::{
    ClassId, Constructor, Kind, Level, Part, Polytype, Predicate, Shape, TypeId, TypeStore,
    TypeWalk,
};

/// How to run a value.
pub struct EntryPoint {
    /// The evidence for the constraints of its scheme.
    pub context: Vec<EvidenceId>,
    /// Whether it is an `IO` action, which has to be performed for its result.
    pub is_action: bool,
    /// How to show the value, or the action's result.
    pub display: ResultDisplay,
}

/// A program's `main`.
pub struct Main {
    /// What the name refers to.
    pub referent: Referent,
    /// The range of its name, if this program defines it, and otherwise an empty range.
    pub range: Range<usize>,
    /// The value's scheme, as printed.
    pub scheme: String,
    /// How to run it, or why it cannot run.
    pub entry: Result<EntryPoint, EntryError>,
}

/// How to show a result.
pub enum ResultDisplay {
    /// The result is shown with this evidence for the prelude's `Show`.
    With(EvidenceId),
    /// The result is the `()` of an action, which is not shown.
    Unit,
    /// The result cannot be shown.
    Impossible(EntryError),
}

/// Why a value cannot be run or shown.
pub enum EntryError {
    /// A class has no instance for the type.
    NoInstance(Vec<Diagnostic>),
    /// The value has this printed scheme, which either has a field constraint or needs a `Show`
    /// class that is not in scope.
    UnsupportedType(String),
}

impl TypedProgram {
    /// Returns how to run `result`, which must be the snippet's expression.
    pub fn entry(&self, result: ExprId) -> Result<EntryPoint, EntryError> {
        let polytype = self.accepted.0.result.as_ref().expect("an accepted expression has a type");
        self.entry_at(polytype, self.ast()[result].span, false)
    }

    /// Returns the `main` that is in scope, if there is one.
    pub fn main(&self) -> Option<Main> {
        let (ast, scope) = (self.ast(), self.namer().scope);
        let value = scope.values.lookup("main")?;
        let polytype = scope.values[value].polytype.as_deref()?;
        let mut binders =
            ast[self.top_level().bindings].iter().flat_map(|binding| &ast[binding.binders]);
        let span = binders
            .find(|binder| &ast[binder.symbol] == "main")
            .map_or(Span::default(), |binder| binder.span);
        let scheme = scope.scheme(polytype).to_string();
        let entry = self.entry_at(polytype, span, true);
        Some(Main { referent: self.global(value), range: span.range(), scheme, entry })
    }

    fn entry_at(
        &self,
        polytype: &Polytype,
        span: Span,
        is_main: bool,
    ) -> Result<EntryPoint, EntryError> {
        let (scope, store) = (self.namer().scope, &mut TypeStore::default());
        let io = scope.types.lookup_prelude("IO").map(|id| Constructor::declared(id.index()));
        let (ty, wanted) = self.defaulted(polytype, io, is_main, store);
        let unsupported = || EntryError::UnsupportedType(scope.scheme(polytype).to_string());
        if wanted.len() < polytype.constraints.len() {
            return Err(unsupported());
        }
        let context =
            wanted.into_iter().map(|predicate| self.prove(predicate, self.namer(), store, span));
        let context = context.collect::<Result<_, _>>()?;

        let (head, arguments) = store.spine(ty);
        let is_action = io.is_some() && head.as_constructor() == io;
        let result = if is_action { store.find(arguments[0]) } else { ty };
        let display = if is_action && result == TypeId::UNIT {
            ResultDisplay::Unit
        } else {
            let evidence = self.show(result, store, span).unwrap_or_else(|| Err(unsupported()));
            evidence.map_or_else(ResultDisplay::Impossible, ResultDisplay::With)
        };
        Ok(EntryPoint { context, is_action, display })
    }

    /// Instantiates a polytype, and returns the type and its class constraints with the variables
    /// defaulted. A variable becomes a default type if it has to be a `Num`, `IO` if it is applied,
    /// and `()` otherwise. A `main` that can have any type becomes `IO ()`.
    fn defaulted(
        &self,
        polytype: &Polytype,
        io: Option<Constructor>,
        is_main: bool,
        store: &mut TypeStore,
    ) -> (TypeId, Vec<ClassPredicate>) {
        let scope = self.namer().scope;
        let classes: Vec<_> =
            polytype.constraints.iter().filter_map(|constraint| constraint.as_class()).collect();
        let copy = store.instantiate(polytype, Level::TOP.deeper());
        let mut classes_of: FxHashMap<TypeId, Vec<ClassId>> = FxHashMap::default();
        for (class, ty) in scope.entailed_by(&classes) {
            classes_of.entry(copy.of(ty)).or_default().push(class);
        }
        let num = scope.standard_class("Num");
        classes_of.retain(|_, classes| num.is_some_and(|num| classes.contains(&num)));
        for (index, part) in polytype.parts.iter().enumerate() {
            let (variable, io) = (TypeId::at(index), io.map(Constructor::ty));
            let default = match *part {
                Part::Variable(Kind::STAR) if classes_of.contains_key(&variable) => {
                    Some(self.default_number(&classes_of[&variable], store))
                }
                Part::Variable(Kind::STAR) if is_main && variable == copy.of(polytype.root) => {
                    io.map(|io| store.apply(io, TypeId::UNIT))
                }
                Part::Variable(Kind::STAR) => Some(TypeId::UNIT),
                Part::Variable(kind) if kind == Kind::taking(1) => io,
                _ => None,
            };
            if let Some(default) = default {
                store.merge_into(variable, default);
            }
        }
        (
            copy.of(polytype.root),
            classes.into_iter().map(|predicate| (predicate.0, copy.of(predicate.1))).collect(),
        )
    }

    /// Returns the default type for a number in these classes. If none fits, it is the last one,
    /// whose missing instance is then reported. Without overloaded literals it is `Int`, unless the
    /// number comes from a text that has them, and is in one of their classes.
    fn default_number(&self, classes: &[ClassId], store: &mut TypeStore) -> TypeId {
        let context @ Context { scope, limits, .. } = self.resolved().context();
        let is_newer = |class: &ClassId| scope.classes.is_second_prelude(Id::new(class.0 as usize));
        let mut types = context.default_types(store);
        types.retain(|_| context.number_classes().is_some() || classes.iter().any(is_newer));
        let fitting = scope.first_in_classes(&types, classes, store, limits);
        fitting.or(types.last().copied()).unwrap_or(Constructor::INT.ty())
    }

    /// Proves `Show ty`, or returns `None` if there is no `Show` class to use. When the prelude is
    /// not in scope, its instances still show the built-in types.
    fn show(
        &self,
        ty: TypeId,
        store: &mut TypeStore,
        span: Span,
    ) -> Option<Result<EvidenceId, EntryError>> {
        let prelude = Env::prelude().scope();
        let scope = match self.namer().scope.classes.lookup_prelude("Show") {
            Some(_) => self.namer().scope,
            None => self.is_built_in(ty, store).then_some(&prelude)?,
        };
        let wanted = (scope.standard_class("Show")?, ty);
        Some(self.prove(wanted, Namer { scope, ..self.namer() }, store, span))
    }

    fn is_built_in(&self, ty: TypeId, store: &mut TypeStore) -> bool {
        let mut walk = TypeWalk::default();
        walk.visit_all(store, &[ty]);
        let parts = walk.order().iter().flat_map(|&(_, shape)| match shape {
            Shape::Apply(function, argument) => vec![function, argument],
            _ => Vec::new(),
        });
        let mut constructors =
            parts.chain([ty]).filter_map(|part| store.find(part).as_constructor());
        constructors.all(|of| {
            of.tuple_size().is_some() || self.namer().scope.types.is_prelude(Id::new(of.number()))
        })
    }

    fn prove(
        &self,
        wanted: ClassPredicate,
        namer: Namer<'_>,
        store: &mut TypeStore,
        span: Span,
    ) -> Result<EvidenceId, EntryError> {
        let (mut prover, proofs) = (Prover::default(), &mut self.proofs.borrow_mut());
        // The prelude cannot gain `Show` instances for large tuples, because existing programs may
        // declare their own. So such instances are assumed only here, for an entry point.
        prover.class_of_tuples = namer.scope.classes.lookup_prelude("Show").map(class_id);
        let goal = Predicate::Class(wanted.0, wanted.1);
        let max_nodes = self.max_nodes();
        let evidence = prover.prove(goal, &mut Workspace { namer, store, proofs, max_nodes });
        let Some(missing) = prover.missing else { return Ok(evidence) };
        let (mut describer, mut problems) =
            (Describer::new(self.ast(), namer.scope, &[]), Problems::default());
        let problem = describer.no_instance(store, wanted, missing, InstanceCause::Running);
        problems.add(span, ProblemKind::NoInstance(Box::new(problem)));
        Err(EntryError::NoInstance(diagnostics::of_problems(problems, Some(&self.source))))
    }
}
