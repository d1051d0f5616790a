//! Finds the errors that come from dots being read the wrong way, by checking the program again
//! with other readings.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashSet;

use crate::driver::{self, Checked, Request};
use crate::problem::{
    DotReading, NameHint, NoField, Problem, ProblemKind, Problems, RecordProblem, Searched,
};
use crate::source::Span;
use crate::syntax::SyntaxError;
use crate::types::Constructor;

/// What all trials may cost together, in about the time of one step of inference.
const BUDGET: usize = 2_000_000;
/// Reading a byte of source takes about as long as this many steps of inference.
const COST_PER_BYTE: usize = 2;
const FEWEST_TRIALS: usize = 2;
const MOST_TRIALS: usize = 48;
/// The search starts from this many errors.
const MOST_ERRORS: usize = 8;
/// Every combination is tried of this many dots in a definition, those nearest to an error.
const COMBINED_DOTS: usize = 4;

type ErrorKey = (Span, Discriminant<ProblemKind>);

struct DotSearch<'a> {
    problems: &'a mut Problems,
    request: &'a Request<'a>,
    /// The faults that the usual reading has.
    faults: usize,
    known: FxHashSet<ErrorKey>,
    trials_left: usize,
}

/// Marks one error for each change of readings that mends some, and drops the others that it mends.
pub fn reconsider(Checked { request, problems, statistics, .. }: &mut Checked<'_>) {
    let mut dots = std::mem::take(&mut problems.dots);
    let open = problems.all.iter().filter(|it| is_open(it));
    let errors: Vec<Span> = open.take(MOST_ERRORS).map(|it| it.span).collect();
    let is_limit = |problem: &Problem| matches!(problem.kind, ProblemKind::Limit(_));
    if dots.is_empty() || errors.is_empty() || problems.all.iter().any(is_limit) {
        return;
    }
    let misspelt: FxHashSet<Span> =
        problems.all.iter().filter(|it| is_read_from_function(it)).map(|it| it.span).collect();
    let nearness = |span: Span| errors.iter().map(|&it| distance(span, it)).min().unwrap_or(0);
    dots.retain(|dot| dot.is_variable || misspelt.contains(&dot.name));
    // The sorts are stable, so the last one decides first.
    dots.sort_by_cached_key(|dot| nearness(dot.name));
    dots.sort_by_cached_key(|dot| dot.definition.start as usize);
    dots.sort_by_cached_key(|dot| nearness(dot.definition));

    let cost = statistics.cost + request.input.text().map_or(0, str::len) * COST_PER_BYTE;
    let trials_left = (BUDGET / cost.max(1)).clamp(FEWEST_TRIALS, MOST_TRIALS);
    let (known, faults) = (errors_of(problems), statistics.faults);
    let mut search = DotSearch { problems, request, faults, known, trials_left };
    for own in dots.chunk_by(|a, b| a.definition == b.definition) {
        if search.trials_left == 0 || !search.problems.all.iter().any(is_open) {
            break;
        }
        search.in_definition(own);
    }
}

impl DotSearch<'_> {
    fn in_definition(&mut self, dots: &[DotReading]) {
        let mut settled: FxHashSet<Span> = FxHashSet::default();
        for mut choice in choices(dots) {
            if self.trials_left == 0 || choice.iter().any(|it| settled.contains(&it.dot)) {
                continue;
            }
            choice.sort_by_cached_key(|it| it.dot.start as usize);
            if self.mends(&choice) {
                settled.extend(choice.iter().map(|it| it.dot));
                let is_inside = |it: &Problem| is_open(it) && dots[0].definition.contains(it.span);
                if !self.problems.all.iter().any(is_inside) {
                    break;
                }
            }
        }
    }

    /// The problems with these dots read the other way, unless that is plainly no better.
    fn check(&self, reversed_dots: &[Span]) -> Option<Problems> {
        let checked =
            driver::infer_types(Request { reversed_dots, ..self.request.clone() }, &mut []);
        // A missing field may explain a dot, although it is no fewer faults.
        let is_better =
            checked.statistics.faults < self.faults + usize::from(checked.statistics.lacks_field);
        // The search for mistakes costs many runs, so it is only for a reading that is better.
        is_better.then(|| driver::diagnose(checked).problems)
    }

    /// Tries the other reading of `choice`, which must remove an error and cause none.
    fn mends(&mut self, choice: &[DotReading]) -> bool {
        self.trials_left -= 1;
        let reversed: Vec<Span> = choice.iter().map(|it| it.dot).collect();
        let Some(mut after) = self.check(&reversed) else { return false };
        // `map f.fitler p` stays wrong, but what follows from the dot's reading is no more mistakes.
        let misspelt = choice.iter().find(|it| !it.is_variable).map(|it| it.name);
        after.retain(|it| Some(it.span) != misspelt);
        let absent = absent_field(choice, &mut after);
        let remaining = errors_of(&after);
        if !remaining.is_subset(&self.known) {
            return false;
        }
        let is_mended = |it: &Problem| is_open(it) && !remaining.contains(&key(it));
        if misspelt.is_none() {
            let mended = self.problems.all.iter_mut().filter(|it| is_mended(it));
            let Some(nearest) = mended.min_by_key(|it| distance(choice[0].name, it.span)) else {
                return false;
            };
            match absent {
                Some(absent) => *nearest = absent,
                None => nearest.misread = choice.to_vec(),
            }
        }
        self.problems.retain(|it| !is_mended(it) || Some(it.span) == misspelt);
        true
    }
}

