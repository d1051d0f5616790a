//! A text that has been through the driver, ready for questions.
//!
//! Keeping the type of every part would cost more than checking does. So only the types of the
//! top level are kept, and a unit is inferred again, by itself, when it is first asked about.

use std::cell::Cell;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::unit::{TypedUnit, UnitRecorder};
use crate::infer::{BinderType, Context, InferenceState, Inferred, Observer, Unit};
use crate::resolve::Resolved;
use crate::source::Span;
use crate::support::stack::with_stack;

/// A unit is not asked about if it takes more type nodes than this, and this many for each expression.
const SPARE_NODES: usize = 250_000;
const NODES_PER_EXPRESSION: usize = 32;

pub struct CheckedText {
    resolved: Resolved,
    /// By binder, as the whole check left them.
    binders: Vec<BinderType>,
    /// The units that were inferred before any limit was reached.
    units: Vec<(Unit, OnceLock<Box<TypedUnit>>)>,
    state: Mutex<InferenceState>,
}

/// A snapshot with its text, for the time of one question.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub source: &'a str,
    pub context: Context<'a>,
    /// By binder. Only those of the top level have polytypes.
    pub binders: &'a [BinderType],
    /// The size of the schemes that have been made for this question.
    pub scheme_bytes: &'a Cell<usize>,
}

impl CheckedText {
    pub fn new(Inferred { mut resolved, state, mut units, finished, .. }: Inferred) -> CheckedText {
        let most_nodes = SPARE_NODES + NODES_PER_EXPRESSION * resolved.ast.exprs.len();
        resolved.limits.type_nodes = resolved.limits.type_nodes.min(most_nodes);
        units.truncate(finished);
        let units = units.into_iter().map(|unit| (unit, OnceLock::new())).collect();
        CheckedText { resolved, binders: state.binders.clone(), units, state: Mutex::new(state) }
    }

    pub fn query<T>(&self, source: &str, question: impl FnOnce(Query<'_>) -> T) -> T {
        let (context, binders, scheme_bytes) =
            (self.resolved.context(), &self.binders, &Cell::new(0));
        question(Query { source, context, binders, scheme_bytes })
    }

    /// Whether a lenient check would make more of the text.
    pub fn has_gaps(&self) -> bool {
        let Resolved { program, obligations, .. } = &self.resolved;
        !program.damage.items.is_empty() || obligations.has_unknown_types
    }

    /// The position of the unit that has some code.
    pub fn unit_at(&self, code: Span) -> Option<usize> {
        let context @ Context { ast, .. } = self.resolved.context();
        self.units.iter().position(|&(unit, _)| match unit {
            Unit::Result(expr, _) => ast[expr].span.contains(code),
            _ => unit.bindings(context).iter().any(|&it| ast[it].span.contains(code)),
        })
    }

    pub fn typed(&self, source: &str, position: usize) -> &TypedUnit {
        let (unit, typed) = &self.units[position];
        typed.get_or_init(|| {
            let recorder = self.observe(position, UnitRecorder::new(source, *unit));
            Box::new(recorder.map(UnitRecorder::finish).unwrap_or_default())
        })
    }

    /// Infers one unit again under an observer. It gives nothing if there is no stack for that.
    pub fn observe<O: Observer>(&self, position: usize, mut observer: O) -> Option<O> {
        with_stack(self.resolved.program.depth, || {
            let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
            state.infer_again(self.resolved.context(), self.units[position].0, &mut observer);
            observer
        })
    }
}
