//! Calls the phases that follow elaboration, in order: link, optimise, compile and run.

use std::sync::Arc;

use hm_core::Error;
use hm_core::typed::InterruptFlag;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::bytecode::Code;
use crate::compile::compile;
use crate::constants::share_constants;
use crate::elaborate::Root;
use crate::failure::{Failure, Sources, Wording};
use crate::language::{CompileLimits, Expr, Global, LinkedProgram, Site};
use crate::library;
use crate::link::{LinkError, Units, link};
use crate::machine::host::{Callee, Reader, View};
use crate::machine::{Buffers, Fault, Machine, Monitor};
use crate::optimise::{Strictness, optimise};
use crate::precompile::{UNITS, UnitCache};
use crate::world::{Server, World};

pub(crate) type Definitions = FxHashMap<Global, Expr>;

/// A checked and elaborated program, with every definition that it may refer to.
pub struct Runnable {
    pub(crate) root: Root,
    /// The program's own definitions.
    pub(crate) own: Arc<Definitions>,
    /// The definitions that the session had before this program.
    pub(crate) earlier: Arc<Definitions>,
    /// The definitions of the built-in modules that the session has loaded.
    pub(crate) built_in: Arc<Definitions>,
    pub(crate) sources: Sources,
    /// The most nodes that each pass may create.
    pub(crate) max_nodes: usize,
}

/// Switches for tests. None of them changes a result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// Whether to run the program exactly as it was elaborated.
    pub skips_optimiser: bool,
    /// Whether to collect garbage at every allocation.
    pub collects_always: bool,
}

/// A compiled program. It can be run many times, and by several threads at once.
pub struct Program {
    code: Code,
    /// The site (source span) that a failure is reported at when no nearer one is known.
    site: Site,
    sources: Sources,
    collects_always: bool,
}

impl Runnable {
    /// Links, optimises and compiles the program. Fails if it needs an `extern` that has no
    /// definition, or if it is too large.
    pub fn compile(&self, tuning: Tuning) -> Result<Program, Failure> {
        self.compile_with(tuning, Budget::default(), None)
    }

    /// Like [`Runnable::compile`], but evaluates shared constants within `budget`, and also fails
    /// as soon as `interrupt` is set.
    pub(crate) fn compile_with(
        &self,
        tuning: Tuning,
        budget: Budget,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<Program, Failure> {
        let (site, limits) = (self.root.site, &CompileLimits::new(self.max_nodes, interrupt));
        let stopped = |stop| Wording::of_stop(stop).at(Site::NONE, &self.sources);
        let mut linked = self.link(tuning, &UNITS, limits).map_err(|error| match error {
            LinkError::Undefined(global, needed) => {
                Wording::undefined(&global).at(needed.or(site), &self.sources)
            }
            LinkError::Stopped(stop) => stopped(stop),
        })?;
        let strictness = match tuning.skips_optimiser {
            true => Strictness::default(),
            false => optimise(&mut linked, limits).map_err(stopped)?,
        };
        let shares = !tuning.skips_optimiser && linked.shares_constants();
        let mut code = compile(&linked, &strictness, shares, limits).map_err(stopped)?;
        if shares {
            share_constants(&mut code, budget, limits, tuning.collects_always).map_err(stopped)?;
        }
        Ok(Program {
            code,
            site,
            sources: self.sources.clone(),
            collects_always: tuning.collects_always,
        })
    }

    /// Links the program, with units from `cache` for the parts of the library that it uses.
    pub(crate) fn link(
        &self,
        tuning: Tuning,
        cache: &UnitCache,
        limits: &CompileLimits<'_>,
    ) -> Result<LinkedProgram, LinkError> {
        let of_user = |global: &Global| self.own.get(global).or_else(|| self.earlier.get(global));
        let of_library = |global: &Global| {
            self.built_in.get(global).cloned().or_else(|| library::definition(global))
        };
        let lookup = |global: &Global| of_user(global).cloned().or_else(|| of_library(global));
        let supply = cache.supply(&of_library, limits);
        let units: Units<'_> =
            &|name| name.all_globals(&|global| of_user(global).is_none()).then(|| supply(name))?;
        link(&self.root.expr, &lookup, (!tuning.skips_optimiser).then_some(units), limits)
    }
}

impl Program {
    /// Runs the program from the start, with the whole budget.
    pub fn run(&self, budget: Budget, world: &mut dyn World) -> Result<(), Failure> {
        let (mut buffers, mut server) = (Buffers::default(), Server::new(world, budget.memory));
        let mut machine = Machine::new(&mut buffers, &self.code, &[], budget, self.collects_always);
        let served = server.serve(&mut machine);
        served.map_err(|fault| self.failure(fault, &mut machine, budget, &mut server))
    }

    /// Calls the program on `arguments`, with the whole budget, and passes its result to `read`.
    #[inline(always)]
    pub(crate) fn call<T>(
        &self,
        (callees, budget): (&[Callee], Budget),
        monitor: &mut dyn Monitor,
        arguments: &[View<'_>],
        read: impl FnOnce(&mut Reader<'_>) -> Result<T, Fault>,
    ) -> Result<T, Box<Error>> {
        let mut buffers = Buffers::take();
        let mut machine =
            Machine::new(&mut buffers, &self.code, callees, budget, self.collects_always);
        let called = machine.start(arguments, monitor).and_then(|()| machine.result(monitor, read));
        let result =
            called.map_err(|fault| self.failure(fault, &mut machine, budget, monitor).error.into());
        let host_values = machine.finish();
        buffers.recycle(host_values);
        result
    }

    /// Turns a fault into a failure with a message and a source location.
    #[cold]
    fn failure(
        &self,
        mut fault: Fault,
        machine: &mut Machine<'_>,
        budget: Budget,
        monitor: &mut dyn Monitor,
    ) -> Failure {
        let (mut site, mut message) = (machine.fault_site(), String::new());
        // If evaluating the message fails too, that second fault is reported instead.
        while let Fault::Failed(_) = fault {
            match machine.evaluate_message(monitor) {
                Ok(text) => {
                    message = text;
                    break;
                }
                Err(inner) => (fault, site) = (inner, machine.fault_site().or(site)),
            }
        }
        Wording::of_fault(fault, message, budget).at(site.or(self.site), &self.sources)
    }
}

#[cfg(test)]
mod tests {
    use hm_core::{Code, Env};

    use super::*;
    use crate::Session;

    #[test]
    fn an_interrupt_stops_the_passes_after_checking() {
        let runnable = Session::new(Env::prelude()).evaluate("sum [1 .. 10]").unwrap();
        let stopped = runnable.compile_with(
            Tuning::default(),
            Budget::default(),
            Some(&Arc::new(true.into())),
        );
        assert_eq!(stopped.err().map(|failure| failure.error.code()), Some(Code::Interrupted));
    }
}
