//! Turns each failure of inference into a problem.
//!
//! A [`Failure`] refers to types in the store, which change as inference goes on. So an observer
//! explains each failure at the moment when it happens. The [`Problem`] that comes out holds only
//! printed types and spans, and outlives the store.
//!
//! | File | Describes |
//! |---|---|
//! | `conflict.rs` | Two types that do not unify, and why one was expected |
//! | `origin.rs` | The other code that gave those types their form |
//! | `constraint.rs` | A missing instance or an ambiguous type |
//! | `field.rs` | A missing field |
//! | `hole.rs` | A typed hole |
//! | `hint.rs`, `idiom.rs` | Common mistakes, and idioms of other languages |
//! | `location.rs` | A failure as seen from its culprit, the code that is blamed for it |
//! | `link.rs` | What connects the culprit to the place where the failure was noticed |

mod conflict;
mod constraint;
mod field;
mod hint;
mod hole;
mod idiom;
mod link;
mod location;
mod origin;

pub use field::ReportedFields;
pub use location::{ErrorLocation, add_rewrites};

use super::provenance::Provenance;
use super::trial::Trials;
use crate::describe::Describer;
use crate::infer::{
    BinderType, Context, Event, Failure, InferenceState, Observer, Subject, Unit, UnitOutcome,
};
use crate::problem::{Problem, ProblemKind};
use crate::source::Span;
use crate::suggest::MAX_SEARCHED_ERRORS;
use crate::syntax::SymbolId;
use crate::types::{Instantiation, Level, Polytype, TypeId, TypeStore, TypeWalk};

/// A polytype with more parts than this is not instantiated for an explanation.
const MAX_COPIED_PARTS: usize = 200;

/// A part of the type found, and the same part of the type expected.
type TypePair = (TypeId, TypeId);

/// One run of inference, with the provenance of its types and an explanation of each failure.
pub struct ObservedRun {
    pub outcome: UnitOutcome,
    pub provenance: Provenance,
    /// The explanations, indexed like the outcome's failures.
    pub explanations: Vec<Explanation>,
}

pub struct Explanation {
    pub problem: Problem,
    /// The code that gave the two conflicting types their form. It is empty unless the failure is a
    /// conflict.
    pub type_origins: Vec<Subject>,
}

/// Infers the region, with `probe` probed if there is one, and explains every failure.
pub fn observe(trials: &mut Trials<'_, '_>, probe: Option<Subject>) -> ObservedRun {
    let (unit, earlier_errors) = (trials.failing_unit(), trials.code.earlier_errors);
    let mut observer = ExplainingObserver {
        unit,
        earlier_errors,
        provenance: Provenance::default(),
        explanations: Vec::new(),
    };
    let outcome = trials.observe(probe, &mut observer);
    ObservedRun { outcome, provenance: observer.provenance, explanations: observer.explanations }
}

struct ExplainingObserver {
    unit: Unit,
    earlier_errors: usize,
    provenance: Provenance,
    explanations: Vec<Explanation>,
}

impl Observer for ExplainingObserver {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let Event::Failed(failure) = event else {
            return self.provenance.on_event(event, context, state);
        };
        let InferenceState { store, walk, binders, rigid_names, rigid_origins, .. } = state;
        let mut describer = Describer::new(context.ast, context.scope, rigid_names);
        describer.copies_whole_types =
            self.earlier_errors + self.explanations.len() < MAX_SEARCHED_ERRORS;
        let explainer = FailureExplainer {
            unit: self.unit,
            provenance: &self.provenance,
            context,
            describer,
            store,
            walk,
            binders,
            rigid_origins,
            rigid_names,
            type_origins: Vec::new(),
        };
        self.explanations.push(explainer.explain(failure));
    }
}

/// Explains one failure, from the state of inference at the moment when it happens.
struct FailureExplainer<'a> {
    /// The failing unit for which the search was started.
    unit: Unit,
    provenance: &'a Provenance,
    context: Context<'a>,
    describer: Describer<'a>,
    store: &'a mut TypeStore,
    walk: &'a mut TypeWalk,
    binders: &'a [BinderType],
    rigid_origins: &'a [Option<Span>],
    rigid_names: &'a [Option<SymbolId>],
    type_origins: Vec<Subject>,
}

impl FailureExplainer<'_> {
    fn explain(mut self, failure: &Failure) -> Explanation {
        let ast = self.context.ast;
        let (span, kind) = match *failure {
            Failure::Conflict { site, ref error } => {
                (site.subject.span(ast), self.conflict(site, error))
            }
            Failure::Cycle => (self.unit.head_span(self.context), ProblemKind::InfiniteSomewhere),
            Failure::NoInstance { wanted, missing, origin, context } => {
                (origin.span(ast), self.no_instance(wanted, missing, origin, context))
            }
            Failure::NoField { wanted, origin, signature } => {
                self.no_field(wanted, origin, signature)
            }
            Failure::Ambiguous { variable, ref wanted } => {
                (wanted[0].origin.span(ast), self.ambiguity(variable, wanted))
            }
            Failure::Hole(hole, ty) => (ast[hole].span, self.hole(hole, ty)),
            Failure::NotAValue(subject, ty) => (subject.span(ast), self.not_a_value(subject, ty)),
        };
        Explanation { problem: Problem::new(span, kind), type_origins: self.type_origins }
    }

    fn not_a_value(&mut self, subject: Subject, ty: TypeId) -> ProblemKind {
        let ast = self.context.ast;
        let name = if let Subject::Definition(binder) = subject {
            Some(ast[ast[binder].symbol].to_owned())
        } else {
            None
        };
        let (printed, types) = (self.print(ty), self.describer.copy_types(self.store, &[ty], None));
        ProblemKind::NotAValue { name, ty: printed, types: Box::new(types) }
    }

    fn print(&mut self, ty: TypeId) -> String {
        self.describer.ty(self.store, ty)
    }

    /// Instantiates a polytype to print it or to try a unification. Returns `None` if it is huge.
    fn instantiate_if_small(&mut self, polytype: &Polytype) -> Option<Instantiation> {
        let copy = (polytype.parts.len() <= MAX_COPIED_PARTS)
            .then(|| self.store.instantiate(polytype, Level::DEEPEST))?;
        if let Some(classes) = self.context.number_classes() {
            for (class, part) in
                polytype.constraints.iter().filter_map(|constraint| constraint.as_class())
            {
                self.store.require_numeric(copy.of(part), classes.numeric(class));
            }
        }
        Some(copy)
    }
}
