//! From a failure to a problem, while the store still holds its types.

mod clash;
mod constraint;
mod field;
mod habit;
mod hint;
mod hole;
mod link;
mod origin;
mod verdict;

pub use field::AbsentFields;
pub use verdict::{Verdict, offer};

use super::provenance::Provenance;
use super::trial::Trials;
use crate::describe::Describer;
use crate::infer::{
    BinderType, Context, Event, Failure, InferenceState, Observer, Subject, Unit, UnitOutcome,
};
use crate::problem::{Problem, ProblemKind};
use crate::source::Span;
use crate::syntax::SymbolId;
use crate::types::{Instantiation, Level, Polytype, TypeId, TypeStore, TypeWalk};

const MOST_COPIED_PARTS: usize = 200;

/// A part of the type found, and the same part of the type expected.
type TypePair = (TypeId, TypeId);

/// A run with its evidence, and with a finding for each failure.
pub struct Observation {
    pub outcome: UnitOutcome,
    pub provenance: Provenance,
    pub findings: Vec<Finding>,
}

pub struct Finding {
    pub problem: Problem,
    /// The code that gave the clashing types.
    pub leads: Vec<Subject>,
}

pub fn observe(trials: &mut Trials<'_, '_>, probe: Option<Subject>) -> Observation {
    let unit = trials.failing_unit();
    let mut examiner = Examiner { unit, provenance: Provenance::default(), findings: Vec::new() };
    let outcome = trials.observe(probe, &mut examiner);
    Observation { outcome, provenance: examiner.provenance, findings: examiner.findings }
}

struct Examiner {
    unit: Unit,
    provenance: Provenance,
    findings: Vec<Finding>,
}

impl Observer for Examiner {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        let Event::Failed(failure) = event else {
            return self.provenance.notice(event, context, state);
        };
        let InferenceState { store, walk, binders, rigid_names, rigid_origins, .. } = state;
        let finder = Finder {
            unit: self.unit,
            provenance: &self.provenance,
            context,
            describer: Describer::new(context.ast, context.scope, rigid_names),
            store,
            walk,
            binders,
            rigid_origins,
            rigid_names,
            leads: Vec::new(),
        };
        self.findings.push(finder.explain(failure));
    }
}

/// All that is known at the moment of one failure.
struct Finder<'a> {
    /// The one that failed at first.
    unit: Unit,
    provenance: &'a Provenance,
    context: Context<'a>,
    describer: Describer<'a>,
    store: &'a mut TypeStore,
    walk: &'a mut TypeWalk,
    binders: &'a [BinderType],
    rigid_origins: &'a [Option<Span>],
    rigid_names: &'a [Option<SymbolId>],
    leads: Vec<Subject>,
}

impl Finder<'_> {
    fn explain(mut self, failure: &Failure) -> Finding {
        let ast = self.context.ast;
        let (span, kind) = match *failure {
            Failure::Conflict { site, ref clash } => {
                (site.subject.span(ast), self.conflict(site, clash))
            }
            Failure::Cycle => (self.unit.head(self.context), ProblemKind::InfiniteSomewhere),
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
        };
        Finding { problem: Problem::new(span, kind), leads: self.leads }
    }

    fn print(&mut self, ty: TypeId) -> String {
        self.describer.ty(self.store, ty)
    }

    /// A copy to print or to try out, unless the polytype is huge.
    fn trial_copy(&mut self, polytype: &Polytype) -> Option<Instantiation> {
        (polytype.parts.len() <= MOST_COPIED_PARTS)
            .then(|| self.store.instantiate(polytype, Level::DEEPEST))
    }
}
