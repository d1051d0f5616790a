//! A text that has been through the pipeline, ready for questions.
//!
//! Keeping the type of every part would cost more than checking does. So only the types of the
//! top level are kept, and a unit is inferred again, by itself, when it is first asked about.

use std::cell::Cell;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::unit::{TypedUnit, UnitRecorder};
use crate::api::Env;
use crate::declare::Obligations;
use crate::infer::{BinderType, Context, Engine, Observer, Unit};
use crate::pipeline::Retained;
use crate::resolve::Resolution;
use crate::scope::{Declarations, Scope, Suspended};
use crate::source::{Limits, Span};
use crate::support::stack::{self, OutOfRoom};
use crate::syntax::ast::Ast;
use crate::syntax::program::Program;

/// A unit is not asked about if it takes more type nodes than this, and this many for each expression.
const SPARE_NODES: usize = 250_000;
const NODES_PER_EXPRESSION: usize = 32;

pub struct Snapshot {
    base: Arc<Declarations>,
    limits: Limits,
    ast: Ast,
    program: Program,
    resolution: Resolution,
    obligations: Obligations,
    /// By binder, as the whole check left them.
    binders: Vec<BinderType>,
    units: Vec<(Unit, OnceLock<Box<TypedUnit>>)>,
    room: usize,
    /// Each question takes these out, and puts them back.
    workbench: Mutex<(Suspended, Option<Engine>)>,
}

/// A snapshot with its scope, for the time of one question.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub source: &'a str,
    pub context: Context<'a>,
    pub program: &'a Program,
    /// By binder. Only those of the top level have polytypes.
    pub binders: &'a [BinderType],
    /// The size of the schemes that have been made for this question.
    pub scheme_bytes: &'a Cell<usize>,
}

impl Snapshot {
    /// `base` has the modules that the text imports, if there are any.
    pub fn new(retained: Retained, env: &Env, base: Option<Arc<Declarations>>) -> Snapshot {
        let Retained { ast, program, resolution, obligations, scope, binders, units, room } =
            retained;
        let most_nodes = SPARE_NODES + NODES_PER_EXPRESSION * ast.exprs.len();
        Snapshot {
            base: base.unwrap_or_else(|| env.declarations.clone()),
            limits: Limits { type_nodes: env.limits.type_nodes.min(most_nodes), ..env.limits },
            ast,
            program,
            resolution,
            obligations,
            binders,
            units: units.into_iter().map(|unit| (unit, OnceLock::new())).collect(),
            room,
            workbench: Mutex::new((scope, None)),
        }
    }

    pub fn query<T>(&self, source: &str, question: impl FnOnce(Query<'_>) -> T) -> T {
        self.with_context(|context, _| {
            let (program, binders, scheme_bytes) = (&self.program, &self.binders, &Cell::new(0));
            question(Query { source, context, program, binders, scheme_bytes })
        })
    }

    /// Whether mending would make more of the text.
    pub fn has_gaps(&self) -> bool {
        !self.program.damage.items.is_empty() || self.obligations.has_unknown_types
    }

    /// The position of the unit that has some code.
    pub fn unit_at(&self, code: Span) -> Option<usize> {
        self.with_context(|context, _| {
            self.units.iter().position(|&(unit, _)| match unit {
                Unit::Result(expr, _) => self.ast[expr].span.contains(code),
                _ => unit.bindings(context).iter().any(|&it| self.ast[it].span.contains(code)),
            })
        })
    }

    pub fn typed(&self, source: &str, position: usize) -> &TypedUnit {
        self.units[position].1.get_or_init(|| {
            let recorder = self.observe(position, &|unit| UnitRecorder::new(source, unit));
            Box::new(recorder.map(UnitRecorder::finish).unwrap_or_default())
        })
    }

    /// Infers one unit again under a new observer. Gives nothing if there is no stack for that.
    pub fn observe<O: Observer + Send>(
        &self,
        position: usize,
        observer: &(dyn Fn(Unit) -> O + Sync),
    ) -> Option<O> {
        let unit = self.units[position].0;
        let infer = |context: Context<'_>, engine: &mut Option<Engine>| {
            let mut observer = observer(unit);
            let engine = engine.get_or_insert_with(|| Engine::for_editor(self.binders.clone()));
            engine.infer(context, unit, Some(&mut observer));
            for binder in unit.binders(context) {
                engine.binders[binder.index()] = self.binders[binder.index()].clone();
            }
            observer
        };
        let attempt = |room| (room >= self.room).then(|| self.with_context(infer)).ok_or(OutOfRoom);
        stack::with_room(&attempt).ok()
    }

    fn with_context<T>(&self, work: impl FnOnce(Context<'_>, &mut Option<Engine>) -> T) -> T {
        let mut workbench = self.workbench.lock().unwrap_or_else(PoisonError::into_inner);
        let (suspended, engine) = &mut *workbench;
        let scope = Scope::resume(&self.base, std::mem::take(suspended));
        let Snapshot { ast, resolution, obligations, limits, .. } = self;
        let result =
            work(Context { ast, resolution, scope: &scope, obligations, limits: *limits }, engine);
        *suspended = scope.suspend();
        result
    }
}