/// Takes out the error for a field that is not there, where a dot composes only because a variable
/// has the field's name, as in `order.id`. What stands before that dot is no function, so it was meant as a field.
fn absent_field(choice: &[DotReading], problems: &mut Problems) -> Option<Problem> {
    let [DotReading { name, is_field: false, has_composing_dot: false, .. }] = *choice else {
        return None;
    };
    let position = problems.all.iter().position(|it| it.span == name)?;
    let ProblemKind::Record(record) = &mut problems.all[position].kind else { return None };
    let RecordProblem::NoField(absent) = &mut **record else { return None };
    if !matches!(absent.searched, Searched::Type { head, .. } if head != Constructor::ARROW) {
        return None;
    }
    absent.is_variable = true;
    Some(problems.all.remove(position))
}

/// The sets of dots to read the other way, smallest first. A misspelt name is tried only by itself.
fn choices(dots: &[DotReading]) -> Vec<Vec<DotReading>> {
    let (either, misspelt): (Vec<DotReading>, Vec<_>) =
        dots.iter().partition(|dot| dot.is_variable);
    let mut choices: Vec<_> = misspelt.into_iter().take(COMBINED_DOTS).map(|it| vec![it]).collect();
    let nearest = &either[..either.len().min(COMBINED_DOTS)];
    for bits in 1..1_usize << nearest.len() {
        let chosen = nearest.iter().enumerate().filter(|(index, _)| bits >> index & 1 == 1);
        choices.push(chosen.map(|(_, &dot)| dot).collect());
    }
    choices.sort_by_cached_key(Vec::len);
    if either.len() > nearest.len() {
        let (fields, compositions) = either.into_iter().partition(|dot| dot.is_field);
        choices.extend([compositions, fields].into_iter().filter(|it: &Vec<_>| !it.is_empty()));
    }
    choices
}

/// Whether this is an error that a dot could cause, and that no dot explains yet.
fn is_open(problem: &Problem) -> bool {
    let may_be_caused = match &problem.kind {
        ProblemKind::Syntax(error) => {
            matches!(error, SyntaxError::OperatorClash { .. } | SyntaxError::LooseSection)
        }
        ProblemKind::Record(record) => {
            let is_explained =
                matches!(**record, RecordProblem::NoField(NoField { is_variable: true, .. }));
            !problem.kind.is_warning() && !is_explained
        }
        ProblemKind::Conflict(_) | ProblemKind::NoInstance(_) | ProblemKind::Ambiguous(_) => true,
        ProblemKind::Unbound { clue: Some(NameHint::AfterDot), .. } => true,
        _ => false,
    };
    may_be_caused && problem.misread.is_empty()
}

fn is_read_from_function(problem: &Problem) -> bool {
    matches!(&problem.kind, ProblemKind::Record(record) if matches!(**record,
        RecordProblem::NoField(NoField { searched: Searched::Type { head: Constructor::ARROW, .. }, .. })))
}

fn errors_of(problems: &Problems) -> FxHashSet<ErrorKey> {
    problems.all.iter().filter(|it| !it.kind.is_warning()).map(key).collect()
}

fn key(problem: &Problem) -> ErrorKey {
    (problem.span, discriminant(&problem.kind))
}

fn distance(a: Span, b: Span) -> usize {
    a.start.max(b.start).saturating_sub(a.end.min(b.end)) as usize
}
