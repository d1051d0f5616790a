//! The phases, in order. The macros, the library and the command line all come through here.

mod definitions;
mod dots;
mod input;
mod retained;
mod sequel;
mod units;

pub use definitions::Definition;
pub use input::{Input, write_scheme};
pub use retained::Retained;
pub use sequel::{Accepted, Follower, Sequel};

use self::definitions::TopLevel;
use self::units::Inferred;
use crate::blame::Editable;
use crate::infer::{InterruptFlag, Observer};
use crate::modules::{self, Source};
use crate::observe::{TableRecorder, Tracer};
use crate::problem::{DotReading, Limit, ProblemKind, Problems};
use crate::scheme::Scheme;
use crate::scope::{Additions, Declarations, Scope};
use crate::source::{Limits, Span};
use crate::support::stack::{self, OutOfRoom};
use crate::{coverage, declare, resolve};

/// Reading a byte of source takes about as long as this many steps of inference.
const COST_PER_BYTE: usize = 2;

/// What to check, and what to bring back beyond the problems and the scheme.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub input: Input<'a>,
    /// The scheme that the snippet's expression has to fit.
    pub expected: Option<&'a Scheme>,
    pub base: &'a Declarations,
    pub limits: Limits,
    pub wants: Wants,
    pub sequel: Option<&'a dyn Sequel>,
    pub interrupt: Option<&'a InterruptFlag>,
}

#[derive(Clone, Copy, Default)]
pub struct Wants {
    pub definitions: bool,
    pub additions: bool,
    pub table: bool,
    pub trace: bool,
    /// What the phases have built, errors or not.
    pub retained: bool,
    /// The most that can be made of a text with errors. Its problems would mean nothing, and are dropped.
    pub mending: bool,
    /// The word that an editor is completing.
    pub cursor: Option<Span>,
    /// Called with the name of each phase as it ends, for benchmarks.
    pub phase_ends: Option<fn(&'static str)>,
}

#[derive(Default)]
pub struct Checked {
    pub problems: Problems,
    /// That of the snippet's expression, or of a lone type.
    pub scheme: Option<Scheme>,
    pub definitions: Vec<Definition>,
    /// Only for a program without errors, or one that is mended.
    pub additions: Option<Additions>,
    pub table: Option<TableRecorder>,
    pub trace: Option<Tracer>,
    pub retained: Option<Box<Retained>>,
    /// The dots that may have been meant the other way.
    dots: Vec<DotReading>,
    /// A measure of the work that inference and the search for mistakes have done.
    cost: usize,
    /// The errors before inference and the failures in it, before any search explains them.
    faults: usize,
    /// Whether one of those is a field that is not there. That may explain a dot, though it mends nothing.
    lacks_field: bool,
}

/// How a run differs from the usual one, when it tries out another reading of some dots.
#[derive(Clone, Copy, Default)]
struct Reading<'a> {
    reversed_dots: &'a [Span],
    /// Only counts the faults.
    skips_blame: bool,
}

pub fn check(request: Request<'_>) -> Checked {
    let mut checked = check_reading(request, Reading::default());
    if request.wants.mending {
        checked.problems = Problems::default();
    }
    if checked.problems.errors() > 0 && !checked.dots.is_empty() {
        let (quiet, faults) =
            (Request { wants: Wants::default(), sequel: None, ..request }, checked.faults);
        // The search for mistakes costs many runs, so it is only for a reading that is better.
        let again = |reversed_dots: &[Span]| {
            let run = |skips_blame| check_reading(quiet, Reading { reversed_dots, skips_blame });
            let quick = run(true);
            (quick.faults < faults + usize::from(quick.lacks_field)).then(|| run(false).problems)
        };
        let cost = checked.cost + request.input.text().map_or(0, str::len) * COST_PER_BYTE;
        dots::reconsider(&mut checked.problems, std::mem::take(&mut checked.dots), cost, &again);
    }
    checked
}

