//! The phases after elaboration, in order: link, optimise, compile, run.

use std::sync::Arc;

use hm_core::Error;
use hm_core::typed::InterruptFlag;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::bytecode::Code;
use crate::compile::compile;
use crate::elaborate::Root;
use crate::failure::{Failure, Sources, Wording};
use crate::language::{Bounds, Expr, Global, Site};
use crate::library;
use crate::link::{LinkError, link};
use crate::machine::host::{Callee, Reader, View};
use crate::machine::{Buffers, Fault, Machine, Monitor};
use crate::optimise::{Strictness, optimise};
use crate::world::{Server, World};

pub(crate) type Definitions = FxHashMap<Global, Expr>;

/// A checked and elaborated program, with all that it may refer to.
pub struct Runnable {
    pub(crate) root: Root,
    pub(crate) own: Arc<Definitions>,
    pub(crate) earlier: Arc<Definitions>,
    pub(crate) sources: Sources,
    /// The nodes that each pass may make.
    pub(crate) most_nodes: usize,
}

/// Switches for tests. None of them changes a result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// Runs the program just as it was elaborated.
    pub skips_optimiser: bool,
    /// Collects at every allocation.
    pub collects_always: bool,
}

/// A compiled program. It can be run many times, and by several threads at once.
pub struct Program {
    code: Code,
    /// What to blame when nothing nearer is known.
    site: Site,
    sources: Sources,
    collects_always: bool,
}

impl Runnable {
    /// Fails if the program needs an `extern`, or is too large.
    pub fn compile(&self, tuning: Tuning) -> Result<Program, Failure> {
        self.compile_until(tuning, None)
    }

    pub(crate) fn compile_until(
        &self,
        tuning: Tuning,
        interrupt: Option<&InterruptFlag>,
    ) -> Result<Program, Failure> {
        let (site, bounds) = (self.root.site, &Bounds::new(self.most_nodes, interrupt));
        let stopped = |stop| Wording::of_stop(stop).at(Site::NONE, &self.sources);
        let lookup = |it: &Global| {
            self.own
                .get(it)
                .or_else(|| self.earlier.get(it))
                .cloned()
                .or_else(|| library::definition(it))
        };

        let mut linked =
            link(&self.root.expr, &lookup, !tuning.skips_optimiser, bounds).map_err(|error| {
                match error {
                    LinkError::Undefined(global, needed) => {
                        Wording::undefined(&global).at(needed.or(site), &self.sources)
                    }
                    LinkError::Stopped(stop) => stopped(stop),
                }
            })?;
        let strictness = match tuning.skips_optimiser {
            true => Strictness::default(),
            false => optimise(&mut linked, bounds).map_err(stopped)?,
        };
        let code = compile(&linked, &strictness, bounds).map_err(stopped)?;
        Ok(Program {
            code,
            site,
            sources: self.sources.clone(),
            collects_always: tuning.collects_always,
        })
    }
}

impl Program {
    /// Runs it from the start, with the whole budget.
    pub fn run(&self, budget: Budget, world: &mut dyn World) -> Result<(), Failure> {
        let (mut buffers, mut server) = (Buffers::default(), Server::new(world, budget.memory));
        let mut machine = Machine::new(&mut buffers, &self.code, &[], budget, self.collects_always);
        let served = server.serve(&mut machine);
        served.map_err(|fault| self.failure(fault, &mut machine, budget, &mut server))
    }

    /// Calls it with the whole budget, and lets `read` have the result.
    pub(crate) fn call(
        &self,
        (callees, budget): (&[Callee], Budget),
        monitor: &mut dyn Monitor,
        arguments: &[View<'_>],
        read: &mut dyn FnMut(&mut Reader<'_>) -> Result<(), Fault>,
    ) -> Result<(), Box<Error>> {
        let mut buffers = Buffers::take();
        let result = {
            let mut machine =
                Machine::new(&mut buffers, &self.code, callees, budget, self.collects_always);
            let called =
                machine.start(arguments, monitor).and_then(|()| machine.result(monitor, read));
            called.map_err(|fault| self.failure(fault, &mut machine, budget, monitor).error.into())
        };
        buffers.keep();
        result
    }

    #[cold]
    fn failure(
        &self,
        mut fault: Fault,
        machine: &mut Machine<'_>,
        budget: Budget,
        monitor: &mut dyn Monitor,
    ) -> Failure {
        let (mut site, mut message) = (machine.blamed(), String::new());
        // If the message fails too, that is the failure.
        while let Fault::Failed(_) = fault {
            match machine.message(monitor) {
                Ok(text) => {
                    message = text;
                    break;
                }
                Err(inner) => (fault, site) = (inner, machine.blamed().or(site)),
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
        let stopped = runnable.compile_until(Tuning::default(), Some(&Arc::new(true.into())));
        assert_eq!(stopped.err().map(|it| it.error.code()), Some(Code::Interrupted));
    }
}
