//! A source text that has been checked, and can answer an editor's questions.
//!
//! Keeping the type of every subexpression would cost more than checking does. So only the
//! top-level types are kept, and a unit (a top-level piece that is inferred by itself) is inferred
//! again when it is first asked about.

use std::cell::Cell;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::unit::{TypedUnit, UnitRecorder};
use crate::infer::{BinderType, Context, InferenceState, Inferred, Observer, Unit};
use crate::resolve::Resolved;
use crate::source::Span;
use crate::support::stack::with_stack;

/// Inferring a unit again may use this many type nodes, plus [`NODES_PER_EXPRESSION`] for each
/// expression in the text. Questions about a unit that needs more get no types.
const BASE_NODES: usize = 250_000;
/// The type nodes that each expression in the text adds to that limit.
const NODES_PER_EXPRESSION: usize = 32;

pub struct CheckedText {
    resolved: Resolved,
    /// The type of each binder after the whole text was checked, indexed by binder.
    binders: Vec<BinderType>,
    /// The units that were inferred before any limit was reached, each with its types and names
    /// once it has been asked about.
    units: Vec<(Unit, OnceLock<Box<TypedUnit>>)>,
    state: Mutex<InferenceState>,
}

/// A view of a [`CheckedText`] and its source, which lasts for one question.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub source: &'a str,
    pub context: Context<'a>,
    /// The type of each binder, indexed by binder. Only top-level binders have polytypes.
    pub binders: &'a [BinderType],
    /// The total size in bytes of the schemes that have been built for this question.
    pub scheme_bytes: &'a Cell<usize>,
}

impl CheckedText {
    pub fn new(Inferred { mut resolved, state, mut units, finished, .. }: Inferred) -> CheckedText {
        let max_nodes = BASE_NODES + NODES_PER_EXPRESSION * resolved.ast.exprs.len();
        resolved.limits.type_nodes = resolved.limits.type_nodes.min(max_nodes);
        units.truncate(finished);
        let units = units.into_iter().map(|unit| (unit, OnceLock::new())).collect();
        CheckedText { resolved, binders: state.binders.clone(), units, state: Mutex::new(state) }
    }

    pub fn query<T>(&self, source: &str, question: impl FnOnce(Query<'_>) -> T) -> T {
        let (context, binders, scheme_bytes) =
            (self.resolved.context(), &self.binders, &Cell::new(0));
        question(Query { source, context, binders, scheme_bytes })
    }

    /// Whether the check skipped something that a lenient check would recover.
    pub fn is_incomplete(&self) -> bool {
        let Resolved { program, declaration_info, .. } = &self.resolved;
        !program.broken_items.spans.is_empty() || declaration_info.has_unknown_types
    }

    /// Returns the index of the unit that contains `code`.
    pub fn unit_at(&self, code: Span) -> Option<usize> {
        let context @ Context { ast, .. } = self.resolved.context();
        self.units.iter().position(|&(unit, _)| match unit {
            Unit::Result(expr, _) => {
                context.starts_from_assumptions() || ast[expr].span.contains(code)
            }
            _ => unit.bindings(context).iter().any(|&binding| ast[binding].span.contains(code)),
        })
    }

    /// Returns the types and names in a unit, which are recorded on the first call.
    pub fn typed(&self, source: &str, position: usize) -> &TypedUnit {
        let (unit, typed) = &self.units[position];
        typed.get_or_init(|| {
            let recorder = self.observe(position, UnitRecorder::new(source, *unit));
            Box::new(recorder.map(UnitRecorder::finish).unwrap_or_default())
        })
    }

    /// Infers one unit again under an observer. Returns `None` if no large enough stack is
    /// available.
    pub fn observe<O: Observer>(&self, position: usize, mut observer: O) -> Option<O> {
        with_stack(self.resolved.program.depth, || {
            let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
            state.infer_again(self.resolved.context(), self.units[position].0, &mut observer);
            observer
        })
    }
}