fn check_reading(request: Request<'_>, reading: Reading<'_>) -> Checked {
    stack::with_room(&|room| run_phases(request, reading, room)).unwrap_or_else(|OutOfRoom| {
        let mut checked = Checked::default();
        checked.problems.add(Span::default(), ProblemKind::Limit(Limit::Depth));
        checked
    })
}

fn run_phases(
    request: Request<'_>,
    reading: Reading<'_>,
    room: usize,
) -> Result<Checked, OutOfRoom> {
    let Request { base, wants, .. } = request;
    let (mut checked, mut scope) = (Checked::default(), Scope::over(base));
    let ended = wants.phase_ends.unwrap_or(|_| ());

    let Some((mut ast, program)) = input::read(request, room, &mut checked.problems)? else {
        return Ok(checked);
    };
    scope.longest_name = scope.longest_name.max(ast.symbols.longest());
    let limits = request.limits.beside(program.footprint).with_names_up_to(scope.longest_name);
    checked.problems.most = limits.problems;
    let request = Request { limits, ..request };
    ended("parse");

    let module = request.input.module();
    if let Some(module) = module {
        scope.enter_module(module.text.name.clone(), module.horizon);
    }
    let is_built_in = module.is_some_and(Source::is_built_in);
    let imported = modules::import_all(
        &ast,
        &program,
        (is_built_in, limits),
        &mut scope,
        &mut checked.problems,
    );

    let mut declare =
        |scope: &mut _| declare::declare(&ast, &program, scope, limits, &mut checked.problems);
    let mut obligations = match wants.mending {
        true => declare::with_stand_ins(&ast, &program, &mut scope, declare),
        false => declare(&mut scope),
    };
    ended("declare");

    let mut resolution = resolve::resolve(
        &mut ast,
        &program,
        &obligations,
        reading.reversed_dots,
        wants.cursor,
        &mut scope,
        &mut checked.problems,
    );
    checked.dots = std::mem::take(&mut resolution.dots);
    ended("resolve");

    let code = Editable {
        source: request.input.text(),
        ast: &mut ast,
        resolution: &mut resolution,
        scope: &scope,
        obligations: &obligations,
        limits,
        erased: Vec::new(),
    };
    let mut follower = request.sequel.map(Sequel::follower);
    let observer = follower.as_deref_mut().map(|it| it as &mut dyn Observer);
    let skips_blame = reading.skips_blame || wants.mending;
    let Inferred { binders, units, is_complete, result, partial_reads } =
        units::infer_all(code, &program, request, observer, skips_blame, &mut checked);
    ended("infer");
    if reading.skips_blame {
        return Ok(checked);
    }

    if checked.problems.errors() == 0 && !wants.mending {
        let (source, problems) = (request.input.source(), &mut checked.problems);
        coverage::check(source, &ast, &resolution, &scope, limits, problems);
        coverage::check_reads(&partial_reads, &ast, &scope, problems);
        coverage::check_defaults(&ast, &resolution, &obligations, &mut scope, problems);
        coverage::check_literals(source, &ast, problems);
        problems.all.append(&mut obligations.doubts);
    }
    ended("coverage");

    let top_level = TopLevel {
        ast: &ast,
        program: &program,
        resolution: &resolution,
        obligations: &obligations,
        binders: if is_complete { &binders } else { &[] },
        imported: &imported,
    };
    let hides_prelude = program.hides_prelude;
    let module = top_level.export(result, &mut scope, request, follower, &mut checked);
    if wants.retained {
        let scope = scope.suspend();
        let retained =
            Retained { ast, program, resolution, obligations, scope, binders, units, room };
        checked.retained = Some(Box::new(retained));
    } else if wants.additions && (checked.problems.errors() == 0 || wants.mending) {
        checked.additions = Some(scope.into_additions(module));
    }
    if !checked.problems.all.is_empty() {
        checked.problems.has_prelude = base.has_prelude() && !hides_prelude;
    }
    ended("export");
    Ok(checked)
}
